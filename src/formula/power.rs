//! Powers by way of logarithms: `(t / scale) ^ shape` as exp(shape × (ln t − ln scale)).
//!
//! Each logarithm is then taken only as often as its own argument changes, and `exp` runs over all lanes at once. The result
//! differs from the power by rounding, or else is NaN, as for 0⁰ or a negative base. So a run that fails must be made again
//! with true powers.

use super::{Binary, Graph, Id, Node, Unary};

/// Of products within products.
const DEPTH: usize = 3;

impl Graph {
    /// `None` where a true power is the better.
    pub(super) fn power_by_logarithm(&mut self, base: Id, exponent: Id) -> Option<Id> {
        let is_drawn = self.varies(base).by_input || self.varies(exponent).by_input;
        // A whole exponent often has a negative base.
        let is_whole = self.value(exponent).is_some_and(|value| value.fract() == 0.0);
        if !is_drawn || is_whole || !self.may_have_logarithm(base) || base == Id::ONE {
            return None;
        }
        let logarithm = self.logarithm(base, DEPTH);
        let product = self.multiply(exponent, logarithm);
        Some(self.unary(Unary::Exp, product))
    }

    fn may_have_logarithm(&self, id: Id) -> bool {
        self.fixed(id).is_none_or(|value| value > 0.0 && value.is_finite())
    }

    fn logarithm(&mut self, id: Id, depth: usize) -> Id {
        match self.node(id) {
            Node::Binary(operation @ (Binary::Multiply | Binary::Divide), a, b)
                if depth > 0
                    && self.varies(id).by_input
                    && self.varies(a) != self.varies(b)
                    && [a, b].iter().all(|&part| self.may_have_logarithm(part)) =>
            {
                let [a, b] = [a, b].map(|part| self.logarithm(part, depth - 1));
                if operation == Binary::Multiply { self.add(a, b) } else { self.subtract(a, b) }
            }
            _ => self.unary(Unary::Ln, id),
        }
    }

    /// Whether rounding in such a power could tip a comparison, a `floor` or a look-up: 3² must not fall short of 9.
    pub fn is_tipped_by_powers(&self) -> bool {
        let Some(powers) = self.powers_by_logarithm.as_ref().filter(|powers| !powers.is_empty()) else { return false };
        let tipping = self.live(self.nodes().flat_map(Node::jumps_with));
        powers.iter().any(|power| tipping.binary_search(power).is_ok())
    }
}
