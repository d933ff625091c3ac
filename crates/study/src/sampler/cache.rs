//! Keeps the costly parts of a sampler for the edited copies of a study.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use stormgrid_fragility::sampling::{Asset, CurveReading, Layout, Sampler, Winds};
use stormgrid_fragility::{Error, Hazard};

/// All that a sampler depends on, besides its hazard.
#[derive(PartialEq)]
pub(super) struct Recipe {
    pub layout: Layout,
    pub assets: Vec<Asset>,
    pub reading: CurveReading,
    pub shared_per_year: f64,
}

/// The last sampler of one hazard.
#[derive(Default)]
pub(crate) struct Cache(Mutex<Option<Arc<Entry>>>);

struct Entry {
    recipe: Recipe,
    hazard: Arc<Hazard>,
    winds: Arc<Winds>,
    sampler: Arc<Sampler>,
}

impl Cache {
    pub(super) fn sampler(&self, hazard: &Hazard, recipe: Recipe) -> Result<Arc<Sampler>, Error> {
        // The lock is not held during the work: a rayon thread that waits inside it may come here again.
        let last = self.entry().clone();
        let (hazard, winds) = match last.as_deref() {
            Some(last) if last.recipe == recipe => return Ok(last.sampler.clone()),
            Some(last) if last.recipe.layout == recipe.layout => (last.hazard.clone(), last.winds.clone()),
            _ => (Arc::new(hazard.clone()), Arc::new(Winds::new(hazard, recipe.layout.clone())?)),
        };
        let Recipe { ref assets, reading, shared_per_year, .. } = recipe;
        let sampler =
            Arc::new(Sampler::new(hazard.clone(), winds.clone(), assets.clone(), reading, shared_per_year)?);
        *self.entry() = Some(Arc::new(Entry { recipe, hazard, winds, sampler: sampler.clone() }));
        Ok(sampler)
    }

    fn entry(&self) -> MutexGuard<'_, Option<Arc<Entry>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("..")
    }
}
