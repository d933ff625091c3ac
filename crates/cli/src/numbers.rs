//! Numbers from flags, and into tables. No parser lets NaN or an infinity through.

use std::ops::RangeBounds;
use std::time::Duration;

use stormgrid::results::numbers::significant;

const MAX_SECONDS: f64 = 1e9;

pub fn within(text: &str, range: impl RangeBounds<f64>, allowed: &str) -> Result<f64, String> {
    let number = text.trim().parse().ok().filter(|number: &f64| number.is_finite() && range.contains(number));
    number.ok_or_else(|| format!("must be {allowed}"))
}

pub fn gap(text: &str) -> Result<f64, String> {
    within(text, 0.0..1.0, "a share from 0 to below 1, such as 0.01 for 1%")
}

pub fn gap_musd(text: &str) -> Result<f64, String> {
    within(text, 0.0.., "an amount in M$, from 0")
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = within(text, 0.0..=MAX_SECONDS, "a number of seconds from 0 to 1e9")?;
    Ok(Duration::from_secs_f64(seconds.abs()))
}

/// Significant digits, since a user's unit may be anything from kW to TW.
pub fn to_seven_digits(value: f64) -> String {
    significant(value, 7, u8::MAX)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_float_is_accepted_exactly_when_it_is_in_range(number in proptest::num::f64::ANY) {
            let text = number.to_string();
            prop_assert_eq!(gap(&text).ok(), Some(number).filter(|gap| (0.0..1.0).contains(gap)));
            prop_assert_eq!(seconds(&text).is_ok(), (0.0..=1e9).contains(&number));
        }
    }
}
