//! The steps between inputs and traces: the Values sheet for those fixed in time, and the Cycles sheet for the rest.
//!
//! A node gets a cell when the model names it, a trace reads it, it is used twice, or it would make a formula long.

use super::formula::{At, Home, Speller, written_operands};
use super::names::Names;
use super::plan::{self, Plan};
use super::sheet::{COLUMNS, FIRST_ROW, Sheet, Style, Tab, fixed};
use super::tables::TableNames;
use crate::base::limits;
use crate::formula::{Id, Lanes, Node, Tape};
use crate::{Result, Text, say, text};
use rustc_hash::FxHashMap;

/// Sizes count the operations and operands written out. This keeps nesting inside Excel's 64 levels too.
const LONGEST_WRITTEN_OUT: usize = 24;
const LONGEST_REPEATED: usize = 5;
const MOST_LISTED: usize = 3;

pub struct Steps<'p> {
    pub speller: Speller<'p>,
    tape: Tape,
    /// The nodes on the Values sheet, and those on the Cycles sheet.
    timeless: Vec<Id>,
    timed: Vec<Id>,
    registers: Vec<Lanes>,
    /// The Cycles sheet's values, by row and then by its own column numbers.
    rows: Vec<Vec<f64>>,
}

impl<'p> Steps<'p> {
    pub fn new(plan: &'p Plan, mut inputs: Vec<String>, tables: Vec<TableNames>, names: &mut Names) -> Result<Self> {
        let (graph, language) = (&plan.graph, plan.language);
        let read_by_traces: Vec<Id> = plan.arms.iter().flat_map(|arm| &arm.uses).map(|usage| usage.0).collect();
        let live = graph.live(plan.compared.iter().flatten().chain([&plan.wtp]).chain(&read_by_traces).copied());
        let (timed, timeless): (Vec<Id>, Vec<Id>) =
            with_cells(plan, &live, &read_by_traces).into_iter().partition(|&id| graph.varies(id).by_cycle);
        limits::check(timed.len() + 1, COLUMNS, || text!("columns for Excel", "Excel の列"))?;
        plan::check_size(
            live.iter().filter(|&&id| graph.varies(id).by_cycle).count().saturating_mul(plan.boundaries()),
        )?;

        let mut homes = FxHashMap::default();
        for (index, id) in timeless.iter().enumerate() {
            let address = Tab::Values.at(language, &fixed(FIRST_ROW + index, 1));
            let name = plan.name(*id).map(|name| names.define(name, address.clone()));
            homes.insert(*id, Home::Fixed(name.unwrap_or(address)));
        }
        homes.extend(timed.iter().zip(1..).map(|(&id, column)| (id, Home::Column(column))));
        inputs.extend(plan.total_addresses());
        let mut values = plan::base_inputs(plan.model);
        values.resize(inputs.len(), Lanes::default());

        let (tape, mut registers) = (Tape::new(graph, live), vec![Lanes::default(); graph.size()]);
        let mut rows = Vec::new();
        for first in (0..plan.boundaries()).step_by(crate::formula::LANES) {
            registers[Id::CYCLE.index()] = Lanes(std::array::from_fn(|lane| (first + lane) as f64));
            tape.run(&plan.model.tables, &values, &mut registers);
            let row = |lane: usize| [Id::CYCLE].iter().chain(&timed).map(|id| registers[id.index()].0[lane]).collect();
            rows.extend((0..crate::formula::LANES).map(row));
        }
        Ok(Steps {
            speller: Speller { graph, language, inputs, tables, homes },
            tape,
            timeless,
            timed,
            registers,
            rows,
        })
    }

    /// Takes each strategy's outcome totals, which cost and effect are made of.
    pub fn receive(&mut self, plan: &Plan, totals: Vec<f64>) {
        let mut values = plan::base_inputs(plan.model);
        values.extend(totals.into_iter().map(Lanes::splat));
        self.tape.run(&plan.model.tables, &values, &mut self.registers);
    }

    /// The value of a node that has a cell, or that is fixed in time.
    pub fn value(&self, id: Id, cycle: usize) -> f64 {
        match self.speller.homes.get(&id) {
            Some(&Home::Column(column)) => self.rows[cycle][column],
            _ if id == Id::CYCLE => cycle as f64,
            _ => self.registers[id.index()].0[0],
        }
    }

    pub fn reads(&self, parameter: usize) -> bool {
        self.tape.steps().iter().any(|step| step.1 == Node::Input(parameter as u32))
    }

    pub fn sheets(&self, plan: &Plan) -> Vec<Sheet> {
        let legend = Legend::new(plan, &self.speller.homes);
        let values = (!self.timeless.is_empty()).then(|| self.values_sheet(plan, &legend));
        values.into_iter().chain((!self.timed.is_empty()).then(|| self.cycles_sheet(plan, &legend))).collect()
    }

    fn values_sheet(&self, plan: &Plan, legend: &Legend) -> Sheet {
        let note = text!(
            "What follows from the inputs and stays the same in every cycle. A → B is a survivor's chance of that move.",
            "入力から決まり、サイクルによらない値です。A → B は生存者がその遷移をする確率です。"
        );
        let mut sheet = Sheet::of(Tab::Values, plan.language, note);
        sheet.headings([
            (text!("Name", "名前"), 26),
            (text!("Value", "値"), 14),
            (text!("Used as", "用途"), 70),
            (text!("Only in", "対象"), 50),
        ]);
        for (row, &id) in (FIRST_ROW..).zip(&self.timeless) {
            if let Some(name) = plan.name(id) {
                let called = self.speller.read(id, At::default());
                sheet.text(row, 0, if called.contains('!') { name } else { &called }, Style::Plain);
            }
            sheet.formula(row, 1, &self.speller.define(id, At::default()), self.value(id, 0), Style::Plain);
            let synonyms = plan.synonyms.get(&id).map_or(String::new(), |names| names.join(" = "));
            sheet.text(row, 2, [synonyms, legend.meaning(plan, id)].join("\n").trim(), Style::Wrapped);
            sheet.text(row, 3, &legend.only_in(plan, id), Style::Wrapped);
        }
        sheet
    }

