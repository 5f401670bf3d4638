//! A model compiled for one horizon and one set of varied parameters.

use super::bound::{self, Bound};
use super::diagnosis::Diagnosis;
use super::fault::{Check, Site, Subject};
use super::kernel::{PAIR, Pass, Scratch};
use super::passes::Passes;
use super::rerun::{Met, Rerun};
use super::{Arm, Expansion, Fault, Horizon, Lowering, Moment, Varied};
use crate::Problem;
use crate::formula::{Binary, Graph, Id, LANES, Lanes, Node, Tape};
use crate::messages::survival::{OddRuns, Oddity};
use crate::model::{Context, GroupTotals, Model, NEVER, Named};
use rustc_hash::FxHashMap;

pub struct Program<'m> {
    model: &'m Model,
    graph: Graph,
    names: FxHashMap<Id, &'m str>,
    checks: Vec<Check<'m>>,
    /// The parameters' values, then each pass's totals.
    inputs: Vec<Lanes>,
    parameters: usize,
    before: Tape,
    bounds: Vec<Bound>,
    passes: Vec<Pass>,
    after: Tape,
    /// The threshold, each strategy's cost and effect, and then its outcomes if all were asked for.
    outputs: Vec<Id>,
    registers: Vec<Lanes>,
    scratch: Scratch,
    /// It goes backward, with true powers. Any other can mark a run that is valid, and cannot say why one is not.
    pub is_plain: bool,
    oddities: Vec<Oddity>,
    bytes: usize,
    /// Made at the first fault.
    diagnosis: Option<Diagnosis>,
    /// What a run made forwards needs. For each arm and outcome, `arm_totals` has the input that receives its total.
    arms: Vec<Arm>,
    arm_totals: Vec<Vec<Id>>,
    outcomes: Vec<usize>,
    rerun: Option<Option<Rerun>>,
}

