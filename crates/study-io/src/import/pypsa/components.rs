//! PyPSA's tables of components, whose values may be static, in a time series, or left to a default.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use stormgrid_grid_model::BusId;
use stormgrid_grid_model::limits::MAX_ELEMENTS;

use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::import::draft::Draft;
use crate::table::{Row, Table};
use crate::text::{MAX_FILE_BYTES, read_bytes};

/// The headings by which the header of any table of components is found.
const HEADINGS: [&str; 6] = ["name", "bus", "bus0", "bus1", "v_nom", "carrier"];

/// What `network.csv` says that bears on every component.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    /// Then an optimised size of 0, which exports may leave out, means that the asset was not built.
    pub is_solved: bool,
    /// Then a static `p_set` is for power flows alone, and does not bind the optimum.
    pub is_before_1_0: bool,
}

pub(super) struct Folder {
    pub state: State,
    path: PathBuf,
    /// The CSV files that nothing has asked for yet.
    pub unread: BTreeSet<String>,
    /// The row of each time series that is imported, from 0.
    pub snapshot: usize,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self, Diagnostic> {
        let unreadable = |error| Diagnostic::error(path, format!("cannot be read as a folder: {error}"));
        let files = fs::read_dir(path)
            .map_err(unreadable)?
            .filter_map(|entry| entry.ok()?.file_name().into_string().ok());
        let unread: BTreeSet<String> = files.filter(|file| file.ends_with(".csv")).collect();
        if path.join("study.toml").exists() {
            return Err(Diagnostic::error(path, "is a study already, and needs no import"));
        }
        if !unread.contains("buses.csv") {
            return Err(Diagnostic::error(path, "has no buses.csv, so it is not a PyPSA folder"));
        }
        Ok(Self { state: State::default(), path: path.to_owned(), unread, snapshot: 0 })
    }

    /// The path of `{stem}.csv`, if there is such a file.
    fn take(&mut self, stem: &str) -> Option<PathBuf> {
        self.unread.take(&format!("{stem}.csv")).map(|file| self.path.join(file))
    }

    /// A time series, with a column for each component.
    pub fn series(&mut self, list: &str, attribute: &str, draft: &mut Draft) -> Option<Table> {
        let path = self.take(&format!("{list}-{attribute}"))?;
        let mut bytes = draft.diagnostics.record(read_bytes(&path, MAX_FILE_BYTES))?;
        // Without a heading for the index, a header such as `,1` looks less like one than the rows below.
        if bytes.starts_with(b",") {
            bytes.splice(..0, *b"snapshot");
        }
        // Columns are matched exactly, so warnings of names that look alike do not apply.
        let mut diagnostics = Diagnostics::new();
        let table = Table::from_bytes(&path, bytes, &["snapshot"], &mut diagnostics);
        draft.diagnostics.extend(diagnostics.errors().cloned());
        table
    }

    /// The components of a list, with the imported snapshot of those `varying` attributes that have a series.
    pub fn components(
        &mut self,
        list: &str,
        varying: &[&'static str],
        draft: &mut Draft,
    ) -> Option<Components> {
        let table = Table::read(&self.take(list)?, &HEADINGS, &mut draft.diagnostics)?;
        if table.len() > MAX_ELEMENTS {
            let cause = format!("has {} rows, and the limit is {MAX_ELEMENTS}", table.len());
            draft.diagnostics.push(Diagnostic::error(table.path(), cause));
            return None;
        }
        let optima = ["p_nom_opt", "s_nom_opt"].map(|attribute| table.column(attribute));
        let is_optimum = |text: &str| text.parse::<f64>().is_ok_and(|size_mw| size_mw > 0.0);
        let has_optima = table.rows().any(|row| optima.iter().any(|column| is_optimum(row.text(*column))));
        let state = State { is_solved: self.state.is_solved || has_optima, ..self.state };
        let mut components = Components { table, state, at_snapshot: HashMap::new() };
        for attribute in varying {
            if let Some(series) = self.series(list, attribute, draft) {
                components.take_snapshot(attribute, &series, self.snapshot, &mut draft.diagnostics);
            }
        }
        Some(components)
    }
}

pub(super) struct Components {
    table: Table,
    state: State,
    /// By attribute, then by component.
    at_snapshot: HashMap<&'static str, HashMap<String, f64>>,
}

impl Components {
    pub fn take_snapshot(
        &mut self,
        attribute: &'static str,
        series: &Table,
        snapshot: usize,
        diagnostics: &mut Diagnostics,
    ) {
        let Some(row) = series.rows().nth(snapshot) else {
            let cause =
                format!("has {} rows, but the peak load is in snapshot {}", series.len(), snapshot + 1);
            return diagnostics.push(Diagnostic::error(series.path(), cause));
        };
        let names: HashSet<&str> = self.iter().map(|component| component.name).collect();
        let columns = series.columns().skip(1).filter(|(_, name)| names.contains(name));
        let values = columns
            .filter_map(|(column, name)| Some((name.to_owned(), row.optional_number(column, diagnostics)?)));
        let values = values.collect();
        self.at_snapshot.insert(attribute, values);
    }

    pub fn iter(&self) -> impl Iterator<Item = Component<'_>> {
        // The first column is the index, whatever its heading.
        let name = self.table.column("name").or_else(|| Some(self.table.columns().next()?.0));
        self.table.rows().map(move |row| Component { list: self, row, name: row.text(name) })
    }

