//! A digest of a study's content, which ties a checkpoint to it.

use serde::Serialize;
use sha2::{Digest, Sha256};
use stormgrid_fragility::Element;
use stormgrid_grid_model::GridData;

use crate::{Hurricane, Study, exposure};

pub(crate) fn of(study: &Study) -> String {
    let data: &GridData = study.grid();
    let mut digest = Sha256::new();
    absorb(&mut digest, &(data, study.full_year(), study.close_loop()));
    if let Some(hurricane) = study.hurricane()
        && !absorb(&mut digest, hurricane)
    {
        absorb_effects(&mut digest, hurricane, data);
    }
    format!("{:x}", digest.finalize())
}

/// Whether the value could be serialised whole.
fn absorb(digest: &mut Sha256, value: &impl Serialize) -> bool {
    serde_json::to_writer(digest, value).is_ok()
}

/// The user's own curves and models cannot be serialised, so they count by what they do to the branches.
fn absorb_effects(digest: &mut Sha256, hurricane: &Hurricane, data: &GridData) {
    digest.update(format!("{hurricane:?}"));
    let exposed = exposure::elements(hurricane, data, &vec![1; data.candidates.len()]);
    let elements: Vec<Element> = exposed.into_iter().map(|(_, element)| element).collect();
    if let Ok(exposure) = hurricane.hazard.expose(&elements) {
        absorb(digest, &exposure.scenarios());
    }
}
