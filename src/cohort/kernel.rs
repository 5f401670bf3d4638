//! The hot loop. It walks back from the horizon, so a cell's value serves every strategy that can reach it.
//!
//! Nothing is fused or reordered, so every instruction set gives the same digits.

use super::chain::Chain;
use super::fault::Check;
use crate::formula::{Graph, Id, LANES, Lanes, Table, Tape};
use crate::{Problem, limits, text};
use multiversion::multiversion;

/// Outcomes run two at a time, which shares each probability between a cost and an effect.
pub const PAIR: usize = 2;
pub type Pair<T> = [T; PAIR];

struct Step {
    to: u32,
    probability: Id,
}

struct Rule {
    window: (u32, u32),
    yearly: Pair<Id>,
    once: Option<Pair<Id>>,
    surviving: Id,
    steps: Box<[Step]>,
}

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
    pub fn mark(&self, registers: &[Lanes], invalid: &mut [u64; LANES]) {
        let values = registers[self.node.index()].0;
        for (invalid, value) in invalid.iter_mut().zip(values) {
            *invalid |= u64::from(!((value >= self.low) & (value <= self.high)));
        }
    }
}

/// One chain and one pair of outcomes, ready to run.
pub struct Pass {
    cycles: usize,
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
        let pair = |ids: &[Id]| std::array::from_fn(|slot| ids.get(slot).copied().unwrap_or(Id::ZERO));
        let rule = |link: &super::chain::Link, (first, last): (usize, usize)| Rule {
            window: (first as u32, last as u32),
            yearly: pair(&link.yearly),
            once: Some(pair(&link.once)).filter(|once| *once != [Id::ZERO; PAIR]),
            surviving: link.surviving.unwrap_or(Id::ONE),
            steps: link.moves.iter().map(|&(to, probability)| Step { to: to as u32, probability }).collect(),
        };
        Pass {
            cycles,
            rules: chain.links.iter().zip(&chain.windows).map(|(link, window)| rule(link, *window)).collect(),
            starts: chain.starts.iter().map(|link| rule(link, (0, 0))).collect(),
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
        for rule in self.rules.iter().chain(&self.starts) {
            roots.extend(rule.yearly.iter().chain(rule.once.iter().flatten()).chain([&rule.surviving]));
            roots.extend(rule.steps.iter().map(|step| step.probability));
        }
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
        let moves: usize = self.rules.iter().map(|rule| 1 + rule.steps.len()).sum();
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
        (self.scheduled, self.tape) = (wanted, Tape::new(graph, mixed));
        Ok(())
    }

    pub fn cells(&self) -> usize {
        self.rules.len()
    }

    /// Multiplications and additions for one parameter set, not counting formulas.
    pub fn operations(&self) -> usize {
        let of_rule = |rule: &Rule| {
            let cycles = (rule.window.1 as usize + 1).min(self.cycles).saturating_sub(rule.window.0 as usize);
            cycles * PAIR * (3 + 2 * rule.steps.len() + usize::from(rule.once.is_some()))
        };
        self.rules.iter().map(of_rule).sum()
    }
}

#[inline(always)]
fn onward(rule: &Rule, mut value: Pair<Lanes>, registers: &[Lanes], next: &[Pair<Lanes>]) -> Pair<Lanes> {
    for step in &rule.steps {
        let (probability, next) = (registers[step.probability.index()], &next[step.to as usize]);
        value = [value[0] + probability * next[0], value[1] + probability * next[1]];
    }
    value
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
    let (mut now, mut next) = values[..2 * pass.rules.len()].split_at_mut(pass.rules.len());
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
        for (rule, value) in pass.rules.iter().zip(now.iter_mut()) {
            if (cycle as u32) < rule.window.0 || (cycle as u32) > rule.window.1 {
                continue;
            }
            let mut later = zero;
            if cycle < pass.cycles {
                if let Some(once) = &rule.once {
                    let once = at(once);
                    later = [*discounts[0] * *once[0], *discounts[1] * *once[1]];
                }
                later = onward(rule, later, registers, next);
                let surviving = registers[rule.surviving.index()];
                later = [surviving * later[0], surviving * later[1]];
            }
            let yearly = at(&rule.yearly);
            *value = [*weights[0] * *yearly[0] + later[0], *weights[1] * *yearly[1] + later[1]];
        }
        std::mem::swap(&mut now, &mut next);
    }
    for start in &pass.starts {
        let paid = start.once.map_or(zero, |once| once.map(|id| registers[id.index()]));
        totals.push(onward(start, paid, registers, next));
    }
}
