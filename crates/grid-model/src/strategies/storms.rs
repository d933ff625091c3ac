//! Priced outages, hardenings and the settings of study format 2.

use super::Dice;
use crate::{
    BranchId, CandidateId, Contingency, Discounting, GeneratorId, GridData, Hardening, HardeningId, LineId,
    LinkId, Outage, PricedOutage,
};

pub(super) fn add(dice: &mut Dice, data: &mut GridData) {
    if dice.chance(0.5) {
        data.horizon.discounting = Discounting::Yearly;
    }
    data.hvdc.switchable = dice.chance(0.5);
    data.resilience.charged_storage = dice.chance(0.5);
    data.risk.outage_duration_h = dice.pick(&[72.0, 5.0, 0.5, 19.0]);
    data.risk.storms_per_year = dice.pick(&[0.5, 2.0]);
    data.risk.cvar_weight = dice.pick(&[0.0, 0.0, 0.5]);
    data.risk.cvar_level = 0.9;
    for number in 1..=dice.count(1..=3) {
        let outages: Vec<Outage> = (0..dice.count(1..=4)).map(|_| outage(dice, data)).collect();
        let storm =
            PricedOutage::new(Contingency::new(format!("storm{number}"), outages), dice.percent(2..=30));
        data.priced_outages.push(storm);
    }
    let priced = data.priced_outages.iter().map(|priced| &priced.contingency);
    let failing = data.contingencies.iter().chain(priced).flat_map(|contingency| &contingency.outages);
    let lines: Vec<BranchId> = failing.filter_map(|outage| outage.branch()).collect();
    for number in 1..=dice.count(0..=lines.len().min(4)) {
        let hardening = Hardening::new(format!("h{number}"), dice.pick(&lines));
        data.add_hardening(hardening.cost_musd(dice.pick(&[3.0, 0.5, 25.0])));
    }
    let priced = data.priced_outages.iter_mut().map(|priced| &mut priced.contingency);
    for contingency in data.contingencies.iter_mut().chain(priced) {
        for (index, hardening) in data.hardenings.iter().enumerate() {
            let is_hit = contingency.outages.iter().any(|outage| outage.branch() == Some(hardening.line));
            if is_hit && !dice.chance(0.2) {
                contingency.averted_by.push(HardeningId::from_index(index));
            }
        }
    }
    if let Some(contingency) = dice.maybe(0.3, &mut data.contingencies) {
        contingency.outages.push(GeneratorId::from_index(dice.count(0..=data.generators.len() - 1)).into());
    }
}

fn outage(dice: &mut Dice, data: &GridData) -> Outage {
    let kind = dice.count(0..=7);
    let mut among = |count: usize| dice.count(0..=count - 1);
    match kind {
        4 => CandidateId::from_index(among(data.candidates.len())).into(),
        5 => CandidateId::from_index(among(data.candidates.len())).build(0).into(),
        6 => GeneratorId::from_index(among(data.generators.len())).into(),
        7 if !data.links.is_empty() => LinkId::from_index(among(data.links.len())).into(),
        _ => LineId::from_index(among(data.lines.len())).into(),
    }
}
