//! Safe calls into the HiGHS C interface.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};

use highs_sys as ffi;

use crate::backend::solver_thread;
use crate::options::{Interrupt, OnSolution};
use crate::{Column, Program, Progress};

const ROW_WISE: c_int = 2;
const MINIMISE: c_int = 1;
const CALL_FAILED: c_int = -1;
const SIMPLEX_INTERRUPT: c_int = 1;
const IPM_INTERRUPT: c_int = 2;
const MIP_IMPROVING_SOLUTION: c_int = 4;
const MIP_INTERRUPT: c_int = 6;
const MODEL_STATUS_NOT_SET: c_int = 0;
const MODEL_STATUS_ERRORS: std::ops::RangeInclusive<c_int> = 1..=5;

/// Who hears from a running solve.
#[derive(Clone, Copy, Default)]
pub(super) struct Listeners<'a> {
    pub interrupt: Option<Interrupt<'a>>,
    pub on_solution: Option<OnSolution<'a>>,
}

/// Rows in the arrays that HiGHS reads.
#[derive(Default)]
pub(super) struct Rows {
    lower: Vec<f64>,
    upper: Vec<f64>,
    starts: Vec<c_int>,
    columns: Vec<c_int>,
    values: Vec<f64>,
}

impl Rows {
    pub fn push(&mut self, (lower, upper): (f64, f64), terms: &[(Column, f64)]) {
        self.lower.push(lower);
        self.upper.push(upper);
        self.starts.push(self.columns.len() as c_int);
        self.columns.extend(terms.iter().map(|(column, _)| column.index() as c_int));
        self.values.extend(terms.iter().map(|&(_, value)| value));
    }
}

/// Owns one HiGHS instance. The pointer is valid from `new` until `drop`, which every call below relies on.
pub(super) struct Handle(*mut c_void);

// SAFETY: an instance keeps no pointer to the thread that used it, and looks up that thread's scheduler anew
// in each run.
unsafe impl Send for Handle {}

impl Handle {
    pub fn new() -> Self {
        // SAFETY: creating an instance has no preconditions.
        Self(unsafe { ffi::Highs_create() })
    }

    pub fn set_bool(&mut self, option: &CStr, value: bool) {
        // SAFETY: the name is a C string.
        unsafe { ffi::Highs_setBoolOptionValue(self.0, option.as_ptr(), value.into()) };
    }

    pub fn set_int(&mut self, option: &CStr, value: c_int) {
        // SAFETY: the name is a C string.
        unsafe { ffi::Highs_setIntOptionValue(self.0, option.as_ptr(), value) };
    }

    pub fn set_double(&mut self, option: &CStr, value: f64) {
        // SAFETY: the name is a C string.
        unsafe { ffi::Highs_setDoubleOptionValue(self.0, option.as_ptr(), value) };
    }

    pub fn set_string(&mut self, option: &CStr, value: &CStr) {
        // SAFETY: both are C strings.
        unsafe { ffi::Highs_setStringOptionValue(self.0, option.as_ptr(), value.as_ptr()) };
    }

    pub fn int_info(&self, name: &CStr) -> c_int {
        let mut value = 0;
        // SAFETY: the name is a C string, and HiGHS writes one integer.
        unsafe { ffi::Highs_getIntInfoValue(self.0, name.as_ptr(), &mut value) };
        value
    }

    pub fn double_info(&self, name: &CStr) -> Option<f64> {
        let mut value = 0.0;
        // SAFETY: the name is a C string, and HiGHS writes one double.
        let status = unsafe { ffi::Highs_getDoubleInfoValue(self.0, name.as_ptr(), &mut value) };
        (status == 0).then_some(value)
    }

    /// The number of columns and rows.
    pub fn size(&self) -> (usize, usize) {
        // SAFETY: these only read the instance.
        unsafe { (ffi::Highs_getNumCol(self.0) as usize, ffi::Highs_getNumRow(self.0) as usize) }
    }

    /// Loads `program` with its objective times `scale`; false if HiGHS refuses it.
    pub fn pass(&mut self, program: &Program, scale: f64) -> bool {
        let mut rows = Rows::default();
        program.rows().for_each(|row| rows.push(program.sides(row), program.terms(row)));
        let costs: Vec<f64> = program.costs.iter().map(|cost| cost * scale).collect();
        let kinds: Vec<c_int> = program.integer.iter().map(|&integer| integer.into()).collect();
        let integrality = if program.integer.contains(&true) { kinds.as_ptr() } else { std::ptr::null() };
        // SAFETY: each array has the length passed with it, and HiGHS copies them.
        let status = unsafe {
            ffi::Highs_passMip(
                self.0,
                costs.len() as c_int,
                rows.starts.len() as c_int,
                rows.values.len() as c_int,
                ROW_WISE,
                MINIMISE,
                program.constant_cost * scale,
                costs.as_ptr(),
                program.column_lower.as_ptr(),
                program.column_upper.as_ptr(),
                rows.lower.as_ptr(),
                rows.upper.as_ptr(),
                rows.starts.as_ptr(),
                rows.columns.as_ptr(),
                rows.values.as_ptr(),
                integrality,
            )
        };
        status != CALL_FAILED
    }

    /// False if HiGHS refuses the rows.
    pub fn add_rows(&mut self, rows: &Rows) -> bool {
        // SAFETY: `Rows::push` keeps the arrays consistent with these lengths.
        rows.starts.is_empty()
            || unsafe {
                ffi::Highs_addRows(
                    self.0,
                    rows.starts.len() as c_int,
                    rows.lower.as_ptr(),
                    rows.upper.as_ptr(),
                    rows.values.len() as c_int,
                    rows.starts.as_ptr(),
                    rows.columns.as_ptr(),
                    rows.values.as_ptr(),
                ) != CALL_FAILED
            }
    }

