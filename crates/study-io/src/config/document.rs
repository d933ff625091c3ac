//! A TOML file that knows the line of each key.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::Section;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::text::{line_at, read_text_up_to};

const MAX_BYTES: u64 = 1 << 20;
/// As deep as `hurricane.curves.name.median_mps`.
const MAX_DEPTH: usize = 4;
/// Each key in a table repeats the table's name, so a huge name would fill the memory.
const MAX_KEY_BYTES: usize = 200;

pub(crate) struct Document {
    path: PathBuf,
    root: toml::Table,
    /// By dotted key.
    lines: HashMap<String, usize>,
}

impl Document {
    pub fn read(path: &Path, diagnostics: &mut Diagnostics) -> Option<Self> {
        let text = read_text_up_to(path, MAX_BYTES, diagnostics)?;
        let syntax_error = |error: toml::de::Error| {
            let line = error.span().map(|span| line_at(text.as_bytes(), span.start));
            Diagnostic::error(path, format!("is not valid TOML: {}", error.message())).at_row(line)
        };
        let root = diagnostics.record(text.parse().map_err(syntax_error))?;
        let spanned = diagnostics.record(DeTable::parse(&text).map_err(syntax_error))?;
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(offset, _)| offset).collect();
        let mut document = Self { path: path.to_owned(), root, lines: HashMap::new() };
        document.index(spanned.get_ref(), &[], &line_ends);
        Some(document)
    }

    fn index(&mut self, table: &DeTable, parents: &[&str], line_ends: &[usize]) {
        for (key, value) in table {
            let name: &str = key.get_ref();
            let keys = [parents, &[name]].concat();
            self.lines.insert(keys.join("."), 1 + line_ends.partition_point(|&end| end < key.span().start));
            let is_indexed = keys.len() < MAX_DEPTH && name.len() <= MAX_KEY_BYTES;
            if let Some(inner) = value.get_ref().as_table().filter(|_| is_indexed) {
                self.index(inner, &keys, line_ends);
            }
        }
    }

    pub fn root(&self) -> Section<'_> {
        Section::new(self, String::new(), &self.root)
    }

    /// Whether the file gives this dotted key.
    pub fn has(&self, key: &str) -> bool {
        self.lines.contains_key(key)
    }

    /// Where a path in this file leads.
    pub fn resolve(&self, file: &str) -> PathBuf {
        self.path.with_file_name("").join(file)
    }

    /// The `file` of the table at a dotted key.
    pub fn file_under(&self, key: &str) -> Option<PathBuf> {
        let table = key.split('.').try_fold(&self.root, |table, name| table.get(name)?.as_table())?;
        Some(self.resolve(table.get("file")?.as_str()?))
    }

    /// Every file that the document points to.
    pub fn named_files(&self) -> Vec<PathBuf> {
        let (mut files, mut tables) = (Vec::new(), vec![&self.root]);
        while let Some(table) = tables.pop() {
            files.extend(table.get("file").and_then(toml::Value::as_str).map(|file| self.resolve(file)));
            tables.extend(table.values().filter_map(toml::Value::as_table));
        }
        files
    }

    /// An error at a dotted key, on the line of the key or of the nearest table around it.
    pub fn error(&self, key: &str, cause: impl Into<String>) -> Diagnostic {
        let mut outwards = std::iter::successors(Some(key), |key| Some(key.rsplit_once('.')?.0));
        let line = outwards.find_map(|key| self.lines.get(key).copied());
        Diagnostic::error(&self.path, cause).at_row(line).in_column(key)
    }
}
