//! Optimal cuts of a day into consecutive segments, by dynamic programming.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::HOURS_PER_DAY;
use crate::centroid::{Centroid, cheapest, squared_distance};

type ByHour<T> = [T; HOURS_PER_DAY + 1];

/// A group's mean day, and the peaks whose true values replace the mean of their segments.
pub(super) struct Shape<'a> {
    /// Rows of `series_count` values, end to end.
    pub mean_day: Vec<f64>,
    pub series_count: usize,
    /// The hour of the day and the values of each peak.
    pub peaks: Vec<(usize, &'a [f64])>,
    /// How much this day's squared error counts against other days'.
    pub importance: f64,
}

impl Shape<'_> {
    fn rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.mean_day.chunks_exact(self.series_count)
    }

    fn peaks_in(&self, segment: Range<usize>) -> impl Iterator<Item = &[f64]> {
        self.peaks.iter().filter(move |(hour, _)| segment.contains(hour)).map(|&(_, values)| values)
    }

    /// The day as the segments represent it, laid out like `mean_day`.
    pub fn stepped_day(&self, segments: &[Range<usize>]) -> Vec<f64> {
        let stepped = |segment: &Range<usize>| match self.peaks_in(segment.clone()).next() {
            Some(peak) => peak.repeat(segment.len()),
            None => Centroid::of_points(self.rows().take(segment.end).skip(segment.start))
                .mean
                .repeat(segment.len()),
        };
        segments.iter().flat_map(stepped).collect()
    }

    /// The squared error of each segment, by its start and then its end; infinite if it is not allowed.
    fn segment_errors(&self, longest_peak_h: usize) -> ByHour<ByHour<f64>> {
        let mut errors = [[f64::INFINITY; _]; _];
        for (start, errors_by_end) in errors.iter_mut().enumerate() {
            let (mut centroid, mut spread) = (Centroid::empty(self.series_count), 0.0);
            for (row, end) in self.rows().zip(1..).skip(start) {
                spread += centroid.joining_cost(row, 1.0);
                centroid.add(row, 1.0);
                let mut peaks = self.peaks_in(start..end);
                errors_by_end[end] = match (peaks.next(), peaks.next()) {
                    (None, _) => spread,
                    (Some(peak), None) if end - start <= longest_peak_h => {
                        spread + centroid.size * squared_distance(&centroid.mean, peak)
                    }
                    _ => break,
                };
            }
        }
        errors
    }
}

/// The best cuts of one day into every number of segments.
struct Cuts {
    hours: usize,
    importance: f64,
    /// By number of segments and the hour they end at: the start of the last one, and the least error.
    best: ByHour<ByHour<(usize, f64)>>,
}

impl Cuts {
    fn new(shape: &Shape, longest_peak_h: usize) -> Self {
        let (errors, hours) = (shape.segment_errors(longest_peak_h), shape.rows().len());
        let impossible = (0, f64::INFINITY);
        let mut best: ByHour<ByHour<_>> = [[impossible; _]; _];
        best[0][0] = (0, 0.0);
        for count in 1..=hours {
            for end in count..=hours {
                let options =
                    (count - 1..end).map(|start| (start, best[count - 1][start].1 + errors[start][end]));
                best[count][end] = cheapest(options).unwrap_or(impossible);
            }
        }
        Self { hours, importance: shape.importance, best }
    }

    fn error(&self, count: usize) -> f64 {
        self.importance * self.best[count][self.hours].1
    }

    fn fewest_segments(&self) -> Option<usize> {
        (1..=self.hours).find(|&count| self.error(count).is_finite())
    }

    /// What one more segment gains, as bits that sort as the gain does; `None` if there is no room for one.
    fn gain_bits(&self, count: usize) -> Option<u64> {
        (count < self.hours).then(|| (self.error(count) - self.error(count + 1)).max(0.0).to_bits())
    }

    fn segments(&self, count: usize) -> Vec<Range<usize>> {
        let mut segments = vec![0..0; count];
        let mut end = self.hours;
        for (index, segment) in segments.iter_mut().enumerate().rev() {
            *segment = self.best[index + 1][end].0..end;
            end = segment.start;
        }
        segments
    }
}

/// Cuts the days into `steps` segments in all. Peaks last one hour if there are steps enough for that.
/// `None` if there are too few steps to keep the peaks apart.
pub(super) fn cut_days(shapes: &[Shape], steps: usize) -> Option<Vec<Vec<Range<usize>>>> {
    [1, HOURS_PER_DAY].into_iter().find_map(|longest_peak_h| {
        let days: Vec<Cuts> = shapes.iter().map(|shape| Cuts::new(shape, longest_peak_h)).collect();
        Some(days.iter().zip(allot(&days, steps)?).map(|(day, count)| day.segments(count)).collect())
    })
}

/// Gives each spare step to the day where it gains most; in a tie, to the one with the fewest.
fn allot(days: &[Cuts], steps: usize) -> Option<Vec<usize>> {
    let mut counts: Vec<usize> = days.iter().map(Cuts::fewest_segments).collect::<Option<_>>()?;
    let bid = |day: usize, count: usize| Some((days[day].gain_bits(count)?, Reverse((count, day))));
    let mut bids: BinaryHeap<_> =
        counts.iter().enumerate().filter_map(|(day, &count)| bid(day, count)).collect();
    for _ in 0..steps.checked_sub(counts.iter().sum())? {
        let (_, Reverse((_, day))) = bids.pop()?;
        counts[day] += 1;
        bids.extend(bid(day, counts[day]));
    }
    Some(counts)
}
