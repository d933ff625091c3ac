use crate::centroid::Centroid;
use crate::{ClusterError, HOURS_PER_DAY};

/// Sums of squares of values up to this size cannot overflow.
pub(crate) const LARGEST_MAGNITUDE: f64 = 1e100;

pub(crate) fn is_usable(value: f64) -> bool {
    value.abs() <= LARGEST_MAGNITUDE
}

/// The smallest and largest value of a series.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounds {
    pub min: f64,
    pub max: f64,
}

impl Bounds {
    pub fn of(values: &[f64]) -> Self {
        let empty = Self { min: f64::INFINITY, max: f64::NEG_INFINITY };
        values
            .iter()
            .fold(empty, |so_far, &value| Self { min: so_far.min.min(value), max: so_far.max.max(value) })
    }

    /// A difference as a share of the range; 0 for a constant series.
    pub fn share(self, difference: f64) -> f64 {
        if self.max > self.min { difference / (self.max - self.min) } else { 0.0 }
    }

    pub fn clamp(self, value: f64) -> f64 {
        value.clamp(self.min, self.max)
    }
}

/// Checked series, stored hour by hour so that a day is one slice.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    values: Vec<f64>,
    bounds: Vec<Bounds>,
}

impl Table {
    pub fn new(all_series: &[&[f64]]) -> Result<Self, ClusterError> {
        let expected = all_series.first().map_or(0, |first| first.len());
        for (series, values) in all_series.iter().enumerate() {
            if values.len() != expected {
                return Err(ClusterError::UnequalLengths { series, hours: values.len(), expected });
            }
            if let Some(hour) = values.iter().position(|&value| !is_usable(value)) {
                return Err(ClusterError::BadValue { series, hour, value: values[hour] });
            }
        }
        if expected == 0 {
            return Err(ClusterError::Empty);
        }
        Ok(Self {
            values: (0..expected)
                .flat_map(|hour| all_series.iter().map(move |series| series[hour]))
                .collect(),
            bounds: all_series.iter().map(|series| Bounds::of(series)).collect(),
        })
    }

    /// The given hours alone, with the bounds of the whole table.
    pub fn select(&self, hours: &[usize]) -> Self {
        let values = hours.iter().flat_map(|&hour| self.row(hour)).copied().collect();
        Self { values, bounds: self.bounds.clone() }
    }

    /// Every series without its unit: over the geometric mean of its range and its standard deviation. By range
    /// alone a series with rare extremes, such as load, would count little; by deviation alone, too much.
    pub fn scaled(&self) -> Self {
        let mut values = self.values.clone();
        let mut scaled_bounds = Vec::new();
        for (series, bounds) in self.bounds.iter().enumerate() {
            let shares: Vec<f64> = self.rows().map(|row| bounds.share(row[series] - bounds.min)).collect();
            let deviation = standard_deviation(&shares);
            let max = if deviation > f64::EPSILON { deviation.sqrt().recip() } else { 1.0 };
            for (row, share) in values.chunks_exact_mut(self.series_count()).zip(shares) {
                row[series] = share * max;
            }
            scaled_bounds.push(Bounds { min: 0.0, max });
        }
        Self { values, bounds: scaled_bounds }
    }

    pub fn bounds(&self) -> &[Bounds] {
        &self.bounds
    }

    pub fn series_count(&self) -> usize {
        self.bounds.len()
    }

    pub fn hours(&self) -> usize {
        self.values.len() / self.series_count()
    }

    /// Counts an unfinished last day too.
    pub fn days(&self) -> usize {
        self.hours().div_ceil(HOURS_PER_DAY)
    }

    pub fn full_days(&self) -> usize {
        self.hours() / HOURS_PER_DAY
    }

    pub fn row(&self, hour: usize) -> &[f64] {
        &self.values[hour * self.series_count()..][..self.series_count()]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks_exact(self.series_count())
    }

    /// A day's rows end to end; shorter for an unfinished last day.
    pub fn day(&self, day: usize) -> &[f64] {
        let length = HOURS_PER_DAY * self.series_count();
        &self.values[day * length..self.values.len().min((day + 1) * length)]
    }

    /// The size and mean row of each group of hours. No group may be empty.
    pub fn group_means(&self, group_of_hour: &[usize], groups: usize) -> Vec<Centroid> {
        let mut means = vec![Centroid::empty(self.series_count()); groups];
        for (row, &group) in self.rows().zip(group_of_hour) {
            means[group].add(row, 1.0);
        }
        // Rounding must not carry a mean outside its series' range.
        for centroid in &mut means {
            centroid
                .mean
                .iter_mut()
                .zip(&self.bounds)
                .for_each(|(value, bounds)| *value = bounds.clamp(*value));
        }
        means
    }
}

fn standard_deviation(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    (values.iter().map(|value| (value - mean) * (value - mean)).sum::<f64>() / count).sqrt()
}
