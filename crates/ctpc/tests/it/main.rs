//! Tests of the public API.

mod bad_input;
mod brute_force;
mod invariants;
mod properties;
mod published;
mod typical_days;
mod year;
