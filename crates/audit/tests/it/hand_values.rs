//! Costs, energies and waste of feasible dispatches.

use approx::assert_relative_eq;
use stormgrid_grid_model::{Commitment, Transfer};

use crate::example::{Example, physical, published};

/// Two one-year stages at 25% interest.
const PRESENT_YEARS: f64 = 0.8 + 0.64;

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_relative_eq!(found, expected, epsilon = 1e-9, max_relative = 1e-12);
}

#[test]
fn the_triangle_costs_what_was_worked_out_by_hand() {
    for example in [physical(|_| ()), published(|_| ())] {
        let checked = example.audit();
        assert_eq!(checked.audit.violations, []);
        assert_eq!(checked.audit.topologies_checked, 3);
        assert!(checked.audit.largest_residual < 1e-9);

        let cost = &checked.costs.operation;
        let found = [cost.generation_musd, cost.reserve_musd, cost.shedding_musd, cost.curtailment_musd];
        // Coal costs 1100 and then 1370 $/h, gas 1000 $/h at the peak.
        assert_close(&found, &[4.57, 0.03, 6.0, 40.0].map(|year_musd| PRESENT_YEARS * year_musd));
        let annuity = 0.25 / (1.0 - 0.8_f64.powi(20));
        assert_close(&[checked.costs.investment.wind_musd], &[80.0 * annuity * PRESENT_YEARS]);

        let year = &checked.stages[1];
        assert_close(
            &[
                year.load_mwh,
                year.generation_mwh,
                year.available_wind_mwh,
                year.curtailment_mwh,
                year.shedding_mwh,
            ],
            &[300_000.0, 269_000.0, 75_000.0, 20_000.0, 6000.0],
        );
        assert_close(&[year.operation_musd, year.operation_usd_per_h], &[50.6, 50.6e6 / 3000.0]);
        assert_close(&checked.audit.energy_created_by_weights_mwh, &[0.0, 0.0]);
    }
}

#[test]
fn storm_risk_blends_the_mean_and_the_tail() {
    // A mean of 60 MW for 72 h is 43.2 M$, in a tenth of the 0.2 storms of a year.
    for (cvar_weight, year_musd) in [(0.0, 0.864), (0.5, 4.752)] {
        let checked = published(|example| example.data.risk.cvar_weight = cvar_weight).audit();
        assert_close(&[checked.costs.storm_risk_musd], &[PRESENT_YEARS * year_musd]);
        assert_close(&[checked.stages[0].expected_storm_shedding_mwh], &[86.4]);
    }
}

#[test]
fn a_price_in_a_row_overrides_the_study() {
    let example = physical(|example| {
        example.data.buses[1].shedding_usd_per_mwh = Some(500.0);
        example.data.wind_sites[0].curtailment_usd_per_mwh = Some(0.0);
    });
    assert_close(&[example.audit().stages[0].operation_musd], &[7.6]);
}

#[test]
fn segments_fill_cheapest_first_and_shrink_with_commitment() {
    let year_musd = |example: Example| example.audit().stages[0].operation_musd;
    // The minimum is priced at 30 $/MWh, and so is reserve: 420 $/h more for 3000 h.
    let falling = physical(|example| example.data.generators[0].cost_usd_per_mwh = vec![30.0, 10.0]);
    assert_close(&[year_musd(falling)], &[50.6 + 1.26]);
    // At 0.8, the night's 80 MW cost 80 + 160 + 400 + 720 instead of 1100 $/h.
    let partly_on = physical(|example| {
        example.data.operation.commitment = Commitment::Relaxed;
        example.night().commitment[0] = 0.8;
    });
    partly_on.clone().assert_passes();
    assert_close(&[year_musd(partly_on)], &[50.6 + 0.52]);
}

#[test]
fn uneven_weights_create_energy() {
    // 20 MW enter the cells for 2000 h, and 40 MW leave them for 1500 h.
    let checked = physical(|example| example.data.hours[0].steps[1].weight_h = 1500.0).audit();
    assert_eq!(checked.audit.violations, []);
    assert_close(&checked.audit.energy_created_by_weights_mwh, &[20_000.0, 20_000.0]);
}

#[test]
fn charging_while_discharging_is_waste_when_relaxed_and_a_violation_otherwise() {
    // The same 25 MW are drawn, but the cells gain 24 - 10 MW, so the peak's discharge falls to 14 MW.
    let mut example = physical(|example| {
        (example.night().charge_mw[0], example.night().discharge_mw[0]) = (30.0, 5.0);
        example.night().stored_mwh[0] = 28.0;
        (example.peak().discharge_mw[0], example.peak().shedding_mw[1]) = (14.0, 12.0);
        (example.data.operation.max_hourly_shedding, example.data.operation.max_annual_shedding) = (1.0, 1.0);
    });
    example.clone().assert_breaks("charging while discharging: 10 is above 0");
    example.data.operation.commitment = Commitment::Relaxed;
    example.clone().assert_passes();
    assert_close(&example.audit().audit.simultaneous_charging_mwh, &[10_000.0, 0.0]);
}

#[test]
fn published_storage_carries_energy_between_stages_without_creating_any() {
    let mut example = published(|example| {
        (example.data.operation.max_hourly_shedding, example.data.operation.max_annual_shedding) = (1.0, 1.0);
        (example.peak().discharge_mw[0], example.peak().shedding_mw[1]) = (15.0, 11.0);
        example.peak().stored_mwh[0] = 10.0;
        example.intact.stages[1].iter_mut().for_each(|step| step.stored_mwh[0] += 10.0);
    });
    example.clone().assert_passes();
    assert_close(&example.clone().audit().audit.energy_created_by_weights_mwh, &[0.0, 0.0]);
    example.data.formulation = Default::default();
    example.assert_breaks("stage 1, step 1, battery at bus `city`: stored energy: 40 is below 50");
}

#[test]
fn a_build_takes_its_share_of_the_flow_from_its_stage_on() {
    let mut example = physical(|example| {
        example.data.contingencies.clear();
        example.data.priced_outages.clear();
        example.outages.clear();
        example.plan.stages[1].builds[0] = 1;
    });
    example.clone().assert_breaks("stage 2, step 1, line `twin#1`: Kirchhoff flow: 0 is below 30");
    for (step, [north, east, south]) in
        example.intact.stages[1].iter_mut().zip([[30.0, -10.0, 20.0], [30.6, -2.8, 27.8]])
    {
        step.line_flow_mw = vec![north, east, south];
        step.build_transfers[0] = Transfer { from_mw: north, to_mw: -north };
    }
    example.clone().assert_passes();
    example.data.candidates[0].rating_mw = Some(30.0);
    example.intact.stages[1][0].build_transfers[0].to_mw = -29.0;
    example.clone().assert_breaks("`twin#1`: flow limit: 30.6 is above 30");
    example.assert_breaks("`twin#1`: power that arrives");
}

#[test]
fn a_residual_within_tolerance_is_measured_but_passes() {
    let checked = physical(|example| example.night().generation_mw[0] += 5e-5).audit();
    assert_eq!(checked.audit.violations, []);
    assert_close(&[checked.audit.largest_residual], &[5e-5]);
}
