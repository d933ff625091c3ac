//! Ward's agglomerative clustering, restricted to neighbours in time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::centroid::Centroid;

/// Merges the closest neighbours until `groups` are left, in O(n log n), and gives each item's group.
/// The earlier pair wins a tie.
pub(crate) fn merge_neighbours(items: Vec<Centroid>, groups: usize) -> Vec<usize> {
    let merges = items.len().saturating_sub(groups);
    let mut chain = Chain::new(items);
    for _ in 0..merges {
        chain.merge_closest();
    }
    let mut groups_begun = 0;
    let group_of = |run: &Run| {
        groups_begun += usize::from(!run.absorbed);
        groups_begun - 1
    };
    chain.runs.iter().map(group_of).collect()
}

/// Consecutive items that have merged, stored at the index of the first.
struct Run {
    centroid: Centroid,
    previous: Option<usize>,
    next: usize,
    absorbed: bool,
    /// Tells this run's current entry in the heap from its outdated ones.
    revision: usize,
}

/// The merge of a run with the next one.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// The bits of a float that is not negative sort as the float does.
    cost_bits: u64,
    run: usize,
    revision: usize,
}

struct Chain {
    runs: Vec<Run>,
    candidates: BinaryHeap<Reverse<Candidate>>,
}

impl Chain {
    fn new(items: Vec<Centroid>) -> Self {
        let run = |(index, centroid): (usize, Centroid)| Run {
            centroid,
            previous: index.checked_sub(1),
            next: index + 1,
            absorbed: false,
            revision: 0,
        };
        let mut chain =
            Self { runs: items.into_iter().enumerate().map(run).collect(), candidates: BinaryHeap::new() };
        (0..chain.runs.len()).for_each(|index| chain.price(index));
        chain
    }

    fn price(&mut self, index: usize) {
        self.runs[index].revision += 1;
        let run = &self.runs[index];
        if let Some(next) = self.runs.get(run.next) {
            let cost_bits = run.centroid.joining_cost(&next.centroid.mean, next.centroid.size).to_bits();
            self.candidates.push(Reverse(Candidate { cost_bits, run: index, revision: run.revision }));
        }
    }

    fn merge_closest(&mut self) {
        while let Some(Reverse(candidate)) = self.candidates.pop() {
            let run = &self.runs[candidate.run];
            if !run.absorbed && run.revision == candidate.revision {
                return self.absorb_next(candidate.run);
            }
        }
    }

    fn absorb_next(&mut self, index: usize) {
        let next_index = self.runs[index].next;
        let (before, from_next) = self.runs.split_at_mut(next_index);
        let (run, next) = (&mut before[index], &mut from_next[0]);
        run.centroid.add(&next.centroid.mean, next.centroid.size);
        run.next = next.next;
        next.absorbed = true;

        let (previous, following) = (run.previous, run.next);
        if let Some(following) = self.runs.get_mut(following) {
            following.previous = Some(index);
        }
        self.price(index);
        if let Some(previous) = previous {
            self.price(previous);
        }
    }
}
