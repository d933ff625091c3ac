//! How far from the proven bound a plan may be.

use stormgrid_benders::Benders;

const DEFAULT_SHARE: f64 = 0.01;

/// Either limit is enough. With neither, the default share applies.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Gap {
    pub share: Option<f64>,
    pub musd: Option<f64>,
}

impl Gap {
    pub fn share(self) -> f64 {
        self.share.unwrap_or(if self.musd.is_some() { 0.0 } else { DEFAULT_SHARE })
    }

    pub fn musd(self) -> f64 {
        self.musd.unwrap_or(0.0)
    }

    /// A little inside it, because the audit recomputes a solver's cost with rounding errors of its own.
    pub fn with_margin(self) -> Self {
        Self { share: Some(0.99 * self.share()), musd: Some(0.99 * self.musd()) }
    }

    /// `factor` times as wide, but no wider than `widest_share` unless it already is.
    pub fn widened(self, factor: f64, widest_share: f64) -> Self {
        let share = (factor * self.share()).min(widest_share).max(self.share());
        Self { share: Some(share), musd: Some(factor * self.musd()) }
    }

    pub fn is_wider_than(self, other: Self) -> bool {
        self.share() > other.share() || self.musd() > other.musd()
    }

    pub fn benders<'a>(self) -> Benders<'a> {
        Benders::new().gap(self.share()).absolute_gap(self.musd())
    }

    /// Why it cannot be used, if so.
    pub(super) fn problem(self) -> Option<String> {
        if !(0.0..1.0).contains(&self.share()) {
            return Some(format!("the gap is {}, but must be a share from 0 to below 1", self.share()));
        }
        let is_amount = (0.0..f64::INFINITY).contains(&self.musd());
        (!is_amount).then(|| format!("the gap is {} M$, but must be finite and not negative", self.musd()))
    }
}
