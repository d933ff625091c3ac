//! Tests of the public API against published values, brute force and closed forms.

mod curves;
mod inputs;
mod patterns;
mod reduction;
mod samples;
mod support;
mod wind;
