#![doc = include_str!("../README.md")]

pub mod atomic;
mod config;
pub mod diagnostic;
mod folder;
pub mod hurdat;
pub mod import;
mod output;
mod save;
pub mod series;
pub mod table;
pub mod text;
pub mod tracks;

pub use folder::{LoadedStudy, check_study, load_buses_and_storms, load_study};
pub use output::{
    read_plan, read_plan_with_warnings, read_result, read_stress, write_footprints, write_results,
    write_stress,
};
pub use save::{ExistingStudy, SaveError, save_hours, save_study};
