//! Sets of buses that their lines cannot feed at the peak, so that their own units must run.

use std::collections::{BTreeMap, BTreeSet};

use stormgrid_grid_model::{BusId, Grid, Investment};

const LARGEST_POCKET: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Pocket {
    /// In order.
    pub buses: Vec<BusId>,
    /// The generators at them.
    pub units: Vec<usize>,
    /// The most that existing lines and links bring in.
    pub import_mw: f64,
    /// The builds that cross its border, with their ratings.
    pub builds: Vec<(Investment, f64)>,
}

/// The whole grid, and the pockets that grow around each unit with a minimum.
pub(super) fn find(grid: &Grid) -> Vec<Pocket> {
    let mut neighbours = vec![Vec::new(); grid.buses.len()];
    let lines =
        grid.lines.iter().filter(|line| line.in_service).map(|line| (line.from, line.to, line.limit_mw()));
    let links =
        grid.links.iter().filter(|link| link.in_service).map(|link| (link.from, link.to, link.rating_mw));
    for (from, to, limit_mw) in lines.chain(links) {
        neighbours[from.index()].push((to, limit_mw));
        neighbours[to.index()].push((from, limit_mw));
    }
    let growth = 1.0 + grid.horizon.load_growth.iter().copied().fold(0.0, f64::max);
    let import_mw = |buses: &BTreeSet<BusId>| -> f64 {
        let ways = buses.iter().flat_map(|bus| &neighbours[bus.index()]);
        ways.filter(|way| !buses.contains(&way.0)).map(|way| way.1).sum()
    };
    let lack_mw = |buses: &BTreeSet<BusId>| {
        growth * buses.iter().map(|bus| grid.buses[bus.index()].peak_load_mw).sum::<f64>() - import_mw(buses)
    };

    let switched = grid.generators.iter().filter(|unit| unit.in_service && !unit.is_always_on());
    let seeds: BTreeSet<BusId> = switched.filter(|unit| unit.min_mw > 0.0).map(|unit| unit.bus).collect();
    let mut found = BTreeMap::new();
    found.extend(seeds.first().map(|_| ((0..grid.buses.len()).map(BusId::from_index).collect(), 0.0)));
    for seed in seeds {
        let mut buses = BTreeSet::from([seed]);
        while buses.len() <= LARGEST_POCKET {
            if lack_mw(&buses) > 0.0 {
                found.insert(buses.clone(), import_mw(&buses));
            }
            let outside =
                buses.iter().flat_map(|bus| &neighbours[bus.index()]).filter(|way| !buses.contains(&way.0));
            let grown = outside.map(|way| buses.iter().copied().chain([way.0]).collect());
            let Some(shortest) = grown.max_by(|left, right| lack_mw(left).total_cmp(&lack_mw(right))) else {
                break;
            };
            buses = shortest;
        }
    }
    found.into_iter().map(|(buses, import_mw)| pocket(grid, &buses, import_mw)).collect()
}

fn pocket(grid: &Grid, buses: &BTreeSet<BusId>, import_mw: f64) -> Pocket {
    let builds = grid.builds().iter().filter_map(|&build| {
        let line = &grid.candidates[build.candidate.index()];
        (buses.contains(&line.from) != buses.contains(&line.to))
            .then(|| (Investment::Build(build), line.limit_mw()))
    });
    let units = (0..grid.generators.len()).filter(|&unit| buses.contains(&grid.generators[unit].bus));
    Pocket {
        buses: buses.iter().copied().collect(),
        units: units.collect(),
        import_mw,
        builds: builds.collect(),
    }
}
