//! Runs batches of parameter sets, compiling one program for each horizon that they ask for.

use super::fault::{self, Site, Subject};
use super::program::Program;
use super::{Fault, Lowering, Moment, Varied};
use crate::formula::{Id, LANES, Lanes, Tape};
use crate::messages::survival::OddRuns;
use crate::model::Context;
use crate::{Error, Result};
use std::collections::BTreeMap;

/// Compiled programs are forgotten once they hold about this many bytes together.
const PROGRAM_BYTES: usize = 64_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Point {
    pub cost: f64,
    pub effect: f64,
}

impl Point {
    pub fn net_benefit(self, wtp: f64) -> f64 {
        wtp * self.effect - self.cost
    }
}

/// The results of one parameter set.
#[derive(Clone, Debug)]
pub struct Totals {
    values: Vec<f64>,
    strategies: usize,
    pub odd: Vec<OddRuns>,
}

impl Totals {
    pub fn wtp(&self) -> f64 {
        self.values[0]
    }

    /// Each strategy's cost and effect in turn.
    pub fn pairs(&self) -> &[f64] {
        &self.values[1..=2 * self.strategies]
    }

    pub fn point(&self, strategy: usize) -> Point {
        Point { cost: self.pairs()[2 * strategy], effect: self.pairs()[2 * strategy + 1] }
    }

    pub fn points(&self) -> Vec<Point> {
        (0..self.strategies).map(|strategy| self.point(strategy)).collect()
    }

    /// By more than rounding, in any figure.
    pub fn differs_from(&self, other: &Totals) -> bool {
        self.values.iter().zip(&other.values).any(|(a, b)| (a - b).abs() > 1e-12 * a.abs().max(b.abs()))
    }

    /// Empty unless all outcomes were asked for.
    pub fn outcomes(&self, strategy: usize) -> &[f64] {
        let all = &self.values[1 + 2 * self.strategies..];
        let count = all.len() / self.strategies;
        &all[strategy * count..][..count]
    }
}

pub struct Evaluator<'m> {
    varied: Varied,
    /// Holds the nodes for each arm's number of cycles.
    lowering: Lowering<'m>,
    horizon_nodes: Vec<Id>,
    horizon_tape: Tape,
    registers: Vec<Lanes>,
    /// By each arm's cycles, and by whether the plain one was asked for.
    programs: BTreeMap<(Vec<usize>, bool), Program<'m>>,
}

