//! The connected parts of a network.

use crate::BusId;

/// The connected parts of a network, numbered in the order of their first buses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Islands {
    island_of_bus: Vec<usize>,
    pub(super) first_buses: Vec<usize>,
}

impl Islands {
    /// The islands that `edges` form. Edges to buses beyond `bus_count` are ignored.
    pub fn new(bus_count: usize, edges: impl IntoIterator<Item = (BusId, BusId)>) -> Self {
        let mut parents: Vec<usize> = (0..bus_count).collect();
        let root = |parents: &mut [usize], mut bus: usize| {
            while parents[bus] != bus {
                parents[bus] = parents[parents[bus]];
                bus = parents[bus];
            }
            bus
        };
        for (from, to) in edges.into_iter().filter(|(from, to)| from.max(to).index() < bus_count) {
            let (left, right) = (root(&mut parents, from.index()), root(&mut parents, to.index()));
            parents[left.max(right)] = left.min(right);
        }
        let mut islands = Self { island_of_bus: vec![0; bus_count], first_buses: Vec::new() };
        for bus in 0..bus_count {
            let first = root(&mut parents, bus);
            if first == bus {
                islands.island_of_bus[bus] = islands.first_buses.len();
                islands.first_buses.push(bus);
            }
            islands.island_of_bus[bus] = islands.island_of_bus[first];
        }
        islands
    }

    /// The number of islands.
    pub fn count(&self) -> usize {
        self.first_buses.len()
    }

    /// The island of a bus.
    pub fn of(&self, bus: BusId) -> usize {
        self.island_of_bus[bus.index()]
    }

    /// Whether a bus is its island's first, which the power flow holds at angle 0.
    pub fn is_reference(&self, bus: BusId) -> bool {
        self.first_buses[self.of(bus)] == bus.index()
    }
}
