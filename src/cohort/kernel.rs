//! The hot loop. It walks back from the horizon, so a cell's value serves every strategy that can reach it.
//!
//! Nothing is fused or reordered, so every instruction set gives the same digits.

use super::chain::Chain;
use super::fault::Check;
use super::rule::{OWN_STEPS, PAIR, Pair, Rule};
use crate::formula::{Graph, Id, LANES, Lanes, Table, Tape};
use crate::{Problem, limits, text};
use multiversion::multiversion;

pub struct Bound {
    node: Id,
    low: f64,
    high: f64,
    window: (usize, usize),
}

impl Bound {
    pub fn of(check: &Check) -> Bound {
        let (low, high) = check.site.subject.bounds();
        Bound { node: check.node, low, high, window: check.window }
    }

    #[inline(always)]
    fn mark(&self, registers: &[Lanes], invalid: &mut [u64; LANES]) {
        let values = registers[self.node.index()].0;
        for (invalid, value) in invalid.iter_mut().zip(values) {
            // A whole word of ones is what a vector comparison gives anyway.
            *invalid |= if (value >= self.low) & (value <= self.high) { 0 } else { u64::MAX };
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
pub fn mark_all(bounds: &[Bound], registers: &[Lanes], invalid: &mut [u64; LANES]) {
    for bound in bounds {
        bound.mark(registers, invalid);
    }
}

/// One chain and one pair of outcomes, ready to run.
pub struct Pass {
    cycles: usize,
    cells: usize,
    rules: Vec<Rule>,
    starts: Vec<Rule>,
    yearly_weights: Pair<Id>,
    arrival_discounts: Pair<Id>,
    bounds: Vec<Bound>,
    /// Nodes that vary by cycle alone, and their values, computed once for all draws.
    scheduled: Vec<Id>,
    schedule: Vec<f64>,
    /// Nodes that vary by both cycle and draw.
    tape: Tape,
}

impl Pass {
    pub fn new(
        chain: &Chain,
        cycles: usize,
        yearly_weights: Pair<Id>,
        arrival_discounts: Pair<Id>,
        bounds: Vec<Bound>,
    ) -> Pass {
        Pass {
            cycles,
            cells: chain.links.len(),
            rules: Rule::all(chain),
            starts: chain.starts.iter().map(Rule::of).collect(),
            yearly_weights,
            arrival_discounts,
            bounds,
            scheduled: Vec::new(),
            schedule: Vec::new(),
            tape: Tape::default(),
        }
    }

    /// The nodes that the pass reads.
    pub fn roots(&self) -> Vec<Id> {
        let mut roots = [self.yearly_weights, self.arrival_discounts].concat();
        roots.extend(self.bounds.iter().map(|bound| bound.node));
        roots.extend(self.rules.iter().chain(&self.starts).flat_map(Rule::nodes));
        roots
    }

    /// Sorts the nodes that vary by cycle into the schedule and the tape. `registers` holds the constants.
    /// `spent` counts the steps and the scheduled values of all passes so far.
    pub fn prepare(
        &mut self,
        graph: &Graph,
        tables: &[Table],
        registers: &mut [Lanes],
        spent: &mut (usize, usize),
    ) -> Result<(), Problem> {
        let mut wanted = self.roots();
        let by_cycle = graph.live(wanted.iter().copied()).into_iter().filter(|&id| graph.varies(id).by_cycle);
        let (mixed, fixed): (Vec<Id>, Vec<Id>) = by_cycle.partition(|&id| graph.varies(id).by_input);
        wanted.extend(mixed.iter().flat_map(|&id| graph.node(id).operands()));
        wanted.retain(|id| fixed.binary_search(id).is_ok());
        wanted.sort_unstable();
        wanted.dedup();
        let effort = |nodes: &[Id]| nodes.iter().map(|&id| graph.node(id).effort()).sum::<usize>();
        let moves: usize = self.rules.iter().map(Rule::steps).sum();
        let each_cycle = effort(&mixed) + effort(&fixed) / LANES + wanted.len() + self.bounds.len() + moves;
        spent.0 = spent.0.saturating_add(each_cycle.saturating_mul(self.cycles));
        spent.1 = spent.1.saturating_add(fixed.len().saturating_mul(self.cycles));
        limits::check(spent.0, limits::RUN_STEPS, || text!("cycles times transitions", "サイクル数×遷移数"))?;
        limits::check(spent.1, limits::CYCLE_VALUES, || {
            text!("cycles times values that change by cycle", "サイクル数×時間で変わる値")
        })?;
        let by_cycle_alone = Tape::new(graph, fixed);
        for first in (0..=self.cycles).step_by(LANES) {
            registers[Id::CYCLE.index()] = Lanes(std::array::from_fn(|lane| (first + lane) as f64));
            by_cycle_alone.run_apart(tables, &[], registers);
            self.schedule.extend(
                (0..LANES)
                    .flat_map(|lane| wanted.iter().map(move |id| (id, lane)))
                    .map(|(id, lane)| registers[id.index()].0[lane]),
            );
        }
        // What is the same for every draw need only be checked once.
        let always_holds = |bound: &Bound| {
            wanted.binary_search(&bound.node).is_ok_and(|column| {
                let value = |cycle: usize| self.schedule[cycle * wanted.len() + column];
                (bound.window.0..=bound.window.1).all(|cycle| (bound.low..=bound.high).contains(&value(cycle)))
            })
        };
        self.bounds.retain(|bound| !always_holds(bound));
        (self.scheduled, self.tape) = (wanted, Tape::new(graph, mixed));
        Ok(())
    }

    pub fn cells(&self) -> usize {
        self.cells
    }

    /// Multiplications and additions for one parameter set, not counting formulas.
    pub fn operations(&self) -> usize {
        self.rules.iter().map(|rule| rule.operations(self.cycles)).sum()
    }
}

#[inline(always)]
fn plus(sum: Pair<Lanes>, factor: Lanes, value: &Pair<Lanes>) -> Pair<Lanes> {
    [sum[0] + factor * value[0], sum[1] + factor * value[1]]
}

#[inline(always)]
fn onward(rule: &Rule, mut value: Pair<Lanes>, registers: &[Lanes], next: &[Pair<Lanes>]) -> Pair<Lanes> {
    for step in &rule.shared {
        value = plus(value, registers[step.probability.index()], &next[step.to as usize]);
    }
    value
}

/// Gives each member the value that they have in `common`, plus that of its `OWN` moves.
#[inline(always)]
fn finish<const OWN: usize>(
    rule: &Rule,
    cycle: usize,
    common: Pair<Lanes>,
    registers: &[Lanes],
    next: &[Pair<Lanes>],
    now: &mut [Pair<Lanes>],
) {
    let mut probabilities = [registers[rule.surviving.index()]; OWN];
    for (probability, own) in probabilities.iter_mut().zip(&rule.own[..OWN]) {
        *probability = *probability * registers[own.index()];
    }
    for member in &rule.members {
        if OWN == 0 || member.window.holds(cycle) {
            let mut value = common;
            for (probability, to) in probabilities.iter().zip(&member.to) {
                value = plus(value, *probability, &next[*to as usize]);
            }
            now[member.cell as usize] = value;
        }
    }
}

/// Appends each arm's pair of totals to `totals`. `values` has room for twice the pass's cells.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
pub fn run(
    pass: &Pass,
    tables: &[Table],
    registers: &mut [Lanes],
    values: &mut [Pair<Lanes>],
    invalid: &mut [u64; LANES],
    totals: &mut Vec<Pair<Lanes>>,
) {
    let (mut now, mut next) = values[..2 * pass.cells].split_at_mut(pass.cells);
    let zero = [Lanes::default(); PAIR];
    for cycle in (0..=pass.cycles).rev() {
        let schedule = &pass.schedule[cycle * pass.scheduled.len()..];
        for (id, value) in pass.scheduled.iter().zip(schedule) {
            registers[id.index()] = Lanes::splat(*value);
        }
        pass.tape.run(tables, &[], registers);
        for bound in &pass.bounds {
            if (bound.window.0..=bound.window.1).contains(&cycle) {
                bound.mark(registers, invalid);
            }
        }
        let at = |ids: &Pair<Id>| [&registers[ids[0].index()], &registers[ids[1].index()]];
        let (weights, discounts) = (at(&pass.yearly_weights), at(&pass.arrival_discounts));
        for rule in &pass.rules {
            if !rule.window.holds(cycle) {
                continue;
            }
            let yearly = at(&rule.yearly);
            let earned = || [*weights[0] * *yearly[0], *weights[1] * *yearly[1]];
            if cycle == pass.cycles {
                finish::<0>(rule, cycle, earned(), registers, next, now);
                continue;
            }
            let mut later = zero;
            if let Some(once) = &rule.once {
                let once = at(once);
                later = [*discounts[0] * *once[0], *discounts[1] * *once[1]];
            }
            let later = onward(rule, later, registers, next);
            let common = plus(earned(), registers[rule.surviving.index()], &later);
            match rule.own.len() {
                0 => finish::<0>(rule, cycle, common, registers, next, now),
                1 => finish::<1>(rule, cycle, common, registers, next, now),
                2 => finish::<2>(rule, cycle, common, registers, next, now),
                3 => finish::<3>(rule, cycle, common, registers, next, now),
                _ => finish::<OWN_STEPS>(rule, cycle, common, registers, next, now),
            }
        }
        std::mem::swap(&mut now, &mut next);
    }
    for start in &pass.starts {
        let paid = start.once.map_or(zero, |once| once.map(|id| registers[id.index()]));
        totals.push(onward(start, paid, registers, next));
    }
}
