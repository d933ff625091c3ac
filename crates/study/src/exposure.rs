//! Which branches a hurricane reaches, as elements of the hazard.

use std::collections::{BTreeMap, HashSet};

use stormgrid_fragility::{Element, Source};
use stormgrid_grid_model::{
    BranchId, BusId, Candidate, CandidateId, GridData, Hardening, HardeningId, Line, LineId, Link, LinkId,
    Outage, Position, Problem, Subject,
};

use crate::{Hurricane, setting_problem};

const MAX_LENGTH_KM: f64 = 40_000.0;

/// What a storm sees of a line, a link or a candidate.
pub(crate) struct Branch<'a> {
    subject: Subject,
    pub outage: Outage,
    pub buses: [BusId; 2],
    pub is_usable: bool,
    pub is_exposed: bool,
    is_in_zone: bool,
    ends: Option<[Position; 2]>,
    length_km: Option<f64>,
    pub line_curve: Option<&'a String>,
    pub tower_curve: Option<&'a String>,
}

impl Branch<'_> {
    pub fn route_km(&self) -> Option<f64> {
        self.length_km.or(self.ends.map(|[from, to]| from.distance_km(to)))
    }

    pub fn is_transformer(&self) -> bool {
        self.length_km == Some(0.0) || self.ends.is_some_and(|[from, to]| from == to)
    }

    fn element(&self, hurricane: &Hurricane) -> Option<Element> {
        let mut element = Element::new(self.route_km()?);
        element.ends = self.ends;
        element.line_curve = hurricane.curve_named(self.line_curve);
        element.tower_curve = hurricane.curve_named(self.tower_curve);
        Some(element)
    }

    /// Why a storm cannot be applied to it: a column and a cause.
    fn geometry_problem(&self, hurricane: &Hurricane) -> Option<(&'static str, String)> {
        if !self.is_exposed {
            let cause = "storm tracks reach only branches with a latitude and longitude at both buses";
            return (self.is_usable && self.is_in_zone && follows_tracks(hurricane))
                .then(|| ("hurricane_zone", cause.into()));
        }
        match (self.length_km, self.ends) {
            (None, None) => {
                let place =
                    if has_footprints(hurricane) { "under a footprint" } else { "in the hurricane zone" };
                Some((
                    "length_km",
                    format!("is needed {place}, unless both buses have a latitude and longitude"),
                ))
            }
            (Some(length_km), _) if length_km > MAX_LENGTH_KM => Some((
                "length_km",
                format!("is {length_km}, but an exposed line is at most {MAX_LENGTH_KM} km"),
            )),
            _ => None,
        }
    }
}

pub(crate) fn follows_tracks(hurricane: &Hurricane) -> bool {
    matches!(hurricane.hazard.source(), Source::Tracks(_) | Source::Catalogue(_))
}

pub(crate) fn has_footprints(hurricane: &Hurricane) -> bool {
    matches!(hurricane.hazard.source(), Source::Footprints(_))
}

pub(crate) fn branches<'a>(hurricane: &Hurricane, data: &'a GridData) -> Vec<Branch<'a>> {
    let listed: HashSet<&String> = match hurricane.hazard.source() {
        Source::Footprints(footprints) => footprints.places.iter().collect(),
        _ => HashSet::new(),
    };
    let is_listed = |bus: &BusId| data.buses.get(bus.index()).is_some_and(|bus| listed.contains(&bus.name));
    let with_exposure = |branch: Branch<'a>| {
        let is_reached = match hurricane.hazard.source() {
            Source::Tracks(_) | Source::Catalogue(_) => branch.ends.is_some(),
            Source::Footprints(_) => branch.buses.iter().any(is_listed),
            _ => branch.is_in_zone,
        };
        Branch { is_exposed: branch.is_usable && is_reached, ..branch }
    };
    let position = |bus: BusId| data.buses.get(bus.index())?.position;
    macro_rules! table {
        ($rows:expr, $variant:ident($id:ident), $is_usable:expr) => {
            $rows.iter().enumerate().map(|(index, row)| Branch {
                subject: Subject::$variant(index),
                outage: $id::from_index(index).into(),
                buses: [row.from, row.to],
                is_usable: $is_usable(row),
                is_exposed: false,
                is_in_zone: row.hurricane_zone,
                ends: position(row.from).zip(position(row.to)).map(Into::into),
                length_km: row.length_km,
                line_curve: row.line_curve.as_ref(),
                tower_curve: row.tower_curve.as_ref(),
            })
        };
    }
    table!(data.lines, Line(LineId), |line: &Line| line.in_service)
        .chain(table!(data.links, Link(LinkId), |link: &Link| link.in_service))
        .chain(table!(data.candidates, Candidate(CandidateId), |line: &Candidate| line.max_builds > 0))
        .map(with_exposure)
        .collect()
}

