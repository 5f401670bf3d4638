//! Moves one arm's cohort forward, a cycle at a time. Unlike the kernel it knows who is where, so it passes over
//! whatever no one meets.

use super::{Arm, Cell, Flow};
use crate::base::limits;
use crate::formula::{Graph, Id, LANES, Lanes, Table, Tape};
use crate::model::Place;
use crate::{Problem, text};

/// When an amount is earned.
#[derive(Clone, Copy)]
pub enum When {
    Start,
    /// For being in a state at this boundary.
    At(usize),
    /// During the move from this boundary.
    Leaving(usize),
}

impl When {
    /// The first boundary by which it has been earned.
    pub fn boundary(self) -> usize {
        match self {
            When::Start => 0,
            When::At(boundary) => boundary,
            When::Leaving(boundary) => boundary + 1,
        }
    }
}

/// Is told what befalls the cohort.
pub trait Witness {
    fn present(&mut self, state: usize, boundary: usize, share: f64);
    /// `from` is `None` at the start.
    fn moved(&mut self, from: Option<usize>, to: usize, share: f64);
    /// `place` is `None` at the start.
    fn earned(&mut self, place: Option<Place>, outcome: usize, when: When, amount: f64);
}

/// For each arm, the operations that a walk reads: those that `wanted` keeps.
pub fn tapes(graph: &Graph, arms: &[Arm], wanted: impl Fn(&Id) -> bool) -> Result<Vec<Tape>, Problem> {
    let tape = |arm: &Arm| Tape::new(graph, graph.live(arm.nodes()).into_iter().filter(&wanted));
    let tapes: Vec<Tape> = arms.iter().map(tape).collect();
    let boundaries = 1 + arms.iter().map(|arm| arm.cycles).max().unwrap_or(0);
    let effort = |(arm, tape): (&Arm, &Tape)| {
        let formulas = tape.steps().iter().map(|step| step.1.effort()).sum::<usize>() / LANES;
        boundaries.saturating_mul(formulas + arm.size() + arm.cells.len() * arm.yearly_weights.len() / 2)
    };
    let steps = arms.iter().zip(&tapes).map(effort).fold(0, usize::saturating_add);
    limits::check(steps, limits::TRACE_STEPS, || text!("steps in the trace", "トレースの計算量"))?;
    Ok(tapes)
}

impl Arm {
    /// Every node that the arm reads.
    pub fn nodes(&self) -> Vec<Id> {
        let mut nodes = [&self.yearly_weights[..], &self.arrival_discounts, &[self.weight]].concat();
        nodes.extend(self.cells.iter().flat_map(|cell| cell.yearly.iter().chain([&cell.dying])));
        for flow in self.cells.iter().flat_map(|cell| [&cell.if_dying, &cell.if_living]).chain([&self.start]) {
            nodes.extend(flow.moves.iter().map(|step| step.1).chain(flow.payments.iter().map(|paid| paid.amount)));
        }
        nodes
    }
}

pub struct Walk<'a> {
    arm: &'a Arm,
    tape: &'a Tape,
    tables: &'a [Table],
    /// Their lanes hold successive cycles.
    registers: &'a mut [Lanes],
    /// The size of the cohort.
    weight: f64,
    cycle: usize,
    next: Vec<f64>,
}

impl<'a> Walk<'a> {
    pub fn new(arm: &'a Arm, tape: &'a Tape, tables: &'a [Table], registers: &'a mut [Lanes], weight: f64) -> Walk<'a> {
        Walk { arm, tape, tables, registers, weight, cycle: 0, next: vec![0.0; arm.cells.len()] }
    }

    /// Takes the cycles in order, from 0 to the arm's last.
    pub fn step(&mut self, cycle: usize, witness: &mut impl Witness) {
        let (arm, shares) = (self.arm, self.arrive(cycle, witness));
        for (cell, share) in arm.cells.iter().zip(shares).filter(|(_, share)| *share != 0.0) {
            witness.present(cell.state, cycle, share);
            for (outcome, &amount) in cell.yearly.iter().enumerate().filter(|amount| *amount.1 != Id::ZERO) {
                let amount = share * self.value(amount) * self.value(arm.yearly_weights[outcome]);
                witness.earned(Some(Place::State(cell.state)), outcome, When::At(cycle), amount);
            }
            if cycle < arm.cycles {
                let dying = self.value(cell.dying);
                self.send(&cell.if_dying, Some(cell.state), share * dying, witness);
                self.send(&cell.if_living, Some(cell.state), share * (1.0 - dying), witness);
            }
        }
    }

    /// Begins a cycle, and gives the share in each cell.
    pub fn arrive(&mut self, cycle: usize, witness: &mut impl Witness) -> Vec<f64> {
        let arm = self.arm;
        self.cycle = cycle;
        if cycle.is_multiple_of(LANES) {
            self.registers[Id::CYCLE.index()] = Lanes(std::array::from_fn(|lane| (cycle + lane) as f64));
            self.tape.run(self.tables, &[], self.registers);
        }
        if cycle == 0 {
            self.send(&arm.start, None, self.weight, witness);
        }
        std::mem::replace(&mut self.next, vec![0.0; arm.cells.len()])
    }

    /// Adds where `share` in a cell would be after this cycle to `by_state`.
    pub fn spread(&self, cell: &Cell, share: f64, by_state: &mut [f64]) {
        let dying = self.value(cell.dying);
        for (flow, part) in [(&cell.if_dying, dying), (&cell.if_living, 1.0 - dying)] {
            for &(to, probability) in &flow.moves {
                by_state[self.arm.cells[to].state] += self.times(share * part, probability);
            }
        }
    }

    pub fn value(&self, id: Id) -> f64 {
        self.registers[id.index()].0[self.cycle % LANES]
    }

    /// Nobody times anything is nothing, even times what has no value.
    fn times(&self, share: f64, id: Id) -> f64 {
        if share == 0.0 { 0.0 } else { share * self.value(id) }
    }

    fn send(&mut self, flow: &Flow, from: Option<usize>, share: f64, witness: &mut impl Witness) {
        for &(cell, probability) in &flow.moves {
            let moving = self.times(share, probability);
            self.next[cell] += moving;
            witness.moved(from, self.arm.cells[cell].state, moving);
        }
        for paid in &flow.payments {
            let (when, discount) = match from {
                Some(_) => (When::Leaving(self.cycle), self.value(self.arm.arrival_discounts[paid.outcome])),
                None => (When::Start, 1.0),
            };
            witness.earned(paid.place, paid.outcome, when, self.times(share, paid.amount) * discount);
        }
    }
}
