//! Takes cuts and points from the problem's [`Adviser`], before any branching.

use stormgrid_solver::Column;

use super::Search;
use super::assignment::Depth;
use crate::cut::{Cut, Support};
use crate::error::Result;
use crate::separator::Thoroughness;
use crate::{Adviser, BendersError, Effort, ValueBound};

impl Search<'_> {
    pub(super) fn take_advice(&mut self, adviser: &dyn Adviser) -> Result<()> {
        let effort = Effort::exact(self.context.backend, self.context.monitor);
        if self.incumbent.is_none() {
            self.dive_for_incumbent()?;
        }
        let mut point = self.raise_root_bound()?;
        while self.current_bound < self.cutoff() {
            let bounds = adviser.cuts(&point, &effort)?;
            if let Some(bounds) = &bounds {
                bounds.iter().try_for_each(|bound| self.add_value_bound(bound))?;
                point = self.raise_root_bound()?;
                self.separate_all(&point, &point, Thoroughness::Likely)?;
            }
            if !self.try_advised_point(adviser, &effort)? && bounds.is_none() {
                return Ok(());
            }
        }
        // However wide the gap may be, what plainly pays is not left out.
        self.try_advised_point(adviser, &effort).map(drop)
    }

    /// Solves the root's relaxation under every cut so far, and returns its solution.
    fn raise_root_bound(&mut self) -> Result<Vec<f64>> {
        self.joint.restrict(self.joint.full_ranges(&self.context.master.program));
        self.current_bound = self.current_bound.max(self.solve_joint()?);
        self.report()?;
        Ok(self.joint.point())
    }

    fn add_value_bound(&mut self, bound: &ValueBound) -> Result<()> {
        let master = self.context.master;
        let (links, slopes): (Vec<Column>, Vec<f64>) = bound.slopes.iter().copied().unzip();
        let is_known = |column: &Column| column.index() < master.program.columns().len();
        if !(links.iter().chain([&bound.value]).all(is_known)
            && slopes.iter().chain([&bound.constant]).all(|number| number.is_finite()))
        {
            return Err(BendersError::Malformed(
                "an advised cut has an unknown column, or is no number".into(),
            ));
        }
        let cut = Cut::new(
            &master.program,
            &[bound.value],
            [(&links[..], &Support { constant: bound.constant, slopes })],
        );
        match master.common_group(cut.terms.iter().map(|term| term.0)) {
            Some(group) => self.trees[group].separator.cuts.push(cut),
            None => self.spanning.cuts.push(cut),
        }
        Ok(())
    }

    /// Returns whether the adviser has more to offer.
    fn try_advised_point(&mut self, adviser: &dyn Adviser, effort: &Effort) -> Result<bool> {
        let Some(incumbent) = &self.incumbent else { return Ok(false) };
        let Some(point) = adviser.improve(&incumbent.point, effort)? else { return Ok(false) };
        if point != incumbent.point && self.context.master.admits(&point) {
            self.certify(&point, Depth::Quick)?;
        }
        Ok(true)
    }
}
