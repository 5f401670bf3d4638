//! Turns nodes into steps, and gives each value a place that is used again once nothing needs it.

use super::{Action, BLOCK, Bound, Extent, Place, Schedule, Series, Step, reuse};
use crate::formula::{Binary, Graph, Id, Node, Tape, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

pub struct Wanted {
    pub cycles: usize,
    /// What the kernel reads.
    pub results: Vec<Id>,
    pub bounds: Vec<Bound>,
    /// Those whose least value over the cycles is wanted.
    pub watched: Vec<Id>,
}

/// A step before it has places.
struct Task {
    /// `None` for a check.
    gives: Option<Id>,
    action: Action,
    operands: Vec<Id>,
    /// The register that what it carries starts from.
    opens_with: Option<Id>,
}

impl Series {
    /// `mixed` has all the nodes that change by both cycle and draw, in order.
    pub fn new(graph: &Graph, schedule: &Schedule, mixed: &[Id], wanted: Wanted) -> Series {
        let reused = reuse::successors(graph, schedule, mixed, wanted.cycles);
        let mut readers: FxHashMap<Id, usize> = FxHashMap::default();
        let read = mixed.iter().flat_map(|&id| graph.node(id).operands()).chain(reused.values().copied());
        let ends =
            wanted.bounds.iter().map(|bound| bound.node).chain(wanted.watched.iter().chain(&wanted.results).copied());
        read.chain(ends).for_each(|id| *readers.entry(id).or_default() += 1);
        let mut planner =
            Planner { graph, schedule, reused, readers, planned: FxHashSet::default(), tasks: Vec::new() };
        for bound in wanted.bounds {
            planner.after(bound.node, Action::Check(bound));
        }
        for (index, &id) in wanted.watched.iter().enumerate() {
            planner.after(id, Action::Watch(index));
        }
        wanted.results.iter().for_each(|&id| planner.plan(id));
        let tasks = planner.tasks;
        let overlap = Some(looking_back(&tasks)).filter(|overlap| *overlap <= BLOCK / 2);
        let (span, overlap) = overlap.map_or((wanted.cycles + 1, 0), |overlap| (BLOCK - overlap, overlap));
        let opened = graph.live(tasks.iter().filter_map(|task| task.opens_with));
        let mut series = Series {
            cycles: wanted.cycles,
            span,
            overlap,
            opening: Tape::new(graph, opened.iter().copied().filter(|id| mixed.binary_search(id).is_ok())),
            opening_inputs: opened.iter().filter_map(|&id| Some((id, schedule.start(id)?))).collect(),
            ..Series::default()
        };
        series.lay_out(tasks, &wanted.results);
        series
    }

    fn lay_out(&mut self, tasks: Vec<Task>, results: &[Id]) {
        let mut places: FxHashMap<Id, Place> = FxHashMap::default();
        for &id in results {
            places.insert(id, self.reserve(Extent::Span));
            self.results.push((id, places[&id].start));
        }
        let uses = tasks.iter().enumerate().flat_map(|(index, task)| task.operands.iter().map(move |&id| (id, index)));
        let (last_use, mut free): (FxHashMap<Id, usize>, Vec<Place>) = (uses.collect(), Vec::new());
        for (index, Task { gives, action, operands: nodes, opens_with }) in tasks.into_iter().enumerate() {
            let mut operands = [Place::default(); 3];
            for (place, &id) in operands.iter_mut().zip(&nodes) {
                *place = *places.entry(id).or_insert_with(|| self.load(id));
            }
            if let Some(register) = opens_with {
                operands[1] = self.load(register);
            }
            // A step reads each row before it writes it, so its result may take an operand's place.
            for id in nodes.iter().filter(|id| last_use[id] == index) {
                if places.get(id).is_some_and(|place| place.extent == Extent::Block) {
                    free.extend(places.remove(id));
                }
            }
            let unused = || free.pop().unwrap_or_else(|| self.reserve(Extent::Block));
            let result = gives.map(|id| *places.entry(id).or_insert_with(unused)).unwrap_or_default();
            self.steps.push(Step { action, operands, result });
        }
        // A step names a first place even for the operands that it lacks.
        self.memory = self.memory.max(1);
    }

    fn reserve(&mut self, extent: Extent) -> Place {
        let place = Place { start: self.memory, extent };
        self.memory += match extent {
            Extent::Once => 1,
            Extent::Block => BLOCK,
            Extent::Span => self.span + self.overlap,
        };
        place
    }

    fn load(&mut self, register: Id) -> Place {
        self.loaded.push((register, self.memory));
        self.reserve(Extent::Once)
    }
}

/// The most cycles that any value looks back.
fn looking_back(tasks: &[Task]) -> usize {
    let mut reaches: FxHashMap<Option<Id>, usize> = FxHashMap::default();
    for task in tasks {
        let own = match task.action {
            Action::RunningSum => return usize::MAX,
            Action::Earlier => 1,
            _ => 0,
        };
        let of_operands = task.operands.iter().filter_map(|&id| reaches.get(&Some(id))).max();
        reaches.insert(task.gives, own + of_operands.unwrap_or(&0));
    }
    reaches.into_values().max().unwrap_or(0)
}

struct Planner<'a> {
    graph: &'a Graph,
    schedule: &'a Schedule,
    reused: FxHashMap<Id, Id>,
    readers: FxHashMap<Id, usize>,
    planned: FxHashSet<Id>,
    tasks: Vec<Task>,
}

