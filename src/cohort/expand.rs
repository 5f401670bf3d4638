//! Writes each strategy and group out as cells, with chance nodes flattened into direct moves.

use super::arm::{Arm, Cell, Flow, Payment, set_windows};
use super::fault::{Check, Checks, Site, Subject};
use super::moves::{self, Matrix};
use super::{Lowering, Moment, weights};
use crate::base::limits;
use crate::base::order::sort_by;
use crate::formula::{Binary, Function, Id};
use crate::model::{Amounts, BranchKind, Branches, Counting, Formula, Model, Place, key};
use crate::{Problem, Text, text};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

/// A run's number of cycles, and the node that the counting weights read it from.
#[derive(Clone, Copy)]
pub struct Horizon {
    pub cycles: usize,
    pub node: Id,
}

pub struct Expansion<'m> {
    pub arms: Vec<Arm>,
    pub(super) checks: Checks<'m>,
}

impl<'m> Expansion<'m> {
    /// `horizons` has one entry for each group of each strategy.
    pub fn new(lowering: &mut Lowering<'m>, horizons: &[Horizon]) -> Result<Expansion<'m>, Problem> {
        Expansion::with_every_state(lowering, horizons, None)
    }

    /// With a `state_time`, each arm's start ends with an empty move to every state at that time, in the states' order.
    pub(super) fn with_every_state(
        lowering: &mut Lowering<'m>,
        horizons: &[Horizon],
        state_time: Option<usize>,
    ) -> Result<Expansion<'m>, Problem> {
        let context = lowering.context;
        let mut expansion = Expansion { arms: Vec::new(), checks: Checks::default() };
        let mut room = limits::CELLS;
        for ((strategy, group), &horizon) in context.arms().zip(horizons) {
            lowering.enter(Some(strategy), group);
            let next_cycle = lowering.graph.next_cycle();
            let expander = Expander {
                lowering: &mut *lowering,
                model: context.model,
                arm: (strategy, group),
                horizon,
                next_cycle,
                caps: vec![None; context.model.states.len()],
                places: FxHashMap::default(),
                found: Vec::new(),
                checks: Vec::new(),
                edges: Vec::new(),
                exponentials: FxHashMap::default(),
                probing: false,
                room,
            };
            let arm = expander.arm(&mut expansion.checks, state_time)?;
            room -= arm.cells.len();
            expansion.arms.push(arm);
        }
        Ok(expansion)
    }
}

/// Who is moving: a state with its clock's reading, or `None` at the start.
type Origin = Option<(usize, usize)>;

struct Expander<'a, 'm> {
    lowering: &'a mut Lowering<'m>,
    model: &'m Model,
    arm: (usize, Option<usize>),
    horizon: Horizon,
    next_cycle: Id,
    /// For each state, the highest reading that its clock needs.
    caps: Vec<Option<usize>>,
    places: FxHashMap<(usize, usize), usize>,
    found: Vec<(usize, usize)>,
    /// The checks of the cell in hand, each with whether it concerns a move.
    checks: Vec<(Check<'m>, bool)>,
    /// See [`Lowering::partition_edges`]. Empty until a state needs them.
    edges: Vec<Id>,
    /// For each matrix of rates times the cycle's length, its exponential less the identity.
    exponentials: FxHashMap<Matrix, Matrix>,
    /// Formulas are being read only to see whether they use the clock.
    probing: bool,
    room: usize,
}

impl<'m> Expander<'_, 'm> {
    fn arm(mut self, checks: &mut Checks<'m>, every_state_at: Option<usize>) -> Result<Arm, Problem> {
        let (model, cycles) = (self.model, self.horizon.cycles);
        let cycle_years = self.lowering.cycle_years()?;
        self.check(cycle_years, Subject::CycleYears, None, Some(&model.run.cycle_years), false);
        let weight = match self.arm.1.filter(|_| self.lowering.context.only_group.is_none()) {
            Some(group) => {
                self.checked(&model.groups[group].weight, Moment::default(), Subject::GroupWeight, None, false)?
            }
            None => Id::ONE,
        };
        let (yearly_weights, arrival_discounts) = self.weights(cycle_years)?;
        let mut start = Flow::default();
        let at_start = Moment { cycle: Some(Id::ZERO), state_time: Some(0) };
        self.pay(&mut start, None, &model.start_once, Id::ONE, at_start)?;
        let branches = self.branches(&model.start, None, at_start)?;
        self.pay_for_branches(&mut start, &model.start, &branches, None, at_start)?;
        self.follow(&mut start, branches, None)?;
        if let Some(state_time) = every_state_at {
            for state in 0..model.states.len() {
                let state_time = state_time.min(self.cap(state)?);
                start.moves.push((self.place_of(state, state_time), Id::ZERO));
            }
        }
        self.checks.drain(..).for_each(|(check, _)| checks.add(check, (0, cycles)));

        let (mut cells, mut cell_checks) = (Vec::new(), Vec::new());
        while let Some(&(state, state_time)) = self.found.get(cells.len()) {
            let total = limits::CELLS - self.room + self.found.len();
            limits::check(total, limits::CELLS, || {
                text!("states, counting each state time and strategy", "状態(滞在時間・戦略ごと)")
            })?;
            cells.push(self.cell(state, state_time)?);
            cell_checks.push(std::mem::take(&mut self.checks));
        }
        set_windows(&start, &mut cells, cycles);
        for (cell, found) in cells.iter().zip(cell_checks) {
            for (check, of_move) in found {
                // No one moves from the last boundary.
                if let Some(end) = cycles.checked_sub(usize::from(of_move)) {
                    checks.add(check, (cell.window.0, cell.window.1.min(end)));
                }
            }
        }
        let (strategy, group) = self.arm;
        Ok(Arm { strategy, group, weight, cycles, cycle_years, yearly_weights, arrival_discounts, start, cells })
    }

