//! A town on the coast, small enough to work out by hand.

use std::sync::atomic::{AtomicUsize, Ordering};

use stormgrid_fragility::{Curve, Hazard, HazardBuilder, Speeds};
use stormgrid_grid_model::{
    Bus, Candidate, Contingency, Discounting, Generator, Grid, Hours, Investment, InvestmentRule, Line,
    Outage, Plan, Step,
};
use stormgrid_milp_model::WholeModel;
use stormgrid_planner::{Backend, Observer, Planner};
use stormgrid_results::{Outcome, ResilienceReport};
use stormgrid_solver::Options;
use stormgrid_study::{Hurricane, Study, StudyBuilder};

/// The mean load of [`town`] as a share of its peak.
pub const MEAN_LOAD: f64 = 0.625;

/// One speed, at which a line fails with this chance whatever its length.
pub fn storms(failure_probability: f64) -> HazardBuilder {
    let speeds = Speeds::Table {
        mps: vec![30.0 + 30.0 * (failure_probability - 0.01) / 0.99],
        probability: vec![1.0],
    };
    Hazard::builder(speeds).tower_curve(Curve::Lognormal { median_mps: 1e6, log_std: 0.1 })
}

pub fn hurricane(hazard: HazardBuilder) -> Hurricane {
    Hurricane::new(hazard.build().expect("the hazard is valid"))
}

/// One undiscounted year, in which free power reaches the town over `coast`, of 100 MW. `shore` costs 10 M$ and
/// `inland` 50 M$; only `inland` is safe from the storms, which fell a line with chance 0.4.
pub fn town(peak_mw: f64) -> StudyBuilder {
    let mut builder = StudyBuilder::new("town");
    (builder.horizon.years_per_stage, builder.horizon.discounting) = (1, Discounting::None);
    let (plant, town) = (builder.add_bus(Bus::new("plant", 0.0)), builder.add_bus(Bus::new("town", peak_mw)));
    builder.add_generator(Generator::new("hydro", plant, 500.0, 0.0));
    builder.add_line(Line::new("coast", plant, town, 0.1, 100.0).length_km(80.0).hurricane_zone(true));
    let candidate = |name, cost_musd| Candidate::ac(name, plant, town, 0.05, 200.0).cost_musd(cost_musd);
    builder.add_candidate(candidate("shore", 10.0).length_km(80.0).hurricane_zone(true));
    builder.add_candidate(candidate("inland", 50.0));
    builder.hours =
        vec![Hours::new(vec![Step::new(2000.0, 1.0, 0.0), Step::new(6000.0, 0.5, 0.0).period(2)])];
    builder.hurricane = Some(hurricane(storms(0.4)));
    builder
}

pub fn built(builder: StudyBuilder) -> Study {
    builder.build().expect("the study is valid")
}

pub fn exact() -> Planner {
    Planner::new().gap(1e-6).threads(1)
}

pub fn plan(study: &Study) -> Outcome {
    exact().plan(study).expect("planning succeeds")
}

pub fn cost_musd(outcome: &Outcome) -> f64 {
    outcome.solution.total_cost_musd().expect("there is a plan")
}

pub fn resilience(outcome: &Outcome) -> &ResilienceReport {
    outcome.resilience.as_ref().expect("the study has a hurricane")
}

/// What fails in each kept pattern of a plan.
pub fn kept_patterns(study: &Study, plan: &Plan) -> Vec<Vec<Outage>> {
    let (exposed, hazard) =
        (study.exposed_elements(plan), study.hazard_report(plan).expect("there are storms"));
    hazard
        .patterns
        .iter()
        .map(|pattern| pattern.failed.iter().map(|&index| exposed[index].0).collect())
        .collect()
}

/// The grid with nothing left to decide about its investments, and these as its only contingencies.
pub fn pinned(grid: &Grid, plan: &Plan, patterns: &[Vec<Outage>]) -> Grid {
    let fixed = grid.edited(|data| {
        let named = patterns.iter().enumerate();
        data.contingencies =
            named.map(|(index, outages)| Contingency::new(index.to_string(), outages.clone())).collect();
        for (stage, standing) in plan.stages.iter().enumerate() {
            for investment in grid.investments() {
                let slack = if matches!(investment, Investment::Build(_)) { 0.0 } else { 1e-4 };
                let rule = InvestmentRule::new("fixed").term(stage, investment, 1.0);
                let amount = standing.amount(investment);
                data.rules.push(rule.at_least(amount - slack).at_most(amount + slack));
            }
        }
    });
    fixed.expect("the rules are valid")
}

/// Whether the whole model has a solution with the plan fixed and this as its only contingency.
pub fn whole_model_survives(grid: &Grid, plan: &Plan, outages: &[Outage]) -> bool {
    let model = WholeModel::new(&pinned(grid, plan, &[outages.to_vec()]));
    let mut solver = Backend::default().load(model.program()).expect("the model loads");
    solver.solve(&Options::new().relative_gap(0.9)).expect("the solver ends").is_feasible()
}

/// Cancels once it has been asked this often.
pub struct Countdown(pub AtomicUsize);

impl Observer for Countdown {
    fn should_stop(&self) -> bool {
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1)).is_err()
    }
}
