//! The losses of HVDC links.

use stormgrid_grid_model::{
    Build, CandidateKind, ConverterLosses, Formulation, Grid, StepDispatch, Topology, Transfer,
};

/// The two converters of a link that is in operation.
pub(crate) struct ConverterPair {
    pub name: String,
    pub rating_mw: f64,
    source: Source,
    losses: ConverterLosses,
    blocks: f64,
    formulation: Formulation,
}

/// Where a dispatch holds a link's transfer.
enum Source {
    Link(usize),
    Build(usize),
}

/// A build as files name it.
pub(crate) fn build_name(grid: &Grid, build: Build) -> String {
    grid.outage_name(build.into())
}

impl ConverterPair {
    /// The existing links and DC builds that a topology holds.
    pub fn all(grid: &Grid, topology: &Topology) -> Vec<Self> {
        let pair = |name, rating_mw, source, losses: Option<ConverterLosses>| Self {
            name,
            rating_mw,
            source,
            losses: losses.unwrap_or(grid.hvdc.losses()),
            blocks: grid.hvdc.loss_blocks.into(),
            formulation: grid.formulation,
        };
        let links = (grid.links.iter().enumerate())
            .filter(|&(index, _)| topology.links[index])
            .map(|(index, link)| pair(link.name.clone(), link.rating_mw, Source::Link(index), link.losses));
        let builds = grid.builds().iter().enumerate().filter_map(|(index, &build)| {
            let line = &grid.candidates[build.candidate.index()];
            (topology.builds[index] && line.kind == CandidateKind::Dc)
                .then(|| pair(build_name(grid, build), line.limit_mw(), Source::Build(index), None))
        });
        links.chain(builds).collect()
    }

    pub fn transfer(&self, dispatch: &StepDispatch) -> Transfer {
        match self.source {
            Source::Link(index) => dispatch.link_transfers[index],
            Source::Build(index) => dispatch.build_transfers[index],
        }
    }

    /// The loss when each end fills its blocks in order, and no further than its power.
    pub fn least_loss_mw(&self, transfer: Transfer) -> f64 {
        self.loss_mw(transfer.from_mw.abs(), transfer.to_mw.abs())
    }

    /// The loss when every block is full.
    pub fn most_loss_mw(&self) -> f64 {
        self.loss_mw(self.rating_mw, self.rating_mw)
    }

    fn loss_mw(&self, from_fill_mw: f64, to_fill_mw: f64) -> f64 {
        let ConverterLosses { constant_mw, linear, quadratic_per_mw } = self.losses;
        let squares = self.piecewise_square(from_fill_mw) + self.piecewise_square(to_fill_mw);
        let nonlinear_mw = 2.0 * constant_mw + quadratic_per_mw * squares;
        if self.formulation == Formulation::Published {
            nonlinear_mw / (1.0 - linear)
        } else {
            nonlinear_mw + linear * (from_fill_mw + to_fill_mw)
        }
    }

    /// The chord of the parabola across the block in which `fill_mw` lies.
    fn piecewise_square(&self, fill_mw: f64) -> f64 {
        let width_mw = self.rating_mw / self.blocks;
        let start_mw = (fill_mw / width_mw).floor() * width_mw;
        start_mw * start_mw + (2.0 * start_mw + width_mw) * (fill_mw - start_mw)
    }
}
