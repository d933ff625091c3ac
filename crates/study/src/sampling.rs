//! The settings of sampled mode.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use stormgrid_fragility::sampling::CurveReading;
use stormgrid_fragility::{Curve, Preset};
use stormgrid_grid_model::Problem;

use crate::setting_problem;

const MAX_DURATION_H: f64 = 8_784.0;

/// How many storms are drawn, what they break and for how long. The hazard's seed decides the draws.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[must_use]
pub struct Sampling {
    /// Storms to plan against. Default: 2,000.
    pub planning_storms: usize,
    /// Fresh storms to validate the plan on. Default: 10,000.
    pub validation_storms: usize,
    /// How long a tripped line stays out. Default: the grid's `risk.outage_duration_h`.
    pub trip_repair_h: Option<f64>,
    /// How long what collapsed stays out. Default: 336.
    pub collapse_repair_h: f64,
    /// How long turbines stop while a storm passes. Default: 12.
    pub cut_out_h: f64,
    /// The wind at the hub above which they stop. Default: 25.
    pub cut_out_mps: f64,
    /// How the buses at one position fail. Default: [`Preset::Substation`].
    pub substation_curve: Curve,
    /// How a wind farm fails. Default: [`Preset::Turbine`].
    pub turbine_curve: Curve,
    /// How a solar farm fails. Default: [`Preset::Solar`].
    pub solar_curve: Curve,
    /// Whether curves other than presets read gusts, not the sustained wind times the gust factor. Default: false.
    pub curves_read_gusts: bool,
    /// The distance between the structures of the two `structure` presets. Default: 0.23.
    pub structure_spacing_km: f64,
    /// The sustained wind up to which a track or a footprint breaks nothing. Default: 17.5, a gale.
    pub calm_mps: f64,
    /// Whether a track's wind knows land from sea. Without, it is the wind of the other modes. Default: true.
    pub terrain: bool,
}

impl Default for Sampling {
    fn default() -> Self {
        Self {
            planning_storms: 2_000,
            validation_storms: 10_000,
            trip_repair_h: None,
            collapse_repair_h: 336.0,
            cut_out_h: 12.0,
            cut_out_mps: 25.0,
            substation_curve: Preset::Substation.into(),
            turbine_curve: Preset::Turbine.into(),
            solar_curve: Preset::Solar.into(),
            curves_read_gusts: false,
            structure_spacing_km: CurveReading::default().structure_spacing_km,
            calm_mps: 17.5,
            terrain: true,
        }
    }
}

macro_rules! setters {
    ($($name:ident: $kind:ty),* $(,)?) => {$(
        #[doc = concat!("Sets [`", stringify!($name), "`](field@Self::", stringify!($name), ").")]
        pub fn $name(self, $name: $kind) -> Self {
            Self { $name: $name.into(), ..self }
        }
    )*};
}

impl Sampling {
    /// The limit of `planning_storms` and of `validation_storms`.
    pub const MAX_STORMS: usize = 1_000_000;

    setters! {
        planning_storms: usize,
        validation_storms: usize,
        trip_repair_h: impl Into<Option<f64>>,
        collapse_repair_h: f64,
        cut_out_h: f64,
        cut_out_mps: f64,
        substation_curve: impl Into<Curve>,
        turbine_curve: impl Into<Curve>,
        solar_curve: impl Into<Curve>,
        curves_read_gusts: bool,
        structure_spacing_km: f64,
        calm_mps: f64,
        terrain: bool,
    }

    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn curves(&self) -> [(&'static str, &Curve); 3] {
        [
            ("substation_curve", &self.substation_curve),
            ("turbine_curve", &self.turbine_curve),
            ("solar_curve", &self.solar_curve),
        ]
    }

    pub(crate) fn problems(&self) -> Vec<Problem> {
        let most = Self::MAX_STORMS as f64;
        let ranges: [(&str, f64, RangeInclusive<f64>); 8] = [
            ("planning_storms", self.planning_storms as f64, 1.0..=most),
            ("validation_storms", self.validation_storms as f64, 2.0..=most),
            ("trip_repair_h", self.trip_repair_h.unwrap_or(0.0), 0.0..=MAX_DURATION_H),
            ("collapse_repair_h", self.collapse_repair_h, 0.0..=MAX_DURATION_H),
            ("cut_out_h", self.cut_out_h, 0.0..=MAX_DURATION_H),
            ("cut_out_mps", self.cut_out_mps, 0.0..=500.0),
            ("structure_spacing_km", self.structure_spacing_km, 0.001..=1_000.0),
            ("calm_mps", self.calm_mps, 0.0..=100.0),
        ];
        let outside = ranges.into_iter().filter(|(_, value, range)| !range.contains(value)).map(
            |(key, value, range)| {
                (key, format!("is {value}, but must be from {} to {}", range.start(), range.end()))
            },
        );
        let invalid = self
            .curves()
            .into_iter()
            .filter_map(|(key, curve)| Some((key, curve.validate().err()?.to_string())));
        outside
            .chain(invalid)
            .map(|(key, cause)| setting_problem(format!("hurricane.{key}"), cause))
            .collect()
    }
}
