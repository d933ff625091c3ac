//! Draws storms in proportion to their expected damage, and weighs them back.

use std::sync::Arc;

use super::asset::Assessor;
use super::model::Model;
use super::storms::{self, by_asset};
use super::winds::tracks_of;
use super::{Asset, Chance, CurveReading, Storm, Winds};
use crate::copies::Original;
use crate::error::check_range;
use crate::random::{Purpose, Uniforms};
use crate::{Error, Hazard, Position, Source};

/// The share of draws that go by rate alone, so that no weight exceeds ten times the mean.
const DEFENSIVE_SHARE: f64 = 0.1;

/// A hazard's storms over some assets.
pub struct Sampler {
    hazard: Arc<Hazard>,
    winds: Arc<Winds>,
    assets: Vec<Asset>,
    reading: CurveReading,
    model: Option<Model>,
    storms: Vec<Storm>,
    /// The storms that can come, from the mildest to the worst.
    strata: Vec<Stratum>,
}

struct Stratum {
    storm: usize,
    /// The chance of drawing it.
    chance: f64,
    /// The chance of drawing it or a milder one.
    cumulative: f64,
}

/// A storm with its luck.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Draw {
    /// An index into [`Sampler::storms`].
    pub storm: usize,
    /// The mean over draws of this times a loss is the loss's yearly expectation.
    pub per_year: f64,
    /// Independent numbers between 0 and 1, for the caller's own choices.
    pub uniforms: [f64; 3],
    /// The assets that are out after the strike, ascending.
    pub out: Vec<Failure>,
    /// Those of them that collapse.
    pub collapsed: Vec<Failure>,
}

/// An asset that fails as it stands.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// Its index among the assets.
    pub asset: usize,
    /// Which of its hardenings, counted from 0, would have held under the same luck.
    pub averted_by: Vec<usize>,
}

impl Sampler {
    /// Finds every storm's chances. `winds` must be the hazard's. Storms without a rate share `shared_per_year`.
    pub fn new(
        hazard: Arc<Hazard>,
        winds: Arc<Winds>,
        assets: Vec<Asset>,
        reading: CurveReading,
        shared_per_year: f64,
    ) -> Result<Self, Error> {
        check_range("storms_per_year", shared_per_year, 0.0..=1e12)?;
        for (index, asset) in assets.iter().enumerate() {
            let placed = asset.places().iter().try_for_each(|&place| winds.layout.check_place(place));
            placed.and(asset.validate(reading)).map_err(|error| error.in_element(index))?;
        }
        let mut sampler =
            Self { hazard, winds, assets, reading, model: None, storms: Vec::new(), strata: Vec::new() };
        let (assets, assessor) = (&sampler.assets, sampler.assessor());
        let mut follows_damage = true;
        sampler.storms = match sampler.hazard.source() {
            Source::Speeds(speeds) => storms::of_speeds(speeds, assets, assessor, shared_per_year)?,
            Source::Custom(_) => {
                let model = sampler.model.insert(Model::new(&sampler.hazard, &sampler.winds.layout, assets)?);
                // A model's own draws come at its own rates, which no weight can be found for.
                follows_damage = model.draw(&mut Uniforms::for_scenarios(0))?.is_none();
                model.storms(shared_per_year)
            }
            _ => storms::of_winds(&sampler.winds, assets, assessor, shared_per_year)?,
        };
        sampler.strata = sampler.stratify(follows_damage);
        Ok(sampler)
    }

    /// The storms that reach the layout.
    pub fn storms(&self) -> &[Storm] {
        &self.storms
    }

    /// The sum of their rates.
    pub fn storms_per_year(&self) -> f64 {
        self.storms.iter().fold(0.0, |sum, storm| sum + storm.per_year)
    }

    /// Draw number `index` of `count`, which together cover the storms evenly from the mildest to the worst.
    /// The hazard's seed decides them.
    pub fn stratified(&self, index: usize, count: usize) -> Result<Draw, Error> {
        let mut uniforms =
            Uniforms::for_purpose(Purpose::Planning, self.hazard.settings().seed, index as u64);
        self.draw((index as f64 + uniforms.draw()) / count as f64, uniforms)
    }

    /// An independent draw, which under no seed shares its numbers with a stratified one.
    pub fn fresh(&self, seed: u64, index: u64) -> Result<Draw, Error> {
        let mut uniforms = Uniforms::for_purpose(Purpose::Validation, seed, index);
        self.draw(uniforms.draw(), uniforms)
    }

