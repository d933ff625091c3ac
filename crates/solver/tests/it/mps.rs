//! Exported files, read back by the MPS reader of HiGHS.
#![allow(unsafe_code)]

use std::ffi::CString;

use highs_sys as ffi;
use proptest::prelude::*;
use stormgrid_solver::{Column, Program};

use crate::programs::*;

const ROW_WISE: i32 = 2;

fn read_by_highs(program: &Program) -> Program {
    let file = tempfile::Builder::new().suffix(".mps").tempfile().unwrap();
    program.write_mps(file.as_file()).unwrap();
    let path = CString::new(file.path().to_str().unwrap()).unwrap();
    let [mut costs, mut lower, mut upper, mut row_lower, mut row_upper, mut values] = [[0.0; 128]; 6];
    let [mut starts, mut indices, mut kinds] = [[0; 128]; 3];
    let (mut columns, mut rows, mut terms, mut sense, mut constant) = (0, 0, 0, 0, 0.0);
    // SAFETY: the instance lives throughout, and the arrays are checked to be larger than the model.
    unsafe {
        let highs = ffi::Highs_create();
        ffi::Highs_setBoolOptionValue(highs, c"output_flag".as_ptr(), 0);
        assert_eq!(ffi::Highs_readModel(highs, path.as_ptr()), 0, "HiGHS warns or fails");
        assert!(
            ffi::Highs_getNumCol(highs).max(ffi::Highs_getNumRow(highs)).max(ffi::Highs_getNumNz(highs))
                < 128
        );
        ffi::Highs_getLp(
            highs,
            ROW_WISE,
            &mut columns,
            &mut rows,
            &mut terms,
            &mut sense,
            &mut constant,
            costs.as_mut_ptr(),
            lower.as_mut_ptr(),
            upper.as_mut_ptr(),
            row_lower.as_mut_ptr(),
            row_upper.as_mut_ptr(),
            starts.as_mut_ptr(),
            indices.as_mut_ptr(),
            values.as_mut_ptr(),
            kinds.as_mut_ptr(),
        );
        ffi::Highs_destroy(highs);
    }
    starts[rows as usize] = terms;
    let mut read = Program::new();
    read.add_constant_cost(constant);
    for index in 0..columns as usize {
        let column = read.add_column("", lower[index]..=upper[index], costs[index]);
        read.set_integer(column, kinds[index] == 1);
    }
    for row in 0..rows as usize {
        let term =
            |index: i32| (Column::from_index(indices[index as usize] as usize), values[index as usize]);
        read.add_row("", row_lower[row]..=row_upper[row], (starts[row]..starts[row + 1]).map(term));
    }
    read
}

/// What a reader keeps: no names, no rows without sides, and the constant as a column.
fn essence(program: &Program) -> Program {
    let mut kept = Program::new();
    for column in program.columns() {
        let (lower, upper) = program.bounds(column);
        kept.add_column("", lower..=upper, program.cost(column));
        kept.set_integer(column, program.is_integer(column));
    }
    if program.constant_cost() != 0.0 {
        kept.add_column("", 1.0..=1.0, program.constant_cost());
    }
    for row in program.rows().filter(|&row| program.sides(row) != (-INFINITY, INFINITY)) {
        let (lower, upper) = program.sides(row);
        kept.add_row("", lower..=upper, program.terms(row).iter().copied());
    }
    kept
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn highs_reads_back_the_same_program(program in mixed_programs()) {
        prop_assert_eq!(read_by_highs(&program), essence(&program));
    }
}

#[test]
fn highs_reads_back_awkward_names_and_numbers() {
    let long = "é".repeat(300);
    let names = [
        "flow[New York,1]",
        "flow[New_York,1]",
        "",
        "c2",
        "same",
        "same",
        "same~5",
        "RHS",
        "COST",
        "CONSTANT",
        "ranges",
        "BND",
        "*star",
        "$cash",
        "'MARKER'",
        "two\nlines",
        "台北",
        &long,
        &long,
    ];
    let bounds = [-5.0..=-2.0, -INFINITY..=-1.0, 2.0..=INFINITY, 4.0..=4.0, 0.0..=INFINITY];
    let mut program = Program::named();
    program.add_constant_cost(8.76);
    for (index, (name, bounds)) in names.into_iter().zip(bounds.into_iter().cycle()).enumerate() {
        let column = program.add_column(name, bounds, 1e-17 / 3.0);
        program.set_integer(column, index % 2 == 1);
        program.add_row(name, 0.1 + 0.2..=INFINITY, [(column, 1e7 / 7.0)]);
    }
    assert_eq!(read_by_highs(&program), essence(&program));

    let mut bytes = Vec::new();
    program.write_mps(&mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    for name in ["flow[New_York,1]", "flow[New_York,1]~1", "r2", "same", "same~5", "台北"] {
        assert!(text.contains(&format!(" G {name}\n")), "{name}");
    }
}

#[test]
fn crossed_sides_and_failed_writes_are_errors() {
    let mut program = Program::named();
    assert!(program.write_mps(&mut [0_u8; 4][..]).is_err());
    program.add_row("balance", 2.0..=1.0, []);
    assert!(program.write_mps(Vec::new()).unwrap_err().to_string().contains("`balance`"));
}
