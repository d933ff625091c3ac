//! The tables of hours, contingencies, rules and cost terms, as CSV.

use std::collections::BTreeSet;

use stormgrid_grid_model::{Grid, Hours, Investment};

use super::columns::Columns;
use crate::folder::outages::{Elements, Hardenings};

pub(super) fn hours(sets: &[Hours]) -> String {
    let steps = sets.iter().enumerate().flat_map(|(stage, hours)| {
        hours.steps.iter().enumerate().map(move |(index, step)| (stage, index, step))
    });
    let rows = Vec::from_iter(steps);
    let columns = Columns::of(&rows)
        .unless(1, "stage", |(stage, ..)| stage + 1)
        .always("period", |(.., step)| step.period)
        .always("duration_h", |(.., step)| step.duration_h)
        .always("weight_h", |(.., step)| step.weight_h)
        .always("load", |(.., step)| step.load)
        .always("wind", |(.., step)| step.wind);
    let names: BTreeSet<&String> = sets.iter().flat_map(|hours| hours.profiles.keys()).collect();
    let columns = names.into_iter().fold(columns, |columns, name| {
        columns.always(name, |&(stage, index, _)| sets[stage].profiles.get(name)?.get(index).copied())
    });
    columns.finish()
}

pub(super) fn contingencies(grid: &Grid) -> String {
    let (elements, hardenings) = (Elements::new(grid, true), Hardenings::new(grid, true));
    let survived = grid.contingencies.iter().map(|contingency| (contingency, None));
    let priced = grid.priced_outages.iter().map(|priced| (&priced.contingency, Some(priced.probability)));
    Columns::of(&Vec::from_iter(survived.chain(priced)))
        .always("contingency", |(contingency, _)| &contingency.name)
        .always("outages", |(contingency, _)| elements.write(grid, &contingency.outages))
        .optional("probability", |(_, probability)| *probability)
        .unless(String::new(), "averted_by", |(contingency, _)| {
            hardenings.write(grid, &contingency.averted_by)
        })
        .finish()
}

pub(super) fn rules(grid: &Grid) -> String {
    // A rule without terms still needs a row.
    let terms = grid.rules.iter().flat_map(|rule| {
        (0..rule.terms.len().max(1)).map(move |index| (rule, rule.terms.get(index).copied()))
    });
    let rows = Vec::from_iter(terms);
    let columns = Columns::of(&rows).always("rule", |(rule, _)| &rule.name);
    with_investment(columns, grid, |(_, term)| term.map(|(stage, investment, _)| (stage, investment)))
        .always("coefficient", |(_, term)| term.map(|(.., coefficient)| coefficient))
        .optional("at_least", |(rule, _)| rule.at_least)
        .optional("at_most", |(rule, _)| rule.at_most)
        .finish()
}

pub(super) fn cost_terms(grid: &Grid) -> String {
    with_investment(Columns::of(&grid.cost_terms), grid, |term| Some((term.stage, term.investment)))
        .always("musd_per_unit", |term| term.musd_per_unit)
        .finish()
}

fn with_investment<'a, Row>(
    columns: Columns<'a, Row>,
    grid: &Grid,
    term: impl Fn(&Row) -> Option<(usize, Investment)>,
) -> Columns<'a, Row> {
    let named = |row: &Row| Some(name_of(grid, term(row)?.1));
    columns
        .always("stage", |row| Some(term(row)?.0 + 1))
        .always("investment", |row| Some(named(row)?.0))
        .always("id", |row| Some(named(row)?.1))
        .optional("ordinal", |row| Some(named(row)?.2).filter(|&ordinal| ordinal > 1))
}

/// An investment's kind, its id, and which build of that candidate or which site at that bus, from 1.
fn name_of(grid: &Grid, investment: Investment) -> (&'static str, &str, usize) {
    if let Investment::Build(build) = investment {
        return ("line", &grid.candidates[build.candidate.index()].name, build.ordinal as usize + 1);
    }
    let offer = grid.offer(investment);
    let so_far = &grid.offers()[..=grid.investment_index(investment)];
    let ordinal = so_far.iter().filter(|other| other.kind == offer.kind && other.name == offer.name).count();
    (offer.kind.key(), &offer.name, ordinal)
}
