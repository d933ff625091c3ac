//! Whether two results of one study can both be true.

use anyhow::{Result, bail, ensure};
use serde_json::Value;

/// What the solvers' tolerances may add to a bound: this share of the cost, and this many M$.
const ROUNDING: (f64, f64) = (1e-6, 1e-8);

#[derive(Clone, Copy, Debug)]
pub enum Claim {
    Optimal { bound_musd: f64, cost_musd: f64 },
    Infeasible,
}

impl Claim {
    /// What a `result.json` claims. With no limit set, it must claim one or the other.
    pub fn of(result: &Value) -> Result<Self> {
        let (bound, cost) = (&result["lower_bound_musd"], &result["total_cost_musd"]);
        match (result["status"].as_str(), bound.as_f64(), cost.as_f64()) {
            (Some("optimal"), Some(bound_musd), Some(cost_musd)) => {
                Ok(Self::Optimal { bound_musd, cost_musd })
            }
            (Some("infeasible"), ..) => Ok(Self::Infeasible),
            _ => bail!("gives up with bound {bound} and cost {cost}"),
        }
    }
}

/// Whether the study has a plan; an error if the claims contradict each other.
pub fn agreement(benders: Claim, whole: Claim) -> Result<bool> {
    let allows = |one: Claim, other: Claim| match (one, other) {
        (Claim::Optimal { bound_musd, .. }, Claim::Optimal { cost_musd, .. }) => {
            bound_musd <= cost_musd + ROUNDING.0 * cost_musd.abs() + ROUNDING.1
        }
        (one, other) => matches!((one, other), (Claim::Infeasible, Claim::Infeasible)),
    };
    ensure!(
        allows(benders, whole) && allows(whole, benders),
        "benders says {benders:?}, monolithic {whole:?}"
    );
    Ok(matches!(whole, Claim::Optimal { .. }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_above_the_other_cost_or_a_lone_infeasible_is_a_disagreement() {
        let optimal = |cost_musd| Claim::Optimal { bound_musd: cost_musd, cost_musd };
        assert!(agreement(optimal(50.0), optimal(50.00001)).unwrap());
        assert!(!agreement(Claim::Infeasible, Claim::Infeasible).unwrap());
        for other in [optimal(50.001), optimal(49.999), Claim::Infeasible] {
            assert!(agreement(optimal(50.0), other).is_err() && agreement(other, optimal(50.0)).is_err());
        }
    }
}
