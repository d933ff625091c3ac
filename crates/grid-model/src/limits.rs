//! The largest studies that validation accepts. Each limit lies well above real use.

/// Planning stages.
pub const MAX_STAGES: usize = 50;
/// Builds of one candidate.
pub const MAX_BUILDS: u32 = 50;
/// Rows of any one table.
pub const MAX_ELEMENTS: usize = 200_000;
/// Steps in one stage.
pub const MAX_STEPS: usize = 50_000;
/// Cost segments of a generator, and loss blocks of a converter.
pub const MAX_SEGMENTS: usize = 100;
/// Builds, sites and hardenings, times stages.
pub const MAX_INVESTMENTS: usize = 200_000;
/// Elements of the grid, times the steps of all stages.
pub const MAX_ELEMENT_STEPS: usize = 20_000_000;
/// The same, times the contingencies and priced outages.
pub const MAX_OUTAGE_ELEMENT_STEPS: usize = 2_000_000_000;
/// The size of any power, energy, length or price.
pub const MAX_MAGNITUDE: f64 = 1e9;
