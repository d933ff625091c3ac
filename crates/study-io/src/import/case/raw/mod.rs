//! PSS/E RAW cases of revisions 29 to 35.

mod dc_lines;
mod network;
mod record;
mod sections;
mod transformers;

use std::collections::HashMap;
use std::path::Path;

use stormgrid_grid_model::limits::MAX_ELEMENTS;

use super::common;
use crate::diagnostic::Diagnostic;
use crate::import::draft::Draft;
use crate::text::read_text_up_to;
use record::{Flaw, Record};
use sections::{Progress, Section};

/// A real case has about five lines for each bus.
const MAX_LINES: usize = 5 * MAX_ELEMENTS;
/// If more than this many records are odd, and more than a tenth of all, the file is not what it claims.
const FEW_ODD_RECORDS: usize = 3;

struct Reader<'a> {
    draft: &'a mut Draft,
    path: &'a Path,
    revision: u32,
    /// With `IC = 1`, a file may refer to buses of another case.
    is_change_case: bool,
    base_kv: HashMap<String, f64>,
    record_count: usize,
    odd_records: Vec<(usize, String)>,
}

pub(in crate::import) fn read(path: &Path, draft: &mut Draft) -> Option<()> {
    let text = read_text_up_to(path, common::MAX_CASE_BYTES, &mut draft.diagnostics)?;
    let outcome = read_text(&text, path, draft);
    draft.at_row(None);
    outcome.map_err(|cause| draft.fail(cause)).ok()
}

fn read_text(text: &str, path: &Path, draft: &mut Draft) -> Result<(), String> {
    if text.lines().nth(MAX_LINES).is_some() {
        return Err(format!("has more than {MAX_LINES} lines"));
    }
    let mut lines = (1..).zip(text.lines()).filter(|(_, text)| !text.trim_start().starts_with("@!"));
    let (line, heading) = lines.find(|(_, text)| !text.trim().is_empty()).ok_or("the file is empty")?;
    let heading = Record::split(line, heading);
    // Two lines of free text follow the heading.
    let records = lines.skip(2).map(|(line, text)| Record::split(line, text));
    let first = records.clone().find(|record| record.len() > 0);
    let revision = match sections::stated_revision(&heading)? {
        Some(revision) => revision,
        None => {
            let unknown = "the first line states no revision; write it as the third field, from 29 to 35";
            let revision = first.as_ref().and_then(sections::revision_by_layout).ok_or(unknown)?;
            draft.notes.warning(
                &format!("no revision is stated; the bus records look like revision {revision}"),
                "",
            );
            revision
        }
    };
    let mut reader = Reader {
        draft,
        path,
        revision,
        is_change_case: false,
        base_kv: HashMap::new(),
        record_count: 0,
        odd_records: Vec::new(),
    };
    reader.read_heading(&heading)?;
    reader.read_sections(Progress::new(revision, first.as_ref()), records)?;
    reader.finish()
}

impl Reader<'_> {
    fn read_heading(&mut self, heading: &Record) -> Result<(), String> {
        let change_code = heading.code(0, "IC", 0, 1).map_err(|_| "IC, the first field, must be 0 or 1")?;
        self.is_change_case = change_code == 1;
        let base_mva = heading.number(1, "SBASE", 100.0).ok().filter(|base_mva| *base_mva > 0.0);
        self.draft.grid.base_mva = base_mva.ok_or("SBASE, the second field, must be a number above 0")?;
        let notes = &mut self.draft.notes;
        notes.dropped(common::NEVER_READ, "");
        notes.warning("RAW files hold no costs, so every unit runs for free until it is given a price", "");
        if self.is_change_case {
            notes.warning("IC = 1 marks changes to another case, but the file is read as a whole case", "");
        }
        Ok(())
    }

    fn read_sections<'a>(
        &mut self,
        mut progress: Progress,
        mut lines: impl Iterator<Item = Record<'a>>,
    ) -> Result<(), String> {
        let cut_off = |section: Section| {
            format!("the file ends within its {} data, so it seems cut off", section.name().to_lowercase())
        };
        while let Some(first) = lines.find(|record| record.len() > 0) {
            let section = progress.section;
            if first.raw(0).eq_ignore_ascii_case("q") {
                return Ok(());
            }
            if section.ends_at(&first) {
                progress.pass(&first);
                continue;
            }
            // A blank line within a record takes every default.
            let count = section.lines_of(&first);
            let record: Vec<Record> = [first].into_iter().chain(lines.by_ref().take(count - 1)).collect();
            if record.len() < count {
                return Err(cut_off(section));
            }
            self.read_record(section, &record);
        }
        if progress.may_end() { Ok(()) } else { Err(cut_off(progress.section)) }
    }

    fn read_record(&mut self, section: Section, lines: &[Record]) {
        let first = &lines[0];
        self.draft.at_row(first.line);
        let outcome = match section {
            Section::SystemWide => return self.draft.notes.dropped("solver settings", ""),
            Section::Other(name) => return self.draft.notes.dropped(&format!("PSS/E {name} section"), ""),
            Section::Bus => self.add_bus(first),
            Section::Load => self.add_load(first),
            Section::FixedShunt => self.add_shunt(first),
            Section::Generator => self.add_generator(first),
            Section::Branch => self.add_branch(first),
            Section::Switch => self.add_switch(first),
            Section::Transformer => self.add_transformer(lines),
            Section::TwoTerminal => self.add_two_terminal(lines),
            Section::Vsc => self.add_vsc(lines),
        };
        self.record_count += 1;
        match outcome {
            Ok(()) => {}
            Err(Flaw::Odd(cause)) => {
                self.odd_records.push((first.line, format!("{} record: {cause}", section.name())))
            }
            Err(Flaw::Unreadable { line, field, cause }) => {
                let cause =
                    format!("{cause} (read as a {} record of revision {})", section.name(), self.revision);
                self.draft
                    .diagnostics
                    .push(Diagnostic::error(self.path, cause).at_row(line).in_column(field));
            }
        }
    }

    /// The name of a bus that the bus data has.
    fn known_bus(&self, record: &Record, place: usize, field: &str) -> Result<String, Flaw> {
        let bus = record.bus(place, field)?;
        let cause = format!("bus {bus} is not in the bus data");
        match (self.base_kv.contains_key(&bus), self.is_change_case) {
            (true, _) => Ok(bus),
            (false, false) => Err(Flaw::Odd(format!("{field}: {cause}"))),
            (false, true) => Err(Flaw::Unreadable {
                line: record.line,
                field: field.to_owned(),
                cause: format!(
                    "{cause}, and the file holds changes to another case (IC = 1); save the whole case"
                ),
            }),
        }
    }

    fn finish(self) -> Result<(), String> {
        let count = self.odd_records.len();
        let are_many = count > FEW_ODD_RECORDS.max(self.record_count / 10);
        for (line, cause) in self.odd_records {
            if are_many {
                self.draft.diagnostics.push(Diagnostic::error(self.path, cause).at_row(line));
            } else {
                self.draft
                    .notes
                    .warning("records that make no sense are left out", &format!("row {line}, {cause}"));
            }
        }
        if are_many {
            return Err(format!(
                "{count} of {} records make no sense in revision {}",
                self.record_count, self.revision
            ));
        }
        if self.base_kv.is_empty() { Err("has no bus records".into()) } else { Ok(()) }
    }
}
