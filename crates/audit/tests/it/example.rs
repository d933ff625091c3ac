//! A triangle of equal lines, operated by hand over two equal stages of two steps.

use stormgrid_audit::audit;
use stormgrid_grid_model::{
    Bus, Candidate, Contingency, Dispatch, Formulation, Generator, Grid, GridData, Hours, Line, Plan,
    PricedOutage, Step, StepDispatch, StorageSite, WindSite,
};
use stormgrid_results::OperatedPlan;

#[derive(Clone, Debug)]
pub struct Example {
    pub data: GridData,
    pub plan: Plan,
    pub intact: Dispatch,
    pub outages: Vec<Dispatch>,
}

impl Example {
    pub fn triangle(formulation: Formulation) -> Self {
        let grid = triangle_grid(formulation);
        let mut plan = Plan::empty(&grid);
        for stage in &mut plan.stages {
            (stage.wind_mw[0], stage.storage_mw[0], stage.storage_mwh[0]) = (40.0, 30.0, 90.0);
        }
        let both_stages = |steps: [StepDispatch; 2]| Dispatch::new(vec![steps.to_vec(); 2]);
        let intact = both_stages(served(&grid, [[50.0, -20.0, 30.0], [51.0, -13.0, 38.0]]));
        let radial = both_stages(served(&grid, [[70.0, 0.0, 10.0], [64.0, 0.0, 25.0]]));
        Self { plan, intact, outages: vec![radial, both_stages(islanded(&grid))], data: grid.into() }
    }

    pub fn night(&mut self) -> &mut StepDispatch {
        &mut self.intact.stages[0][0]
    }

    pub fn peak(&mut self) -> &mut StepDispatch {
        &mut self.intact.stages[0][1]
    }

    pub fn audit(self) -> OperatedPlan {
        audit(&self.data.validate().expect("the example is valid"), self.plan, self.intact, self.outages)
    }

    pub fn violations(self) -> Vec<String> {
        self.audit().audit.violations.into_iter().map(|violation| violation.description).collect()
    }

    #[track_caller]
    pub fn assert_passes(self) {
        assert_eq!(self.violations(), [""; 0]);
    }

    #[track_caller]
    pub fn assert_breaks(self, rule: &str) {
        let violations = self.violations();
        assert!(violations.iter().any(|found| found.contains(rule)), "no `{rule}` in {violations:#?}");
    }
}

pub fn physical(change: impl FnOnce(&mut Example)) -> Example {
    changed(Formulation::Physical, change)
}

pub fn published(change: impl FnOnce(&mut Example)) -> Example {
    changed(Formulation::Published, change)
}

fn changed(formulation: Formulation, change: impl FnOnce(&mut Example)) -> Example {
    let mut example = Example::triangle(formulation);
    change(&mut example);
    example
}

fn triangle_grid(formulation: Formulation) -> Grid {
    let mut data = GridData::new("triangle");
    data.formulation = formulation;
    (data.horizon.stages, data.horizon.years_per_stage, data.horizon.interest_rate) = (2, 1, 0.25);
    (data.operation.max_hourly_shedding, data.operation.max_annual_shedding) = (0.1, 0.03);
    (data.resilience.max_hourly_shedding, data.resilience.max_annual_shedding) = (0.2, 0.05);
    (data.storage.charge_efficiency, data.storage.discharge_efficiency) = (0.8, 0.5);
    data.wind.target_share = 0.4;
    data.hours =
        vec![Hours::new(vec![Step::new(2000.0, 0.5, 0.5).duration_h(2.0), Step::new(1000.0, 1.0, 0.25)])];

    let [mine, city, coast] = [("mine", 0.0), ("city", 90.0), ("coast", 60.0)]
        .map(|(name, peak_mw)| data.add_bus(Bus::new(name, peak_mw)));
    let [north, east, _] = [("north", mine, city), ("east", city, coast), ("south", mine, coast)]
        .map(|(name, from, to)| data.add_line(Line::new(name, from, to, 0.1, 70.0)));
    let coal = Generator::new("coal", mine, 120.0, 10.0).min_mw(20.0).cost_usd_per_mwh(&[10.0, 30.0]);
    data.add_generator(coal.no_load_usd_per_h(100.0).ramp_up_mw_per_h(9.0).ramp_down_mw_per_h(5.0));
    data.add_generator(Generator::new("gas", coast, 50.0, 50.0).min_mw(10.0));
    data.add_candidate(Candidate::ac("twin", mine, city, 0.1, 70.0).cost_musd(10.0));
    data.add_wind_site(WindSite::new(coast, 100.0).existing_mw(20.0));
    let mut battery = StorageSite::new(city, 50.0, 200.0);
    (battery.existing_mw, battery.existing_mwh) = (10.0, 10.0);
    data.add_storage_site(battery);
    data.contingencies.push(Contingency::new("gale", [east]));
    data.priced_outages.push(PricedOutage::new(Contingency::new("storm", [north, east]), 0.1));
    data.validate().expect("the triangle is valid")
}

/// The city draws 70 and then 64 MW from the lines, the coast 10 and then 25 MW.
fn served(grid: &Grid, flows_mw: [[f64; 3]; 2]) -> [StepDispatch; 2] {
    let [mut night, mut peak] = running(grid, [80.0, 89.0], flows_mw);
    (night.curtailment_mw[0], night.charge_mw[0], night.stored_mwh[0]) = (10.0, 25.0, 40.0);
    (peak.shedding_mw[1], peak.discharge_mw[0]) = (6.0, 20.0);
    (night.reserve_mw[0], peak.reserve_mw[0]) = (10.0, 10.0);
    [night, peak]
}

/// The city is cut off and dark. No reserve is held, and the night's wind is all curtailed.
fn islanded(grid: &Grid) -> [StepDispatch; 2] {
    let [mut night, mut peak] = running(grid, [30.0, 25.0], [[0.0, 0.0, 30.0], [0.0, 0.0, 25.0]]);
    (night.shedding_mw[1], night.curtailment_mw[0], peak.shedding_mw[1]) = (45.0, 30.0, 90.0);
    [night, peak]
}

fn running(grid: &Grid, coal_mw: [f64; 2], flows_mw: [[f64; 3]; 2]) -> [StepDispatch; 2] {
    [0, 1].map(|index| {
        let mut step = StepDispatch::idle(grid);
        let gas_on = f64::from(index == 1);
        step.commitment = vec![1.0, gas_on];
        step.generation_mw = vec![coal_mw[index], 20.0 * gas_on];
        step.line_flow_mw = flows_mw[index].to_vec();
        step
    })
}
