//! Tables in xlsx workbooks, read cell by cell so that a sheet's claimed size costs nothing.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};

use super::cells::{CellKind, Cells, check_limit};
use super::header::{Judge, Likeness, SEARCHED_ROWS, heading_key, likeliest};
use crate::diagnostic::{Diagnostic, Diagnostics, quoted};
use crate::text::MAX_FILE_BYTES;

const MAX_SHEETS: usize = 256;
/// Styles and the like take far more room in memory than on disk.
const MAX_MINOR_PART_BYTES: u64 = 16 << 20;
const SECONDS_PER_DAY: f64 = 86_400.0;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// The header and data rows of the visible sheet that fits best.
pub(super) fn read(
    path: &Path,
    bytes: &[u8],
    expected: &[&str],
    diagnostics: &mut Diagnostics,
) -> Option<Cells> {
    let mut remark = None;
    let cells = check_unpacked_size(bytes).and_then(|()| {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
        let (sheet, header_row, rival) = choose_sheet(&mut workbook, path, expected)?;
        remark = rival
            .map(|rival| format!("the sheet {} was read; {} fits as well", quoted(&sheet), quoted(&rival)));
        read_sheet(&mut workbook, &sheet, Some(header_row))
    });
    diagnostics.extend(remark.map(|cause| Diagnostic::warning(path, cause)));
    diagnostics.record(cells.map_err(|cause| Diagnostic::error(path, cause)))
}

fn damaged(error: impl std::fmt::Display) -> String {
    format!("is not a readable xlsx workbook: {}", quoted(&error.to_string()))
}

/// Checks the sizes that the archive states, then that they are true.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), String> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total_bytes = 0_u64;
    for index in 0..archive.len() {
        total_bytes = total_bytes.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if total_bytes > MAX_FILE_BYTES {
        return Err(format!(
            "is too large: it unpacks to {} MiB, and the limit is {} MiB",
            total_bytes >> 20,
            MAX_FILE_BYTES >> 20
        ));
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let (name, stated_bytes) = (String::from_utf8_lossy(part.name_raw()).to_lowercase(), part.size());
        if ["styles.xml", "workbook.xml", ".rels"].iter().any(|end| name.ends_with(end)) {
            check_limit("bytes of styles or settings", stated_bytes as usize, MAX_MINOR_PART_BYTES as usize)?;
        }
        if io::copy(&mut part.take(stated_bytes + 1), &mut io::sink()).map_err(damaged)? > stated_bytes {
            return Err(damaged("a part is larger than the archive states"));
        }
    }
    Ok(())
}

/// The sheet with the likeliest header, that header's row, and another sheet that fits as well.
fn choose_sheet(
    workbook: &mut Workbook,
    path: &Path,
    expected: &[&str],
) -> Result<(String, usize, Option<String>), String> {
    let visible = workbook.sheets_metadata().iter().filter(|sheet| sheet.visible == SheetVisible::Visible);
    let mut sheets: Vec<String> =
        visible.filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| sheet.name.clone()).collect();
    check_limit("sheets", sheets.len(), MAX_SHEETS)?;
    let file_key = heading_key(&path.file_stem().unwrap_or_default().to_string_lossy());
    sheets.sort_by_key(|sheet| heading_key(sheet) != file_key);
    let judge = Judge::new(expected);
    let mut candidates = Vec::new();
    for sheet in &sheets {
        let header = find_header(&read_sheet(workbook, sheet, None)?, &judge);
        candidates.extend(header.map(|(likeness, row)| (likeness, (sheet, row))));
    }
    let (best, (sheet, row)) =
        likeliest(candidates.iter().copied()).ok_or("is empty; a header row is needed")?;
    let rival = candidates.iter().find(|(likeness, other)| *likeness == best && other.0 != sheet);
    let rival = rival.filter(|_| heading_key(sheet) != file_key).map(|(_, other)| other.0.clone());
    Ok((sheet.clone(), row, rival))
}

fn find_header(head: &Cells, judge: &Judge) -> Option<(Likeness, usize)> {
    let judge_row = |row: usize| {
        let [cells, next] = [row, row + 1].map(|row| head.row(row).collect::<Vec<&str>>());
        Some((judge.likeness(&cells, &next)?, head.number(row)))
    };
    likeliest((0..head.len()).filter_map(judge_row))
}

/// The table from `header_row` down or, without one, the rows in which to look for it.
fn read_sheet(workbook: &mut Workbook, sheet: &str, header_row: Option<usize>) -> Result<Cells, String> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut cells, mut open_row) = (Cells::default(), None);
    let end_row = |cells: &mut Cells, row: usize| {
        cells.end_row(row).map(|()| header_row.is_some() && cells.drop_filler())
    };
    while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
        let (row, column) = (cell.pos.0 as usize + 1, cell.pos.1 as usize);
        let (text, kind) = spell(&cell.value, cell.formula.is_some());
        if text.is_empty() || header_row.is_some_and(|header_row| row < header_row) {
            continue;
        }
        if let Some(finished) = open_row.replace(row).filter(|previous| *previous != row) {
            end_row(&mut cells, finished)?;
        }
        if header_row.is_none() && cells.len() >= SEARCHED_ROWS {
            return Ok(cells);
        }
        if column < cells.open_width() {
            return Err(damaged(format_args!("the cells of row {row} are out of order")));
        }
        // Cells to the right of the header have no name, so the first can stand for them all.
        let column =
            if header_row.is_some() && cells.len() > 0 { column.min(cells.width(0)) } else { column };
        (cells.open_width()..column).try_for_each(|_| cells.push("", CellKind::Text))?;
        if column == cells.open_width() {
            cells.push(&text, kind)?;
        }
    }
    open_row.map(|row| end_row(&mut cells, row)).transpose()?;
    Ok(cells)
}

fn spell<'a>(value: &'a DataRef, has_formula: bool) -> (Cow<'a, str>, CellKind) {
    match value {
        DataRef::Int(number) => (number.to_string().into(), CellKind::Number),
        DataRef::Float(number) => (number.to_string().into(), CellKind::Number),
        DataRef::String(text) | DataRef::DurationIso(text) => (text.into(), CellKind::Text),
        DataRef::SharedString(text) => ((*text).into(), CellKind::Text),
        DataRef::Bool(value) => (if *value { "TRUE" } else { "FALSE" }.into(), CellKind::Text),
        DataRef::DateTime(moment) => (spell_moment(moment).into(), CellKind::Date),
        DataRef::DateTimeIso(text) => (text.into(), CellKind::Date),
        DataRef::Error(error) => (error.to_string().into(), CellKind::Error),
        DataRef::Empty if has_formula => ("formula without a saved result".into(), CellKind::Error),
        DataRef::Empty => ("".into(), CellKind::Text),
    }
}

fn spell_moment(moment: &ExcelDateTime) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let days = moment.as_f64();
    if !(0.0..=LAST_DAY).contains(&days) {
        return format!("day {days:e}");
    }
    let clock = |seconds: u64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if moment.is_duration() || days <= 1.0 {
        return clock((days * SECONDS_PER_DAY).round() as u64);
    }
    match moment.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, milli) => {
            format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
    }
}
