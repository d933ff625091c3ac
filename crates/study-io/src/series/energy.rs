//! Values that are the energy of their interval, where the power is needed.

use super::calendar::{DAY_S, HOUR_S};
use super::drift::median_step_s;
use super::readings::Reading;

const ENERGY_UNITS: [&str; 5] = ["wh", "kwh", "mwh", "gwh", "twh"];

/// Whether a heading has a unit of energy, as `Load [MWh]` has and `MWh/h` and `$/MWh` have not.
pub(super) fn names_energy(heading: &str) -> bool {
    let spaced = heading.replace('/', " per ");
    let words: Vec<&str> =
        spaced.split(|mark: char| !mark.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let is_one_of = |index: usize, choices: &[&str]| {
        words.get(index).is_some_and(|word| choices.iter().any(|choice| word.eq_ignore_ascii_case(choice)))
    };
    (0..words.len()).any(|index| {
        let is_unit = is_one_of(index, &ENERGY_UNITS)
            || ["kWh", "MWh", "GWh"].iter().any(|unit| words[index].ends_with(unit));
        let is_rate = is_one_of(index + 1, &["per"]) && is_one_of(index + 2, &["h", "hr", "hour"]);
        is_unit && !is_rate && !is_one_of(index.wrapping_sub(1), &["per"])
    })
}

/// Divides each value by the length of its interval in hours, and tells whether any is shorter than one.
///
/// The length is found day by day, since markets have moved to quarter hours in the middle of a year.
pub(super) fn to_power(readings: &mut [Reading]) -> bool {
    let step_s =
        |readings: &[Reading]| median_step_s(&Vec::from_iter(readings.iter().map(|reading| reading.second)));
    let (usual_s, mut has_changed) = (step_s(readings).unwrap_or(HOUR_S), false);
    for day in
        readings.chunk_by_mut(|one, next| one.second.div_euclid(DAY_S) == next.second.div_euclid(DAY_S))
    {
        let interval_s = step_s(day).filter(|step_s| *step_s <= HOUR_S).unwrap_or(usual_s).min(HOUR_S);
        has_changed |= interval_s < HOUR_S;
        for reading in day {
            let power = reading.value.map(|energy| energy * (HOUR_S as f64 / interval_s as f64));
            reading.value = power.filter(|power| power.is_finite());
        }
    }
    has_changed
}
