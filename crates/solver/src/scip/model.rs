//! Safe calls into a SCIP instance that holds one MILP.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_int};
use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

use russcip::{EventMask, ffi};

use super::check;
use super::interval::{HUGE, domain, normalised};
use super::watchdog::{Remote, watched};
use crate::{Column, Options, Program, Progress, Row, SolverError};

/// What the event handler calls; true stops the solve.
type Listener<'a> = &'a dyn Fn() -> bool;

/// Owns one SCIP instance. It and the pointers into it are valid until `drop`, which every call below relies on.
pub(super) struct Model {
    raw: *mut ffi::SCIP,
    handler: *mut ffi::SCIP_EVENTHDLR,
    variables: Vec<*mut ffi::SCIP_VAR>,
    objective_scale: f64,
}

impl Model {
    pub fn new(program: &Program, objective_scale: f64) -> Result<Self, SolverError> {
        let mut raw = null_mut();
        // SAFETY: creating an instance has no preconditions.
        check(unsafe { ffi::SCIPcreate(&mut raw) })?;
        let mut model = Self { raw, handler: null_mut(), variables: Vec::new(), objective_scale };
        let name = c"stormgrid".as_ptr();
        // SAFETY: the names are C strings, and the calls come in the order of SCIP's stages.
        unsafe {
            ffi::SCIPsetMessagehdlrQuiet(raw, 1);
            check(ffi::SCIPincludeDefaultPlugins(raw))?;
            check(ffi::SCIPincludeEventhdlrBasic(
                raw,
                &mut model.handler,
                name,
                name,
                Some(on_event),
                null_mut(),
            ))?;
            check(ffi::SCIPsetBoolParam(raw, c"misc/catchctrlc".as_ptr(), 0))?;
            check(ffi::SCIPcreateProbBasic(raw, name))?;
            check(ffi::SCIPaddOrigObjoffset(raw, program.constant_cost * objective_scale))?;
        }
        model.set_int(c"display/verblevel", 0)?;
        program.columns().try_for_each(|column| model.add_variable(program, column))?;
        program.rows().try_for_each(|row| model.add_constraint(program, row))?;
        Ok(model)
    }

    fn add_variable(&mut self, program: &Program, column: Column) -> Result<(), SolverError> {
        let (lower, upper) = normalised(domain(program, column), HUGE);
        let kind = match program.is_integer(column) {
            true if lower >= 0.0 && upper <= 1.0 => ffi::SCIP_Vartype_SCIP_VARTYPE_BINARY,
            true => ffi::SCIP_Vartype_SCIP_VARTYPE_INTEGER,
            false => ffi::SCIP_Vartype_SCIP_VARTYPE_CONTINUOUS,
        };
        let cost = program.cost(column) * self.objective_scale;
        let mut variable = null_mut();
        // SAFETY: SCIP makes up a name for null, and the problem keeps the variable alive once we release it.
        unsafe {
            check(ffi::SCIPcreateVarBasic(
                self.raw,
                &mut variable,
                std::ptr::null(),
                lower,
                upper,
                cost,
                kind,
            ))?;
            check(ffi::SCIPaddVar(self.raw, variable))?;
            self.variables.push(variable);
            check(ffi::SCIPreleaseVar(self.raw, &mut variable))
        }
    }

    fn add_constraint(&mut self, program: &Program, row: Row) -> Result<(), SolverError> {
        let (lower, upper) = normalised(program.sides(row), HUGE);
        let (mut variables, mut values): (Vec<_>, Vec<f64>) =
            program.terms(row).iter().map(|&(column, value)| (self.variables[column.index()], value)).unzip();
        let name = format!("r{}\0", row.index());
        let mut constraint = null_mut();
        // SAFETY: the name ends in NUL, the arrays have the length passed, and SCIP copies all three.
        unsafe {
            check(ffi::SCIPcreateConsBasicLinear(
                self.raw,
                &mut constraint,
                name.as_ptr().cast(),
                values.len() as c_int,
                variables.as_mut_ptr(),
                values.as_mut_ptr(),
                lower,
                upper,
            ))?;
            check(ffi::SCIPaddCons(self.raw, constraint))?;
            check(ffi::SCIPreleaseCons(self.raw, &mut constraint))
        }
    }

    pub fn set_int(&mut self, parameter: &CStr, value: c_int) -> Result<(), SolverError> {
        // SAFETY: the name is a C string.
        check(unsafe { ffi::SCIPsetIntParam(self.raw, parameter.as_ptr(), value) })
    }

    pub fn set_long(&mut self, parameter: &CStr, value: i64) -> Result<(), SolverError> {
        // SAFETY: the name is a C string.
        check(unsafe { ffi::SCIPsetLongintParam(self.raw, parameter.as_ptr(), value) })
    }

    pub fn set_real(&mut self, parameter: &CStr, value: f64) -> Result<(), SolverError> {
        // SAFETY: the name is a C string.
        check(unsafe { ffi::SCIPsetRealParam(self.raw, parameter.as_ptr(), value) })
    }

    /// Spends less on presolving, heuristics and cuts.
    pub fn prefer_speed(&mut self) -> Result<(), SolverError> {
        [ffi::SCIPsetPresolving, ffi::SCIPsetHeuristics, ffi::SCIPsetSeparating].into_iter().try_for_each(
            |set| {
                // SAFETY: only plain values are passed.
                check(unsafe { set(self.raw, ffi::SCIP_ParamSetting_SCIP_PARAMSETTING_FAST, 1) })
            },
        )
    }

