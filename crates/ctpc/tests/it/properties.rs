use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use stormgrid_ctpc::{ClusterError, Clustering, Method};

use crate::invariants::*;

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Noisy, tied, constant, tiny or huge values.
fn one_series(hours: usize) -> impl Strategy<Value = Vec<f64>> {
    let values = prop_oneof![vec(-1.0..1.0, hours), vec(select(&[0.0, 0.1, 1.0][..]), hours)];
    (values, select(&[1.0, 1.0, 1.0, 0.0, 1e-200, 1e99][..]))
        .prop_map(|(values, scale)| values.iter().map(|value| value * scale).collect())
}

#[derive(Debug, Clone)]
struct Case {
    series: Vec<Vec<f64>>,
    peaks: Vec<Vec<f64>>,
    days: usize,
    steps: usize,
}

prop_compose! {
    fn case()(hours in prop_oneof![1..250usize, (1..11usize).prop_map(|days| 24 * days)], count in 1..4usize)(
        series in vec(one_series(hours), count),
        peaks in vec(vec(-1.0..1.0, count), 0..4),
        (days, extra_steps, few_steps) in any::<(Index, Index, bool)>(),
    ) -> Case {
        let hours = series[0].len();
        let days = 1 + days.index(hours.div_ceil(24));
        let room = hours.min(24 * days) - days + 1;
        let steps = days + extra_steps.index(if few_steps { room.min(4) } else { room });
        Case { series, peaks, days, steps }
    }
}

impl Case {
    fn settings(&self, method: Method) -> Clustering {
        let sized = Clustering::new(method).days(self.days).steps(self.steps);
        self.peaks.iter().cloned().fold(sized, Clustering::keep_peak)
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn typical_days_keep_their_promises(case in case(), whole_days in vec(any::<Index>(), 0..2)) {
        let hours = case.series[0].len();
        let settings = case.settings(Method::TypicalDays).whole_days(whole_days.iter().map(|day| day.index(hours.div_ceil(24))));
        match settings.run(&case.series) {
            Ok(result) => {
                assert_energy_and_range_kept(&result, &case.series);
                assert_periods_are_days(&result);
                case.peaks.iter().for_each(|peak| assert_peak_kept(&result, &case.series, peak));
                if hours.is_multiple_of(24) {
                    assert_weights_count_hours(&result);
                }
                if whole_days.is_empty() {
                    assert_eq!((result.periods().count(), result.steps.len()), (case.days, case.steps));
                }
                assert_eq!(settings.run(&case.series), Ok(result));
            }
            Err(error) => {
                assert!(matches!(error, ClusterError::NoRoomForPeaks { .. } | ClusterError::NoRoomForEnergy { .. }));
                assert!(case.steps < case.days + 2 * case.peaks.len(), "refused with steps to spare: {error}");
            }
        }
    }

    #[test]
    fn chronological_methods_keep_their_promises(case in case(), method in select(&[Method::TwoLevel, Method::Chronological][..])) {
        let result = case.settings(method).run(&case.series)?;
        assert_eq!(result.steps.len(), case.steps);
        assert!(result.steps.iter().all(|step| step.period == 0 && step.duration_h == 1.0));
        assert!(method == Method::TwoLevel || result.step_of_hour.is_sorted());
        assert_energy_and_range_kept(&result, &case.series);
        assert_weights_count_hours(&result);
    }
}
