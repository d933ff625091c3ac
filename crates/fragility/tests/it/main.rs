//! Tests of the public API against published values, brute force and closed forms.

mod catalogue;
mod curves;
mod inputs;
mod patterns;
mod presets;
mod reduction;
mod samples;
mod support;
mod wind;