    /// Visits each component, and reports those that lack a name of their own.
    pub fn for_each(&self, draft: &mut Draft, mut add: impl FnMut(Component, &mut Draft) -> Option<()>) {
        draft.in_file(self.table.path());
        let mut names = HashSet::new();
        for component in self.iter() {
            draft.at_row(component.row.row_number());
            if component.name.is_empty() {
                draft.fail("the name is empty");
            } else if names.insert(component.name) {
                add(component, draft);
            } else {
                draft.fail(format!("{} is a duplicate name; each must be unique", quoted(component.name)));
            }
        }
    }
}

/// One row. A getter that meets a bad cell records the error and goes on with the default.
#[derive(Clone, Copy)]
pub(super) struct Component<'a> {
    list: &'a Components,
    row: Row<'a>,
    pub name: &'a str,
}

impl<'a> Component<'a> {
    pub fn text(self, attribute: &str) -> &'a str {
        self.row.text(self.list.table.column(attribute))
    }

    /// The name as an id that no other element has.
    pub fn id(self, draft: &mut Draft) -> String {
        let id = draft.unique_name(self.name);
        if id != self.name {
            draft
                .notes
                .approximated("names change to be usable as ids", &format!("{} becomes {id}", self.name));
        }
        id
    }

    pub fn number(self, attribute: &str, default: f64, draft: &mut Draft) -> f64 {
        let column = self.list.table.column(attribute);
        self.varying(attribute).unwrap_or_else(|| match self.text(attribute) {
            "inf" => f64::INFINITY,
            "-inf" => f64::NEG_INFINITY,
            _ => self.row.optional_number(column, &mut draft.diagnostics).unwrap_or(default),
        })
    }

    fn varying(self, attribute: &str) -> Option<f64> {
        self.list.at_snapshot.get(attribute)?.get(self.name).copied()
    }

    /// The `p_set` that a generator or link is held at, which may be 0.
    pub fn set_point(self, draft: &mut Draft) -> Option<f64> {
        if self.list.state.is_before_1_0 {
            self.note_dropped(&["p_set"], draft);
            return self.varying("p_set");
        }
        Some(self.number("p_set", f64::NAN, draft)).filter(|power_mw| !power_mw.is_nan())
    }

    pub fn flag(self, attribute: &str, default: bool, draft: &mut Draft) -> bool {
        self.row
            .optional_boolean(self.list.table.column(attribute), &mut draft.diagnostics)
            .unwrap_or(default)
    }

    pub fn bus(self, attribute: &str, draft: &mut Draft) -> Option<BusId> {
        let column = self.list.table.required_column(attribute, &mut draft.diagnostics)?;
        draft.bus(self.row.text(column), self.name)
    }

    /// The capacity in `p_nom` or `s_nom`. An extendable one is taken at its optimum or its minimum.
    pub fn capacity_mw(self, attribute: &str, draft: &mut Draft) -> f64 {
        self.sized_mw(attribute, self.number(attribute, 0.0, draft), draft)
    }

    /// As `capacity_mw`, for a nominal capacity that a type may have given.
    pub fn sized_mw(self, attribute: &str, nominal_mw: f64, draft: &mut Draft) -> f64 {
        if nominal_mw < 0.0 {
            draft
                .fail(format!("{attribute} of {} is {nominal_mw}, but must be 0 or more", quoted(self.name)));
        }
        if !self.flag(&format!("{attribute}_extendable"), false, draft) {
            return nominal_mw;
        }
        let message =
            "extendable assets are fixed at their optimised size, or else at their present or least size";
        draft.notes.approximated(message, self.name);
        let [optimum_mw, set_mw, least_mw, most_mw] =
            [("opt", 0.0), ("set", f64::NAN), ("min", 0.0), ("max", f64::INFINITY)]
                .map(|(suffix, default)| self.number(&format!("{attribute}_{suffix}"), default, draft));
        match self.list.state.is_solved {
            // A solver may leave a size a hair below 0.
            true => optimum_mw.max(0.0),
            false if set_mw.is_nan() => nominal_mw.min(most_mw).max(least_mw),
            false => set_mw,
        }
    }

    /// The least and the most power of a generator or link.
    pub fn limits_mw(self, capacity_mw: f64, draft: &mut Draft) -> [f64; 2] {
        let shares = [self.number("p_min_pu", 0.0, draft), self.number("p_max_pu", 1.0, draft)];
        // No share of an infinite capacity is still nothing.
        shares.map(|share| if share == 0.0 { 0.0 } else { share * capacity_mw })
    }

    /// Notes those of the `attributes` that hold a finite number other than 0.
    pub fn note_dropped(self, attributes: &[&str], draft: &mut Draft) {
        self.note_dropped_if(f64::is_normal, attributes, draft);
    }

    /// Notes those of the `limits` that hold a finite number, since a limit of 0 binds too.
    pub fn note_dropped_limits(self, limits: &[&str], draft: &mut Draft) {
        self.note_dropped_if(f64::is_finite, limits, draft);
    }

    fn note_dropped_if(self, is_set: fn(f64) -> bool, attributes: &[&str], draft: &mut Draft) {
        for attribute in attributes.iter().filter(|attribute| self.text(attribute).parse().is_ok_and(is_set))
        {
            draft.notes.dropped(&format!("the attribute {attribute}"), self.name);
        }
    }
}
