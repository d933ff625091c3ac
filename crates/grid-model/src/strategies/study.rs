//! Small planning problems with only the features of the paper.

use super::Dice;
use super::network::{REACTANCES_PU, add_ring, peak_mw};
use crate::{
    Bus, BusId, Candidate, CandidateId, Commitment, Contingency, Discounting, Formulation, Generator,
    GridData, Hours, LineId, Outage, Step, StorageSite, WindSite,
};

pub(super) fn plain(dice: &mut Dice) -> GridData {
    let mut data = GridData::new("random study");
    choose_model(dice, &mut data);
    choose_prices_and_limits(dice, &mut data);
    data.hours = vec![hours(dice)];

    let ring_size = dice.count(3..=4);
    add_ring(dice, &mut data, ring_size);
    add_units(dice, &mut data);
    for _ in 0..dice.count(1..=2) {
        let ends = dice.ends(ring_size);
        add_ac_candidate(dice, &mut data, ends, false);
    }
    if dice.chance(0.4) {
        let ends = dice.ends(ring_size);
        add_dc_candidate(dice, &mut data, ends);
    }
    add_wind(dice, &mut data);
    if dice.chance(0.6) {
        let site =
            StorageSite::new(dice.bus(data.buses.len()), dice.pick(&[80.0, 20.0]), dice.pick(&[500.0, 90.0]));
        data.add_storage_site(site);
    }
    for number in 1..=dice.count(0..=2) {
        let contingency = Contingency::new(format!("k{number}"), outages(dice, &data));
        data.contingencies.push(contingency);
    }
    data
}

fn choose_model(dice: &mut Dice, data: &mut GridData) {
    data.formulation = dice.pick(&[Formulation::Physical, Formulation::Published]);
    data.operation.commitment = dice.pick(&[Commitment::Relaxed, Commitment::Integer]);
    data.horizon.stages = dice.pick(&[1, 1, 2, 2, 3]);
    data.horizon.years_per_stage = dice.pick(&[2, 5]);
    data.horizon.interest_rate = dice.pick(&[0.05, 0.1, 0.0]);
    data.horizon.discounting = if dice.chance(0.1) { Discounting::None } else { Discounting::Annuity };
    let growth = dice.percent(0..=10);
    data.horizon.load_growth = (1..=data.horizon.stages).map(|stage| growth * stage as f64).collect();
}

fn choose_prices_and_limits(dice: &mut Dice, data: &mut GridData) {
    // Shedding at 60 $/MWh undercuts the dearer units, which makes the yearly cap bind.
    data.operation.shedding_usd_per_mwh = dice.pick(&[1000.0, 150.0, 60.0]);
    data.operation.curtailment_usd_per_mwh = dice.pick(&[2000.0, 50.0, 0.0]);
    data.operation.max_hourly_shedding = dice.pick(&[0.0, 0.3, 0.6]);
    data.operation.max_annual_shedding = dice.pick(&[0.2, 0.05, 0.01]);
    data.operation.max_curtailment = dice.pick(&[0.4, 1.0, 0.1]);
    data.resilience.max_hourly_shedding = dice.pick(&[1.0, 0.5, 0.5, 0.0]);
    data.resilience.max_annual_shedding = dice.pick(&[0.3, 0.1, 0.02]);
    data.wind.musd_per_mw = dice.pick(&[2.0, 0.5]);
    data.storage.musd_per_mw = dice.pick(&[0.1, 0.02]);
    data.storage.musd_per_mwh = 0.005;
    data.storage.discharge_efficiency = dice.pick(&[0.9, 0.8]);
    data.hvdc.converter_musd_per_mw = dice.pick(&[0.202, 0.02]);
    data.hvdc.loss_constant_mw = dice.pick(&[0.5, 0.0]);
    data.hvdc.loss_quadratic_per_mw = 2e-4;
    data.hvdc.loss_blocks = dice.pick(&[1, 2, 3]);
}

