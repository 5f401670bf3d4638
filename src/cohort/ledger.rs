//! What one person costs and meets in each year after entry, undiscounted, whatever the cycle's length.
//!
//! A boundary's amounts cover as much time as it counts for, starting where the last boundary's left off. What happens
//! during a move is spread over that cycle. So the years sum to the model's own undiscounted totals.

use super::walk::{self, Walk, When, Witness};
use super::{Arm, Evaluator, Expansion, Horizon, Lowering, Moment, Varied};
use crate::formula::{Id, Lanes, Tape};
use crate::model::{Context, Model, Place};
use crate::{Error, Result, text};

/// Twelve months of 1/12 must end with the year, whichever way their sum was rounded.
const SLIVER: f64 = 1e-9;

/// One row for each year.
pub type Years = Vec<Vec<f64>>;

/// What a year's row holds: the comparison's cost at each of the model's origins, each outcome, and the deaths.
#[derive(Clone, Copy)]
pub struct Columns {
    chances: usize,
    pub places: usize,
    outcomes: usize,
}

impl Columns {
    pub fn of(model: &Model) -> Columns {
        let chances = model.chances.len();
        Columns { chances, places: 1 + chances + model.states.len(), outcomes: model.outcomes.len() }
    }

    /// In the order of [`Model::origins`].
    fn cost_at(self, place: Option<Place>) -> usize {
        match place {
            None => 0,
            Some(Place::Chance(chance)) => 1 + chance,
            Some(Place::State(state)) => 1 + self.chances + state,
        }
    }

    pub fn outcome(self, outcome: usize) -> usize {
        self.places + outcome
    }

    pub fn deaths(self) -> usize {
        self.places + self.outcomes
    }

    pub fn count(self) -> usize {
        self.deaths() + 1
    }
}

/// Keeps the years of two strategies, for any values of some parameters.
pub struct Ledger<'m> {
    context: &'m Context<'m>,
    varied: Varied,
    strategies: [usize; 2],
    years: usize,
    evaluator: Evaluator<'m>,
    /// For each arm's number of cycles. Those of the last few horizons are kept.
    compiled: Vec<(Vec<usize>, Compiled)>,
}

impl<'m> Ledger<'m> {
    /// `context` must be [undiscounted](Context::undiscounted).
    pub fn new(context: &'m Context<'m>, parameters: &[usize], strategies: [usize; 2], years: usize) -> Result<Self> {
        let varied = Varied { parameters: parameters.to_vec(), ..Varied::default() };
        let evaluator = Evaluator::new(context, varied.clone())?;
        Ok(Ledger { context, varied, strategies, years, evaluator, compiled: Vec::new() })
    }

    /// The model must be known to run with these values.
    pub fn years(&mut self, row: &[f64]) -> Result<[Years; 2]> {
        const HORIZONS_KEPT: usize = 32;
        let cycles = self.evaluator.horizons(row)?;
        let known = self.compiled.iter().position(|(known, _)| *known == cycles);
        if known.is_none() {
            let compiled = Compiled::new(self, &cycles)?;
            self.compiled.truncate(HORIZONS_KEPT);
            self.compiled.insert(0, (cycles, compiled));
        }
        Ok(self.compiled[known.unwrap_or(0)].1.years(self.context.model, row, self.years))
    }

    /// The shortest time, in years, for which any of their groups is followed.
    pub fn horizon_years(&self) -> f64 {
        let Some((_, compiled)) = self.compiled.first() else { return 0.0 };
        let years = |followed: &Followed| followed.cycles as f64 * compiled.value(followed.arm.cycle_years);
        compiled.sides.iter().flatten().map(years).fold(f64::MAX, f64::min)
    }
}

struct Followed {
    /// It stops once it has covered the years.
    arm: Arm,
    /// Those of the whole run.
    cycles: usize,
    by_cycle: Tape,
    /// The comparison's cost is `fixed_cost`, plus each outcome times its `cost_weights`.
    fixed_cost: Id,
    cost_weights: Vec<Id>,
}

