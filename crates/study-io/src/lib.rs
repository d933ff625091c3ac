//! Study folders, planners' tables and series, foreign grid formats and result files.

pub mod atomic;
pub mod diagnostic;
pub mod hurdat;
pub mod import;
pub mod series;
pub mod table;
pub mod text;
