//! The cut-set inequalities gathered for one storm in one stage, and the Benders cut that their duals add up to.

use std::collections::{BTreeMap, HashSet};

use stormgrid_solver::Column;

use super::cut_set::CutSet;
use super::primal_dual::{Block, Constraint, Variable};
use super::separation::Snapshot;
use super::transport::{Arc, Damage, Transport};

/// An inequality is forgotten once its dual has been zero for this many rounds.
const PATIENCE: u8 = 3;
const NEW_PER_ROUND: usize = 40;
/// Sets the step of a dual that is still zero.
const TYPICAL_MULTIPLIER: f64 = 0.1;

struct Row {
    cut_set: CutSet,
    /// The share of its need that the storm's loss owes to it.
    multiplier: f64,
    idle_rounds: u8,
}

/// An edge that inequalities use in both directions, which share what there is of it.
#[derive(Clone, Copy)]
struct Contested {
    shares: [f32; 2],
    price_mw: f64,
}

pub(super) struct StormRows {
    damage: Damage,
    rows: Vec<Row>,
    /// By bus, the share of its load that is shed.
    shed_shares: BTreeMap<u32, f32>,
    contested: BTreeMap<usize, Contested>,
}

/// `unserved MW >= constant - Σ credit × column`.
pub(super) struct LossBound {
    pub constant_mw: f64,
    pub credits_mw: BTreeMap<Column, f64>,
}

impl LossBound {
    pub fn at_mw(&self, plan: &[f64]) -> f64 {
        let credits_mw = self.credits_mw.iter().map(|(column, credit_mw)| credit_mw * plan[column.index()]);
        (self.constant_mw - credits_mw.sum::<f64>()).max(0.0)
    }
}

impl StormRows {
    pub fn new(damage: Damage) -> Self {
        Self { damage, rows: Vec::new(), shed_shares: BTreeMap::new(), contested: BTreeMap::new() }
    }

    /// Forgets idle inequalities, and adds some that `plan` violates.
    pub fn separate(&mut self, transport: &Transport, plan: &[f64], round: usize) {
        self.rows.retain(|row| row.idle_rounds < PATIENCE);
        let mut snapshot = Snapshot::new(transport, &self.damage, plan);
        self.shed_shares.iter().for_each(|(&bus, &share)| snapshot.shed_shares[bus as usize] = share.into());
        for (arc, _) in self
            .prices_mw()
            .into_iter()
            .filter(|&(arc, price_mw)| price_mw > 0.0 && !self.contested.contains_key(&arc.edge()))
        {
            snapshot.shares[arc.reversed().index()] = 0.0;
        }
        for (&edge, contested) in &self.contested {
            let unused = snapshot.shares[2 * edge] - f64::from(contested.shares[0] + contested.shares[1]);
            for (arc, share) in Arc::both_of(edge).into_iter().zip(contested.shares) {
                snapshot.shares[arc.index()] = f64::from(share) + unused.max(0.0) / 2.0;
            }
        }
        let identity = |set: &CutSet| {
            (
                set.terminals.clone(),
                Vec::from_iter(set.arcs.iter().map(|arc| arc.0)),
                (set.need_mw as f32).to_bits(),
            )
        };
        let mut known: HashSet<_> = self.rows.iter().map(|row| identity(&row.cut_set)).collect();
        let new =
            snapshot.violated_sets(&self.damage, round).into_iter().filter(|set| known.insert(identity(set)));

        self.rows.extend(new.take(NEW_PER_ROUND).map(|cut_set| Row {
            cut_set,
            multiplier: 0.0,
            idle_rounds: 0,
        }));
    }

    /// By arc of any inequality, the MW that using it saves.
    fn prices_mw(&self) -> BTreeMap<Arc, f64> {
        let mut prices_mw = BTreeMap::new();
        for row in &self.rows {
            for &(arc, credit_mw) in &row.cut_set.arcs {
                *prices_mw.entry(arc).or_insert(0.0) += row.multiplier * credit_mw;
            }
        }
        prices_mw
    }