    /// The gust at each place that is reached once in so many years; 0 where that is a calm, or unknown.
    pub fn gusts_mps(&self, return_period_years: f64) -> Vec<f64> {
        let mut by_place = vec![Vec::new(); self.winds.layout.places.len()];
        for (winds, storm) in self.winds.storms.iter().zip(&self.storms) {
            for peak in self.winds.at_places(winds) {
                by_place[peak.point as usize].push((peak.gust_mps, storm.per_year));
            }
        }
        let reached = |mut gusts: Vec<(f32, f64)>| {
            gusts.sort_by(|one, other| other.0.total_cmp(&one.0));
            let mut per_year = 0.0;
            let is_reached = |&(_, own_per_year): &(f32, f64)| {
                per_year += own_per_year;
                per_year * return_period_years >= 1.0 - 1e-9
            };
            gusts.into_iter().find(is_reached).map_or(0.0, |(gust_mps, _)| gust_mps.into())
        };
        by_place.into_iter().map(reached).collect()
    }

    /// The path of a storm that has a track.
    pub fn path(&self, storm: usize) -> Option<Vec<Position>> {
        let (track, copy) = self.winds.storms.get(storm)?.track?;
        let track = tracks_of(&self.hazard)?.0.get(track)?;
        Some(match copy {
            0 => track.fixes.iter().map(|fix| fix.position).collect(),
            _ => Original::new(track).path(self.hazard.settings().seed, copy),
        })
    }

    fn assessor(&self) -> Assessor<'_> {
        let settings = self.hazard.settings();
        let (gust_factor, calm_mps) = match self.hazard.source() {
            Source::Speeds(_) => (1.0, -1.0),
            _ => (settings.wind.gust_factor, self.winds.layout.calm_mps),
        };
        Assessor { settings, reading: self.reading, gust_factor, calm_mps }
    }

    fn stratify(&self, follows_damage: bool) -> Vec<Stratum> {
        let damage = |storm: &Storm| {
            let of_asset =
                |own: Chance| self.assets[own.asset as usize].weight() * f64::from(own.out + own.collapse);
            storm.chances().map(|designs| of_asset(designs[0])).sum::<f64>()
        };
        let mut ranked = Vec::from_iter(self.storms.iter().map(damage).enumerate());
        ranked.retain(|&(storm, _)| self.storms[storm].per_year > 0.0);
        ranked.sort_by(|one, other| one.1.total_cmp(&other.1));
        let per_year = self.storms_per_year();
        let mean: f64 =
            ranked.iter().map(|&(storm, damage)| self.storms[storm].per_year / per_year * damage).sum();
        let mut cumulative = 0.0;
        let stratum = |(storm, damage): (usize, f64)| {
            let severity = if follows_damage && mean > 0.0 { damage / mean } else { 1.0 };
            let chance = self.storms[storm].per_year / per_year
                * (DEFENSIVE_SHARE + (1.0 - DEFENSIVE_SHARE) * severity);
            cumulative += chance;
            Stratum { storm, chance, cumulative }
        };
        ranked.into_iter().map(stratum).collect()
    }

    fn draw(&self, rank: f64, mut uniforms: Uniforms) -> Result<Draw, Error> {
        let mut draw = Draw { uniforms: [(); 3].map(|()| uniforms.draw()), ..Draw::default() };
        let milder = self.strata.partition_point(|stratum| stratum.cumulative < rank);
        let Some(stratum) = self.strata.get(milder).or(self.strata.last()) else { return Ok(draw) };
        let storm = &self.storms[stratum.storm];
        (draw.storm, draw.per_year) = (stratum.storm, storm.per_year / stratum.chance);
        let own = match (self.hazard.source(), &storm.shares, &self.model) {
            (Source::Speeds(speeds), Some(shares), _) => {
                let share = shares.start + uniforms.draw() * (shares.end - shares.start);
                let speed_mps = speeds.draw_mps(share.min(1.0 - f64::EPSILON))?;
                Some(storms::at_speed(speed_mps, &self.assets, self.assessor())?)
            }
            (.., Some(model)) => model.draw(&mut uniforms)?,
            _ => None,
        };
        for designs in by_asset(own.as_ref().unwrap_or(&storm.chances)) {
            let luck = uniforms.draw();
            let failure = |chance: fn(&Chance) -> f32| {
                let holds = |design: &Chance| luck >= f64::from(chance(design));
                (!holds(&designs[0])).then(|| Failure {
                    asset: designs[0].asset as usize,
                    averted_by: (0..designs.len() - 1).filter(|rank| holds(&designs[rank + 1])).collect(),
                })
            };
            draw.out.extend(failure(|design| design.out));
            draw.collapsed.extend(failure(|design| design.collapse));
        }
        Ok(draw)
    }
}
