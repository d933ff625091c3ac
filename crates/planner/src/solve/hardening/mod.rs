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

use std::sync::Mutex;

use stormgrid_benders::{Adviser, BendersError, Effort, ValueBound};
use stormgrid_grid_model::Grid;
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

pub(super) struct HardeningAdviser {
    setting: Setting,
    /// By scene, the master's column for its loss.
    losses: Vec<Column>,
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
}

impl Progress {
    /// The share by which the last slice raised the relaxation.
    fn gain(&self) -> f64 {
        match self.values_musd[..] {
            [.., before, after] => (after - before) / after.abs().max(1e-9),
            _ => f64::INFINITY,
        }
    }
}

impl HardeningAdviser {
    /// Whether a hardening can avert any priced outage.
    pub fn is_of_use(grid: &Grid) -> bool {
        grid.priced_outages.iter().any(|outage| !outage.contingency.averted_by.is_empty())
    }

    /// `losses` are the master's columns, by stage and priced outage.
    pub fn new(grid: &Grid, losses: &[Vec<Column>]) -> Self {
        Self { setting: Setting::new(grid), losses: losses.concat(), progress: Mutex::default() }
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
        let weights = match &progress.search {
            Some(search) => search.incumbent.weights.clone(),
            None => setting.weights(&Vec::from_iter(
                (0..self.losses.len()).map(|scene| setting.storm(scene).outages.len() as f64),
            )),
        };
        let relaxation = progress.relaxation.get_or_insert_with(|| Relaxation::new(setting));
        for _ in 0..ROUNDS_PER_SLICE {
            relaxation.improve(setting, point, &weights, effort.monitor)?;
        }
        let bounds = relaxation.loss_bounds(setting);
        progress.values_musd.push(relaxation::value_musd(setting, point, &weights, &bounds));
        let telling = bounds
            .into_iter()
            .zip(&self.losses)
            .enumerate()
            .filter(|(_, (bound, _))| bound.constant_mw > 0.0);
        let cuts = telling.map(|(scene, (bound, &loss))| {
            let musd_per_mw = setting.musd_per_mw(setting.stage(scene));
            let slopes =
                bound.credits_mw.into_iter().map(|(column, credit_mw)| (column, -musd_per_mw * credit_mw));
            ValueBound::new(loss, musd_per_mw * bound.constant_mw, slopes)
        });
        Ok(Some(cuts.collect()))
    }

    fn improve(&self, incumbent: &[f64], effort: &Effort) -> Result<Option<Vec<f64>>, BendersError> {
        let (setting, progress) = (&self.setting, &mut *locked(&self.progress));
        let is_own = progress.search.as_ref().is_some_and(|search| search.incumbent.point == incumbent);
        if std::mem::replace(&mut progress.last_incumbent, incumbent.to_vec()) != incumbent && !is_own {
            progress.search = None;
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
                return Ok(progress.search.as_ref().map(|search| search.incumbent.point.clone()));
            }
        }
        let search = match &mut progress.search {
            Some(search) if search.is_finished => return Ok(None),
            Some(search) => search,
            none => none.insert(self.search_from(incumbent.to_vec(), effort)?),
        };
        search.advance(setting, SEARCH_WORK / setting.grid.buses.len().max(100), effort.monitor)?;
        Ok(Some(search.incumbent.point.clone()))
    }
}
