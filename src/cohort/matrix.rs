//! One cycle's moves from state to state, read from the same cells as the totals.

use super::walk::{self, Walk, When, Witness};
use super::{Evaluator, Expansion, Horizon, Lowering, Varied};
use crate::formula::Lanes;
use crate::model::{Context, Place};
use crate::{Error, Result, text};

struct NoOne;

impl Witness for NoOne {
    fn present(&mut self, _: usize, _: usize, _: f64) {}
    fn moved(&mut self, _: Option<usize>, _: usize, _: f64) {}
    fn earned(&mut self, _: Option<Place>, _: usize, _: When, _: f64) {}
}

/// A row is the mean over those who are in its state at that cycle, whatever their group and state time. For an empty
/// state, or with `state_time` given, it is the mean over groups at that state time, or at 0.
pub fn matrix(context: &Context, strategy: usize, cycle: usize, state_time: Option<usize>) -> Result<Vec<Vec<f64>>> {
    let (model, count) = (context.model, context.model.states.len());
    let mut evaluator = Evaluator::new(context, Varied::none())?;
    evaluator.one(&[])?;
    let mut lowering = Lowering::new(context, &Varied::none());
    let horizon = |cycles: usize| Horizon { cycles, node: lowering.graph.constant(cycles as f64) };
    let horizons: Vec<Horizon> = evaluator.horizons(&[])?.into_iter().map(horizon).collect();
    let all_arms = Expansion::with_every_state(&mut lowering, &horizons, Some(state_time.unwrap_or(0)))?.arms;
    let arms = &all_arms[strategy * context.groups().len()..][..context.groups().len()];
    let last = arms.iter().map(|arm| arm.cycles.saturating_sub(1)).max().unwrap_or(0);
    if cycle > last {
        return Err(Error::new(
            text!("No one moves in cycle {cycle}.", "サイクル {cycle} の遷移はありません。"),
            text!("The cycles run from 0 to {last}.", "サイクルは 0〜{last} です。"),
        ));
    }
    let graph = &lowering.graph;
    let weight = |arm: &super::Arm| graph.value(arm.weight).unwrap_or(0.0);
    let whole: f64 = arms.iter().map(weight).sum();
    let mut registers = vec![Lanes::default(); graph.size()];
    let (mut present, mut of_present) = (vec![0.0; count], vec![vec![0.0; count]; count]);
    let mut of_anyone = of_present.clone();
    for (arm, tape) in arms.iter().zip(walk::tapes(graph, arms, |_| true)?) {
        let mut walk = Walk::new(arm, &tape, &model.tables, &mut registers, weight(arm) / whole);
        (0..cycle).for_each(|earlier| walk.step(earlier, &mut NoOne));
        for (cell, share) in arm.cells.iter().zip(walk.arrive(cycle, &mut NoOne)).filter(|(_, share)| *share > 0.0) {
            present[cell.state] += share;
            walk.spread(cell, share, &mut of_present[cell.state]);
        }
        for (&(cell, _), row) in arm.start.moves[arm.start.moves.len() - count..].iter().zip(&mut of_anyone) {
            walk.spread(&arm.cells[cell], weight(arm) / whole, row);
        }
    }
    for ((row, moving), present) in of_anyone.iter_mut().zip(of_present).zip(present) {
        // Smaller shares have lost their digits.
        if state_time.is_none() && present > 1e-280 {
            *row = moving.into_iter().map(|moving| moving / present).collect();
        }
    }
    Ok(of_anyone)
}
