//! A flat list of operations, run over all lanes at once.

use super::{Binary, Graph, Id, Node, Table, Unary, quick};
use std::array::from_fn;
use std::cell::Cell;
use std::ops::{Add, Mul};

pub const LANES: usize = 8;

/// One value for each parameter set in a batch: one cache line, and one AVX-512 register or four of simd128.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    pub fn splat(value: f64) -> Lanes {
        Lanes([value; LANES])
    }

    #[inline(always)]
    pub fn zip(self, other: Lanes, operation: impl Fn(f64, f64) -> f64) -> Lanes {
        Lanes(from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }

    /// `if(self, yes, no)`
    #[inline(always)]
    pub fn choose(self, yes: Lanes, no: Lanes) -> Lanes {
        Lanes(from_fn(|lane| {
            let chosen = if self.0[lane] == 0.0 { no.0[lane] } else { yes.0[lane] };
            if self.0[lane].is_nan() { self.0[lane] } else { chosen }
        }))
    }
}

/// For the end of a loop over rows of [`Lanes`]. Without it, the compiler may take lanes from several rows, and shuffle them.
#[inline(always)]
pub fn keep_rows_apart() {
    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
}

impl Add for Lanes {
    type Output = Lanes;
    #[inline(always)]
    fn add(self, other: Lanes) -> Lanes {
        self.zip(other, |a, b| a + b)
    }
}

impl Mul for Lanes {
    type Output = Lanes;
    #[inline(always)]
    fn mul(self, other: Lanes) -> Lanes {
        self.zip(other, |a, b| a * b)
    }
}

/// Each node writes the register with its own index.
#[derive(Clone, Default)]
pub struct Tape {
    steps: Vec<(Id, Node)>,
    /// For each step, whether it changes by draw. Only those take [`quick`] maths, so a base case has `libm`'s digits.
    are_drawn: Vec<bool>,
    /// Each [`Node::Earlier`], with the node whose last value it must save before that is overwritten.
    carried: Vec<(Id, Id)>,
}

impl Tape {
    pub fn new(graph: &Graph, nodes: impl IntoIterator<Item = Id>) -> Tape {
        let steps: Vec<(Id, Node)> = nodes.into_iter().map(|id| (id, graph.node(id))).collect();
        let carried = |&(id, node): &(Id, Node)| if let Node::Earlier(of, _) = node { Some((id, of)) } else { None };
        let are_drawn = steps.iter().map(|(id, _)| graph.varies(*id).by_input).collect();
        // An operand's register may itself be one that is carried into, so later nodes go first.
        Tape { carried: steps.iter().rev().filter_map(carried).collect(), steps, are_drawn }
    }

    pub fn steps(&self) -> &[(Id, Node)] {
        &self.steps
    }

    /// The caller fills the register of [`Id::CYCLE`], with eight cycles in a row.
    pub fn run(&self, tables: &[Table], inputs: &[Lanes], registers: &mut [Lanes]) {
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
        fn run(tape: &Tape, tables: &[Table], inputs: &[Lanes], registers: &mut [Lanes]) {
            tape.run_inline(tables, inputs, registers);
        }
        run(self, tables, inputs, registers);
    }

    /// Inlined, so that it takes on the caller's instruction set.
    #[inline(always)]
    fn run_inline(&self, tables: &[Table], inputs: &[Lanes], registers: &mut [Lanes]) {
        for &(id, of) in &self.carried {
            registers[id.index()] = registers[of.index()];
        }
        for (&(id, node), &is_drawn) in self.steps.iter().zip(&self.are_drawn) {
            let at = |id: Id| registers[id.index()];
            registers[id.index()] = match node {
                Node::Constant(bits) => Lanes::splat(f64::from_bits(bits)),
                Node::Input(index) => inputs[index as usize],
                Node::Cycle => continue,
                Node::Binary(Binary::Add, a, b) => at(a) + at(b),
                Node::Binary(Binary::Multiply, a, b) => at(a) * at(b),
                Node::Binary(Binary::Subtract, a, b) => at(a).zip(at(b), |a, b| a - b),
                Node::Binary(Binary::Divide, a, b) => at(a).zip(at(b), |a, b| a / b),
                Node::Binary(Binary::Max, a, b) => at(a).zip(at(b), |a, b| Binary::Max.apply(a, b)),
                Node::Binary(Binary::Min, a, b) => at(a).zip(at(b), |a, b| Binary::Min.apply(a, b)),
                Node::Binary(operation, a, b) => operation.lane_by_lane(at(a), at(b)),
                Node::Unary(operation @ (Unary::Exp | Unary::ExpM1 | Unary::Ln | Unary::Ln1P), a) if is_drawn => {
                    let (x, result) = (at(a), Cell::from_mut(&mut registers[id.index()]));
                    match operation {
                        Unary::Exp => quick::exp(x, result),
                        Unary::ExpM1 => quick::exp_m1(x, result),
                        Unary::Ln => quick::ln(x, result),
                        _ => quick::ln_1p(x, result),
                    }
                    continue;
                }
                Node::Unary(operation, a) => operation.lane_by_lane(at(a)),
                Node::If(test, yes, no) => at(test).choose(at(yes), at(no)),
                Node::Earlier(of, first) => earlier(at(Id::CYCLE), at(id), at(of), at(first)),
                Node::RunningSum(of) => running_sum(at(Id::CYCLE), at(id), at(of)),
                Node::LookUp { table, column, key } => tables[table as usize].look_up_lanes(column as usize, at(key)),
            };
        }
    }
}

/// `last` is what the operand was in the tape's last run.
#[inline(always)]
fn earlier(cycles: Lanes, last: Lanes, now: Lanes, first: Lanes) -> Lanes {
    let before = if cycles.0[0] == 0.0 { first } else { last };
    Lanes(from_fn(|lane| if lane == 0 { before.0[LANES - 1] } else { now.0[lane - 1] }))
}

/// `last` is the sum from the tape's last run.
#[inline(always)]
fn running_sum(cycles: Lanes, last: Lanes, terms: Lanes) -> Lanes {
    let before = if cycles.0[0] == 0.0 { Lanes::default() } else { last };
    let mut sum = before.0[LANES - 1];
    Lanes(terms.0.map(|term| {
        sum += term;
        sum
    }))
}
