//! What a method's plan and bound amount to.

use stormgrid_benders::{Benders, BendersError, Bounds, Statistics};
use stormgrid_results::{OperatedPlan, Solution, Status};

use crate::run::Gap;

/// The solution that an audited plan and a proven bound amount to. An infinite bound proves infeasibility.
///
/// A bound above the plan's cost, beyond rounding, is false, and so an error.
pub(crate) fn conclude(
    best: Option<OperatedPlan>,
    lower_bound_musd: f64,
    gap: Gap,
) -> Result<Solution, BendersError> {
    let mut solution = Solution::new(Status::Limit);
    solution.best = best;
    let cost_musd = solution.total_cost_musd().unwrap_or(f64::INFINITY);
    solution.lower_bound_musd =
        Some(Bounds::checked(lower_bound_musd, cost_musd)?.lower).filter(|bound| bound.is_finite());
    if solution.gap().is_some_and(|share| share <= gap.share().max(Benders::SMALLEST_GAP))
        || solution.gap_musd().is_some_and(|musd| musd <= gap.musd())
    {
        solution.status = Status::Optimal;
    } else if solution.best.is_none() && lower_bound_musd == f64::INFINITY {
        solution.status = Status::Infeasible;
    }
    Ok(solution)
}

/// Why the audit rejects a plan, if it does.
pub(crate) fn objection(operated: &OperatedPlan) -> Option<String> {
    let violation = operated.audit.violations.first()?;
    Some(format!("the audit rejects a solver's result: {} (by {})", violation.description, violation.amount))
}

pub(crate) fn record_work(solution: &mut Solution, statistics: &Statistics) {
    let timing = &mut solution.timing;
    timing.master_s = statistics.master_s;
    timing.subproblems_s = statistics.subproblems_s;
    timing.commitment_s = statistics.integer_s;
    timing.subproblem_solves = statistics.subproblem_solves;
}
