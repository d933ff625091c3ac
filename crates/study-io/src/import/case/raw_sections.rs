//! Guards for PSS/E RAW text.
//!
//! PSS/E finds a section by its position, but `powerio-tx` by the comment on the terminator before it, and
//! silently skips a section that has none. It also reads a file without a revision as revision 33.

use std::borrow::Cow;

const SWITCHING_DEVICES: &str = "SYSTEM SWITCHING DEVICE";
const SYSTEM_WIDE: &str = "SYSTEM-WIDE";
const SECTIONS: [&str; 22] = [
    SYSTEM_WIDE,
    "BUS",
    "LOAD",
    "FIXED SHUNT",
    "GENERATOR",
    "BRANCH",
    SWITCHING_DEVICES,
    "TRANSFORMER",
    "AREA",
    "TWO-TERMINAL DC",
    "VSC DC LINE",
    "IMPEDANCE CORRECTION",
    "MULTI-TERMINAL DC",
    "MULTI-SECTION LINE",
    "ZONE",
    "INTER-AREA TRANSFER",
    "OWNER",
    "FACTS DEVICE",
    "SWITCHED SHUNT",
    "GNE",
    "INDUCTION MACHINE",
    "SUBSTATION",
];
/// The case identification and two lines of free text.
const HEADER_LINES: usize = 3;

/// The same lines with a comment on each terminator, or why the file cannot be read.
pub(super) fn labelled(text: &str) -> Result<String, String> {
    let mut lines: Vec<Cow<str>> = text.lines().map(Cow::from).collect();
    let header = lines.iter().position(|line| is_record(line)).ok_or("the file is empty")?;
    let revision = revision(&lines[header])?;
    let body = lines.get_mut(header + HEADER_LINES..).unwrap_or_default();
    let first_record = body.iter().find(|line| is_record(line)).map_or("", |line| data(line));
    let has_system_wide = !first_record.starts_with(|first| matches!(first, '1'..='9'));
    let sections: Vec<&str> = (SECTIONS.into_iter())
        .filter(|&section| section != SYSTEM_WIDE || (revision >= 34 && has_system_wide))
        .filter(|&section| section != SWITCHING_DEVICES || revision >= 34)
        .collect();

    let has_end = body.iter().any(|line| data(line).eq_ignore_ascii_case("q"));
    let terminators: Vec<_> = body.iter_mut().filter(|line| data(line) == "0").collect();
    let comments = terminators.iter().map(|line| line.to_ascii_uppercase()).collect::<String>();
    let is_labelled = ["LOAD", "FIXED SHUNT", "GENERATOR", "BRANCH", "TRANSFORMER"]
        .iter()
        .all(|section| comments.contains(&format!("BEGIN {section} DATA")));
    let open = sections.get(terminators.len()..).unwrap_or_default();
    if !has_end && open.contains(&"TRANSFORMER") && !comments.contains("END OF TRANSFORMER") {
        return Err(format!("the file ends within its {} data, so it seems cut off", open[0].to_lowercase()));
    }
    if !is_labelled {
        for (line, pair) in terminators.into_iter().zip(sections.windows(2)) {
            *line = format!("0 / END OF {} DATA, BEGIN {} DATA", pair[0], pair[1]).into();
        }
    }
    Ok(lines.join("\n"))
}

fn revision(header: &str) -> Result<u32, String> {
    let header = data(header);
    let fields: Vec<&str> =
        if header.contains(',') { header.split(',').collect() } else { header.split_whitespace().collect() };
    if fields.first().is_some_and(|change_code| change_code.trim() == "1") {
        return Err("the file holds changes to another case (IC = 1); save the whole case instead".into());
    }
    let stated = fields.get(2).map(|field| field.trim()).filter(|field| !field.is_empty());
    let number = stated.and_then(|field| field.parse::<f64>().ok());
    (32..=35).find(|&revision| Some(f64::from(revision)) == number).ok_or_else(|| {
        let found = stated.map_or("no revision".into(), |field| format!("revision {field}"));
        format!("the first line states {found}; save the case as PSS/E RAW of revision 32 to 35")
    })
}

fn is_record(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('@')
}

fn data(line: &str) -> &str {
    line.split('/').next().unwrap_or_default().trim().trim_end_matches(',')
}
