//! Exact scenario reduction in one dimension.
//!
//! On a line, the nearest distribution with a given number of points splits the sorted speeds into runs and
//! moves each run to its median. Dynamic programming finds the best split. The best start of the last run never
//! moves left as its end moves right, so divide and conquer needs `n log n` steps for each scenario.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::error::{Checked, check_count, check_speed, check_total_weight, check_weight};
use crate::limits::{MAX_SAMPLES, MAX_SAMPLES_TIMES_SCENARIOS, MAX_SCENARIOS};

/// The few speeds that are nearest to many in Kantorovich distance.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reduction {
    /// The kept speeds, ascending.
    pub speeds_mps: Vec<f64>,
    /// The probability of each.
    pub probabilities: Vec<f64>,
    /// The distance left: the mean gap between an original speed and the one that stands for it.
    pub distance_mps: f64,
}

impl Reduction {
    /// Reduces pairs of a speed in m/s and a relative weight to at most `scenarios` speeds, optimally.
    pub fn new(weighted_speeds: &[(f64, f64)], scenarios: usize) -> Result<Self, Error> {
        check_count("samples", weighted_speeds.len(), MAX_SAMPLES)?;
        check_count("scenarios", scenarios, MAX_SCENARIOS)?;
        check_effort(weighted_speeds.len(), scenarios)?;
        for &(speed_mps, weight) in weighted_speeds {
            check_speed("a speed", speed_mps)?;
            check_weight(weight)?;
        }
        let total: f64 = weighted_speeds.iter().map(|&(_, weight)| weight).sum();
        check_total_weight(total)?;
        // Probabilities that already sum to 1 come back digit for digit.
        let total = if (total - 1.0).abs() < 1e-14 { 1.0 } else { total };

        let sorted = SortedSpeeds::new(weighted_speeds);
        let mut reduction = Self { speeds_mps: Vec::new(), probabilities: Vec::new(), distance_mps: 0.0 };
        for run in sorted.best_runs(scenarios) {
            let median_mps = sorted.points[sorted.median(run.clone())].0;
            let points = sorted.points[run].iter();
            reduction.speeds_mps.push(median_mps);
            reduction.probabilities.push(points.clone().map(|&(_, weight)| weight).sum::<f64>() / total);
            reduction.distance_mps +=
                points.map(|&(speed_mps, weight)| weight * (speed_mps - median_mps).abs()).sum::<f64>()
                    / total;
        }
        Ok(reduction)
    }
}

pub(crate) fn check_effort(samples: usize, scenarios: usize) -> Checked {
    check_count("samples times scenarios", samples.saturating_mul(scenarios), MAX_SAMPLES_TIMES_SCENARIOS)
}

/// Distinct ascending speeds with positive weights, and running sums that price any run at once.
struct SortedSpeeds {
    points: Vec<(f64, f64)>,
    weight_before: Vec<f64>,
    moment_before: Vec<f64>,
}

/// For each count of leading speeds, their least cost in a given number of runs and where the last run starts.
struct Layer {
    cost: Vec<f64>,
    last_start: Vec<u32>,
}

impl SortedSpeeds {
    fn new(weighted_speeds: &[(f64, f64)]) -> Self {
        let mut points: Vec<_> =
            weighted_speeds.iter().copied().filter(|&(_, weight)| weight > 0.0).collect();
        points.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
        let points: Vec<(f64, f64)> = points
            .chunk_by(|left, right| left.0 == right.0)
            .map(|equal| (equal[0].0, equal.iter().map(|&(_, weight)| weight).sum()))
            .collect();
        let (mut weight_before, mut moment_before) = (vec![0.0], vec![0.0]);
        for (index, &(speed_mps, weight)) in points.iter().enumerate() {
            weight_before.push(weight_before[index] + weight);
            moment_before.push(moment_before[index] + weight * speed_mps);
        }
        Self { points, weight_before, moment_before }
    }

    fn median(&self, Range { start, end }: Range<usize>) -> usize {
        let half = 0.5 * (self.weight_before[start] + self.weight_before[end]);
        // Samples weigh the same, so the middle is nearly always right and saves the search.
        let middle = (start + end - 1) / 2;
        if self.weight_before[middle] <= half && half <= self.weight_before[middle + 1] {
            return middle;
        }
        start + self.weight_before[start + 1..end].partition_point(|&weight| weight < half)
    }

    /// Weight times distance of moving a run to its median.
    fn cost(&self, run: Range<usize>) -> f64 {
        let median = self.median(run.clone());
        let above_less_below = |sums: &[f64]| sums[run.end] + sums[run.start] - 2.0 * sums[median];
        above_less_below(&self.moment_before) - self.points[median].0 * above_less_below(&self.weight_before)
    }

    fn best_runs(&self, most_runs: usize) -> Vec<Range<usize>> {
        let count = self.points.len();
        if count <= most_runs {
            return (0..count).map(|index| index..index + 1).collect();
        }
        let mut cost: Vec<_> =
            (0..=count).map(|end| if end == 0 { 0.0 } else { self.cost(0..end) }).collect();
        let mut last_starts = Vec::new();
        for runs in 2..=most_runs {
            let mut layer = Layer { cost: vec![f64::INFINITY; count + 1], last_start: vec![0; count + 1] };
            let first_end = if runs == most_runs { count } else { runs };
            self.fill(&mut layer, &cost, first_end..count + 1, runs - 1..count);
            cost = layer.cost;
            last_starts.push(layer.last_start);
        }
        let mut bounds = vec![count];
        for last_start in last_starts.iter().rev() {
            bounds.insert(0, last_start[bounds[0]] as usize);
        }
        bounds.insert(0, 0);
        bounds.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    /// Fills the layer at `ends`, given that the last run starts within `starts`.
    fn fill(&self, layer: &mut Layer, earlier_cost: &[f64], ends: Range<usize>, starts: Range<usize>) {
        if ends.is_empty() {
            return;
        }
        let end = ends.start.midpoint(ends.end);
        let (mut least, mut best_start) = (f64::INFINITY, starts.start);
        for (start, earlier) in earlier_cost.iter().enumerate().take(starts.end.min(end)).skip(starts.start) {
            let cost = earlier + self.cost(start..end);
            if cost < least {
                (least, best_start) = (cost, start);
            }
        }
        layer.cost[end] = least;
        layer.last_start[end] = best_start as u32;
        self.fill(layer, earlier_cost, ends.start..end, starts.start..best_start + 1);
        self.fill(layer, earlier_cost, end + 1..ends.end, best_start..starts.end);
    }
}
