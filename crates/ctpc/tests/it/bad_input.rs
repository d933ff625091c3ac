use stormgrid_ctpc::Clustering;

fn message(settings: Clustering, series: &[Vec<f64>]) -> String {
    settings.run(series).expect_err("the input is bad").to_string()
}

#[test]
fn bad_series_are_named() {
    let cases = [
        (vec![], "nothing to cluster"),
        (vec![vec![]], "nothing to cluster"),
        (vec![vec![1.0; 3], vec![1.0; 2]], "series 1 has 2 hours, but series 0 has 3"),
        (vec![vec![1.0, f64::NAN]], "series 0 is NaN at hour 1"),
        (vec![vec![f64::NEG_INFINITY]], "series 0 is -inf at hour 0"),
        (vec![vec![1e300]], "is 1e300 at hour 0; values must be numbers within ±1e100"),
    ];
    for (series, expected) in cases {
        let message = message(Clustering::default(), &series);
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn bad_settings_give_the_value_and_what_is_allowed() {
    let five_days = [(0..120).map(f64::from).collect()];
    let base = Clustering::default;
    let cases = [
        (base().days(0), "days is 0; it must be from 1 to 5"),
        (base().days(usize::MAX), "it must be from 1 to 5"),
        (base().steps(0), "steps is 0; with these days and series it must be from 1 to 120"),
        (base().steps(usize::MAX), "from 1 to 120"),
        (base().days(3).steps(2), "from 3 to 72"),
        (base().days(3).steps(73), "from 3 to 72"),
        (base().whole_days([5]), "day 5 cannot be kept whole; the series hold the days 0 to 4"),
        (base().keep_peak([1.0, 0.0]), "for each of the 1 series"),
        (base().keep_peak([f64::NAN]), "coefficients [NaN]"),
        (base().keep_peak([1.0]).keep_peak([-1.0]).steps(1), "2 peak hours do not fit into 1 steps"),
        (base().keep_peak([1.0]).steps(1), "cannot keep both the peak hours and the energy of series 0"),
        (base().nrmse_target(f64::NAN), "target is NaN"),
        (base().nrmse_target(-0.1), "target is -0.1"),
        (base().days(1).nrmse_target(0.01), "out of reach: all 24 steps give 0.2852"),
    ];
    for (settings, expected) in cases {
        let message = message(settings, &five_days);
        assert!(message.contains(expected), "{message}");
    }
}
