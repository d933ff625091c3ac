//! Every storm's peak winds over a layout.

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::asset::Wind;
use super::layout::{Layout, Points};
use crate::copies::Original;
use crate::limits::{MAX_STORED_WINDS, MAX_TRACK_DURATION_H};
use crate::wind::{Region, Terrain};
use crate::{Error, Footprint, Footprints, Hazard, PlaceWind, Position, Source, Track};

const DAYS_PER_YEAR: f64 = 365.2425;

/// The storms of a hazard that reach a [`Layout`], with their winds. None, unless it has tracks or footprints.
pub struct Winds {
    pub(super) layout: Layout,
    pub(super) points: Points,
    /// By point.
    pub(super) terrains: Vec<Terrain>,
    pub(super) storms: Vec<StormWinds>,
}

pub(super) struct StormWinds {
    id: String,
    pub(super) label: String,
    /// The index of its track, and which copy it is; 0 is the track itself.
    pub(super) track: Option<(usize, usize)>,
    pub(super) rate: Rate,
    pub(super) day_of_year: Option<f64>,
    /// In the order of the points. Single precision halves the memory of a large catalogue.
    pub(super) peaks: Vec<Peak>,
}

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub(super) point: u32,
    pub(super) sustained_mps: f32,
    pub(super) gust_mps: f32,
}

#[derive(Clone, Copy)]
pub(super) enum Rate {
    PerYear(f64),
    /// Of a rate that the hazard does not know.
    Share(f64),
}

impl Rate {
    pub(super) fn per_year(self, shared_per_year: f64) -> f64 {
        match self {
            Self::PerYear(per_year) => per_year,
            Self::Share(share) => share * shared_per_year,
        }
    }
}

impl Winds {
    /// Finds the winds, on rayon's threads. The result does not depend on their number.
    pub fn new(hazard: &Hazard, layout: Layout) -> Result<Self, Error> {
        layout.validate()?;
        let tracks = tracks_of(hazard);
        let points = layout.points(tracks.map(|_| hazard.settings().wind.point_spacing_km));
        let terrain = |position: &Option<Position>| match position {
            _ if tracks.is_some() && !layout.terrain => Terrain::SEA,
            Some(position) if layout.terrain => Terrain::at(*position),
            _ => Terrain::INLAND,
        };
        let terrains = points.positions.iter().map(terrain).collect();
        let mut winds = Self { layout, points, terrains, storms: Vec::new() };
        winds.storms = match (tracks, hazard.source()) {
            (Some(tracks), _) => winds.of_tracks(hazard, tracks)?,
            (_, Source::Footprints(footprints)) => winds.of_footprints(footprints),
            _ => Vec::new(),
        };
        Ok(winds)
    }

    /// What they were found for.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The winds at the places. Storms without a rate of their own share `shared_per_year`.
    pub fn footprints(&self, shared_per_year: f64) -> Footprints {
        let footprint = |storm: &StormWinds| {
            let wind = |peak: &Peak| {
                PlaceWind::new(peak.point as usize, peak.sustained_mps.into(), f64::from(peak.gust_mps))
            };
            Footprint::new(&storm.id, self.at_places(storm).iter().map(wind).collect())
                .with_storms_per_year(storm.rate.per_year(shared_per_year))
                .with_day_of_year(storm.day_of_year)
        };
        let names = self.layout.places.iter().map(|place| place.0.clone());
        Footprints::new(names.collect(), self.storms.iter().map(footprint).collect())
    }

