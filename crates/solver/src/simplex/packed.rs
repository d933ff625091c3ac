//! Sparse vectors, stored end to end.

/// A smaller value in a solve is what is left of a cancellation.
pub(super) const TINY: f64 = 1e-14;

pub(super) type Entry = (u32, f64);

#[derive(Default)]
pub(super) struct Packed {
    ends: Vec<u32>,
    entries: Vec<Entry>,
}

impl Packed {
    /// `count` vectors, from entries that each name their vector.
    pub fn gathered(count: usize, entries: impl Iterator<Item = (usize, Entry)> + Clone) -> Self {
        let mut ends = vec![0_u32; count];
        entries.clone().for_each(|(vector, _)| ends[vector] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        let mut packed = Self { ends, entries: vec![(0, 0.0); total as usize] };
        entries.for_each(|(vector, entry)| {
            packed.entries[packed.ends[vector] as usize] = entry;
            packed.ends[vector] += 1;
        });
        packed
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.entries.clear();
    }

    /// Adds to the vector that [`close`](Self::close) will end.
    pub fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    pub fn close(&mut self) {
        self.ends.push(self.entries.len() as u32);
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    #[inline]
    pub fn get(&self, vector: usize) -> &[Entry] {
        let start = if vector == 0 { 0 } else { self.ends[vector - 1] };
        &self.entries[start as usize..self.ends[vector] as usize]
    }
}

#[inline]
pub(super) fn dot(entries: &[Entry], dense: &[f64]) -> f64 {
    entries.iter().map(|&(index, value)| value * dense[index as usize]).sum()
}

#[inline]
pub(super) fn subtract(dense: &mut [f64], multiple: f64, entries: &[Entry]) {
    entries.iter().for_each(|&(index, value)| dense[index as usize] -= multiple * value);
}

/// One step of a triangular solve: divides a row by its pivot, and takes it out of the `others` of that place.
#[inline(always)]
pub(super) fn substitute(vector: &mut [f64], (row, inverse): Entry, others: &Packed, place: usize) {
    let value = vector[row as usize];
    if value.abs() > TINY {
        vector[row as usize] = value * inverse;
        subtract(vector, value * inverse, others.get(place));
    }
}
