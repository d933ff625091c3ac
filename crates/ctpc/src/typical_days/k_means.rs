//! k-means without random starts: split the widest group until there are enough, then search locally.

use crate::centroid::{Centroid, cheapest, squared_distance};

const MAX_PASSES: usize = 30;
const MAX_RELOCATIONS: usize = 12;
/// A gain below this is rounding, and following it could go in circles.
const LEAST_GAIN: f64 = 1e-9;

/// The group of each point, with none of the `groups` empty. Needs at least as many points as groups.
pub(super) fn k_means(points: &[&[f64]], groups: usize) -> Vec<usize> {
    let mut best = Partition::one_group(points);
    for _ in 1..groups {
        best.split(0);
    }
    best.settle();
    // Moving single points cannot shift a whole group to where it is needed more; a split and a merge can.
    let mut best_error = best.error();
    for rank in 0..groups.min(MAX_RELOCATIONS) {
        let mut trial = best.clone();
        let Some(halves) = trial.split(rank) else { break };
        trial.merge_closest_except(halves);
        trial.settle();
        let error = trial.error();
        if error < best_error - LEAST_GAIN {
            (best, best_error) = (trial, error);
        }
    }
    best.group_of
}

#[derive(Clone)]
struct Partition<'a> {
    points: &'a [&'a [f64]],
    group_of: Vec<usize>,
    centroids: Vec<Centroid>,
    /// Counts changes, so that a point is compared only with the groups that changed since its last check.
    clock: usize,
    group_changed_at: Vec<usize>,
    point_checked_at: Vec<usize>,
}

impl<'a> Partition<'a> {
    fn one_group(points: &'a [&'a [f64]]) -> Self {
        Self {
            points,
            group_of: vec![0; points.len()],
            centroids: vec![Centroid::of_points(points.iter().copied())],
            clock: 0,
            group_changed_at: vec![0],
            point_checked_at: vec![0; points.len()],
        }
    }

    fn point_error(&self, point: usize) -> f64 {
        squared_distance(self.points[point], &self.centroids[self.group_of[point]].mean)
    }

    fn error(&self) -> f64 {
        (0..self.points.len()).map(|point| self.point_error(point)).sum()
    }

    fn add(&mut self, group: usize, values: &[f64], count: f64) {
        self.centroids[group].add(values, count);
        self.clock += 1;
        self.group_changed_at[group] = self.clock;
    }

    fn move_point(&mut self, point: usize, group: usize) {
        self.add(self.group_of[point], self.points[point], -1.0);
        self.add(group, self.points[point], 1.0);
        self.group_of[point] = group;
    }

    /// The groups of more than one point, from the largest error down.
    fn widest_first(&self) -> Vec<usize> {
        let mut errors = vec![0.0; self.centroids.len()];
        (0..self.points.len()).for_each(|point| errors[self.group_of[point]] += self.point_error(point));
        let mut groups: Vec<_> =
            (0..errors.len()).filter(|&group| self.centroids[group].size > 1.0).collect();
        groups.sort_by(|&first, &second| errors[second].total_cmp(&errors[first]));
        groups
    }

    /// Splits the group of this rank in width, starting from its farthest point, and gives the two halves.
    fn split(&mut self, rank: usize) -> Option<[usize; 2]> {
        let halves = [*self.widest_first().get(rank)?, self.centroids.len()];
        let members: Vec<_> =
            (0..self.points.len()).filter(|&point| self.group_of[point] == halves[0]).collect();
        let (farthest, _) = cheapest(members.iter().map(|&point| (point, -self.point_error(point))))?;
        self.centroids.push(Centroid::empty(self.points[farthest].len()));
        self.group_changed_at.push(0);
        self.move_point(farthest, halves[1]);
        self.settle_by(&members, |partition, point| partition.better_group(point, halves.into_iter()));
        Some(halves)
    }

    /// Merges the two groups that are closest by Ward's criterion: the `halves` only if there are no others.
    fn merge_closest_except(&mut self, halves: [usize; 2]) {
        let pairs =
            (0..self.centroids.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
        let with_cost = |pair: [usize; 2]| {
            let [earlier, later] = pair.map(|group| &self.centroids[group]);
            (pair, earlier.joining_cost(&later.mean, later.size))
        };
        let [kept, gone] =
            cheapest(pairs.filter(|&pair| pair != halves).map(with_cost)).map_or(halves, |best| best.0);
        let absorbed = self.centroids.remove(gone);
        self.group_changed_at.remove(gone);
        self.add(kept, &absorbed.mean, absorbed.size);
        for group in &mut self.group_of {
            *group = if *group == gone { kept } else { *group - usize::from(*group > gone) };
        }
    }

    fn settle(&mut self) {
        self.settle_by(&Vec::from_iter(0..self.points.len()), Self::recheck);
    }

    /// Moves each of the points to the group that `choose` gives it, until it gives none.
    fn settle_by(&mut self, points: &[usize], choose: impl Fn(&mut Self, usize) -> Option<usize>) {
        for _ in 0..MAX_PASSES {
            let began_at = self.clock;
            for &point in points {
                if let Some(group) = choose(self, point) {
                    self.move_point(point, group);
                }
            }
            if self.clock == began_at {
                return;
            }
        }
    }

    fn recheck(&mut self, point: usize) -> Option<usize> {
        let checked_at = std::mem::replace(&mut self.point_checked_at[point], self.clock);
        let has_changed = |group: usize| self.group_changed_at[group] > checked_at;
        let own_has_changed = has_changed(self.group_of[point]);
        let groups = (0..self.centroids.len()).filter(|&group| own_has_changed || has_changed(group));
        self.better_group(point, groups)
    }

    /// Hartigan's rule: the group that lowers the error most by taking the point, as both means shift.
    fn better_group(&self, point: usize, groups: impl Iterator<Item = usize>) -> Option<usize> {
        let (own, values) = (self.group_of[point], self.points[point]);
        if self.centroids[own].size <= 1.0 {
            return None;
        }
        let others = groups.filter(|&group| group != own);
        let (best, cost) =
            cheapest(others.map(|group| (group, self.centroids[group].joining_cost(values, 1.0))))?;
        let saving = -self.centroids[own].joining_cost(values, -1.0);
        (cost < saving - LEAST_GAIN).then_some(best)
    }
}
