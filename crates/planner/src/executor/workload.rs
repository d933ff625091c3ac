//! The kinds of work that an executor spreads.

use serde::Serialize;
use serde::de::DeserializeOwned;
use stormgrid_benders::{BendersError, Monitor};

/// Tasks that share their background. An answer depends on that and its task alone, wherever it is worked out.
pub(crate) trait Workload: Send + Sync {
    type Task: Serialize + DeserializeOwned + Send + 'static;
    type Answer: Serialize + DeserializeOwned + Send;

    fn answer(&self, task: Self::Task, monitor: &dyn Monitor) -> Result<Self::Answer, BendersError>;

    /// What another rank rebuilds this from.
    #[cfg(feature = "mpi")]
    fn background(&self) -> super::cluster::Background;
}
