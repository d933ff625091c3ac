//! What a study's own priced outages do to a plan.

use stormgrid_results::PricedOutageStress;

use crate::document::{abreast, verdict};
use crate::html::{Html, paragraph};
use crate::table::{Table, by_stage, figures};
use crate::wording::{NEGLIGIBLE, counted, fixed, money, name, percent, rounded};

pub const TITLE: &str = "Priced outages";
const RANKED: usize = 10;

pub fn headline(priced: &PricedOutageStress) -> Html {
    let worst_mwh = largest(&priced.expected_unserved_mwh);
    if worst_mwh < NEGLIGIBLE && priced.worst_outages.is_empty() {
        return verdict(true, &format!("{TITLE}: no load is shed."), "");
    }
    let lead = format!("{TITLE}: the storm risk is {}.", money(priced.storm_risk_musd));
    verdict(
        false,
        &lead,
        &format!("In the worst stage, a storm leaves {} MWh unserved on average.", rounded(worst_mwh)),
    )
}

pub fn details(priced: &PricedOutageStress) -> Html {
    let summary = format!(
        "The study lists {}, which are the outcome of {} of storms, and takes the other storms to do no harm. \
         Energies are for one storm, from the strike until the repair.",
        counted(priced.outages, "outage", "outages"),
        percent(priced.probability),
    );
    let means_mwh = &priced.expected_unserved_mwh;
    let stages =
        by_stage("The mean over all storms", means_mwh.len(), &[("Unserved, MWh", &figures(means_mwh, 1))]);
    let worst = priced.worst_outages.iter().take(RANKED);
    let rows = worst.map(|loss| {
        [name(&loss.contingency), percent(loss.probability), fixed(largest(&loss.unserved_mwh), 1)]
    });
    let headings = ["Outage", "Chance in a storm", "Unserved in its worst stage, MWh"];
    paragraph(summary)
        .then(abreast([stages.into(), Table::new("Outages that matter most", headings).rows(rows).into()]))
}

fn largest(energies_mwh: &[f64]) -> f64 {
    energies_mwh.iter().copied().fold(0.0, f64::max)
}
