//! The neural forecasters: from a history to samples, through layers and training, to an ensemble.

mod adam;
mod dense;
mod layer;
mod lstm;
mod regressor;
mod samples;
mod settings;
mod trained;
mod training;

pub use settings::{Architecture, Network};
pub use trained::TrainedNetwork;
