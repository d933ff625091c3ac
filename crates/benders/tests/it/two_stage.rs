//! Random two-stage programs against their extensive form.

use proptest::prelude::*;
use proptest::test_runner::TestRng;
use stormgrid_benders::{Status, Subproblem};
use stormgrid_solver::{Column, Program};

use crate::problem::{Blueprint, Recourse, append};
use crate::{Referee, assert_brackets, assert_optimum, exact, seeded, solve};

const AT_LEAST_ZERO: std::ops::RangeInclusive<f64> = 0.0..=f64::INFINITY;

struct Dice(TestRng);

impl Dice {
    fn whole(&mut self, least: i32, most: i32) -> f64 {
        f64::from(least + (self.0.next_u32() % (most - least + 1) as u32) as i32)
    }

    fn one_in(&mut self, count: i32) -> bool {
        self.whole(1, count) == 1.0
    }

    /// Goods are made to meet two demands, within capacities that the links mostly raise.
    fn subproblem(&mut self, master: &Program, links: &[Column], is_priced: bool) -> Subproblem {
        let mut program = Program::new();
        for &link in links {
            program.add_column("", master.bounds(link).0..=master.bounds(link).1, 0.0);
        }
        let goods =
            [(); 3].map(|()| program.add_column("", 0.0..=9.0, f64::from(is_priced) * self.whole(0, 6)));
        let capacities = goods.map(|good| {
            program.set_integer(good, self.one_in(4));
            let links = (0..links.len()).map(|link| (Column::from_index(link), self.whole(-1, 4) / 2.0));
            let terms: Vec<_> = links.chain([(good, -1.0)]).collect();
            program.add_row("", -self.whole(0, 3)..=f64::INFINITY, terms)
        });
        let demands = [(); 2].map(|()| {
            let (demand, terms) = (self.whole(2, 16) / 2.0, goods.map(|good| (good, self.whole(1, 5) / 2.0)));
            program.add_row("", demand..=if self.one_in(12) { demand } else { f64::INFINITY }, terms)
        });
        Subproblem::new(program, links.len())
            .lazy_rows(capacities.into_iter().filter(|_| self.one_in(3)))
            .soft_rows(demands.into_iter().filter(|_| self.one_in(2)).map(|row| (row, 1.0)))
    }

    fn recourse(&mut self, master: &Program, links: &[Column], values: &[Column]) -> Recourse {
        let subproblem = self.subproblem(master, links, !values.is_empty());
        Recourse { links: links.to_vec(), values: values.to_vec(), is_lazy: self.one_in(3), subproblem }
    }

    /// A binary, an integer and a size with their parts. Returns those three.
    fn add_group(&mut self, blueprint: &mut Blueprint, group: usize) -> [Column; 3] {
        let program = &mut blueprint.first_stage;
        let links = [
            program.add_integer("", 0.0..=1.0, self.whole(-2, 9)),
            program.add_integer("", -self.whole(0, 1)..=self.whole(1, 4), self.whole(0, 7)),
            program.add_column("", 0.0..=self.whole(1, 5), self.whole(-1, 6)),
        ];
        let values = [(); 2].map(|()| program.add_column("", AT_LEAST_ZERO, 1.0));
        blueprint.groups.extend([group; 5]);
        let pair = values.map(|value| self.recourse(program, &links, &[value]));
        match self.whole(0, 3) {
            0.0 => blueprint.recourses.push(self.joining(&pair)),
            1.0 => blueprint.recourses.push(self.recourse(program, &links, &values[..1])),
            2.0 => blueprint.recourses.push(self.recourse(program, &links, &[])),
            _ => {}
        }
        blueprint.recourses.extend(pair);
        links
    }

