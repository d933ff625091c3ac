//! What a network sees. A *surprise* is a yearly change minus the trend, over the latest value, so
//! it has no unit and stays in range while the series grows.

use super::Network;

/// Fewer years than this give no trend worth learning from.
const MIN_KNOWN_YEARS: usize = 4;
/// Only the latest samples are used, which bounds the time that training takes.
const MAX_SAMPLES: usize = 60;
const TRAINING_SHARE: f64 = 0.8;
/// Keeps the rounding noise of a straight line from being scaled up into a signal.
pub(super) const MIN_SCALE: f64 = 1e-6;

/// The scaled surprises of a window of years, and that of the year after it.
pub(super) struct Sample {
    pub(super) window: Vec<f64>,
    pub(super) target: f64,
}

/// A series as it stood in some year.
pub(super) struct Outlook {
    pub(super) level: f64,
    /// The mean yearly change, weighted towards recent years.
    pub(super) trend: f64,
    /// The latest surprises, oldest first, with zeros for years before the history.
    pub(super) window: Vec<f64>,
}

impl Outlook {
    /// `values` holds at least two years.
    pub(super) fn new(values: &[f64], settings: &Network) -> Self {
        let changes = values.windows(2).map(|pair| pair[1] - pair[0]);
        let (mut weighted_sum, mut total_weight) = (0.0, 0.0);
        for change in changes.clone() {
            weighted_sum = settings.trend_decay * weighted_sum + change;
            total_weight = settings.trend_decay * total_weight + 1.0;
        }
        let (level, trend) = (values[values.len() - 1], weighted_sum / total_weight);
        let mut window = vec![0.0; settings.window_years];
        for (surprise, change) in window.iter_mut().rev().zip(changes.rev()) {
            *surprise = (change - trend) / level;
        }
        Self { level, trend, window }
    }

    pub(super) fn scaled_window(&self, scale: f64) -> Vec<f64> {
        self.window.iter().map(|each| each / scale).collect()
    }
}

/// Samples split 80/20 in time order.
pub(super) struct Samples {
    pub(super) training: Vec<Sample>,
    pub(super) validation: Vec<Sample>,
    /// The root mean square of the training targets, by which every surprise is divided.
    pub(super) scale: f64,
}

impl Samples {
    /// `values` holds at least six years, so neither part is empty.
    pub(super) fn new(values: &[f64], settings: &Network) -> Self {
        let first = MIN_KNOWN_YEARS.max(values.len().saturating_sub(MAX_SAMPLES));
        let unscaled: Vec<_> = (first..values.len())
            .map(|known| {
                let outlook = Outlook::new(&values[..known], settings);
                let surprise = (values[known] - outlook.level - outlook.trend) / outlook.level;
                (outlook, surprise)
            })
            .collect();
        let split = (TRAINING_SHARE * unscaled.len() as f64) as usize;
        let squares = unscaled[..split].iter().map(|(_, next)| next * next);
        let scale = (squares.sum::<f64>() / split as f64).sqrt().max(MIN_SCALE);
        let mut samples = unscaled.iter().map(|(outlook, surprise)| Sample {
            window: outlook.scaled_window(scale),
            target: surprise / scale,
        });
        Self { training: samples.by_ref().take(split).collect(), validation: samples.collect(), scale }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_latest_fifth_validates_and_does_not_touch_the_scale() {
        let mut values: Vec<_> = (0..24).map(|age| 1.05_f64.powi(age)).collect();
        let calm = Samples::new(&values, &Network::default());
        values[20] *= 3.0;
        let shocked = Samples::new(&values, &Network::default());
        assert_eq!((calm.training.len(), calm.validation.len()), (16, 4));
        assert_eq!(calm.scale, shocked.scale);
        assert!(shocked.validation[0].target > 10.0 * calm.validation[0].target);
    }
}
