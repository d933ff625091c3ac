//! A scenario's failure probabilities as logarithms, which neither underflow nor lose a rare failure.

use crate::Scenario;

/// The probabilities of one scenario's patterns.
pub(crate) struct Odds {
    /// `ln(p / (1 - p))` of each element: minus infinity if it cannot fail, plus infinity if it must.
    ln_odds: Vec<f64>,
    /// How many elements must fail.
    certain: usize,
    /// Log probability that nothing fails beyond those.
    ln_rest_stands: f64,
}

impl Odds {
    pub(crate) fn new(scenario: &Scenario) -> Self {
        let ln_odds = vec![f64::NEG_INFINITY; scenario.failure_probabilities.len()];
        let mut odds = Self { ln_odds, certain: 0, ln_rest_stands: 0.0 };
        for &element in &scenario.vulnerable {
            let probability = scenario.failure_probabilities[element];
            let ln_stands = (-probability).ln_1p();
            odds.ln_odds[element] = probability.ln() - ln_stands;
            if probability < 1.0 {
                odds.ln_rest_stands += ln_stands;
            } else {
                odds.certain += 1;
            }
        }
        odds
    }

    /// Log probability that exactly these elements fail.
    pub(crate) fn ln_probability(&self, failed: &[usize]) -> f64 {
        let (mut ln_probability, mut certain) = (self.ln_rest_stands, 0);
        for &element in failed {
            match self.ln_odds[element] {
                f64::NEG_INFINITY => return f64::NEG_INFINITY,
                f64::INFINITY => certain += 1,
                ln_odds => ln_probability += ln_odds,
            }
        }
        if certain == self.certain { ln_probability.min(0.0) } else { f64::NEG_INFINITY }
    }

    /// The most probable pattern: the elements more likely to fail than to stand.
    pub(crate) fn likeliest(&self) -> Vec<usize> {
        (0..self.ln_odds.len()).filter(|&element| self.ln_odds[element] > 0.0).collect()
    }

    /// Each uncertain element with the log probability lost when it takes its less likely state, least first.
    pub(crate) fn flips(&self) -> Vec<(usize, f64)> {
        let mut flips: Vec<_> = self
            .ln_odds
            .iter()
            .map(|ln_odds| ln_odds.abs())
            .enumerate()
            .filter(|flip| flip.1.is_finite())
            .collect();
        flips.sort_by(|left, right| left.1.total_cmp(&right.1));
        flips
    }
}
