//! The MPS export, and the size check that it shares with the methods that build the whole model.

use stormgrid_grid_model::{Contingency, LineId};
use stormgrid_planner::{Method, NamedModel, PlanError, Planner};

use crate::optimum::reference_grid;
use crate::variants::edited;

#[test]
fn rows_and_columns_are_named_after_the_study() {
    let mut mps = Vec::new();
    let model = NamedModel::new(&reference_grid("exact/case-17")).expect("the study is small");
    model.write_mps(&mut mps).expect("writing to memory works");
    let mps = String::from_utf8(mps).expect("MPS is text");
    for name in
        ["build[a1#2,s1]", "wind_target[s2]", "balance[far,k2,s2,t6]", "on[g1,intact,s1,t1]", "ENDATA"]
    {
        assert!(mps.contains(name), "{name} is missing");
    }
    assert!(!mps.contains('~'), "a name is repeated");
}

#[test]
fn a_model_that_would_exhaust_the_machine_is_refused() {
    let many =
        (0..1000).map(|number| Contingency::new(format!("c{number}"), [LineId::from_index(number % 30)]));
    let grid = edited(&reference_grid("rts24"), |data| data.contingencies = many.collect());
    assert!(matches!(NamedModel::new(&grid), Err(PlanError::BadInput(_))));
    for method in [Method::Monolithic, Method::Classic] {
        assert!(matches!(
            Planner::new().method(method).plan(&grid.clone().into()),
            Err(PlanError::BadInput(_))
        ));
    }
}
