//! What can be wrong with an input, and the checks that say so.

use std::ops::RangeInclusive;

use crate::Position;
use crate::limits::{MAX_ENUMERATED_PATTERNS, MAX_SAMPLES, MAX_SPEED_MPS, MAX_STORED_WINDS, MAX_WEIGHT};

/// An input that cannot be used.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number lies outside its range.
    #[error("{name} is {value}, but must be {allowed}")]
    OutOfRange {
        /// The setting or field.
        name: &'static str,
        /// What it was.
        value: f64,
        /// What it may be.
        allowed: String,
    },
    /// Two lists that belong together differ in length.
    #[error("{name} has {found} entries, but must have {expected}")]
    LengthMismatch {
        /// The list.
        name: &'static str,
        /// Its length.
        found: usize,
        /// The length of its partner.
        expected: usize,
    },
    /// A line or tower curve is wrong.
    #[error("{name}: {cause}")]
    Curve {
        /// `line_curve` or `tower_curve`.
        name: &'static str,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// An exposed element is wrong.
    #[error("element {index}: {cause}")]
    Element {
        /// Its place in the list, from 0.
        index: usize,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// An element under a storm track has no place on the map.
    #[error("a storm track needs the latitude and longitude of both ends")]
    MissingPosition,
    /// A track is wrong.
    #[error("track {id}: {cause}")]
    Track {
        /// The track's id.
        id: String,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// A fix of a track is wrong.
    #[error("fix {number}: {cause}")]
    Fix {
        /// Its place in the track, from 1.
        number: usize,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// A full enumeration would be too long.
    #[error(
        "{scenarios} scenarios with up to {vulnerable} vulnerable elements have more than \
         {MAX_ENUMERATED_PATTERNS} patterns: sample them instead"
    )]
    TooManyPatterns {
        /// Number of scenarios.
        scenarios: usize,
        /// Most vulnerable elements in one scenario.
        vulnerable: usize,
    },
    /// The user's own storm model gave up.
    #[error("the storm model failed: {0}")]
    Model(String),
    /// Outage patterns were asked of a catalogue or of footprints.
    #[error("catalogues of tracks and footprints can only be sampled: they need mode = \"sampled\"")]
    OnlySampled,
    /// Footprints were asked of a source that has none.
    #[error("only tracks and footprints give each place its own wind")]
    NoFootprints,
    /// A footprint is wrong.
    #[error("footprint {storm}: {cause}")]
    Footprint {
        /// The storm's id.
        storm: String,
        /// What is wrong with it.
        cause: Box<Error>,
    },
    /// A catalogue's winds would not fit in memory.
    #[error("the storms leave more than {MAX_STORED_WINDS} winds on the grid: take fewer years or copies")]
    TooManyWinds,
}

impl Error {
    pub(crate) fn in_element(self, index: usize) -> Self {
        Self::Element { index, cause: Box::new(self) }
    }

    pub(crate) fn in_curve(self, name: &'static str) -> Self {
        Self::Curve { name, cause: Box::new(self) }
    }
}

/// A check's outcome.
pub(crate) type Checked = Result<(), Error>;

/// How far from 1 probabilities may sum: enough for thirds written with three digits.
const SUM_TOLERANCE: f64 = 0.002;

pub(crate) fn require(
    holds: bool,
    name: &'static str,
    value: f64,
    allowed: impl FnOnce() -> String,
) -> Checked {
    if holds { Ok(()) } else { Err(Error::OutOfRange { name, value, allowed: allowed() }) }
}

pub(crate) fn check_range(name: &'static str, value: f64, range: RangeInclusive<f64>) -> Checked {
    require(range.contains(&value), name, value, || format!("from {} to {}", range.start(), range.end()))
}

pub(crate) fn check_above(name: &'static str, value: f64, above: f64, most: f64) -> Checked {
    require(value > above && value <= most, name, value, || format!("above {above} and at most {most}"))
}

pub(crate) fn check_count(name: &'static str, count: usize, most: usize) -> Checked {
    check_range(name, count as f64, 1.0..=most as f64)
}

pub(crate) fn check_probability(name: &'static str, value: f64) -> Checked {
    check_range(name, value, 0.0..=1.0)
}

pub(crate) fn check_speed(name: &'static str, speed_mps: f64) -> Checked {
    check_range(name, speed_mps, 0.0..=MAX_SPEED_MPS)
}

pub(crate) fn check_sums_to_one(name: &'static str, total: f64) -> Checked {
    require((total - 1.0).abs() <= SUM_TOLERANCE, name, total, || format!("1, within {SUM_TOLERANCE}"))
}

pub(crate) fn check_length(name: &'static str, found: usize, expected: usize) -> Checked {
    if found == expected { Ok(()) } else { Err(Error::LengthMismatch { name, found, expected }) }
}

/// Checks the two columns that speed tables and curve tables share.
pub(crate) fn check_table(mps: &[f64], probability: &[f64]) -> Checked {
    check_count("the number of entries in mps", mps.len(), MAX_SAMPLES)?;
    check_length("probability", probability.len(), mps.len())?;
    mps.iter().try_for_each(|&speed| check_speed("an entry of mps", speed))?;
    probability.iter().try_for_each(|&value| check_probability("an entry of probability", value))
}

pub(crate) fn check_weight(weight: f64) -> Checked {
    check_range("weight", weight, 0.0..=MAX_WEIGHT)
}

pub(crate) fn check_total_weight(total: f64) -> Checked {
    require(total > 0.0, "the sum of the weights", total, || "above 0".into())
}

pub(crate) fn check_position(position: Position) -> Checked {
    check_range("latitude", position.latitude, -90.0..=90.0)?;
    check_range("longitude", position.longitude, -360.0..=360.0)
}
