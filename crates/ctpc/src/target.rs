use crate::problem::Problem;
use crate::{ClusterError, RepresentativeHours};

/// Doubles the steps until they meet the target, then bisects down to where one fewer misses it.
pub(crate) fn steps_for_target(problem: &Problem, target: f64) -> Result<RepresentativeHours, ClusterError> {
    if !(target.is_finite() && target >= 0.0) {
        return Err(ClusterError::BadTarget { target });
    }
    let attempt = |steps| {
        let result = problem.solve(steps)?;
        let nrmse = result.worst_nrmse();
        if nrmse <= target {
            Ok(result)
        } else {
            Err(ClusterError::TargetOutOfReach { target, nrmse, steps })
        }
    };
    let (min, max) = problem.allowed_steps().into_inner();
    let (mut too_few, mut enough) = (min - 1, min);
    let mut best = loop {
        match attempt(enough) {
            Ok(result) => break result,
            Err(error) if enough == max => return Err(error),
            Err(_) => (too_few, enough) = (enough, max.min(2 * enough)),
        }
    };
    while enough - too_few > 1 {
        let middle = too_few.midpoint(enough);
        match attempt(middle) {
            Ok(result) => (best, enough) = (result, middle),
            Err(_) => too_few = middle,
        }
    }
    Ok(best)
}
