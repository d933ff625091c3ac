//! Study-wide settings, one struct for each section of `study.toml`.

use serde::{Deserialize, Serialize};

/// Which reading of the model to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Formulation {
    /// Weighted yearly sums, true converter losses, cyclic storage, no reserve under outages.
    #[default]
    Physical,
    /// The paper's equations as printed.
    Published,
}

/// Whether units and battery modes are on/off decisions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Commitment {
    /// Each is on or off.
    #[default]
    Integer,
    /// Each may lie anywhere between off and on.
    Relaxed,
}

/// How costs in different stages are added up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Discounting {
    /// As in the paper: a stage's annuities are discounted from its first year, and its operation from its last.
    /// Long stages therefore undervalue what an investment saves.
    #[default]
    Annuity,
    /// What stands in the last stage is paid once in full; nothing is discounted.
    None,
    /// Capital is paid as a yearly annuity, and each year's annuities and operation are discounted from that year.
    Yearly,
}

/// The planning stages.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Horizon {
    /// The number of stages. Default: 1.
    pub stages: usize,
    /// The length of each. Default: 2.
    pub years_per_stage: u32,
    /// Per year. Default: 0.05.
    pub interest_rate: f64,
    /// Annuities by default.
    pub discounting: Discounting,
    /// One share for each stage, over the buses' peak load; empty for no growth.
    pub load_growth: Vec<f64>,
}

impl Default for Horizon {
    fn default() -> Self {
        Self {
            stages: 1,
            years_per_stage: 2,
            interest_rate: 0.05,
            discounting: Discounting::Annuity,
            load_growth: Vec::new(),
        }
    }
}

/// Prices and limits of operating the intact grid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OperationSettings {
    /// Integer by default.
    pub commitment: Commitment,
    /// The price of unserved load. Default: 1000.
    pub shedding_usd_per_mwh: f64,
    /// The price of unused wind. Default: 2000.
    pub curtailment_usd_per_mwh: f64,
    /// Reserve costs this share of a unit's first price. Default: 0.1.
    pub reserve_cost_factor: f64,
    /// Reserve covers this share of the available wind. Default: 0.05.
    pub reserve_wind_share: f64,
    /// Reserve also covers this share of the load. Default: 0.03.
    pub reserve_load_share: f64,
    /// The share of a bus's load that may be shed in a step. Default: 0.
    pub max_hourly_shedding: f64,
    /// The share of a stage's load that may be shed. Default: 0.
    pub max_annual_shedding: f64,
    /// The share of a stage's wind that may be curtailed. Default: 0.4.
    pub max_curtailment: f64,
}

impl Default for OperationSettings {
    fn default() -> Self {
        Self {
            commitment: Commitment::Integer,
            shedding_usd_per_mwh: 1000.0,
            curtailment_usd_per_mwh: 2000.0,
            reserve_cost_factor: 0.1,
            reserve_wind_share: 0.05,
            reserve_load_share: 0.03,
            max_hourly_shedding: 0.0,
            max_annual_shedding: 0.0,
            max_curtailment: 0.4,
        }
    }
}

/// The wind target and the cost of wind farms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WindSettings {
    /// Wind capacity in the last stage as a share of its peak load. Default: 0.
    pub target_share: f64,
    /// Capital cost. Default: 2.
    pub musd_per_mw: f64,
    /// For the annuity. Default: 20.
    pub lifetime_years: f64,
}

impl Default for WindSettings {
    fn default() -> Self {
        Self { target_share: 0.0, musd_per_mw: 2.0, lifetime_years: 20.0 }
    }
}

/// The cost and physics of batteries.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StorageSettings {
    /// Capital cost of power. Default: 0.5.
    pub musd_per_mw: f64,
    /// Capital cost of energy. Default: 0.05.
    pub musd_per_mwh: f64,
    /// For the annuity. Default: 10.
    pub lifetime_years: f64,
    /// The share of drawn power that is stored. Default: 0.9.
    pub charge_efficiency: f64,
    /// The share of released energy that is delivered. Default: 0.9.
    pub discharge_efficiency: f64,
    /// The least energy of a new battery, in hours of its power. Default: 3.
    pub min_hours: f64,
}

impl Default for StorageSettings {
    fn default() -> Self {
        Self {
            musd_per_mw: 0.5,
            musd_per_mwh: 0.05,
            lifetime_years: 10.0,
            charge_efficiency: 0.9,
            discharge_efficiency: 0.9,
            min_hours: 3.0,
        }
    }
}

/// The cost of new AC lines, for a single circuit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HvacSettings {
    /// Conductors and towers. Default: 1.
    pub musd_per_km: f64,
    /// Land. Default: 0.034.
    pub right_of_way_musd_per_km: f64,
    /// Paid by the first build in a new corridor. Default: 3.358.
    pub substation_musd: f64,
    /// For the annuity. Default: 50.
    pub lifetime_years: f64,
}

impl Default for HvacSettings {
    fn default() -> Self {
        Self {
            musd_per_km: 1.0,
            right_of_way_musd_per_km: 0.034,
            substation_musd: 3.358,
            lifetime_years: 50.0,
        }
    }
}

/// The cost and losses of HVDC links.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct HvdcSettings {
    /// Conductors and towers. Default: 0.96.
    pub musd_per_km: f64,
    /// Land. Default: 0.028.
    pub right_of_way_musd_per_km: f64,
    /// For each of the two converters. Default: 0.202.
    pub converter_musd_per_mw: f64,
    /// For the annuity. Default: 50.
    pub lifetime_years: f64,
    /// A converter's loss at no load. Default: 12.
    pub loss_constant_mw: f64,
    /// A converter's loss for each MW. Default: 0.0029.
    pub loss_linear: f64,
    /// A converter's loss for each MW squared. Default: 3.1e-6.
    pub loss_quadratic_per_mw: f64,
    /// Pieces of the quadratic loss. Default: 4.
    pub loss_blocks: u32,
    /// Whether a link may be blocked in any step, with no flow and no loss. Default: no.
    pub switchable: bool,
}

impl Default for HvdcSettings {
    fn default() -> Self {
        Self {
            musd_per_km: 0.96,
            right_of_way_musd_per_km: 0.028,
            converter_musd_per_mw: 0.202,
            lifetime_years: 50.0,
            loss_constant_mw: 12.0,
            loss_linear: 0.0029,
            loss_quadratic_per_mw: 3.1e-6,
            loss_blocks: 4,
            switchable: false,
        }
    }
}

impl HvdcSettings {
    /// The three loss coefficients together.
    pub fn losses(&self) -> ConverterLosses {
        ConverterLosses {
            constant_mw: self.loss_constant_mw,
            linear: self.loss_linear,
            quadratic_per_mw: self.loss_quadratic_per_mw,
        }
    }
}

/// The loss of one converter at power `P`: `constant + linear * |P| + quadratic * P²`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ConverterLosses {
    /// The loss at no load.
    pub constant_mw: f64,
    /// The loss for each MW.
    pub linear: f64,
    /// The loss for each MW squared.
    pub quadratic_per_mw: f64,
}

/// What it means to survive a contingency.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ResilienceSettings {
    /// The share of a bus's load that may be shed in a step. Default: 0.
    pub max_hourly_shedding: f64,
    /// The share of a stage's load that may be shed. Default: 0.
    pub max_annual_shedding: f64,
    /// Whether batteries enter a contingency full, and must last for the outage's duration. If not, they must
    /// recharge under it as they do on the intact grid. Default: no.
    pub charged_storage: bool,
}
