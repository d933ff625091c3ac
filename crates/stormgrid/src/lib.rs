#![doc = include_str!("../README.md")]

pub mod prelude;
#[cfg(feature = "proptest")]
pub mod strategies;

// Whole crates, so that every type in a public signature can be named from here.
#[cfg(feature = "clustering")]
#[doc(inline)]
pub use stormgrid_ctpc as clustering;
#[cfg(feature = "forecast")]
#[doc(inline)]
pub use stormgrid_forecast as forecast;
#[cfg(feature = "fragility")]
#[doc(inline)]
pub use stormgrid_fragility as fragility;
#[cfg(feature = "study")]
#[doc(inline)]
pub use stormgrid_grid_model as grid;
#[cfg(feature = "planner")]
#[doc(inline)]
pub use stormgrid_planner as planner;
#[cfg(feature = "report")]
#[doc(inline)]
pub use stormgrid_report as report;
#[cfg(feature = "study")]
#[doc(inline)]
pub use stormgrid_results as results;
#[cfg(feature = "study")]
#[doc(inline)]
pub use stormgrid_study as study;
#[cfg(feature = "io")]
#[doc(inline)]
pub use stormgrid_study_io as io;

/// Makes the code in the repository's README a test.
#[cfg(all(doctest, feature = "planner"))]
#[doc = include_str!("../../../README.md")]
struct RepositoryReadme;
