//! Planning against storms and the full year, comparisons and checkpoints.

mod checkpoints;
mod comparison;
mod fixtures;
mod full_year;
mod hardening;
mod loss;
mod priced;
mod properties;
mod reference;
mod sampled;
mod survival;
