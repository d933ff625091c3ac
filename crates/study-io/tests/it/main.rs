//! Tests of the crate's public interface.
#![allow(clippy::unwrap_used)]

mod atomic;
mod csv_writer;
mod fixtures;
mod fuzz;
mod histories;
mod hourly;
mod hourly_layouts;
mod hurdat;
mod import;
mod study;
mod tables;
mod tracks;
mod workbooks;
