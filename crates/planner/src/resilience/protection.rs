//! What each hardening would do for the elements that storms reach.

use std::collections::BTreeMap;

use stormgrid_grid_model::{BranchId, HardeningId, Outage, Plan};
use stormgrid_study::Study;

use crate::run::PlanError;

/// A hardening must lower a chance of failure by more than this share of it to count as a remedy.
const LEAST_GAIN: f64 = 1e-9;

/// The chances of failure of a plan's exposed elements, by scenario. One that is not vulnerable has none.
pub(super) struct Protection {
    pub exposed: Vec<Outage>,
    /// By element, as the plan's last stage has it.
    pub chances: Vec<Vec<f64>>,
    /// By element, each hardening that does not stand yet, with the chances once it does.
    pub options: Vec<Vec<(HardeningId, Vec<f64>)>>,
}

impl Protection {
    /// The study must have a hurricane.
    pub fn of(study: &Study, plan: &Plan) -> Result<Self, PlanError> {
        let (exposed, chances) = chances(study, plan)?;
        let mut by_line: BTreeMap<BranchId, Vec<HardeningId>> = BTreeMap::new();
        for (index, hardening) in study.grid().hardenings.iter().enumerate() {
            let id = HardeningId::from_index(index);
            let has_curves = hardening.line_curve.is_some() || hardening.tower_curve.is_some();
            if has_curves && plan.stages.last().is_some_and(|standing| !standing.is_hardened(id)) {
                by_line.entry(hardening.line).or_default().push(id);
            }
        }
        // Lines fail independently, so one exposure can try an option of every line.
        let mut options = vec![Vec::new(); exposed.len()];
        for rank in 0..by_line.values().map(Vec::len).max().unwrap_or(0) {
            let mut trial = plan.clone();
            for hardening in by_line.values().filter_map(|hardenings| hardenings.get(rank)) {
                trial.stages.iter_mut().for_each(|standing| standing.hardenings[hardening.index()] = true);
            }
            for ((outage, options), chances) in
                exposed.iter().zip(&mut options).zip(self::chances(study, &trial)?.1)
            {
                let hardening = outage.branch().and_then(|line| by_line.get(&line)?.get(rank));
                options.extend(hardening.map(|&hardening| (hardening, chances)));
            }
        }
        Ok(Self { exposed, chances, options })
    }

    /// The hardenings that make an element less likely to fail in each of these scenarios.
    pub fn remedies(&self, element: usize, scenarios: &[usize]) -> impl Iterator<Item = HardeningId> {
        let helps = move |chances: &[f64]| {
            scenarios
                .iter()
                .all(|&scenario| chances[scenario] < (1.0 - LEAST_GAIN) * self.chances[element][scenario])
        };
        self.options[element]
            .iter()
            .filter(move |(_, chances)| helps(chances))
            .map(|&(hardening, _)| hardening)
    }
}

/// The exposed elements, and by element and scenario the chance of failing.
fn chances(study: &Study, plan: &Plan) -> Result<(Vec<Outage>, Vec<Vec<f64>>), PlanError> {
    let (exposed, elements): (Vec<_>, Vec<_>) = study.exposed_elements(plan).into_iter().unzip();
    let Some(hurricane) = study.hurricane() else { return Ok(Default::default()) };
    let exposure =
        hurricane.hazard.expose(&elements).map_err(|error| PlanError::BadInput(error.to_string()))?;
    let mut chances = vec![vec![0.0; exposure.scenarios().len()]; exposed.len()];
    for (index, scenario) in exposure.scenarios().iter().enumerate() {
        scenario
            .vulnerable
            .iter()
            .for_each(|&element| chances[element][index] = scenario.failure_probabilities[element]);
    }
    Ok((exposed, chances))
}
