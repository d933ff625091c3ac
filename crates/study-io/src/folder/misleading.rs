//! Valid settings that would mislead this particular study, such as the defaults that format 2 changes.

use stormgrid_grid_model::{
    BusId, CandidateKind, Discounting, Formulation, Grid, Islands, Outage, Plan, Problem, Subject, Topology,
};
use stormgrid_study::{HurricaneMode, Study};

use super::pockets::Pockets;
use crate::config::{Document, StudyFormat};
use crate::diagnostic::quoted;

/// How much more an investment may weigh than the savings of the same years.
const MAX_DISCOUNT_BIAS: f64 = 1.1;
/// How far the repeats of one period's steps may differ, which leaves room for rounded weights.
const MAX_REPEAT_RATIO: f64 = 1.02;

/// Why a default misleads a study, if it does.
type Cause = fn(&Study) -> Option<String>;

pub(super) fn find(study: &Study, format: StudyFormat, document: &Document) -> Vec<Problem> {
    let mut found = Vec::from_iter(uneven_weights(study));
    // Whoever asks for the paper's equations wants its settings too.
    if study.grid().formulation == Formulation::Published {
        return found;
    }
    let warning = |key: &str, cause| Problem::new(Subject::Settings, key, cause);
    found.extend(long_stages(study.grid()).map(|cause| warning("horizon.discounting", cause)));
    let defaults: [(_, Cause); 4] = [
        ("operation.curtailment_usd_per_mwh", penalised_surplus),
        ("operation.shedding_usd_per_mwh", cheap_shedding),
        ("hvdc.switchable", dead_link),
        ("resilience.charged_storage", stranded_battery),
    ];
    let unset = defaults.into_iter().filter(|(key, _)| format == StudyFormat::First && !document.has(key));
    found.extend(unset.filter_map(|(key, cause)| Some(warning(key, cause(study)?))));
    found
}

/// A battery's energy follows the steps' durations, but a year's costs follow their weights.
fn uneven_weights(study: &Study) -> Option<Problem> {
    let grid = study.grid();
    grid.storage_sites.iter().find(|site| site.max_mw + site.existing_mw > 0.0)?;
    let mut periods = grid
        .hours
        .iter()
        .enumerate()
        .flat_map(|(set, hours)| hours.periods().into_iter().map(move |steps| (set, steps)));
    periods.find_map(|(set, steps)| {
        let repeats = grid.hours[set].steps[steps.clone()].iter().map(|step| step.weight_h / step.duration_h);
        let (fewest, most) = (repeats.clone().fold(f64::INFINITY, f64::min), repeats.fold(0.0, f64::max));
        if most <= MAX_REPEAT_RATIO * fewest {
            return None;
        }
        let cause = format!(
            "the steps of one period recur from {fewest:.1} to {most:.1} times a year, so a battery can create \
             energy by charging in a rare step and discharging in a common one"
        );
        Some(match study.clustering() {
            Some(_) => Problem::new(Subject::Settings, "profiles.method", cause + r#"; "typical-days" avoids that"#),
            None => {
                let remedy = "; keep weight_h in proportion to duration_h within each period";
                Problem::new(Subject::Step(set, steps.start), "weight_h", cause + remedy)
            }
        })
    })
}

fn long_stages(grid: &Grid) -> Option<String> {
    let years = grid.horizon.years_per_stage;
    let bias = (1.0 + grid.horizon.interest_rate).powf(f64::from(years) - 1.0);
    let can_invest = grid.offers().iter().any(|offer| offer.limit > 0.0 && offer.capital_musd > 0.0);
    (grid.horizon.discounting == Discounting::Annuity && bias > MAX_DISCOUNT_BIAS && can_invest).then(|| {
        format!(
            "with stages of {years} years, \"annuity\" makes an investment weigh {bias:.2} times as much as what \
             it saves, so some that pay are not built; set it to \"yearly\", the default of format 2"
        )
    })
}

fn penalised_surplus(study: &Study) -> Option<String> {
    let grid = study.grid();
    grid.wind_sites.iter().find(|site| site.curtailment_usd_per_mwh.is_none())?;
    has_surplus_wind(grid).then(|| {
        "this study has wind that it cannot use, and format 1 charges 2000 $/MWh for it, which pays for building \
         links and batteries only to burn it in losses; set it to 0, the default of format 2"
            .into()
    })
}

/// Whether in some step the wind that must stand exceeds what the whole grid, or the buses near it, can take.
fn has_surplus_wind(grid: &Grid) -> bool {
    let pockets = Pockets::new(grid, &Topology::after(grid, &[]), true);
    let inflexible = grid.generators.iter().filter(|unit| unit.in_service && unit.must_run);
    let inflexible_mw: f64 = inflexible.map(|unit| unit.min_mw).sum();
    let existing_mw: f64 = grid.wind_sites.iter().map(|site| site.existing_mw).sum();
    let has_surplus = |stage: usize, step: usize| {
        let (mut net_loads_mw, shares) = (grid.loads_mw(stage, step), grid.wind_shares(stage, step));
        for (site, share) in grid.wind_sites.iter().zip(&shares) {
            net_loads_mw[site.bus.index()] -= share * site.existing_mw;
        }
        let least_share = shares.iter().copied().fold(1.0, f64::min);
        let new_wind_mw = least_share * (grid.wind_target_mw(stage) - existing_mw).max(0.0);
        net_loads_mw.iter().sum::<f64>() < new_wind_mw + inflexible_mw
            || grid
                .wind_sites
                .iter()
                .any(|site| site.existing_mw > 0.0 && pockets.tightest_mw(&[site.bus], &net_loads_mw) < 0.0)
    };
    // Load grows and the target rises from stage to stage, so the first and the last are the extremes.
    [0, grid.horizon.stages - 1]
        .into_iter()
        .any(|stage| (0..grid.stage_hours(stage).steps.len()).any(|step| has_surplus(stage, step)))
}

fn cheap_shedding(study: &Study) -> Option<String> {
    let grid = study.grid();
    let may_shed = grid.operation.max_hourly_shedding > 0.0 && grid.operation.max_annual_shedding > 0.0;
    let is_used = grid.buses.iter().any(|bus| bus.peak_load_mw > 0.0 && bus.shedding_usd_per_mwh.is_none());
    (may_shed && is_used).then(|| {
        "this study may shed load, and format 1 charges only 1000 $/MWh for it, so a plan may shed where it should \
         build; set your own price, or 10000, the default of format 2"
            .into()
    })
}

fn dead_link(study: &Study) -> Option<String> {
    let grid = study.grid();
    let common = grid.hvdc.losses();
    let links = grid.links.iter().filter(|link| link.in_service);
    let links = links.map(|link| (&link.name, [link.from, link.to], link.losses.unwrap_or(common)));
    let candidates =
        grid.candidates.iter().filter(|line| line.kind == CandidateKind::Dc && line.max_builds > 0);
    let all = links.chain(candidates.map(|line| (&line.name, [line.from, line.to], common)));
    let draws = all.map(|(name, ends, losses)| (name, ends, 2.0 * losses.constant_mw));
    let (name, _, draw_mw) = first_stranded(study, draws.filter(|&(.., draw_mw)| draw_mw > 0.0).collect())?;
    Some(format!(
        "an outage can cut the link {} off from supply, and in format 1 it must then still draw {draw_mw} MW, which \
         can rule it out; set this key to true, the default of format 2",
        quoted(name)
    ))
}

fn stranded_battery(study: &Study) -> Option<String> {
    let grid = study.grid();
    let batteries = grid.storage_sites.iter().filter(|site| site.max_mw + site.existing_mw > 0.0);
    let draws = batteries.map(|site| (&grid.buses[site.bus.index()].name, [site.bus; 2], 0.0));
    let (bus, ..) = first_stranded(study, draws.collect())?;
    Some(format!(
        "an outage can cut the battery at bus {} off from supply, and in format 1 it must recharge while the \
         outage lasts, so it is no backup; set this key to true, the default of format 2",
        quoted(bus)
    ))
}

/// Something that needs spare generation: its name, the buses that can feed it, and the MW that it needs.
type Draw<'a> = (&'a String, [BusId; 2], f64);

