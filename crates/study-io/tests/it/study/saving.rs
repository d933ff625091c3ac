//! A saved grid reads back as it was.

use proptest::prelude::*;
use stormgrid_grid_model::*;
use stormgrid_study_io::{ExistingStudy, SaveError, check_study, save_hours, save_study};

use super::Folder;

/// Uses every field, with the three names for its buses, branches, units and outages.
fn full_grid([first, second, third]: [&str; 3], size: f64) -> GridData {
    let mut data = GridData::new(format!("{first} \"and\"\n{second}"));
    data.formulation = Formulation::Published;
    (data.horizon.stages, data.horizon.load_growth) = (2, vec![0.1, 1.0 / 3.0]);
    (data.operation.commitment, data.hvdc.loss_blocks, data.risk.cvar_weight) = (Commitment::Relaxed, 2, 0.5);
    let place = Position { latitude: 29.125, longitude: -95.0 };
    let from = data.add_bus(Bus::new(first, size).position(place).shunt_mw(1.0).profile("steel".into()));
    let to = data.add_bus(Bus::new(second, -1.0).shedding_usd_per_mwh(size));
    let line = Line::new(first, from, to, -0.1, None).circuits(2).tap_ratio(1.025).phase_shift_deg(-3.0);
    let line = data.add_line(line.in_service(false).hurricane_zone(true).line_curve(third.into()));
    let losses = ConverterLosses { constant_mw: 1.0, linear: 0.0, quadratic_per_mw: 3.1e-7 };
    let link = data
        .add_link(Link::new(second, from, to, size).losses(losses).length_km(size).tower_curve(first.into()));
    let ac = Candidate::ac(third, to, from, 0.2, size).max_builds(2).new_corridor(true).cost_musd(0.0);
    let ac = data.add_candidate(ac);
    data.add_candidate(Candidate::dc("direct current", to, from, 500.0).length_km(12.0));
    let unit = Generator::new(first, from, 100.0, 0.0).min_mw(10.0).cost_usd_per_mwh(&[5.0, size]);
    data.add_generator(
        unit.segment_mw(&[30.0, 60.0]).ramp_up_mw_per_h(0.0).no_load_usd_per_h(-2.0).must_run(true),
    );
    let twin =
        data.add_generator(Generator::new(second, to, size, 3.0).ramp_down_mw_per_h(7.0).in_service(false));
    data.add_wind_site(WindSite::new(to, 5.0).existing_mw(1.0).musd_per_mw(1.5));
    let farm =
        data.add_wind_site(WindSite::new(to, size).curtailment_usd_per_mwh(0.0).profile("steel".into()));
    let battery =
        data.add_storage_site(StorageSite::new(from, 1.0, size).existing_mwh(2.0).musd_per_mwh(0.1));
    let steps =
        vec![Step::new(size, 1.0, 0.25).period(7), Step::new(1.0, 0.5, 1e-9).period(0).duration_h(3.0)];
    data.hours = vec![
        Hours::new(steps).profile("steel", vec![0.1, 0.2]),
        Hours::new(vec![Step::new(8760.0, 1.0, 0.0)]).profile("steel", vec![0.3]),
    ];
    let steel = data.add_hardening(Hardening::new(first, link).cost_musd(size).line_curve(second.into()));
    let burial = data.add_hardening(Hardening::new(second, link).musd_per_km(0.1).tower_curve(third.into()));
    let concrete = data.add_hardening(Hardening::new(third, ac).cost_musd(0.0).lifetime_years(30.0));
    let outages = [line.into(), link.into(), Outage::from(ac.build(1)), twin.into()];
    data.contingencies.push(Contingency::new(first, outages).averted_by([concrete, steel, burial]));
    data.priced_outages.push(PricedOutage::new(Contingency::new(second, [ac]), 0.125));
    let rule = InvestmentRule::new(third).term(1, Investment::Build(ac.build(1)), size);
    data.rules.push(rule.term(0, Investment::WindMw(farm), -1.0).at_most(9.0));
    data.rules.push(InvestmentRule::new("no terms").at_least(0.0));
    data.cost_terms.push(CostTerm::new(0, Investment::Hardening(burial), 2.0));
    data.cost_terms.push(CostTerm::new(1, Investment::StorageMwh(battery), -0.5));
    data
}

fn awkward_name() -> impl Strategy<Value = String> {
    let parts =
        ["a", "b", " a", "#", "#2", "\"", "'", "007", "1-2", "=", ",", ";", "é", "TRUE", "1e5", "nan"];
    prop::collection::vec(prop::sample::select(parts.to_vec()), 1..4)
        .prop_map(|parts| parts.concat().trim().to_owned())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_field_and_any_name_reads_back_exactly(
        names in prop::collection::btree_set(awkward_name(), 3).prop_map(Vec::from_iter).prop_shuffle(),
        size in 1e-3..1e5_f64,
    ) {
        let data = full_grid([&names[0], &names[1], &names[2]], size);
        let folder = tempfile::tempdir().unwrap();
        save_study(&data, &folder, ExistingStudy::Refuse).unwrap();
        let loaded = check_study(&folder).unwrap_or_else(|problems| panic!("{problems}"));
        prop_assert_eq!(&**loaded.study.grid(), &data);
    }
}

#[test]
fn a_grid_is_saved_in_the_oldest_format_that_holds_it() {
    for (toml, format) in [("format = 1", 1), ("format = 2", 2), ("[hvdc]\nswitchable = true", 2)] {
        let folder = Folder::new().with("study.toml", toml);
        let grid = folder.load().study.grid().clone();
        save_study(&grid, folder.path(), ExistingStudy::Replace).unwrap();
        let saved = std::fs::read_to_string(folder.path().join("study.toml")).unwrap();
        assert!(saved.starts_with(&format!("format = {format}\n")), "{saved}");
        assert_eq!(folder.load().study.grid(), &grid);
    }
}

#[test]
fn another_study_is_never_overwritten_or_mixed_in_silently() {
    let plain = Folder::new().load().study.grid().clone();
    let folder = Folder::new().without("study.toml").with("Wind_Sites.tsv", "bus\tmax_mw\nsouth\t5\n");
    let folder = folder.with("notes.txt", "mine");
    assert!(matches!(save_study(&plain, folder.path(), ExistingStudy::Refuse), Err(SaveError::Occupied(_))));
    assert!(!folder.path().join("study.toml").exists());

    save_study(&plain, folder.path(), ExistingStudy::Replace).unwrap();
    assert_eq!(folder.load().study.grid(), &plain);
    assert!(folder.path().join("notes.txt").exists());
}

#[test]
fn what_would_not_read_back_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let save = |data: &GridData| save_study(data, &folder, ExistingStudy::Refuse);
    assert!(matches!(save(&full_grid(["a ", "b", "c"], 1.0)), Err(SaveError::Name { .. })));
    assert!(matches!(save(&full_grid(["a", "b", "no terms"], 1.0)), Err(SaveError::Name { .. })));
    assert!(matches!(save(&GridData::new("empty")), Err(SaveError::Invalid(_))));
}

#[test]
fn hours_can_be_saved_alone() {
    let hours =
        [Hours::new(vec![Step::new(8000.0, 0.5, 0.1).duration_h(4.0), Step::new(760.0, 1.0, 0.0).period(2)])];
    let folder = Folder::new();
    save_hours(&hours, folder.path()).unwrap();
    assert_eq!(folder.load().study.grid().hours, hours);
}
