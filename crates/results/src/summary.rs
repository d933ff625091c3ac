//! A report as text for people.

use std::fmt::{self, Formatter};

use stormgrid_grid_model::{Commitment, Formulation};

use crate::numbers::{fixed, percent};
use crate::text::{MAX_ROWS, listed, validation};
use crate::{Audit, Costs, NamedPlan, PlanReport, Shortfall, StageSummary, Status};

const LABEL_WIDTH: usize = 38;
/// Smaller sizes print as zero.
const SMALLEST_SHOWN: f64 = 0.05;

impl fmt::Display for PlanReport {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let storms = self.resilience.as_ref().filter(|_| self.plan.is_some());
        let thin_coverage = storms.and_then(|storms| storms.thin_coverage());
        let priced_share = thin_coverage.filter(|_| storms.is_some_and(|storms| storms.priced));
        headline(out, self, thin_coverage)?;
        self.shortfalls.iter().try_for_each(|shortfall| explanation(out, shortfall))?;
        self.costs.iter().try_for_each(|costs| cost_table(out, costs, priced_share))?;
        if let Some(plan) = &self.plan {
            built_lines(out, plan)?;
            hardenings(out, plan)?;
            built_sizes(out, plan)?;
        }
        self.validation.iter().try_for_each(|found| validation::benefits(out, found))?;
        yearly_table(out, &self.stages, priced_share)?;
        crate::text::resilience::sections(out, self)?;
        self.audit.iter().try_for_each(|audit| audit_table(out, audit))?;
        inputs(out, self)
    }
}

fn headline(out: &mut Formatter, report: &PlanReport, thin_coverage: Option<f64>) -> fmt::Result {
    let name = if report.name.is_empty() { "Study" } else { &report.name };
    let verdict = match (report.status, &report.plan) {
        (Status::Optimal, _) => "optimal within the gap asked for",
        (Status::Limit, Some(_))
            if report.resilience.as_ref().is_some_and(|storms| !storms.unproven.is_empty()) =>
        {
            "stopped at a limit, with a plan that is not yet proven against the storms"
        }
        (Status::Limit, Some(_)) => "stopped at a limit, with the best plan so far",
        (Status::Limit, None) => "stopped at a limit before any plan was found",
        (Status::Infeasible, _) => "infeasible",
    };
    let caveat = thin_coverage
        .map(|share| format!(", but its outage patterns cover only {} of damaging storms", percent(share)));
    writeln!(out, "{name}: {verdict}{}", caveat.unwrap_or_default())?;
    if let Some(found) = &report.validation {
        validation::losses(out, found)?;
        validation::planning_sample(out, found)?;
    }
    if report.unvalidated {
        writeln!(
            out,
            "  NOT validated: these figures hold for the planning storms only. A stress test draws fresh ones."
        )?;
    }
    row(out, "Total cost, M$", report.total_cost_musd, 2)?;
    row(out, "Proven lower bound, M$", report.lower_bound_musd, 2)?;
    let gap_musd =
        report.total_cost_musd.zip(report.lower_bound_musd).map(|(cost, bound)| (cost - bound).max(0.0));
    row(out, "Gap, M$", gap_musd, 2)?;
    row(out, "Gap, %", report.gap.map(|gap| 100.0 * gap), 3)?;
    row(out, "Solve time, s", [report.timing.total_s], 1)
}

fn explanation(out: &mut Formatter, shortfall: &Shortfall) -> fmt::Result {
    writeln!(out, "\n{}", shortfall.message)?;
    for (bus, power_mw) in &shortfall.buses {
        row(out, &format!("Bus {bus}, MW"), [*power_mw], 1)?;
    }
    shortfall.remedies.iter().try_for_each(|remedy| writeln!(out, "  - {remedy}"))
}

/// `priced_share` is that of the damaging storms behind the storm risk, where it is under half.
fn cost_table(out: &mut Formatter, costs: &Costs, priced_share: Option<f64>) -> fmt::Result {
    let Costs { operation, storm_risk_musd, .. } = costs;
    writeln!(out, "\nPresent cost, M$")?;
    let investments = Costs::investment_kinds(&[costs]).into_iter().map(|(title, part)| (title, part(costs)));
    let operation = [
        ("Generation", operation.generation_musd),
        ("Reserve", operation.reserve_musd),
        ("Load shedding", operation.shedding_musd),
        ("Wind curtailment", operation.curtailment_musd),
    ];
    investments.chain(operation).try_for_each(|(label, cost_musd)| row(out, label, [cost_musd], 2))?;
    let Some(share) = priced_share else {
        return row(out, "Storm risk", (*storm_risk_musd != 0.0).then_some(*storm_risk_musd), 2);
    };
    row(out, "Loss in the priced patterns only", [*storm_risk_musd], 2)?;
    writeln!(
        out,
        "  That is NOT the storm risk: {} of damaging storms are not priced. A stress test draws from all.",
        percent(1.0 - share)
    )
}

fn built_lines(out: &mut Formatter, plan: &NamedPlan) -> fmt::Result {
    writeln!(out, "\nNew lines{}", if plan.lines.is_empty() { ": none" } else { "" })?;
    for builds in plan.lines.chunk_by(|first, second| first.stage == second.stage) {
        let names = builds.iter().map(|built| match built.build {
            1 => built.line.clone(),
            build => format!("{}#{build}", built.line),
        });
        writeln!(out, "  Stage {}: {}", builds[0].stage, names.collect::<Vec<_>>().join(", "))?;
    }
    Ok(())
}

