//! The workloads that the ranks of a cluster answer.

use crate::run::{Background, Catalogue, Cluster, PlanError};
use crate::solve::Split;
use crate::stress::{Aftermath, Strikes};

const WORKLOADS: Catalogue = |background: &Background| {
    background
        .solver::<Split>()
        .or_else(|| background.solver::<Aftermath>())
        .or_else(|| background.solver::<Strikes>())
};

impl Cluster {
    /// Joins the job that this process is part of. Every rank calls this, once.
    ///
    /// Rank 0 gets the cluster, as does a process that no launcher started. Every other rank works on `threads`
    /// threads, by default one for each of its cores, until rank 0 drops the cluster; it then gets `None`, and
    /// should exit.
    pub fn join(threads: Option<usize>) -> Result<Option<Self>, PlanError> {
        Self::open(threads, WORKLOADS)
    }
}
