//! One branch-and-bound search: its settings, and the reading of its outcome.

use russcip::ffi;

use super::TOLERANCE;
use super::interval::HUGE;
use super::model::Model;
use crate::{Options, Program, Solution, SolverError, Status};

/// Below this many rows, a MILP is solved before the costlier heuristics and cuts pay off.
const FULL_EFFORT_FROM_ROWS: usize = 3000;

pub(super) fn solve(
    program: &Program,
    objective_scale: f64,
    options: &Options,
) -> Result<Solution, SolverError> {
    let cutoff = options.cutoff.unwrap_or(f64::INFINITY);
    let mut model = Model::new(program, objective_scale)?;
    configure(&mut model, program, objective_scale, options)?;
    let mut code = model.run(program, options)?;
    if code == ffi::SCIP_Status_SCIP_STATUS_GAPLIMIT && model.progress().objective > cutoff {
        // The gap was closed against the cutoff, which is no solution. Any solution below it will do.
        model.set_real(c"limits/gap", 0.0)?;
        model.set_real(c"limits/absgap", 0.0)?;
        model.set_int(c"limits/solutions", 1)?;
        code = model.run(program, options)?;
    }
    let status = match code {
        ffi::SCIP_Status_SCIP_STATUS_OPTIMAL
        | ffi::SCIP_Status_SCIP_STATUS_GAPLIMIT
        | ffi::SCIP_Status_SCIP_STATUS_SOLLIMIT => Status::Optimal,
        ffi::SCIP_Status_SCIP_STATUS_INFEASIBLE => {
            return Ok(Solution::without_values(Status::Infeasible, cutoff));
        }
        ffi::SCIP_Status_SCIP_STATUS_UNBOUNDED | ffi::SCIP_Status_SCIP_STATUS_INFORUNBD => {
            return unbounded_if_feasible(program, options);
        }
        _ => Status::Limit,
    };
    let bound = model.progress().bound.min(cutoff);
    let Some(values) = model.best_values()? else {
        return Ok(Solution::without_values(status, bound));
    };
    let objective = program.objective(&values);
    Ok(Solution { status, objective, bound: bound.min(objective), values, row_duals: Vec::new() })
}

fn configure(
    model: &mut Model,
    program: &Program,
    objective_scale: f64,
    options: &Options,
) -> Result<(), SolverError> {
    if program.rows().len() < FULL_EFFORT_FROM_ROWS {
        model.prefer_speed()?;
    }
    // SCIP refuses limits outside its ranges.
    let in_range = |limit: f64| if limit > 0.0 { limit.min(HUGE) } else { 0.0 };
    model.set_real(c"numerics/feastol", TOLERANCE)?;
    if options.skips_presolve {
        model.set_int(c"presolving/maxrounds", 0)?;
    }
    model.set_real(c"limits/gap", in_range(options.relative_gap))?;
    model.set_real(c"limits/absgap", in_range(options.absolute_gap * objective_scale))?;
    model.set_real(c"limits/time", in_range(options.time_limit_s.unwrap_or(HUGE)))?;
    model.set_long(c"limits/totalnodes", options.node_limit.map_or(-1, i64::from))?;
    if let Some(cutoff) = options.cutoff {
        model.set_cutoff(cutoff)?;
    }
    match options.start {
        Some(values) if values.iter().all(|value| value.abs() < HUGE) => model.add_start(values),
        _ => Ok(()),
    }
}

/// SCIP may find an improving ray before it knows whether there is any solution; without costs it must decide.
fn unbounded_if_feasible(program: &Program, options: &Options) -> Result<Solution, SolverError> {
    if program.costs.iter().all(|&cost| cost == 0.0) {
        return Err(SolverError::Failed("SCIP calls a program without costs unbounded".into()));
    }
    let costless = Program { costs: vec![0.0; program.costs.len()], ..program.clone() };
    let stop = |_| options.interrupt.is_some_and(|interrupt| interrupt(crate::Progress::UNKNOWN));
    Ok(
        match solve(
            &costless,
            1.0,
            &Options { cutoff: None, on_solution: None, interrupt: Some(&stop), ..*options },
        )?
        .status
        {
            Status::Infeasible => {
                Solution::without_values(Status::Infeasible, options.cutoff.unwrap_or(f64::INFINITY))
            }
            Status::Limit => Solution::without_values(Status::Limit, f64::NEG_INFINITY),
            Status::Optimal | Status::Unbounded => {
                Solution::without_values(Status::Unbounded, f64::NEG_INFINITY)
            }
        },
    )
}
