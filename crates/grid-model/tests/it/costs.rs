//! Investment costs against the paper's Table IV and hand values.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use proptest::prelude::*;
use stormgrid_grid_model::{
    Candidate, CandidateId, CostTerm, Discounting, Investment, Plan, RiskPricing, StorageSite, WindSite,
    WindSiteId, capital_recovery_factor,
};

use crate::{EAST, WEST, seeded, valid};

/// The cost of four sites, from the `(mw, mwh)` that stand at each in each of four stages.
fn battery_cost_musd(sites: [[(f64, f64); 4]; 4]) -> f64 {
    let grid = valid(|data| {
        data.horizon.stages = 4;
        data.storage_sites = vec![StorageSite::new(WEST, 250.0, 1000.0); 4];
    });
    let mut plan = Plan::empty(&grid);
    for (index, stage) in plan.stages.iter_mut().enumerate() {
        (stage.storage_mw, stage.storage_mwh) = sites.iter().map(|site| site[index]).unzip();
    }
    plan.investment_cost(&grid).storage_musd
}

#[test]
fn wind_cost_matches_table_iv() {
    let grid = valid(|data| {
        data.horizon.stages = 4;
        data.add_wind_site(WindSite::new(WEST, 2000.0));
    });
    let mut plan = Plan::empty(&grid);
    for (stage, standing_mw) in plan.stages.iter_mut().zip([272.95, 575.75, 895.565, 1222.44]) {
        stage.wind_mw[0] = standing_mw;
    }
    // The paper prints 747.141, from capacities before rounding.
    assert_abs_diff_eq!(plan.investment_cost(&grid).wind_musd, 747.145, epsilon = 5e-4);
}

#[test]
fn battery_cost_matches_scheme_iv_of_table_iv() {
    let none = (0.0, 0.0);
    let cost_musd = battery_cost_musd([
        [(217.81, 869.503); 4],
        [(226.815, 907.26), (226.815, 907.26), (237.0, 947.62), (250.0, 1000.0)],
        [none, none, (22.87, 68.6), (73.0, 219.0)],
        [none, none, (127.0, 508.0), (127.0, 508.0)],
    ]);
    assert_abs_diff_eq!(cost_musd, 317.38, epsilon = 5e-3);
}

#[test]
fn battery_cost_matches_the_sizes_in_scheme_ii_of_table_iv() {
    let none = (0.0, 0.0);
    let cost_musd = battery_cost_musd([
        [(212.102, 848.41); 4],
        [(226.815, 907.258), (226.815, 907.258), (241.993, 967.974), (241.993, 967.974)],
        [none, none, (30.761, 92.283), (47.653, 142.958)],
        [none, none, (129.822, 517.905), (129.822, 517.905)],
    ]);
    // The paper prints 313.48, which its own sizes do not give.
    assert_abs_diff_eq!(cost_musd, 312.45, epsilon = 5e-3);
}

#[test]
fn capital_of_lines_matches_hand_values() {
    let line = Candidate::ac("line", WEST, EAST, 0.1, 100.0).length_km(100.0).max_builds(2);
    let link = Candidate::dc("link", WEST, EAST, 500.0).length_km(100.0).max_builds(2);
    for (candidate, expected_musd) in [
        (line.clone(), [103.4, 103.4]),
        (line.clone().new_corridor(true), [106.758, 103.4]),
        (line.clone().new_corridor(true).circuits(2), [170.5988, 163.8828]),
        (line.new_corridor(true).cost_musd(7.0), [7.0, 7.0]),
        (link.new_corridor(true), [300.8, 300.8]),
    ] {
        let grid = valid(|data| data.candidates.push(candidate));
        let found_musd =
            [0, 1].map(|build| grid.capital_musd(Investment::Build(CandidateId::from_index(0).build(build))));
        assert_relative_eq!(found_musd[..], expected_musd[..], max_relative = 1e-12);
    }
}

#[test]
fn discounting_matches_hand_values() {
    let wind = Investment::WindMw(WindSiteId::from_index(0));
    let annuity = 0.25 / (1.0 - 0.8_f64.powi(20));
    for (discounting, interest_rate, capital_share, operation_factor) in [
        (Discounting::Annuity, 0.0, 0.3, 3.0),
        (Discounting::Annuity, 0.25, annuity * 3.0 * (0.8 + 0.4096), 3.0 * 0.262144),
        (Discounting::None, 0.25, 1.0, 3.0),
    ] {
        let grid = valid(|data| {
            (data.horizon.stages, data.horizon.years_per_stage) = (2, 3);
            (data.horizon.discounting, data.horizon.interest_rate) = (discounting, interest_rate);
            data.add_wind_site(WindSite::new(WEST, 100.0).musd_per_mw(1.5));
            data.cost_terms.push(CostTerm::new(1, wind, -0.1));
        });
        let mut plan = Plan::empty(&grid);
        plan.stages.iter_mut().for_each(|stage| stage.wind_mw[0] = 10.0);
        assert_relative_eq!(
            plan.investment_cost(&grid).total_musd(),
            15.0 * capital_share - 1.0,
            epsilon = 1e-12
        );
        assert_relative_eq!(grid.operation_factor(1), operation_factor, epsilon = 1e-12);
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn annuities_repay_the_capital(rate in prop_oneof![Just(0.0), Just(1e-14), 0.0..1.0_f64], years in 1..100_i32) {
        let payment = capital_recovery_factor(rate, years.into());
        let repaid: f64 = (1..=years).map(|year| payment / (1.0 + rate).powi(year)).sum();
        assert_relative_eq!(repaid, 1.0, epsilon = 1e-10);
    }

    #[test]
    fn cvar_matches_the_minimum_of_rockafellar_and_uryasev(
        patterns in prop::collection::vec((0.0..0.2_f64, 0.0..100.0_f64), 0..5),
        level in 0.0..0.99,
    ) {
        let bound = |threshold: f64| {
            let excess: f64 = patterns.iter().map(|(chance, loss)| chance * (loss - threshold).max(0.0)).sum();
            threshold + excess / (1.0 - level)
        };
        let least = patterns.iter().map(|&(_, loss)| bound(loss)).fold(bound(0.0), f64::min);
        let found = RiskPricing::default().cvar_weight(1.0).cvar_level(level).blended_loss(&patterns);
        assert_relative_eq!(found, least, epsilon = 1e-9);
    }
}
