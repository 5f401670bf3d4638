//! Puts each cycle's values in the registers: those of the schedule, and those of the series.

use crate::base::limits;
use crate::cohort::bound::Bound;
use crate::cohort::schedule::Schedule;
use crate::cohort::series::{Series, Wanted, Workings};
use crate::formula::{Graph, Id, LANES, Lanes, Table};
use crate::{Problem, text};
use std::ops::Range;

#[derive(Default)]
pub struct Feed {
    cycles: usize,
    pub schedule: Schedule,
    /// What the kernel reads of it, each with the start of its values.
    scheduled: Vec<(Id, usize)>,
    pub series: Series,
}

impl Feed {
    /// Sorts the nodes that vary by cycle into the schedule and the series.
    pub fn new(
        graph: &Graph,
        tables: &[Table],
        mut wanted: Wanted,
        registers: &mut [Lanes],
        spent: &mut (usize, usize),
    ) -> Result<Feed, Problem> {
        let (cycles, read) = (wanted.cycles, wanted.results.clone());
        let checked = wanted.bounds.iter().map(|bound| bound.node).chain(wanted.watched.iter().copied());
        let roots: Vec<Id> = checked.chain(read.iter().copied()).collect();
        let by_cycle = graph.live(roots.iter().copied()).into_iter().filter(|&id| graph.varies(id).by_cycle);
        let (mixed, fixed): (Vec<Id>, Vec<Id>) = by_cycle.partition(|&id| graph.varies(id).by_input);
        wanted.results.retain(|id| mixed.binary_search(id).is_ok());
        let recorded = if mixed.iter().any(|&id| graph.node(id).looks_back()) { wanted.results.len() } else { 0 };
        let operands = mixed.iter().flat_map(|&id| graph.node(id).operands());
        let kept = distinct(roots.into_iter().chain(operands).filter(|id| fixed.binary_search(id).is_ok()));
        let effort = |nodes: &[Id]| nodes.iter().map(|&id| graph.node(id).effort()).sum::<usize>();
        let each_cycle = effort(&mixed) + effort(&fixed) / LANES + kept.len() + wanted.bounds.len();
        spent.0 = spent.0.saturating_add(each_cycle.saturating_mul(cycles));
        spent.1 = spent.1.saturating_add((fixed.len() + LANES * recorded).saturating_mul(cycles));
        limits::check(spent.0, limits::RUN_STEPS, || text!("cycles times transitions", "サイクル数×遷移数"))?;
        limits::check(spent.1, limits::CYCLE_VALUES, || {
            text!("cycles times values that change by cycle", "サイクル数×時間で変わる値")
        })?;
        let schedule = Schedule::new(graph, tables, [fixed, kept], cycles, registers);
        // What is the same for every draw need only be checked once.
        let always_holds = |bound: &Bound| {
            let values = schedule.column(bound.node);
            values.is_some_and(|values| (bound.window.0..=bound.window.1).all(|cycle| bound.allows(values[cycle])))
        };
        wanted.bounds.retain(|bound| !always_holds(bound));
        let scheduled = read.into_iter().filter_map(|id| Some((id, schedule.start(id)?))).collect();
        Ok(Feed { cycles, scheduled, series: Series::new(graph, &schedule, &mixed, wanted), schedule })
    }

    /// Begins a run, whose timeless values are in `registers`.
    pub fn begin<'a>(&'a self, mut workings: Workings<'a>, registers: &mut [Lanes]) -> Feeder<'a> {
        self.series.begin(&mut workings, registers);
        Feeder { cycles: self.cycles, feed: self, workings, filled: 0..0, first: 0 }
    }
}

pub struct Feeder<'a> {
    pub cycles: usize,
    feed: &'a Feed,
    workings: Workings<'a>,
    /// The boundaries for which the series is in hand, and the one that its memory starts with.
    filled: Range<usize>,
    first: usize,
}

impl Feeder<'_> {
    /// Every boundary must be loaded, in rising or in falling order, since that is what checks it.
    #[inline(always)]
    pub fn load(&mut self, boundary: usize, registers: &mut [Lanes]) {
        let Feed { schedule, scheduled, series, .. } = self.feed;
        if !self.filled.contains(&boundary) {
            let from = boundary - boundary % series.span;
            self.filled = from..(from + series.span).min(self.cycles + 1);
            self.first = series.fill(&mut self.workings, self.filled.clone());
        }
        for &(id, start) in scheduled {
            registers[id.index()] = Lanes::splat(schedule.values()[start + boundary]);
        }
        for &(id, start) in &series.results {
            registers[id.index()] = self.workings.memory[start + boundary - self.first];
        }
    }
}

pub fn distinct(nodes: impl Iterator<Item = Id>) -> Vec<Id> {
    let mut nodes: Vec<Id> = nodes.collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}