    /// By outcome, what multiplies a yearly amount, and what discounts one that is paid during a move.
    fn weights(&mut self, cycle_years: Id) -> Result<(Vec<Id>, Vec<Id>), Problem> {
        let (model, cycles) = (self.model, self.horizon.node);
        let counted = weights::counting(self.lowering, &model.run.counting, cycles)?;
        if let Counting::Weight(weight) = &model.run.counting {
            self.check(counted, Subject::Number, None, Some(weight), false);
        }
        let counted = self.lowering.graph.multiply(counted, cycle_years);
        let (mut yearly_weights, mut arrival_discounts) = (Vec::new(), Vec::new());
        for outcome in model.outcomes.values() {
            for rate in outcome.discount_rates() {
                self.checked(rate, Moment::at(Id::CYCLE), Subject::Discount, None, false)?;
            }
            let (years, weight) = match model.run.discount_at {
                Some(part) => (cycle_years, weights::discounted_by_cycle(self.lowering, outcome, part, cycles)?),
                None => (counted, self.lowering.discount_factor(outcome, Id::CYCLE)?),
            };
            yearly_weights.push(self.lowering.graph.multiply(years, weight));
            arrival_discounts.push(self.lowering.discount_factor(outcome, self.paying_cycle())?);
        }
        Ok((yearly_weights, arrival_discounts))
    }

    /// The boundary to which a `once` that is met during a move belongs.
    fn paying_cycle(&self) -> Id {
        if self.model.run.is_once_at_departure { Id::CYCLE } else { self.next_cycle }
    }

    fn cell(&mut self, index: usize, state_time: usize) -> Result<Cell, Problem> {
        let (model, place, origin) = (self.model, Some(Place::State(index)), Some((index, state_time)));
        let state = &model.states[index];
        let moment = Moment { cycle: Some(Id::CYCLE), state_time: Some(state_time) };
        self.lowering.spend(model.outcomes.len())?;
        let mut yearly = vec![Id::ZERO; model.outcomes.len()];
        for (outcome, amount) in &state.yearly {
            yearly[*outcome] = self.checked(amount, moment, Subject::Amount(*outcome), place, false)?;
        }
        for (outcome, amount) in &state.each_cycle {
            let (amount, years) =
                (self.checked(amount, moment, Subject::Amount(*outcome), place, false)?, self.lowering.cycle_years()?);
            let in_a_year = self.lowering.graph.divide(amount, years);
            yearly[*outcome] = self.lowering.graph.add(yearly[*outcome], in_a_year);
        }
        let (mut dying, mut if_dying, mut if_living) = (Id::ZERO, Flow::default(), Flow::default());
        if let Some(mortality) = &model.mortality
            && let Some(probability) = state.mortality.as_ref().or((!state.dead).then_some(&mortality.probability))
        {
            dying = self.checked(probability, moment, Subject::Mortality, place, true)?;
            let cycle_years = self.lowering.cycle_years()?;
            if mortality.is_yearly && cycle_years != Id::ONE {
                dying = Function::Hazard.build(&mut self.lowering.graph, &[dying, cycle_years]);
            }
            if dying != Id::ZERO {
                self.follow(&mut if_dying, vec![(mortality.to, Id::ONE)], origin)?;
            }
        }
        let branches = self.branches(&state.to, place, moment)?;
        let paying = Moment { cycle: Some(self.paying_cycle()), ..moment };
        self.pay_for_branches(&mut if_living, &state.to, &branches, place, paying)?;
        self.follow(&mut if_living, branches, origin)?;
        Ok(Cell { state: index, state_time, window: (usize::MAX, 0), yearly, dying, if_dying, if_living })
    }

