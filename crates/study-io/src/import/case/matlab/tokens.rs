//! MATLAB's words, without its comments and continuations.

use super::Fault;
use crate::diagnostic::quoted;

const PAIRS: [&str; 11] = ["==", "~=", "!=", "<=", ">=", "&&", "||", ".*", "./", ".^", ".'"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    Name,
    /// Within quotes, which are part of the token.
    Text,
    /// An operator, a bracket, a separator or the end of a line.
    Mark,
    EndOfFile,
}

/// A cursor that stands on one token. A copy looks ahead.
#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// From 1.
    pub line: usize,
    pub follows_space: bool,
    /// The rest of the latest `%column_names%` comment.
    pub column_names: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { kind: Kind::Mark, text: "\n", line: 0, follows_space: false, column_names: "", rest: text }
    }

    /// Moves on, and returns the token that it leaves.
    pub fn advance(&mut self) -> &'a str {
        let left = self.text;
        let ends_value = self.kind != Kind::Mark || [")", "]", "}", "'", ".'"].contains(&left);
        if left == "\n" {
            self.line += 1;
            self.skip_block_comment();
        }
        let before = self.rest.len();
        self.skip_space();
        self.follows_space = self.rest.len() < before;
        let (kind, length) = self.measure(ends_value && !self.follows_space);
        self.kind = kind;
        (self.text, self.rest) = self.rest.split_at(length);
        left
    }

    pub fn ahead(mut self) -> Self {
        self.advance();
        self
    }

    /// Passes the token if it is `text`.
    pub fn take(&mut self, text: &str) -> bool {
        let is_there = self.text == text;
        if is_there {
            self.advance();
        }
        is_there
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.take(text) { Ok(()) } else { Err(self.unexpected()) }
    }

    pub fn unexpected(&self) -> Fault {
        let found =
            if matches!(self.text, "" | "\n") { "the end of the line".into() } else { quoted(self.text) };
        (self.line, format!("{found} is not understood here"))
    }

    pub fn ends_statement(&self) -> bool {
        matches!(self.text, "" | "\n" | ";" | ",")
    }

    /// A name with the fields that follow it, such as `mpc.bus`.
    pub fn dotted_name(&mut self) -> String {
        let mut name = self.advance().to_owned();
        while self.text == "." && self.ahead().kind == Kind::Name {
            name.extend([self.advance(), self.advance()]);
        }
        name
    }

    /// Moves to the end of the statement, and tells whether it assigns something.
    pub fn skip_statement(&mut self) -> Result<bool, Fault> {
        let (mut start, mut open, mut assigns) = (*self, Vec::new(), false);
        while !(open.is_empty() && self.ends_statement()) {
            match (self.text, open.last()) {
                ("(" | "[" | "{", _) => open.push(self.text),
                (")" | "]" | "}", _) => drop(open.pop()),
                ("=", None) => assigns = true,
                ("", _) | ("=", Some(&("[" | "{"))) => {
                    return Err((start.line, format!("{} has no closing bracket", start.dotted_name())));
                }
                _ => {}
            }
            self.advance();
        }
        Ok(assigns)
    }

    fn rest_of_line(&self) -> &'a str {
        &self.rest[..self.rest.find('\n').unwrap_or(self.rest.len())]
    }

    fn skip_line(&mut self) {
        self.rest = self.rest.get(self.rest_of_line().len() + 1..).unwrap_or("");
        self.line += 1;
    }

    /// The marks of a block comment stand alone on their lines, and may be nested.
    fn skip_block_comment(&mut self) {
        let mut depth = 0_usize;
        while !self.rest.is_empty() {
            match self.rest_of_line().trim() {
                "%{" | "#{" => depth += 1,
                _ if depth == 0 => return,
                "%}" | "#}" => depth -= 1,
                _ => {}
            }
            self.skip_line();
        }
    }

    fn skip_space(&mut self) {
        loop {
            self.rest = self.rest.trim_start_matches(|letter: char| letter != '\n' && letter.is_whitespace());
            if !self.rest.starts_with("...") {
                break;
            }
            self.skip_line();
        }
        if self.rest.starts_with(['%', '#']) {
            let comment = self.rest_of_line();
            self.column_names = comment.strip_prefix("%column_names%").unwrap_or(self.column_names);
            self.rest = &self.rest[comment.len()..];
        }
    }

    fn measure(&self, touches_value: bool) -> (Kind, usize) {
        let bytes = self.rest.as_bytes();
        match bytes {
            [] => (Kind::EndOfFile, 0),
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(bytes)),
            [first, ..] if first.is_ascii_alphabetic() => {
                let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
                (Kind::Name, bytes.iter().take_while(is_in_name).count())
            }
            [b'\'', ..] if touches_value => (Kind::Mark, 1),
            [b'\'' | b'"', ..] => (Kind::Text, text_length(bytes)),
            _ if PAIRS.iter().any(|pair| self.rest.starts_with(pair)) => (Kind::Mark, 2),
            _ => (Kind::Mark, self.rest.chars().next().map_or(0, char::len_utf8)),
        }
    }
}

fn number_length(bytes: &[u8]) -> usize {
    let digits_from =
        |start: usize| start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let whole = digits_from(0);
    let mantissa = match bytes[whole..] {
        [b'.', b'.', b'.', ..] if bytes.get(whole + 3) != Some(&b'.') => whole,
        [b'.', b'*' | b'/' | b'^', ..] => whole,
        [b'.', ..] => digits_from(whole + 1),
        _ => whole,
    };
    match bytes[mantissa..] {
        [b'e' | b'E' | b'd' | b'D', b'0'..=b'9', ..] => digits_from(mantissa + 1),
        [b'e' | b'E' | b'd' | b'D', b'+' | b'-', b'0'..=b'9', ..] => digits_from(mantissa + 2),
        _ => mantissa,
    }
}

/// Up to the closing quote, which is not doubled, or else the end of the line.
fn text_length(bytes: &[u8]) -> usize {
    let (quote, mut length) = (bytes[0], 1);
    loop {
        match bytes[length..] {
            [] | [b'\n', ..] => return length,
            [first, second, ..] if first == quote && second == quote => length += 2,
            [first, ..] if first == quote => return length + 1,
            _ => length += 1,
        }
    }
}
