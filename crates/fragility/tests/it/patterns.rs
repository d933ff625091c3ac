use std::collections::{HashMap, HashSet};

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::{collection::vec, prelude::*};
use stormgrid_fragility::{Error, Hazard, NoPatterns, Pattern, PatternRule, Speeds};

use crate::support::{Given, equally_likely, expose, seeded};

const RTS24_ZONE_KM: [f64; 10] = [80.5, 25.7, 25.7, 69.2, 69.2, 53.1, 107.8, 96.6, 44.3, 24.1];

/// The probability of every subset of the elements, indexed by its bit mask.
fn brute_force(failures: &[f64]) -> Vec<f64> {
    failures.iter().fold(vec![1.0], |subsets, &failure| {
        let failure = if failure > 0.01001 { failure } else { 0.0 };
        [1.0 - failure, failure]
            .iter()
            .flat_map(|factor| subsets.iter().map(move |rest| rest * factor))
            .collect()
    })
}

fn mask(failed: &[usize]) -> usize {
    failed.iter().map(|element| 1 << element).sum()
}

/// Checks that the patterns differ, have their true probabilities, and are the top of `expected` in order.
fn assert_top(patterns: &[Pattern], truth: &[Vec<f64>], mut expected: Vec<f64>, count: usize) {
    expected.sort_by(|left, right| right.total_cmp(left));
    expected.truncate(count);
    let different: HashSet<_> =
        patterns.iter().map(|pattern| (pattern.scenario, mask(&pattern.failed))).collect();
    assert_eq!((patterns.len(), different.len()), (expected.len(), expected.len()));
    for (pattern, expected) in patterns.iter().zip(expected) {
        assert!(pattern.failed.is_sorted());
        for probability in [expected, truth[pattern.scenario][mask(&pattern.failed)]] {
            assert_relative_eq!(pattern.probability, probability, max_relative = 1e-10, epsilon = 0.0);
        }
    }
}

fn cases() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let failure = prop_oneof![12 => 0.0..1.0, 4 => 0.0..0.03, 1 => Just(1.0), 1 => Just(0.5), 1 => Just(0.0)];
    (1..=16_usize).prop_flat_map(move |lines| vec(vec(failure.clone(), lines), 1..=3))
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn enumeration_equals_brute_force_up_to_16_lines(case in cases(), count in 1..300_usize) {
        let lengths_km = vec![1.0; case[0].len()];
        let truth: Vec<_> = case.iter().map(|failures| brute_force(failures)).collect();
        let above = |first_mask: usize, least: f64| -> Vec<f64> {
            truth.iter().flat_map(|subsets| &subsets[first_mask..]).copied().filter(|&chance| chance > least).collect()
        };
        let exposure = expose(Given::hazard(&case).max_patterns(100_000), &lengths_km);
        assert_top(&exposure.all_patterns()?, &truth, above(0, 0.0), usize::MAX);

        let best = above(1, 0.0).into_iter().fold(0.0, f64::max);
        assert_top(&exposure.patterns().patterns, &truth, above(1, 0.2 * best), usize::MAX);

        let top = expose(Given::hazard(&case).patterns(PatternRule::MostProbable(count)), &lengths_km).patterns();
        assert_top(&top.patterns, &truth, above(1, 0.0), count);
    }

    #[test]
    fn coverage_equals_brute_force(case in cases()) {
        let truth: Vec<_> = case.iter().map(|failures| brute_force(failures)).collect();
        let overall = |mask: usize| truth.iter().map(|subsets| subsets[mask]).sum::<f64>() / truth.len() as f64;
        let set = expose(Given::hazard(&case), &vec![1.0; case[0].len()]).patterns();
        let kept: HashMap<_, _> =
            set.patterns.iter().map(|pattern| mask(&pattern.failed)).map(|mask| (mask, overall(mask))).collect();
        prop_assert_eq!(set.distinct.len(), kept.len());
        let covered: f64 = kept.values().sum();
        assert_abs_diff_eq!(set.coverage.kept, covered, epsilon = 1e-10);
        assert_abs_diff_eq!(set.coverage.no_outage, overall(0), epsilon = 1e-10);
        assert_abs_diff_eq!(set.coverage.uncovered, 1.0 - covered - overall(0), epsilon = 1e-10);
        assert_abs_diff_eq!(set.coverage.share_of_damaging * (1.0 - overall(0)), covered, epsilon = 1e-10);
    }
}

#[test]
fn rts24_zone_keeps_the_reference_patterns() {
    let set = expose(equally_likely(&[26.0, 30.5, 33.5, 36.0, 39.0]), &RTS24_ZONE_KM).patterns();
    assert_eq!((set.patterns.len(), set.distinct.len(), set.capped), (42, 12, false));
    assert_abs_diff_eq!(set.patterns[0].probability, 0.03984584, epsilon = 5e-9);
}

#[test]
fn no_patterns_come_with_their_reason() {
    let calm = expose(equally_likely(&[5.0, 12.0]), &RTS24_ZONE_KM).patterns();
    assert_eq!(calm.why_none, Some(NoPatterns::Calm { highest_speed_mps: 12.0 }));
    assert_eq!((calm.patterns.len(), calm.coverage.no_outage), (0, 1.0));
    assert_eq!(expose(equally_likely(&[50.0]), &[]).patterns().why_none, Some(NoPatterns::NothingExposed));
}

#[test]
fn a_storm_past_collapse_fells_every_line() {
    let set = expose(equally_likely(&[70.0]), &RTS24_ZONE_KM).patterns();
    assert_eq!((set.patterns.len(), set.patterns[0].failed.len()), (1, 10));
    assert_eq!((set.coverage.kept, set.coverage.no_outage), (1.0, 0.0));
}

#[test]
fn thousands_of_lines_match_the_closed_form_where_probabilities_underflow() {
    let exposure = expose(Given::hazard(&[vec![0.7; 3_000]]), &[1.0; 3_000]);
    let set = exposure.patterns();
    // One line standing costs a factor 3/7, and two cost 9/49, which is below 20%.
    assert_eq!((set.patterns.len(), set.capped), (3_001, false));
    assert_relative_eq!(set.patterns[0].ln_probability, 3_000.0 * 0.7_f64.ln(), max_relative = 1e-10);
    assert_eq!(exposure.all_patterns(), Err(Error::TooManyPatterns { scenarios: 1, vulnerable: 3_000 }));
}

#[test]
fn the_cap_is_flagged_only_when_it_cuts() {
    for (cap, count, capped) in [(14, 14, true), (15, 15, false)] {
        let set = expose(Given::hazard(&[vec![0.5; 4]]).max_patterns(cap), &[1.0; 4]).patterns();
        assert_eq!((set.patterns.len(), set.capped), (count, capped));
    }
}

#[test]
fn weighing_by_scenario_prefers_the_likely_storm() {
    let speeds = Speeds::Table { mps: vec![35.0, 70.0], probability: vec![0.999, 0.001] };
    for (weigh, scenario) in [(false, 1), (true, 0)] {
        let hazard = Hazard::builder(speeds.clone()).weigh_by_scenario(weigh);
        assert_eq!(expose(hazard, &[10.0, 20.0]).patterns().patterns[0].scenario, scenario);
    }
}
