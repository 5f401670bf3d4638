//! The graph behind the workbook, with what each of its results is for.

use super::sheet::{COLUMNS, FIRST_ROW, Style, Tab, fixed};
use super::terms::{self, Column, Uses};
use crate::base::limits;
use crate::cohort::{Arm, Expansion, Horizon, Lowering, Moment, Varied};
use crate::formula::{Graph, Id, Lanes, Node, Tape, Unary};
use crate::model::{Context, GroupTotals, Model, OutcomeKind};
use crate::{Language, Result, Text, text};
use rustc_hash::FxHashMap;

/// One strategy for one group.
pub struct ArmPlan {
    pub label: Text,
    pub weight: Id,
    /// The rows provided, and the node for the cycles in use.
    pub horizon: Horizon,
    /// The model's own formula for the cycles, before it is rounded.
    pub exact_cycles: Id,
    /// The cohort's age, or else the years gone by.
    pub clock: Id,
    /// The states, then each outcome's amounts.
    pub columns: Vec<Column>,
    pub uses: Uses,
}

/// The graph's inputs are the parameters, then each strategy's outcome totals, and then each trace's.
pub struct Plan<'m> {
    pub model: &'m Model,
    pub language: Language,
    pub graph: Graph,
    pub names: FxHashMap<Id, &'m str>,
    /// All the names of a node that several named formulas come to.
    pub synonyms: FxHashMap<Id, Vec<&'m str>>,
    pub arms: Vec<ArmPlan>,
    pub wtp: Id,
    /// Each strategy's cost and effect.
    pub compared: Vec<[Id; 2]>,
}

impl<'m> Plan<'m> {
    pub fn new(context: &'m Context<'m>, language: Language) -> Result<Plan<'m>> {
        let model = context.model;
        let varied = Varied { parameters: (0..model.parameters.len()).collect(), ..Varied::none() };
        let mut lowering = Lowering::new(context, &varied);
        lowering.graph.keeps_look_ups = true;
        let (mut horizons, mut timing) = (Vec::new(), Vec::new());
        for (strategy, group) in context.arms() {
            lowering.enter(Some(strategy), group);
            let exact = lowering.formula(&model.run.cycles, Moment::default())?;
            let age = model.run.age.as_ref().map(|age| lowering.formula(age, Moment::at(Id::ZERO))).transpose()?;
            let time = lowering.name("time", Moment::at(Id::CYCLE))?;
            let graph = &mut lowering.graph;
            let half = graph.constant(0.5);
            let raised = graph.add(exact, half);
            horizons
                .push(Horizon { cycles: most_cycles(model, graph, exact), node: graph.unary(Unary::Floor, raised) });
            timing.push((exact, graph.add(age.unwrap_or(Id::ZERO), time)));
        }
        let expansion = Expansion::new(&mut lowering, &horizons)?;
        let (mut arms, mut size) = (Vec::new(), 0);
        for ((arm, horizon), (exact_cycles, clock)) in expansion.arms.iter().zip(horizons).zip(timing) {
            limits::check(arm.cells.len(), COLUMNS, || text!("columns for Excel", "Excel の列"))?;
            lowering.names.insert(horizon.node, "cycles");
            let mut uses = vec![
                (horizon.node, text!("Cycles in the run", "サイクル数")),
                (exact_cycles, text!("Cycles before rounding", "丸める前のサイクル数")),
                (arm.weight, text!("The group's weight", "グループの重み")),
                (clock, clock_label(model)),
            ];
            let columns = terms::columns(model, &mut lowering.graph, arm, &mut uses);
            let row_size: usize = columns.iter().map(|column| 1 + column.terms.len()).sum();
            size = row_size.saturating_mul(horizon.cycles + 1).saturating_add(size);
            check_size(size)?;
            let label = arm_label(model, arm);
            arms.push(ArmPlan { label, weight: arm.weight, horizon, exact_cycles, clock, columns, uses });
        }
        lowering.enter(None, None);
        let wtp = lowering.formula(&model.compare.wtp, Moment::default())?;
        let (mut compared, outcomes) = (Vec::new(), model.outcomes.len());
        let mut inputs = model.parameters.len()..;
        let mut totals = |count: usize| -> Vec<Vec<Id>> {
            (0..count)
                .map(|_| inputs.by_ref().take(outcomes).map(|input| lowering.graph.input(input)).collect())
                .collect()
        };
        let (of_strategies, of_arms) = (totals(model.strategies.len()), totals(arms.len()));
        for (strategy, own) in of_strategies.into_iter().enumerate() {
            let members = expansion.arms.iter().zip(&of_arms).filter(|(arm, _)| arm.strategy == strategy);
            let groups: Vec<_> =
                members.map(|(arm, totals)| GroupTotals { group: arm.group, weight: arm.weight, totals }).collect();
            lowering.bound = model.outcomes.keys().map(String::as_str).zip(own).collect();
            compared.push(lowering.compared(strategy, &groups)?);
        }
        let names = std::mem::take(&mut lowering.names);
        let synonyms = synonyms(&mut lowering);
        Ok(Plan { model, language, graph: lowering.graph, names, synonyms, arms, wtp, compared })
    }

    /// The boundaries that the longest trace has rows for.
    pub fn boundaries(&self) -> usize {
        1 + self.arms.iter().map(|arm| arm.horizon.cycles).max().unwrap_or(0)
    }

    /// What to call a node. One that is both `cost_a` and `cost_b` is `cost`, since either would mislead.
    pub fn name(&self, id: Id) -> Option<&'m str> {
        let name = *self.names.get(&id)?;
        let Some(synonyms) = self.synonyms.get(&id) else { return Some(name) };
        let mut stems = name.rmatch_indices('_').map(|(end, _)| &name[..end]).filter(|stem| !stem.is_empty());
        Some(stems.find(|stem| synonyms.iter().all(|other| other.starts_with(stem))).unwrap_or(name))
    }

    /// On the Totals sheet, strategies come first, and below them the traces.
    pub fn first_trace_row(&self) -> usize {
        FIRST_ROW + self.model.strategies.len() + 2
    }

    /// Where the Totals sheet holds each strategy's outcome totals in turn, and then each trace's.
    pub fn total_addresses(&self) -> impl Iterator<Item = String> {
        let strategies = (FIRST_ROW..).take(self.model.strategies.len());
        let rows = strategies.chain((self.first_trace_row()..).take(self.arms.len()));
        rows.flat_map(move |row| {
            (1..=self.model.outcomes.len()).map(move |column| Tab::Totals.at(self.language, &fixed(row, column)))
        })
    }

    pub fn total_style(&self, outcome: usize) -> Style {
        match self.model.outcomes[outcome].kind {
            OutcomeKind::Money => Style::Money,
            OutcomeKind::Risk => Style::Percent,
            OutcomeKind::Number => Style::Figure,
        }
    }

    pub fn effect_style(&self) -> Style {
        if self.model.compare.cost_benefit { Style::Money } else { Style::Figure }
    }
}

