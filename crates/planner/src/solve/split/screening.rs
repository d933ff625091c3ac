//! Operates one piece under many outages, trying dispatches that are already known before any solver.

use std::sync::Arc;

use stormgrid_benders::{BendersError, Effort, WarmStart};
use stormgrid_grid_model::{Plan, StepDispatch};
use stormgrid_milp_model::{Case, Objective};

use super::{Scope, Split};
use crate::operation::{DispatchPool, Operated, Rerouting};

/// How one piece of one case is run.
#[derive(Clone)]
pub(super) struct Run {
    pub steps: Arc<Vec<StepDispatch>>,
    /// Whether the flows in `steps` are those of another topology.
    pub is_borrowed: bool,
    pub cost: f64,
}

impl From<Operated> for Run {
    fn from(operated: Operated) -> Self {
        Self {
            steps: Arc::new(operated.spans.into_iter().flatten().collect()),
            is_borrowed: false,
            cost: operated.cost,
        }
    }
}

/// What stays the same while one point is certified.
pub(super) struct Examination<'a> {
    pub split: &'a Split,
    pub point: &'a [f64],
    pub plan: Plan,
    pub effort: Effort<'a>,
    /// By case and stage.
    pub reroutings: Vec<Vec<Option<Rerouting<'a>>>>,
}

impl Examination<'_> {
    /// Runs a part's block as it is.
    pub fn operate(&self, part: usize, effort: &Effort) -> Result<Option<Operated>, BendersError> {
        let scope = &self.split.scopes[part];
        self.split.block(scope, self.split.rules(scope)).operate(
            &self.plan,
            &self.levels_mwh(scope),
            effort,
            &mut WarmStart::default(),
        )
    }

    fn levels_mwh(&self, scope: &Scope) -> Vec<f64> {
        scope.levels.iter().map(|level| self.point[level.index()]).collect()
    }

    /// One piece under each of `cases`; `None` where it cannot be run.
    pub fn screen(
        &self,
        stage: usize,
        piece: usize,
        cases: &[usize],
    ) -> Result<Vec<Option<Run>>, BendersError> {
        let split = self.split;
        let intact = &split.scopes[split.cases[0].pieces[stage][piece].part];
        let (mut pool, mut warm_start) = (DispatchPool::<(Case, Run)>::new(), WarmStart::default());
        let runs = cases.iter().map(|&index| {
            let case = split.cases[index].case;
            let is_priced = matches!(case, Case::Priced(_));
            // A priced outage has looser rules, and hands its own stored energy from stage to stage.
            let may_lend = |lender: Case| {
                matches!(lender, Case::Priced(_)) == is_priced && !(is_priced && intact.carry.is_some())
            };
            let fits = |run: &Run| {
                self.reroutings[index][stage]
                    .as_ref()
                    .is_some_and(|network| run.steps.iter().all(|step| network.carries(step)))
            };
            if let Some((_, run)) = pool.find(|(lender, run)| may_lend(*lender) && fits(run)) {
                return Ok(Some(Run { is_borrowed: true, ..run.clone() }));
            }
            let mut scope = split.scopes[split.cases[index].pieces[stage][piece].part].clone();
            let (mut rules, mut effort) = (split.rules(&scope), self.effort);
            if !is_priced {
                // Pieces fit together if each hands over what the intact grid does, and sheds little.
                (scope.carry, scope.levels) = (intact.carry, intact.levels.clone());
                rules.objective =
                    if rules.caps_shedding() { Objective::YearlyShedding } else { Objective::Steadiness };
                effort.node_limit = Some(0);
            }
            let run = split
                .block(&scope, rules)
                .operate(&self.plan, &self.levels_mwh(&scope), &effort, &mut warm_start)?
                .map(Run::from);
            if let Some(run) =
                run.as_ref().filter(|run| run.cost <= 0.0 || rules.objective == Objective::Steadiness)
            {
                pool.add((case, run.clone()));
            }
            Ok(run)
        });
        runs.collect()
    }
}
