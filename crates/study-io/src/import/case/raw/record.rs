//! One line of a RAW file, split as PSS/E's free format splits it.

use crate::diagnostic::quoted;

/// No record has half as many.
const MAX_FIELDS: usize = 100;

/// Why a record is not used.
pub(super) enum Flaw {
    /// A field is not what the format has there, so that the whole file is in doubt.
    Unreadable { line: usize, field: String, cause: String },
    /// Well formed, but it makes no sense. The rest of the case stands.
    Odd(String),
}

pub(super) struct Record<'a> {
    /// From 1.
    pub line: usize,
    /// With their quotes. One that is empty or absent takes its default.
    fields: Vec<&'a str>,
    pub comment: &'a str,
}

impl<'a> Record<'a> {
    /// Fields are parted by a comma or by blanks, and a slash outside quotes starts a comment.
    pub fn split(line: usize, text: &'a str) -> Self {
        let (mut fields, mut rest) = (Vec::new(), text.trim());
        while !rest.is_empty() && !rest.starts_with('/') && fields.len() < MAX_FIELDS {
            let length = match rest.chars().next() {
                Some(quote @ ('\'' | '"')) => quoted_length(rest, quote),
                _ => rest.find(is_separator).unwrap_or(rest.len()),
            };
            fields.push(&rest[..length]);
            rest = rest[length..].trim_start();
            rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
        }
        Self { line, fields, comment: rest }
    }

    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// A field as written.
    pub fn raw(&self, place: usize) -> &'a str {
        self.fields.get(place).copied().unwrap_or("")
    }

    pub fn text(&self, place: usize) -> &'a str {
        self.raw(place).trim_matches(['\'', '"']).trim()
    }

    /// The field, if it is a finite number. Fortran may write `D` for the exponent.
    pub fn stated(&self, place: usize) -> Option<f64> {
        let text = self.raw(place);
        let number = text.parse::<f64>().or_else(|_| text.replace(['d', 'D'], "e").parse());
        number.ok().filter(|number| number.is_finite())
    }

    /// For a field that only a note depends on.
    pub fn is_set(&self, place: usize) -> bool {
        self.stated(place).is_some_and(|number| number != 0.0)
    }

    pub fn number(&self, place: usize, field: &str, default: f64) -> Result<f64, Flaw> {
        if self.text(place).is_empty() { Ok(default) } else { self.required(place, field) }
    }

    pub fn required(&self, place: usize, field: &str) -> Result<f64, Flaw> {
        match self.stated(place) {
            Some(number) => Ok(number),
            None if self.raw(place).is_empty() => Err(Flaw::Odd(format!("{field} is missing"))),
            None => Err(Flaw::Unreadable {
                line: self.line,
                field: field.to_owned(),
                cause: format!("{} is not a finite number", quoted(self.raw(place))),
            }),
        }
    }

    /// A whole number from 0 to `highest`, such as a status.
    pub fn code(&self, place: usize, field: &str, default: u8, highest: u8) -> Result<u8, Flaw> {
        let number = self.number(place, field, default.into())?;
        let code = (0..=highest).find(|&code| f64::from(code) == number);
        code.ok_or_else(|| Flaw::Odd(format!("{field} is {number}, but must be from 0 to {highest}")))
    }

    pub fn is_in_service(&self, place: usize, field: &str) -> Result<bool, Flaw> {
        Ok(self.code(place, field, 1, 1)? == 1)
    }

    /// The name of a bus. A minus sign only marks the metered end of a branch.
    pub fn bus(&self, place: usize, field: &str) -> Result<String, Flaw> {
        let number = self.required(place, field)?.abs();
        if number.fract() == 0.0 {
            return Ok(number.to_string());
        }
        Err(Flaw::Unreadable {
            line: self.line,
            field: field.to_owned(),
            cause: format!("{number} is no bus number"),
        })
    }
}

fn is_separator(letter: char) -> bool {
    letter.is_whitespace() || letter == ',' || letter == '/'
}

/// A quote within a name, as in `'O'HARE'`, has no separator after it.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut ends = text.match_indices(quote).skip(1).map(|(place, _)| place + 1);
    ends.find(|&end| text[end..].chars().next().is_none_or(is_separator)).unwrap_or(text.len())
}
