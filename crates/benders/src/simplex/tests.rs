//! The dense simplex against HiGHS.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use stormgrid_solver::{Backend, Column, Options, Program};

use super::{Reach, Simplex};

/// The same linear program in both solvers.
struct Twins {
    simplex: Simplex,
    program: Program,
}

impl Twins {
    fn new(costs: &[f64], bounds: &[(f64, f64)]) -> Self {
        let mut program = Program::new();
        for (&cost, &(lower, upper)) in costs.iter().zip(bounds) {
            program.add_column("", lower..=upper, cost);
        }
        Self { simplex: Simplex::new(costs, bounds), program }
    }

    fn add(&mut self, coefficients: &[f64], at_least: f64) {
        let terms: Vec<_> = coefficients.iter().copied().enumerate().collect();
        self.simplex.add(&terms, at_least);
        self.program.add_row("", at_least..=f64::INFINITY, self.program.columns().zip(coefficients.to_vec()));
    }

    fn fix(&mut self, variable: usize, value: f64) {
        self.simplex.set_bounds(variable, value, value);
        self.program.set_bounds(Column::from_index(variable), value..=value);
    }

    fn highs_optimum(&self) -> f64 {
        let solution =
            Backend::Highs.load(&self.program).and_then(|mut solver| solver.solve(&Options::new()));
        solution.expect("HiGHS solves a small LP").objective
    }

    fn assert_agree(&mut self) {
        let expected = self.highs_optimum();
        let tolerance = 1e-6 * (1.0 + expected.abs());
        let partial = self.simplex.solve(Reach::Near, &()).expect("the simplex converges");
        assert!(partial <= expected + tolerance, "the bound {partial} is above {expected}");
        let bound = self.simplex.solve(Reach::All, &()).expect("the simplex converges");
        if expected.is_infinite() {
            return assert_eq!(bound, expected);
        }
        let values = self.simplex.values();
        for found in [bound, self.program.objective(&values)] {
            assert!((found - expected).abs() <= tolerance, "{found} is not {expected}");
        }
        for row in self.program.rows() {
            assert!(self.program.activity(row, &values) >= self.program.sides(row).0 - 1e-6);
        }
    }
}

/// Each variable's cost, lower bound, range and place in it; each row's coefficients and slack at that place.
type Data = (Vec<(f64, f64, f64, f64)>, Vec<(Vec<f64>, f64)>);

fn data(number: BoxedStrategy<f64>, slack: BoxedStrategy<f64>) -> impl Strategy<Value = Data> {
    (1..10usize).prop_flat_map(move |count| {
        let range = prop::sample::select(&[1.0, 1.0, 0.0, 4.0, 500.0, f64::INFINITY][..]);
        let place = prop::sample::select(&[0.0, 0.5, 1.0][..]);
        let variables = vec((number.clone(), number.clone(), range, place), count);
        (variables, vec((vec(number.clone(), count), slack.clone()), 0..40))
    })
}

fn generic() -> impl Strategy<Value = Data> {
    data((-5.0..5.0).boxed(), (-0.3..6.0).boxed())
}

/// Small whole numbers give ties, repeated rows and empty ones, and most rows meet in one point.
fn degenerate() -> impl Strategy<Value = Data> {
    data(
        (-1..=1).prop_map(f64::from).boxed(),
        prop_oneof![30 => Just(0.0), 5 => Just(1.0), 1 => Just(-1.0)].boxed(),
    )
}

/// The variables, without rows.
fn twins_of((variables, _): &Data) -> Twins {
    let costs =
        variables.iter().map(|&(cost, _, range, _)| if range.is_finite() { cost } else { cost.abs() });
    let bounds: Vec<_> = variables.iter().map(|&(_, lower, range, _)| (lower, lower + range)).collect();
    Twins::new(&costs.collect::<Vec<_>>(), &bounds)
}

/// Each row's coefficients and side.
fn rows_of((variables, rows): &Data) -> impl Iterator<Item = (&[f64], f64)> {
    rows.iter().map(|(coefficients, slack)| {
        let inside = variables.iter().map(|&(_, lower, range, place)| lower + place * range.min(4.0));
        let activity: f64 =
            coefficients.iter().zip(inside).map(|(coefficient, value)| coefficient * value).sum();
        (&coefficients[..], activity - slack)
    })
}

/// Adds the rows in two batches, then branches, probes and returns to an old vertex as a tree does.
fn exercise(data: Data, branches: &[Index]) {
    let (mut twins, rows) = (twins_of(&data), rows_of(&data).collect::<Vec<_>>());
    for batch in rows.chunks(rows.len() / 2 + 1) {
        batch.iter().for_each(|&(coefficients, at_least)| twins.add(coefficients, at_least));
        twins.assert_agree();
    }
    let root = twins.simplex.tight().to_vec();
    for variable in branches.iter().map(|branch| branch.index(data.0.len())) {
        let value = data.0[variable].1;
        let probed = twins.simplex.probe(variable, value, value, 3);
        twins.fix(variable, value);
        let expected = twins.highs_optimum();
        assert!(probed <= expected + 1e-6 * (1.0 + expected.abs()), "the probe {probed} is above {expected}");
        twins.assert_agree();
        twins.simplex.restore(&root);
        twins.assert_agree();
    }
}