impl<'m> Evaluator<'m> {
    pub fn new(context: &'m Context<'m>, varied: Varied) -> Result<Evaluator<'m>> {
        let mut lowering = Lowering::new(context, &varied);
        let mut horizon_nodes = Vec::new();
        for (strategy, group) in context.arms() {
            lowering.enter(Some(strategy), group);
            horizon_nodes.push(lowering.formula(&context.model.run.cycles, Moment::default())?);
        }
        let horizon_tape = Tape::new(&lowering.graph, lowering.graph.live(horizon_nodes.iter().copied()));
        let registers = vec![Lanes::default(); lowering.graph.size()];
        Ok(Evaluator { varied, lowering, horizon_nodes, horizon_tape, registers, programs: BTreeMap::new() })
    }

    /// Hands each of `count` parameter sets' results to `receive`, in no fixed order. `rows` holds the sets end to end.
    pub fn each(
        &mut self,
        rows: &[f64],
        count: usize,
        mut receive: impl FnMut(usize, Result<&Totals, Fault<'m>>),
    ) -> Result<()> {
        let width = self.varied.parameters.len();
        let row = |index: usize| &rows[index * width..][..width];
        let mut by_horizon: BTreeMap<Vec<usize>, Vec<usize>> = BTreeMap::new();
        let alike = if self.horizon_varies() { 1 } else { count.max(1) };
        for first in (0..count).step_by(alike) {
            match self.cycles(row(first)) {
                Ok(cycles) => by_horizon.entry(cycles).or_default().extend(first..first + alike),
                Err(fault) => (first..first + alike).for_each(|index| receive(index, Err(fault.clone()))),
            }
        }
        let mut totals =
            Totals { values: Vec::new(), odd: Vec::new(), strategies: self.lowering.context.model.strategies.len() };
        for (cycles, members) in by_horizon {
            // What the quick program cannot vouch for is run again by the plain one.
            let mut pending = members;
            for is_plain in [false, true] {
                if pending.is_empty() {
                    break;
                }
                let program = self.program(cycles.clone(), is_plain)?;
                for batch in std::mem::take(&mut pending).chunks(LANES) {
                    let valid = program.run(batch.iter().map(|&index| row(index)));
                    for (lane, &index) in batch.iter().enumerate() {
                        if !valid[lane] && !program.is_plain {
                            pending.push(index);
                            continue;
                        }
                        let verdict = if valid[lane] { Ok(()) } else { program.reconsider(lane) };
                        totals.values.clear();
                        totals.values.extend(program.outputs(lane));
                        totals.odd.clear();
                        totals.odd.extend(program.oddities(lane));
                        receive(index, verdict.map(|()| &totals));
                    }
                }
            }
        }
        Ok(())
    }

    pub fn all(&mut self, rows: &[Vec<f64>]) -> Result<Vec<Result<Totals>>> {
        let Context { model, meter, .. } = self.lowering.context;
        // Results are counted as they come. Dividing the rows into steps would part those that run together.
        let mut steps = meter.steps(rows.len());
        let mut results = vec![Err(Error { problems: Vec::new() }); rows.len()];
        self.each(&rows.concat(), rows.len(), |index, result| {
            steps.begin();
            results[index] = result.cloned().map_err(|fault| fault.problem(model).into());
        })?;
        Ok(results)
    }

    pub fn one(&mut self, row: &[f64]) -> Result<Totals> {
        self.all(&[row.to_vec()])?.remove(0)
    }

    pub fn horizon_varies(&self) -> bool {
        self.horizon_nodes.iter().any(|&node| self.lowering.graph.varies(node).by_input)
    }

    /// Each arm's number of cycles.
    pub fn horizons(&mut self, row: &[f64]) -> Result<Vec<usize>> {
        self.cycles(row).map_err(|fault| fault.problem(self.lowering.context.model).into())
    }

    /// Whether any result, or its being valid, can depend on each varied parameter, at the horizon of `row`.
    pub fn reads(&mut self, row: &[f64]) -> Result<Vec<bool>> {
        let cycles = self.horizons(row)?;
        let mut read = self.program(cycles, false)?.reads();
        for (_, node) in self.horizon_tape.steps() {
            if let crate::formula::Node::Input(input) = node {
                read[*input as usize] = true;
            }
        }
        Ok(read)
    }

    /// The kernel's multiplications and additions for one parameter set.
    pub fn operations(&mut self, row: &[f64]) -> Result<usize> {
        let cycles = self.horizons(row)?;
        Ok(self.program(cycles, false)?.operations())
    }

    fn program(&mut self, cycles: Vec<usize>, is_plain: bool) -> Result<&mut Program<'m>> {
        let key = (cycles, is_plain);
        if !self.programs.contains_key(&key)
            && self.programs.values().map(Program::bytes).sum::<usize>() > PROGRAM_BYTES
        {
            self.programs.clear();
        }
        Ok(match self.programs.entry(key) {
            std::collections::btree_map::Entry::Occupied(known) => known.into_mut(),
            std::collections::btree_map::Entry::Vacant(new) => {
                let compile = if is_plain { Program::plain } else { Program::quick };
                let program = compile(self.lowering.context, &self.varied, &new.key().0)?;
                new.insert(program)
            }
        })
    }

    fn cycles(&mut self, row: &[f64]) -> Result<Vec<usize>, Fault<'m>> {
        let Lowering { context, graph, names, .. } = &self.lowering;
        let inputs: Vec<Lanes> = row.iter().map(|value| Lanes::splat(*value)).collect();
        self.horizon_tape.run(&context.model.tables, &inputs, &mut self.registers);
        let value = |id: Id| self.registers[id.index()].0[0];
        let whole = |&node: &Id| {
            let cycles = value(node).round();
            if Subject::Cycles.allows(cycles) && (cycles - value(node)).abs() < 1e-9 {
                return Ok((cycles as usize).min(context.most_cycles.unwrap_or(usize::MAX)));
            }
            let cause = (!cycles.is_finite()).then(|| fault::cause(context.model, graph, names, node, value).into());
            Err(Fault {
                site: Site::of(Subject::Cycles, &context.model.run.cycles),
                cycle: 0,
                value: value(node),
                cause,
            })
        };
        self.horizon_nodes.iter().map(whole).collect()
    }
}