    /// The inequalities as a block in which an unserved MW costs `weight`. Its variables are the shed shares, then
    /// those of the contested edges; its constraints are the rows, then those edges.
    pub fn block(&mut self, transport: &Transport, plan: &[f64], weight: f64) -> Block {
        self.take_stock(plan);
        let (mut block, share) =
            (Block::default(), Variable { upper: 1.0, size: 1.0, ..Variable::default() });
        let mut shed_variables = vec![0; transport.demand_mw.len()];
        for (&bus, &value) in &self.shed_shares {
            let cost = (weight * transport.demand_mw[bus as usize]) as f32;
            shed_variables[bus as usize] = block.add_variable(Variable { cost, value, size: 0.0, ..share });
        }
        let mut add_ways =
            |edge: &Contested| edge.shares.map(|value| block.add_variable(Variable { value, ..share }));
        let mut ways: BTreeMap<usize, ([u32; 2], f64)> =
            self.contested.iter().map(|(&index, edge)| (index, (add_ways(edge), 0.0))).collect();
        let mut stand_ins = BTreeMap::new();
        let mut stand_in = |block: &mut Block, column: Column| {
            *stand_ins.entry(column).or_insert_with(|| block.add_stand_in(column.index()))
        };

        let mut terms: Vec<(u32, f64)> = Vec::new();
        for Row { cut_set, multiplier, .. } in &self.rows {
            let demands_mw = cut_set
                .terminals
                .iter()
                .map(|&bus| (shed_variables[bus as usize], transport.demand_mw[bus as usize]));
            terms.extend(demands_mw);
            let typical_share = (cut_set.need_mw / terms.iter().map(|term| term.1).sum::<f64>()) as f32;
            for &(variable, _) in &terms {
                block.variables[variable as usize].size =
                    block.variables[variable as usize].size.max(typical_share);
            }
            for &(arc, credit_mw) in &cut_set.arcs {
                if let Some((ways, most_mw)) = ways.get_mut(&arc.edge()) {
                    terms.push((ways[arc.index() % 2], credit_mw));
                    *most_mw = most_mw.max(credit_mw);
                } else {
                    terms.extend(
                        self.damage
                            .switches(arc.edge())
                            .iter()
                            .map(|&switch| (stand_in(&mut block, switch), credit_mw)),
                    );
                }
            }
            terms.extend(
                cut_set.sizes.iter().map(|&(size, mw_per_unit)| (stand_in(&mut block, size), mw_per_unit)),
            );
            let worth = weight * cut_set.need_mw;
            let constraint = Constraint {
                at_least: 1.0,
                dual: (worth * multiplier) as f32,
                size: (worth * (TYPICAL_MULTIPLIER + multiplier)) as f32,
            };
            block.add_constraint(
                constraint,
                terms.drain(..).map(|(variable, mw)| (variable, (mw / cut_set.need_mw) as f32)),
            );
        }
        for ((&index, edge), (ways, most_mw)) in self.contested.iter().zip(ways.into_values()) {
            let switches: Vec<_> = self
                .damage
                .switches(index)
                .iter()
                .map(|&switch| (stand_in(&mut block, switch), 1.0))
                .collect();
            let constraint = Constraint {
                at_least: 0.0,
                dual: (weight * edge.price_mw) as f32,
                size: (weight * (TYPICAL_MULTIPLIER * most_mw + edge.price_mw)) as f32,
            };
            block.add_constraint(constraint, switches.into_iter().chain(ways.map(|way| (way, -1.0))));
        }
        block
    }

    /// Keeps a shed share for each terminal and an entry for each contested edge, and no others.
    fn take_stock(&mut self, plan: &[f64]) {
        let terminals = self.rows.iter().flat_map(|row| &row.cut_set.terminals);
        self.shed_shares =
            terminals.map(|&bus| (bus, self.shed_shares.get(&bus).copied().unwrap_or(0.0))).collect();
        let prices_mw = self.prices_mw();
        let contested =
            prices_mw.iter().filter(|(arc, _)| **arc < arc.reversed()).filter_map(|(&arc, &price_mw)| {
                let back_mw = *prices_mw.get(&arc.reversed())?;
                let there: f64 =
                    self.damage.switches(arc.edge()).iter().map(|switch| plan[switch.index()]).sum();
                let shares = [price_mw > back_mw, price_mw <= back_mw]
                    .map(|is_used| f32::from(is_used) * there.min(1.0) as f32);
                Some((
                    arc.edge(),
                    self.contested
                        .get(&arc.edge())
                        .copied()
                        .unwrap_or(Contested { shares, price_mw: price_mw.max(back_mw) }),
                ))
            });
        self.contested = contested.collect();
    }

    /// Takes back the values and duals of its [`block`](Self::block).
    pub fn read(&mut self, block: &Block, weight: f64) {
        let values = block.variables.iter().map(|variable| variable.value);
        let shares = self
            .shed_shares
            .values_mut()
            .chain(self.contested.values_mut().flat_map(|edge| &mut edge.shares));
        shares.zip(values).for_each(|(share, value)| *share = value);
        let mut duals_mw = block.constraints.iter().map(|constraint| f64::from(constraint.dual) / weight);
        for (row, dual_mw) in self.rows.iter_mut().zip(&mut duals_mw) {
            row.multiplier = Some(dual_mw / row.cut_set.need_mw)
                .filter(|share| share.is_finite())
                .map_or(0.0, |share| share.clamp(0.0, 1e3));
            row.idle_rounds = if row.multiplier > 0.0 { 0 } else { row.idle_rounds + 1 };
        }
        self.contested.values_mut().zip(duals_mw).for_each(|(edge, dual_mw)| edge.price_mw = dual_mw);
    }

    /// The sum of the inequalities by their multipliers, which is valid whatever those are.
    pub fn loss_bound(&self, transport: &Transport) -> LossBound {
        let (mut bound, mut counted) =
            (LossBound { constant_mw: 0.0, credits_mw: BTreeMap::new() }, BTreeMap::new());
        for Row { cut_set, multiplier, .. } in self.rows.iter().filter(|row| row.multiplier > 0.0) {
            bound.constant_mw += multiplier * cut_set.need_mw;
            cut_set.terminals.iter().for_each(|&bus| *counted.entry(bus).or_insert(0.0) += multiplier);
            cut_set
                .sizes
                .iter()
                .for_each(|&(size, mw)| *bound.credits_mw.entry(size).or_insert(0.0) += multiplier * mw);
        }
        // Where the sum counts a bus's shedding more than once, the excess is at most its load each time.
        for (bus, times) in counted {
            bound.constant_mw -= (times - 1.0_f64).max(0.0) * transport.demand_mw[bus as usize];
        }
        // An edge is used in one direction, so it saves no more than the better one does.
        let prices_mw = Vec::from_iter(self.prices_mw());
        for ways in prices_mw.chunk_by(|left, right| left.0.edge() == right.0.edge()) {
            let price_mw = ways.iter().map(|way| way.1).fold(0.0, f64::max);
            for &switch in self.damage.switches(ways[0].0.edge()).iter().filter(|_| price_mw > 0.0) {
                *bound.credits_mw.entry(switch).or_insert(0.0) += price_mw;
            }
        }
        bound
    }
}
