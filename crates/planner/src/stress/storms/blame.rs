//! Which of a storm's failed lines are behind the load that it sheds.

use std::collections::BTreeSet;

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
    /// By bus, the outages that end at it.
    failed_at: Vec<Vec<usize>>,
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
        let failed: Vec<_> = outages.iter().map(|outage| grid.branch_ends(outage.branch()?)).collect();
        let mut failed_at = vec![Vec::new(); grid.buses.len()];
        for (outage, ends) in failed.iter().enumerate() {
            ends.iter().flatten().for_each(|end| failed_at[end.index()].push(outage));
        }
        Self { failed, failed_at, neighbours, islands, mainland }
    }

    fn around_island(&self, bus: BusId) -> Vec<usize> {
        let island = self.islands.of(bus);
        let is_inside = |end: BusId| self.islands.of(end) == island;
        let crosses =
            |&outage: &usize| self.failed[outage].is_some_and(|[from, to]| is_inside(from) != is_inside(to));
        if island == self.mainland { Vec::new() } else { (0..self.failed.len()).filter(crosses).collect() }
    }

    /// Widens a ring round the bus until it touches a failed line.
    fn nearest(&self, bus: BusId) -> Vec<usize> {
        let (mut seen, mut ring) = (BTreeSet::from([bus]), vec![bus]);
        loop {
            let touched: BTreeSet<usize> =
                ring.iter().flat_map(|bus| &self.failed_at[bus.index()]).copied().collect();
            if ring.is_empty() || !touched.is_empty() {
                return touched.into_iter().collect();
            }
            let beyond = ring.iter().flat_map(|bus| &self.neighbours[bus.index()]);
            ring = beyond.copied().filter(|&next| seen.insert(next)).collect();
        }
    }
}
