//! Tests of the audit, on dispatches that were worked out by hand.

mod converters;
mod corruptions;
mod example;
mod hand_values;
mod malformed;
mod properties;
mod storms;
