//! The keys of `study.toml` that set a grid's own settings.

use std::fmt::Write;
use std::sync::LazyLock;

use serde::Serialize;
use serde::de::DeserializeOwned;
use stormgrid_grid_model::GridData;
use toml::{Table, Value};

use super::{Section, StudyFormat};
use crate::diagnostic::Diagnostics;

/// Lists the sections once, for reading and for writing.
macro_rules! sections {
    ($($name:ident),*) => {
        fn read_sections(root: &mut Section, data: &mut GridData, diagnostics: &mut Diagnostics) {
            $(read_section(root, stringify!($name), &mut data.$name, diagnostics);)*
        }

        fn section_tables(data: &GridData) -> Vec<(&'static str, Table)> {
            vec![$((stringify!($name), Table::try_from(&data.$name).unwrap_or_default())),*]
        }
    };
}

sections!(horizon, operation, wind, storage, hvac, hvdc, resilience, risk);

static DEFAULTS: LazyLock<Vec<(&str, Table)>> = LazyLock::new(|| section_tables(&GridData::default()));

pub(super) fn read(root: &mut Section, data: &mut GridData, diagnostics: &mut Diagnostics) {
    root.set("name", &mut data.name, diagnostics);
    root.set("formulation", &mut data.formulation, diagnostics);
    root.set("base_mva", &mut data.base_mva, diagnostics);
    read_sections(root, data, diagnostics);
}

fn read_section<T: Serialize + DeserializeOwned>(
    root: &mut Section,
    name: &str,
    settings: &mut T,
    diagnostics: &mut Diagnostics,
) {
    root.within(name, diagnostics, |section, diagnostics| {
        // Ranges are checked with the rest of the grid.
        section.overlay(settings, |_| Ok(()), diagnostics);
        Some(())
    });
}

/// Where a misplaced key belongs.
pub(super) fn sections_with_key(key: &str) -> Vec<&'static str> {
    DEFAULTS.iter().filter(|(_, table)| table.contains_key(key)).map(|(name, _)| *name).collect()
}

/// A `study.toml` with the settings that differ from its format's defaults.
pub(crate) fn to_toml(data: &GridData) -> String {
    let format = StudyFormat::needed_by(data);
    let mut text = format!("format = {}\nname = {}\n", format as u8, Value::from(data.name.as_str()));
    if let Ok(formulation) = Value::try_from(data.formulation) {
        let _ = writeln!(text, "formulation = {formulation}");
    }
    let _ = writeln!(text, "base_mva = {}", Value::from(data.base_mva));
    for ((name, mut table), (_, defaults)) in
        section_tables(data).into_iter().zip(section_tables(&format.defaults()))
    {
        table.retain(|key, value| defaults.get(key) != Some(value));
        if !table.is_empty() {
            let _ = write!(text, "\n[{name}]\n{table}");
        }
    }
    text
}
