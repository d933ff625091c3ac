//! Priced outages that have hours of their own, as sampled storms do.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{GridData, Hours, WindSiteId};

/// The time between two repairs of one storm's damage.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Phase {
    /// One period for all stages, or one for each. Its weights add up to how long the phase lasts.
    pub hours: Vec<Hours>,
    /// The sites that give nothing, each with a step in which it does not.
    pub idle_sites: Vec<(WindSiteId, usize)>,
    /// Whether it goes on with the storm of the priced outage before it. The two then have one probability, their
    /// losses add up, and the batteries are spent.
    pub follows: bool,
}

impl Phase {
    /// The first phase of a storm, in which every site gives what its profile says.
    pub fn new(hours: Vec<Hours>) -> Self {
        Self { hours, idle_sites: Vec::new(), follows: false }
    }
}

impl GridData {
    /// The priced outages of each storm: one, and the phases that follow it.
    pub fn priced_storms(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let storms =
            self.priced_outages.chunk_by(|_, later| later.phase.as_ref().is_some_and(|phase| phase.follows));
        let ranges = storms.map(|outages| {
            end += outages.len();
            end - outages.len()..end
        });
        ranges.collect()
    }
}