    pub fn set_bounds(&mut self, column: Column, (lower, upper): (f64, f64)) {
        // SAFETY: HiGHS checks the index.
        unsafe { ffi::Highs_changeColBounds(self.0, column.index() as c_int, lower, upper) };
    }

    pub fn set_basis(&mut self, columns: &[c_int], rows: &[c_int]) {
        if self.size() == (columns.len(), rows.len()) {
            // SAFETY: the arrays have the model's size.
            unsafe { ffi::Highs_setBasis(self.0, columns.as_ptr(), rows.as_ptr()) };
        }
    }

    pub fn set_start(&mut self, values: &[f64]) {
        let none = std::ptr::null();
        if self.size().0 == values.len() {
            // SAFETY: there is one value for each column, and the other arrays may be null.
            unsafe { ffi::Highs_setSolution(self.0, values.as_ptr(), none, none, none) };
        }
    }

    /// The status codes of columns and rows, if the last solve left a basis.
    pub fn basis(&self) -> Option<(Vec<c_int>, Vec<c_int>)> {
        if self.int_info(c"basis_validity") != 1 {
            return None;
        }
        let (mut columns, mut rows) = (vec![0; self.size().0], vec![0; self.size().1]);
        // SAFETY: the arrays have the model's size.
        unsafe { ffi::Highs_getBasis(self.0, columns.as_mut_ptr(), rows.as_mut_ptr()) };
        Some((columns, rows))
    }

    /// The columns' values and the rows' duals.
    pub fn solution(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut values, mut duals) = (vec![0.0; self.size().0], vec![0.0; self.size().1]);
        let skip = std::ptr::null_mut();
        // SAFETY: the arrays have the model's size, and HiGHS skips null ones.
        unsafe { ffi::Highs_getSolution(self.0, values.as_mut_ptr(), skip, skip, duals.as_mut_ptr()) };
        (values, duals)
    }

    /// Forgets the basis and the solution.
    pub fn restart(&mut self) {
        // SAFETY: no arguments besides the instance.
        unsafe { ffi::Highs_clearSolver(self.0) };
    }

    /// Replaces every cost.
    pub fn set_costs(&mut self, costs: &[f64]) {
        if self.size().0 == costs.len() {
            // SAFETY: there is one cost for each column.
            unsafe { ffi::Highs_changeColsCostByRange(self.0, 0, costs.len() as c_int - 1, costs.as_ptr()) };
        }
    }

    /// Solves, and returns the model status code.
    pub fn run(&mut self, listeners: Listeners) -> c_int {
        if let Some(code) = self.run_here(listeners) {
            return code;
        }
        // HiGHS keeps one scheduler for each calling thread, and refuses to run on one thread where it has run
        // on several. That scheduler is the calling program's, so it is left alone.
        std::thread::scope(|scope| {
            let fresh = solver_thread().spawn_scoped(scope, || self.run_here(listeners));
            fresh.ok().and_then(|fresh| fresh.join().ok().flatten()).unwrap_or(MODEL_STATUS_NOT_SET)
        })
    }

    /// `None` if HiGHS does not even start.
    fn run_here(&mut self, listeners: Listeners) -> Option<c_int> {
        let interrupts = listeners.interrupt.map(|_| [SIMPLEX_INTERRUPT, IPM_INTERRUPT, MIP_INTERRUPT]);
        let kinds =
            interrupts.into_iter().flatten().chain(listeners.on_solution.map(|_| MIP_IMPROVING_SOLUTION));
        // SAFETY: the callback's data points at `listeners`, which outlives the run, and the callback is
        // removed before this function returns.
        unsafe {
            ffi::Highs_setCallback(self.0, Some(poll), std::ptr::from_ref(&listeners).cast_mut().cast());
            kinds.for_each(|kind| _ = ffi::Highs_startCallback(self.0, kind));
            ffi::Highs_zeroAllClocks(self.0);
            let has_failed = ffi::Highs_run(self.0) == CALL_FAILED;
            ffi::Highs_setCallback(self.0, None, std::ptr::null_mut());
            // A refusal leaves the status of the run before, so only a status that names an error is news.
            let code = ffi::Highs_getModelStatus(self.0);
            (!has_failed || MODEL_STATUS_ERRORS.contains(&code)).then_some(code)
        }
    }
}

unsafe extern "C" fn poll(
    kind: c_int,
    _message: *const c_char,
    output: *const ffi::HighsCallbackDataOut,
    input: *mut ffi::HighsCallbackDataIn,
    data: *mut c_void,
) {
    // SAFETY: `run_here` passed live `Listeners` as data, and HiGHS passes its own structs or null.
    let (listeners, output, input) = unsafe { (*data.cast::<Listeners>(), output.as_ref(), input.as_mut()) };
    let mut should_stop = false;
    if kind != MIP_IMPROVING_SOLUTION {
        let progress = output.filter(|_| kind == MIP_INTERRUPT).map_or(Progress::UNKNOWN, |output| {
            Progress { bound: output.mip_dual_bound, objective: output.mip_primal_bound }
        });
        should_stop = listeners.interrupt.is_some_and(|interrupt| interrupt(progress));
    } else if let Some(output) = output.filter(|output| !output.mip_solution.is_null()) {
        // SAFETY: the array has this size, and lives until the callback returns.
        let values =
            unsafe { std::slice::from_raw_parts(output.mip_solution, output.mip_solution_size as usize) };
        listeners.on_solution.iter().for_each(|report| report(values, output.objective_function_value));
    }
    if let Some(input) = input {
        input.user_interrupt = should_stop.into();
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { ffi::Highs_destroy(self.0) };
    }
}
