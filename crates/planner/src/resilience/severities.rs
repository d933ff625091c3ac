//! Splits a priced pattern by which hardenings would have withstood it.
//!
//! A line fails if its luck, a uniform number, lies below its chance of failing. With the same luck a hardened line
//! fails only below its own, lower chance. So each set of hardenings that holds has a probability which no plan
//! changes, and the pattern's parts price every plan rightly.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use stormgrid_grid_model::HardeningId;
use stormgrid_results::{HazardReport, OutagePattern};

use super::protection::Protection;

/// Sets of hardenings that hold, each with its share of the pattern's probability.
type Severities = BTreeMap<Vec<HardeningId>, f64>;

/// At most `most` of them, and whether they are only a sample, as they are where there are more.
pub(super) fn of(
    hazard: &HazardReport,
    protection: &Protection,
    pattern: &OutagePattern,
    most: usize,
) -> (Severities, bool) {
    let hardenable: Vec<usize> =
        pattern.failed.iter().copied().filter(|&element| !protection.options[element].is_empty()).collect();
    if hardenable.is_empty() {
        return (Severities::from([(Vec::new(), 1.0)]), false);
    }
    let lots = Lots { protection, hardenable, scenarios: scenario_shares(hazard, protection, pattern) };
    lots.enumerated(most).map_or_else(|| (lots.sampled(most), true), |exact| (exact, false))
}

/// Each scenario that can cause exactly this pattern, with its share of the pattern's probability.
fn scenario_shares(
    hazard: &HazardReport,
    protection: &Protection,
    pattern: &OutagePattern,
) -> Vec<(usize, f64)> {
    // In logarithms, since the chance of a pattern of hundreds of lines is below the smallest float.
    let ln_chance = |scenario: usize| {
        let elements = protection.chances.iter().enumerate().map(|(element, chances)| {
            if pattern.failed.binary_search(&element).is_ok() {
                chances[scenario].ln()
            } else {
                (-chances[scenario]).ln_1p()
            }
        });
        hazard.scenarios[scenario].probability.ln() + elements.sum::<f64>()
    };
    let ln_chances: Vec<f64> = (0..hazard.scenarios.len()).map(ln_chance).collect();
    let largest = ln_chances.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let weights = ln_chances.iter().map(|ln_chance| (ln_chance - largest).exp());
    let total: f64 = weights.clone().sum();
    weights.map(|weight| weight / total).enumerate().filter(|&(_, share)| share > 0.0).collect()
}

/// The luck of a pattern's failed elements, each as a share of its chance of failing.
struct Lots<'a> {
    protection: &'a Protection,
    hardenable: Vec<usize>,
    scenarios: Vec<(usize, f64)>,
}

impl Lots<'_> {
    /// Each option of an element, with the least luck at which it holds.
    fn thresholds(&self, element: usize, scenario: usize) -> impl Iterator<Item = (HardeningId, f64)> {
        let unhardened = self.protection.chances[element][scenario];
        self.protection.options[element]
            .iter()
            .map(move |(hardening, chances)| (*hardening, (chances[scenario] / unhardened).min(1.0)))
    }

    fn holding(&self, element: usize, scenario: usize, luck: f64) -> impl Iterator<Item = HardeningId> {
        self.thresholds(element, scenario)
            .filter(move |&(_, least)| luck >= least)
            .map(|(hardening, _)| hardening)
    }

    /// `None` if there are more than `most`.
    fn enumerated(&self, most: usize) -> Option<Severities> {
        let mut all = Severities::new();
        for &(scenario, share) in &self.scenarios {
            let mut so_far = vec![(Vec::new(), share)];
            for &element in &self.hardenable {
                let mut borders: Vec<f64> =
                    self.thresholds(element, scenario).map(|(_, least)| least).chain([0.0, 1.0]).collect();
                borders.sort_by(f64::total_cmp);
                borders.dedup();
                let extended = so_far.iter().flat_map(|(holding, share): &(Vec<HardeningId>, f64)| {
                    borders.windows(2).map(move |luck| {
                        let holding = holding.iter().copied().chain(self.holding(element, scenario, luck[0]));
                        (holding.collect(), share * (luck[1] - luck[0]))
                    })
                });
                so_far = Some(extended.collect::<Vec<_>>()).filter(|extended| extended.len() <= most)?;
            }
            so_far.into_iter().for_each(|(holding, share)| *all.entry(holding).or_default() += share);
        }
        (all.len() <= most).then_some(all)
    }

    /// A Latin hypercube: each element meets each of `count` equal slices of luck once.
    fn sampled(&self, count: usize) -> Severities {
        let middle = |slice: usize| (slice as f64 + 0.5) / count as f64;
        let orders: Vec<Vec<usize>> =
            self.hardenable.iter().map(|&element| shuffled(count, element as u64)).collect();
        let mut all = Severities::new();
        for sample in 0..count {
            let mut left = middle(sample);
            let reached = self.scenarios.iter().find(|(_, share)| {
                left -= share;
                left < 0.0
            });
            let Some(&(scenario, _)) = reached.or(self.scenarios.last()) else { break };
            let elements = self.hardenable.iter().zip(&orders);
            let holding =
                elements.flat_map(|(&element, order)| self.holding(element, scenario, middle(order[sample])));
            *all.entry(holding.collect()).or_default() += 1.0 / count as f64;
        }
        all
    }
}

fn shuffled(count: usize, seed: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    order
}
