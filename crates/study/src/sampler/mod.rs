//! Draws a study's storms, and says what each breaks.

mod cache;
mod report;
mod targets;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use stormgrid_fragility::sampling::{Draw, Sampler, Winds};
use stormgrid_fragility::{Catalogue, Error, Footprints, Source, Track};
use stormgrid_grid_model::{HardeningId, Outage, Position, Problems, WindSiteId};

pub(crate) use self::cache::Cache;
use self::targets::Targets;
use crate::exposure::{follows_tracks, has_footprints};
use crate::{Hurricane, Sampling, Study, setting_problem};

/// Up to so many pairs of a storm and a bus, footprints hold even the faintest winds.
const MAX_WHOLE_FOOTPRINTS: usize = 1_000_000;

/// A study's storms over its grid, candidates included. Made by [`Study::storm_sampler`]; cheap to clone.
#[derive(Clone)]
pub struct StormSampler {
    hurricane: Arc<Hurricane>,
    sampler: Arc<Sampler>,
    targets: Arc<Targets>,
}

/// One storm with its luck. It holds for every plan.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SampledStorm {
    /// Its index in the catalogue.
    pub storm: usize,
    /// The yearly rate that it stands for.
    pub per_year: f64,
    /// When it is nearest the grid, from 0 for 1 January, if it has a date.
    pub day_of_year: Option<f64>,
    /// Independent numbers strictly between 0 and 1, to pick its hour and stage.
    pub uniforms: [f64; 3],
    /// All that is out right after the strike.
    pub at_first: Damage,
    /// What collapsed, and is still out once the trips are repaired.
    pub lasting: Damage,
    /// The wind farms that stop while it passes, ascending.
    pub cut_out: Vec<WindSiteId>,
}

/// What is out of service. Each list ascends and has no repeats.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Damage {
    /// Lines, links, builds and generators. The builds of one candidate fail together.
    pub outages: Vec<Outage>,
    /// Hardenings that keep their line in service.
    pub averted_by: Vec<HardeningId>,
    /// Wind and solar farms.
    pub sites: Vec<WindSiteId>,
}

impl Damage {
    /// Whether nothing is out.
    pub fn is_empty(&self) -> bool {
        self.outages.is_empty() && self.sites.is_empty()
    }
}

impl Study {
    /// The storms of the study's hurricane as sampled mode sees them, whatever its mode.
    ///
    /// The winds of a large catalogue take seconds. They are kept for this study and its edited copies, as long as
    /// the hazard, the buses and the branches stay.
    pub fn storm_sampler(&self) -> Result<StormSampler, Problems> {
        let hurricane = self.required_hurricane()?;
        let (targets, recipe) = targets::of(hurricane, &self.grid);
        let sampler = self.storms.sampler(&hurricane.hazard, recipe).map_err(refusal)?;
        Ok(StormSampler { hurricane: hurricane.clone(), sampler, targets: Arc::new(targets) })
    }

    /// The peak winds of the study's tracks or footprints at its buses, as sampled mode finds them.
    ///
    /// Beyond a million pairs of a storm and a bus, winds up to [`Sampling::calm_mps`](field@Sampling::calm_mps)
    /// are left out.
    pub fn footprints(&self) -> Result<Footprints, Problems> {
        let hurricane = self.required_hurricane()?;
        if !follows_tracks(hurricane) && !has_footprints(hurricane) {
            return Err(refusal(Error::NoFootprints));
        }
        let mut layout = targets::bus_layout(hurricane, &self.grid);
        if listed_storms(hurricane).saturating_mul(layout.places.len()) <= MAX_WHOLE_FOOTPRINTS {
            layout.calm_mps = 0.0;
        }
        Ok(Winds::new(&hurricane.hazard, layout).map_err(refusal)?.footprints(self.grid.risk.storms_per_year))
    }

    pub(crate) fn required_hurricane(&self) -> Result<&Arc<Hurricane>, Problems> {
        self.hurricane.as_ref().ok_or_else(|| refusal("is missing: the study has no storms"))
    }
}

impl StormSampler {
    /// The total rate of the storms that reach the grid.
    pub fn storms_per_year(&self) -> f64 {
        self.sampler.storms_per_year()
    }

