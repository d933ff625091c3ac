//! A basis as sparse triangular factors, with its later changes.
//!
//! Each basic column is known by the row on which it was pivoted, so all vectors go by row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::packed::{Entry, Packed, TINY, substitute, subtract};
use super::updates::{MOST_UPDATES, Updates};

/// A pivot must be this share of the largest in its column.
const STABLE_SHARE: f64 = 0.05;
/// A column of which less is left depends on those before it.
const INDEPENDENT_SHARE: f64 = 1e-9;
const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Factors {
    /// Each pivot's row and inverse, in order.
    pivots: Vec<Entry>,
    /// The rows of the pivots that eliminate something, in order, and the multipliers of each.
    eliminating: Vec<u32>,
    lower: Packed,
    /// The rows that those change, in order, and the same multipliers by row.
    eliminated: Vec<u32>,
    lower_rows: Packed,
    /// By pivot, the entries above it, and those to its right.
    upper_columns: Packed,
    upper_rows: Packed,
    pub updates: Updates,
}

/// What factoring needs besides its result.
struct Elimination {
    /// By row, its pivot's place in the order, and among those that eliminate.
    places: Vec<(u32, u32)>,
    /// By row, how many columns that are still to come have an entry in it.
    row_counts: Vec<u32>,
    work: Vec<f64>,
    is_touched: Vec<bool>,
    touched: Vec<u32>,
    due: BinaryHeap<Reverse<u32>>,
}

impl Factors {
    /// Factors a largest independent set of `columns`, and gives each row that is left over its slack. Returns, by
    /// row, which of them was pivoted there.
    pub fn factor(&mut self, rows: usize, columns: &[&[Entry]]) -> Vec<Option<usize>> {
        self.pivots.clear();
        self.eliminating.clear();
        self.updates.clear(rows);
        [&mut self.lower, &mut self.upper_columns].into_iter().for_each(Packed::clear);
        let mut elimination = Elimination {
            places: vec![(NONE, NONE); rows],
            row_counts: vec![0; rows],
            work: vec![0.0; rows],
            is_touched: vec![false; rows],
            touched: Vec::new(),
            due: BinaryHeap::new(),
        };
        columns.iter().copied().flatten().for_each(|entry| elimination.row_counts[entry.0 as usize] += 1);
        let mut pivoted = vec![None; rows];
        for column in singletons_first(rows, columns) {
            if let Some(row) = self.eliminate(&mut elimination, columns[column]) {
                pivoted[row] = Some(column);
            }
        }
        for row in (0..rows).filter(|&row| pivoted[row].is_none()) {
            elimination.places[row].0 = self.pivots.len() as u32;
            self.pivots.push((row as u32, -1.0));
            self.upper_columns.close();
        }
        let entries = self.pivots.iter().enumerate().flat_map(|(place, &(own_row, _))| {
            let above = self.upper_columns.get(place).iter();
            let places = &elimination.places;
            above.map(move |&(row, value)| (places[row as usize].0 as usize, (own_row, value)))
        });
        self.upper_rows = Packed::gathered(rows, entries);
        let entries = self.eliminating.iter().enumerate().flat_map(|(step, &own_row)| {
            self.lower.get(step).iter().map(move |&(row, value)| (row as usize, (own_row, value)))
        });
        self.lower_rows = Packed::gathered(rows, entries);
        self.eliminated.clear();
        self.eliminated.extend(
            self.pivots
                .iter()
                .map(|pivot| pivot.0)
                .filter(|&row| !self.lower_rows.get(row as usize).is_empty()),
        );
        pivoted
    }

    /// Applies the pivots so far to a column, and pivots on what is left of it.
    fn eliminate(&mut self, elimination: &mut Elimination, column: &[Entry]) -> Option<usize> {
        for &(row, value) in column {
            elimination.row_counts[row as usize] -= 1;
            elimination.add(row, value);
        }
        while let Some(Reverse(step)) = elimination.due.pop() {
            let multiple = elimination.work[self.eliminating[step as usize] as usize];
            self.lower
                .get(step as usize)
                .iter()
                .for_each(|&(row, value)| elimination.add(row, -multiple * value));
        }
        let pivot = elimination.pivot(column);
        if let Some((pivot_row, value)) = pivot {
            let before = self.lower.entry_count();
            for &row in elimination.touched.iter().filter(|&&row| row != pivot_row) {
                match elimination.work[row as usize] {
                    entry if entry.abs() < TINY => {}
                    entry if elimination.places[row as usize].0 == NONE => {
                        self.lower.push((row, entry / value))
                    }
                    entry => self.upper_columns.push((row, entry)),
                }
            }
            let place = &mut elimination.places[pivot_row as usize];
            place.0 = self.pivots.len() as u32;
            if self.lower.entry_count() > before {
                place.1 = self.eliminating.len() as u32;
                self.eliminating.push(pivot_row);
                self.lower.close();
            }
            self.upper_columns.close();
            self.pivots.push((pivot_row, 1.0 / value));
        }
        for row in elimination.touched.drain(..) {
            (elimination.work[row as usize], elimination.is_touched[row as usize]) = (0.0, false);
        }
        pivot.map(|(row, _)| row as usize)
    }