fn hardenings(out: &mut Formatter, plan: &NamedPlan) -> fmt::Result {
    if !plan.hardening.is_empty() {
        writeln!(out, "\nHardening")?;
    }
    let most = if out.alternate() { usize::MAX } else { MAX_ROWS };
    plan.hardening.chunk_by(|first, second| first.stage == second.stage).try_for_each(|built| {
        let names = Vec::from_iter(built.iter().map(|built| built.hardening.clone()));
        writeln!(out, "  Stage {}: {}", built[0].stage, listed(&names, most))
    })
}

fn built_sizes(out: &mut Formatter, plan: &NamedPlan) -> fmt::Result {
    let wind = plan.wind.iter().map(|site| (format!("Wind at bus {}, MW", site.bus), &site.mw));
    let storage = plan.storage.iter().flat_map(|site| {
        [("MW", &site.mw), ("MWh", &site.mwh)]
            .map(|(unit, sizes)| (format!("Battery at bus {}, {unit}", site.bus), sizes))
    });
    let mut rows: Vec<_> = wind.chain(storage).collect();
    rows.retain(|(_, sizes)| sizes.iter().any(|&size| size >= SMALLEST_SHOWN));
    let Some((_, first)) = rows.first() else { return writeln!(out, "\nNew wind and batteries: none") };
    stage_heading(out, "New wind and batteries standing", first.len())?;
    rows.iter().try_for_each(|(label, sizes)| row(out, label, sizes.iter().copied(), 1))
}

fn yearly_table(out: &mut Formatter, stages: &[StageSummary], priced_share: Option<f64>) -> fmt::Result {
    if stages.is_empty() {
        return Ok(());
    }
    stage_heading(out, "One year of operation", stages.len())?;
    let mut figure = |label, value: fn(&StageSummary) -> f64| row(out, label, stages.iter().map(value), 1);
    figure("Load, GWh", |stage| stage.load_mwh / 1e3)?;
    figure("Generation, GWh", |stage| stage.generation_mwh / 1e3)?;
    figure("Available wind, GWh", |stage| stage.available_wind_mwh / 1e3)?;
    figure("Curtailed wind, MWh", |stage| stage.curtailment_mwh)?;
    figure("Shed load, MWh", |stage| stage.shedding_mwh)?;
    if stages.iter().any(|stage| stage.expected_storm_shedding_mwh > 0.0) {
        let label = if priced_share.is_some() {
            "Shedding in priced patterns, MWh"
        } else {
            "Expected shedding in storms, MWh"
        };
        figure(label, |stage| stage.expected_storm_shedding_mwh)?;
    }
    figure("Mean cost, $/h", |stage| stage.operation_usd_per_h)
}

fn audit_table(out: &mut Formatter, audit: &Audit) -> fmt::Result {
    stage_heading(out, "Audit, MWh a year", audit.wasted_converter_loss_mwh.len())?;
    row(out, "Wasted converter losses", audit.wasted_converter_loss_mwh.iter().copied(), 1)?;
    row(out, "Simultaneous charging", audit.simultaneous_charging_mwh.iter().copied(), 1)?;
    row(out, "Energy created by step weights", audit.energy_created_by_weights_mwh.iter().copied(), 1)?;
    let (topologies, broken) = (audit.topologies_checked, audit.violations.len());
    let residual = audit.largest_residual;
    writeln!(
        out,
        "  Topologies checked: {topologies}; rules broken: {broken}; largest residual: {residual:.1e}"
    )?;
    audit
        .violations
        .iter()
        .try_for_each(|found| writeln!(out, "  - {}, by {}", found.description, found.amount))
}

fn inputs(out: &mut Formatter, report: &PlanReport) -> fmt::Result {
    if let (Some(formulation), Some(commitment)) = (report.formulation, report.commitment) {
        let formulation = if formulation == Formulation::Published { "published" } else { "physical" };
        let commitment = if commitment == Commitment::Relaxed { "relaxed" } else { "integer" };
        let count = report.contingencies.len();
        writeln!(out, "\nModel: {formulation} formulation, {commitment} commitment; contingencies: {count}")?;
    }
    if let Some(fit) = &report.clustering {
        let hours = fit.step_of_hour.len();
        writeln!(out, "Hours: {hours} as {} steps by {}; periods: {}", fit.steps, fit.method, fit.periods)?;
        for series in &fit.series {
            let (name, kept, peak) = (&series.name, series.kept_max, series.original_max);
            writeln!(out, "  {name}: NRMSE {:.3}, largest value kept {kept:.3} of {peak:.3}", series.nrmse)?;
        }
    }
    if let Some(fit) = &report.forecast {
        let growth: Vec<_> =
            fit.stage_growth.iter().map(|growth| format!("{:.1}%", 100.0 * growth)).collect();
        writeln!(out, "Load growth by stage: {}\n  {}", growth.join(", "), fit.verdict)?;
    }
    Ok(())
}

pub(crate) fn stage_heading(out: &mut Formatter, title: &str, stages: usize) -> fmt::Result {
    write!(out, "\n{title:<LABEL_WIDTH$}")?;
    (1..=stages).try_for_each(|stage| write!(out, " {:>11}", format!("Stage {stage}")))?;
    writeln!(out)
}

/// Writes nothing where there are no values.
pub(crate) fn row(
    out: &mut Formatter,
    label: &str,
    values: impl IntoIterator<Item = f64>,
    decimals: usize,
) -> fmt::Result {
    let cells: String = values.into_iter().map(|value| format!(" {:>11}", fixed(value, decimals))).collect();
    if cells.is_empty() { Ok(()) } else { writeln!(out, "{:<LABEL_WIDTH$}{cells}", format!("  {label}")) }
}
