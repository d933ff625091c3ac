//! What the facade promises its users.

mod data_types;
#[cfg(all(feature = "planner", feature = "io"))]
mod numerics;
#[cfg(feature = "proptest")]
mod properties;
