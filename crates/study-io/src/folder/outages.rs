//! The two lists of a contingency as text: what fails, and the hardenings that avert it.

use stormgrid_grid_model::{
    BranchId, CandidateId, GeneratorId, Grid, GridData, HardeningId, LineId, LinkId, Outage,
};

use super::id_list::{self, Unreadable, in_quotes};
use super::names::Names;

/// Everything that can fail, by id.
///
/// A generator may have the id of a branch. That id means the branch, and `id#generator` the generator.
pub(crate) struct Elements {
    pub(super) branch_names: Names,
    pub(super) generator_names: Names,
    branches: Vec<Outage>,
}

impl Elements {
    pub fn new(data: &GridData, are_complete: bool) -> Self {
        let ids = (data.lines.iter().map(|line| &line.name))
            .chain(data.links.iter().map(|link| &link.name))
            .chain(data.candidates.iter().map(|candidate| &candidate.name));
        let branches = ((0..data.lines.len()).map(|index| LineId::from_index(index).into()))
            .chain((0..data.links.len()).map(|index| LinkId::from_index(index).into()))
            .chain((0..data.candidates.len()).map(|index| CandidateId::from_index(index).into()));
        let units = data.generators.iter().map(|unit| &unit.name);
        Self {
            branch_names: Names::new("line, link or candidate", ids, are_complete),
            generator_names: Names::new("generator", units, are_complete),
            branches: branches.collect(),
        }
    }

    pub(super) fn branch(&self, index: usize) -> Option<BranchId> {
        self.branches[index].branch()
    }

    /// Text that reads back as these outages: plain if that is unambiguous, else with every id in quotes.
    pub fn write(&self, grid: &Grid, outages: &[Outage]) -> String {
        let plain = Vec::from_iter(outages.iter().map(|&outage| grid.outage_name(outage))).join(" ");
        if self.parse(&plain).is_ok_and(|read| read == outages) {
            return plain;
        }
        let quoted = |outage: Outage| in_quotes(&grid.outage_name(outage));
        let ids = outages.iter().map(|&outage| match outage {
            Outage::Build(build) => format!("{}#{}", quoted(build.candidate.into()), build.ordinal + 1),
            Outage::Generator(_) => quoted(outage) + "#generator",
            _ => quoted(outage),
        });
        Vec::from_iter(ids).join(" ")
    }

    pub(super) fn parse<'a>(&self, text: &'a str) -> Result<Vec<Outage>, Unreadable<'a>> {
        // Branches alone come first, so that no generator's id changes what a list of branches means.
        match id_list::parse(text, self.branch_names.most_words, |entry| self.branches_meant(entry)) {
            Err(Unreadable::Unknown(_)) => {}
            read => return read,
        }
        let most_words = self.branch_names.most_words.max(self.generator_names.most_words);
        id_list::parse(text, most_words, |entry| {
            let is_branch = self.branches_meant(entry).next().is_some();
            self.branches_meant(entry).chain(self.generator_meant(entry).filter(|_| !is_branch))
        })
    }

    /// What one entry can mean: an id, or a build of a candidate.
    fn branches_meant(&self, entry: &str) -> impl Iterator<Item = Outage> + use<> {
        let find = |id| Some(self.branches[id_list::find(&self.branch_names, id)?]);
        let build = entry.rsplit_once('#').and_then(|(id, number)| match find(id)? {
            Outage::Candidate(candidate) => {
                Some(candidate.build(number.parse::<u32>().ok()?.checked_sub(1)?).into())
            }
            _ => None,
        });
        find(entry).into_iter().chain(build)
    }

    fn generator_meant(&self, entry: &str) -> Option<Outage> {
        let find = |id| id_list::find(&self.generator_names, id);
        let index = find(entry).or_else(|| find(entry.strip_suffix("#generator")?))?;
        Some(GeneratorId::from_index(index).into())
    }
}

/// The hardenings, by id.
pub(crate) struct Hardenings(pub(super) Names);

impl Hardenings {
    pub fn new(data: &GridData, are_complete: bool) -> Self {
        Self(Names::new("hardening", data.hardenings.iter().map(|hardening| &hardening.name), are_complete))
    }

    /// Text that reads back as these hardenings: plain if that is unambiguous, else with every id in quotes.
    pub fn write(&self, grid: &Grid, hardenings: &[HardeningId]) -> String {
        let names = Vec::from_iter(hardenings.iter().map(|id| grid.hardenings[id.index()].name.as_str()));
        let plain = names.join(" ");
        if self.parse(&plain).is_ok_and(|read| read == hardenings) {
            return plain;
        }
        Vec::from_iter(names.into_iter().map(in_quotes)).join(" ")
    }

    pub(super) fn parse<'a>(&self, text: &'a str) -> Result<Vec<HardeningId>, Unreadable<'a>> {
        id_list::parse(text, self.0.most_words, |entry| {
            id_list::find(&self.0, entry).map(HardeningId::from_index)
        })
    }
}
