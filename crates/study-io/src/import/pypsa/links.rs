//! PyPSA's links, which run one way unless told otherwise.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use stormgrid_grid_model::{BusId, Link};

use super::components::{Component, Components, Folder};
use crate::import::draft::Draft;

const COSTS_DROPPED: [&str; 6] =
    ["marginal_cost", "marginal_cost_quadratic", "stand_by_cost", "start_up_cost", "shut_down_cost", "delay"];
/// The ends that a link may deliver to.
const OUTPUTS: [&str; 4] = ["bus1", "bus2", "bus3", "bus4"];

/// Returns the dropped buses that feed electricity into the grid.
pub(super) fn add(folder: &mut Folder, draft: &mut Draft) -> HashSet<String> {
    let mut fuel_buses = HashSet::new();
    let Some(links) = folder.components("links", &["p_min_pu", "p_max_pu", "efficiency", "p_set"], draft)
    else {
        return fuel_buses;
    };
    let returns = return_links(&links);
    let merged: HashSet<&str> = returns.values().map(|link| link.name).collect();
    links.for_each(draft, |link, draft| {
        let is_electric = |end: &str| draft.buses.get(link.text(end)).is_some_and(Result::is_ok);
        if !is_electric("bus0") && OUTPUTS.into_iter().any(is_electric) {
            fuel_buses.insert(link.text("bus0").to_owned());
        }
        let ends = [link.bus("bus0", draft)?, link.bus("bus1", draft)?];
        link.note_dropped(&COSTS_DROPPED, draft);
        link.note_dropped_limits(&["ramp_limit_up", "ramp_limit_down"], draft);
        if OUTPUTS[1..].iter().any(|end| !link.text(end).is_empty()) {
            draft.notes.dropped("further outputs of links", link.name);
        }
        if !merged.contains(link.name) {
            add_link(link, returns.get(link.name).copied(), ends, draft);
        }
        Some(())
    });
    fuel_buses
}

/// For a one-way link, a later one that runs the other way. Apart, each would carry in both directions.
fn return_links<'a>(links: &'a Components) -> HashMap<&'a str, Component<'a>> {
    // Whatever is wrong with a link is reported in its turn.
    let scratch = &mut Draft::new(Path::new(""));
    let mut one_way = Vec::new();
    for link in links.iter() {
        let [min_mw, max_mw] = link.limits_mw(link.capacity_mw("p_nom", scratch), scratch);
        if min_mw == 0.0
            && max_mw > 0.0
            && link.flag("active", true, scratch)
            && link.set_point(scratch).is_none()
        {
            one_way.push((link, max_mw));
        }
    }
    let mut returns = HashMap::new();
    for must_be_equal in [true, false] {
        let mut waiting: HashMap<_, Vec<&str>> = HashMap::new();
        let mut paired = HashSet::new();
        for &(link, max_mw) in &one_way {
            let (from, to, size) =
                (link.text("bus0"), link.text("bus1"), must_be_equal.then(|| max_mw.to_bits()));
            match waiting.get_mut(&(to, from, size)).and_then(Vec::pop) {
                Some(first) => {
                    returns.insert(first, link);
                    paired.extend([first, link.name]);
                }
                None => waiting.entry((from, to, size)).or_default().push(link.name),
            }
        }
        one_way.retain(|(link, _)| !paired.contains(link.name));
    }
    returns
}

fn add_link(link: Component, back: Option<Component>, [from, to]: [BusId; 2], draft: &mut Draft) {
    let (efficiency, is_active) = (link.number("efficiency", 1.0, draft), link.flag("active", true, draft));
    if let Some(flow_mw) = link.set_point(draft).filter(|_| is_active) {
        draft.notes.approximated(
            "links held at p_set become a load at one end and a negative load at the other",
            link.name,
        );
        draft.add_load(from, flow_mw);
        return draft.add_load(to, -flow_mw * efficiency);
    }
    let [mut min_mw, max_mw] = link.limits_mw(link.capacity_mw("p_nom", draft), draft);
    if let Some(back) = back {
        min_mw = -back.limits_mw(back.capacity_mw("p_nom", draft), draft)[1];
        let pair = format!("{} with {}", link.name, back.name);
        draft.notes.approximated("two one-way links in opposite directions become one link", &pair);
        if back.number("efficiency", 1.0, draft) != efficiency {
            draft.notes.approximated("a pair of links has the efficiency of the first", &pair);
        }
    } else if min_mw < 0.0 && efficiency != 1.0 {
        draft
            .notes
            .approximated("links lose power when run backwards too, where in PyPSA they gain it", link.name);
    }
    let length_km = link.number("length", 0.0, draft);
    let mut branch = Link::new(link.id(draft), from, to, max_mw).in_service(is_active);
    branch.length_km = (length_km != 0.0).then_some(length_km);
    draft.add_link(branch, min_mw, 0.0, 1.0 - efficiency);
}
