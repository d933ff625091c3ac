//! Values that are allowed, but look like a slip of units.

use stormgrid_fragility::{Curve, Preset, Source, WindMeasure};
use stormgrid_grid_model::{GridData, Hardening, Problem, RiskPricing, Subject};
use stormgrid_study::{HurricaneMode, Study, StudyBuilder};

/// A size above which a value is suspect, and the likely reason.
struct Suspicion(f64, &'static str);

const POWER: Suspicion = Suspicion(50_000.0, "is it in kW instead of MW?");
const ENERGY: Suspicion = Suspicion(200_000.0, "is it in kWh instead of MWh?");
const REACTANCE: Suspicion = Suspicion(3.0, "is it in percent or ohms instead of per unit?");
const LENGTH: Suspicion = Suspicion(3_500.0, "is it in metres instead of km?");
const SHARE: Suspicion = Suspicion(1.5, "is it in percent instead of per unit?");
const INTEREST: Suspicion = Suspicion(0.3, "is it in percent instead of per unit?");
const UNIT_COST: Suspicion = Suspicion(40.0, "is it in $ or k$ instead of M$?");
const CAPITAL: Suspicion = Suspicion(50_000.0, "is it in $ or k$ instead of M$?");

/// How far the hours' weights may be from a year.
const YEAR_H: std::ops::RangeInclusive<f64> = 8_300.0..=9_200.0;
/// How many times load may exceed supply, or supply load.
const MAX_IMBALANCE: f64 = 100.0;

#[derive(Default)]
struct Slips(Vec<Problem>);

impl Slips {
    /// Notes a column's first suspect value, and how many more there are.
    fn column(
        &mut self,
        subject: impl Fn(usize) -> Subject,
        field: &str,
        values: impl IntoIterator<Item = impl Into<Option<f64>>>,
        Suspicion(limit, question): Suspicion,
    ) {
        let values = values.into_iter().enumerate().filter_map(|(index, value)| Some((index, value.into()?)));
        let mut suspects = values.filter(|(_, value)| value.is_finite() && value.abs() > limit);
        let Some((index, value)) = suspects.next() else { return };
        let others = match suspects.count() {
            0 => String::new(),
            count => format!(", like {count} more"),
        };
        self.0.push(Problem::new(
            subject(index),
            field,
            format!("{value:?} is unusually large{others}; {question}"),
        ));
    }

    fn setting(&mut self, key: &str, value: f64, suspicion: Suspicion) {
        self.column(|_| Subject::Settings, key, [value], suspicion);
    }
}

pub(super) fn find(builder: &StudyBuilder) -> Vec<Problem> {
    let mut slips = Slips::default();
    settings(&mut slips, builder);
    elements(&mut slips, builder);
    balance(&mut slips, builder);
    year(&mut slips, builder);
    slips.0
}

/// What the study sets but nothing uses. Only a study that was read whole can show that.
pub(super) fn without_effect(study: &Study) -> impl Iterator<Item = Problem> + use<> {
    idle_risk(study).into_iter().chain(idle_hardenings(study)).chain(misread_presets(study))
}

/// Only sampled mode gives a preset the wind that it was made for.
fn misread_presets(study: &Study) -> Option<Problem> {
    let hurricane = study.hurricane().filter(|hurricane| hurricane.mode != HurricaneMode::Sampled)?;
    let (grid, settings) = (study.grid(), hurricane.hazard.settings());
    let names = (grid.lines.iter().map(|row| &row.tower_curve))
        .chain(grid.candidates.iter().map(|row| &row.tower_curve))
        .chain(grid.hardenings.iter().map(|row| &row.tower_curve));
    let named = names.flatten().filter(|&name| !hurricane.curves.contains_key(name));
    let given = hurricane.curves.values().chain([&settings.tower_curve]).filter_map(|curve| match curve {
        Curve::Preset { name } => Some(*name),
        _ => None,
    });
    let reads_gusts = named
        .filter_map(|name| Preset::named(name))
        .chain(given)
        .any(|preset| preset.measure() == WindMeasure::Gust);
    let has_tracks = matches!(hurricane.hazard.source(), Source::Tracks(_));
    let cause = "is 1, so presets made for gusts read the sustained wind, and too little fails; set it to about 1.2, \
                 or set mode = \"sampled\"";
    (reads_gusts && has_tracks && settings.wind.gust_factor == 1.0)
        .then(|| Problem::new(Subject::Settings, "hurricane.wind.gust_factor", cause))
}

fn idle_risk(study: &Study) -> Option<Problem> {
    let grid = study.grid();
    let is_priced = study.hurricane().is_some_and(|hurricane| hurricane.mode != HurricaneMode::Survive);
    let mut unused = grid.risk.clone();
    if grid.resilience.charged_storage && !grid.storage_sites.is_empty() {
        unused.outage_duration_h = RiskPricing::default().outage_duration_h;
    }
    let cause = "has no effect on the plan without mode = \"priced\" or \"sampled\" under [hurricane], or priced outages";
    (unused != RiskPricing::default() && grid.priced_outages.is_empty() && !is_priced)
        .then(|| Problem::new(Subject::Settings, "risk", cause))
}

/// A hardening acts through a contingency that lists it, or through its curves in a hurricane.
fn idle_hardenings(study: &Study) -> Option<Problem> {
    let grid = study.grid();
    let priced = grid.priced_outages.iter().map(|priced| &priced.contingency);
    let is_any_listed = grid.contingencies.iter().chain(priced).any(|listed| !listed.averted_by.is_empty());
    let has_curves = |row: &Hardening| row.line_curve.is_some() || row.tower_curve.is_some();
    let has_any_curve = study.hurricane().is_some_and(|hurricane| {
        hurricane.mode == HurricaneMode::Sampled || grid.hardenings.iter().any(has_curves)
    });
    let cause = "no hardening has any effect; list them under averted_by in contingencies.csv, or give them a \
                 line_curve or tower_curve of the study's [hurricane]";
    (!grid.hardenings.is_empty() && !is_any_listed && !has_any_curve)
        .then(|| Problem::new(Subject::Hardening(0), "hardening", cause))
}

fn settings(slips: &mut Slips, data: &GridData) {
    slips.column(|_| Subject::Settings, "horizon.load_growth", data.horizon.load_growth.clone(), SHARE);
    slips.setting("horizon.interest_rate", data.horizon.interest_rate, INTEREST);
    slips.setting("wind.target_share", data.wind.target_share, SHARE);
    slips.setting("wind.musd_per_mw", data.wind.musd_per_mw, UNIT_COST);
    slips.setting("storage.musd_per_mw", data.storage.musd_per_mw, UNIT_COST);
    slips.setting("storage.musd_per_mwh", data.storage.musd_per_mwh, UNIT_COST);
    slips.setting("hvac.musd_per_km", data.hvac.musd_per_km, UNIT_COST);
    slips.setting("hvdc.musd_per_km", data.hvdc.musd_per_km, UNIT_COST);
    slips.setting("hvdc.converter_musd_per_mw", data.hvdc.converter_musd_per_mw, UNIT_COST);
}

fn elements(slips: &mut Slips, data: &GridData) {
    macro_rules! table {
        ($rows:ident as $subject:ident: $($field:ident by $suspicion:ident),*) => {$(
            slips.column(Subject::$subject, stringify!($field), data.$rows.iter().map(|row| row.$field), $suspicion);
        )*};
    }
    table!(buses as Bus: peak_load_mw by POWER);
    table!(lines as Line: rating_mw by POWER, reactance_pu by REACTANCE, length_km by LENGTH);
    table!(links as Link: rating_mw by POWER, length_km by LENGTH);
    table!(generators as Generator: max_mw by POWER);
    table!(candidates as Candidate: rating_mw by POWER, reactance_pu by REACTANCE, length_km by LENGTH);
    table!(candidates as Candidate: cost_musd by CAPITAL);
    table!(hardenings as Hardening: cost_musd by CAPITAL, musd_per_km by UNIT_COST);
    table!(wind_sites as WindSite: max_mw by POWER, existing_mw by POWER, musd_per_mw by UNIT_COST);
    table!(storage_sites as StorageSite: max_mw by POWER, max_mwh by ENERGY);
    table!(storage_sites as StorageSite: musd_per_mw by UNIT_COST, musd_per_mwh by UNIT_COST);
}

/// Catches kW in a grid too small for any one value to stand out.
fn balance(slips: &mut Slips, data: &GridData) {
    let load_mw: f64 = data.buses.iter().map(|bus| bus.peak_load_mw).sum();
    let units_mw: f64 = data.generators.iter().map(|unit| unit.max_mw).sum();
    let supply_mw = units_mw + data.wind_sites.iter().map(|site| site.max_mw + site.existing_mw).sum::<f64>();
    let cause = format!("peak load adds up to {load_mw:.0} MW and supply to {supply_mw:.0} MW; {}", POWER.1);
    if supply_mw > 0.0 && load_mw > MAX_IMBALANCE * supply_mw {
        slips.0.push(Problem::new(Subject::Bus(0), "peak_load_mw", cause));
    } else if load_mw > 0.0 && units_mw > MAX_IMBALANCE * load_mw {
        slips.0.push(Problem::new(Subject::Generator(0), "max_mw", cause));
    }
}

fn year(slips: &mut Slips, builder: &StudyBuilder) {
    let mut check_total = |subject: Subject, field: &str, total_h: f64| {
        if total_h.is_finite() && !YEAR_H.contains(&total_h) {
            let cause = format!(
                "the hours add up to {total_h:.1}, far from a year of 8760; yearly costs will be off"
            );
            slips.0.push(Problem::new(subject, field, cause));
        }
    };
    if let Some(profiles) = &builder.profiles {
        check_total(Subject::Settings, "profiles.load", profiles.load.values.len() as f64);
    }
    let sets = || builder.hours.iter().enumerate().filter(|(_, hours)| !hours.steps.is_empty());
    sets().for_each(|(set, hours)| check_total(Subject::Step(set, 0), "weight_h", hours.total_weight_h()));
    for (set, hours) in sets() {
        slips.column(
            |step| Subject::Step(set, step),
            "load",
            hours.steps.iter().map(|step| step.load),
            SHARE,
        );
    }
}
