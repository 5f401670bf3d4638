//! Divides a model's arms and outcomes among passes of the kernel, backward or forward.

use super::Arm;
use super::bound::Bound;
use super::chain::Chain;
use super::kernel::{Backward, Flows, PAIR, Pair, Pass, Way};
use crate::formula::{Graph, Id};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub struct Passes {
    pub list: Vec<Pass>,
    /// For each arm and outcome, the node of its total. Going backward, that is an input.
    pub arm_totals: Vec<Vec<Id>>,
    /// The parameters, and then the totals of each pass.
    pub inputs: usize,
    /// Until the longest pass takes them, which checks for all.
    bounds: Vec<Bound>,
    longest: usize,
}

impl Passes {
    /// `bounds` are those on what changes by cycle.
    pub fn none(arms: &[Arm], bounds: Vec<Bound>, parameters: usize) -> Passes {
        Passes {
            list: Vec::new(),
            arm_totals: arms.iter().map(|arm| vec![Id::ZERO; arm.yearly_weights.len()]).collect(),
            inputs: parameters,
            bounds,
            longest: arms.iter().map(|arm| arm.cycles).max().unwrap_or(0),
        }
    }

    pub fn backward(mut self, graph: &mut Graph, arms: &[Arm], outcomes: &[usize]) -> Passes {
        // A comparison that reads no outcome still needs a pass to check the probabilities.
        for pair in outcomes.chunks(PAIR).chain(outcomes.is_empty().then_some(outcomes)) {
            let of_pair = |ids: &[Id]| -> Pair<Id> {
                std::array::from_fn(|slot| pair.get(slot).map_or(Id::ZERO, |&outcome| ids[outcome]))
            };
            let counting = |arm: &Arm| (arm.cycles, of_pair(&arm.yearly_weights), of_pair(&arm.arrival_discounts));
            for ((cycles, weights, discounts), members) in alike(arms, counting) {
                let chain = Chain::new(graph, &members.iter().map(|&arm| &arms[arm]).collect::<Vec<_>>(), pair);
                self.add(Way::Backward(Backward::new(&chain, weights, discounts)), cycles);
                for arm in members {
                    for (slot, &outcome) in pair.iter().enumerate() {
                        self.arm_totals[arm][outcome] = graph.input(self.inputs + slot);
                    }
                    self.inputs += PAIR;
                }
            }
        }
        self
    }

    pub fn forward(mut self, graph: &mut Graph, arms: &[Arm], outcomes: &[usize]) -> Passes {
        for (cycles, members) in alike(arms, |arm| arm.cycles) {
            let (flows, totals) =
                Flows::new(graph, &members.iter().map(|&arm| &arms[arm]).collect::<Vec<_>>(), outcomes);
            for (arm, totals) in members.into_iter().zip(totals) {
                for (&outcome, total) in outcomes.iter().zip(totals) {
                    self.arm_totals[arm][outcome] = total.node(graph, &flows, self.inputs);
                }
            }
            self.inputs += flows.tallies();
            self.add(Way::Forward(flows), cycles);
        }
        self
    }

    pub fn operations(&self) -> usize {
        self.list.iter().map(Pass::operations).sum()
    }

    fn add(&mut self, way: Way, cycles: usize) {
        let bounds = if cycles == self.longest { std::mem::take(&mut self.bounds) } else { Vec::new() };
        self.list.push(Pass::new(way, cycles, bounds));
    }
}

fn alike<Key: std::hash::Hash + Eq>(
    arms: &[Arm],
    key: impl Fn(&Arm) -> Key,
) -> IndexMap<Key, Vec<usize>, FxBuildHasher> {
    let mut groups: IndexMap<Key, Vec<usize>, FxBuildHasher> = IndexMap::default();
    for (index, arm) in arms.iter().enumerate() {
        groups.entry(key(arm)).or_default().push(index);
    }
    groups
}
