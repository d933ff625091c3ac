//! A catalogue's worst storms and most exposed lines.

use stormgrid_fragility::sampling::{Chance, Storm};
use stormgrid_grid_model::{Grid, Outage, Plan};
use stormgrid_results::{CatalogueReport, LineRisk, StormDamage};

use super::StormSampler;
use super::targets::Target;

/// An asset as a plan's last stage leaves it.
#[derive(Default)]
struct Standing {
    /// Its rows among the report's lines: none unless it is a branch, and one for each build.
    rows: Vec<usize>,
    /// The ranks of its hardenings that stand.
    hardenings: Vec<usize>,
}

impl StormSampler {
    /// Exact expectations, without a draw.
    pub(crate) fn report(&self, grid: &Grid, plan: &Plan) -> CatalogueReport {
        let mut report = CatalogueReport::default();
        (report.description, report.storms_per_year) = (self.catalogue_in_words(), self.storms_per_year());
        let standing = Vec::from_iter(
            self.targets.0.iter().map(|target| standing(target, grid, plan, &mut report.lines)),
        );
        for storm in self.sampler.storms() {
            report.storms.push(self.strike(storm, &standing, &mut report.lines));
        }
        report.storms.sort_by(|one, other| other.lines_out.total_cmp(&one.lines_out));
        report.lines.sort_by(|one, other| other.outages_per_year.total_cmp(&one.outages_per_year));
        report
    }

    /// What the storm does on average, which it also adds to the yearly figures of the `lines`.
    fn strike(&self, storm: &Storm, standing: &[Standing], lines: &mut [LineRisk]) -> StormDamage {
        let mut damage = StormDamage::default();
        (damage.label, damage.per_year, damage.speed_mps) =
            (storm.label.clone(), storm.per_year, storm.speed_mps);
        for designs in storm.chances() {
            let asset = designs[0].asset as usize;
            let least = |chance: fn(&Chance) -> f32| {
                let hardened = standing[asset].hardenings.iter().map(|rank| chance(&designs[rank + 1]));
                f64::from(hardened.fold(chance(&designs[0]), f32::min))
            };
            let (out, collapse) = (least(|design| design.out), least(|design| design.collapse));
            match self.targets.0[asset] {
                Target::Substation { .. } => damage.substations += out,
                Target::Farm(_) => damage.farms += out,
                Target::Branch { .. } | Target::CutOut(_) => {}
            }
            for &row in &standing[asset].rows {
                damage.lines_out += out;
                damage.lines_collapsed += collapse;
                lines[row].outages_per_year += storm.per_year * out;
                lines[row].collapses_per_year += storm.per_year * collapse;
            }
        }
        damage
    }
}

/// Adds the target's rows to the `lines`.
fn standing(target: &Target, grid: &Grid, plan: &Plan, lines: &mut Vec<LineRisk>) -> Standing {
    let Target::Branch { outages, hardenings, length_km } = target else { return Standing::default() };
    let (stage, first) = (plan.stages.last(), lines.len());
    let stands = |outage: &&Outage| match outage {
        Outage::Build(build) => stage
            .and_then(|stage| stage.builds.get(build.candidate.index()))
            .is_some_and(|&built| build.ordinal < built),
        _ => true,
    };
    lines.extend(outages.iter().filter(stands).map(|&outage| {
        let mut line = LineRisk::default();
        (line.line, line.length_km) = (grid.outage_name(outage), *length_km);
        line
    }));
    let is_hardened = |&rank: &usize| stage.is_some_and(|stage| stage.is_hardened(hardenings[rank]));
    Standing {
        rows: (first..lines.len()).collect(),
        hardenings: (0..hardenings.len()).filter(is_hardened).collect(),
    }
}