impl Planner<'_> {
    fn after(&mut self, id: Id, action: Action) {
        self.plan(id);
        self.tasks.push(Task { gives: None, action, operands: vec![id], opens_with: None });
    }

    /// Depth first, so that few values are in hand at once. A chain can be too long to recurse along.
    fn plan(&mut self, root: Id) {
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let is_needed = |id: &Id| self.graph.varies(*id).by_cycle && !self.planned.contains(id);
            let Some(task) = is_needed(&id).then(|| self.task(id)) else {
                pending.pop();
                continue;
            };
            match task.operands.iter().copied().find(is_needed) {
                Some(operand) => pending.push(operand),
                None => {
                    self.planned.insert(id);
                    self.tasks.push(task);
                }
            }
        }
    }

    fn task(&self, id: Id) -> Task {
        let task =
            |action, operands: &[Id]| Task { gives: Some(id), action, operands: operands.to_vec(), opens_with: None };
        let carrying = |action, of: Id, first: Id| Task { opens_with: Some(first), ..task(action, &[of]) };
        if let Some(start) = self.schedule.start(id) {
            return task(Action::Spread(start), &[]);
        }
        if let Some(&successor) = self.reused.get(&id) {
            return carrying(Action::Earlier, successor, id);
        }
        // What only this node reads can be worked out within its step.
        let own = |operand: Id| {
            let varies = self.graph.varies(operand);
            (varies.by_cycle && varies.by_input && self.readers[&operand] == 1).then(|| self.graph.node(operand))
        };
        let node = self.graph.node(id);
        match (node, node.operands().next().and_then(own)) {
            (Node::Unary(operation @ (Unary::Exp | Unary::ExpM1), exponent), inner) => {
                let is_timeless = |id: Id| !self.graph.varies(id).by_cycle;
                let operands = match inner {
                    Some(Node::Binary(Binary::Multiply, a, b)) if is_timeless(a) => [b, a],
                    Some(Node::Binary(Binary::Multiply, a, b)) if is_timeless(b) => [a, b],
                    _ => [exponent, Id::ONE],
                };
                task(if operation == Unary::Exp { Action::Exp } else { Action::ExpM1 }, &operands)
            }
            (Node::Binary(Binary::Max, _, Id::ZERO), Some(Node::Binary(Binary::Subtract, Id::ONE, taken))) => {
                task(Action::Rest, &[taken])
            }
            (Node::Unary(operation, a), _) => task(Action::Unary(operation), &[a]),
            (Node::Binary(operation, a, b), _) => task(Action::Binary(operation), &[a, b]),
            (Node::If(test, yes, no), _) => task(Action::If, &[test, yes, no]),
            (Node::LookUp { table, column, key }, _) => {
                task(Action::LookUp { table: table as usize, column: column as usize }, &[key])
            }
            (Node::Earlier(of, first), _) => carrying(Action::Earlier, of, first),
            (Node::RunningSum(of), _) => carrying(Action::RunningSum, of, Id::ZERO),
            (Node::Constant(_) | Node::Input(_) | Node::Cycle, _) => unreachable!("these are timeless or scheduled"),
        }
    }
}