struct Compiled {
    /// Each strategy's groups.
    sides: [Vec<Followed>; 2],
    timeless: Tape,
    registers: Vec<Lanes>,
}

impl Compiled {
    fn new(ledger: &Ledger, cycles: &[usize]) -> Result<Compiled> {
        let mut lowering = Lowering::new(ledger.context, &ledger.varied);
        let mut horizons = Vec::new();
        for ((strategy, group), &cycles) in ledger.context.arms().zip(cycles) {
            lowering.enter(Some(strategy), group);
            let length = lowering.cycle_years()?;
            let needed = lowering.graph.value(length).map(|length| (ledger.years as f64 / length).ceil() + 1.0);
            let node = lowering.graph.constant(cycles as f64);
            horizons.push(Horizon { cycles: needed.map_or(cycles, |needed| cycles.min(needed as usize)), node });
        }
        let arms = Expansion::new(&mut lowering, &horizons)?.arms;
        let (mut sides, mut roots) = ([Vec::new(), Vec::new()], Vec::new());
        for (side, strategy) in sides.iter_mut().zip(ledger.strategies) {
            for (arm, &cycles) in arms.iter().zip(cycles).filter(|(arm, _)| arm.strategy == strategy) {
                let (fixed_cost, cost_weights) = cost_terms(&mut lowering, arm)?;
                let graph = &lowering.graph;
                let by_cycle =
                    walk::tapes(graph, std::slice::from_ref(arm), |id| graph.varies(*id).by_cycle)?.remove(0);
                roots.extend([arm.nodes(), cost_weights.clone(), vec![fixed_cost, arm.cycle_years]].concat());
                side.push(Followed { arm: arm.clone(), cycles, by_cycle, fixed_cost, cost_weights });
            }
        }
        let graph = &lowering.graph;
        let timeless = Tape::new(graph, graph.live(roots).into_iter().filter(|&id| !graph.varies(id).by_cycle));
        Ok(Compiled { sides, timeless, registers: vec![Lanes::default(); graph.size()] })
    }

    fn value(&self, id: Id) -> f64 {
        self.registers[id.index()].0[0]
    }

    fn years(&mut self, model: &Model, row: &[f64], count: usize) -> [Years; 2] {
        let inputs: Vec<Lanes> = row.iter().map(|value| Lanes::splat(*value)).collect();
        self.timeless.run(&model.tables, &inputs, &mut self.registers);
        let columns = Columns::of(model);
        [0, 1].map(|side| {
            let mut years = vec![vec![0.0; columns.count()]; count];
            let whole: f64 = self.sides[side].iter().map(|followed| self.value(followed.arm.weight)).sum();
            for followed in &self.sides[side] {
                let (arm, share) = (&followed.arm, self.value(followed.arm.weight) / whole);
                let (length, cost_weights) = (self.value(arm.cycle_years), &followed.cost_weights);
                let cost_weights = cost_weights.iter().map(|&weight| self.value(weight)).collect();
                years[0][columns.cost_at(None)] += share * self.value(followed.fixed_cost);
                let mut clerk = Clerk { model, columns, cost_weights, books: Default::default() };
                clerk.books.fill(vec![0.0; columns.count()]);
                let mut walk = Walk::new(arm, &followed.by_cycle, &model.tables, &mut self.registers, share);
                let mut counted = 0.0_f64;
                for cycle in 0..=arm.cycles {
                    walk.step(cycle, &mut clerk);
                    let (now, counts_for) = (cycle as f64 * length, walk.value(arm.yearly_weights[0]));
                    let from = counted.min(now).max(now - length);
                    counted = from + counts_for;
                    for (book, time) in clerk.books.iter_mut().zip([(0.0, 0.0), (from, counted), (now, now + length)]) {
                        spread(book, time, &mut years);
                    }
                }
            }
            years
        })
    }
}

