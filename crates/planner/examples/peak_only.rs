//! The strongest simple rival of the decomposition, for `cargo xtask bench`: one MILP with relaxed commitment,
//! and contingencies on the peak period only. That is a relaxation, so its plan may not be feasible.
//!
//! Usage: `peak_only STUDY highs|scip GAP SECONDS`. Prints the status and the gap as JSON.
#![allow(clippy::print_stdout)]

use std::error::Error;

use stormgrid_grid_model::{Commitment, Grid};
use stormgrid_milp_model::{Case, InvestmentColumns, Network, Operation, Rules, Span, Window};
use stormgrid_solver::{Backend, Options, Program, Status};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [study, solver, gap, seconds] = arguments.as_slice() else {
        return Err("usage: peak_only STUDY highs|scip GAP SECONDS".into());
    };
    let study = stormgrid_study_io::load_study(study)?.study;
    let program = peak_only(&study.grid().edited(|data| data.operation.commitment = Commitment::Relaxed)?);

    let backend = if solver == "scip" { Backend::Scip } else { Backend::Highs };
    let options = Options::new().relative_gap(gap.parse()?).time_limit_s(seconds.parse()?);
    let solution = backend.load(&program)?.solve(&options.interior_point(program.rows().len() >= 100_000))?;

    let status = if solution.status == Status::Optimal { "optimal" } else { "limit" };
    let gap = (solution.objective - solution.bound) / solution.objective;
    println!("{}", serde_json::json!({ "status": status, "gap": gap }));
    Ok(())
}

fn peak_only(grid: &Grid) -> Program {
    let mut program = Program::new();
    let investments = InvestmentColumns::add(&mut program, grid);
    for case in Case::all(grid) {
        let mut window = Window::horizon(grid, Rules::of(grid, case));
        if case != Case::Intact {
            window.spans = (0..grid.horizon.stages).map(|stage| peak_period(grid, stage)).collect();
        }
        Operation::add(&mut program, &Network::of(grid, case), &window, investments.stages());
    }
    program
}

fn peak_period(grid: &Grid, stage: usize) -> Span {
    let hours = grid.stage_hours(stage);
    let peak = |span: &Span| hours.steps[span.steps.clone()].iter().map(|step| step.load).fold(0.0, f64::max);
    let periods = hours.periods().into_iter().map(|steps| Span { stage, steps });
    periods
        .max_by(|left, right| peak(left).total_cmp(&peak(right)))
        .unwrap_or_else(|| Span::whole(grid, stage))
}