pub(super) fn hours(dice: &mut Dice) -> Hours {
    let mut steps = Vec::new();
    let conserves_energy = !dice.chance(0.3);
    for period in 1..=dice.pick(&[1, 2]) {
        let repeats = dice.whole(60..=300);
        for _ in 0..dice.count(1..=3) {
            let duration_h = dice.pick(&[1.0, 2.0, 8.0, 14.0]);
            let weight_h = if conserves_energy { repeats * duration_h } else { dice.whole(100..=2500) };
            let step = Step::new(weight_h, dice.percent(35..=100), dice.percent(0..=95));
            steps.push(step.period(period).duration_h(duration_h));
        }
    }
    Hours::new(steps)
}

/// A cheap unit that could serve all load if the lines allowed it, and dear ones near the other loads.
fn add_units(dice: &mut Dice, data: &mut GridData) {
    for index in 0..data.buses.len() {
        let (max_mw, price) = if index == 0 {
            ((1.4 * peak_mw(data)).round(), dice.whole(8..=30))
        } else if index == 1 || dice.chance(0.7) {
            (data.buses[index].peak_load_mw + dice.whole(10..=50), dice.whole(35..=95))
        } else {
            continue;
        };
        let prices = [price, 1.5 * price, 2.0 * price];
        let mut unit = Generator::new(format!("g{}", index + 1), BusId::from_index(index), max_mw, price)
            .cost_usd_per_mwh(&prices[..dice.count(1..=3)])
            .min_mw((dice.pick(&[0.0, 0.1, 0.25]) * max_mw).round());
        if dice.chance(0.5) {
            unit = unit.ramp_up_mw_per_h((0.35 * max_mw).round()).ramp_down_mw_per_h((0.45 * max_mw).round());
        }
        data.add_generator(unit);
    }
}

fn add_ac_candidate(dice: &mut Dice, data: &mut GridData, (from, to): (BusId, BusId), is_new: bool) {
    let name = format!("a{}", data.candidates.len() + 1);
    let line = Candidate::ac(name, from, to, dice.pick(&REACTANCES_PU), dice.pick(&[90.0, 60.0]))
        .length_km(dice.whole(5..=30))
        .circuits(dice.pick(&[1, 1, 2]))
        .max_builds(dice.pick(&[1, 1, 2]));
    data.add_candidate(line.new_corridor(is_new));
}

fn add_dc_candidate(dice: &mut Dice, data: &mut GridData, (from, to): (BusId, BusId)) {
    let link = Candidate::dc(format!("d{}", data.candidates.len() + 1), from, to, dice.pick(&[120.0, 60.0]));
    data.add_candidate(link.length_km(dice.whole(5..=30)).max_builds(dice.pick(&[1, 1, 1, 2])));
}

/// A site on the ring, and often a larger one at a new bus that only candidates reach.
fn add_wind(dice: &mut Dice, data: &mut GridData) {
    let (ring_size, peak_mw) = (data.buses.len(), peak_mw(data));
    let has_far_bus = dice.chance(0.6);
    let near_share = if has_far_bus { 0.2 } else { 0.5 };
    data.wind.target_share = dice.pick(&[0.0, 0.15, 0.3]);
    data.add_wind_site(WindSite::new(dice.bus(ring_size), (near_share * peak_mw).round()));
    if has_far_bus {
        let far = data.add_bus(Bus::new("far", 0.0));
        data.add_wind_site(WindSite::new(far, peak_mw));
        let ends = (dice.bus(ring_size), far);
        add_ac_candidate(dice, data, ends, true);
        if dice.chance(0.5) {
            let ends = (far, dice.bus(ring_size));
            add_dc_candidate(dice, data, ends);
        }
    }
}

fn outages(dice: &mut Dice, data: &GridData) -> Vec<Outage> {
    let mut outages = vec![LineId::from_index(dice.count(0..=data.lines.len() - 1)).into()];
    if dice.chance(0.3) {
        let candidate = CandidateId::from_index(dice.count(0..=data.candidates.len() - 1));
        outages.push(dice.pick(&[candidate.into(), candidate.build(0).into()]));
    }
    outages
}
