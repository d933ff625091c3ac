//! The changes to a basis since it was factored, in product form.

use super::packed::{Entry, Packed, substitute};

pub(super) const MOST_UPDATES: usize = 64;

/// An entry in its row's list, which runs from the latest update to the first.
#[derive(Clone, Copy)]
struct Link {
    /// Counted from 1; 0 ends the list.
    next: u32,
    update: u32,
    value: f64,
}

#[derive(Default)]
pub(super) struct Updates {
    /// Each replaced column's row and inverse pivot, and its other entries.
    pivots: Vec<Entry>,
    columns: Packed,
    /// The same entries by row, since a row of the inverse meets few of them.
    first_links: Vec<u32>,
    links: Vec<Link>,
}

impl Updates {
    pub fn clear(&mut self, rows: usize) {
        self.pivots.clear();
        self.columns.clear();
        self.links.clear();
        self.first_links.clear();
        self.first_links.resize(rows, 0);
    }

    pub fn count(&self) -> usize {
        self.pivots.len()
    }

    /// Replaces the basic column of a row by one that has these entries in terms of the basis.
    pub fn push(&mut self, row: usize, pivot: f64, solved: &[Entry]) {
        for &(other, value) in solved.iter().filter(|entry| entry.0 as usize != row) {
            self.columns.push((other, value));
            let next = std::mem::replace(&mut self.first_links[other as usize], self.links.len() as u32 + 1);
            self.links.push(Link { next, update: self.pivots.len() as u32, value });
        }
        self.columns.close();
        self.pivots.push((row as u32, 1.0 / pivot));
    }

    pub fn solve(&self, vector: &mut [f64]) {
        for (update, &pivot) in self.pivots.iter().enumerate() {
            substitute(vector, pivot, &self.columns, update);
        }
    }

    pub fn solve_transposed(&self, vector: &mut [f64]) {
        if self.pivots.is_empty() {
            return;
        }
        // By update, its column times the vector.
        let mut products = [0.0; MOST_UPDATES];
        let add = |products: &mut [f64], row: usize, change: f64| {
            let mut next = self.first_links[row];
            while let Some(link) = self.links.get((next as usize).wrapping_sub(1)) {
                products[link.update as usize] += change * link.value;
                next = link.next;
            }
        };
        for (row, &value) in vector.iter().enumerate().filter(|(_, value)| **value != 0.0) {
            add(&mut products, row, value);
        }
        for (update, &(row, inverse)) in self.pivots.iter().enumerate().rev() {
            let before = vector[row as usize];
            vector[row as usize] = inverse * (before - products[update]);
            if vector[row as usize] != before {
                add(&mut products, row as usize, vector[row as usize] - before);
            }
        }
    }
}
