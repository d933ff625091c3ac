//! What an executor needs to know of the work that it spreads.

use serde::Serialize;
use serde::de::DeserializeOwned;
use stormgrid_benders::{BendersError, Monitor};

/// Tasks that share their background. An answer depends on that and its task alone, wherever it is worked out.
pub(crate) trait Workload: Send + Sync {
    type Task: Serialize + DeserializeOwned + Send + 'static;
    type Answer: Serialize + DeserializeOwned + Send;

    /// What the tasks share, from which another rank rebuilds this.
    #[cfg(feature = "mpi")]
    type Background: Serialize + DeserializeOwned;
    /// Tells this workload from the others between ranks.
    #[cfg(feature = "mpi")]
    const NAME: &str;

    fn answer(&self, task: Self::Task, monitor: &dyn Monitor) -> Result<Self::Answer, BendersError>;

    #[cfg(feature = "mpi")]
    fn background(&self) -> &Self::Background;

    #[cfg(feature = "mpi")]
    fn rebuilt(background: Self::Background) -> Self;
}
