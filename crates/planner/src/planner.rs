//! The entry point, with its settings.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use stormgrid_results::Outcome;
use stormgrid_solver::Backend;
use stormgrid_study::Study;

use crate::checkpoint::{Checkpoint, Sink};
use crate::executor::Executor;
use crate::watch::Watch;
use crate::{Observer, PlanError, pipeline};

pub(crate) const MAX_THREADS: usize = 1024;

/// How the model is solved. Every method is exact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Parallel Benders decomposition; by far the fastest.
    #[default]
    Benders,
    /// The whole model as one MILP, for small studies.
    Monolithic,
    /// The paper's own decomposition, with every binary in the master; for reference and for tiny studies.
    Classic,
}

/// Plans studies. The same study and settings give the same plan on any number of threads.
#[derive(Clone)]
#[must_use]
pub struct Planner {
    pub(crate) method: Method,
    pub(crate) solver: Backend,
    pub(crate) gap: f64,
    pub(crate) sink: Option<Sink>,
    pub(crate) resume: Option<Arc<Checkpoint>>,
    pub(crate) time_limit: Option<Duration>,
    threads: Option<usize>,
    pub(crate) observer: Arc<dyn Observer>,
    pub(crate) executor: Executor,
}

impl Default for Planner {
    fn default() -> Self {
        Self {
            method: Method::default(),
            solver: Backend::default(),
            gap: 0.01,
            sink: None,
            resume: None,
            time_limit: None,
            threads: None,
            observer: Arc::new(()),
            executor: Executor::Local,
        }
    }
}

impl fmt::Debug for Planner {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Planner");
        fields.field("method", &self.method).field("solver", &self.solver).field("gap", &self.gap);
        fields.field("time_limit", &self.time_limit).field("threads", &self.threads).finish_non_exhaustive()
    }
}

impl Planner {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Default: [`Method::Benders`].
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Default: HiGHS.
    pub fn solver(self, solver: Backend) -> Self {
        Self { solver, ..self }
    }

    /// Stop once the plan is proven within this share of the optimum. Default: 0.01. Below 1e-7, the
    /// solvers' tolerances decide, so 1e-7 is used.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Stop after this long, with the best plan so far. Default: no limit.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Default: those of the current `rayon` pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Who follows the run, and may cancel it. Pass an `Arc` to keep a handle on it.
    pub fn observer(self, observer: impl Observer + 'static) -> Self {
        Self { observer: Arc::new(observer), ..self }
    }

    /// Also uses the other ranks of an MPI job, for subproblems and storms. The results stay the same.
    #[cfg(feature = "mpi")]
    pub fn cluster(self, cluster: crate::Cluster) -> Self {
        Self { executor: Executor::Cluster(cluster), ..self }
    }

    /// Finds the least-cost plan. Every plan returned has passed the audit.
    ///
    /// With a hurricane, or a year to close the loop on, it plans again until the plan passes those too.
    pub fn plan(&self, study: &Study) -> Result<Outcome, PlanError> {
        self.run(|watch| pipeline::plan(self, watch, study))
    }

    /// Checks the settings, starts the clock, and does `work` on the chosen threads.
    pub(crate) fn run<T: Send>(
        &self,
        work: impl FnOnce(&Watch) -> Result<T, PlanError> + Send,
    ) -> Result<T, PlanError> {
        if !(0.0..1.0).contains(&self.gap) {
            return Err(PlanError::BadInput(format!(
                "the gap is {}, but must be a share from 0 to below 1",
                self.gap
            )));
        }
        if !self.solver.is_available() {
            return Err(PlanError::BadInput(stormgrid_solver::SolverError::Unavailable.to_string()));
        }
        let watch = Watch::start(self);
        let Some(threads) = self.threads else { return work(&watch) };
        if !(1..=MAX_THREADS).contains(&threads) {
            return Err(PlanError::BadInput(format!(
                "{threads} threads were asked for, but there must be from 1 to {MAX_THREADS}"
            )));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.map_err(|error| PlanError::Internal(error.to_string()))?.install(|| work(&watch))
    }
}
