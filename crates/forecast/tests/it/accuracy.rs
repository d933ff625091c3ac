use approx::assert_abs_diff_eq;
use stormgrid_forecast::Accuracy;

#[test]
fn errors_match_the_papers_table_ii() {
    let actual = [55442.0, 57098.0, 57635.0];
    // The table prints 0.788 for the B-LSTM's MAPE, but its own forecasts give 0.783.
    for (predicted, mae, mape_percent, rmse) in [
        ([55597.5, 57700.8, 58218.3], 447.2, 0.783, 492.54),
        ([55829.0, 58072.0, 59693.0], 1139.667, 1.992, 1333.39),
        ([53633.2, 55237.5, 56021.3], 1761.0, 3.107, 1764.20),
    ] {
        let accuracy = Accuracy::new(&actual, &predicted).unwrap();
        assert_abs_diff_eq!(accuracy.mae, mae, epsilon = 5e-4);
        assert_abs_diff_eq!(accuracy.mape_percent, mape_percent, epsilon = 5e-4);
        assert_abs_diff_eq!(accuracy.rmse, rmse, epsilon = 5e-3);
    }
}

#[test]
fn unusable_pairs_are_refused() {
    assert!(Accuracy::new(&[], &[]).is_err());
    assert!(Accuracy::new(&[1.0], &[1.0, 2.0]).is_err());
    assert!(Accuracy::new(&[0.0], &[1.0]).is_err());
    assert!(Accuracy::new(&[1.0], &[f64::NAN]).is_err());
}
