//! What each stage adds to the one before.

use stormgrid_grid_model::{Grid, Plan};

use crate::wording::NEGLIGIBLE;

/// A row of the grid's candidates, wind sites, storage sites or hardenings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Asset {
    Line(usize),
    Wind(usize),
    Battery(usize),
    Hardening(usize),
}

#[derive(Clone, Copy, Debug)]
pub struct Addition {
    /// From 0.
    pub stage: usize,
    pub asset: Asset,
    /// Builds of a line, MW, or 1 for a hardening.
    pub amount: f64,
    pub energy_mwh: f64,
}

/// By stage. What the grid does not have is ignored.
pub fn additions(grid: &Grid, plan: &Plan) -> Vec<Addition> {
    let assets = (0..grid.candidates.len())
        .map(Asset::Line)
        .chain((0..grid.wind_sites.len()).map(Asset::Wind))
        .chain((0..grid.storage_sites.len()).map(Asset::Battery))
        .chain((0..grid.hardenings.len()).map(Asset::Hardening));
    let stages = 0..plan.stages.len().min(grid.horizon.stages);
    let all = stages.flat_map(|stage| {
        assets.clone().map(move |asset| {
            let before = stage.checked_sub(1).map_or([0.0; 2], |earlier| standing(plan, earlier, asset));
            let now = standing(plan, stage, asset);
            let [amount, energy_mwh] = [0, 1].map(|size| (now[size] - before[size]).max(0.0));
            Addition { stage, asset, amount, energy_mwh }
        })
    });
    all.filter(|addition| addition.amount.max(addition.energy_mwh) >= NEGLIGIBLE).collect()
}

fn standing(plan: &Plan, stage: usize, asset: Asset) -> [f64; 2] {
    let plan = &plan.stages[stage];
    let sizes = match asset {
        Asset::Line(line) => [plan.builds.get(line).map(|&builds| f64::from(builds)), None],
        Asset::Wind(site) => [plan.wind_mw.get(site).copied(), None],
        Asset::Battery(site) => [plan.storage_mw.get(site).copied(), plan.storage_mwh.get(site).copied()],
        Asset::Hardening(index) => [plan.hardenings.get(index).map(|&stands| f64::from(stands)), None],
    };
    sizes.map(Option::unwrap_or_default)
}
