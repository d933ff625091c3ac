use serde_json::json;
use stormgrid_forecast::{Architecture, Drift, Forecast, History, Network, TrainedNetwork};

use crate::{compound, series};

#[test]
fn a_loaded_network_forecasts_exactly_as_the_saved_one() {
    let history = series(20, compound);
    for architecture in [Architecture::BLstm, Architecture::Lstm, Architecture::Mlp] {
        let saved = Network::new(architecture).train(&history).unwrap();
        let text = serde_json::to_string(&saved).unwrap();
        let loaded: TrainedNetwork = serde_json::from_str(&text).unwrap();
        assert_eq!(loaded, saved);
        let expected = saved.predict(&history, 8).unwrap();
        assert_eq!(loaded.predict(&history, 8).unwrap(), expected);
    }
}

#[test]
fn a_damaged_or_newer_file_is_refused() {
    let trained = Network::default().train(&series(12, compound)).unwrap();
    for (pointer, value, expected) in [
        ("/format", json!(2), "format is 2: it must be 1"),
        ("/scale", json!(0.0), "scale is 0.0"),
        ("/members", json!([]), "saved members is 0"),
        ("/members/0", json!([1.0]), "number of weights is 1"),
        ("/members/0/0", json!(1e300), "weight is 1e300"),
        ("/settings/hidden_units", json!(u32::MAX), "hidden_units"),
    ] {
        let mut file = serde_json::to_value(&trained).unwrap();
        *file.pointer_mut(pointer).unwrap() = value;
        let error = serde_json::from_value::<TrainedNetwork>(file).unwrap_err();
        assert!(error.to_string().contains(expected), "{error}");
    }
}

#[test]
fn a_report_round_trips_and_a_loaded_history_is_checked() {
    let forecast = Forecast::new(&Drift, &series(20, compound), 8).unwrap();
    let text = serde_json::to_string(&forecast).unwrap();
    assert_eq!(serde_json::from_str::<Forecast>(&text).unwrap(), forecast);
    assert!(serde_json::from_str::<History>("[[2020, 1.0]]").is_err());
}
