//! What format 2 adds: its defaults, hardenings, and generators that fail.

use stormgrid_grid_model::{Discounting, GeneratorId, GridData, HardeningId, Investment, LineId, Outage};

use super::Folder;

fn hardened() -> Folder {
    Folder::new()
        .with("study.toml", "format = 2\n")
        .with("lines.csv", "line,from,to,reactance_pu,rating_mw,length_km\ncoast,north,south,0.1,200,40\nhill,north,south,1,9,\n")
        .with("hardening.csv", "hardening,line,cost_musd,musd_per_km,lifetime_years\nsteel poles,coast,,0.5,\nburial,coast,90,,80\n")
        .with("contingencies.csv", "contingency,outages,averted_by\ngale,coast hydro,burial steel poles\n")
}

#[test]
fn each_format_has_its_defaults_and_may_set_the_others() {
    let five = |data: &GridData| {
        let prices = [data.operation.curtailment_usd_per_mwh, data.operation.shedding_usd_per_mwh];
        (data.horizon.discounting, prices, data.hvdc.switchable, data.resilience.charged_storage)
    };
    let read = |toml: &str| five(Folder::new().with("study.toml", toml).load().study.grid());
    assert_eq!(read(""), (Discounting::Annuity, [2000.0, 1000.0], false, false));
    assert_eq!(read("format = 2"), (Discounting::Yearly, [0.0, 10_000.0], true, true));
    let new_keys = "format = 1\nhorizon.discounting = \"yearly\"\nhvdc.switchable = true\nresilience.charged_storage = true";
    assert_eq!(read(new_keys), (Discounting::Yearly, [2000.0, 1000.0], true, true));
}

#[test]
fn hardenings_are_priced_listed_and_ruled() {
    let folder =
        hardened().with("rules.csv", "rule,stage,investment,id,at_most\nnever,1,hardening,burial,0\n");
    folder.assert_warnings(&[]);
    let grid = folder.load().study.grid().clone();
    let [steel, burial] = [0, 1].map(HardeningId::from_index);
    let terms = Vec::from_iter(grid.offers().iter().map(|offer| (offer.capital_musd, offer.lifetime_years)));
    assert_eq!(terms, [(20.0, 50.0), (90.0, 80.0)]);
    assert_eq!(grid.contingencies[0].averted_by, [burial, steel]);
    assert_eq!(
        grid.contingencies[0].outages,
        [Outage::from(LineId::from_index(0)), GeneratorId::from_index(0).into()]
    );
    assert_eq!(grid.rules[0].terms, [(0, Investment::Hardening(burial), 1.0)]);
}

#[test]
fn each_bad_cell_gets_one_message() {
    hardened()
        .with("hardening.csv", "hardening,line,cost_musd,musd_per_km\nsteel,cost,1,\nsteel,coast,,\nburial,hill,,2\nx,hill,-1,\n")
        .with("contingencies.csv", "contingency,outages,averted_by\ngale,coast hydra,buriall\n")
        .assert_errors(&[
            r#"hardening.csv, row 2, column line: there is no line, link or candidate "cost"; did you mean "coast"?"#,
            "row 3, column hardening: `steel` is a duplicate",
            "row 3, column cost_musd: is needed where there is no musd_per_km",
            "row 4, column musd_per_km: `hill` has no length_km",
            "row 5, column cost_musd: is -1",
            r#"column outages: there is no generator "hydra"; did you mean "hydro"?"#,
            r#"column averted_by: there is no hardening "buriall"; did you mean "burial"?"#,
        ]);
}

#[test]
fn a_bad_list_of_outages_brings_no_false_message_with_it() {
    let listed = "contingency,probability,outages,averted_by\na,n/a,coast,\nb,0.5,coast,burial\n";
    let folder = hardened().with("study.toml", "format = 2\nrisk.storms_per_year = 1\n");
    for table in [listed, ""] {
        let problems = super::check_study(hardened().with("contingencies.csv", table).path()).unwrap_err();
        assert_eq!(problems.iter().count(), 1, "{problems}");
    }
    assert_eq!(
        super::check_study(folder.with("contingencies.csv", "").path()).unwrap_err().warning_count(),
        0
    );
}

#[test]
fn a_hardening_that_cannot_act_is_warned_of() {
    hardened().without("contingencies.csv").assert_warnings(&["no hardening has any effect"]);
    let elsewhere = "contingency,outages,averted_by\ngale,hill,burial\n";
    hardened().with("contingencies.csv", elsewhere).assert_warnings(&[r#""burial" averts nothing here"#]);
}

#[test]
fn format_1_keeps_its_numbers_and_says_what_it_leaves_out() {
    let folder = hardened().with("study.toml", "format = 1\n");
    folder.assert_warnings(&[
        "hardening.csv: is not read in format 1",
        "column averted_by: is not read in format 1",
    ]);
    assert!(folder.load().study.grid().offers().is_empty());
}

#[test]
fn an_id_that_a_line_and_a_generator_share_means_the_line() {
    let folder = hardened()
        .with("generators.csv", "generator,bus,max_mw,cost_1_usd_per_mwh\ncoast,north,200,10\n")
        .with(
            "contingencies.csv",
            "contingency,outages,averted_by\na,coast,burial\nb,coast coast#generator,\n",
        );
    folder.assert_warnings(&["is the id of both a line and a generator"]);
    let (line, unit) = (Outage::from(LineId::from_index(0)), GeneratorId::from_index(0).into());
    let grid = folder.load().study.grid().clone();
    assert_eq!(
        [&grid.contingencies[0].outages[..], &grid.contingencies[1].outages],
        [&[line][..], &[line, unit]]
    );
}
