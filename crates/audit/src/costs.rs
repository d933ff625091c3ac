//! The cost and the energies of operating the intact grid.

use stormgrid_grid_model::{Generator, StepDispatch};
use stormgrid_results::{OperationCost, StageSummary};

use crate::stage::{Moment, Stage, mean, total};

pub(crate) const USD_PER_MUSD: f64 = 1e6;

/// Adds a stage's present cost to `present`, and its year to `year`.
pub(crate) fn add(
    stage: &Stage,
    steps: &[StepDispatch],
    present: &mut OperationCost,
    year: &mut StageSummary,
) {
    let curves: Vec<CostCurve> = stage.grid.generators.iter().map(CostCurve::new).collect();
    let factor = stage.grid.operation_factor(stage.index);
    let mut year_usd = 0.0;
    for moment in stage.moments(steps) {
        let (weight_h, dispatch) = (moment.step.weight_h, moment.dispatch);
        for (present_musd, usd_per_h) in [
            (&mut present.generation_musd, generation_usd_per_h(&curves, dispatch)),
            (&mut present.reserve_musd, reserve_usd_per_h(&moment)),
            (&mut present.shedding_musd, shedding_usd_per_h(&moment)),
            (&mut present.curtailment_musd, curtailment_usd_per_h(&moment)),
        ] {
            year_usd += weight_h * usd_per_h;
            *present_musd += factor * weight_h * usd_per_h / USD_PER_MUSD;
        }
        year.load_mwh += weight_h * total(moment.loads_mw);
        year.generation_mwh += weight_h * total(&dispatch.generation_mw);
        year.available_wind_mwh += weight_h * total(moment.wind_mw);
        year.curtailment_mwh += weight_h * total(&dispatch.curtailment_mw);
        year.shedding_mwh += weight_h * total(&dispatch.shedding_mw);
    }
    year.operation_musd = year_usd / USD_PER_MUSD;
    year.operation_usd_per_h = mean(year_usd, stage.hours.total_weight_h());
}

fn generation_usd_per_h(curves: &[CostCurve], dispatch: &StepDispatch) -> f64 {
    let units = curves.iter().zip(&dispatch.commitment).zip(&dispatch.generation_mw);
    units.map(|((curve, &commitment), &output_mw)| curve.usd_per_h(commitment, output_mw)).sum()
}

fn reserve_usd_per_h(Moment { grid, dispatch, .. }: &Moment) -> f64 {
    let prices = grid.generators.iter().map(|unit| unit.cost_usd_per_mwh[0].max(0.0));
    grid.operation.reserve_cost_factor * priced(&dispatch.reserve_mw, prices)
}

fn shedding_usd_per_h(Moment { grid, dispatch, .. }: &Moment) -> f64 {
    let usual = grid.operation.shedding_usd_per_mwh;
    priced(&dispatch.shedding_mw, grid.buses.iter().map(|bus| bus.shedding_usd_per_mwh.unwrap_or(usual)))
}

fn curtailment_usd_per_h(Moment { grid, dispatch, .. }: &Moment) -> f64 {
    let usual = grid.operation.curtailment_usd_per_mwh;
    let prices = grid.wind_sites.iter().map(|site| site.curtailment_usd_per_mwh.unwrap_or(usual));
    priced(&dispatch.curtailment_mw, prices)
}

fn priced(powers_mw: &[f64], prices_usd_per_mwh: impl Iterator<Item = f64>) -> f64 {
    powers_mw.iter().zip(prices_usd_per_mwh).map(|(power_mw, price)| power_mw * price).sum()
}

/// A unit's cost, with its segments in the order in which they fill.
struct CostCurve {
    min_mw: f64,
    minimum_usd_per_h: f64,
    cheapest_first: Vec<(f64, f64)>,
}

impl CostCurve {
    fn new(unit: &Generator) -> Self {
        let mut cheapest_first: Vec<(f64, f64)> = unit.segments().collect();
        cheapest_first.sort_by(|left, right| left.1.total_cmp(&right.1));
        let minimum_usd_per_h = unit.no_load_usd_per_h + unit.cost_usd_per_mwh[0] * unit.min_mw;
        Self { min_mw: unit.min_mw, minimum_usd_per_h, cheapest_first }
    }

    fn usd_per_h(&self, commitment: f64, output_mw: f64) -> f64 {
        let mut cost = self.minimum_usd_per_h * commitment;
        let mut unfilled_mw = output_mw - self.min_mw * commitment;
        for (width_mw, price) in &self.cheapest_first {
            let fill_mw = unfilled_mw.min(width_mw * commitment);
            cost += fill_mw * price;
            unfilled_mw -= fill_mw;
        }
        cost
    }
}
