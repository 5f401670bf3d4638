//! The values that change by cycle alone. They are worked out once, for all draws.

use crate::formula::{Graph, Id, LANES, Lanes, Table, Tape};

#[derive(Default)]
pub struct Schedule {
    /// In order.
    nodes: Vec<Id>,
    /// Each node's boundaries in turn.
    values: Vec<f64>,
    boundaries: usize,
}

impl Schedule {
    /// `needed` has all that the `nodes` are made from, and `registers` the constants.
    pub fn new(
        graph: &Graph,
        tables: &[Table],
        [needed, nodes]: [Vec<Id>; 2],
        cycles: usize,
        registers: &mut [Lanes],
    ) -> Schedule {
        let (tape, boundaries) = (Tape::new(graph, needed), (cycles + 1).next_multiple_of(LANES));
        let mut values = vec![0.0; nodes.len() * boundaries];
        for first in (0..boundaries).step_by(LANES) {
            registers[Id::CYCLE.index()] = Lanes(std::array::from_fn(|lane| (first + lane) as f64));
            tape.run(tables, &[], registers);
            for (id, column) in nodes.iter().zip(values.chunks_mut(boundaries)) {
                column[first..][..LANES].copy_from_slice(&registers[id.index()].0);
            }
        }
        Schedule { nodes, values, boundaries }
    }

    /// Where a node's values begin, if it is here.
    pub fn start(&self, id: Id) -> Option<usize> {
        Some(self.nodes.binary_search(&id).ok()? * self.boundaries)
    }

    #[inline(always)]
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn column(&self, id: Id) -> Option<&[f64]> {
        Some(&self.values[self.start(id)?..][..self.boundaries])
    }
}
