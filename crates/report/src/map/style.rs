//! The strokes and symbols of a map.

use stormgrid_grid_model::InvestmentKind;

/// How a branch is drawn. Later ones lie on top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stroke {
    Unbuilt,
    /// A sheath around a branch's own stroke.
    Hardened,
    Line,
    Link,
    Earlier,
    NewAc,
    NewDc,
    Damaged,
}

/// What stands or happens at a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symbol {
    Wind,
    Battery,
    Shortage,
    Imbalance,
}

impl Stroke {
    /// Its classes, drawn one over the other, and its meaning.
    pub(super) fn style(self) -> (&'static [&'static str], &'static str) {
        match self {
            Self::Unbuilt => (&["unbuilt"], "Candidate not built, or out of service"),
            Self::Hardened => (&["hardened"], "Hardened line"),
            Self::Line => (&["line"], "Existing AC line"),
            Self::Link => (&["link"], "Existing HVDC link"),
            Self::Earlier => (&["earlier"], "Already built by the plan"),
            Self::NewAc => (&["ac"], "New AC line"),
            Self::NewDc => (&["dc", "core"], "New HVDC link"),
            Self::Damaged => (&["damaged"], "Most damaged lines"),
        }
    }
}

impl Symbol {
    /// For an investment that stands at a bus.
    pub fn of(kind: InvestmentKind) -> Self {
        if kind == InvestmentKind::Wind { Self::Wind } else { Self::Battery }
    }

    /// Its class, its outline and its meaning.
    pub(super) fn style(self) -> (&'static str, &'static str, &'static str) {
        const DIAMOND: &str = "M0-6L6 0L0 6L-6 0Z";
        match self {
            Self::Wind => ("wind", "M0-6L6 5H-6Z", "New wind"),
            Self::Battery => ("battery", "M-4-4H-2V-6H2V-4H4V6H-4Z", "New battery"),
            Self::Shortage => ("shortage", DIAMOND, "Mean unserved energy"),
            Self::Imbalance => ("shortage", DIAMOND, "Power missing or left over"),
        }
    }
}