    fn branches(
        &mut self,
        branches: &'m Branches,
        owner: Option<Place>,
        moment: Moment,
    ) -> Result<Vec<(Place, Id)>, Problem> {
        self.lowering.spend(2 + 2 * branches.listed.len())?;
        let mut lowered = match (branches.kind, owner) {
            (BranchKind::Rates, Some(Place::State(state))) => self.by_rates(state, moment)?,
            (BranchKind::Partition, Some(Place::State(state))) => self.by_partition(state)?,
            _ => {
                let stated = |(place, formula): &'m (Place, Formula)| {
                    Ok((*place, self.checked(formula, moment, Subject::Branch(*place), owner, true)?))
                };
                branches.listed.iter().map(stated).collect::<Result<_, Problem>>()?
            }
        };
        let sum = lowered.iter().fold(Id::ZERO, |sum, branch| self.lowering.graph.add(sum, branch.1));
        let rest = branches.rest.or(owner.filter(|owner| matches!(owner, Place::State(_))));
        self.check(sum, Subject::Sum { whole: rest.is_none(), offset: branches.offset }, owner, None, true);
        if let Some(rest) = rest {
            let left = self.lowering.graph.complement(sum);
            lowered.push((rest, self.lowering.graph.binary(Binary::Max, left, Id::ZERO)));
        }
        Ok(lowered)
    }

    /// The state's row of exp(Q × the cycle's length). Any other state in Q is entered during the cycle, at state time 0.
    fn by_rates(&mut self, origin: usize, moment: Moment) -> Result<Vec<(Place, Id)>, Problem> {
        let (model, years) = (self.model, self.lowering.cycle_years()?);
        let members = || model.states.values().enumerate().filter(|(_, state)| state.to.kind == BranchKind::Rates);
        let mut places: Vec<Place> =
            members().flat_map(|(index, state)| state.to.places().chain([Place::State(index)])).collect();
        sort_by(&mut places, Ord::cmp);
        places.dedup();
        self.lowering.spend(model.states.len() + places.len() * places.len())?;
        let column = |place: Place| places.partition_point(|known| *known < place);
        let mut exposures = vec![vec![Id::ZERO; places.len()]; places.len()];
        for (index, state) in members() {
            let (place, mut leaving) = (Place::State(index), Id::ZERO);
            let moment = if index == origin { moment } else { Moment::entering(Id::CYCLE) };
            for (to, rate) in &state.to.listed {
                let rate = self.checked(rate, moment, Subject::Rate(*to), Some(place), true)?;
                exposures[column(place)][column(*to)] = self.lowering.graph.multiply(rate, years);
                leaving = self.lowering.graph.add(leaving, exposures[column(place)][column(*to)]);
            }
            self.check(leaving, Subject::AllRates { offset: state.to.offset }, Some(place), None, true);
            exposures[column(place)][column(place)] = self.lowering.graph.negate(leaving);
        }
        let changes = match self.exponentials.entry(exposures) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let changes = moves::exponential_less_identity(self.lowering, new.key())?;
                new.insert(changes)
            }
        };
        let row = places.iter().copied().zip(changes[column(Place::State(origin))].iter().copied());
        Ok(row.filter(|(place, _)| *place != Place::State(origin)).collect())
    }

    fn by_partition(&mut self, origin: usize) -> Result<Vec<(Place, Id)>, Problem> {
        let (model, owner) = (self.model, Some(Place::State(origin)));
        let Some(partition) = &model.partition else { return Ok(Vec::new()) };
        if self.edges.is_empty() {
            self.edges = self.lowering.partition_edges(partition)?;
        }
        let from = partition.states.iter().position(|&state| state == origin).unwrap_or(0);
        let probabilities = moves::partition_probabilities(&mut self.lowering.graph, &self.edges, from);
        let mut lowered = Vec::new();
        for ((to, left_by), probability) in model.states[origin].to.listed.iter().zip(probabilities) {
            self.check(probability, Subject::Branch(*to), owner, Some(left_by), true);
            lowered.push((*to, probability));
        }
        Ok(lowered)
    }

    /// Carries `branches` through any chance nodes to the states where they end.
    fn follow(&mut self, flow: &mut Flow, mut branches: Vec<(Place, Id)>, origin: Origin) -> Result<(), Problem> {
        let model = self.model;
        let state_time = Some(origin.map_or(0, |origin| origin.1));
        let (leaving, arriving) = if origin.is_some() { (Id::CYCLE, self.next_cycle) } else { (Id::ZERO, Id::ZERO) };
        let paying = if origin.is_some() { self.paying_cycle() } else { Id::ZERO };
        let (mut states, mut chances) = (BTreeMap::new(), BTreeMap::new());
        loop {
            for (place, probability) in branches.drain(..).filter(|branch| branch.1 != Id::ZERO) {
                let reached = match place {
                    Place::State(state) => states.entry(state).or_insert(Id::ZERO),
                    Place::Chance(chance) => chances.entry((model.chances[chance].rank, chance)).or_insert(Id::ZERO),
                };
                *reached = self.lowering.graph.add(*reached, probability);
            }
            let Some(((_, chance), reached)) = chances.pop_first() else { break };
            let (node, place) = (&model.chances[chance], Some(Place::Chance(chance)));
            let paid_at = Moment { cycle: Some(paying), state_time };
            self.pay(flow, place, &node.once, reached, paid_at)?;
            branches = self.branches(&node.to, place, Moment { cycle: Some(leaving), state_time })?;
            branches.iter_mut().for_each(|branch| branch.1 = self.lowering.graph.multiply(reached, branch.1));
            self.pay_for_branches(flow, &node.to, &branches, place, paid_at)?;
        }
        if self.probing {
            return Ok(());
        }
        for (state, reached) in states {
            let clock = model.states[state].clock;
            let runs_on =
                origin.filter(|&(from, _)| from == state || (clock.is_some() && model.states[from].clock == clock));
            let state_time = runs_on.map_or(0, |origin| origin.1 + 1).min(self.cap(state)?);
            if origin.is_none_or(|origin| origin.0 != state) {
                let moment = Moment { cycle: Some(paying), state_time: Some(state_time) };
                self.pay(flow, Some(Place::State(state)), &model.states[state].once, reached, moment)?;
            }
            self.pay_at_the_end(flow, (state, state_time), reached, [paying, arriving])?;
            flow.moves.push((self.place_of(state, state_time), reached));
        }
        Ok(())
    }

    /// Among the cells, which it joins if it is new.
    fn place_of(&mut self, state: usize, state_time: usize) -> usize {
        *self.places.entry((state, state_time)).or_insert_with(|| {
            self.found.push((state, state_time));
            self.found.len() - 1
        })
    }

    /// A clock that nothing reads stays at 0.
    fn cap(&mut self, state: usize) -> Result<usize, Problem> {
        if let Some(cap) = self.caps[state] {
            return Ok(cap);
        }
        let model = self.model;
        let clock = model.states[state].clock;
        let sharing: Vec<usize> = match clock {
            Some(_) => (0..model.states.len()).filter(|&other| model.states[other].clock == clock).collect(),
            None => vec![state],
        };
        let checks = self.checks.len();
        (self.probing, self.lowering.read_clock) = (true, false);
        for &member in &sharing {
            self.cell(member, 0)?;
            let moment = Moment { cycle: Some(self.next_cycle), state_time: Some(0) };
            for amounts in [&model.states[member].once, &model.states[member].at_the_end] {
                self.pay(&mut Flow::default(), None, amounts, Id::ONE, moment)?;
            }
        }
        self.probing = false;
        self.checks.truncate(checks);
        if self.lowering.read_clock
            && model.partition.as_ref().is_some_and(|partition| partition.states[1..].contains(&state))
        {
            let message = text!(
                "A partition does not say how long anyone has been in `{}`.",
                "[partition] では、`{}` での滞在時間は決まりません。",
                Text::plain(key(&model.states, state))
            );
            let hint = text!(
                "Read `cycle` in place of `state_time`, or use `to`.",
                "`state_time` の代わりに `cycle` を使うか、`to` で遷移を書いてください。"
            );
            return Err(Problem::new(message, hint).at(&model.source, model.states[state].offset));
        }
        let stop = clock.map_or(usize::MAX, |clock| model.clocks[clock]).min(self.horizon.cycles);
        let cap = if self.lowering.read_clock { stop } else { 0 };
        sharing.into_iter().for_each(|member| self.caps[member] = Some(cap));
        Ok(cap)
    }

    fn pay(
        &mut self,
        flow: &mut Flow,
        place: Option<Place>,
        amounts: &'m Amounts,
        reached: Id,
        moment: Moment,
    ) -> Result<(), Problem> {
        for (outcome, amount) in amounts {
            let amount = self.checked(amount, moment, Subject::Amount(*outcome), place, true)?;
            let amount = self.lowering.graph.multiply(reached, amount);
            flow.payments.extend((amount != Id::ZERO).then_some(Payment { place, outcome: *outcome, amount }));
        }
        Ok(())
    }

    /// The amounts on single moves. `taken` has the chance of each branch.
    fn pay_for_branches(
        &mut self,
        flow: &mut Flow,
        stated: &'m Branches,
        taken: &[(Place, Id)],
        owner: Option<Place>,
        moment: Moment,
    ) -> Result<(), Problem> {
        for (to, amounts) in &stated.once {
            let chances = taken.iter().filter(|branch| branch.0 == *to);
            let reached = chances.fold(Id::ZERO, |sum, branch| self.lowering.graph.add(sum, branch.1));
            self.pay(flow, owner, amounts, reached, moment)?;
        }
        Ok(())
    }

    /// A `final` amount is paid with the last move, whose payments are discounted to `paying`.
    fn pay_at_the_end(
        &mut self,
        flow: &mut Flow,
        (state, state_time): (usize, usize),
        reached: Id,
        [paying, arriving]: [Id; 2],
    ) -> Result<(), Problem> {
        let (model, place) = (self.model, Some(Place::State(state)));
        for &(outcome, ref formula) in &model.states[state].at_the_end {
            let mut amount =
                self.lowering.formula(formula, Moment { cycle: Some(arriving), state_time: Some(state_time) })?;
            if paying != arriving {
                let later = self.lowering.discount_factor(&model.outcomes[outcome], arriving)?;
                let earlier = self.lowering.discount_factor(&model.outcomes[outcome], paying)?;
                let further = self.lowering.graph.divide(later, earlier);
                amount = self.lowering.graph.multiply(amount, further);
            }
            let is_last = self.lowering.graph.binary(Binary::Equal, arriving, self.horizon.node);
            let due = self.lowering.graph.choose(is_last, amount, Id::ZERO);
            self.check(due, Subject::Amount(outcome), place, Some(formula), true);
            let amount = self.lowering.graph.multiply(reached, due);
            flow.payments.extend((amount != Id::ZERO).then_some(Payment { place, outcome, amount }));
        }
        Ok(())
    }

    fn checked(
        &mut self,
        formula: &'m Formula,
        moment: Moment,
        subject: Subject,
        place: Option<Place>,
        of_move: bool,
    ) -> Result<Id, Problem> {
        let node = self.lowering.formula(formula, moment)?;
        self.check(node, subject, place, Some(formula), of_move);
        Ok(node)
    }

    fn check(&mut self, node: Id, subject: Subject, place: Option<Place>, formula: Option<&'m Formula>, of_move: bool) {
        if !self.lowering.graph.value(node).is_some_and(|value| subject.allows(value)) {
            let site = Site { subject, place, formula, strategy: Some(self.arm.0), group: self.arm.1 };
            self.checks.push((Check { node, site, window: (0, 0) }, of_move));
        }
    }
}
