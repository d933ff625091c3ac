//! NOAA's HURDAT2 best tracks, with or without the radius of maximum wind.

use std::path::Path;

use stormgrid_fragility::Track;

use crate::diagnostic::Diagnostics;

/// The same as [`read_tracks`](crate::tracks::read_tracks), which also knows the other formats.
pub fn read_hurdat(path: &Path, storms: &[&str], diagnostics: &mut Diagnostics) -> Option<Vec<Track>> {
    crate::tracks::read_tracks(path, storms, diagnostics)
}
