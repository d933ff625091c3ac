//! From a storm's track to the peak wind at any place.

mod eye;
mod field;
mod holland;
mod settings;
mod sphere;
mod track;

pub use field::WindField;
pub use holland::HollandProfile;
pub use settings::WindSettings;
pub use track::{Fix, Track};
