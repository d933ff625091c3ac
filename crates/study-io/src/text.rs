//! Files as text: a size limit, then whichever encoding they were saved in.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::diagnostic::{Diagnostic, Diagnostics};

/// The largest input file, and the most that a workbook may unpack to: 128 MiB.
pub const MAX_FILE_BYTES: u64 = 128 << 20;
/// How much of a file decides its encoding.
const SAMPLE_BYTES: usize = 64 << 10;

const TEXT_NEEDED: &str = "UTF-8 or UTF-16 text is needed";
/// First bytes of formats that get mistaken for text, their names, and what to do.
const SIGNATURES: [(&[u8], &str, &str); 6] = [
    (
        b"PK\x03\x04",
        "a zip archive or a workbook",
        "unpack it or save it as text, since UTF-8 or UTF-16 text is needed",
    ),
    (b"\x1f\x8b", "a gzip archive", "unpack it first"),
    (
        b"\xd0\xcf\x11\xe0",
        "an old .xls workbook or one with a password",
        "open it in a spreadsheet program and save it as .xlsx or .csv, without a password",
    ),
    (b"%PDF-", "a PDF document", TEXT_NEEDED),
    (b"\xff\xfe\0\0", "UTF-32", TEXT_NEEDED),
    (b"\0\0\xfe\xff", "UTF-32", TEXT_NEEDED),
];

/// Reads a text file of at most [`MAX_FILE_BYTES`]. Every line of the result ends in `\n` alone.
pub fn read_text(path: &Path, diagnostics: &mut Diagnostics) -> Option<String> {
    read_text_up_to(path, MAX_FILE_BYTES, diagnostics)
}

/// As [`read_text`], with a limit of the caller's.
pub fn read_text_up_to(path: &Path, max_bytes: u64, diagnostics: &mut Diagnostics) -> Option<String> {
    let bytes = diagnostics.record(read_bytes(path, max_bytes))?;
    decode(path, bytes, diagnostics)
}

/// Reads a regular file. Pipes and devices are refused unopened, since they may block or never end.
pub fn read_bytes(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Diagnostic> {
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => Diagnostic::error(path, "no such file"),
        _ => Diagnostic::error(path, format!("cannot be read: {error}")),
    };
    let metadata = fs::metadata(path).map_err(unreadable)?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a pipe, socket or device" };
        return Err(Diagnostic::error(path, format!("is {kind}, not a file")));
    }
    check_size(path, metadata.len(), max_bytes)?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let file = File::open(path).map_err(unreadable)?;
    file.take(max_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(unreadable)?;
    check_size(path, bytes.len() as u64, max_bytes)?;
    Ok(bytes)
}

fn check_size(path: &Path, size_bytes: u64, max_bytes: u64) -> Result<(), Diagnostic> {
    if size_bytes <= max_bytes {
        return Ok(());
    }
    let [size_mib, max_mib] = [size_bytes, max_bytes].map(|bytes| bytes as f64 / f64::from(1 << 20));
    Err(Diagnostic::error(path, format!("is too large: {size_mib:.1} MiB, and the limit is {max_mib} MiB")))
}

/// Decodes the contents of `path`: UTF-8, UTF-16 or, with a warning, a legacy code page.
pub fn decode(path: &Path, bytes: Vec<u8>, diagnostics: &mut Diagnostics) -> Option<String> {
    let decoded = decode_characters(path, bytes, diagnostics);
    let mut text = diagnostics.record(decoded)?;
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    let text = with_unix_line_ends(text);
    if let Some(offset) = text.find('\0') {
        let cause = "holds a zero byte, so it is damaged or not text";
        diagnostics.push(Diagnostic::error(path, cause).at_row(line_at(text.as_bytes(), offset)));
        return None;
    }
    Some(text)
}

fn decode_characters(
    path: &Path,
    bytes: Vec<u8>,
    diagnostics: &mut Diagnostics,
) -> Result<String, Diagnostic> {
    if let Some((_, format, remedy)) = SIGNATURES.iter().find(|(start, ..)| bytes.starts_with(start)) {
        return Err(Diagnostic::error(path, format!("is {format}; {remedy}")));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    if let Some(encoding) = marked.filter(|encoding| *encoding != UTF_8) {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let damaged =
            || Diagnostic::error(path, format!("is damaged or cut short: invalid {}", encoding.name()));
        return text.map(String::from).ok_or_else(damaged);
    }
    let invalid = match String::from_utf8(bytes) {
        Ok(text) => return Ok(text),
        Err(invalid) => invalid,
    };
    let (bytes, offset) = (invalid.as_bytes(), invalid.utf8_error().valid_up_to());
    let row = line_at(bytes, offset);

    // A byte outside ASCII decodes to as many as three.
    let growth = 2 * bytes.iter().filter(|byte| !byte.is_ascii()).count();
    check_size(path, (bytes.len() + growth) as u64, MAX_FILE_BYTES)?;
    if marked.is_some() || is_mostly_utf8(bytes) {
        let cause = "mixes UTF-8 with other bytes, which were read as windows-1252; check the names here";
        diagnostics.push(Diagnostic::warning(path, cause).at_row(row));
        return Ok(decode_mixed(bytes));
    }
    let encoding = guess_code_page(bytes, offset);
    let cause =
        format!("is not UTF-8 and was read as {}; if names look wrong, save it as UTF-8", encoding.name());
    diagnostics.push(Diagnostic::warning(path, cause).at_row(row));
    Ok(encoding.decode_without_bom_handling(bytes).0.into_owned())
}

/// Text in a code page forms few valid UTF-8 sequences by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    bytes.iter().filter(|byte| !byte.is_ascii()).count() >= 3 * invalid
}

fn decode_mixed(bytes: &[u8]) -> String {
    bytes.utf8_chunks().fold(String::with_capacity(bytes.len()), |text, chunk| {
        text + chunk.valid() + &encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
    })
}

/// Digits and separators in UTF-16 have a zero in every second byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let zeros = |first: usize| sample.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let dominates = |many: usize, few: usize| many * 6 > sample.len() && many > few * 4;
    let (even, odd) = (zeros(0), zeros(1));
    dominates(odd, even).then_some(UTF_16LE).or(dominates(even, odd).then_some(UTF_16BE))
}

/// Western unless the bytes outside ASCII come in runs, as whole words of another script do.
///
/// A few accents are too little for the detector, which then wavers between Latin code pages, and the same
/// id would read differently in two tables of one study.
fn guess_code_page(bytes: &[u8], first_invalid: usize) -> &'static Encoding {
    let start = first_invalid.saturating_sub(64);
    let start = start + bytes[start..first_invalid].iter().take_while(|byte| !byte.is_ascii()).count();
    let sample = &bytes[start..bytes.len().min(start + SAMPLE_BYTES)];
    if !sample.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return encoding_rs::WINDOWS_1252;
    }
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(sample, false);
    detector.guess(None, false)
}

fn with_unix_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let mut bytes = text.into_bytes();
    let mut follows_return = false;
    bytes.retain_mut(|byte| {
        let is_second_half = follows_return && *byte == b'\n';
        follows_return = *byte == b'\r';
        if follows_return {
            *byte = b'\n';
        }
        !is_second_half
    });
    // Only ASCII bytes changed, so the text is still valid.
    String::from_utf8(bytes).unwrap_or_default()
}

/// The number, from 1, of the line that holds the byte at `offset`.
pub(crate) fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|byte| **byte == b'\n').count()
}