pub fn check_size(terms: usize) -> Result<()> {
    Ok(limits::check(terms, limits::WORKBOOK_TERMS, || text!("terms in the workbook's formulas", "ブックの数式の項"))?)
}

pub fn clock_label(model: &Model) -> Text {
    if model.run.age.is_some() { text!("Age", "年齢") } else { text!("Years", "経過年数") }
}

pub fn base_inputs(model: &Model) -> Vec<Lanes> {
    model.parameters.values().map(|parameter| Lanes::splat(parameter.value)).collect()
}

/// A formula that reads the time has no node of its own here, and keeps the one name that it was first met under.
fn synonyms<'m>(lowering: &mut Lowering<'m>) -> FxHashMap<Id, Vec<&'m str>> {
    let mut synonyms = FxHashMap::<Id, Vec<&str>>::default();
    lowering.bound.clear();
    lowering.enter(None, None);
    for name in lowering.context.model.formulas.keys() {
        if let Ok(id) = lowering.name(name, Moment::default()) {
            synonyms.entry(id).or_default().push(name);
        }
    }
    synonyms.retain(|_, names| names.len() > 1);
    synonyms
}

fn arm_label(model: &Model, arm: &Arm) -> Text {
    let strategy = &model.strategies[arm.strategy].label;
    match arm.group {
        Some(group) => text!("{}, {}", "{}・{}", strategy, model.groups[group].variant.label),
        None => strategy.clone(),
    }
}

/// The longest run that the inputs' ranges allow: each input in turn goes to the end that lengthens it.
fn most_cycles(model: &Model, graph: &Graph, cycles: Id) -> usize {
    let tape = Tape::new(graph, graph.live([cycles]));
    let (mut inputs, mut registers) = (base_inputs(model), vec![Lanes::default(); graph.size()]);
    let mut evaluate = |inputs: &[Lanes]| {
        tape.run(&model.tables, inputs, &mut registers);
        registers[cycles.index()].0[0]
    };
    let mut most = evaluate(&inputs);
    for &(_, node) in tape.steps() {
        let Node::Input(input) = node else { continue };
        let Some((low, high)) = model.parameters[input as usize].range else { continue };
        for end in [low, high] {
            let before = std::mem::replace(&mut inputs[input as usize], Lanes::splat(end));
            match evaluate(&inputs) {
                longer if longer > most && longer.is_finite() => most = longer,
                _ => inputs[input as usize] = before,
            }
        }
    }
    (most.round() as usize).min(limits::CYCLES)
}
