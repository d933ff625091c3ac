//! The tracks of a span of years, thickened with shifted copies.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::copies::Original;
use crate::error::{Checked, check_count, check_range};
use crate::limits::{MAX_CATALOGUE_TRACKS, MAX_COPIES};
use crate::source::check_tracks;
use crate::{Error, Track};

/// Tracks that stand for a region's storms.
///
/// With `years`, a track comes `weight` times in that span. Without, the tracks share a rate from elsewhere by
/// their weights. Either way a track shares its rate equally with its copies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
pub struct Catalogue {
    /// The recorded tracks. Times count hours from 1970, which gives each storm its season.
    pub tracks: Vec<Track>,
    /// The first and the last year that they cover.
    pub years: Option<[i32; 2]>,
    /// Shifted copies of each track, besides itself. The hazard's seed decides them.
    #[serde(default)]
    pub copies: usize,
}

impl Catalogue {
    /// These tracks, without a span of years or copies.
    pub fn new(tracks: Vec<Track>) -> Self {
        Self { tracks, years: None, copies: 0 }
    }

    /// Says that the tracks are all those of these years, both included.
    pub fn years(self, first: i32, last: i32) -> Self {
        Self { years: Some([first, last]), ..self }
    }

    /// Sets the number of shifted copies of each track.
    pub fn copies(self, copies: usize) -> Self {
        Self { copies, ..self }
    }

    /// Each track, then its copies, whose ids end in `-1`, `-2` and so on.
    pub fn tracks_with_copies(&self, seed: u64) -> Result<impl Iterator<Item = Cow<'_, Track>>, Error> {
        self.validate()?;
        Ok(self.tracks.iter().flat_map(move |track| {
            let original = Original::new(track);
            let copies = (1..=self.copies).map(move |copy| original.copy(copy, original.path(seed, copy)));
            std::iter::once(Cow::Borrowed(track)).chain(copies.map(Cow::Owned))
        }))
    }

    pub(crate) fn validate(&self) -> Checked {
        check_tracks(&self.tracks)?;
        check_range("copies", self.copies as f64, 0.0..=MAX_COPIES as f64)?;
        let all = self.tracks.len() * (self.copies + 1);
        check_count("the number of tracks with their copies", all, MAX_CATALOGUE_TRACKS)?;
        let Some([first, last]) = self.years else { return Ok(()) };
        check_range("the last of the years", last.into(), first.into()..=i32::MAX.into())
    }
}
