use stormgrid_forecast::{ForecastError, History};

use crate::{line, message, series};

fn with_point(year: i32, value: f64) -> Result<History, ForecastError> {
    History::new(series(12, line).points().chain([(year, value)]))
}

#[test]
fn years_may_come_in_any_order() {
    let history = with_point(1989, 7.0).unwrap();
    assert_eq!((history.first_year(), history.last_year()), (1989, 2001));
    assert_eq!((history.values()[0], history.last_value()), (7.0, 210.0));
}

#[test]
fn errors_name_the_fault_and_its_year() {
    assert!(message(with_point(2004, 1.0)).contains("gap between 2001 and 2004"));
    assert!(message(with_point(1995, 1.0)).contains("more than one value for 1995"));
    for year in [i32::MIN, i32::MAX] {
        assert!(message(with_point(year, 1.0)).contains("from 0 to 9999"));
    }
    for value in [0.0, -5.0, f64::NAN, f64::INFINITY, f64::MAX] {
        let expected = format!("the value for 2002 is {value:?}: it must be positive");
        assert!(message(with_point(2002, value)).starts_with(&expected));
    }
}

#[test]
fn short_and_endless_histories_are_refused() {
    for years in [0, 1, 11] {
        let result = History::new(series(12, line).points().take(years));
        assert_eq!(result, Err(ForecastError::TooShort { years, needed: 12 }));
    }
    let endless = (0..).map(|year| (year, 1.0));
    assert_eq!(History::new(endless), Err(ForecastError::TooLong));
}