    pub(super) fn at_places<'a>(&self, storm: &'a StormWinds) -> &'a [Peak] {
        &storm.peaks[..storm.peaks.partition_point(|peak| (peak.point as usize) < self.layout.places.len())]
    }

    fn of_tracks(&self, hazard: &Hazard, (tracks, years, copies): Tracks) -> Result<Vec<StormWinds>, Error> {
        let placed = self.points.positions.iter().zip(&self.terrains).enumerate();
        let placed = placed.filter_map(|(index, (position, &terrain))| Some((index, (*position)?, terrain)));
        let region = Region::new(placed, hazard.settings().wind, self.layout.terrain);
        let total_weight: f64 = tracks.iter().map(|track| track.weight).sum();
        let stored = AtomicUsize::new(0);
        let strike = |track: &Track, origin: (usize, usize)| {
            let peaks = region.peaks_mps(track, self.layout.calm_mps)?;
            if stored.fetch_add(peaks.len(), Ordering::Relaxed) + peaks.len() > MAX_STORED_WINDS {
                return Err(Error::TooManyWinds);
            }
            let weight = track.weight / (copies + 1) as f64;
            Ok((!peaks.is_empty()).then(|| StormWinds {
                id: track.id.clone(),
                label: track.label(),
                track: Some(origin),
                rate: match years {
                    Some([first, last]) => Rate::PerYear(weight / (f64::from(last) - f64::from(first) + 1.0)),
                    None => Rate::Share(weight / total_weight),
                },
                day_of_year: day_of_year(region.nearest_time_h(track)),
                peaks: peaks
                    .iter()
                    .map(|&(point, sustained_mps)| self.peak(point, sustained_mps, None))
                    .collect(),
            }))
        };
        let family = |(index, track): (usize, &Track)| {
            let mut storms = Vec::new();
            if region.is_near(track.fixes.iter().map(|fix| fix.position)) {
                storms.extend(strike(track, (index, 0))?);
            }
            let original = Original::new(track);
            for copy in 1..=copies {
                let path = original.path(hazard.settings().seed, copy);
                if region.is_near(path.iter().copied()) {
                    storms.extend(strike(&original.copy(copy, path), (index, copy))?);
                }
            }
            Ok(storms)
        };
        let possible = tracks.par_iter().enumerate().filter(|(_, track)| track.weight > 0.0);
        Ok(possible.map(family).collect::<Result<Vec<_>, Error>>()?.into_iter().flatten().collect())
    }

    fn of_footprints(&self, footprints: &Footprints) -> Vec<StormWinds> {
        let by_name: HashMap<_, _> = self.layout.places.iter().map(|place| &place.0).zip(0..).collect();
        let points = Vec::from_iter(footprints.places.iter().map(|name| by_name.get(name).copied()));
        let unrated = footprints.storms.iter().filter(|storm| storm.storms_per_year.is_none()).count();
        let storm = |footprint: &Footprint| {
            let peak =
                |wind: &PlaceWind| Some(self.peak(points[wind.place]?, wind.sustained_mps, wind.gust_mps));
            let mut peaks = Vec::from_iter(footprint.winds.iter().filter_map(peak));
            peaks.sort_by_key(|peak| peak.point);
            peaks.dedup_by_key(|peak| peak.point);
            StormWinds {
                id: footprint.storm.clone(),
                label: footprint.storm.clone(),
                track: None,
                rate: footprint.storms_per_year.map_or(Rate::Share(1.0 / unrated as f64), Rate::PerYear),
                day_of_year: footprint.day_of_year,
                peaks,
            }
        };
        let blows = |peak: &Peak| {
            let wind = Wind {
                sustained_mps: peak.sustained_mps.into(),
                gust_mps: peak.gust_mps.into(),
                hub_mps: 0.0,
            };
            wind.exceeds(self.layout.calm_mps)
        };
        footprints.storms.iter().map(storm).filter(|storm| storm.peaks.iter().any(blows)).collect()
    }

    fn peak(&self, point: usize, sustained_mps: f64, gust_mps: Option<f64>) -> Peak {
        let gust_mps = gust_mps.unwrap_or(sustained_mps * self.terrains[point].gust_factor());
        Peak { point: point as u32, sustained_mps: sustained_mps as f32, gust_mps: gust_mps as f32 }
    }
}

/// Tracks, their years and the number of their copies.
type Tracks<'a> = (&'a [Track], Option<[i32; 2]>, usize);

pub(super) fn tracks_of(hazard: &Hazard) -> Option<Tracks<'_>> {
    match hazard.source() {
        Source::Tracks(tracks) => Some((tracks, None, 0)),
        Source::Catalogue(catalogue) => Some((&catalogue.tracks, catalogue.years, catalogue.copies)),
        _ => None,
    }
}

/// Good to a day. A track whose clock starts near 0 has no date.
fn day_of_year(time_h: f64) -> Option<f64> {
    (time_h.abs() > MAX_TRACK_DURATION_H).then(|| (time_h / 24.0).rem_euclid(DAYS_PER_YEAR).min(364.99))
}
