//! `benefits.csv`: a validated plan's investments, the best for its money first.

use stormgrid_results::Benefit;

use super::rounded;
use crate::table::CsvWriter;

pub(super) fn table(benefits: &[Benefit]) -> String {
    let headings =
        ["rank", "kind", "id", "cost_musd", "storm_musd", "operation_musd", "benefit_over_cost", "storms"];
    let mut writer = CsvWriter::new(headings);
    for (index, benefit) in benefits.iter().enumerate() {
        writer.row([
            (index + 1).into(),
            benefit.kind.noun().into(),
            benefit.name.as_str().into(),
            rounded(benefit.cost_musd).into(),
            rounded(benefit.storm_musd).into(),
            benefit.operation_musd.map(rounded).into(),
            benefit.ratio().map(rounded).into(),
            benefit.storms.into(),
        ]);
    }
    writer.finish()
}
