//! A first-order method for a large linear program of small blocks that share some variables.
//!
//! It is the primal-dual hybrid gradient method with reflection and Halpern's anchoring. An iteration costs one pass
//! over the rows, and it starts warm however many rows were added, where the simplex method would take minutes. Its
//! answers are rough, so callers must prove for themselves whatever they conclude.

use rayon::prelude::*;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Variable {
    pub cost: f32,
    pub lower: f32,
    pub upper: f32,
    pub value: f32,
    /// About how far it is expected to move.
    pub size: f32,
}

/// `terms · values >= at_least`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Constraint {
    pub at_least: f32,
    pub dual: f32,
    /// About how far the dual is expected to move.
    pub size: f32,
}

/// A variable's or a dual's place in the iteration.
#[derive(Clone, Copy, Default)]
struct Stepper {
    anchor: f32,
    step: f32,
}

#[derive(Default)]
pub(super) struct Block {
    /// Its own, and a stand-in for each shared one that it uses.
    pub variables: Vec<Variable>,
    /// Each stand-in, with the shared variable.
    stand_ins: Vec<(u32, u32)>,
    pub constraints: Vec<Constraint>,
    term_ends: Vec<u32>,
    terms: Vec<(u32, f32)>,
    primal: Vec<Stepper>,
    dual: Vec<Stepper>,
    /// By variable, the duals' pull on it.
    pulls: Vec<f32>,
    reflections: Vec<f32>,
}

impl Block {
    pub fn add_variable(&mut self, variable: Variable) -> u32 {
        self.variables.push(variable);
        self.variables.len() as u32 - 1
    }

    pub fn add_stand_in(&mut self, shared: usize) -> u32 {
        let stand_in = self.add_variable(Variable::default());
        self.stand_ins.push((stand_in, shared as u32));
        stand_in
    }

    pub fn add_constraint(&mut self, constraint: Constraint, terms: impl IntoIterator<Item = (u32, f32)>) {
        self.terms.extend(terms);
        self.term_ends.push(self.terms.len() as u32);
        self.constraints.push(constraint);
    }

    /// Sets the duals' steps. Returns each variable's stiffness: the inverse of a step that, with those, converges.
    fn prepare(&mut self, shared: &[Variable]) -> Vec<f32> {
        self.stand_ins
            .iter()
            .for_each(|&(own, index)| self.variables[own as usize].size = shared[index as usize].size);
        let (mut stiffness, mut start) = (vec![0.0; self.variables.len()], 0);
        (self.pulls, self.reflections) = (stiffness.clone(), stiffness.clone());
        for (constraint, &end) in self.constraints.iter().zip(&self.term_ends) {
            let mut reach = 0.0;
            for &(variable, coefficient) in
                &self.terms[std::mem::replace(&mut start, end as usize)..end as usize]
            {
                reach += coefficient.abs() * self.variables[variable as usize].size;
                stiffness[variable as usize] += coefficient.abs() * constraint.size;
                self.pulls[variable as usize] += coefficient * constraint.dual;
            }
            self.dual.push(Stepper { anchor: constraint.dual, step: constraint.size / reach.max(1e-6) });
        }
        self.primal = steppers(&self.variables, &stiffness);
        stiffness
    }

    fn iterate(&mut self, shared_reflections: &[f32], blend: Blend) {
        step_primal(&mut self.variables, &self.primal, &mut self.pulls, &mut self.reflections, blend);
        self.stand_ins
            .iter()
            .for_each(|&(own, index)| self.reflections[own as usize] = shared_reflections[index as usize]);
        let mut start = 0;
        for ((constraint, stepper), &end) in self.constraints.iter_mut().zip(&self.dual).zip(&self.term_ends)
        {
            let terms = &self.terms[std::mem::replace(&mut start, end as usize)..end as usize];
            let activity: f32 = terms
                .iter()
                .map(|&(variable, coefficient)| coefficient * self.reflections[variable as usize])
                .sum();
            let next = (constraint.dual + stepper.step * (constraint.at_least - activity)).max(0.0);
            constraint.dual = blend.of(constraint.dual, next, stepper.anchor);
            if constraint.dual != 0.0 {
                terms.iter().for_each(|&(variable, coefficient)| {
                    self.pulls[variable as usize] += coefficient * constraint.dual
                });
            }
        }
    }

    fn add_to_shared(&self, own_values: &[f32], sums: &mut [f32]) {
        self.stand_ins.iter().for_each(|&(own, index)| sums[index as usize] += own_values[own as usize]);
    }
}

/// How an iteration's result is mixed with where it began, and with the anchor.
#[derive(Clone, Copy)]
enum Blend {
    Anchored(f32),
    /// The last iteration ends within the bounds.
    Plain,
}

impl Blend {
    fn of(self, before: f32, next: f32, anchor: f32) -> f32 {
        match self {
            Self::Anchored(weight) => (1.0 - weight) * (2.0 * next - before) + weight * anchor,
            Self::Plain => next,
        }
    }
}

fn steppers(variables: &[Variable], stiffness: &[f32]) -> Vec<Stepper> {
    let stepper = |(variable, stiffness): (&Variable, &f32)| Stepper {
        anchor: variable.value,
        step: variable.size / stiffness.max(1e-20),
    };
    variables.iter().zip(stiffness).map(stepper).collect()
}

/// Uses up the pulls.
fn step_primal(
    variables: &mut [Variable],
    steppers: &[Stepper],
    pulls: &mut [f32],
    reflections: &mut [f32],
    blend: Blend,
) {
    for ((variable, stepper), (pull, reflection)) in
        variables.iter_mut().zip(steppers).zip(pulls.iter_mut().zip(reflections))
    {
        let moved = variable.value + stepper.step * (std::mem::take(pull) - variable.cost);
        let next = moved.max(variable.lower).min(variable.upper);
        *reflection = 2.0 * next - variable.value;
        variable.value = blend.of(variable.value, next, stepper.anchor);
    }
}

/// Moves the values and duals towards an optimum. The result does not depend on the threads.
pub(super) fn improve(
    shared: &mut [Variable],
    blocks: &mut [Block],
    iterations: usize,
    should_stop: impl Fn() -> bool,
) {
    let mut stiffness = vec![0.0; shared.len()];
    let by_block: Vec<Vec<f32>> = blocks.par_iter_mut().map(|block| block.prepare(shared)).collect();
    blocks.iter().zip(by_block).for_each(|(block, own)| block.add_to_shared(&own, &mut stiffness));
    let steppers = steppers(shared, &stiffness);
    let (mut pulls, mut reflections) = (vec![0.0; shared.len()], vec![0.0; shared.len()]);
    for iteration in (1..=iterations).take_while(|_| !should_stop()) {
        let blend =
            if iteration < iterations { Blend::Anchored(1.0 / (iteration + 1) as f32) } else { Blend::Plain };
        blocks.iter().for_each(|block| block.add_to_shared(&block.pulls, &mut pulls));
        step_primal(shared, &steppers, &mut pulls, &mut reflections, blend);
        blocks.par_iter_mut().with_min_len(16).for_each(|block| block.iterate(&reflections, blend));
    }
}