impl<'m> Program<'m> {
    /// `cycles` has one entry for each arm. Powers are taken by logarithms where that is safe.
    pub fn quick(context: &'m Context<'m>, varied: &Varied, cycles: &[usize]) -> Result<Program<'m>, Problem> {
        let compiled = |takes_logarithms: bool| {
            let mut lowering = Lowering::new(context, varied);
            lowering.graph.powers_by_logarithm = takes_logarithms.then(Vec::new);
            Program::new(lowering, varied, cycles, true)
        };
        match compiled(true) {
            Ok(program) if program.graph.is_tipped_by_powers() => compiled(false),
            first => first,
        }
        // What is quick may be the larger, and must not be refused for that.
        .or_else(|problem| {
            if varied.parameters.is_empty() { Err(problem) } else { Program::plain(context, varied, cycles) }
        })
    }

    pub fn plain(context: &'m Context<'m>, varied: &Varied, cycles: &[usize]) -> Result<Program<'m>, Problem> {
        Program::new(Lowering::new(context, varied), varied, cycles, false)
    }

    fn new(mut lowering: Lowering<'m>, varied: &Varied, cycles: &[usize], is_quick: bool) -> Result<Self, Problem> {
        let model = lowering.context.model;
        let horizons: Vec<Horizon> =
            cycles.iter().map(|&cycles| Horizon { cycles, node: lowering.graph.constant(cycles as f64) }).collect();
        let Expansion { arms, checks } = Expansion::new(&mut lowering, &horizons)?;
        let mut checks = checks.list;
        let outcomes = if varied.all_outcomes { (0..model.outcomes.len()).collect() } else { compared(model) };
        // Every further pass goes over all the moves and operations again.
        let size = lowering.graph.size() + arms.iter().map(Arm::size).sum::<usize>();
        lowering.spend(size.saturating_mul(outcomes.len().saturating_sub(1) / PAIR))?;
        let parameters = varied.parameters.len();
        let by_cycle = checks.iter().filter(|check| needs_bound(check) && lowering.graph.varies(check.node).by_cycle);
        let by_cycle = Bound::of_all(by_cycle);
        let unplanned = || Passes::none(&arms, by_cycle.clone(), parameters);
        let backward = unplanned().backward(&mut lowering.graph, &arms, &outcomes);
        let forward =
            (is_quick && varied.is_sampled).then(|| unplanned().forward(&mut lowering.graph, &arms, &outcomes));
        let forward = forward.filter(|forward| forward.operations() < backward.operations());
        let is_plain = forward.is_none() && lowering.graph.powers_by_logarithm.as_ref().is_none_or(Vec::is_empty);
        let Passes { list: mut passes, arm_totals, inputs, .. } = forward.unwrap_or(backward);
        let (oddities, watched): (Vec<Oddity>, Vec<Id>) = lowering.oddities.iter().copied().unzip();
        if let Some(longest) = passes.iter_mut().rev().max_by_key(|pass| pass.cycles) {
            longest.watched = watched;
        }
        let before_totals = checks.len();
        let outputs = outputs(&mut lowering, &arms, &arm_totals, varied.all_outcomes, &mut checks)?;

        let Lowering { graph, names, .. } = lowering;
        let (early, late) = checks.split_at(before_totals);
        let is_bounded = |check: &&Check| needs_bound(check) && !graph.varies(check.node).by_cycle;
        let bounds = Bound::of_all(early.iter().filter(is_bounded).chain(late));
        let roots = passes.iter().flat_map(Pass::roots).chain(early.iter().map(|check| check.node));
        let after_roots = outputs.iter().copied().chain(late.iter().map(|check| check.node));
        let timeless = graph.live(roots.chain(after_roots)).into_iter().filter(|&id| !graph.varies(id).by_cycle);
        let (by_input, constants): (Vec<Id>, Vec<Id>) = timeless.partition(|&id| graph.varies(id).by_input);
        let mut needs_totals = vec![false; graph.size()];
        let (after, before): (Vec<Id>, Vec<Id>) = by_input.into_iter().partition(|&id| {
            needs_totals[id.index()] = match graph.node(id) {
                Node::Input(input) => input as usize >= parameters,
                node => node.operands().any(|operand| needs_totals[operand.index()]),
            };
            needs_totals[id.index()]
        });
        let mut registers = vec![Lanes::default(); graph.size()];
        Tape::new(&graph, constants).run(&model.tables, &[], &mut registers);
        let mut spent = (0, 0);
        for pass in &mut passes {
            pass.prepare(&graph, &model.tables, &mut registers, &mut spent)?;
        }
        Ok(Program {
            model,
            inputs: vec![Lanes::default(); inputs],
            parameters,
            before: Tape::new(&graph, before),
            bounds,
            after: Tape::new(&graph, after),
            scratch: Scratch::default(),
            is_plain,
            oddities,
            bytes: 128 * (graph.size() + size) + 8 * spent.1,
            diagnosis: None,
            rerun: None,
            arms,
            arm_totals,
            outcomes,
            passes,
            outputs,
            registers,
            graph,
            names,
            checks,
        })
    }

    /// Runs up to [`LANES`] parameter sets, and says which lanes hold a result.
    pub fn run<'r>(&mut self, rows: impl Iterator<Item = &'r [f64]>) -> [bool; LANES] {
        for (lane, row) in rows.enumerate() {
            self.inputs.iter_mut().zip(row).for_each(|(input, value)| input.0[lane] = *value);
        }
        let tables = &self.model.tables;
        let mut invalid = [0; LANES];
        self.before.run(tables, &self.inputs, &mut self.registers);
        self.scratch.totals.clear();
        self.scratch.least.clear();
        self.scratch.least.resize(self.oddities.len(), Lanes::splat(NEVER));
        for pass in &self.passes {
            pass.run(tables, &mut self.registers, &mut invalid, &mut self.scratch);
        }
        self.inputs[self.parameters..].copy_from_slice(&self.scratch.totals);
        self.after.run(tables, &self.inputs, &mut self.registers);
        bound::mark_all(&self.bounds, &self.registers, &mut invalid);
        invalid.map(|marks| marks == 0)
    }

    pub fn outputs(&self, lane: usize) -> impl Iterator<Item = f64> {
        self.outputs.iter().map(move |id| self.registers[id.index()].0[lane])
    }

    pub fn oddities(&self, lane: usize) -> impl Iterator<Item = OddRuns> {
        let all = self.oddities.iter().zip(&self.scratch.least);
        all.map(move |(&oddity, least)| OddRuns { oddity, runs: 1, from: least.0[lane] }).filter(|odd| odd.from < NEVER)
    }

    /// For a lane that the latest run marked: finds its earliest fault, or else puts its outputs right.
    pub fn reconsider(&mut self, lane: usize) -> Result<(), Fault<'m>> {
        let Some(fault) = self.earliest_fault(lane, &Met::AT_ONCE) else {
            return Err(Fault::unexplained(self.model, &self.arms));
        };
        if !fault.site.is_excused_if_empty(fault.value) {
            return Err(fault);
        }
        let Some(rerun) = self.rerun.get_or_insert_with(|| Rerun::new(&self.graph, &self.arms)) else {
            return Err(fault);
        };
        let tables = &self.model.tables;
        let inputs: Vec<Lanes> =
            self.inputs[..self.parameters].iter().map(|input| Lanes::splat(input.0[lane])).collect();
        let totals = match rerun.totals(&self.arms, tables, &inputs, &self.outcomes) {
            Ok(totals) => totals,
            Err(met) => return Err(self.earliest_fault(lane, &met).unwrap_or(fault)),
        };
        for (&node, total) in self.arm_totals.iter().flatten().zip(totals.concat()) {
            if let Node::Input(input) = self.graph.node(node) {
                self.inputs[input as usize].0[lane] = total;
            }
        }
        self.after.run(tables, &self.inputs, &mut self.registers);
        self.earliest_fault(lane, &Met::NEVER).map_or(Ok(()), Err)
    }

    /// Before it is `met`, what has no value in a state is known to harm no one.
    fn earliest_fault(&mut self, lane: usize, met: &Met) -> Option<Fault<'m>> {
        let Program { model, graph, names, checks, registers, .. } = self;
        let diagnosis = self.diagnosis.get_or_insert_with(|| Diagnosis::new(graph, checks));
        diagnosis.earliest(model, graph, names, checks, met, |id| registers[id.index()].0[lane])
    }

    pub fn operations(&self) -> usize {
        self.passes.iter().map(Pass::operations).sum()
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Whether any result, or its being valid, can depend on each varied parameter.
    pub fn reads(&self) -> Vec<bool> {
        let mut read = vec![false; self.inputs.len()];
        let bounded = self.checks.iter().filter(|check| needs_bound(check)).map(|check| check.node);
        let roots = self.passes.iter().flat_map(Pass::roots).chain(self.outputs.iter().copied()).chain(bounded);
        for id in self.graph.live(roots) {
            if let Node::Input(input) = self.graph.node(id) {
                read[input as usize] = true;
            }
        }
        read.truncate(self.parameters);
        read
    }
}

