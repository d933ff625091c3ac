//! The collector of problems, with the checks that many fields share.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::limits::MAX_MAGNITUDE;
use crate::{BusId, GridData, Problem, Problems, Subject};

pub(super) struct Checker<'a> {
    data: &'a GridData,
    subject: Subject,
    problems: Vec<Problem>,
}

impl<'a> Checker<'a> {
    pub fn new(data: &'a GridData) -> Self {
        Self { data, subject: Subject::Settings, problems: Vec::new() }
    }

    pub fn finish(self) -> Problems {
        self.problems.into()
    }

    /// Later problems belong to `subject`.
    pub fn at(&mut self, subject: Subject) {
        self.subject = subject;
    }

    pub fn require(&mut self, holds: bool, field: &str, cause: impl FnOnce() -> String) {
        if !holds {
            self.problems.push(Problem::new(self.subject.clone(), field, cause()));
        }
    }

    pub fn within(&mut self, field: &str, value: impl Into<Option<f64>>, allowed: RangeInclusive<f64>) {
        let Some(value) = value.into() else { return };
        self.require(allowed.contains(&value), field, || {
            let found = if value.abs() < 1e15 { value.to_string() } else { format!("{value:e}") };
            format!("is {found}, but must be a number from {} to {}", allowed.start(), allowed.end())
        });
    }

    pub fn signed(&mut self, field: &str, value: impl Into<Option<f64>>) {
        self.within(field, value, -MAX_MAGNITUDE..=MAX_MAGNITUDE);
    }

    pub fn not_negative(&mut self, field: &str, value: impl Into<Option<f64>>) {
        self.within(field, value, 0.0..=MAX_MAGNITUDE);
    }

    pub fn positive(&mut self, field: &str, value: impl Into<Option<f64>>) {
        self.within(field, value, 1e-6..=MAX_MAGNITUDE);
    }

    pub fn share(&mut self, field: &str, value: f64) {
        self.within(field, value, 0.0..=1.0);
    }

    pub fn bus(&mut self, field: &str, bus: BusId) {
        let count = self.data.buses.len();
        self.require(bus.index() < count, field, || format!("is not one of this study's {count} buses"));
    }

    pub fn ends(&mut self, from: BusId, to: BusId) {
        self.bus("from", from);
        self.bus("to", to);
        if let Some(bus) = self.data.buses.get(from.index()) {
            self.require(from != to, "to", || {
                format!("both ends are bus `{}`; a line needs two buses", bus.name)
            });
        }
    }

    pub fn name(&mut self, field: &str, name: &'a str, taken: &mut HashSet<&'a str>) {
        if name.trim().is_empty() {
            return self.require(false, field, || "is empty, but must be a name".into());
        }
        self.require(taken.insert(name), field, || {
            format!("`{name}` is a duplicate id; each must be unique")
        });
    }

    pub fn profile(&mut self, profile: Option<&String>) {
        let Some(name) = profile else { return };
        let is_known = self.data.hours.iter().all(|hours| hours.profiles.contains_key(name));
        self.require(is_known, "profile", || format!("the hours have no profile named `{name}`"));
    }
}
