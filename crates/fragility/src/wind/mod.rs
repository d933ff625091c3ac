//! From a storm's track to the peak wind at any place.

mod eye;
mod field;
mod holland;
mod settings;
mod sphere;
mod swath;
mod terrain;
mod track;

pub(crate) use eye::estimated_radius_km;
pub use field::WindField;
pub use holland::HollandProfile;
pub use settings::WindSettings;
pub(crate) use sphere::position_between;
pub(crate) use swath::Region;
pub(crate) use terrain::Terrain;
pub use track::{Fix, Track};
