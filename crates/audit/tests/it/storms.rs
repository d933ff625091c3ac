//! The rules that are particular to outages: charged batteries, hardening and failed generators.

use stormgrid_grid_model::{GeneratorId, Hardening, LineId};

use crate::example::{Example, physical};

/// In the storm, the city's battery of 100 MWh gives `power_mw` all the time, at an efficiency of a half.
fn draining(power_mw: f64, outage_h: f64) -> Example {
    physical(|it| {
        it.data.risk.outage_duration_h = outage_h;
        for step in it.outages[1].stages.iter_mut().flatten() {
            step.discharge_mw[0] = power_mw;
            step.shedding_mw[1] -= power_mw;
        }
    })
}

#[test]
fn a_battery_is_full_at_the_strike_and_must_last_until_the_repair() {
    draining(5.0, 10.0).assert_passes();
    draining(5.0, 11.0).assert_breaks("110 is above 100");
}

#[test]
fn a_hardened_line_stays_in_service_only_where_it_averts_the_outage() {
    let hardened = |averts: bool| {
        physical(|it| {
            let steel = it.data.add_hardening(Hardening::new("steel", LineId::from_index(1)).cost_musd(1.0));
            it.data.contingencies[0].averted_by.extend(averts.then_some(steel));
            it.plan.stages.iter_mut().for_each(|standing| standing.hardenings.push(true));
            it.outages[0] = it.intact.clone();
        })
    };
    hardened(true).assert_passes();
    hardened(false).assert_breaks("contingency `gale`, stage 1, step 1, line `east`");
}

#[test]
fn a_failed_generator_gives_nothing() {
    let gas = GeneratorId::from_index(1);
    physical(|it| it.data.contingencies[0].outages.push(gas.into()))
        .assert_breaks("`gas`: commitment out of service");
    physical(|it| it.data.priced_outages[0].contingency.outages.push(gas.into()))
        .assert_breaks("`storm`, stage 1, step 2, generator `gas`");
}
