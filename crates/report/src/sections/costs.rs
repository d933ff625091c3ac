//! Present costs by kind, as in the paper's Table IV.

use stormgrid_results::{Costs, Outcome};

use crate::chart::{Axis, Chart, Layer};
use crate::geometry::point;
use crate::html::Html;
use crate::table::Table;
use crate::wording::{aligned_percent, fixed};

type Part = fn(&Costs) -> f64;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Item,
    /// Shown only where it is not zero.
    Extra,
    Total,
}

const ROWS: [(&str, Role, Part); 13] = [
    ("AC lines", Role::Item, |costs| costs.investment.ac_lines_musd),
    ("HVDC links", Role::Item, |costs| costs.investment.dc_links_musd),
    ("Wind farms", Role::Item, |costs| costs.investment.wind_musd),
    ("Batteries", Role::Item, |costs| costs.investment.storage_musd),
    ("Other investment terms", Role::Extra, |costs| costs.investment.other_musd),
    ("Total investment", Role::Total, |costs| costs.investment.total_musd()),
    ("Generation", Role::Item, |costs| costs.operation.generation_musd),
    ("Reserve", Role::Item, |costs| costs.operation.reserve_musd),
    ("Load shedding", Role::Item, |costs| costs.operation.shedding_musd),
    ("Wind curtailment", Role::Item, |costs| costs.operation.curtailment_musd),
    ("Total operation", Role::Total, |costs| costs.operation.total_musd()),
    ("Priced storm risk", Role::Extra, |costs| costs.storm_risk_musd),
    ("Total cost", Role::Total, Costs::total_musd),
];

const BAR_PARTS: [(&str, &str, Part); 7] = [
    ("AC lines", "blue", |costs| costs.investment.ac_lines_musd),
    ("HVDC links", "upright", |costs| costs.investment.dc_links_musd),
    ("Wind farms", "rising", |costs| costs.investment.wind_musd),
    ("Batteries", "falling", |costs| costs.investment.storage_musd),
    ("Other investment terms", "spotted", |costs| costs.investment.other_musd),
    ("Operation", "grey", |costs| costs.operation.total_musd()),
    ("Priced storm risk", "crossed", |costs| costs.storm_risk_musd),
];

pub fn of(outcome: &Outcome) -> Option<&Costs> {
    outcome.solution.best.as_ref().map(|best| &best.costs)
}

/// Adds a row for each kind of cost that `plans` have, with the cells that `cells` makes of it.
pub fn with_rows(table: Table, plans: &[&Costs], cells: impl Fn(Part) -> Vec<String>) -> Table {
    let is_shown =
        |row: &(_, Role, Part)| row.1 != Role::Extra || plans.iter().any(|costs| row.2(costs) != 0.0);
    ROWS.into_iter().filter(is_shown).fold(table, |table, (label, role, part)| {
        table.row([label.to_owned()].into_iter().chain(cells(part)), role == Role::Total)
    })
}

pub fn breakdown(costs: &Costs) -> Html {
    let table = Table::new("Present cost over the horizon", ["Kind", "M$", "Share"]);
    let cells = |part: Part| vec![fixed(part(costs), 2), aligned_percent(part(costs) / costs.total_musd())];
    with_rows(table, &[costs], cells).into()
}

/// A stacked bar for each plan, by its name.
pub fn bars(plans: &[(String, Option<&Costs>)]) -> Html {
    let mut ends_musd = vec![0.0; plans.len()];
    let layers = BAR_PARTS.map(|(label, class, part)| {
        let corners = plans.iter().zip(&mut ends_musd).enumerate().filter_map(|(row, (plan, end_musd))| {
            let cost_musd = plan.1.map(part).filter(|&cost| cost >= 0.005)?;
            let (start_musd, middle) = (*end_musd, -(row as f64));
            *end_musd += cost_musd;
            Some([point(start_musd, middle - 0.33), point(*end_musd, middle + 0.33)])
        });
        Layer::bars(class, label, corners)
    });
    let names = Axis::of_names(plans.iter().map(|plan| plan.0.clone()).collect());
    let chart = Chart::new("Where the money goes", Axis::new("Present cost, M$").holding(0.0), names);
    chart.wide(56.0 + 38.0 * plans.len() as f64).layers(layers).into()
}
