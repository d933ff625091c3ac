//! Sampled storms, and replays of tracks.

mod aftermath;
mod blame;
mod repair;
mod sampling;
mod statistics;

use stormgrid_fragility::{self as fragility, Exposure, Hazard, Source, Track};
use stormgrid_grid_model::{Outage, Plan, Position};
use stormgrid_results::{StormStress, TrackReplay};
use stormgrid_study::{Hurricane, Study};

use super::{StressSettings, is_sampled};
use crate::run::{PlanError, Run};
pub(crate) use aftermath::Aftermath;
pub(super) use repair::step_at;
pub(super) use statistics::mean_and_margin;

/// One stage of a plan, ready to be struck.
pub(super) struct Target<'a> {
    run: Run<'a>,
    study: &'a Study,
    settings: &'a StressSettings,
    /// The plan up to the stage that is struck.
    plan: Plan,
    aftermath: Aftermath,
}

/// A hazard applied to the branches that it reaches.
struct Threat {
    exposed: Vec<Outage>,
    exposure: Exposure,
}

impl<'a> Target<'a> {
    pub fn new(run: Run<'a>, study: &'a Study, plan: &Plan, settings: &'a StressSettings) -> Self {
        let (grid, mut plan) = (study.grid(), plan.clone());
        let stage = settings.struck_stage(grid);
        plan.stages.truncate(stage + 1);
        let aftermath = Aftermath {
            grid: grid.clone(),
            stage,
            standing: plan.stages[stage].clone(),
            year: study.full_year().cloned(),
            repair_h: settings.repair_time_h(grid),
            most_steps: settings.most_repair_steps(grid),
            backend: run.settings.solver,
            prepared: Default::default(),
        };
        Self { run, study, settings, plan, aftermath }
    }

    /// Storms from the study's own hazard, if it has one.
    pub fn sampled_storms(&self) -> Result<Option<StormStress>, PlanError> {
        let count = self.settings.storm_count(self.study.grid());
        let Some(hurricane) = self.study.hurricane().filter(|_| count > 0 && !is_sampled(self.study)) else {
            return Ok(None);
        };
        sampling::run(self, &self.threat(self.study, hurricane)?, "Storms", count)
    }

    /// The tracks of the settings, or else those of the study's hazard, each with its hurricane.
    pub fn replays(&self) -> Result<Vec<(Track, Study)>, PlanError> {
        let tracks = match self.study.hurricane().map(|hurricane| hurricane.hazard.source()) {
            _ if self.settings.track_samples == 0 => &[][..],
            Some(Source::Tracks(tracks)) if self.settings.tracks.is_empty() && !is_sampled(self.study) => {
                tracks
            }
            _ => &self.settings.tracks,
        };
        tracks.iter().map(|track| Ok((track.clone(), self.struck_by(track)?))).collect()
    }

    /// The study with its curves and wind settings, and this track as its only storm.
    fn struck_by(&self, track: &Track) -> Result<Study, PlanError> {
        let own = self.study.hurricane();
        let settings = own.map(|own| own.hazard.settings().clone()).unwrap_or_default();
        let hazard = Hazard::builder(track.clone().with_weight(1.0)).settings(settings).build();
        let mut hurricane = Hurricane::new(hazard.map_err(bad_hazard)?);
        hurricane.curves = own.map(|own| own.curves.clone()).unwrap_or_default();
        Ok(self.study.with_hurricane(hurricane)?)
    }

    /// `None` if the run was stopped first.
    pub fn replay(&self, track: &Track, struck: &Study) -> Result<Option<TrackReplay>, PlanError> {
        let Some(hurricane) = struck.hurricane().filter(|_| !self.run.watch.has_stopped()) else {
            return Ok(None);
        };
        let threat = self.threat(struck, hurricane)?;
        let storms = sampling::run(self, &threat, &track.label(), self.settings.track_samples)?;
        Ok(storms.map(|storms| {
            let mut replay = TrackReplay::default();
            (replay.id, replay.name, replay.storms) = (track.id.clone(), track.name.clone(), storms);
            let places = track.fixes.iter().map(|fix| fix.position);
            replay.path =
                places.map(|at| Position { latitude: at.latitude, longitude: at.longitude }).collect();
            replay.peak_speed_mps = threat.exposure.scenarios().first().map_or(0.0, |storm| storm.speed_mps);
            replay
        }))
    }

    fn threat(&self, study: &Study, hurricane: &Hurricane) -> Result<Threat, PlanError> {
        let (exposed, elements): (_, Vec<_>) = study.exposed_elements(&self.plan).into_iter().unzip();
        Ok(Threat { exposed, exposure: hurricane.hazard.expose(&elements).map_err(bad_hazard)? })
    }
}

fn bad_hazard(error: fragility::Error) -> PlanError {
    PlanError::BadInput(error.to_string())
}
