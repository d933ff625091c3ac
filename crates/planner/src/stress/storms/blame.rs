//! Which of a storm's failed lines are behind the load that it sheds.

use std::collections::VecDeque;

use stormgrid_grid_model::{BusId, Grid, Islands, Outage, Topology};

/// By outage, its share of the buses' losses. A loss on an island goes to the failed lines around the island,
/// and one on the main grid to the failed lines that are the fewest branches away.
pub(super) fn share_out(
    grid: &Grid,
    topology: &Topology,
    outages: &[Outage],
    buses_mwh: &[(usize, f64)],
) -> Vec<f64> {
    if buses_mwh.is_empty() {
        return Vec::new();
    }
    let remains = Remains::new(grid, topology, outages);
    let mut blamed_mwh = vec![0.0; outages.len()];
    for &(bus, lost_mwh) in buses_mwh {
        let bus = BusId::from_index(bus);
        let culprits = Some(remains.around_island(bus)).filter(|found| !found.is_empty());
        let culprits = culprits.unwrap_or_else(|| remains.nearest(bus));
        culprits.iter().for_each(|&outage| blamed_mwh[outage] += lost_mwh / culprits.len() as f64);
    }
    blamed_mwh
}

/// The network that a storm leaves.
struct Remains {
    failed: Vec<Option<[BusId; 2]>>,
    neighbours: Vec<Vec<BusId>>,
    islands: Islands,
    /// The island with the most buses.
    mainland: usize,
}

impl Remains {
    fn new(grid: &Grid, topology: &Topology, outages: &[Outage]) -> Self {
        let standing = topology.branch_ends(grid);
        let mut neighbours = vec![Vec::new(); grid.buses.len()];
        for &(from, to) in &standing {
            neighbours[from.index()].push(to);
            neighbours[to.index()].push(from);
        }
        let islands = Islands::new(grid.buses.len(), standing);
        let mut sizes = vec![0_usize; islands.count()];
        (0..grid.buses.len()).for_each(|bus| sizes[islands.of(BusId::from_index(bus))] += 1);
        let mainland = (0..sizes.len()).max_by_key(|&island| sizes[island]).unwrap_or(0);
        Self {
            failed: outages.iter().map(|outage| grid.branch_ends(outage.branch()?)).collect(),
            neighbours,
            islands,
            mainland,
        }
    }

    fn failed_where(&self, is_wanted: impl Fn([BusId; 2]) -> bool) -> Vec<usize> {
        (0..self.failed.len()).filter(|&outage| self.failed[outage].is_some_and(&is_wanted)).collect()
    }

    fn around_island(&self, bus: BusId) -> Vec<usize> {
        let island = self.islands.of(bus);
        let is_inside = |end: BusId| self.islands.of(end) == island;
        self.failed_where(|[from, to]| island != self.mainland && is_inside(from) != is_inside(to))
    }

    fn nearest(&self, bus: BusId) -> Vec<usize> {
        let mut hops = vec![usize::MAX; self.neighbours.len()];
        hops[bus.index()] = 0;
        let mut frontier = VecDeque::from([bus]);
        while let Some(here) = frontier.pop_front() {
            for &next in &self.neighbours[here.index()] {
                if hops[next.index()] == usize::MAX {
                    hops[next.index()] = hops[here.index()] + 1;
                    frontier.push_back(next);
                }
            }
        }
        let distance = |[from, to]: [BusId; 2]| hops[from.index()].min(hops[to.index()]);
        let least = self.failed.iter().flatten().map(|&ends| distance(ends)).min();
        self.failed_where(|ends| Some(distance(ends)) == least.filter(|&hops| hops < usize::MAX))
    }
}
