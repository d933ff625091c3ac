//! Named fragility curves, each with its source and the wind that it reads.

use serde::{Deserialize, Serialize};

use crate::curve::lognormal;
use crate::{Curve, Error};

const MPS_PER_MPH: f64 = 0.447_04;
pub(crate) const MPS_PER_KNOT: f64 = 1.852 / 3.6;
/// How often a hardened structure fails for each failure of a standard one (Quanta 2009).
const HARDENED_SHARE: f64 = 0.1;

/// How a wind speed was measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum WindMeasure {
    /// The highest one-minute mean at 10 m.
    Sustained,
    /// The highest three-second gust at 10 m.
    Gust,
    /// The highest ten-minute mean at a turbine's hub, 90 m up.
    Hub,
}

/// A published curve. All figures are second-hand, as later authors quote them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Preset {
    /// A line trips: from 0 at 30 m/s to 1 at 60 m/s, sustained. Panteli et al. (2017), less fair-weather faults.
    Conductor,
    /// A tenth of [`Conductor`](Self::Conductor). An assumption, by analogy with structures.
    ConductorHardened,
    /// A pole or tower of the Texas coast falls: `2e-7 exp(0.0834 mph)`, in gusts. Quanta (2009).
    Structure,
    /// A tenth of [`Structure`](Self::Structure), for one built for 130 mph. Quanta (2009).
    StructureHardened,
    /// A lattice tower falls: lognormal, 82 m/s and 0.25, in gusts. Panteli et al. (2017).
    Tower,
    /// Their robust tower: lognormal, 94 m/s and 0.25, in gusts.
    TowerHardened,
    /// Severe damage to a substation in open terrain: lognormal, 70.4 m/s and 0.15, in gusts. Hazus.
    Substation,
    /// A turbine buckles: log-logistic, 140 kt at the hub and shape 18.7. Rose et al. (2012).
    Turbine,
    /// One that can still turn into the wind: 174 kt and 19.4. Rose et al. (2012).
    TurbineYawing,
    /// Ground-mounted solar panels fail: lognormal, 58 m/s and 0.30, in gusts. Ceferino et al. (2023).
    Solar,
    /// [`Curve::DEFAULT_LINE`], in sustained wind.
    PaperConductor,
    /// [`Curve::DEFAULT_TOWER`], in sustained wind.
    PaperTower,
    /// Nothing fails, as underground.
    #[serde(alias = "none")]
    Never,
}

impl Preset {
    const NAMES: [(&str, Self); 13] = [
        ("conductor", Self::Conductor),
        ("conductor-hardened", Self::ConductorHardened),
        ("structure", Self::Structure),
        ("structure-hardened", Self::StructureHardened),
        ("tower", Self::Tower),
        ("tower-hardened", Self::TowerHardened),
        ("substation", Self::Substation),
        ("turbine", Self::Turbine),
        ("turbine-yawing", Self::TurbineYawing),
        ("solar", Self::Solar),
        ("paper-conductor", Self::PaperConductor),
        ("paper-tower", Self::PaperTower),
        ("never", Self::Never),
    ];

    /// Every preset with its name in a study.
    pub fn all() -> impl Iterator<Item = (&'static str, Self)> {
        Self::NAMES.into_iter()
    }

    /// The preset of this name, such as `structure-hardened`.
    pub fn named(name: &str) -> Option<Self> {
        Self::all().find_map(|(own, preset)| (own == name).then_some(preset))
    }

    /// The wind that it reads.
    pub fn measure(self) -> WindMeasure {
        use Preset::*;
        match self {
            Conductor | ConductorHardened | PaperConductor | PaperTower | Never => WindMeasure::Sustained,
            Structure | StructureHardened | Tower | TowerHardened | Substation | Solar => WindMeasure::Gust,
            Turbine | TurbineYawing => WindMeasure::Hub,
        }
    }

    pub(crate) fn evaluate(self, speed_mps: f64) -> Result<f64, Error> {
        let conductor = || ((speed_mps - 30.0) / 30.0).clamp(0.0, 1.0);
        let structure = || 2e-7 * (0.0834 * speed_mps / MPS_PER_MPH).exp();
        let log_logistic = |median_knots: f64, shape: f64| {
            1.0 / (1.0 + (median_knots * MPS_PER_KNOT / speed_mps).powf(shape))
        };
        Ok(match self {
            Self::Conductor => conductor(),
            Self::ConductorHardened => HARDENED_SHARE * conductor(),
            Self::Structure => structure().min(1.0),
            Self::StructureHardened => (HARDENED_SHARE * structure()).min(1.0),
            Self::Tower => lognormal(82.0, 0.25, speed_mps),
            Self::TowerHardened => lognormal(94.0, 0.25, speed_mps),
            Self::Substation => lognormal(70.4, 0.15, speed_mps),
            Self::Turbine => log_logistic(140.0, 18.7),
            Self::TurbineYawing => log_logistic(174.0, 19.4),
            Self::Solar => lognormal(58.0, 0.30, speed_mps),
            Self::PaperConductor => Curve::DEFAULT_LINE.evaluate(speed_mps)?,
            Self::PaperTower => Curve::DEFAULT_TOWER.evaluate(speed_mps)?,
            Self::Never => 0.0,
        })
    }
}

impl From<Preset> for Curve {
    fn from(name: Preset) -> Self {
        Self::Preset { name }
    }
}