pub(super) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn magnitude() -> impl Strategy<Value = f64> {
    (-6.0..9.0).prop_map(|exponent| 10_f64.powf(exponent))
}

/// Each of 500 losses is averted by any of its ten binaries, which fixes the optimum. The other cuts cross between
/// the groups and hold there, but many cut off the points on the way.
#[test]
fn a_master_holds_5000_binaries_and_100_000_cuts() {
    const GROUPS: usize = 500;
    const BINARIES: usize = 10 * GROUPS;
    let scatter = |index: usize, count: usize| (index.wrapping_mul(2_654_435_761) >> 7) % count;
    let price = |binary: usize| 1.0 + scatter(binary, 1000) as f64 / 100.0;
    let costs = Vec::from_iter((0..BINARIES).map(price).chain([1.0; GROUPS]));
    let bounds = [vec![(0.0, 1.0); BINARIES], vec![(0.0, f64::INFINITY); GROUPS]].concat();
    let (mut simplex, mut best) = (Simplex::new(&costs, &bounds), vec![0.0; costs.len()]);
    for group in 0..GROUPS {
        let (own, loss) = (10 * group..10 * (group + 1), 1.0 + scatter(group, 40) as f64 / 10.0);
        let credits = own.clone().map(|binary| (binary, loss));
        simplex.add(&Vec::from_iter(credits.chain([(BINARIES + group, 1.0)])), loss);
        match own.min_by(|&left, &right| price(left).total_cmp(&price(right))) {
            Some(cheapest) if price(cheapest) < loss => best[cheapest] = 1.0,
            _ => best[BINARIES + group] = loss,
        }
    }
    for cut in GROUPS..100_000 {
        let first = scatter(cut, BINARIES);
        let credits =
            (0..12).map(|term| ((first + 37 * term) % BINARIES, 0.5 + scatter(cut + term, 9) as f64));
        let terms = Vec::from_iter(credits.chain([(BINARIES + cut % GROUPS, 1.0)]));
        simplex
            .add(&terms, 0.9 * terms.iter().map(|&(variable, credit)| credit * best[variable]).sum::<f64>());
    }
    let optimum: f64 = costs.iter().zip(&best).map(|(cost, value)| cost * value).sum();
    let bound = simplex.solve(Reach::All, &()).expect("nothing stops it");
    assert!(simplex.is_large() && (bound / optimum - 1.0).abs() < 1e-6, "{bound} is not {optimum}");
}

proptest! {
    #![proptest_config(seeded(100))]

    /// Each item saves a cost of its own, so the optimum takes the cheaper of each pair.
    #[test]
    fn prices_and_savings_may_span_fifteen_orders(items in vec((magnitude(), magnitude()), 1..6)) {
        let costs: Vec<f64> = items.iter().flat_map(|&(price, _)| [price, 1.0]).collect();
        let mut simplex = Simplex::new(&costs, &[(0.0, 1.0), (0.0, f64::INFINITY)].repeat(items.len()));
        for (index, &(_, saving)) in items.iter().enumerate() {
            simplex.add(&[(2 * index, saving), (2 * index + 1, 1.0)], saving);
        }
        let optimum: f64 = items.iter().map(|&(price, saving)| price.min(saving)).sum();
        let bound = simplex.solve(Reach::All, &()).expect("nothing stops it");
        prop_assert!((optimum * (1.0 - 1e-6)..=optimum * (1.0 + 1e-12)).contains(&bound), "{bound} is not {optimum}");
    }

    #[test]
    fn the_handover_gives_the_same_bound(data in generic()) {
        let mut twins = twins_of(&data);
        rows_of(&data).for_each(|(coefficients, at_least)| twins.add(coefficients, at_least));
        let (bound, expected) = (twins.simplex.hand_over(Reach::All, &()).expect("nothing stops it"), twins.highs_optimum());
        prop_assert!(bound == expected || (bound / expected - 1.0).abs() <= 1e-6 && expected.is_finite(), "{bound} is not {expected}");
        twins.assert_agree();
    }

    #[test]
    fn equals_highs_on_random_programs(data in generic(), branches in vec(any::<Index>(), 0..3)) {
        exercise(data, &branches);
    }

    #[test]
    fn equals_highs_on_degenerate_programs(data in degenerate(), branches in vec(any::<Index>(), 0..3)) {
        exercise(data, &branches);
    }
}
