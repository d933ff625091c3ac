//! What real data has and the paper's test system lacks.

use super::{Dice, study};
use crate::{CandidateKind, ConverterLosses, Generator, GridData, Link};

/// Every plain study's ring has at least these buses.
const RING_BUSES: usize = 3;

pub(super) fn add(dice: &mut Dice, data: &mut GridData) {
    add_to_lines(dice, data);
    add_to_buses(dice, data);
    add_to_units(dice, data);
    add_existing_assets(dice, data);
    add_to_hours(dice, data);
    if let Some(line) = dice.maybe(0.2, &mut data.candidates).filter(|line| line.kind == CandidateKind::Ac) {
        line.rating_mw = None;
    }
    if let Some(line) = dice.maybe(0.3, &mut data.candidates) {
        line.cost_musd = Some(dice.whole(1..=20));
    }
}

pub(super) fn add_to_lines(dice: &mut Dice, data: &mut GridData) {
    for line in &mut data.lines {
        if dice.chance(0.15) {
            line.rating_mw = None;
        }
        if dice.chance(0.15) {
            line.tap_ratio = dice.pick(&[0.95, 1.08]);
        }
        if dice.chance(0.15) {
            line.phase_shift_deg = dice.pick(&[2.0, -1.5]);
        }
    }
    // One small negative reactance cannot cancel the rest of a loop.
    if let Some(line) = dice.maybe(0.25, &mut data.lines) {
        line.reactance_pu = -0.0071;
        // Unrated, it would rule out unrated candidates.
        line.rating_mw = line.rating_mw.or(Some(500.0));
    }
    if let Some(line) = dice.maybe(0.15, &mut data.lines) {
        line.in_service = false;
    }
}

fn add_to_buses(dice: &mut Dice, data: &mut GridData) {
    let ring = &mut data.buses[..RING_BUSES];
    if dice.chance(0.25) {
        ring[RING_BUSES - 1].peak_load_mw = -dice.whole(5..=15);
    }
    if let Some(bus) = dice.maybe(0.3, ring) {
        bus.shunt_mw = dice.pick(&[3.0, -2.0]);
    }
    if let Some(bus) = dice.maybe(0.3, ring) {
        bus.shedding_usd_per_mwh = Some(dice.pick(&[5000.0, 40.0]));
    }
}

fn add_to_units(dice: &mut Dice, data: &mut GridData) {
    let dear_units = &mut data.generators[1..];
    if let Some(unit) = dice.maybe(0.3, dear_units) {
        unit.must_run = true;
    }
    if let Some(unit) = dice.maybe(0.15, dear_units) {
        unit.in_service = false;
    }
    if let Some(unit) = dice.maybe(0.4, &mut data.generators) {
        unit.no_load_usd_per_h = dice.pick(&[300.0, -50.0]);
    }
    if let Some(unit) = dice.maybe(0.3, &mut data.generators) {
        let (range_mw, price) = (unit.max_mw - unit.min_mw, unit.cost_usd_per_mwh[0]);
        unit.segment_mw = vec![0.25 * range_mw, 0.75 * range_mw];
        unit.cost_usd_per_mwh = vec![price, dice.pick(&[1.5, 0.8]) * price];
    }
    if dice.chance(0.2) {
        let pump = Generator::new("pump", dice.bus(RING_BUSES), dice.pick(&[0.0, 10.0]), dice.whole(10..=60));
        data.add_generator(pump.min_mw(-15.0).must_run(true));
    }
}

fn add_existing_assets(dice: &mut Dice, data: &mut GridData) {
    if dice.chance(0.35) {
        let (from, to) = dice.ends(RING_BUSES);
        let mut link = Link::new("link", from, to, dice.pick(&[50.0, 25.0])).in_service(!dice.chance(0.15));
        link.losses = dice.chance(0.5).then_some(ConverterLosses {
            constant_mw: 0.2,
            linear: 0.01,
            quadratic_per_mw: 1e-4,
        });
        let link = data.add_link(link);
        if let Some(contingency) = dice.maybe(0.5, &mut data.contingencies) {
            contingency.outages.push(link.into());
        }
    }
    if let Some(site) = dice.maybe(0.4, &mut data.wind_sites[..1]) {
        site.existing_mw = dice.whole(5..=25);
        site.curtailment_usd_per_mwh = dice.pick(&[None, Some(10.0)]);
    }
    if let Some(site) = dice.maybe(0.4, &mut data.storage_sites) {
        (site.existing_mw, site.existing_mwh) = (dice.whole(5..=20), dice.whole(10..=60));
    }
}

fn add_to_hours(dice: &mut Dice, data: &mut GridData) {
    if dice.chance(0.3) {
        data.hours = (0..data.horizon.stages).map(|_| study::hours(dice)).collect();
    }
    if dice.chance(0.3) {
        data.buses[1].profile = Some("town".into());
        data.wind_sites[0].profile = Some("coast".into());
        for hours in &mut data.hours {
            for (name, least) in [("town", 35), ("coast", 0)] {
                let shares = hours.steps.iter().map(|_| dice.percent(least..=100)).collect();
                hours.profiles.insert(name.into(), shares);
            }
        }
    }
}
