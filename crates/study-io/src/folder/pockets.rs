//! Bottlenecks near a bus, found by growing a pocket along its strongest lines.

use stormgrid_grid_model::{BusId, Grid, Topology};

const LARGEST_POCKET: usize = 24;

pub(super) struct Pockets {
    /// By bus, each neighbour with the limit of the branch to it.
    neighbours: Vec<Vec<(BusId, f64)>>,
}

impl Pockets {
    /// Over the existing lines that are available, and the links if `with_links`.
    pub fn new(grid: &Grid, topology: &Topology, with_links: bool) -> Self {
        let lines = grid.lines.iter().map(|line| (line.from, line.to, line.limit_mw())).zip(&topology.lines);
        let links = grid.links.iter().map(|link| (link.from, link.to, link.rating_mw)).zip(&topology.links);
        let mut neighbours = vec![Vec::new(); grid.buses.len()];
        for ((from, to, limit_mw), _) in lines.chain(links.filter(|_| with_links)).filter(|branch| *branch.1)
        {
            neighbours[from.index()].push((to, limit_mw));
            neighbours[to.index()].push((from, limit_mw));
        }
        Self { neighbours }
    }

    /// Over the pockets round `seeds`, the least that their buses' `own_mw` and the limits on their border add up to.
    pub fn tightest_mw(&self, seeds: &[BusId], own_mw: &[f64]) -> f64 {
        let (mut pocket, mut least_mw) = (seeds.to_vec(), f64::INFINITY);
        pocket.dedup();
        while pocket.len() <= LARGEST_POCKET {
            let around = pocket.iter().flat_map(|bus| &self.neighbours[bus.index()]);
            let border = around.filter(|(next, _)| !pocket.contains(next));
            let inside_mw: f64 = pocket.iter().map(|bus| own_mw[bus.index()]).sum();
            least_mw = least_mw.min(inside_mw + border.clone().map(|branch| branch.1).sum::<f64>());
            let Some(&(next, _)) = border.max_by(|left, right| left.1.total_cmp(&right.1)) else { break };
            pocket.push(next);
        }
        least_mw
    }
}
