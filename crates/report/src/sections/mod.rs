//! The parts that pages are made of. Each returns nothing where it has nothing to show.

pub mod additions;
pub mod audit;
pub mod benefits;
pub mod bounds;
pub mod contingencies;
pub mod costs;
pub mod dispatch;
pub mod fit;
pub mod full_year;
pub mod investments;
pub mod priced_outages;
pub mod status;
pub mod storms;
pub mod validation;

use crate::html::{Html, note};
use crate::wording::spread;

/// How many stages get a picture of their own.
const MOST_STAGE_PICTURES: usize = 8;

/// The stages, from 0, that get a picture, and a note if that is not all of them.
fn pictured(stages: &[usize]) -> (Vec<usize>, Html) {
    let shown = spread(stages.len(), MOST_STAGE_PICTURES).map(|index| stages[index]).collect();
    let cut = (stages.len() > MOST_STAGE_PICTURES)
        .then(|| note(format!("{MOST_STAGE_PICTURES} of {} stages are pictured.", stages.len())));
    (shown, cut.into())
}
