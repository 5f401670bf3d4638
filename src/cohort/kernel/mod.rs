//! The hot loops. Nothing in them is fused or reordered, so every instruction set gives the same digits.
//!
//! `backward` values each cell from the horizon, so that a cell serves every strategy that can reach it. `forward` follows
//! who is where, so that one trace serves every outcome, and every strategy that differs only in its amounts. `rule` and
//! `flows` arrange the cells for them, and `feed` supplies each cycle's values.

mod backward;
mod feed;
mod flows;
mod forward;
mod rule;

pub use backward::Backward;
pub use flows::Flows;
pub use rule::{PAIR, Pair};

use super::bound::{Bound, Marks};
use super::series::{Wanted, Workings};
use crate::Problem;
use crate::formula::{Graph, Id, Lanes, Table};
use feed::{Feed, distinct};

pub enum Way {
    Backward(Backward),
    Forward(Flows),
}

/// One run through the cycles.
pub struct Pass {
    pub cycles: usize,
    way: Way,
    bounds: Vec<Bound>,
    /// Nodes whose least value over the cycles is wanted.
    pub watched: Vec<Id>,
    feed: Feed,
}

/// What the passes of one run write in.
#[derive(Default)]
pub struct Scratch {
    cells: Vec<Lanes>,
    /// For a pass's series.
    memory: Vec<Lanes>,
    /// For each watched node.
    pub least: Vec<Lanes>,
    /// Those of each pass in turn.
    pub totals: Vec<Lanes>,
}

impl Way {
    /// The nodes that it reads, in order.
    fn nodes(&self) -> Vec<Id> {
        match self {
            Way::Backward(backward) => distinct(backward.nodes()),
            Way::Forward(flows) => distinct(flows.nodes()),
        }
    }
}

impl Pass {
    pub fn new(way: Way, cycles: usize, bounds: Vec<Bound>) -> Pass {
        Pass { cycles, way, bounds, watched: Vec::new(), feed: Feed::default() }
    }

    /// The nodes that the pass reads.
    pub fn roots(&self) -> Vec<Id> {
        [self.way.nodes(), self.bounds.iter().map(|bound| bound.node).collect(), self.watched.clone()].concat()
    }

    /// `registers` holds the constants. `spent` counts the steps and the scheduled values of all passes so far.
    pub fn prepare(
        &mut self,
        graph: &Graph,
        tables: &[Table],
        registers: &mut [Lanes],
        spent: &mut (usize, usize),
    ) -> Result<(), Problem> {
        let moves = match &self.way {
            Way::Backward(backward) => backward.steps(),
            Way::Forward(flows) => flows.steps(),
        };
        spent.0 = spent.0.saturating_add(moves.saturating_mul(self.cycles));
        let (results, bounds, watched) = (self.way.nodes(), self.bounds.clone(), self.watched.clone());
        self.feed =
            Feed::new(graph, tables, Wanted { cycles: self.cycles, results, bounds, watched }, registers, spent)?;
        Ok(())
    }

    /// Multiplications and additions for one parameter set, not counting formulas.
    pub fn operations(&self) -> usize {
        match &self.way {
            Way::Backward(backward) => backward.operations(self.cycles),
            Way::Forward(flows) => flows.operations(self.cycles),
        }
    }

    pub fn run(&self, tables: &[Table], registers: &mut [Lanes], invalid: &mut Marks, scratch: &mut Scratch) {
        let Scratch { cells, memory, least, totals } = scratch;
        let Feed { schedule, series, .. } = &self.feed;
        let memory = at_least(memory, series.memory);
        let feeder = self.feed.begin(Workings { tables, schedule, memory, invalid, least }, registers);
        match &self.way {
            Way::Backward(rules) => backward::run(rules, feeder, registers, at_least(cells, rules.room()), totals),
            Way::Forward(flows) => forward::run(flows, feeder, registers, at_least(cells, flows.room()), totals),
        }
    }
}

fn at_least(memory: &mut Vec<Lanes>, size: usize) -> &mut [Lanes] {
    memory.resize(memory.len().max(size), Lanes::default());
    &mut memory[..size]
}
