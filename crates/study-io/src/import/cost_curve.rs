//! Polynomial and piecewise costs as a generator's segments.

use stormgrid_grid_model::Generator;
use stormgrid_grid_model::limits::MAX_SEGMENTS;

use super::note::Notes;

/// Chords are halved until they lie within this share of the cost, or there are `MAX_CHORDS`.
const CHORD_TOLERANCE: f64 = 4e-4;
const MAX_CHORDS: usize = 32;
/// Below this share of a unit's range, costs are too small for their relative error to matter.
const LOW_OUTPUT_SHARE: f64 = 0.2;
const CHORD_NOTE: &str = "polynomial costs become linear segments, within 0.04% at any output from a fifth of \
                          the unit's range up to the total load";
const ROUNDING: f64 = 1e-9;

/// An output in MW and its cost in $/h.
type Point = (f64, f64);

/// The hourly cost of a unit as a function of its output.
pub(super) enum CostCurve {
    /// Coefficients from the highest power down to the constant.
    Polynomial(Vec<f64>),
    /// Breakpoints by strictly rising output. The outer pieces go on for ever.
    Piecewise(Vec<Point>),
}

impl CostCurve {
    /// Sets the prices of a unit whose limits are final. `load_mw` is the most that it is likely to serve.
    pub fn price(&self, unit: &mut Generator, load_mw: f64, notes: &mut Notes) {
        let (min_mw, max_mw) = (unit.min_mw, unit.max_mw);
        let outputs_mw = match self {
            // A unit with a fixed output still needs a price.
            _ if max_mw - min_mw < 1e-6 => vec![min_mw, min_mw + 1.0],
            Self::Polynomial(coefficients) => {
                let (outputs_mw, error) = chord_ends(coefficients, min_mw, max_mw, load_mw);
                if error > CHORD_TOLERANCE {
                    let message = format!(
                        "polynomial costs become {MAX_CHORDS} linear segments, too few for an error of 0.04%"
                    );
                    notes.approximated(
                        &message,
                        &format!("{} is off by up to {:.3}%", unit.name, 100.0 * error),
                    );
                } else if error > ROUNDING {
                    notes.approximated(CHORD_NOTE, &unit.name);
                }
                outputs_mw
            }
            Self::Piecewise(points) => {
                let all_mw = points.iter().map(|point| point.0);
                let inner_mw: Vec<f64> = all_mw.filter(|&mw| min_mw < mw && mw < max_mw).collect();
                let stride = inner_mw.len().div_ceil(MAX_SEGMENTS - 1).max(1);
                if stride > 1 {
                    notes.approximated(&format!("costs are thinned to {MAX_SEGMENTS} segments"), &unit.name);
                }
                [min_mw].into_iter().chain(inner_mw.into_iter().step_by(stride)).chain([max_mw]).collect()
            }
        };
        let (hull, is_convex) = lower_hull(outputs_mw.into_iter().map(|mw| (mw, self.usd_per_h(mw))));
        if !is_convex {
            notes.approximated("costs that are not convex become their convex envelope", &unit.name);
        }
        unit.cost_usd_per_mwh = hull.windows(2).map(|ends| slope(ends[0], ends[1])).collect();
        if hull.len() > 2 {
            unit.segment_mw = hull.windows(2).map(|ends| ends[1].0 - ends[0].0).collect();
        }
        let no_load_usd_per_h = hull[0].1 - unit.cost_usd_per_mwh[0] * min_mw;
        unit.no_load_usd_per_h = if no_load_usd_per_h.abs() < ROUNDING { 0.0 } else { no_load_usd_per_h };
    }

    fn usd_per_h(&self, output_mw: f64) -> f64 {
        match self {
            Self::Polynomial(coefficients) => polynomial(coefficients.iter().copied(), output_mw),
            Self::Piecewise(points) if points.len() < 2 => points.first().map_or(0.0, |point| point.1),
            Self::Piecewise(points) => {
                let right = points.partition_point(|point| point.0 <= output_mw).clamp(1, points.len() - 1);
                let left = points[right - 1];
                left.1 + slope(left, points[right]) * (output_mw - left.0)
            }
        }
    }
}

fn polynomial(coefficients: impl Iterator<Item = f64>, output_mw: f64) -> f64 {
    coefficients.fold(0.0, |sum, coefficient| sum * output_mw + coefficient)
}

fn slope(left: Point, right: Point) -> f64 {
    (right.1 - left.1) / (right.0 - left.0)
}

/// Halves the worst chord again and again, so that segments are short only where the curve bends.
///
/// Also returns the largest relative error that is left.
fn chord_ends(coefficients: &[f64], min_mw: f64, max_mw: f64, load_mw: f64) -> (Vec<f64>, f64) {
    let cost = |output_mw| polynomial(coefficients.iter().copied(), output_mw);
    let low_mw = LOW_OUTPUT_SHARE * (max_mw - min_mw).min(load_mw);
    let relative_error = |ends: &[f64]| {
        let error_at = |share: f64| {
            let chord = cost(ends[0]) + share * (cost(ends[1]) - cost(ends[0]));
            (chord - cost(ends[0] + share * (ends[1] - ends[0]))).abs()
        };
        let nearest_mw = 0.0_f64.clamp(ends[0], ends[1]).abs().max(low_mw);
        let scale = polynomial(coefficients.iter().map(|coefficient| coefficient.abs()), nearest_mw);
        let beyond_load = (nearest_mw / load_mw).max(1.0).powi(4);
        error_at(0.5).max(error_at(0.25)) / (scale * beyond_load + ROUNDING)
    };
    let mut ends_mw = vec![min_mw, max_mw];
    loop {
        let errors = ends_mw.windows(2).map(relative_error).enumerate();
        let (worst, error) = errors.max_by(|left, right| left.1.total_cmp(&right.1)).unwrap_or_default();
        if error > CHORD_TOLERANCE && ends_mw.len() <= MAX_CHORDS {
            ends_mw.insert(worst + 1, ends_mw[worst].midpoint(ends_mw[worst + 1]));
        } else {
            return (ends_mw, error);
        }
    }
}

/// The corners of the convex envelope, and whether no point lay above it.
fn lower_hull(points: impl Iterator<Item = Point>) -> (Vec<Point>, bool) {
    let (mut hull, mut is_convex) = (Vec::<Point>::new(), true);
    for point in points {
        while let [.., left, middle] = hull[..] {
            let above = middle.1 - left.1 - slope(left, point) * (middle.0 - left.0);
            let noise = ROUNDING * (1.0 + middle.1.abs());
            if above < -noise {
                break;
            }
            is_convex &= above <= noise;
            hull.pop();
        }
        hull.push(point);
    }
    (hull, is_convex)
}
