use std::ops::RangeInclusive;

use crate::peaks::peak_hours;
use crate::representative_hours::Reduction;
use crate::table::Table;
use crate::{Accuracy, ClusterError, Clustering, HOURS_PER_DAY, Method, RepresentativeHours, Step};
use crate::{chronological, typical_days};

const DEFAULT_STEPS: usize = 96;
const DEFAULT_STEPS_PER_TYPICAL_DAY: usize = 8;
const DEFAULT_TWO_LEVEL_DAYS: usize = 120;

/// Checked series and settings, ready to be solved for any number of steps.
pub(crate) struct Problem<'a> {
    series: Vec<&'a [f64]>,
    method: Method,
    days: Option<usize>,
    /// The hours of the days kept whole, ascending.
    whole_hours: Vec<usize>,
    /// The other hours, which the method clusters, ascending.
    pooled_hours: Vec<usize>,
    pool: Table,
    /// Rows of `pool`.
    peaks: Vec<usize>,
}

impl<'a> Problem<'a> {
    pub fn new(settings: &Clustering, series: Vec<&'a [f64]>) -> Result<Self, ClusterError> {
        let table = Table::new(&series)?;
        let days = settings.days.filter(|_| settings.method != Method::Chronological);
        if let Some(days) = days.filter(|days| !(1..=table.days()).contains(days)) {
            return Err(ClusterError::DaysOutOfRange { days, max: table.days() });
        }
        let mut is_whole = vec![false; table.days()];
        for &day in &settings.whole_days {
            *is_whole
                .get_mut(day)
                .ok_or(ClusterError::WholeDayOutOfRange { day, last: table.days() - 1 })? = true;
        }
        let (whole_hours, pooled_hours): (Vec<_>, Vec<_>) =
            (0..table.hours()).partition(|hour| is_whole[hour / HOURS_PER_DAY]);
        let peaks = peak_hours(&table, &settings.peaks)?;
        let peaks = peaks.iter().filter_map(|hour| pooled_hours.binary_search(hour).ok()).collect();
        let pool = table.select(&pooled_hours);
        Ok(Self { series, method: settings.method, days, whole_hours, pooled_hours, pool, peaks })
    }

    pub fn allowed_steps(&self) -> RangeInclusive<usize> {
        let hours = self.hours();
        let min = self.days.filter(|_| self.method == Method::TypicalDays).unwrap_or(1);
        min..=self.days.map_or(hours, |days| hours.min(days * HOURS_PER_DAY))
    }

    pub fn default_steps(&self) -> usize {
        let (min, max) = self.allowed_steps().into_inner();
        DEFAULT_STEPS.clamp(min, max)
    }

    pub fn solve(&self, steps: usize) -> Result<RepresentativeHours, ClusterError> {
        let (min, max) = self.allowed_steps().into_inner();
        if !(min..=max).contains(&steps) {
            return Err(ClusterError::StepsOutOfRange { steps, min, max });
        }
        let Reduction { steps, step_of_hour } = self.with_whole_days(self.reduce_pool(steps)?);
        let measure = |(index, original): (usize, &&[f64])| {
            let step_values: Vec<f64> = steps.iter().map(|step| step.values[index]).collect();
            Accuracy::measure(original, &step_values, &step_of_hour)
        };
        let accuracy = self.series.iter().enumerate().map(measure).collect();
        Ok(RepresentativeHours { steps, step_of_hour, accuracy })
    }

    fn hours(&self) -> usize {
        self.whole_hours.len() + self.pooled_hours.len()
    }

    fn reduce_pool(&self, steps: usize) -> Result<Reduction, ClusterError> {
        // Days kept whole can leave fewer days and hours than were asked for.
        let steps = steps.min(self.pool.hours());
        let days_or = |default| self.days.unwrap_or(default).min(self.pool.days());
        match self.method {
            _ if steps == 0 => Ok(Reduction::default()),
            Method::TypicalDays => {
                let days = days_or(steps.div_ceil(DEFAULT_STEPS_PER_TYPICAL_DAY));
                typical_days::reduce(&self.pool, &self.peaks, days, steps)
            }
            Method::TwoLevel => {
                let days = days_or(DEFAULT_TWO_LEVEL_DAYS.max(steps.div_ceil(HOURS_PER_DAY)));
                Ok(chronological::two_level(&self.pool, days, steps))
            }
            Method::Chronological => Ok(chronological::hours_only(&self.pool, steps)),
        }
    }

    fn with_whole_days(&self, pooled: Reduction) -> Reduction {
        let mut step_of_hour = vec![0; self.hours()];
        for (&hour, step) in self.pooled_hours.iter().zip(pooled.step_of_hour) {
            step_of_hour[hour] = step;
        }
        let mut steps = pooled.steps;
        let first_period = steps.last().map_or(0, |step| step.period + 1);
        for (index, &hour) in self.whole_hours.iter().enumerate() {
            step_of_hour[hour] = steps.len();
            let values = self.series.iter().map(|series| series[hour]).collect();
            steps.push(Step {
                period: first_period + index / HOURS_PER_DAY,
                duration_h: 1.0,
                weight_h: 1.0,
                values,
            });
        }
        Reduction { steps, step_of_hour }
    }
}
