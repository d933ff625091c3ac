//! What validation reports.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Where a problem lies. An index is a position in the table of that name, from 0.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Subject {
    /// A setting, or the study as a whole. The field is a dotted key such as `horizon.stages`.
    Settings,
    /// A bus.
    Bus(usize),
    /// An existing AC line.
    Line(usize),
    /// An existing HVDC link.
    Link(usize),
    /// A generator.
    Generator(usize),
    /// A candidate.
    Candidate(usize),
    /// A wind site.
    WindSite(usize),
    /// A storage site.
    StorageSite(usize),
    /// A set of hours, and a step of it.
    Step(usize, usize),
    /// A contingency.
    Contingency(usize),
    /// A priced outage.
    PricedOutage(usize),
    /// An investment rule.
    Rule(usize),
    /// A cost term.
    CostTerm(usize),
    /// A hardening.
    Hardening(usize),
}

impl fmt::Display for Subject {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (noun, index) = match *self {
            Self::Settings => return formatter.write_str("study"),
            Self::Step(0, step) => ("step", step),
            Self::Step(stage, step) => return write!(formatter, "stage {}, step {}", stage + 1, step + 1),
            Self::Bus(index) => ("bus", index),
            Self::Line(index) => ("line", index),
            Self::Link(index) => ("link", index),
            Self::Generator(index) => ("generator", index),
            Self::Candidate(index) => ("candidate", index),
            Self::WindSite(index) => ("wind site", index),
            Self::StorageSite(index) => ("storage site", index),
            Self::Contingency(index) => ("contingency", index),
            Self::PricedOutage(index) => ("priced outage", index),
            Self::Rule(index) => ("rule", index),
            Self::CostTerm(index) => ("cost term", index),
            Self::Hardening(index) => ("hardening", index),
        };
        write!(formatter, "{noun} no. {}", index + 1)
    }
}

/// One reason why a study is invalid.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{subject}, {field}: {cause}")]
#[non_exhaustive]
pub struct Problem {
    /// The element at fault.
    pub subject: Subject,
    /// Its column or key, as a study folder names it.
    pub field: String,
    /// What is wrong, with the value found and what is allowed.
    pub cause: String,
}

impl Problem {
    /// A problem with one field of an element.
    pub fn new(subject: Subject, field: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { subject, field: field.into(), cause: cause.into() }
    }
}

/// All the problems of a study. Dereferences to a slice, and displays one on each line.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{}", .0.iter().map(Problem::to_string).collect::<Vec<_>>().join("\n"))]
pub struct Problems(Vec<Problem>);

impl From<Vec<Problem>> for Problems {
    fn from(problems: Vec<Problem>) -> Self {
        Self(problems)
    }
}

impl std::ops::Deref for Problems {
    type Target = [Problem];

    fn deref(&self) -> &[Problem] {
        &self.0
    }
}
