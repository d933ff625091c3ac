//! Tables of bounded length.

use crate::html::{Html, element, note};
use crate::wording::{counted, fixed};

const MOST_ROWS: usize = 100;

/// A table whose leading columns are text and whose others are figures.
pub(crate) struct Table {
    caption: String,
    headings: Vec<String>,
    text_columns: usize,
    most_rows: usize,
    rows: Vec<Html>,
    row_count: usize,
}

impl Table {
    pub fn new(caption: impl Into<String>, headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let headings = headings.into_iter().map(Into::into).collect();
        let caption = caption.into();
        Self { caption, headings, text_columns: 1, most_rows: MOST_ROWS, rows: Vec::new(), row_count: 0 }
    }

    pub fn text_columns(self, text_columns: usize) -> Self {
        Self { text_columns, ..self }
    }

    pub fn most_rows(self, most_rows: usize) -> Self {
        Self { most_rows, ..self }
    }

    pub fn rows<Row: IntoIterator<Item: Into<Html>>>(self, rows: impl IntoIterator<Item = Row>) -> Self {
        rows.into_iter().fold(self, |table, cells| table.row(cells, false))
    }

    pub fn row(mut self, cells: impl IntoIterator<Item: Into<Html>>, is_total: bool) -> Self {
        self.row_count += 1;
        if self.rows.len() < self.most_rows {
            let row = if is_total { element("tr").class("total") } else { element("tr") };
            self.rows.push(row.around(self.cells("td", cells)));
        }
        self
    }

    fn cells(&self, tag: &'static str, cells: impl IntoIterator<Item: Into<Html>>) -> Html {
        let cell =
            |column| if column < self.text_columns { element(tag).class("text") } else { element(tag) };
        cells.into_iter().enumerate().map(|(column, content)| cell(column).around(content)).collect()
    }
}

/// A table without rows is left out.
impl From<Table> for Html {
    fn from(table: Table) -> Self {
        if table.rows.is_empty() {
            return Self::default();
        }
        let headings = element("tr").around(table.cells("th", table.headings.iter().map(String::as_str)));
        let cut = (table.row_count > table.rows.len()).then(|| {
            let all = counted(table.row_count, "row", "rows");
            note(format!("The first {} of {all}.", fixed(table.rows.len() as f64, 0)))
        });
        let content = (element("caption").around(table.caption))
            .then(element("thead").around(headings))
            .then(element("tbody").around(Self::from_iter(table.rows)));
        element("div").class("table").around(element("table").around(content).then(cut))
    }
}

/// A heading, and the figure that stands under it for a stage.
pub(crate) type Column<'a> = (&'a str, &'a dyn Fn(usize) -> String);

/// One row for each stage, so that any number of stages fits the page.
pub(crate) fn by_stage(caption: &str, stages: usize, columns: &[Column]) -> Table {
    let headings = ["Stage"].into_iter().chain(columns.iter().map(|column| column.0));
    Table::new(caption, headings).rows((0..stages).map(|stage| {
        [(stage + 1).to_string()].into_iter().chain(columns.iter().map(move |column| column.1(stage)))
    }))
}

/// The column of a list by stage, which may be too short.
pub(crate) fn figures(values: &[f64], decimals: usize) -> impl Fn(usize) -> String {
    move |stage| fixed(values.get(stage).copied(), decimals)
}
