//! Walks back from the horizon, and values each cell for a pair of outcomes.

use super::feed::Feeder;
use super::rule::{OWN_STEPS, PAIR, Pair, Rule};
use crate::cohort::chain::Chain;
use crate::formula::{Id, Lanes};
use multiversion::multiversion;

/// One chain and one pair of outcomes, ready to run.
pub struct Backward {
    cells: usize,
    /// The rules name no cell past `cells`, and no register past this many.
    registers: usize,
    rules: Vec<Rule>,
    starts: Vec<Rule>,
    yearly_weights: Pair<Id>,
    arrival_discounts: Pair<Id>,
}

impl Backward {
    pub fn new(chain: &Chain, yearly_weights: Pair<Id>, arrival_discounts: Pair<Id>) -> Backward {
        let (rules, starts) = (Rule::all(chain), chain.starts.iter().map(Rule::of).collect::<Vec<_>>());
        let all = || rules.iter().chain(&starts);
        Backward {
            cells: all().flat_map(Rule::cells).max().map_or(0, |last| last as usize + 1),
            registers: all().flat_map(Rule::nodes).max().map_or(0, |last| last.index() + 1),
            rules,
            starts,
            yearly_weights,
            arrival_discounts,
        }
    }

    pub fn nodes(&self) -> impl Iterator<Item = Id> {
        let of_rules = self.rules.iter().chain(&self.starts).flat_map(Rule::nodes);
        of_rules.chain(self.yearly_weights).chain(self.arrival_discounts)
    }

    /// For this boundary's values and the next one's.
    pub fn room(&self) -> usize {
        2 * PAIR * self.cells
    }

    pub fn steps(&self) -> usize {
        self.rules.iter().map(Rule::steps).sum()
    }

    pub fn operations(&self, cycles: usize) -> usize {
        self.rules.iter().map(|rule| rule.operations(cycles)).sum()
    }
}

#[inline(always)]
fn plus(sum: Pair<Lanes>, factor: Lanes, value: &Pair<Lanes>) -> Pair<Lanes> {
    [sum[0] + factor * value[0], sum[1] + factor * value[1]]
}

/// What the rules of one pass work on in one cycle. Checking each index here would cost wasm a third of its speed,
/// so [`Cycle::new`] checks the highest once. Its methods must be given only that pass's rules.
struct Cycle<'a> {
    number: usize,
    registers: &'a [Lanes],
    next: &'a [Pair<Lanes>],
    now: &'a mut [Pair<Lanes>],
}

impl<'a> Cycle<'a> {
    #[inline(always)]
    fn new(
        pass: &Backward,
        number: usize,
        registers: &'a [Lanes],
        next: &'a [Pair<Lanes>],
        now: &'a mut [Pair<Lanes>],
    ) -> Cycle<'a> {
        Cycle {
            number,
            registers: &registers[..pass.registers],
            next: &next[..pass.cells],
            now: &mut now[..pass.cells],
        }
    }

    #[inline(always)]
    fn register(&self, id: Id) -> &'a Lanes {
        // SAFETY: `id` is among a rule's `nodes`, from which `Backward::new` took the length.
        unsafe { self.registers.get_unchecked(id.index()) }
    }

    #[inline(always)]
    fn later(&self, cell: u32) -> &'a Pair<Lanes> {
        // SAFETY: `cell` is among a rule's `cells`, from which `Backward::new` took the length.
        unsafe { self.next.get_unchecked(cell as usize) }
    }

    #[inline(always)]
    fn store(&mut self, cell: u32, value: Pair<Lanes>) {
        // SAFETY: as in `later`.
        *unsafe { self.now.get_unchecked_mut(cell as usize) } = value;
    }

    #[inline(always)]
    fn weighted(&self, weights: Pair<&Lanes>, amounts: &Pair<Id>) -> Pair<Lanes> {
        [*weights[0] * *self.register(amounts[0]), *weights[1] * *self.register(amounts[1])]
    }

    #[inline(always)]
    fn onward(&self, rule: &Rule, mut value: Pair<Lanes>) -> Pair<Lanes> {
        for step in &rule.shared {
            value = plus(value, *self.register(step.probability), self.later(step.to));
        }
        value
    }

    /// Gives each member the value that they have in `common`, plus that of its `OWN` moves.
    #[inline(always)]
    fn finish<const OWN: usize>(&mut self, rule: &Rule, common: Pair<Lanes>) {
        let mut probabilities = [*self.register(rule.surviving); OWN];
        for (probability, own) in probabilities.iter_mut().zip(&rule.own[..OWN]) {
            *probability = *probability * *self.register(*own);
        }
        for member in &rule.members {
            if OWN == 0 || member.window.holds(self.number) {
                let mut value = common;
                for (probability, to) in probabilities.iter().zip(&member.to) {
                    value = plus(value, *probability, self.later(*to));
                }
                self.store(member.cell, value);
            }
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
pub fn run(
    pass: &Backward,
    mut feeder: Feeder,
    registers: &mut [Lanes],
    values: &mut [Lanes],
    totals: &mut Vec<Lanes>,
) {
    let (mut now, mut next) = values.as_chunks_mut::<PAIR>().0.split_at_mut(pass.cells);
    let zero = [Lanes::default(); PAIR];
    for number in (0..=feeder.cycles).rev() {
        feeder.load(number, registers);
        let at = |ids: &Pair<Id>| [&registers[ids[0].index()], &registers[ids[1].index()]];
        let (weights, discounts) = (at(&pass.yearly_weights), at(&pass.arrival_discounts));
        let mut cycle = Cycle::new(pass, number, registers, next, now);
        for rule in &pass.rules {
            if !rule.window.holds(number) {
                continue;
            }
            if number == feeder.cycles {
                cycle.finish::<0>(rule, cycle.weighted(weights, &rule.yearly));
                continue;
            }
            let mut later = zero;
            if let Some(once) = &rule.once {
                later = cycle.weighted(discounts, once);
            }
            let later = cycle.onward(rule, later);
            let common = plus(cycle.weighted(weights, &rule.yearly), *cycle.register(rule.surviving), &later);
            match rule.own.len() {
                0 => cycle.finish::<0>(rule, common),
                1 => cycle.finish::<1>(rule, common),
                2 => cycle.finish::<2>(rule, common),
                3 => cycle.finish::<3>(rule, common),
                _ => cycle.finish::<OWN_STEPS>(rule, common),
            }
        }
        std::mem::swap(&mut now, &mut next);
    }
    let entry = Cycle::new(pass, 0, registers, next, now);
    for start in &pass.starts {
        totals.extend(entry.onward(start, start.once.map_or(zero, |once| once.map(|id| *entry.register(id)))));
    }
}
