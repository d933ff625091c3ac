//! Iterative refinement, for networks whose reactances lie many orders apart.

use super::{AcBranch, PowerFlow};

/// Susceptances further apart than this cost a solve so many digits that it is repeated on what it left unbalanced.
const WIDEST_PLAIN_SPREAD: f64 = 1e6;
const REFINEMENTS: usize = 4;

pub(super) fn rounds_for(branches: &[AcBranch]) -> usize {
    let sizes = || branches.iter().map(|branch| branch.mw_per_rad.abs());
    let is_plain = sizes().fold(0.0, f64::max) <= WIDEST_PLAIN_SPREAD * sizes().fold(f64::INFINITY, f64::min);
    if is_plain { 0 } else { REFINEMENTS }
}

impl PowerFlow {
    /// The changes in angles and flows. Flows are summed apart, since the angles are too large to hold each correction.
    pub(super) fn refined(&self, injections_mw: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let mut angles_rad = self.solve(injections_mw);
        let driven_mw = |branch: &AcBranch, angles_rad: &[f64]| branch.shift_rad(0.0).flow_mw(angles_rad);
        let mut flows_mw: Vec<f64> =
            self.branches.iter().map(|branch| driven_mw(branch, &angles_rad)).collect();
        for _ in 0..self.refinements {
            let changes_rad = self.solve(&self.unbalanced_mw(injections_mw, &flows_mw));
            flows_mw
                .iter_mut()
                .zip(&self.branches)
                .for_each(|(flow_mw, branch)| *flow_mw += driven_mw(branch, &changes_rad));
            angles_rad
                .iter_mut()
                .zip(changes_rad)
                .for_each(|(angle_rad, change_rad)| *angle_rad += change_rad);
        }
        (angles_rad, flows_mw)
    }

    /// By bus, what the flows leave of the injections, with the rounding error of each sum added back.
    fn unbalanced_mw(&self, injections_mw: &[f64], flows_mw: &[f64]) -> Vec<f64> {
        let mut sums_mw = vec![(0.0, 0.0); self.shift_injections_mw.len()];
        sums_mw.iter_mut().zip(injections_mw).for_each(|(sum_mw, &injection_mw)| sum_mw.0 = injection_mw);
        for (branch, &flow_mw) in self.branches.iter().zip(flows_mw) {
            for (bus, term) in [(branch.from, -flow_mw), (branch.to, flow_mw)] {
                let (sum, lost) = &mut sums_mw[bus.index()];
                let (larger, smaller) = if term.abs() > f64::abs(*sum) { (term, *sum) } else { (*sum, term) };
                *sum = larger + smaller;
                *lost += (larger - *sum) + smaller;
            }
        }
        sums_mw.into_iter().map(|(sum, lost)| sum + lost).collect()
    }
}
