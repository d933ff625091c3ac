//! The ids of a table, for the rows of other tables that refer to them.

use std::collections::HashMap;

use crate::diagnostic::{Diagnostics, did_you_mean, quoted};

/// Each suggestion compares with every id, so they stop once a search would take noticeable time.
const MAX_COMPARISONS: usize = 400_000;

pub(crate) struct Names {
    noun: &'static str,
    ids: Vec<String>,
    indices: HashMap<String, usize>,
    /// In the longest id.
    pub most_words: usize,
    /// False if a table could not be read, so that an unknown id proves nothing.
    pub are_complete: bool,
}

impl Names {
    pub fn new<'a>(noun: &'static str, ids: impl Iterator<Item = &'a String>, are_complete: bool) -> Self {
        let ids: Vec<String> = ids.cloned().collect();
        // Backwards, so that the first of two duplicates wins.
        let indices = ids.iter().cloned().enumerate().rev().map(|(index, id)| (id, index)).collect();
        let most_words = ids.iter().map(|id| id.split_whitespace().count()).max().unwrap_or(1);
        Self { noun, ids, indices, most_words, are_complete }
    }

    pub fn index_of(&self, id: &str) -> Option<usize> {
        self.indices.get(id).copied()
    }

    /// The cause to report for an id that is not here.
    pub fn unknown(&self, id: &str, so_far: &Diagnostics) -> String {
        format!("there is no {} {}{}", self.noun, quoted(id), did_you_mean(id, self.suggestions(so_far)))
    }

    /// The ids to compare an unknown one with; none once there have been many.
    pub fn suggestions(&self, so_far: &Diagnostics) -> impl Iterator<Item = &str> {
        let is_affordable = so_far.error_count().saturating_mul(self.ids.len()) <= MAX_COMPARISONS;
        self.ids.iter().map(String::as_str).take_while(move |_| is_affordable)
    }
}
