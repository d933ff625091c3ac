//! Your own observer: it prints the bounds, and stops the run at the first plan that is cheap enough.
#![allow(clippy::print_stdout)]

mod coast;

use std::error::Error;
use std::sync::atomic::{AtomicBool, Ordering};

use stormgrid::prelude::*;

const AFFORDABLE_MUSD: f64 = 250.0;

#[derive(Default)]
struct UntilAffordable {
    has_found_one: AtomicBool,
}

impl Observer for UntilAffordable {
    fn on_bounds(&self, bounds: &BoundsPoint) {
        let lower_musd = bounds.lower_musd.unwrap_or(f64::NEG_INFINITY);
        let upper_musd = bounds.upper_musd.unwrap_or(f64::INFINITY);
        println!("{:6.3} s: from {lower_musd:.2} to {upper_musd:.2} M$", bounds.seconds);
        if upper_musd <= AFFORDABLE_MUSD {
            self.has_found_one.store(true, Ordering::Relaxed);
        }
    }

    fn should_stop(&self) -> bool {
        self.has_found_one.load(Ordering::Relaxed)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let planner = Planner::new().gap(0.0).observer(UntilAffordable::default());
    let outcome = planner.plan(&coast::study().build()?)?;

    // A stopped run still returns its best plan, audited, with a proven bound.
    println!("\n{outcome}");
    assert!(outcome.solution.total_cost_musd().is_some_and(|cost_musd| cost_musd <= AFFORDABLE_MUSD));
    Ok(())
}
