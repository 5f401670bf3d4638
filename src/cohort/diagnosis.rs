//! The kernel only marks a parameter set as invalid. This goes over its checks again to say where and when.

use super::fault::{self, Check, Fault, Site};
use super::rerun::Met;
use crate::formula::{Graph, Id, LANES, Lanes, Tape};
use crate::model::Model;
use rustc_hash::FxHashMap;

pub struct Diagnosis {
    /// What the checks read of the run at fault.
    timeless: Vec<Id>,
    /// Its lanes hold successive cycles.
    by_cycle: Tape,
    timeless_checks: Vec<usize>,
    checks_by_cycle: Vec<usize>,
    registers: Vec<Lanes>,
}

impl Diagnosis {
    pub fn new(graph: &Graph, checks: &[Check]) -> Diagnosis {
        let live = graph.live(checks.iter().map(|check| check.node));
        let (by_cycle, timeless): (Vec<Id>, Vec<Id>) = live.into_iter().partition(|&id| graph.varies(id).by_cycle);
        let (checks_by_cycle, timeless_checks) =
            (0..checks.len()).partition(|&index| graph.varies(checks[index].node).by_cycle);
        let (by_cycle, registers) = (Tape::new(graph, by_cycle), vec![Lanes::default(); graph.size()]);
        Diagnosis { timeless, by_cycle, timeless_checks, checks_by_cycle, registers }
    }

    /// The first check to fail in the first cycle in which any does. `of_run` gives each timeless node's value.
    /// What has no value in a state counts only where and when it is `met`.
    pub fn earliest<'m>(
        &mut self,
        model: &'m Model,
        graph: &Graph,
        names: &FxHashMap<Id, &str>,
        checks: &[Check<'m>],
        met: &Met,
        of_run: impl Fn(Id) -> f64,
    ) -> Option<Fault<'m>> {
        self.timeless.iter().for_each(|&id| self.registers[id.index()] = Lanes::splat(of_run(id)));
        let harms_from = |site: &Site, value: f64| match site.is_excused_if_empty(value) {
            false => 0,
            true if met.may_be_in(site.place) => met.cycle,
            true => usize::MAX,
        };
        let failure = |&index: &usize| {
            let (Check { site, window, .. }, value) = (&checks[index], of_run(checks[index].node));
            let cycle = window.0.max(harms_from(site, value));
            (!site.subject.allows(value) && cycle <= window.1).then_some((cycle, index))
        };
        let mut found = self.timeless_checks.iter().filter_map(failure).min();
        let last = self.checks_by_cycle.iter().map(|&index| checks[index].window.1).max().unwrap_or(0);
        for first in (0..=last).step_by(LANES) {
            self.registers[Id::CYCLE.index()] = Lanes(std::array::from_fn(|lane| (first + lane) as f64));
            self.by_cycle.run(&model.tables, &[], &mut self.registers);
            let failure = |&index: &usize| {
                let Check { node, site, window } = &checks[index];
                let fails = |&cycle: &usize| {
                    let value = self.registers[node.index()].0[cycle - first];
                    !site.subject.allows(value) && cycle >= harms_from(site, value)
                };
                Some(((window.0.max(first)..=window.1.min(first + LANES - 1)).find(fails)?, index))
            };
            found = self.checks_by_cycle.iter().filter_map(failure).chain(found).min();
            if found.is_some_and(|(cycle, _)| cycle < first + LANES) {
                break;
            }
        }
        let (cycle, index) = found?;
        let (Check { node, site, .. }, value) = (checks[index], |id: Id| self.registers[id.index()].0[cycle % LANES]);
        let cause = (!value(node).is_finite()).then(|| fault::cause(model, graph, names, node, value).into());
        // Totals are checked one past the last boundary.
        let cycle = cycle.min(checks.last().map_or(0, |total| total.window.0.saturating_sub(1)));
        Some(Fault { site, cycle, value: value(node), cause })
    }
}