    pub fn is_fresh(&self) -> bool {
        self.updates.count() == 0
    }

    pub fn is_stale(&self) -> bool {
        self.updates.count() >= MOST_UPDATES
    }

    /// Multiplies by the basis's inverse.
    pub fn solve(&self, vector: &mut [f64]) {
        for (step, &row) in self.eliminating.iter().enumerate() {
            if vector[row as usize].abs() > TINY {
                subtract(vector, vector[row as usize], self.lower.get(step));
            }
        }
        for (place, &pivot) in self.pivots.iter().enumerate().rev() {
            substitute(vector, pivot, &self.upper_columns, place);
        }
        self.updates.solve(vector);
    }

    /// Multiplies by the transpose of that inverse.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        self.updates.solve_transposed(vector);
        for (place, &pivot) in self.pivots.iter().enumerate() {
            substitute(vector, pivot, &self.upper_rows, place);
        }
        for &row in self.eliminated.iter().rev() {
            if vector[row as usize].abs() > TINY {
                subtract(vector, vector[row as usize], self.lower_rows.get(row as usize));
            }
        }
    }
}

impl Elimination {
    #[inline]
    fn add(&mut self, row: u32, value: f64) {
        self.work[row as usize] += value;
        if !std::mem::replace(&mut self.is_touched[row as usize], true) {
            self.touched.push(row);
            let step = self.places[row as usize].1;
            if step != NONE {
                self.due.push(Reverse(step));
            }
        }
    }

    /// Among the entries that are large enough, the one whose row causes the least fill.
    fn pivot(&self, column: &[Entry]) -> Option<Entry> {
        let open = self.touched.iter().filter(|&&row| self.places[row as usize].0 == NONE);
        let open = open.map(|&row| (row, self.work[row as usize]));
        let largest = open.clone().map(|entry| entry.1.abs()).fold(0.0, f64::max);
        let at_first = column.iter().map(|entry| entry.1.abs()).fold(0.0, f64::max);
        // A row that no later column has is never subtracted from anything, so its pivot may be small.
        let is_stable = |&(row, value): &Entry| {
            value.abs() > INDEPENDENT_SHARE * at_first
                && value.abs()
                    >= STABLE_SHARE * largest * if self.row_counts[row as usize] == 0 { 1e-3 } else { 1.0 }
        };
        open.filter(is_stable).min_by_key(|entry| self.row_counts[entry.0 as usize])
    }
}

/// The columns in an order that causes little fill: those that have one open row, those that are alone in a row,
/// then the rest from the shortest on.
fn singletons_first(rows: usize, columns: &[&[Entry]]) -> Vec<usize> {
    let entries = columns.iter().zip(0..).flat_map(|(entries, column)| {
        entries.iter().map(move |&(row, value)| (row as usize, (column, value)))
    });
    let by_row = Packed::gathered(rows, entries);
    let mut lengths: Vec<usize> = columns.iter().map(|entries| entries.len()).collect();
    let (mut is_row_done, mut is_placed) = (vec![false; rows], vec![false; columns.len()]);
    let mut order = Vec::with_capacity(columns.len());

    let mut single: Vec<usize> = (0..columns.len()).filter(|&column| lengths[column] == 1).collect();
    while let Some(column) = single.pop() {
        let Some(&(row, _)) = columns[column].iter().find(|entry| !is_row_done[entry.0 as usize]) else {
            continue;
        };
        (is_row_done[row as usize], is_placed[column]) = (true, true);
        order.push(column);
        for other in by_row.get(row as usize).iter().map(|entry| entry.0 as usize) {
            lengths[other] -= 1;
            single.extend((lengths[other] == 1 && !is_placed[other]).then_some(other));
        }
    }

    let mut widths: Vec<usize> = (0..rows).map(|row| by_row.get(row).len()).collect();
    let mut single: Vec<usize> = (0..rows).filter(|&row| !is_row_done[row] && widths[row] == 1).collect();
    while let Some(row) = single.pop() {
        let Some(&(column, _)) = by_row.get(row).iter().find(|entry| !is_placed[entry.0 as usize]) else {
            continue;
        };
        (is_row_done[row], is_placed[column as usize]) = (true, true);
        order.push(column as usize);
        for other in columns[column as usize].iter().map(|entry| entry.0 as usize) {
            widths[other] -= 1;
            single.extend((widths[other] == 1 && !is_row_done[other]).then_some(other));
        }
    }

    let nucleus = order.len();
    order.extend((0..columns.len()).filter(|&column| !is_placed[column]));
    order[nucleus..].sort_by_key(|&column| lengths[column]);
    order
}
