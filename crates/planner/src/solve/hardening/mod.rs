//! Cuts and plans for the choice of hardenings, from the structure of the grid.
//!
//! Ordinary Benders cuts credit a tenth of a line with a tenth of its rating, which often serves a whole town. They
//! also take a linear program for every storm and round. So the bound comes from cut-set inequalities instead, and
//! plans from rounding their solution and searching around it under true power flows.

mod cut_set;
mod incumbent;
mod local_search;
mod min_cut;
mod primal_dual;
mod relaxation;
mod separation;
mod setting;
mod storm_rows;
mod transport;

use std::collections::BTreeMap;
use std::sync::Mutex;

use stormgrid_benders::{Adviser, BendersError, Effort, ValueBound};
use stormgrid_grid_model::Grid;
use stormgrid_milp_model::LossAccount;
use stormgrid_solver::Column;

use crate::run::locked;
use incumbent::Incumbent;
use local_search::{LocalSearch, rounded};
use relaxation::Relaxation;
use setting::Setting;

const ROUNDS_PER_SLICE: usize = 5;
/// While a slice raises the relaxation by this share, rounding it anew gains more than searching.
const YOUNG_GAIN: f64 = 0.02;
/// Below this gain, the relaxation is done.
const LEAST_GAIN: f64 = 1e-3;
const MOST_SLICES: usize = 40;
/// A hardening is rounded up from this share.
const THRESHOLD: f64 = 0.4;
/// A slice of local search operates this many steps times buses.
const SEARCH_WORK: usize = 8_000_000;

/// From this many scenes times buses, certifying a plan takes longer than a slice, so most plans are held back.
const COSTLY_CERTIFICATES: usize = 4_000_000;
const SLICES_BETWEEN_OFFERS: usize = 6;
const FIRST_CAP_USD_PER_MWH: f64 = 1e4;

pub(super) struct HardeningAdviser {
    setting: Setting,
    /// By scene, where the master counts its loss.
    losses: Vec<LossAccount>,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    relaxation: Option<Relaxation>,
    /// The relaxation's value after each slice.
    values_musd: Vec<f64>,
    /// How many of those slices had run when the relaxation was last rounded.
    rounded_slices: usize,
    search: Option<LocalSearch>,
    /// The search's incumbent when it last asked.
    last_incumbent: Vec<f64>,
    /// The cost of the plan that was last handed over, and the slices since.
    offered: Option<(f64, usize)>,
    /// By stage, the price in $/MWh at which the relaxation keeps the cap on unserved energy.
    cap_prices: Vec<f64>,
}

impl Progress {
    /// The share by which the last slice raised the relaxation.
    fn gain(&self) -> f64 {
        match self.values_musd[..] {
            // Under a cap the price moves, and the value may fall with it.
            [.., before, after] => (after - before).abs() / after.abs().max(1e-9),
            _ => f64::INFINITY,
        }
    }

    /// The search's plan if that is worth a certificate, and otherwise the incumbent. A gain of `missing_musd` would
    /// close the gap.
    fn offer(&mut self, setting: &Setting, missing_musd: f64) -> Option<Vec<f64>> {
        let search = self.search.as_ref()?;
        let is_costly = setting.scene_count() * setting.grid.buses.len() >= COSTLY_CERTIFICATES;
        if let Some((cost_musd, slices)) = &mut self.offered
            && is_costly
            && !search.is_finished
            && *slices < SLICES_BETWEEN_OFFERS
            && *cost_musd - search.cost_musd < missing_musd
        {
            *slices += 1;
            return Some(self.last_incumbent.clone());
        }
        self.offered = Some((search.cost_musd, 0));
        Some(search.incumbent.point.clone())
    }
}

impl HardeningAdviser {
    /// Whether a hardening can avert any priced outage.
    pub fn is_of_use(grid: &Grid) -> bool {
        grid.priced_outages.iter().any(|outage| !outage.contingency.averted_by.is_empty())
    }

    /// `losses` go by stage and priced outage.
    pub fn new(grid: &Grid, losses: &[Vec<LossAccount>]) -> Self {
        Self {
            setting: Setting::new(grid),
            losses: losses.concat(),
            progress: Mutex::new(Progress {
                cap_prices: vec![
                    if grid.risk.max_unserved_mwh_per_year.is_some() {
                        FIRST_CAP_USD_PER_MWH
                    } else {
                        0.0
                    };
                    grid.horizon.stages
                ],
                ..Progress::default()
            }),
        }
    }