/// An amount that is not finite shows in the total, so the kernel need not look at it.
fn needs_bound(check: &Check) -> bool {
    !matches!(check.site.subject, Subject::Amount(_))
}

/// The outcomes that the comparison's cost and effect are made of.
fn compared(model: &Model) -> Vec<usize> {
    let mut used = Named::default();
    for formula in [&model.compare.cost, &model.compare.effect] {
        formula.expr.for_each_name(&mut |name| {
            used.extend(model.outcomes.get_index_of(name).map(|index| (name.to_owned(), index)))
        });
    }
    used.into_values().collect()
}

fn outputs<'m>(
    lowering: &mut Lowering<'m>,
    arms: &[Arm],
    arm_totals: &[Vec<Id>],
    all_outcomes: bool,
    checks: &mut Vec<Check<'m>>,
) -> Result<Vec<Id>, Problem> {
    let context = lowering.context;
    let compare = &context.model.compare;
    // These come last in a diagnosis, since a fault in any cycle spoils them too.
    let end = arms.iter().map(|arm| arm.cycles + 1).max().unwrap_or(0);
    let mut checked = |node: Id, site: Site<'m>| {
        checks.push(Check { node, site, window: (end, end) });
        node
    };
    lowering.enter(None, context.only_group);
    let wtp = match context.settings.wtp {
        Some(wtp) => lowering.graph.constant(wtp),
        None => lowering.formula(&compare.wtp, Moment::default())?,
    };
    let (mut outputs, mut outcomes) = (vec![checked(wtp, Site::of(Subject::Number, &compare.wtp))], Vec::new());
    let groups = context.groups().len();
    for (arms, totals) in arms.chunks(groups).zip(arm_totals.chunks(groups)) {
        let (graph, strategy) = (&mut lowering.graph, Some(arms[0].strategy));
        let whole = arms.iter().fold(Id::ZERO, |sum, arm| graph.add(sum, arm.weight));
        if let Some(group) = context.model.groups.values().next() {
            checked(whole, Site { strategy, ..Site::of(Subject::AllGroupWeights, &group.weight) });
        }
        let mean = |(outcome, name): (usize, &'m String)| {
            let sum = arms
                .iter()
                .zip(totals)
                .fold(Id::ZERO, |sum, (arm, totals)| graph.add_product(sum, arm.weight, totals[outcome]));
            (name.as_str(), graph.binary(Binary::Divide, sum, whole))
        };
        lowering.bound = context.model.outcomes.keys().enumerate().map(mean).collect();
        for (outcome, &(_, total)) in lowering.bound.iter().enumerate().filter(|total| total.1.1 != Id::ZERO) {
            checked(
                total,
                Site { subject: Subject::Total(outcome), place: None, formula: None, strategy, group: None },
            );
        }
        outcomes.extend(lowering.bound.iter().map(|&(_, total)| total).filter(|_| all_outcomes));
        let members: Vec<GroupTotals> = arms
            .iter()
            .zip(totals)
            .map(|(arm, totals)| GroupTotals { group: arm.group, weight: arm.weight, totals })
            .collect();
        let compared = lowering.compared(arms[0].strategy, &members)?;
        for (node, formula) in compared.into_iter().zip([&compare.cost, &compare.effect]) {
            outputs.push(checked(node, Site { strategy, ..Site::of(Subject::Number, formula) }));
        }
    }
    Ok([outputs, outcomes].concat())
}