/// Empties `amounts` into the years that lie between two times.
fn spread(amounts: &mut [f64], (from, to): (f64, f64), years: &mut Years) {
    let first = (from + SLIVER) as usize;
    let last = ((to - SLIVER) as usize).max(first);
    for (year, row) in years.iter_mut().enumerate().take(last.saturating_add(1)).skip(first) {
        let overlap = to.min(year as f64 + 1.0) - from.max(year as f64);
        let part = if first == last { 1.0 } else { overlap / (to - from) };
        for (sum, amount) in row.iter_mut().zip(&*amounts) {
            *sum += part * amount;
        }
    }
    amounts.fill(0.0);
}

/// The comparison's cost with no outcome, and what each adds to it. Only a sum can be shared among years and places.
fn cost_terms(lowering: &mut Lowering, arm: &Arm) -> Result<(Id, Vec<Id>)> {
    let model = lowering.context.model;
    lowering.enter(Some(arm.strategy), arm.group);
    let cost_with = |lowering: &mut Lowering, total: &dyn Fn(usize) -> f64| {
        let model = lowering.context.model;
        let names = model.outcomes.keys().enumerate();
        lowering.bound = names.map(|(index, name)| (name.as_str(), lowering.graph.constant(total(index)))).collect();
        let cost = lowering.formula(&model.compare.cost, Moment::default());
        lowering.bound.clear();
        cost
    };
    // A power of two divides exactly, and one this large is not lost beside a fixed cost.
    const UNIT: f64 = (1_u64 << 30) as f64;
    let (fixed, unit) = (cost_with(lowering, &|_| 0.0)?, lowering.graph.constant(UNIT));
    let trial_total = |outcome: usize| 3.0 + outcome as f64;
    let (mut weights, mut as_a_sum) = (Vec::new(), fixed);
    for outcome in 0..model.outcomes.len() {
        let alone = cost_with(lowering, &|other| if other == outcome { UNIT } else { 0.0 })?;
        let graph = &mut lowering.graph;
        let (added, total) = (graph.subtract(alone, fixed), graph.constant(trial_total(outcome)));
        weights.push(graph.divide(added, unit));
        as_a_sum = graph.add_product(as_a_sum, weights[outcome], total);
    }
    let as_stated = cost_with(lowering, &trial_total)?;
    match (lowering.graph.fixed(as_stated), lowering.graph.fixed(as_a_sum)) {
        (Some(stated), Some(summed)) if (stated - summed).abs() <= 1e-9 * stated.abs() => Ok((fixed, weights)),
        (None, _) | (_, None) => Ok((fixed, weights)),
        _ => Err(Error::new(
            text!("The comparison's cost cannot be divided among years.", "比較に使う費用を年ごとに分けられません。"),
            text!(
                "Write `cost` in [compare] as a sum of outcomes, each with any factor.",
                "[compare] の `cost` を、アウトカム(係数を掛けてもよい)の和として書いてください。"
            ),
        )),
    }
}

/// Notes what one step of a walk brings.
struct Clerk<'a> {
    model: &'a Model,
    columns: Columns,
    cost_weights: Vec<f64>,
    /// At the start, at the boundary, and during the move.
    books: [Vec<f64>; 3],
}

impl Witness for Clerk<'_> {
    fn present(&mut self, _: usize, _: usize, _: f64) {}

    fn moved(&mut self, from: Option<usize>, to: usize, share: f64) {
        let is_dead = |state: usize| self.model.states[state].dead;
        if is_dead(to) && !from.is_some_and(is_dead) {
            self.books[if from.is_none() { 0 } else { 2 }][self.columns.deaths()] += share;
        }
    }

    fn earned(&mut self, place: Option<Place>, outcome: usize, when: When, amount: f64) {
        let book = &mut self.books[match when {
            When::Start => 0,
            When::At(_) => 1,
            When::Leaving(_) => 2,
        }];
        book[self.columns.outcome(outcome)] += amount;
        if self.cost_weights[outcome] != 0.0 {
            book[self.columns.cost_at(place)] += self.cost_weights[outcome] * amount;
        }
    }
}
