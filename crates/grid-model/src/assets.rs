//! What produces or stores power: generators, wind sites and storage sites.

use serde::{Deserialize, Serialize};

use crate::BusId;

/// A dispatchable unit with a piecewise-linear cost.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Generator {
    /// Unique among generators.
    pub name: String,
    /// Where it feeds in.
    pub bus: BusId,
    /// The most it gives.
    pub max_mw: f64,
    /// The least it gives while on. A unit with a negative minimum draws power and holds no reserve.
    pub min_mw: f64,
    /// `None` is unlimited.
    pub ramp_up_mw_per_h: Option<f64>,
    /// `None` is unlimited.
    pub ramp_down_mw_per_h: Option<f64>,
    /// One price for each segment from `min_mw` to `max_mw`. The first also prices the minimum and reserve.
    pub cost_usd_per_mwh: Vec<f64>,
    /// The segments' widths, which add up to `max_mw - min_mw`; empty for equal widths.
    pub segment_mw: Vec<f64>,
    /// Paid for every hour on. May be negative, to correct the price of the minimum.
    pub no_load_usd_per_h: f64,
    /// Whether it is on in every step.
    pub must_run: bool,
    /// Whether it can run at all.
    pub in_service: bool,
}

impl Generator {
    /// A unit with one price, no minimum and no ramp limits.
    pub fn new(name: impl Into<String>, bus: BusId, max_mw: f64, cost_usd_per_mwh: f64) -> Self {
        Self {
            name: name.into(),
            bus,
            max_mw,
            min_mw: 0.0,
            ramp_up_mw_per_h: None,
            ramp_down_mw_per_h: None,
            cost_usd_per_mwh: vec![cost_usd_per_mwh],
            segment_mw: Vec::new(),
            no_load_usd_per_h: 0.0,
            must_run: false,
            in_service: true,
        }
    }

    /// Whether the unit has no on/off decision: it must run, or has no positive minimum.
    pub fn is_always_on(&self) -> bool {
        self.must_run || self.min_mw <= 0.0
    }

    /// Each segment's `(width_mw, usd_per_mwh)`, in the order given.
    pub fn segments(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        let equal_mw = (self.max_mw - self.min_mw) / self.cost_usd_per_mwh.len() as f64;
        let width_mw = move |index: usize| self.segment_mw.get(index).copied().unwrap_or(equal_mw);
        self.cost_usd_per_mwh.iter().enumerate().map(move |(index, &price)| (width_mw(index), price))
    }
}

setters!(Generator {
    min_mw: f64,
    ramp_up_mw_per_h: f64,
    ramp_down_mw_per_h: f64,
    cost_usd_per_mwh: &[f64],
    segment_mw: &[f64],
    no_load_usd_per_h: f64,
    must_run: bool,
    in_service: bool,
});

/// A place where wind capacity stands or may be built.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindSite {
    /// Where it feeds in.
    pub bus: BusId,
    /// The most that a plan may add.
    pub max_mw: f64,
    /// What already stands. It is free and counts towards the wind target.
    pub existing_mw: f64,
    /// Overrides the study's capital cost.
    pub musd_per_mw: Option<f64>,
    /// Overrides the study's price of curtailment.
    pub curtailment_usd_per_mwh: Option<f64>,
    /// A name in [`Hours::profiles`](crate::Hours::profiles) that replaces the common wind profile.
    pub profile: Option<String>,
}

impl WindSite {
    /// An empty site on the common wind profile.
    pub fn new(bus: BusId, max_mw: f64) -> Self {
        Self {
            bus,
            max_mw,
            existing_mw: 0.0,
            musd_per_mw: None,
            curtailment_usd_per_mwh: None,
            profile: None,
        }
    }
}

setters!(WindSite { existing_mw: f64, musd_per_mw: f64, curtailment_usd_per_mwh: f64, profile: String });

/// A place where a battery stands or may be built.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StorageSite {
    /// Where it is connected.
    pub bus: BusId,
    /// The most power that a plan may add.
    pub max_mw: f64,
    /// The most energy that a plan may add.
    pub max_mwh: f64,
    /// Power that already stands, for free.
    pub existing_mw: f64,
    /// Energy that already stands, for free.
    pub existing_mwh: f64,
    /// Overrides the study's capital cost of power.
    pub musd_per_mw: Option<f64>,
    /// Overrides the study's capital cost of energy.
    pub musd_per_mwh: Option<f64>,
}

impl StorageSite {
    /// An empty site.
    pub fn new(bus: BusId, max_mw: f64, max_mwh: f64) -> Self {
        Self {
            bus,
            max_mw,
            max_mwh,
            existing_mw: 0.0,
            existing_mwh: 0.0,
            musd_per_mw: None,
            musd_per_mwh: None,
        }
    }
}

setters!(StorageSite { existing_mw: f64, existing_mwh: f64, musd_per_mw: f64, musd_per_mwh: f64 });
