//! The rules on what a plan builds.

use stormgrid_grid_model::{Grid, Plan, StagePlan};

use crate::findings::{Check, Findings};
use crate::stage::total;

pub(crate) fn check(grid: &Grid, plan: &Plan, findings: &mut Findings) {
    own_rules(grid, plan, findings);
    for (stage, standing) in plan.stages.iter().enumerate() {
        findings.enter_stage(stage);
        let earlier = &plan.stages[stage.saturating_sub(1)];
        lines(grid, earlier, standing, findings);
        wind(grid, earlier, standing, findings);
        batteries(grid, earlier, standing, findings);

        let existing_mw: f64 = grid.wind_sites.iter().map(|site| site.existing_mw).sum();
        let capacity_mw = existing_mw + total(&standing.wind_mw);
        findings.of_grid().at_least("wind target", capacity_mw, grid.wind_target_mw(stage));
    }
}

fn grows_within(check: &mut Check, earlier: f64, standing: f64, most: f64) {
    check.within("investment limit", standing, 0.0, most);
    check.at_least("what stood before", standing, earlier);
}

fn lines(grid: &Grid, earlier: &StagePlan, standing: &StagePlan, findings: &mut Findings) {
    for (index, line) in grid.candidates.iter().enumerate() {
        let (before, now) = (earlier.builds[index].into(), standing.builds[index].into());
        grows_within(&mut findings.of("candidate", &line.name), before, now, line.max_builds.into());
    }
}

fn wind(grid: &Grid, earlier: &StagePlan, standing: &StagePlan, findings: &mut Findings) {
    for (index, site) in grid.wind_sites.iter().enumerate() {
        let mut check = findings.of("wind at bus", &grid.buses[site.bus.index()].name);
        grows_within(&mut check, earlier.wind_mw[index], standing.wind_mw[index], site.max_mw);
    }
}

fn batteries(grid: &Grid, earlier: &StagePlan, standing: &StagePlan, findings: &mut Findings) {
    for (index, site) in grid.storage_sites.iter().enumerate() {
        let bus = &grid.buses[site.bus.index()].name;
        let (power_mw, energy_mwh) = (standing.storage_mw[index], standing.storage_mwh[index]);
        let mut check = findings.of("battery power at bus", bus);
        grows_within(&mut check, earlier.storage_mw[index], power_mw, site.max_mw);
        let mut check = findings.of("battery energy at bus", bus);
        grows_within(&mut check, earlier.storage_mwh[index], energy_mwh, site.max_mwh);
        check.at_least("min_hours", energy_mwh, grid.storage.min_hours * power_mw);
    }
}

fn own_rules(grid: &Grid, plan: &Plan, findings: &mut Findings) {
    for rule in &grid.rules {
        let terms = (rule.terms.iter())
            .map(|&(stage, investment, coefficient)| coefficient * plan.stages[stage].amount(investment));
        let mut check = findings.of("rule", &rule.name).at_scale(terms.clone().map(f64::abs).sum());
        let (least, most) =
            (rule.at_least.unwrap_or(f64::NEG_INFINITY), rule.at_most.unwrap_or(f64::INFINITY));
        check.within("sum of terms", terms.sum(), least, most);
    }
}
