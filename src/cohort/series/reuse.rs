//! A formula often reads a curve at both ends of a cycle. One cycle's end is the next one's start, so it is worked out once.
//!
//! The two ends are found by their values, so it does not matter how the formula counts time.

use super::Schedule;
use crate::base::order::sort_by;
use crate::formula::{Graph, Id, Node, Unary};
use rustc_hash::FxHashMap;

/// Every two of them are compared.
const MOST_COLUMNS: usize = 200;
/// `time + cycle_years` is the next cycle's `time`, but for rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// For each node of `mixed` whose value another had a cycle earlier, that other. None is both.
pub fn successors(graph: &Graph, schedule: &Schedule, mixed: &[Id], cycles: usize) -> FxHashMap<Id, Id> {
    let mut scheduled: Vec<Id> = mixed.iter().flat_map(|&id| graph.node(id).operands()).collect();
    scheduled.retain(|&id| schedule.start(id).is_some());
    sort_by(&mut scheduled, Ord::cmp);
    scheduled.dedup();
    scheduled.truncate(MOST_COLUMNS);
    let mut ahead: FxHashMap<Id, Id> = FxHashMap::default();
    for &id in &scheduled {
        let is_ahead = |&&other: &&Id| other != id && is_a_cycle_ahead(graph, schedule, [id, other], cycles);
        ahead.extend(scheduled.iter().find(is_ahead).map(|&other| (id, other)));
    }
    for &id in mixed {
        let of =
            |operand: Id| if graph.varies(operand).by_cycle { ahead.get(&operand).copied() } else { Some(operand) };
        let node = graph.node(id);
        let successor = match node {
            _ if node.jumps_with().next().is_some() => None,
            Node::Unary(operation, a) => of(a).map(|a| Node::Unary(operation, a)),
            Node::Binary(operation, a, b) => of(a).zip(of(b)).map(|(a, b)| Node::Binary(operation, a, b)),
            _ => None,
        };
        let found = successor.and_then(|node| graph.find(node)).filter(|other| mixed.binary_search(other).is_ok());
        ahead.extend(found.map(|other| (id, other)));
    }
    let is_of_use = |(id, other): &(&Id, &Id)| graph.varies(**id).by_input && !ahead.contains_key(other);
    ahead.iter().filter(is_of_use).map(|(id, other)| (*id, *other)).collect()
}

fn is_a_cycle_ahead(graph: &Graph, schedule: &Schedule, ids: [Id; 2], cycles: usize) -> bool {
    let [Some(behind), Some(ahead)] = ids.map(|id| schedule.column(id)) else { return false };
    // A logarithm turns its argument's relative error into an absolute one.
    let least_size = f64::from(ids.iter().all(|&id| matches!(graph.node(id), Node::Unary(Unary::Ln, _))));
    let agree =
        |(next, now): (&f64, &f64)| next.is_finite() && (next - now).abs() <= ROUNDING * next.abs().max(least_size);
    behind[1..=cycles].iter().zip(ahead).all(agree)
}
