//! Random grids with the features that the shared strategies leave out.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use stormgrid_grid_model::strategies::{grids, plain_grids};
use stormgrid_grid_model::{
    Commitment, Contingency, CostTerm, Grid, GridData, Hours, Investment, InvestmentRule, LineId,
    PricedOutage, Step,
};

pub fn edited(grid: &Grid, change: impl FnOnce(&mut GridData)) -> Grid {
    grid.edited(change).expect("the change is valid")
}

pub fn keep_first_stage(data: &mut GridData) {
    data.horizon.stages = 1;
    data.horizon.load_growth.truncate(1);
    data.hours.truncate(1);
}

/// An investment in a stage, and the inverse of its usual size.
fn pick(grid: &Grid, (stage, investment): (Index, Index)) -> (usize, Investment, f64) {
    let investment = *investment.get(&grid.investments());
    let scale = if matches!(investment, Investment::Build(_)) { 1.0 } else { 0.02 };
    (stage.index(grid.horizon.stages), investment, scale)
}

pub fn line_outage(grid: &Grid, name: String, lines: &[Index]) -> Contingency {
    let mut lines: Vec<_> =
        lines.iter().map(|line| LineId::from_index(line.index(grid.lines.len()))).collect();
    lines.dedup();
    Contingency::new(name, lines)
}

/// Rules that mix stages, builds and sizes, with either sign.
pub fn ruled_grids() -> impl Strategy<Value = Grid> {
    let rule = (vec((any::<(Index, Index)>(), prop::bool::weighted(0.3)), 1..5), 0..3, 0..3);
    (grids(), vec(rule, 1..4)).prop_map(|(grid, rules)| {
        let rules = rules.into_iter().enumerate().map(|(number, (terms, side, kind))| {
            let mut rule = InvestmentRule::new(format!("r{number}"));
            for (choice, is_negative) in terms {
                let (stage, investment, scale) = pick(&grid, choice);
                rule = rule.term(stage, investment, if is_negative { -scale } else { scale });
            }
            let side = f64::from(side);
            match kind {
                0 => rule.at_most(side),
                1 => rule.at_least(side / 2.0),
                _ => rule.at_least(side / 2.0).at_most(side),
            }
        });
        edited(&grid, |data| data.rules = rules.collect())
    })
}

/// Taxes and subsidies, which can make an early stage want more than a late one.
pub fn subsidised_grids() -> impl Strategy<Value = Grid> {
    (grids(), vec((any::<(Index, Index)>(), -12.0..6.0), 1..6)).prop_map(|(grid, terms)| {
        let terms = terms.into_iter().map(|(choice, price_musd)| {
            let (stage, investment, scale) = pick(&grid, choice);
            CostTerm::new(stage, investment, scale * price_musd)
        });
        edited(&grid, |data| data.cost_terms = terms.collect())
    })
}

/// Priced outages, under the expectation, CVaR, or a blend.
pub fn stormy_grids() -> impl Strategy<Value = Grid> {
    let patterns = vec((vec(any::<Index>(), 1..4), 0.01..0.3), 1..4);
    (grids(), patterns, 0..3, 0.5..0.99).prop_map(|(grid, patterns, blend, cvar_level)| {
        let outages = patterns.into_iter().enumerate().map(|(number, (lines, probability))| {
            PricedOutage::new(line_outage(&grid, format!("storm{number}"), &lines), probability)
        });
        edited(&grid, |data| {
            data.priced_outages = outages.collect();
            data.risk.storms_per_year = 2.0;
            (data.risk.cvar_weight, data.risk.cvar_level) = (f64::from(blend) / 2.0, cvar_level);
        })
    })
}

/// One period that is long enough to be cut into excerpts.
pub fn long_period_grids() -> impl Strategy<Value = Grid> {
    with_steps(25..30, |_| 1)
}

/// So many periods that they share the master's value columns.
pub fn many_period_grids() -> impl Strategy<Value = Grid> {
    with_steps(21..26, |step| step - step / 6)
}

fn with_steps(count: std::ops::Range<usize>, period_of: fn(u32) -> u32) -> impl Strategy<Value = Grid> {
    (plain_grids(), vec((0.45..1.0, 0.0..0.9), count)).prop_map(move |(grid, shares)| {
        let steps = shares.into_iter().zip(1..);
        let steps = steps.map(|((load, wind), step)| Step::new(300.0, load, wind).period(period_of(step)));
        edited(&grid, |data| {
            data.hours = vec![Hours::new(steps.collect())];
            data.horizon.stages = data.horizon.stages.min(2);
            data.horizon.load_growth.truncate(2);
            // On/off decisions in this many steps would make the monolithic reference slow.
            if data.horizon.stages > 1 || !data.storage_sites.is_empty() {
                data.operation.commitment = Commitment::Relaxed;
            }
        })
    })
}
