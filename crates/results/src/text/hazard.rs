//! The tables of a hazard.

use std::fmt::{self, Formatter};

use super::{chance, figure, table};
use crate::{CatalogueReport, HazardReport, StormDamage};

/// With more scenarios than this, a line shows only its mean and its highest chance of failing.
const MAX_SCENARIO_COLUMNS: usize = 8;

/// Long tables are cut short; `{:#}` prints every row.
impl fmt::Display for HazardReport {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(catalogue) = &self.catalogue {
            return catalogue.fmt(out);
        }
        scenarios(out, self)?;
        if !self.lines.is_empty() {
            lines(out, self)?;
        }
        writeln!(out)?;
        if !self.patterns.is_empty() {
            patterns(out, self)?;
        }
        coverage(out, self)
    }
}

/// Long tables are cut short; `{:#}` prints every row.
impl fmt::Display for CatalogueReport {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "Storms are drawn from {}.", self.description)?;
        if self.storms.is_empty() {
            return Ok(());
        }
        let counts =
            |storm: &StormDamage| [storm.lines_out, storm.lines_collapsed, storm.substations, storm.farms];
        let [lines, collapsed, substations, farms] = [0, 1, 2, 3].map(|kind| {
            figure(self.storms.iter().map(|storm| storm.per_year * counts(storm)[kind]).sum::<f64>(), 3)
        });
        writeln!(out, "  They come {} times a year.", figure(self.storms_per_year, 3))?;
        writeln!(
            out,
            "  In a mean year {lines} lines fail, {collapsed} of them by collapse, and so do {substations} \
             substations and {farms} farms."
        )?;

        writeln!(out, "\nExpected damage, worst storm first")?;
        let rows = self.storms.iter().map(|storm| {
            let cells = [storm.label.clone(), chance(storm.per_year), figure(storm.speed_mps, 1)];
            cells.into_iter().chain(counts(storm).map(|count| figure(count, 2))).collect()
        });
        let header = ["Storm", "A year", "Sustained, m/s", "Lines out", "Collapsed", "Substations", "Farms"];
        table(out, 0, &header, rows.collect())?;
        if self.lines.is_empty() {
            return Ok(());
        }

        writeln!(out, "\nLines, most exposed first")?;
        let rows = self.lines.iter().map(|line| {
            vec![
                line.line.clone(),
                figure(line.length_km, 1),
                chance(line.outages_per_year),
                chance(line.collapses_per_year),
            ]
        });
        table(out, 0, &["Line", "km", "Outages a year", "Collapses a year"], rows.collect())
    }
}

fn scenarios(out: &mut Formatter, hazard: &HazardReport) -> fmt::Result {
    writeln!(out, "Storm scenarios")?;
    let rows = hazard.scenarios.iter().map(|storm| {
        let vulnerable = storm.vulnerable_lines.to_string();
        vec![storm.label.clone(), figure(storm.speed_mps, 2), chance(storm.probability), vulnerable]
    });
    table(out, 0, &["Scenario", "Speed, m/s", "Probability", "Vulnerable lines"], rows.collect())?;
    let Some(distance_mps) = hazard.distance_mps else { return Ok(()) };
    writeln!(out, "  Kantorovich distance left: {distance_mps:.3} m/s")
}

fn lines(out: &mut Formatter, hazard: &HazardReport) -> fmt::Result {
    writeln!(out, "\nLine failure probabilities, most exposed first")?;
    let is_wide = hazard.scenarios.len() > MAX_SCENARIO_COLUMNS;
    let mut header = vec!["Line", "km", "In a storm"];
    if is_wide {
        header.push("Highest");
    } else {
        header.extend(hazard.scenarios.iter().map(|storm| storm.label.as_str()));
    }
    let mut rows = Vec::new();
    for line in &hazard.lines {
        let chances = &line.failure_probabilities;
        let mean: f64 =
            hazard.scenarios.iter().zip(chances).map(|(storm, own)| storm.probability * own).sum();
        let shown = if is_wide { &[chances.iter().copied().fold(0.0, f64::max)] } else { &chances[..] };
        let cells = [line.line.clone(), figure(line.length_km, 1), chance(mean)];
        rows.push((mean, cells.into_iter().chain(shown.iter().copied().map(chance)).collect()));
    }
    rows.sort_by(|left, right| right.0.total_cmp(&left.0));
    table(out, 0, &header, rows.into_iter().map(|(_, cells)| cells).collect())
}

fn patterns(out: &mut Formatter, hazard: &HazardReport) -> fmt::Result {
    let pairs: usize = hazard.patterns.iter().map(|pattern| pattern.kept_in.len()).sum();
    writeln!(out, "Outage patterns, from {pairs} kept pairs of a scenario and a pattern")?;
    let rows = hazard.patterns.iter().map(|pattern| {
        let highest = pattern.kept_in.iter().map(|&(_, probability)| probability).fold(0.0, f64::max);
        vec![chance(pattern.probability), chance(highest), pattern.outages.join(" ")]
    });
    table(out, 2, &["In a storm", "In its likeliest scenario", "Lines out"], rows.collect())
}

pub(super) fn coverage(out: &mut Formatter, hazard: &HazardReport) -> fmt::Result {
    if let Some(reason) = &hazard.why_none {
        return writeln!(out, "  No outage pattern to plan against: {reason}.");
    }
    let coverage = hazard.coverage;
    let [kept, damaging, intact, uncovered] =
        [coverage.kept, coverage.share_of_damaging, coverage.no_outage, coverage.uncovered]
            .map(|share| figure(100.0 * share, 1));
    let count = hazard.patterns.len();
    writeln!(
        out,
        "  Kept patterns: {count}, covering {kept}% of storms ({damaging}% of those that break a line)."
    )?;
    writeln!(
        out,
        "  {intact}% of storms break nothing; {uncovered}% cause an outage that is not planned for."
    )?;
    if hazard.capped {
        writeln!(
            out,
            "  The list was cut short: the rule keeps more patterns than hurricane.max_patterns allows."
        )?;
    }
    Ok(())
}
