//! Sizes beyond which a request is refused at once, instead of running out of time or memory.

/// Most Monte Carlo samples, and most entries of a speed table.
pub const MAX_SAMPLES: usize = 1_000_000;
/// Most scenarios that speeds are reduced to.
pub const MAX_SCENARIOS: usize = 1_000;
/// Largest product of samples and scenarios, which sets the time and memory of a reduction.
pub const MAX_SAMPLES_TIMES_SCENARIOS: usize = 20_000_000;
/// Most patterns that can be kept.
pub const MAX_PATTERNS: usize = 100_000;
/// Failed elements, summed over the kept patterns, at which the list is cut short.
pub const MAX_LISTED_FAILURES: usize = 20_000_000;
/// Most patterns, summed over the scenarios, in a full enumeration.
pub const MAX_ENUMERATED_PATTERNS: usize = 1 << 20;
/// Most fixes of one track.
pub const MAX_FIXES: usize = 10_000;
/// Longest track: 100 days.
pub const MAX_TRACK_DURATION_H: f64 = 2_400.0;
/// Highest wind speed. A draw from a distribution's far tail is lowered to it.
pub const MAX_SPEED_MPS: f64 = 500.0;
/// Largest relative weight of a track or a speed.
pub const MAX_WEIGHT: f64 = 1e12;
/// Most shifted copies of each track.
pub const MAX_COPIES: usize = 1_000;
/// Most tracks of a catalogue, with their copies.
pub const MAX_CATALOGUE_TRACKS: usize = 2_000_000;
/// Most winds, summed over storms and the points that each reaches, that a catalogue may leave in memory.
pub const MAX_STORED_WINDS: usize = 100_000_000;
/// Highest yearly rate of one storm.
pub const MAX_STORMS_PER_YEAR: f64 = 1_000.0;