/// The exposed lines and links, then the exposed ones among each candidate's first `builds`.
pub(crate) fn elements(hurricane: &Hurricane, data: &GridData, builds: &[u32]) -> Vec<(Outage, Element)> {
    let mut exposed = Vec::new();
    for branch in branches(hurricane, data).into_iter().filter(|branch| branch.is_exposed) {
        let Some(element) = branch.element(hurricane) else { continue };
        if let Outage::Candidate(candidate) = branch.outage {
            let standing = builds.get(candidate.index()).copied().unwrap_or(0);
            let ordinals = 0..standing.min(data.candidates[candidate.index()].max_builds);
            exposed.extend(ordinals.map(|ordinal| (candidate.build(ordinal).into(), element.clone())));
        } else {
            exposed.push((branch.outage, element));
        }
    }
    exposed
}

/// Gives each exposed element the curves of those of its hardenings that are `chosen`.
pub(crate) fn harden(
    hurricane: &Hurricane,
    data: &GridData,
    exposed: &mut [(Outage, Element)],
    chosen: impl Fn(HardeningId) -> bool,
) {
    let mut by_line: BTreeMap<BranchId, Vec<&Hardening>> = BTreeMap::new();
    for (_, hardening) in
        data.hardenings.iter().enumerate().filter(|&(index, _)| chosen(HardeningId::from_index(index)))
    {
        by_line.entry(hardening.line).or_default().push(hardening);
    }
    let curve = |name: &Option<String>| hurricane.curve_named(name.as_ref());
    for (outage, element) in exposed {
        for hardening in outage.branch().and_then(|line| by_line.get(&line)).into_iter().flatten() {
            *element = element.clone().hardened(curve(&hardening.line_curve), curve(&hardening.tower_curve));
        }
    }
}

/// Why some plan's exposed elements could not be listed.
pub(crate) fn problems(hurricane: &Hurricane, data: &GridData) -> Vec<Problem> {
    let mut problems = Vec::new();
    let lacks_map = follows_tracks(hurricane) && data.buses.iter().all(|bus| bus.position.is_none());
    if lacks_map {
        problems.push(setting_problem("hurricane.tracks", "need buses with a latitude and longitude"));
    }
    for branch in branches(hurricane, data) {
        if let Some((column, cause)) = branch.geometry_problem(hurricane).filter(|_| !lacks_map) {
            problems.push(Problem::new(branch.subject.clone(), column, cause));
        }
        problems.extend(unknown_curves(hurricane, branch.subject, [branch.line_curve, branch.tower_curve]));
    }
    for (index, hardening) in data.hardenings.iter().enumerate() {
        let names = [hardening.line_curve.as_ref(), hardening.tower_curve.as_ref()];
        problems.extend(unknown_curves(hurricane, Subject::Hardening(index), names));
    }
    problems
}

fn unknown_curves(
    hurricane: &Hurricane,
    subject: Subject,
    names: [Option<&String>; 2],
) -> impl Iterator<Item = Problem> {
    ["line_curve", "tower_curve"].into_iter().zip(names).filter_map(move |(column, name)| {
        let name = name.filter(|&name| hurricane.curve_named(Some(name)).is_none())?;
        Some(Problem::new(subject.clone(), column, format!("the hurricane has no curve named `{name}`")))
    })
}
