//! Checks of the study-wide settings.

use super::Checker;
use crate::limits::{MAX_SEGMENTS, MAX_STAGES};
use crate::{GridData, Horizon, HvdcSettings, OperationSettings, RiskPricing, StorageSettings};

pub(super) fn check(check: &mut Checker, data: &GridData) {
    check.within("base_mva", data.base_mva, 1e-3..=1e6);
    horizon(check, &data.horizon);
    operation(check, &data.operation);
    check.within("wind.target_share", data.wind.target_share, 0.0..=10.0);
    check.not_negative("wind.musd_per_mw", data.wind.musd_per_mw);
    lifetime(check, "wind.lifetime_years", data.wind.lifetime_years);
    storage(check, &data.storage);
    check.not_negative("hvac.musd_per_km", data.hvac.musd_per_km);
    check.not_negative("hvac.right_of_way_musd_per_km", data.hvac.right_of_way_musd_per_km);
    check.not_negative("hvac.substation_musd", data.hvac.substation_musd);
    lifetime(check, "hvac.lifetime_years", data.hvac.lifetime_years);
    hvdc(check, &data.hvdc);
    check.share("resilience.max_hourly_shedding", data.resilience.max_hourly_shedding);
    check.share("resilience.max_annual_shedding", data.resilience.max_annual_shedding);
    risk(check, &data.risk);
}

pub(super) fn lifetime(check: &mut Checker, key: &str, years: impl Into<Option<f64>>) {
    check.within(key, years, 0.1..=1000.0);
}

fn horizon(check: &mut Checker, horizon: &Horizon) {
    check.within("horizon.stages", horizon.stages as f64, 1.0..=MAX_STAGES as f64);
    check.within("horizon.years_per_stage", f64::from(horizon.years_per_stage), 1.0..=100.0);
    check.share("horizon.interest_rate", horizon.interest_rate);
    let count = horizon.load_growth.len();
    check.require(count == 0 || count == horizon.stages, "horizon.load_growth", || {
        format!("has {count} values, but needs one for each of the {} stages", horizon.stages)
    });
    for &growth in &horizon.load_growth {
        check.within("horizon.load_growth", growth, -1.0..=100.0);
    }
}

fn operation(check: &mut Checker, operation: &OperationSettings) {
    check.not_negative("operation.shedding_usd_per_mwh", operation.shedding_usd_per_mwh);
    check.not_negative("operation.curtailment_usd_per_mwh", operation.curtailment_usd_per_mwh);
    check.within("operation.reserve_cost_factor", operation.reserve_cost_factor, 0.0..=100.0);
    check.share("operation.reserve_wind_share", operation.reserve_wind_share);
    check.share("operation.reserve_load_share", operation.reserve_load_share);
    check.share("operation.max_hourly_shedding", operation.max_hourly_shedding);
    check.share("operation.max_annual_shedding", operation.max_annual_shedding);
    check.share("operation.max_curtailment", operation.max_curtailment);
}

fn storage(check: &mut Checker, storage: &StorageSettings) {
    check.not_negative("storage.musd_per_mw", storage.musd_per_mw);
    check.not_negative("storage.musd_per_mwh", storage.musd_per_mwh);
    lifetime(check, "storage.lifetime_years", storage.lifetime_years);
    check.within("storage.charge_efficiency", storage.charge_efficiency, 0.01..=1.0);
    check.within("storage.discharge_efficiency", storage.discharge_efficiency, 0.01..=1.0);
    check.within("storage.min_hours", storage.min_hours, 0.0..=8784.0);
}

fn hvdc(check: &mut Checker, hvdc: &HvdcSettings) {
    check.not_negative("hvdc.musd_per_km", hvdc.musd_per_km);
    check.not_negative("hvdc.right_of_way_musd_per_km", hvdc.right_of_way_musd_per_km);
    check.not_negative("hvdc.converter_musd_per_mw", hvdc.converter_musd_per_mw);
    lifetime(check, "hvdc.lifetime_years", hvdc.lifetime_years);
    check.not_negative("hvdc.loss_constant_mw", hvdc.loss_constant_mw);
    check.within("hvdc.loss_linear", hvdc.loss_linear, 0.0..=0.5);
    check.share("hvdc.loss_quadratic_per_mw", hvdc.loss_quadratic_per_mw);
    check.within("hvdc.loss_blocks", f64::from(hvdc.loss_blocks), 1.0..=MAX_SEGMENTS as f64);
}

fn risk(check: &mut Checker, risk: &RiskPricing) {
    check.within("risk.storms_per_year", risk.storms_per_year, 0.0..=1000.0);
    check.within("risk.outage_duration_h", risk.outage_duration_h, 0.0..=8784.0);
    check.not_negative("risk.lost_load_usd_per_mwh", risk.lost_load_usd_per_mwh);
    check.within("risk.max_unserved_mwh_per_year", risk.max_unserved_mwh_per_year, 0.0..=1e12);
    check.share("risk.cvar_weight", risk.cvar_weight);
    check.within("risk.cvar_level", risk.cvar_level, 0.0..=0.999_999);
}
