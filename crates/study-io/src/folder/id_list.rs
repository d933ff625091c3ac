//! Lists of ids as text: separated by spaces, where ids may hold spaces and `#` themselves.

use super::names::Names;

/// An id of more words needs quotes.
const MAX_WORDS_IN_ID: usize = 8;

/// Why a list could not be read.
#[derive(Debug, PartialEq)]
pub(super) enum Unreadable<'a> {
    Unknown(Vec<&'a str>),
    Ambiguous,
}

/// The only way to cut `text` into entries, each of at most `most_words` words and with one of its `meanings`.
pub(super) fn parse<'a, Id: Copy, Meanings: IntoIterator<Item = Id>>(
    text: &'a str,
    most_words: usize,
    meanings: impl Fn(&'a str) -> Meanings,
) -> Result<Vec<Id>, Unreadable<'a>> {
    let words = words(text);
    // For each word: in how many ways, up to two, the rest can be read, and how one of them starts.
    let mut ways = vec![0; words.len() + 1];
    let mut first_id = vec![None; words.len() + 1];
    let mut is_in_an_id = vec![false; words.len()];
    ways[words.len()] = 1;
    for start in (0..words.len()).rev() {
        for end in start + 1..=words.len().min(start + most_words.clamp(1, MAX_WORDS_IN_ID)) {
            for id in meanings(&text[words[start].0..words[end - 1].1]) {
                is_in_an_id[start..end].fill(true);
                if ways[end] > 0 {
                    ways[start] = (ways[start] + ways[end]).min(2);
                    first_id[start] = Some((id, end));
                }
            }
        }
    }
    let strays = words.iter().zip(is_in_an_id).filter(|(_, is_in_an_id)| !is_in_an_id);
    let strays: Vec<&str> = strays.map(|(&(start, end), _)| &text[start..end]).collect();
    match ways[0] {
        0 => Err(Unreadable::Unknown(if strays.is_empty() { vec![text] } else { strays })),
        1 => Ok(std::iter::successors(first_id[0], |&(_, end)| first_id[end]).map(|id| id.0).collect()),
        _ => Err(Unreadable::Ambiguous),
    }
}

/// The index of an entry, which may stand in quotes.
pub(super) fn find(names: &Names, entry: &str) -> Option<usize> {
    match entry.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if inside.replace("\"\"", "").contains('"') => None,
        Some(inside) => names.index_of(&inside.replace("\"\"", "\"")),
        None => names.index_of(entry).filter(|_| !entry.starts_with('"')),
    }
}

pub(super) fn in_quotes(id: &str) -> String {
    format!("\"{}\"", id.replace('"', "\"\""))
}

/// The start and end of each word. One that opens with a quote runs on through spaces until the quote closes.
fn words(text: &str) -> Vec<(usize, usize)> {
    let (mut words, mut start, mut is_in_quotes) = (Vec::new(), None, false);
    for (offset, character) in text.char_indices() {
        if character.is_whitespace() && !is_in_quotes {
            words.extend(start.take().map(|start| (start, offset)));
        } else {
            let start = *start.get_or_insert(offset);
            is_in_quotes ^= character == '"' && text[start..].starts_with('"');
        }
    }
    words.extend(start.map(|start| (start, text.len())));
    words
}
