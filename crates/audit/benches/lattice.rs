//! Audits 49 topologies of 384 steps on square lattices. The time includes copying each dispatch.
#![allow(missing_docs, reason = "criterion's macros make undocumented functions")]

use criterion::{Criterion, criterion_group, criterion_main};
use stormgrid_audit::audit;
use stormgrid_grid_model::{
    AcBranch, Bus, BusId, Contingency, Dispatch, Generator, Grid, GridData, Hours, Line, LineId, Outage,
    Plan, PowerFlow, Step, StepDispatch, Topology,
};

const STAGES: usize = 4;
const STEPS: usize = 96;

/// Each row has one unit, which serves its 10 MW at every bus.
fn lattice(rows: usize, columns: usize) -> Grid {
    let mut data = GridData::new("lattice");
    for index in 0..rows * columns {
        let bus = data.add_bus(Bus::new(format!("b{index}"), 10.0));
        if index % columns == 0 {
            data.add_generator(Generator::new(format!("g{index}"), bus, 1000.0, 20.0));
        } else {
            data.add_line(Line::new(format!("h{index}"), BusId::from_index(index - 1), bus, 0.1, 2000.0));
        }
        if let Some(above) = index.checked_sub(columns) {
            data.add_line(Line::new(format!("v{index}"), BusId::from_index(above), bus, 0.2, 2000.0));
        }
    }
    data.horizon.stages = STAGES;
    data.hours = vec![Hours::new(vec![Step::new(91.25, 1.0, 0.0); STEPS])];
    data.contingencies =
        (0..48).map(|line| Contingency::new(format!("k{line}"), [LineId::from_index(line)])).collect();
    data.validate().expect("a lattice is valid")
}

fn operate(grid: &Grid, outages: &[Outage]) -> StepDispatch {
    let mut step = StepDispatch::idle(grid);
    let output_mw = 10.0 * (grid.buses.len() / grid.generators.len()) as f64;
    step.commitment.fill(1.0);
    step.generation_mw.fill(output_mw);
    step.reserve_mw.fill(0.1 * output_mw);
    let mut injections_mw = vec![-10.0; grid.buses.len()];
    for unit in &grid.generators {
        injections_mw[unit.bus.index()] += output_mw;
    }
    let lines = Topology::after(grid, outages).line_branches(grid);
    let branches: Vec<AcBranch> = lines.iter().map(|&(_, branch)| branch).collect();
    let angles_rad = PowerFlow::new(grid.buses.len(), &branches).expect("regular").angles_rad(&injections_mw);
    for (index, branch) in lines {
        step.line_flow_mw[index] = branch.flow_mw(&angles_rad);
    }
    step
}

fn lattices(criterion: &mut Criterion) {
    for (rows, columns) in [(8, 10), (40, 41)] {
        let grid = lattice(rows, columns);
        let intact = operate(&grid, &[]);
        let outages: Vec<_> = grid.contingencies.iter().map(|case| operate(&grid, &case.outages)).collect();
        let repeated = |step: &StepDispatch| Dispatch::new(vec![vec![step.clone(); STEPS]; STAGES]);
        let name = format!("{} buses and {} lines", grid.buses.len(), grid.lines.len());
        criterion.bench_function(&name, |bencher| {
            bencher.iter(|| {
                let checked =
                    audit(&grid, Plan::empty(&grid), repeated(&intact), outages.iter().map(repeated));
                assert_eq!(checked.audit.violations, []);
            });
        });
    }
}

criterion_group! { name = benches; config = Criterion::default().sample_size(10); targets = lattices }
criterion_main!(benches);