    /// Which storms a claim covers, such as `the 1,530 tracks of 1900 to 2024, of which 213 reach the grid`.
    pub fn catalogue_in_words(&self) -> String {
        let kept = self.sampler.storms().len();
        let counted = |count: usize, one: &str, several: &str| {
            format!("{} {}", grouped(count), if count == 1 { one } else { several })
        };
        let named = |tracks: &[Track]| match tracks {
            [only] => format!("the track {}", only.label()),
            _ => format!("the {} tracks", grouped(tracks.len())),
        };
        let mut words = match self.hurricane.hazard.source() {
            Source::Tracks(tracks) => named(tracks),
            Source::Catalogue(Catalogue { tracks, years, copies, .. }) => {
                let mut words = named(tracks);
                words.extend(years.map(|[first, last]| format!(" of {first} to {last}")));
                if *copies > 0 {
                    let each = if tracks.len() > 1 { ", each" } else { "" };
                    words += &format!("{each} with {}", counted(*copies, "shifted copy", "shifted copies"));
                }
                words
            }
            Source::Footprints(given) => {
                format!("the {}", counted(given.storms.len(), "given footprint", "given footprints"))
            }
            Source::Speeds(_) => return "the study's wind speeds, on the lines of the hurricane zone".into(),
            _ => return "the storms of the study's own model".into(),
        };
        if kept < listed_storms(&self.hurricane) {
            words += &format!(", of which {} the grid", counted(kept, "reaches", "reach"));
        }
        words
    }

    /// Storms to plan against, drawn in strata in proportion to their expected damage, the mildest first.
    ///
    /// The sum of `per_year` times a loss estimates its yearly expectation. Only the user's own distribution,
    /// curve or model can cause an error, or a count above [`Sampling::MAX_STORMS`].
    pub fn planning_storms(&self, count: usize) -> Result<Vec<SampledStorm>, Problems> {
        if count > Sampling::MAX_STORMS {
            let cause = format!("is {count}, but must be at most {}", Sampling::MAX_STORMS);
            return Err(vec![setting_problem("hurricane.planning_storms", cause)].into());
        }
        let storm = |index| {
            let storm = self.storm(self.sampler.stratified(index, count).map_err(refusal)?);
            Ok(SampledStorm { per_year: storm.per_year / count as f64, ..storm })
        };
        (0..count).map(storm).collect()
    }

    /// An independent storm, which depends on `seed` and `index` alone and is never one of the planning storms.
    ///
    /// The mean of `per_year` times a loss estimates its yearly expectation. `per_year` is at most ten times
    /// [`storms_per_year`](Self::storms_per_year).
    pub fn fresh_storm(&self, seed: u64, index: u64) -> Result<SampledStorm, Problems> {
        Ok(self.storm(self.sampler.fresh(seed, index).map_err(refusal)?))
    }

    /// By bus, the gust that is reached once in so many years; 0 where that is a calm, or unknown.
    pub fn gusts_mps(&self, return_period_years: f64) -> Vec<f64> {
        self.sampler.gusts_mps(return_period_years)
    }

    /// The label and the path of a storm of the catalogue, if it has a track.
    pub fn track(&self, storm: usize) -> Option<(String, Vec<Position>)> {
        Some((self.sampler.storms().get(storm)?.label.clone(), self.sampler.path(storm)?))
    }

    fn storm(&self, draw: Draw) -> SampledStorm {
        SampledStorm {
            storm: draw.storm,
            per_year: draw.per_year,
            day_of_year: self.sampler.storms().get(draw.storm).and_then(|storm| storm.day_of_year),
            uniforms: draw.uniforms,
            at_first: self.targets.damage(&draw.out),
            lasting: self.targets.damage(&draw.collapsed),
            cut_out: self.targets.cut_out(&draw.out),
        }
    }
}

impl fmt::Debug for StormSampler {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("StormSampler").field(&self.catalogue_in_words()).finish()
    }
}

/// Tracks with their copies, or footprints.
fn listed_storms(hurricane: &Hurricane) -> usize {
    match hurricane.hazard.source() {
        Source::Tracks(tracks) => tracks.len(),
        Source::Catalogue(catalogue) => catalogue.tracks.len() * (catalogue.copies + 1),
        Source::Footprints(footprints) => footprints.storms.len(),
        _ => 0,
    }
}

pub(crate) fn refusal(cause: impl ToString) -> Problems {
    vec![setting_problem("hurricane", cause)].into()
}

fn grouped(count: usize) -> String {
    if count < 1_000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1_000), count % 1_000) }
}
