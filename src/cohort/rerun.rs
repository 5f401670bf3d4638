//! A formula need have no value while no one is in its state, as with 0 / 0 once a survival curve has reached 0.
//!
//! The kernel walks backwards, so it cannot tell which states are empty, and marks such a run as invalid. That run alone
//! is then made again forwards, which is slower.

use super::Arm;
use super::walk::{self, Walk, When, Witness};
use crate::formula::{Graph, Id, Lanes, Table, Tape};
use crate::model::Place;
use rustc_hash::FxHashSet;

pub struct Rerun {
    timeless: Tape,
    /// For each arm.
    by_cycle: Vec<Tape>,
    registers: Vec<Lanes>,
}

/// When and where someone first meets a formula that has no value.
pub struct Met {
    pub cycle: usize,
    /// The states that anyone is in or enters then. `None` where that is not known.
    states: Option<FxHashSet<usize>>,
}

impl Met {
    pub const AT_ONCE: Met = Met { cycle: 0, states: None };
    pub const NEVER: Met = Met { cycle: usize::MAX, states: None };

    /// Whether it can have been at this place.
    pub fn may_be_in(&self, place: Option<Place>) -> bool {
        match (place, &self.states) {
            (Some(Place::State(state)), Some(states)) => states.contains(&state),
            _ => true,
        }
    }
}

impl Rerun {
    /// `None` for a model too large to be walked.
    pub fn new(graph: &Graph, arms: &[Arm]) -> Option<Rerun> {
        let varies = |id: &Id| graph.varies(*id).by_cycle;
        let by_cycle = walk::tapes(graph, arms, varies).ok()?;
        let timeless = graph.live(arms.iter().flat_map(Arm::nodes)).into_iter().filter(|id| !varies(id));
        Some(Rerun { timeless: Tape::new(graph, timeless), by_cycle, registers: vec![Lanes::default(); graph.size()] })
    }

    /// For each arm, the total of each outcome. Only `outcomes` need have a value.
    pub fn totals(
        &mut self,
        arms: &[Arm],
        tables: &[Table],
        inputs: &[Lanes],
        outcomes: &[usize],
    ) -> Result<Vec<Vec<f64>>, Met> {
        self.timeless.run(tables, inputs, &mut self.registers);
        let (mut all, mut earliest) = (Vec::new(), None::<Met>);
        for (arm, tape) in arms.iter().zip(&self.by_cycle) {
            let mut walk = Walk::new(arm, tape, tables, &mut self.registers, 1.0);
            let mut sums = Sums { totals: vec![0.0; arm.yearly_weights.len()], moved: 0.0, states: Vec::new() };
            for cycle in (0..=arm.cycles).take(earliest.as_ref().map_or(usize::MAX, |met| met.cycle)) {
                sums.states.clear();
                walk.step(cycle, &mut sums);
                if !sums.moved.is_finite() || outcomes.iter().any(|&outcome| !sums.totals[outcome].is_finite()) {
                    earliest = Some(Met { cycle, states: Some(sums.states.drain(..).collect()) });
                    break;
                }
            }
            all.push(sums.totals);
        }
        earliest.map_or(Ok(all), Err)
    }
}

struct Sums {
    totals: Vec<f64>,
    /// Of use only in being finite or not.
    moved: f64,
    /// Those that anyone is in or enters during the cycle.
    states: Vec<usize>,
}

impl Witness for Sums {
    fn present(&mut self, state: usize, _: usize, _: f64) {
        self.states.push(state);
    }

    fn moved(&mut self, _: Option<usize>, to: usize, share: f64) {
        self.states.extend((share != 0.0).then_some(to));
        self.moved += share;
    }

    fn earned(&mut self, _: Option<Place>, outcome: usize, _: When, amount: f64) {
        self.totals[outcome] += amount;
    }
}
