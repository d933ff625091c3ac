//! The tables of a hazard.

use std::fmt::{self, Formatter};

use super::{chance, figure, table};
use crate::HazardReport;

/// With more scenarios than this, a line shows only its mean and its highest chance of failing.
const MAX_SCENARIO_COLUMNS: usize = 8;

/// Long tables are cut short; `{:#}` prints every row.
impl fmt::Display for HazardReport {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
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
