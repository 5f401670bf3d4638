//! Follows the cohort forward through the same cells, for what totals cannot show: who is where, and when.

use super::walk::{self, Walk, When, Witness};
use super::{Evaluator, Expansion, Horizon, Lowering, Varied};
use crate::base::limits;
use crate::formula::{Id, Lanes};
use crate::model::{Context, Place};
use crate::{Result, text};
use std::collections::BTreeMap;

/// One strategy's cohort, as the weighted mean of its groups.
#[derive(Clone, Debug, Default)]
pub struct Trace {
    pub cycle_years: f64,
    /// For each boundary, the share in each state.
    pub shares: Vec<Vec<f64>>,
    /// For each boundary, each outcome's discounted total so far.
    pub accrued: Vec<Vec<f64>>,
    /// Each outcome's total by where it is earned; `None` is the start.
    pub by_place: BTreeMap<Option<Place>, Vec<f64>>,
    /// The largest share that ever goes from one state to another in a cycle.
    pub flows: BTreeMap<(usize, usize), f64>,
}

pub fn trace(context: &Context) -> Result<Vec<Trace>> {
    let model = context.model;
    let mut evaluator = Evaluator::new(context, Varied::none())?;
    evaluator.one(&[])?;
    let mut lowering = Lowering::new(context, &Varied::none());
    let horizon = |cycles: usize| Horizon { cycles, node: lowering.graph.constant(cycles as f64) };
    let horizons: Vec<Horizon> = evaluator.horizons(&[])?.into_iter().map(horizon).collect();
    let arms = Expansion::new(&mut lowering, &horizons)?.arms;
    let boundaries = 1 + arms.iter().map(|arm| arm.cycles).max().unwrap_or(0);
    let values = (boundaries * model.strategies.len()).saturating_mul(model.states.len() + model.outcomes.len());
    limits::check(values, limits::TRACE_VALUES, || text!("values in the trace", "トレースの値"))?;
    let graph = &lowering.graph;
    let tapes = walk::tapes(graph, &arms, |_| true)?;
    let mut registers = vec![Lanes::default(); graph.size()];
    let mut traces = Vec::new();
    let groups = context.groups().len();
    for (arms, tapes) in arms.chunks(groups).zip(tapes.chunks(groups)) {
        let constant = |id: Id| graph.value(id).unwrap_or(0.0);
        let whole: f64 = arms.iter().map(|arm| constant(arm.weight)).sum();
        let boundaries = 1 + arms.iter().map(|arm| arm.cycles).max().unwrap_or(0);
        let mut trace = Trace {
            cycle_years: constant(arms[0].cycle_years),
            shares: vec![vec![0.0; model.states.len()]; boundaries],
            accrued: vec![vec![0.0; model.outcomes.len()]; boundaries],
            ..Trace::default()
        };
        for (arm, tape) in arms.iter().zip(tapes) {
            let mut walk = Walk::new(arm, tape, &model.tables, &mut registers, constant(arm.weight) / whole);
            let mut recorder = Recorder { trace: &mut trace, last: arm.cycles };
            for cycle in 0..=arm.cycles {
                walk.step(cycle, &mut recorder);
            }
        }
        for boundary in 1..boundaries {
            for outcome in 0..model.outcomes.len() {
                trace.accrued[boundary][outcome] += trace.accrued[boundary - 1][outcome];
            }
        }
        // Huge amounts of opposite signs can cancel in a total, yet not in its parts.
        for amounts in trace.accrued.iter().chain(trace.by_place.values()) {
            for (amount, outcome) in amounts.iter().zip(model.outcomes.keys()) {
                limits::check_size(*amount, outcome)?;
            }
        }
        traces.push(trace);
    }
    Ok(traces)
}

/// Adds one group to a trace.
struct Recorder<'a> {
    trace: &'a mut Trace,
    /// The group's last boundary.
    last: usize,
}

impl Witness for Recorder<'_> {
    fn present(&mut self, state: usize, boundary: usize, share: f64) {
        // A group whose run is shorter stays where it ended.
        let end = if boundary == self.last { self.trace.shares.len() } else { boundary + 1 };
        for shares in &mut self.trace.shares[boundary..end] {
            shares[state] += share;
        }
    }

    fn moved(&mut self, from: Option<usize>, to: usize, share: f64) {
        if let Some(from) = from.filter(|&from| from != to && share > 0.0) {
            let largest = self.trace.flows.entry((from, to)).or_default();
            *largest = largest.max(share);
        }
    }

    fn earned(&mut self, place: Option<Place>, outcome: usize, when: When, amount: f64) {
        let accrued = &mut self.trace.accrued[when.boundary()];
        accrued[outcome] += amount;
        self.trace.by_place.entry(place).or_insert_with(|| vec![0.0; accrued.len()])[outcome] += amount;
    }
}