    /// A lazy part that contains two others, and caps what they make of their first good together.
    fn joining(&mut self, pair: &[Recourse; 2]) -> Recourse {
        let mut program = Program::new();
        let links: Vec<_> = pair[0].links.iter().map(|_| program.add_column("", -9.0..=9.0, 0.0)).collect();
        let firsts =
            pair.each_ref().map(|part| (append(&mut program, part.subproblem.program(), &links)[0], 1.0));
        program.add_row("", 0.0..=self.whole(1, 5), firsts);
        let values = [pair[0].values[0], pair[1].values[0]].to_vec();
        Recourse {
            links: pair[0].links.clone(),
            values,
            is_lazy: true,
            subproblem: Subproblem::new(program, 3),
        }
    }

    /// Rows and a part that span two groups.
    fn couple(&mut self, blueprint: &mut Blueprint, earlier: [Column; 3], later: [Column; 3]) {
        let (program, both) = (&mut blueprint.first_stage, [earlier, later].concat());
        for (earlier, later) in earlier.into_iter().zip(later).filter(|_| self.one_in(2)) {
            program.add_row("", AT_LEAST_ZERO, [(later, 1.0), (earlier, -1.0)]);
        }
        if self.one_in(2) {
            let terms: Vec<_> = both.iter().map(|&column| (column, self.whole(-1, 2))).collect();
            program.add_row("", self.whole(-3, 2)..=self.whole(2, 9), terms);
        }
        if self.one_in(3) {
            blueprint.recourses.push(self.recourse(program, &both, &[]));
        }
    }
}

pub fn blueprints() -> impl Strategy<Value = Blueprint> {
    Just(()).prop_perturb(|(), rng| {
        let mut dice = Dice(rng);
        let mut blueprint =
            Blueprint { first_stage: Program::new(), groups: Vec::new(), recourses: Vec::new() };
        blueprint.first_stage.add_constant_cost(dice.whole(-1, 1) * 20.5);
        let groups: Vec<_> =
            (0..dice.whole(1, 3) as usize).map(|group| dice.add_group(&mut blueprint, group)).collect();
        groups.windows(2).for_each(|pair| dice.couple(&mut blueprint, pair[0], pair[1]));
        blueprint
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn equals_the_extensive_form(blueprint in blueprints()) {
        let referee = Referee { optimum: blueprint.optimum(), questions_left: usize::MAX.into() };
        assert_optimum(&solve(&exact().monitor(&referee), &blueprint.problem()), referee.optimum);
    }
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn a_stopped_solve_resumes_to_the_optimum(blueprint in blueprints(), questions in 0..150usize) {
        let referee = Referee { optimum: blueprint.optimum(), questions_left: questions.into() };
        let stopped = solve(&exact().monitor(&referee), &blueprint.problem());
        assert_brackets(stopped.lower_bound, stopped.upper_bound, referee.optimum);
        if stopped.status != Status::Limit {
            assert_optimum(&stopped, referee.optimum);
        }
        assert_optimum(&solve(&exact().resume(stopped.memory), &blueprint.problem()), referee.optimum);
    }

    #[test]
    fn memory_holds_once_a_part_is_appended(mut blueprint in blueprints(), other in blueprints()) {
        let memory = solve(&exact(), &blueprint.problem()).memory;
        let first_group = other.recourses[0].clone();
        blueprint.recourses.push(Recourse { values: Vec::new(), ..first_group });
        assert_optimum(&solve(&exact().resume(memory), &blueprint.problem()), blueprint.optimum());
    }

    /// Other costs move the optimum to other points, which a cut that is not valid everywhere would remove.
    #[test]
    fn cuts_hold_under_any_other_costs(mut blueprint in blueprints(), costs: [i8; 15]) {
        let memory = solve(&exact(), &blueprint.problem()).memory;
        let mut memory = serde_json::to_value(memory)?;
        memory["lower_bound"].take();
        let program = &mut blueprint.first_stage;
        for (column, cost) in program.columns().zip(costs).filter(|(column, _)| column.index() % 5 < 3) {
            program.set_cost(column, f64::from(cost) / 8.0);
        }
        let resumed = solve(&exact().resume(serde_json::from_value(memory)?), &blueprint.problem());
        assert_optimum(&resumed, blueprint.optimum());
    }
}
