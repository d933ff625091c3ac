//! Invalid data is refused, with every problem at its place.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use stormgrid_grid_model::{
    BusId, Candidate, CandidateId, Contingency, CostTerm, Generator, Grid, GridData, Investment, Line,
    LineId, Link, PricedOutage, Step, StorageSite, Subject, WindSite, WindSiteId, strategies,
};

use crate::{EAST, WEST, seeded, two_towns};

type Fault = (Subject, &'static str, fn(&mut GridData));

fn furnished() -> GridData {
    two_towns(|data| {
        let line = data.add_line(Line::new("old", WEST, EAST, 0.1, 100.0));
        data.add_link(Link::new("cable", WEST, EAST, 100.0));
        data.add_generator(Generator::new("coal", WEST, 200.0, 10.0));
        data.add_candidate(Candidate::ac("new", WEST, EAST, 0.1, 100.0).length_km(10.0));
        data.add_wind_site(WindSite::new(WEST, 100.0));
        data.add_storage_site(StorageSite::new(EAST, 10.0, 40.0));
        data.contingencies.push(Contingency::new("gale", [line]));
        data.priced_outages.push(PricedOutage::new(Contingency::new("storm", [line]), 0.6));
    })
}

fn assert_each_is_the_only_problem(faults: &[Fault]) {
    for (subject, field, spoil) in faults {
        let mut data = furnished();
        spoil(&mut data);
        let problems = data.problems();
        let places: Vec<_> = problems.iter().map(|problem| (&problem.subject, &*problem.field)).collect();
        assert_eq!(places, [(subject, *field)], "{problems}");
    }
}

#[test]
fn faults_in_settings_and_hours() {
    assert_each_is_the_only_problem(&[
        (Subject::Settings, "horizon.stages", |data| data.horizon.stages = 0),
        (Subject::Settings, "horizon.load_growth", |data| data.horizon.load_growth = vec![0.1, 0.2]),
        (Subject::Settings, "storage.charge_efficiency", |data| data.storage.charge_efficiency = 0.0),
        (Subject::Settings, "hvdc.loss_blocks", |data| data.hvdc.loss_blocks = 0),
        (Subject::Settings, "risk.cvar_level", |data| data.risk.cvar_level = 1.0),
        (Subject::Settings, "hours", |data| data.hours.clear()),
        (Subject::Settings, "hours", |data| data.hours.push(data.hours[0].clone())),
        (Subject::Settings, "size", |data| data.hours[0].steps = vec![Step::new(1.0, 1.0, 0.0); 50_001]),
        (Subject::Step(0, 0), "wind", |data| data.hours[0].steps[0].wind = 1.1),
        (Subject::Step(0, 0), "own", |data| data.hours[0].profiles.extend([("own".into(), vec![])])),
        (Subject::Step(0, 2), "period", |data| {
            data.hours[0].steps.extend([2, 1].map(|period| Step::new(1.0, 1.0, 0.0).period(period)));
        }),
    ]);
}

#[test]
fn faults_in_tables() {
    assert_each_is_the_only_problem(&[
        (Subject::Bus(1), "bus", |data| data.buses[1].name = "west".into()),
        (Subject::Bus(0), "profile", |data| data.buses[0].profile = Some("none".into())),
        (Subject::Line(0), "to", |data| data.lines[0].to = WEST),
        (Subject::Line(0), "reactance_pu", |data| data.lines[0].reactance_pu = 0.0),
        (Subject::Link(0), "from", |data| data.links[0].from = BusId::from_index(2)),
        (Subject::Candidate(0), "line", |data| data.candidates[0].name = "cable".into()),
        (Subject::Candidate(0), "cost_musd", |data| data.candidates[0].length_km = None),
        (Subject::Candidate(0), "cost_musd", |data| data.candidates[0].circuits = 3),
        (Subject::Generator(0), "min_mw", |data| data.generators[0].min_mw = 201.0),
        (Subject::Generator(0), "min_mw", |data| data.generators[0].min_mw = -1.0),
        (Subject::Generator(0), "cost_1_usd_per_mwh", |data| data.generators[0].cost_usd_per_mwh.clear()),
        (Subject::Generator(0), "segment_1_mw", |data| data.generators[0].segment_mw = vec![150.0]),
        (Subject::WindSite(0), "existing_mw", |data| data.wind_sites[0].existing_mw = -1.0),
        (Subject::StorageSite(0), "max_mwh", |data| data.storage_sites[0].max_mwh = f64::INFINITY),
    ]);
}

#[test]
fn faults_in_references() {
    assert_each_is_the_only_problem(&[
        (Subject::Contingency(0), "outages", |data| {
            data.contingencies[0].outages[0] = LineId::from_index(1).into()
        }),
        (Subject::Contingency(0), "outages", |data| {
            data.contingencies[0].outages[0] = CandidateId::from_index(0).build(u32::MAX).into();
        }),
        (Subject::PricedOutage(1), "probability", |data| {
            data.priced_outages
                .push(PricedOutage::new(Contingency::new("more", [LineId::from_index(0)]), 0.5));
        }),
        (Subject::CostTerm(0), "stage", |data| {
            data.cost_terms.push(CostTerm::new(1, Investment::WindMw(WindSiteId::from_index(0)), 1.0));
        }),
    ]);
}

#[test]
fn all_problems_come_at_once_with_value_and_range() {
    let mut data = furnished();
    (data.operation.max_curtailment, data.generators[0].bus) = (40.0, BusId::from_index(9));
    assert_eq!(
        data.validate().expect_err("there are two problems").to_string(),
        "study, operation.max_curtailment: is 40, but must be a number from 0 to 1\n\
         generator no. 1, bus: is not one of this study's 2 buses"
    );
}

#[test]
fn editing_and_deserialising_validate_too() -> Result<(), Box<dyn std::error::Error>> {
    assert!(furnished().validate()?.edited(|data| data.buses.clear()).is_err());
    let text = serde_json::to_string(&two_towns(|data| data.horizon.stages = usize::MAX))?;
    assert!(
        serde_json::from_str::<Grid>(&text).is_err_and(|error| error.to_string().contains("horizon.stages"))
    );
    Ok(())
}

fn numbers(value: &mut serde_json::Value) -> Vec<&mut serde_json::Value> {
    match value {
        serde_json::Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        serde_json::Value::Object(fields) => fields.values_mut().flat_map(numbers).collect(),
        serde_json::Value::Number(_) => vec![value],
        _ => Vec::new(),
    }
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn a_grid_survives_json(grid in strategies::grids()) {
        prop_assert_eq!(serde_json::from_str::<Grid>(&serde_json::to_string(&grid)?)?, grid);
    }

    #[test]
    fn any_huge_number_is_refused(grid in strategies::real_grids(), place: Index, huge in select(&[1e300, -1e300][..])) {
        let mut json = serde_json::to_value(&grid)?;
        **place.get_mut(&mut numbers(&mut json)) = huge.into();
        prop_assert!(serde_json::from_value::<Grid>(json).is_err());
    }
}
