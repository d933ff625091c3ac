use serde::{Deserialize, Serialize};

use super::Network;
use super::regressor::Regressor;
use super::samples::{MIN_SCALE, Outlook, Samples};
use super::training::train_member;
use crate::History;
use crate::error::{ForecastError, check_range};
use crate::forecaster::{FLOOR_SHARE, check_horizon};

const FORMAT: u32 = 1;
/// A forecast at most doubles in a year, so that feeding it back cannot overflow.
const MAX_YEARLY_RATIO: f64 = 2.0;

/// A fitted ensemble. Save and load it with any `serde` format; loading checks the format version
/// and every size.
///
/// It is not a [`Forecaster`](crate::Forecaster): a backtest would score it on years that it has
/// already seen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Ensemble")]
pub struct TrainedNetwork(Ensemble);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Ensemble {
    format: Format,
    settings: Network,
    scale: f64,
    members: Vec<Vec<f64>>,
}

/// Checked as soon as it is read, so that a newer file is refused for its version, not its fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "u32")]
struct Format(u32);

impl TrainedNetwork {
    pub(super) fn fit(settings: &Network, history: &History) -> Result<Self, ForecastError> {
        settings.check()?;
        let samples = Samples::new(history.values(), settings);
        Ok(Self(Ensemble {
            format: Format(FORMAT),
            settings: settings.clone(),
            scale: samples.scale,
            members: (0..settings.members).map(|member| train_member(settings, &samples, member)).collect(),
        }))
    }

    /// The settings that it was trained with.
    pub fn settings(&self) -> &Network {
        &self.0.settings
    }

    /// Forecasts the `years` after `history` without training again. The history may have gained
    /// years since training. Each forecast year is fed back as the next one's input.
    ///
    /// # Errors
    /// `years` outside 1 to [`MAX_HORIZON_YEARS`](crate::MAX_HORIZON_YEARS).
    pub fn predict(&self, history: &History, years: usize) -> Result<Vec<f64>, ForecastError> {
        check_horizon(years)?;
        let ensemble = &self.0;
        let mut regressor = Regressor::new(&ensemble.settings);
        let mut values = history.values().to_vec();
        let floor = FLOOR_SHARE * history.last_value();
        for step in 0..years {
            let outlook = Outlook::new(&values, &ensemble.settings);
            let trust = ensemble.settings.damping.powi(step as i32);
            let surprise = trust * ensemble.mean_surprise(&mut regressor, &outlook);
            let next = outlook.level + outlook.trend + surprise * outlook.level;
            values.push(next.min(MAX_YEARLY_RATIO * outlook.level).max(floor));
        }
        Ok(values.split_off(history.values().len()))
    }
}

impl Ensemble {
    fn mean_surprise(&self, regressor: &mut Regressor, outlook: &Outlook) -> f64 {
        let window = outlook.scaled_window(self.scale);
        let outputs = (self.members.iter()).map(|member| regressor.predict(member, &window));
        self.scale * outputs.sum::<f64>() / self.members.len() as f64
    }
}

impl TryFrom<Ensemble> for TrainedNetwork {
    type Error = ForecastError;

    fn try_from(saved: Ensemble) -> Result<Self, ForecastError> {
        saved.settings.check()?;
        check_range("the saved scale", saved.scale, MIN_SCALE..=1e100)?;
        let members = saved.settings.members;
        let found = saved.members.len();
        check_range("the number of saved members", found, members..=members)?;
        let size = Regressor::new(&saved.settings).parameter_count();
        for member in &saved.members {
            check_range("a member's number of weights", member.len(), size..=size)?;
            for &weight in member {
                check_range("a saved weight", weight, -1e9..=1e9)?;
            }
        }
        Ok(Self(saved))
    }
}

impl TryFrom<u32> for Format {
    type Error = ForecastError;

    fn try_from(format: u32) -> Result<Self, ForecastError> {
        check_range("the saved model's format", format, FORMAT..=FORMAT)?;
        Ok(Self(format))
    }
}
