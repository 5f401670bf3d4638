//! The range that a value must keep to, as the kernel checks it: in every lane at once, and without saying why.

use super::fault::Check;
use crate::formula::{Id, LANES, Lanes, keep_rows_apart};
use multiversion::multiversion;
use std::array::from_fn;

/// Not 0 for each lane that has broken a bound.
pub type Marks = [u64; LANES];

#[derive(Clone, Copy)]
pub struct Bound {
    pub node: Id,
    low: f64,
    high: f64,
    pub window: (usize, usize),
}

impl Bound {
    /// One for each node and window, however many checks there are of it.
    pub fn of_all<'a, 'm: 'a>(checks: impl Iterator<Item = &'a Check<'m>>) -> Vec<Bound> {
        let mut bounds: indexmap::IndexMap<_, Bound, rustc_hash::FxBuildHasher> = Default::default();
        for &Check { node, site, window } in checks {
            let (low, high) = site.subject.bounds();
            let known = bounds.entry((node, window)).or_insert(Bound { node, low, high, window });
            (known.low, known.high) = (known.low.max(low), known.high.min(high));
        }
        bounds.into_values().collect()
    }

    pub fn allows(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    #[inline(always)]
    pub fn mark(&self, rows: impl Iterator<Item = Lanes>, invalid: &mut Marks) {
        // A whole word of ones is what a vector comparison gives anyway.
        let fails = |holds: bool| if holds { 0 } else { u64::MAX };
        let (mut too_low, mut too_high) = (*invalid, Marks::default());
        for Lanes(values) in rows {
            too_low = from_fn(|lane| too_low[lane] | fails(values[lane] >= self.low));
            too_high = from_fn(|lane| too_high[lane] | fails(values[lane] <= self.high));
            keep_rows_apart();
        }
        *invalid = from_fn(|lane| too_low[lane] | too_high[lane]);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
pub fn mark_all(bounds: &[Bound], registers: &[Lanes], invalid: &mut Marks) {
    let mut marks = *invalid;
    for bound in bounds {
        bound.mark([registers[bound.node.index()]].into_iter(), &mut marks);
    }
    *invalid = marks;
}
