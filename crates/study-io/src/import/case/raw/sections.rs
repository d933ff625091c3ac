//! The heading of a RAW file, and which section each record belongs to.

use std::ops::RangeInclusive;

use super::record::Record;

const REVISIONS: RangeInclusive<u32> = 29..=35;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Section {
    SystemWide,
    Bus,
    Load,
    FixedShunt,
    Generator,
    Branch,
    Switch,
    Transformer,
    TwoTerminal,
    Vsc,
    /// Its name. It is not read.
    Other(&'static str),
}

const SUBSTATION: Section = Section::Other("SUBSTATION");
const SWITCHED_SHUNT: Section = Section::Other("SWITCHED SHUNT");
/// In the order of a file: the revisions that have the section there, and the letters that its labels start with.
const SECTIONS: [(Section, RangeInclusive<u32>, &[&str]); 23] = [
    (Section::SystemWide, 34..=35, &["SYSTEMWIDE"]),
    (Section::Bus, REVISIONS, &["BUS"]),
    (Section::Load, REVISIONS, &["LOAD"]),
    (Section::FixedShunt, 31..=35, &["FIXED"]),
    (Section::Generator, REVISIONS, &["GENERATOR"]),
    (Section::Branch, REVISIONS, &["BRANCH", "NONTRANSFORMER"]),
    (Section::Switch, 34..=35, &["SYSTEMSWITCHING", "SWITCHINGDEVICE"]),
    (Section::Transformer, REVISIONS, &["TRANSFORMERDATA", "TRANSFORMERBRANCH"]),
    (Section::Other("AREA"), REVISIONS, &["AREA"]),
    (Section::TwoTerminal, REVISIONS, &["TWOTERMINAL"]),
    (Section::Vsc, REVISIONS, &["VSC", "VOLTAGESOURCE"]),
    (SWITCHED_SHUNT, 29..=30, &["SWITCHEDSHUNT"]),
    (Section::Other("IMPEDANCE CORRECTION"), REVISIONS, &["IMPEDANCE", "TRANSFORMERIMPEDANCE"]),
    (Section::Other("MULTI-TERMINAL DC"), REVISIONS, &["MULTITERMINAL"]),
    (Section::Other("MULTI-SECTION LINE"), REVISIONS, &["MULTISECTION"]),
    (Section::Other("ZONE"), REVISIONS, &["ZONE"]),
    (Section::Other("INTER-AREA TRANSFER"), REVISIONS, &["INTERAREA"]),
    (Section::Other("OWNER"), REVISIONS, &["OWNER"]),
    (Section::Other("FACTS DEVICE"), REVISIONS, &["FACTS"]),
    (SWITCHED_SHUNT, 31..=35, &["SWITCHEDSHUNT"]),
    (Section::Other("GNE DEVICE"), 32..=35, &["GNE"]),
    (Section::Other("INDUCTION MACHINE"), 33..=35, &["INDUCTION"]),
    (SUBSTATION, 34..=35, &["SUBSTATION"]),
];

impl Section {
    pub fn name(self) -> &'static str {
        match self {
            Self::SystemWide => "SYSTEM-WIDE",
            Self::Bus => "BUS",
            Self::Load => "LOAD",
            Self::FixedShunt => "FIXED SHUNT",
            Self::Generator => "GENERATOR",
            Self::Branch => "BRANCH",
            Self::Switch => "SYSTEM SWITCHING DEVICE",
            Self::Transformer => "TRANSFORMER",
            Self::TwoTerminal => "TWO-TERMINAL DC",
            Self::Vsc => "VSC DC LINE",
            Self::Other(name) => name,
        }
    }

    /// Records that are not read may go on in lines that start with a zero.
    pub fn ends_at(self, record: &Record) -> bool {
        record.raw(0) == "0" && !(matches!(self, Self::Other(_)) && record.stated(1).is_some())
    }

    /// The number of lines in the record that starts with `first`.
    pub fn lines_of(self, first: &Record) -> usize {
        match self {
            Self::Transformer => 4 + usize::from(first.is_set(2)),
            Self::TwoTerminal | Self::Vsc => 3,
            _ => 1,
        }
    }
}

/// The way through the sections of one file.
pub(super) struct Progress {
    revision: u32,
    pub section: Section,
    passed: Vec<Section>,
}

impl Progress {
    /// Revisions 34 and 35 may leave out their system-wide data together with its terminator.
    pub fn new(revision: u32, first: Option<&Record>) -> Self {
        let has_settings = revision >= 34 && first.is_some_and(|record| !record.is_set(0));
        Self {
            revision,
            section: if has_settings { Section::SystemWide } else { Section::Bus },
            passed: Vec::new(),
        }
    }

    /// PSS/E goes by position alone. Other programs leave sections out, but then name the next in a comment.
    pub fn pass(&mut self, terminator: &Record) {
        // Substations have terminators of their own within, and nothing follows them.
        if self.section == SUBSTATION || self.passed.len() > SECTIONS.len() {
            return;
        }
        self.passed.push(self.section);
        let letters =
            terminator.comment.to_ascii_uppercase().replace(|mark: char| !mark.is_ascii_alphabetic(), "");
        let label = letters.split_once("BEGIN").map_or("", |(_, label)| label);
        let is_new = |section: &Section| !self.passed.contains(section);
        let named = SECTIONS.iter().find(|(.., starts)| starts.iter().any(|start| label.starts_with(start)));
        let is_here = |(section, revisions, _): &&(Section, RangeInclusive<u32>, _)| {
            *section == self.section && (*section != SWITCHED_SHUNT || revisions.contains(&self.revision))
        };
        let mut later = SECTIONS.iter().skip_while(|entry| !is_here(entry)).skip(1);
        let next =
            later.find(|(section, revisions, _)| revisions.contains(&self.revision) && is_new(section));
        let chosen = named.filter(|entry| is_new(&entry.0)).or(next);
        self.section = chosen.map_or(Section::Other("unnamed last"), |entry| entry.0);
    }

    /// A file may stop without its `Q` once the AC network is whole.
    pub fn may_end(&self) -> bool {
        self.passed.contains(&Section::Transformer)
    }
}

/// From the third field of the heading or, as revisions 29 and 30 have it, from a comment such as `PSS/E-30.3`.
pub(super) fn stated_revision(heading: &Record) -> Result<Option<u32>, String> {
    let comment = heading.comment.to_ascii_uppercase();
    let after_name =
        comment.split_once("PSS").and_then(|(_, rest)| rest.split_once('E')).map(|(_, rest)| rest);
    let in_comment =
        after_name.and_then(|rest| rest.trim_start_matches(['-', ' ', 'V']).get(..2)?.parse().ok());
    match heading.stated(2).filter(|number| *number != 0.0).map(|number| number as u32).or(in_comment) {
        Some(revision) if !REVISIONS.contains(&revision) => Err(format!(
            "the first line states revision {revision}; save the case as PSS/E RAW of revision 29 to 35"
        )),
        revision => Ok(revision),
    }
}

/// The revision that writes a whole bus record as long as this one.
pub(super) fn revision_by_layout(bus: &Record) -> Option<u32> {
    match bus.len() {
        9 => Some(32),
        // The last field is an owner, where later revisions have a voltage limit.
        11 if bus.raw(10).parse::<u32>().is_ok() => Some(30),
        13 => Some(33),
        _ => None,
    }
}
