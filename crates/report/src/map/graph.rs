//! The buses as a connected graph, for laying them out.

use std::collections::VecDeque;

use stormgrid_grid_model::Grid;

pub(super) const UNREACHED: u32 = u32::MAX;

pub(super) struct Graph {
    pub neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// Lines, links and candidates, and ties that keep islands near each other.
    pub fn new(grid: &Grid) -> Self {
        let mut graph = Self { neighbours: vec![Vec::new(); grid.buses.len()] };
        (grid.lines.iter().map(|line| (line.from, line.to)))
            .chain(grid.links.iter().map(|link| (link.from, link.to)))
            .chain(grid.candidates.iter().map(|candidate| (candidate.from, candidate.to)))
            .for_each(|(from, to)| graph.join(from.index(), to.index()));
        let (mut hops, mut islands) = (vec![UNREACHED; grid.buses.len()], Vec::new());
        for bus in 0..hops.len() {
            if hops[bus] == UNREACHED {
                islands.push(graph.explore(bus, &mut hops));
            }
        }
        (1..islands.len()).for_each(|island| graph.join(islands[island], islands[(island - 1) / 3]));
        for neighbours in &mut graph.neighbours {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        graph
    }

    /// The fewest branches from `start` to each bus.
    pub fn hops_from(&self, start: usize) -> Vec<u32> {
        let mut hops = vec![UNREACHED; self.neighbours.len()];
        self.explore(start, &mut hops);
        hops
    }

    fn join(&mut self, from: usize, to: usize) {
        self.neighbours[from].push(to);
        self.neighbours[to].push(from);
    }

    /// Fills in the hops of the island of `start`, and returns its farthest bus.
    fn explore(&self, start: usize, hops: &mut [u32]) -> usize {
        let (mut queue, mut farthest) = (VecDeque::from([start]), start);
        hops[start] = 0;
        while let Some(bus) = queue.pop_front() {
            farthest = bus;
            for &next in &self.neighbours[bus] {
                if hops[next] == UNREACHED {
                    hops[next] = hops[bus] + 1;
                    queue.push_back(next);
                }
            }
        }
        farthest
    }
}
