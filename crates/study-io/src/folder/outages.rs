//! Lists of outages as text: ids separated by spaces, where ids may hold spaces and `#` themselves.

use stormgrid_grid_model::{CandidateId, Grid, GridData, LineId, LinkId, Outage};

use super::names::Names;

/// An id of more words needs quotes.
const MAX_WORDS_IN_ID: usize = 8;

/// Why a list could not be read.
#[derive(Debug, PartialEq)]
pub(super) enum Unreadable<'a> {
    Unknown(Vec<&'a str>),
    Ambiguous,
}

/// Everything that can fail, by id.
pub(crate) struct Branches {
    pub(super) names: Names,
    outages: Vec<Outage>,
}

impl Branches {
    pub fn new(data: &GridData, are_complete: bool) -> Self {
        let ids = (data.lines.iter().map(|line| &line.name))
            .chain(data.links.iter().map(|link| &link.name))
            .chain(data.candidates.iter().map(|candidate| &candidate.name));
        let outages = ((0..data.lines.len()).map(|index| LineId::from_index(index).into()))
            .chain((0..data.links.len()).map(|index| LinkId::from_index(index).into()))
            .chain((0..data.candidates.len()).map(|index| CandidateId::from_index(index).into()));
        Self { names: Names::new("line, link or candidate", ids, are_complete), outages: outages.collect() }
    }

    /// Text that reads back as these outages: plain if that is unambiguous, else with every id in quotes.
    pub fn write(&self, grid: &Grid, outages: &[Outage]) -> String {
        let plain = Vec::from_iter(outages.iter().map(|&outage| grid.outage_name(outage))).join(" ");
        if self.parse(&plain).is_ok_and(|read| read == outages) {
            return plain;
        }
        let in_quotes = |outage: Outage| format!("\"{}\"", grid.outage_name(outage).replace('"', "\"\""));
        let ids = outages.iter().map(|&outage| match outage {
            Outage::Build(build) => format!("{}#{}", in_quotes(build.candidate.into()), build.ordinal + 1),
            _ => in_quotes(outage),
        });
        Vec::from_iter(ids).join(" ")
    }

    /// The only way to cut `text` into ids.
    pub(super) fn parse<'a>(&self, text: &'a str) -> Result<Vec<Outage>, Unreadable<'a>> {
        let words = words(text);
        // For each word: in how many ways, up to two, the rest can be read, and how one of them starts.
        let mut ways = vec![0; words.len() + 1];
        let mut first_id = vec![None; words.len() + 1];
        let mut is_in_an_id = vec![false; words.len()];
        ways[words.len()] = 1;
        for start in (0..words.len()).rev() {
            for end in start + 1..=words.len().min(start + MAX_WORDS_IN_ID) {
                for outage in self.meanings(&text[words[start].0..words[end - 1].1]) {
                    is_in_an_id[start..end].fill(true);
                    if ways[end] > 0 {
                        ways[start] = (ways[start] + ways[end]).min(2);
                        first_id[start] = Some((outage, end));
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

    /// What one entry can mean: an id, or a build of a candidate.
    fn meanings(&self, entry: &str) -> impl Iterator<Item = Outage> {
        let build = entry.rsplit_once('#').and_then(|(id, number)| match self.find(id)? {
            Outage::Candidate(candidate) => {
                Some(candidate.build(number.parse::<u32>().ok()?.checked_sub(1)?).into())
            }
            _ => None,
        });
        self.find(entry).into_iter().chain(build)
    }

    fn find(&self, id: &str) -> Option<Outage> {
        let inside = id.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let index = match inside {
            Some(inside) if inside.replace("\"\"", "").contains('"') => None,
            Some(inside) => self.names.index_of(&inside.replace("\"\"", "\"")),
            None => self.names.index_of(id).filter(|_| !id.starts_with('"')),
        };
        Some(self.outages[index?])
    }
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
