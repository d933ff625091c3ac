#![doc = include_str!("../README.md")]

mod accuracy;
mod centroid;
mod chronological;
mod clustering;
mod error;
mod peaks;
mod problem;
mod representative_hours;
mod table;
mod target;
mod typical_days;
mod ward;

pub use accuracy::Accuracy;
pub use clustering::{Clustering, Method};
pub use error::ClusterError;
pub use representative_hours::{RepresentativeHours, Step};

const HOURS_PER_DAY: usize = 24;
