//! The buses whose needs no flow can meet, by Dinic's method.

use super::transport::{Arc, Transport};

/// Less than this is no room.
const NOISE_MW: f64 = 1e-6;
const UNREACHED: u32 = u32::MAX;

struct Flow<'a> {
    transport: &'a Transport,
    /// By arc.
    room_mw: Vec<f64>,
    /// By bus; negative where it has some to spare.
    needs_mw: Vec<f64>,
    /// By bus, the fewest arcs with room that lead to it from a bus in need, against their direction.
    levels: Vec<u32>,
    /// By bus, how many of its arcs have been given up in this phase.
    spent: Vec<usize>,
}

/// By bus, whether it lies in the smallest of the sets that lack the most.
pub(super) fn short_side(transport: &Transport, capacities_mw: Vec<f64>, needs_mw: Vec<f64>) -> Vec<bool> {
    let (levels, spent) = (Vec::new(), vec![0; needs_mw.len()]);
    let mut flow = Flow { transport, room_mw: capacities_mw, needs_mw, levels, spent };
    loop {
        let needy: Vec<usize> =
            (0..flow.needs_mw.len()).filter(|&bus| flow.needs_mw[bus] > NOISE_MW).collect();
        if !flow.layer(&needy) {
            return flow.levels.iter().map(|&level| level != UNREACHED).collect();
        }
        needy.into_iter().for_each(|bus| flow.serve(bus));
    }
}

impl Flow<'_> {
    /// Returns whether any spare power is within reach.
    fn layer(&mut self, needy: &[usize]) -> bool {
        self.levels = vec![UNREACHED; self.needs_mw.len()];
        self.spent.fill(0);
        needy.iter().for_each(|&bus| self.levels[bus] = 0);
        let (mut queue, mut next) = (needy.to_vec(), 0);
        while let Some(&bus) = queue.get(next) {
            next += 1;
            for arc in &self.transport.arcs_into[bus] {
                let tail = self.transport.tails[arc.index()];
                if self.levels[tail] == UNREACHED && self.room_mw[arc.index()] > NOISE_MW {
                    self.levels[tail] = self.levels[bus] + 1;
                    queue.push(tail);
                }
            }
        }
        queue.iter().any(|&bus| self.needs_mw[bus] < -NOISE_MW)
    }

    /// Draws power to a bus along rising levels, until it has enough or no such path is left.
    fn serve(&mut self, needy: usize) {
        let mut path: Vec<Arc> = Vec::new();
        while self.needs_mw[needy] > NOISE_MW {
            let bus = path.last().map_or(needy, |arc| self.transport.tails[arc.index()]);
            if self.needs_mw[bus] < -NOISE_MW {
                let most_mw = self.needs_mw[needy].min(-self.needs_mw[bus]);
                let sent_mw = path.iter().map(|arc| self.room_mw[arc.index()]).fold(most_mw, f64::min);
                for arc in path.drain(..) {
                    self.room_mw[arc.index()] -= sent_mw;
                    self.room_mw[arc.reversed().index()] += sent_mw;
                }
                self.needs_mw[needy] -= sent_mw;
                self.needs_mw[bus] += sent_mw;
            } else if let Some(&arc) = self.transport.arcs_into[bus].get(self.spent[bus]) {
                let rises = self.levels[self.transport.tails[arc.index()]] == self.levels[bus] + 1;
                if rises && self.room_mw[arc.index()] > NOISE_MW {
                    path.push(arc);
                } else {
                    self.spent[bus] += 1;
                }
            } else if let Some(dead_end) = path.pop() {
                self.spent[self.transport.head(dead_end)] += 1;
            } else {
                return;
            }
        }
    }
}
