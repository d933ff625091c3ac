//! k-means without random starts: split the widest group until there are enough, then move single points.

use crate::centroid::{Centroid, cheapest, squared_distance};

const MAX_PASSES: usize = 30;
const MAX_RELOCATIONS: usize = 4;
/// A gain below this is rounding, and following it could go in circles.
const LEAST_GAIN: f64 = 1e-12;

/// The group of each point, with none of the `groups` empty. Needs at least as many points as groups.
pub(super) fn k_means(points: &[&[f64]], groups: usize) -> Vec<usize> {
    let mut best = Partition::one_group(points);
    while best.centroids.len() < groups {
        best.split_widest();
    }
    best.settle();
    // Moving single points cannot shift a whole group to where it is needed more; this can.
    if (2..points.len()).contains(&groups) {
        let mut trial = best.clone();
        for _ in 0..MAX_RELOCATIONS {
            trial.split_widest();
            trial.settle();
            trial.merge_closest();
            trial.settle();
            if trial.error() >= best.error() - LEAST_GAIN {
                break;
            }
            best = trial.clone();
        }
    }
    best.group_of
}

#[derive(Clone)]
struct Partition<'a> {
    points: &'a [&'a [f64]],
    group_of: Vec<usize>,
    centroids: Vec<Centroid>,
}

impl<'a> Partition<'a> {
    fn one_group(points: &'a [&'a [f64]]) -> Self {
        Self {
            points,
            group_of: vec![0; points.len()],
            centroids: vec![Centroid::of_points(points.iter().copied())],
        }
    }

    fn point_error(&self, point: usize) -> f64 {
        squared_distance(self.points[point], &self.centroids[self.group_of[point]].mean)
    }

    fn error(&self) -> f64 {
        (0..self.points.len()).map(|point| self.point_error(point)).sum()
    }

    fn move_point(&mut self, point: usize, group: usize) {
        self.centroids[self.group_of[point]].add(self.points[point], -1.0);
        self.centroids[group].add(self.points[point], 1.0);
        self.group_of[point] = group;
    }

    /// Splits the group of the largest error in two, starting from its farthest point.
    fn split_widest(&mut self) {
        let mut errors = vec![0.0; self.centroids.len()];
        (0..self.points.len()).for_each(|point| errors[self.group_of[point]] += self.point_error(point));
        let divisible = (0..errors.len()).filter(|&group| self.centroids[group].size > 1.0);
        let Some((widest, _)) = cheapest(divisible.map(|group| (group, -errors[group]))) else { return };
        let members: Vec<usize> =
            (0..self.points.len()).filter(|&point| self.group_of[point] == widest).collect();
        let Some((farthest, _)) = cheapest(members.iter().map(|&point| (point, -self.point_error(point))))
        else {
            return;
        };
        let added = self.centroids.len();
        self.centroids.push(Centroid::empty(self.points[farthest].len()));
        self.move_point(farthest, added);
        self.settle_among(&members, &[widest, added]);
    }

    /// Merges the two groups that are closest by Ward's criterion.
    fn merge_closest(&mut self) {
        let centroids = &self.centroids;
        let pairs = (0..centroids.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let cost = |earlier: usize, later: usize| {
            centroids[earlier].joining_cost(&centroids[later].mean, centroids[later].size)
        };
        let Some(((kept, gone), _)) = cheapest(pairs.map(|pair| (pair, cost(pair.0, pair.1)))) else {
            return;
        };
        let absorbed = self.centroids.remove(gone);
        self.centroids[kept].add(&absorbed.mean, absorbed.size);
        for group in &mut self.group_of {
            *group = if *group == gone { kept } else { *group - usize::from(*group > gone) };
        }
    }

    fn settle(&mut self) {
        self.settle_among(&Vec::from_iter(0..self.points.len()), &Vec::from_iter(0..self.centroids.len()));
    }

    /// Hartigan's method: moves a point whenever that lowers the error, counting the shift of both means.
    fn settle_among(&mut self, points: &[usize], groups: &[usize]) {
        for _ in 0..MAX_PASSES {
            let mut moved = false;
            for &point in points {
                if let Some(group) = self.better_group(point, groups) {
                    self.move_point(point, group);
                    moved = true;
                }
            }
            if !moved {
                return;
            }
        }
    }

    fn better_group(&self, point: usize, groups: &[usize]) -> Option<usize> {
        let (own, values) = (self.group_of[point], self.points[point]);
        if self.centroids[own].size <= 1.0 {
            return None;
        }
        let saving = -self.centroids[own].joining_cost(values, -1.0);
        let others = groups.iter().filter(|&&group| group != own);
        let (best, cost) =
            cheapest(others.map(|&group| (group, self.centroids[group].joining_cost(values, 1.0))))?;
        (cost < saving - LEAST_GAIN).then_some(best)
    }
}
