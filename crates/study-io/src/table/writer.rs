//! CSV that is safe to open in a spreadsheet.

use super::id;

/// One cell to write. Numbers, booleans, text and `Option`s of them convert into it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Field(String);

impl From<&str> for Field {
    /// Text that a spreadsheet would run as a formula, or turn into a date or another number, gets a leading
    /// apostrophe, which [`Row::id`](super::Row::id) takes off again.
    fn from(text: &str) -> Self {
        let text = id::guard(text);
        let needs_quotes = text.contains([',', ';', '\t', '|', '"', '\n', '\r']);
        Self(if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text })
    }
}

impl From<&String> for Field {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl From<String> for Field {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<f64> for Field {
    /// The shortest digits that read back exactly. NaN and infinities leave the cell empty.
    fn from(value: f64) -> Self {
        Self(match value.abs() {
            0.0 => "0".into(),
            1e-6..1e15 => value.to_string(),
            _ if value.is_finite() => format!("{value:e}"),
            _ => String::new(),
        })
    }
}

macro_rules! plain_fields {
    ($($source:ty),*) => {$(
        impl From<$source> for Field {
            fn from(value: $source) -> Self {
                Self(value.to_string())
            }
        }
    )*};
}
plain_fields!(bool, i32, i64, u32, u64, usize);

impl<T: Into<Field>> From<Option<T>> for Field {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self(String::new()), Into::into)
    }
}

/// Builds a comma-separated table in memory.
#[derive(Debug, Clone)]
pub struct CsvWriter {
    text: String,
}

impl CsvWriter {
    /// Starts a table with its header.
    pub fn new<S: AsRef<str>>(headings: impl IntoIterator<Item = S>) -> Self {
        let mut writer = Self { text: String::new() };
        writer.row(headings.into_iter().map(|heading| heading.as_ref().into()));
        writer
    }

    /// Adds a row, such as `["ac1-2".into(), 175.0.into()]`.
    pub fn row(&mut self, fields: impl IntoIterator<Item = Field>) {
        let cells: Vec<String> = fields.into_iter().map(|field| field.0).collect();
        self.text += &cells.join(",");
        self.text.push('\n');
    }

    /// The table. Text outside ASCII gets a byte-order mark, without which Excel garbles it.
    pub fn finish(self) -> String {
        if self.text.is_ascii() { self.text } else { format!("\u{feff}{}", self.text) }
    }
}
