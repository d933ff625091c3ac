//! Sharing HiGHS with the program that calls us.
#![allow(unsafe_code)]

use highs_sys as ffi;
use stormgrid_solver::{Backend, Options};

use crate::programs::*;

/// Whether HiGHS solves a program of one column on two threads.
fn host_solves_on_two_threads() -> bool {
    // SAFETY: the instance lives throughout, and a column without terms needs no arrays.
    unsafe {
        let highs = ffi::Highs_create();
        ffi::Highs_setBoolOptionValue(highs, c"output_flag".as_ptr(), 0);
        ffi::Highs_setIntOptionValue(highs, c"threads".as_ptr(), 2);
        ffi::Highs_addCol(highs, 1.0, 0.0, 1.0, 0, std::ptr::null(), std::ptr::null());
        let status = ffi::Highs_run(highs);
        ffi::Highs_destroy(highs);
        status == 0
    }
}

#[test]
fn a_thread_on_which_highs_has_run_in_parallel_still_solves() {
    let on_a_thread_of_its_own = std::thread::spawn(|| {
        assert!(host_solves_on_two_threads());
        let program = knapsack(10, 3, true);
        assert!(is_close(solve(Backend::Highs, &program).objective, brute_force(&program)));

        let mut program = knapsack(10, 3, false);
        let mut solver = Backend::Highs.load(&program).unwrap();
        for column in program.columns().take(3) {
            assert_strong_duality(&program, &solver.solve(&Options::new()).unwrap());
            program.set_bounds(column, 0.25..=0.25);
            solver.set_bounds(column, 0.25..=0.25).unwrap();
        }
        assert!(host_solves_on_two_threads(), "the host keeps its scheduler");
    });
    on_a_thread_of_its_own.join().unwrap();
}
