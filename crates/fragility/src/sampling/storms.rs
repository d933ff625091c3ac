//! A catalogue's storms, each with what it may break.

use std::ops::Range;

use rayon::prelude::*;

use super::asset::{Assessor, Wind};
use super::winds::StormWinds;
use super::{Asset, Winds};
use crate::{Error, Speeds};

/// Into how many ranges a distribution of speeds is cut. They narrow towards the strongest.
const SPEED_RANGES: u8 = 100;
/// Most spans of a line whose wind comes from its ends.
const MAX_SPANS: f64 = 20.0;

/// One storm of a [`Sampler`](super::Sampler).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Storm {
    /// A name to show.
    pub label: String,
    /// How often it comes.
    pub per_year: f64,
    /// When it is nearest, from 0 for 1 January.
    pub day_of_year: Option<f64>,
    /// The highest sustained wind at any point.
    pub speed_mps: f64,
    /// For each asset that can fail, in their order, one chance for each of its designs.
    pub(super) chances: Vec<Chance>,
    /// The shares of a distribution of speeds that it stands for. Its own chances are those of the middle.
    pub(super) shares: Option<Range<f64>>,
}

/// An asset's chances in one storm.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Chance {
    /// Its index among the assets.
    pub asset: u32,
    /// That it is out after the strike, by a trip or a collapse.
    pub out: f32,
    /// That it collapses.
    pub collapse: f32,
}

impl Chance {
    pub(super) fn new(asset: usize, out: f64, collapse: f64) -> Self {
        Self { asset: asset as u32, out: out as f32, collapse: collapse as f32 }
    }

    pub(super) fn is_negligible(self) -> bool {
        self.out < 1e-9
    }
}

impl Storm {
    pub(super) fn new(label: String, per_year: f64, speed_mps: f64, chances: Vec<Chance>) -> Self {
        Self { label, per_year, day_of_year: None, speed_mps, chances, shares: None }
    }

    /// For each asset that it can break, the chances as it stands, then under each hardening.
    pub fn chances(&self) -> impl Iterator<Item = &[Chance]> {
        by_asset(&self.chances)
    }
}

pub(super) fn by_asset(chances: &[Chance]) -> impl Iterator<Item = &[Chance]> {
    chances.chunk_by(|one, next| one.asset == next.asset)
}

pub(super) fn of_winds(
    winds: &Winds,
    assets: &[Asset],
    assessor: Assessor,
    shared_per_year: f64,
) -> Result<Vec<Storm>, Error> {
    let inside = Vec::from_iter(assets.iter().map(|asset| match *asset {
        Asset::Line { ends: [one, other], .. } => winds.points.inside.get(&[one.min(other), one.max(other)]),
        _ => None,
    }));
    let storm = |storm: &StormWinds| {
        let mut by_point = vec![Wind::default(); winds.terrains.len()];
        for peak in &storm.peaks {
            let (point, sustained_mps) = (peak.point as usize, f64::from(peak.sustained_mps));
            let hub_mps = sustained_mps * winds.terrains[point].hub_factor();
            by_point[point] = Wind { sustained_mps, gust_mps: peak.gust_mps.into(), hub_mps };
        }
        let (mut chances, mut felt) = (Vec::new(), Vec::new());
        for (index, asset) in assets.iter().enumerate() {
            felt.clear();
            felt.extend(asset.places().iter().map(|&place| by_point[place]));
            match (asset, inside[index]) {
                // Only the ends count half, so the order of the others does not matter.
                (_, Some(points)) => drop(felt.splice(1..1, by_point[points.clone()].iter().copied())),
                (Asset::Line { length_km, .. }, None)
                    if felt.iter().any(|end| end.exceeds(assessor.calm_mps)) =>
                {
                    let spans = (length_km / assessor.settings.wind.point_spacing_km).ceil().min(MAX_SPANS);
                    let (from, to) = (felt[0], felt[1]);
                    let along =
                        |point| from.combined(to, |from, to| from + (to - from) * point as f64 / spans);
                    felt.splice(1..1, (1..spans as usize).map(along));
                }
                _ => {}
            }
            assessor.assess(index, asset, &felt, &mut chances).map_err(|error| error.in_element(index))?;
        }
        chances.shrink_to_fit();
        let speed_mps = storm.peaks.iter().map(|peak| peak.sustained_mps).fold(0.0, f32::max).into();
        let per_year = storm.rate.per_year(shared_per_year);
        Ok(Storm {
            day_of_year: storm.day_of_year,
            ..Storm::new(storm.label.clone(), per_year, speed_mps, chances)
        })
    };
    // Collected first, so that the error is the same on any number of threads.
    winds.storms.par_iter().map(storm).collect::<Vec<_>>().into_iter().collect()
}

pub(super) fn of_speeds(
    speeds: &Speeds,
    assets: &[Asset],
    assessor: Assessor,
    per_year: f64,
) -> Result<Vec<Storm>, Error> {
    let storm = |speed_mps: f64, share: f64| {
        let label = format!("{} m/s", (speed_mps * 100.0).round() / 100.0);
        Ok(Storm::new(label, share * per_year, speed_mps, at_speed(speed_mps, assets, assessor)?))
    };
    let edge = |range: u8| 1.0 - (1.0 - f64::from(range) / f64::from(SPEED_RANGES)).powi(3);
    let ranges: Vec<Range<f64>> = match speeds {
        Speeds::Table { mps, probability } if mps.len() <= 10 * usize::from(SPEED_RANGES) => {
            let total: f64 = probability.iter().sum();
            return mps
                .iter()
                .zip(probability)
                .map(|(&speed_mps, share)| storm(speed_mps, share / total))
                .collect();
        }
        _ => (0..SPEED_RANGES).map(|range| edge(range)..edge(range + 1)).collect(),
    };
    let of_range = |shares: Range<f64>| {
        let middle = storm(speeds.draw_mps((shares.start + shares.end) / 2.0)?, shares.end - shares.start)?;
        Ok(Storm { shares: Some(shares), ..middle })
    };
    ranges.into_iter().map(of_range).collect()
}

pub(super) fn at_speed(speed_mps: f64, assets: &[Asset], assessor: Assessor) -> Result<Vec<Chance>, Error> {
    let (winds, mut chances) = ([Wind::inland(speed_mps); 2], Vec::new());
    for (index, asset) in assets.iter().enumerate() {
        assessor.assess(index, asset, &winds, &mut chances).map_err(|error| error.in_element(index))?;
    }
    Ok(chances)
}
