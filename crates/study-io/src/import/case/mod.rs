//! MATPOWER and PSS/E files. Only this module knows `powerio-tx`.

mod adapter;
mod extensions;
mod fields;
pub(super) mod matpower;
pub(super) mod psse;
mod raw_sections;