    fn search_from(&self, point: Vec<f64>, effort: &Effort) -> Result<LocalSearch, BendersError> {
        Ok(LocalSearch::new(&self.setting, Incumbent::new(&self.setting, point, effort)?))
    }
}

impl Adviser for HardeningAdviser {
    fn decides(&self, column: Column) -> bool {
        self.setting.is_hardening(column)
    }

    fn cuts(&self, point: &[f64], effort: &Effort) -> Result<Option<Vec<ValueBound>>, BendersError> {
        let (setting, progress) = (&self.setting, &mut *locked(&self.progress));
        if progress.gain() < LEAST_GAIN || progress.values_musd.len() == MOST_SLICES {
            return Ok(None);
        }
        let unserved_mw = match &progress.search {
            Some(search) => search.incumbent.unserved_mw(),
            None => {
                Vec::from_iter((0..self.losses.len()).map(|scene| setting.storm(scene).outages.len() as f64))
            }
        };
        let weights = setting.weights_at(&unserved_mw, &progress.cap_prices);
        let relaxation = progress.relaxation.get_or_insert_with(|| Relaxation::new(setting));
        for _ in 0..ROUNDS_PER_SLICE {
            relaxation.improve(setting, point, &weights, effort.monitor)?;
        }
        let bounds = relaxation.loss_bounds(setting);
        progress.values_musd.push(relaxation::value_musd(setting, point, &weights, &bounds));
        // The price of a cap rises while the relaxation breaches it, in ever smaller steps.
        let unserved_mw = Vec::from_iter(bounds.iter().map(|bound| bound.at_mw(&relaxation.plan)));
        let step = 1.0 + 3.0 / progress.values_musd.len() as f64;
        for (price, breach_mwh) in progress.cap_prices.iter_mut().zip(setting.breaches_mwh(&unserved_mw)) {
            *price *= if breach_mwh > 0.0 { step } else { 1.0 / step };
        }
        let mut sums: BTreeMap<Column, (f64, Vec<(Column, f64)>)> = BTreeMap::new();
        for (bound, account) in
            bounds.into_iter().zip(&self.losses).filter(|(bound, _)| bound.constant_mw > 0.0)
        {
            let (constant, slopes) = sums.entry(account.column).or_default();
            *constant += account.per_mean_mw * bound.constant_mw;
            slopes.extend(
                bound
                    .credits_mw
                    .into_iter()
                    .map(|(column, credit_mw)| (column, -account.per_mean_mw * credit_mw)),
            );
        }
        Ok(Some(
            sums.into_iter()
                .map(|(loss, (constant, slopes))| ValueBound::new(loss, constant, slopes))
                .collect(),
        ))
    }

    fn improve(&self, incumbent: &[f64], effort: &Effort) -> Result<Option<Vec<f64>>, BendersError> {
        let (setting, progress) = (&self.setting, &mut *locked(&self.progress));
        let is_own = progress.search.as_ref().is_some_and(|search| search.incumbent.point == incumbent);
        if std::mem::replace(&mut progress.last_incumbent, incumbent.to_vec()) != incumbent && !is_own {
            (progress.search, progress.offered) = (None, None);
        }
        let is_unsearched = progress.search.as_ref().is_none_or(|search| !search.has_begun());
        if let Some(relaxation) = &progress.relaxation
            && is_unsearched
            && progress.rounded_slices < progress.values_musd.len()
        {
            progress.rounded_slices = progress.values_musd.len();
            let fresh = self.search_from(rounded(setting, incumbent, &relaxation.plan, THRESHOLD), effort)?;
            progress.search =
                progress.search.take().filter(|old| old.cost_musd <= fresh.cost_musd).or(Some(fresh));
            if progress.gain() >= YOUNG_GAIN {
                return Ok(progress.offer(setting, effort.tolerance));
            }
        }
        let search = match &mut progress.search {
            Some(search) if search.is_finished => return Ok(None),
            Some(search) => search,
            none => none.insert(self.search_from(incumbent.to_vec(), effort)?),
        };
        search.advance(setting, SEARCH_WORK / setting.grid.buses.len().max(100), effort.monitor)?;
        Ok(progress.offer(setting, effort.tolerance))
    }
}
