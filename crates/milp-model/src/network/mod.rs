//! What all steps of one topology share: its branches, big-M values and converter curves.

mod big_m;
mod converter;

use stormgrid_grid_model::{AcBranch, BusId, CandidateKind, Grid, Islands, Outage, Topology, Transfer};

use crate::Case;

/// An AC build that may stand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AcBuild {
    /// With a finite limit, even where the candidate has none.
    pub branch: AcBranch,
    /// The most that Kirchhoff's law would drive through it while it does not stand.
    pub big_m_mw: f64,
}

/// An HVDC link, existing or candidate.
#[derive(Clone, Debug)]
pub(crate) struct DcLink {
    pub name: String,
    pub place: Place,
    pub from: BusId,
    pub to: BusId,
    pub rating_mw: f64,
    pub is_available: bool,
    /// The corners of the set of transfers that its converters allow, as shares of the rating.
    pub corners: Vec<Transfer>,
}

/// The table of a link, and its index there.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    Existing(usize),
    Build(usize),
}

/// A grid after some outages, prepared for writing down any of its steps.
#[derive(Clone, Debug)]
pub struct Network {
    pub(crate) grid: Grid,
    pub(crate) name: String,
    /// By existing line; `None` where it is out.
    pub(crate) lines: Vec<Option<AcBranch>>,
    /// Each AC build with its index in [`Grid::builds`]; `None` where it is out.
    pub(crate) ac_builds: Vec<(usize, Option<AcBuild>)>,
    pub(crate) dc_links: Vec<DcLink>,
    /// The islands with everything built. Each may hold one angle at zero.
    pub(crate) islands: Islands,
}

impl Network {
    /// The network of one of the study's cases.
    pub fn of(grid: &Grid, case: Case) -> Self {
        Self { name: case.name(grid).to_owned(), ..Self::after(grid, case.outages(grid)) }
    }

    /// The network that any outages leave.
    pub fn after(grid: &Grid, outages: &[Outage]) -> Self {
        let topology = Topology::after(grid, outages);
        let (line_branches, build_branches) = (topology.line_branches(grid), topology.build_branches(grid));
        let bare =
            |indexed: &[(usize, AcBranch)]| indexed.iter().map(|&(_, branch)| branch).collect::<Vec<_>>();
        let (existing, candidates) = (bare(&line_branches), bare(&build_branches));

        let mut lines = vec![None; grid.lines.len()];
        line_branches.iter().for_each(|&(index, branch)| lines[index] = Some(branch));
        let mut builds = vec![None; grid.builds().len()];
        for (&(index, _), build) in build_branches.iter().zip(big_m::ac_builds(grid, &existing, &candidates))
        {
            builds[index] = Some(build);
        }
        let is_ac =
            |index: usize| grid.candidates[grid.builds()[index].candidate.index()].kind == CandidateKind::Ac;
        let ends = existing.iter().chain(&candidates).map(|branch| (branch.from, branch.to));
        Self {
            grid: grid.clone(),
            name: String::new(),
            lines,
            ac_builds: builds.into_iter().enumerate().filter(|&(index, _)| is_ac(index)).collect(),
            dc_links: dc_links(grid, &topology),
            islands: Islands::new(grid.buses.len(), ends),
        }
    }

    /// The grid that it belongs to.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }
}

fn dc_links(grid: &Grid, topology: &Topology) -> Vec<DcLink> {
    let corners =
        |rating_mw, losses| converter::corners(grid.formulation, rating_mw, losses, grid.hvdc.loss_blocks);
    let existing = grid.links.iter().enumerate().map(|(index, link)| DcLink {
        name: link.name.clone(),
        place: Place::Existing(index),
        from: link.from,
        to: link.to,
        rating_mw: link.rating_mw,
        is_available: topology.links[index],
        corners: corners(link.rating_mw, link.losses.unwrap_or(grid.hvdc.losses())),
    });
    let builds = grid.builds().iter().enumerate().filter_map(|(index, &build)| {
        let link = &grid.candidates[build.candidate.index()];
        (link.kind == CandidateKind::Dc).then(|| DcLink {
            name: grid.outage_name(Outage::Build(build)),
            place: Place::Build(index),
            from: link.from,
            to: link.to,
            rating_mw: link.limit_mw(),
            is_available: topology.builds[index],
            corners: corners(link.limit_mw(), grid.hvdc.losses()),
        })
    });
    existing.chain(builds).collect()
}
