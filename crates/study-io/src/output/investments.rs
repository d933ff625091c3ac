//! `investments.csv`: what each stage adds, whatever its kind.

use stormgrid_grid_model::{Grid, Plan};

use super::rounded;
use crate::table::CsvWriter;

pub(super) fn table(grid: &Grid, plan: &Plan) -> String {
    let mut writer = CsvWriter::new(["stage", "kind", "id", "added", "standing", "unit", "capital_musd"]);
    for (stage, standing) in plan.stages.iter().enumerate() {
        for offer in grid.offers() {
            let before = plan.stages[..stage].last().map_or(0.0, |earlier| earlier.amount(offer.investment));
            let amount = standing.amount(offer.investment);
            if rounded(amount - before) > 0.0 {
                writer.row([
                    (stage + 1).into(),
                    offer.kind.noun().into(),
                    offer.name.as_str().into(),
                    rounded(amount - before).into(),
                    rounded(amount).into(),
                    offer.kind.unit().into(),
                    rounded((amount - before) * offer.capital_musd).into(),
                ]);
            }
        }
    }
    writer.finish()
}
