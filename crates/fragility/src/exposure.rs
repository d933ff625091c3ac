//! A hazard applied to a list of elements.

use serde::{Deserialize, Serialize};

use crate::limits::MAX_ENUMERATED_PATTERNS;
use crate::random::{Uniforms, pick};
use crate::{Element, Error, Hazard, Pattern, PatternSet, Scenario, Source, Speeds, ranking::Ranking};

/// What a [`Hazard`] does to a list of elements. Made by [`Hazard::expose`].
#[derive(Debug, Clone, PartialEq)]
pub struct Exposure {
    pub(crate) hazard: Hazard,
    pub(crate) elements: Vec<Element>,
    pub(crate) scenarios: Vec<Scenario>,
}

/// One random storm and its damage.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StormSample {
    /// Its index in [`Exposure::scenarios`], if the scenarios are the whole hazard and not a reduction of it.
    pub scenario: Option<usize>,
    /// The highest speed at any element.
    pub speed_mps: f64,
    /// The failed elements, ascending. Often there are none.
    pub failed: Vec<usize>,
    /// An independent uniform number strictly between 0 and 1, for the caller to pick the hour of the strike.
    pub timing: f64,
}

impl Exposure {
    /// The storms to plan against, each with every element's chance of failing.
    pub fn scenarios(&self) -> &[Scenario] {
        &self.scenarios
    }

    /// The patterns that the hazard's [`PatternRule`](crate::PatternRule) keeps.
    pub fn patterns(&self) -> PatternSet {
        PatternSet::new(&self.scenarios, self.hazard.settings())
    }

    /// Every possible pattern of every scenario, most probable first, those without an outage included.
    ///
    /// Each scenario's probabilities sum to 1. More than [`MAX_ENUMERATED_PATTERNS`] are refused.
    pub fn all_patterns(&self) -> Result<Vec<Pattern>, Error> {
        let sizes = self.scenarios.iter().map(|scenario| scenario.vulnerable.len());
        if sizes.clone().map(|size| (size as f64).exp2()).sum::<f64>() > MAX_ENUMERATED_PATTERNS as f64 {
            let vulnerable = sizes.max().unwrap_or(0);
            return Err(Error::TooManyPatterns { scenarios: self.scenarios.len(), vulnerable });
        }
        Ok(Ranking::new(&self.scenarios, false).map(|(pattern, _)| pattern).collect())
    }

    /// Draws storm number `index` from the unreduced hazard, with any of its patterns.
    ///
    /// The storm depends on `seed` and `index` alone, so threads can share the work in any way. An element's
    /// luck depends on its place in the list: append the lines that a plan builds, and all plans meet the same
    /// damage to the lines before them. Only the user's own distribution, curve or model can cause an error.
    pub fn sample(&self, seed: u64, index: u64) -> Result<StormSample, Error> {
        let mut uniforms = Uniforms::for_storm(seed, index);
        let timing = uniforms.draw();
        let fresh = self.draw_fresh(&mut uniforms)?;
        let (scenario, storm) = match &fresh {
            Some(storm) => (None, storm),
            None => {
                let picked =
                    pick(self.scenarios.iter().map(|scenario| scenario.probability), uniforms.draw());
                (Some(picked), &self.scenarios[picked])
            }
        };
        let luck: Vec<_> = self.elements.iter().map(|_| uniforms.draw()).collect();
        let fails = |&element: &usize| luck[element] < storm.failure_probabilities[element];
        let failed = storm.vulnerable.iter().copied().filter(fails).collect();
        Ok(StormSample { scenario, speed_mps: storm.speed_mps, failed, timing })
    }

    /// A storm that need not be among the scenarios, or `None` if those are all there is.
    pub(crate) fn draw_fresh(&self, uniforms: &mut Uniforms) -> Result<Option<Scenario>, Error> {
        let unreduced = self.hazard.reduction().is_some_and(|reduction| reduction.distance_mps == 0.0);
        let mut storm = match self.hazard.source() {
            Source::Tracks(_) | Source::Catalogue(_) | Source::Footprints(_) => return Ok(None),
            Source::Speeds(Speeds::Table { .. }) if unreduced => return Ok(None),
            Source::Speeds(speeds) => {
                Scenario::from_speed(speeds.draw_mps(uniforms.draw())?, 1.0, &self.elements)?
            }
            Source::Custom(model) => {
                let drawn = model.draw(&self.elements, &mut || uniforms.draw());
                let Some(storm) = drawn.map_err(|error| Error::Model(error.to_string()))? else {
                    return Ok(None);
                };
                storm.validate(self.elements.len())?;
                storm
            }
        };
        storm.vulnerable = self.hazard.settings().vulnerable(&storm.failure_probabilities);
        Ok(Some(storm))
    }
}