    pub fn set_cutoff(&mut self, cutoff: f64) -> Result<(), SolverError> {
        // SAFETY: only a plain value is passed.
        check(unsafe { ffi::SCIPsetObjlimit(self.raw, (cutoff * self.objective_scale).clamp(-HUGE, HUGE)) })
    }

    /// Offers a solution, which SCIP checks when it starts.
    pub fn add_start(&mut self, values: &[f64]) -> Result<(), SolverError> {
        let (mut start, mut stored) = (null_mut(), 0);
        // SAFETY: the variables are this problem's, and the last call frees the solution.
        unsafe {
            check(ffi::SCIPcreateOrigSol(self.raw, &mut start, null_mut()))?;
            for (&variable, &value) in self.variables.iter().zip(values) {
                check(ffi::SCIPsetSolVal(self.raw, start, variable, value))?;
            }
            check(ffi::SCIPaddSolFree(self.raw, &mut start, &mut stored))
        }
    }

    /// Starts or resumes the search, and returns SCIP's status.
    pub fn run(&self, program: &Program, options: &Options) -> Result<ffi::SCIP_STATUS, SolverError> {
        self.transform()?;
        let interrupt = options.interrupt;
        // The watchdog may not read a running instance, so it passes on what the last event saw.
        let latest = &Mutex::new(Progress::UNKNOWN);
        let listen = || {
            let progress = self.progress();
            let before =
                std::mem::replace(&mut *latest.lock().unwrap_or_else(PoisonError::into_inner), progress);
            if let Some(report) = options.on_solution.filter(|_| progress.objective < before.objective)
                && let Ok(Some(values)) = self.best_values()
            {
                report(&values, progress.objective);
            }
            interrupt.is_some_and(|interrupt| interrupt(progress))
        };
        let listener: Listener = &listen;
        let remote = &Remote(self.raw);
        let poll = interrupt.map(|interrupt| {
            move || {
                let progress = *latest.lock().unwrap_or_else(PoisonError::into_inner);
                if interrupt(progress) {
                    // SAFETY: this sets flags that are meant to be set from outside a solve. They belong to
                    // the LP of the transformed problem, which exists until `drop`.
                    unsafe { ffi::SCIPinterruptLP(remote.address(), 1) };
                }
            }
        });
        // SAFETY: the handler's data points at `listener` only while that is alive.
        unsafe {
            ffi::SCIPeventhdlrSetData(self.handler, std::ptr::from_ref(&listener).cast_mut().cast());
            let code = watched(program, poll, || ffi::SCIPsolve(self.raw));
            ffi::SCIPeventhdlrSetData(self.handler, null_mut());
            check(code).map(|()| ffi::SCIPgetStatus(self.raw))
        }
    }

    /// Leaves the stage of building, after which events can be caught.
    fn transform(&self) -> Result<(), SolverError> {
        let events = EventMask::PRESOLVE_ROUND
            | EventMask::NODE_FOCUSED
            | EventMask::FIRST_LP_SOLVED
            | EventMask::LP_SOLVED
            | EventMask::BEST_SOL_FOUND;
        // SAFETY: the handler is this instance's, and the stage is checked first.
        unsafe {
            if ffi::SCIPgetStage(self.raw) != ffi::SCIP_Stage_SCIP_STAGE_PROBLEM {
                return Ok(());
            }
            check(ffi::SCIPtransformProb(self.raw))?;
            check(ffi::SCIPcatchEvent(self.raw, events.into(), self.handler, null_mut(), null_mut()))
        }
    }

    /// The bounds, during or after a run.
    pub fn progress(&self) -> Progress {
        let unscaled = |value: f64| {
            if value.abs() < HUGE { value / self.objective_scale } else { f64::INFINITY.copysign(value) }
        };
        // SAFETY: these only read the instance, and the solution is checked for null.
        let (bound, objective) = unsafe {
            let best = ffi::SCIPgetBestSol(self.raw);
            let objective = if best.is_null() { HUGE } else { ffi::SCIPgetSolOrigObj(self.raw, best) };
            (ffi::SCIPgetDualbound(self.raw), objective)
        };
        Progress { bound: unscaled(bound), objective: unscaled(objective) }
    }

    pub fn best_values(&self) -> Result<Option<Vec<f64>>, SolverError> {
        let (mut variables, mut values) = (self.variables.clone(), vec![0.0; self.variables.len()]);
        // SAFETY: the solution is checked for null, and both arrays have the length passed.
        unsafe {
            let best = ffi::SCIPgetBestSol(self.raw);
            if best.is_null() {
                return Ok(None);
            }
            let count = values.len() as c_int;
            check(ffi::SCIPgetSolVals(self.raw, best, count, variables.as_mut_ptr(), values.as_mut_ptr()))?;
        }
        Ok(Some(values))
    }
}

unsafe extern "C" fn on_event(
    scip: *mut ffi::SCIP,
    handler: *mut ffi::SCIP_EVENTHDLR,
    _event: *mut ffi::SCIP_EVENT,
    _data: *mut ffi::SCIP_EVENTDATA,
) -> ffi::SCIP_RETCODE {
    // SAFETY: SCIP passes its own instance and handler, whose data is null or the live listener of `run`.
    unsafe {
        match ffi::SCIPeventhdlrGetData(handler).cast::<Listener>().as_ref() {
            Some(listener) if listener() => ffi::SCIPinterruptSolve(scip),
            _ => ffi::SCIP_Retcode_SCIP_OKAY,
        }
    }
}

impl Drop for Model {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { ffi::SCIPfree(&mut self.raw) };
    }
}
