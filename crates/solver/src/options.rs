//! The limits of one solve.

/// The bounds of a running solve. They are infinite until known, and for linear programs.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// No solution costs less.
    pub bound: f64,
    /// The cost of the best solution so far.
    pub objective: f64,
}

impl Progress {
    pub(crate) const UNKNOWN: Self = Self { bound: f64::NEG_INFINITY, objective: f64::INFINITY };
}

pub(crate) type Interrupt<'a> = &'a (dyn Fn(Progress) -> bool + Sync);

/// Told the values and the cost of each better solution of a MILP.
pub(crate) type OnSolution<'a> = &'a (dyn Fn(&[f64], f64) + Sync);

/// How to solve. By default, to optimality and without limits.
#[derive(Clone, Copy, Default)]
#[must_use]
pub struct Options<'a> {
    pub(crate) relative_gap: f64,
    pub(crate) absolute_gap: f64,
    pub(crate) cutoff: Option<f64>,
    pub(crate) node_limit: Option<u32>,
    pub(crate) time_limit_s: Option<f64>,
    pub(crate) interior_point: bool,
    /// For a second opinion on a MILP.
    pub(crate) skips_presolve: bool,
    pub(crate) start: Option<&'a [f64]>,
    pub(crate) interrupt: Option<Interrupt<'a>>,
    pub(crate) on_solution: Option<OnSolution<'a>>,
}

impl<'a> Options<'a> {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// A MILP is optimal once its bounds are within this share of its objective.
    pub fn relative_gap(self, relative_gap: f64) -> Self {
        Self { relative_gap, ..self }
    }

    /// A MILP is optimal once its bounds are this close.
    pub fn absolute_gap(self, absolute_gap: f64) -> Self {
        Self { absolute_gap, ..self }
    }

    /// A MILP looks only for solutions below this cost, and may be called infeasible if it has none.
    pub fn cutoff(self, cutoff: f64) -> Self {
        Self { cutoff: cutoff.is_finite().then_some(cutoff), ..self }
    }

    /// A MILP stops after this many nodes. Unlike a time limit, this is repeatable.
    pub fn node_limit(self, nodes: u32) -> Self {
        Self { node_limit: Some(nodes), ..self }
    }

    /// The solve stops after this long.
    pub fn time_limit_s(self, seconds: f64) -> Self {
        Self { time_limit_s: seconds.is_finite().then_some(seconds.max(0.0)), ..self }
    }

    /// The first LP is solved by an interior point method, where the backend has one.
    pub fn interior_point(self, interior_point: bool) -> Self {
        Self { interior_point, ..self }
    }

    /// A MILP starts from this solution, one value for each column.
    pub fn start(self, values: &'a [f64]) -> Self {
        Self { start: Some(values), ..self }
    }

    /// Called often during the solve, which stops when it returns `true`.
    ///
    /// A backend that does not react within half a second, to this or to the time limit, is left to finish its
    /// step on a thread of its own, and the solve returns what was known by then.
    pub fn interrupt(self, interrupt: &'a (dyn Fn(Progress) -> bool + Sync)) -> Self {
        Self { interrupt: Some(interrupt), ..self }
    }

    /// The options without what they borrow.
    pub(crate) fn limits(&self) -> Options<'static> {
        let Self { relative_gap, absolute_gap, cutoff, node_limit, time_limit_s, interior_point, .. } = *self;
        Options {
            relative_gap,
            absolute_gap,
            cutoff,
            node_limit,
            time_limit_s,
            interior_point,
            ..Options::default()
        }
    }
}
