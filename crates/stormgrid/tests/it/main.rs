//! What the facade promises its users.

mod data_types;
#[cfg(feature = "proptest")]
mod properties;
