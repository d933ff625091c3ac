//! Times each method on the reference year, after printing its errors for `against_tsam.py`.
#![allow(clippy::print_stdout, reason = "the errors are part of the benchmark's output")]

use std::hint::black_box;

use criterion::Criterion;
use stormgrid_ctpc::{ClusterError, Clustering, Method};

#[path = "../tests/it/year.rs"]
mod year;

fn main() -> Result<(), ClusterError> {
    let mut criterion = Criterion::default().configure_from_args();
    let series = year::load_and_wind();
    let methods = [
        ("typical-days", year::with_both_peaks()),
        ("two-level", Clustering::new(Method::TwoLevel)),
        ("chronological", Clustering::new(Method::Chronological)),
    ];
    for (name, settings) in methods {
        let accuracy = settings.run(&series)?.accuracy;
        println!("errors {name} {} {} {}", accuracy[0].rmse, accuracy[1].rmse, accuracy[0].kept_max);
        println!("EC {name} {:.6} {:.6}", accuracy[0].error_criterion, accuracy[1].error_criterion);
        criterion.bench_function(name, |bencher| bencher.iter(|| settings.run(black_box(&series))));
    }
    criterion.final_summary();
    Ok(())
}