/// One of the `draws` that can be fed today, but not under an outage that the plan must survive.
fn first_stranded<'a>(study: &Study, draws: Vec<Draw<'a>>) -> Option<Draw<'a>> {
    let (grid, today) = (study.grid(), Plan::empty(study.grid()));
    draws.first()?;
    let survives_storms = study.hurricane().is_some_and(|hurricane| hurricane.mode == HurricaneMode::Survive);
    let exposed = if survives_storms { study.exposed_elements(&today) } else { Vec::new() };
    let storm = Vec::from_iter(exposed.into_iter().map(|(outage, _)| outage));
    let intact = Supply::after(grid, &[]);
    grid.contingencies.iter().map(|listed| &listed.outages).chain([&storm]).find_map(|outages| {
        let damaged = Supply::after(grid, outages);
        draws.iter().copied().find(|draw| intact.feeds(draw) && !damaged.feeds(draw))
    })
}

/// What units can give beyond the peak load, over today's AC lines.
struct Supply {
    islands: Islands,
    pockets: Pockets,
    /// By bus.
    spare_mw: Vec<f64>,
}

impl Supply {
    fn after(grid: &Grid, outages: &[Outage]) -> Self {
        let topology = Topology::after(grid, outages);
        let lines = grid.lines.iter().zip(&topology.lines).filter(|&(_, &is_available)| is_available);
        let islands = Islands::new(grid.buses.len(), lines.map(|(line, _)| (line.from, line.to)));
        let mut spare_mw = Vec::from_iter(grid.buses.iter().map(|bus| -bus.peak_load_mw));
        for (unit, _) in
            grid.generators.iter().zip(&topology.generators).filter(|&(_, &is_available)| is_available)
        {
            spare_mw[unit.bus.index()] += unit.max_mw;
        }
        Self { islands, pockets: Pockets::new(grid, &topology, false), spare_mw }
    }

    fn feeds(&self, (_, buses, draw_mw): &Draw) -> bool {
        let islands = buses.map(|bus| self.islands.of(bus));
        let is_joined = |bus: &usize| islands.contains(&self.islands.of(BusId::from_index(*bus)));
        let joined_mw: f64 = (0..self.spare_mw.len()).filter(is_joined).map(|bus| self.spare_mw[bus]).sum();
        joined_mw.min(self.pockets.tightest_mw(buses, &self.spare_mw)) > *draw_mw
    }
}