    fn cycles_sheet(&self, plan: &Plan, legend: &Legend) -> Sheet {
        let note = text!(
            "What changes with the cycle. A row's probabilities govern the move to the next row of a trace.",
            "サイクルごとに変わる値です。各行の確率は、トレースの次の行への遷移に使われます。"
        );
        let mut sheet = Sheet::of(Tab::Cycles, plan.language, note);
        let heading = |&id: &Id| {
            let parts = [plan.names.get(&id).map_or(String::new(), |&name| name.to_owned()), legend.meaning(plan, id)];
            (Text::plain(parts.join("\n").trim()), 22)
        };
        sheet.headings([(text!("Cycle", "サイクル"), 9)].into_iter().chain(self.timed.iter().map(heading)));
        (0..plan.boundaries()).for_each(|cycle| sheet.number(FIRST_ROW + cycle, 0, cycle as f64, Style::Plain));
        for (column, &id) in (1..).zip(&self.timed) {
            sheet.text(FIRST_ROW - 2, column, &legend.only_in(plan, id), Style::Wrapped);
            for cycle in 0..plan.boundaries() {
                let formula = self.speller.define(id, At { cycle, on_cycles_sheet: true });
                sheet.formula(FIRST_ROW + cycle, column, &formula, self.value(id, cycle), Style::Plain);
            }
        }
        sheet
    }
}

fn with_cells(plan: &Plan, live: &[Id], read_by_traces: &[Id]) -> Vec<Id> {
    let graph = &plan.graph;
    let (mut readers, mut wanted) = (vec![0_usize; graph.size()], vec![false; graph.size()]);
    read_by_traces.iter().chain(plan.names.keys()).for_each(|id| wanted[id.index()] = true);
    for &id in live {
        written_operands(graph.node(id)).for_each(|operand| readers[operand.index()] += 1);
        match graph.node(id) {
            Node::LookUp { key, .. } => (wanted[id.index()], wanted[key.index()]) = (true, true),
            Node::Earlier(of, _) => wanted[of.index()] = true,
            Node::RunningSum(_) => wanted[id.index()] = true,
            _ => {}
        }
    }
    let (mut sizes, mut chosen) = (vec![1; graph.size()], Vec::new());
    for &id in live {
        let size = 1 + written_operands(graph.node(id)).map(|operand| sizes[operand.index()]).sum::<usize>();
        let longest = if readers[id.index()] > 1 { LONGEST_REPEATED } else { LONGEST_WRITTEN_OUT };
        if size > longest || (size > 1 && wanted[id.index()]) {
            chosen.push(id);
        } else {
            sizes[id.index()] = size;
        }
    }
    chosen
}

/// What each step stands for, and the arms that need it. One step can serve many.
struct Legend<'p> {
    meanings: FxHashMap<Id, Vec<&'p str>>,
    arms: FxHashMap<Id, Vec<usize>>,
}

impl<'p> Legend<'p> {
    fn new(plan: &'p Plan, homes: &FxHashMap<Id, Home>) -> Legend<'p> {
        let mut legend = Legend { meanings: FxHashMap::default(), arms: FxHashMap::default() };
        for (index, arm) in plan.arms.iter().enumerate() {
            for (id, meaning) in &arm.uses {
                let (known, meaning) = (legend.meanings.entry(*id).or_default(), meaning.get(plan.language));
                if known.len() <= MOST_LISTED && !known.contains(&meaning) {
                    known.push(meaning);
                }
            }
            for id in
                plan.graph.live(arm.uses.iter().map(|usage| usage.0)).into_iter().filter(|id| homes.contains_key(id))
            {
                legend.arms.entry(id).or_default().push(index);
            }
        }
        legend
    }

    fn meaning(&self, plan: &Plan, id: Id) -> String {
        match (self.meanings.get(&id), plan.graph.node(id)) {
            (Some(meanings), _) => listed(meanings),
            (None, Node::LookUp { table, column, .. }) => {
                let table = &plan.model.tables[table as usize];
                format!("{}.{}", table.name, table.columns[column as usize])
            }
            _ if plan.names.contains_key(&id) => String::new(),
            _ => plan.language.pick("Part of a later formula", "後の式の一部").to_owned(),
        }
    }

    fn only_in(&self, plan: &Plan, id: Id) -> String {
        let Some(arms) = self.arms.get(&id).filter(|arms| arms.len() < plan.arms.len()) else { return String::new() };
        let labels = |included: bool| {
            let chosen = (0..plan.arms.len()).filter(|arm| arms.binary_search(arm).is_ok() == included);
            listed(&chosen.map(|arm| plan.arms[arm].label.get(plan.language)).collect::<Vec<_>>())
        };
        if 2 * arms.len() <= plan.arms.len() {
            return labels(true);
        }
        let others = labels(false);
        say!(plan.language, "All but: {others}", "次を除くすべて: {others}")
    }
}

fn listed(items: &[&str]) -> String {
    items[..items.len().min(MOST_LISTED)].join("; ") + if items.len() > MOST_LISTED { "; …" } else { "" }
}
