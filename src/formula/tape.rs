//! A flat list of operations, run over all lanes at once.

use super::{Binary, Graph, Id, Node, Table};
use std::array::from_fn;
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
    fn zip(self, other: Lanes, operation: impl Fn(f64, f64) -> f64) -> Lanes {
        Lanes(from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }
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
}

impl Tape {
    pub fn new(graph: &Graph, nodes: impl IntoIterator<Item = Id>) -> Tape {
        Tape { steps: nodes.into_iter().map(|id| (id, graph.node(id))).collect() }
    }

    pub fn steps(&self) -> &[(Id, Node)] {
        &self.steps
    }

    /// [`Tape::run`] for callers outside the hot loop.
    pub fn run_apart(&self, tables: &[Table], inputs: &[Lanes], registers: &mut [Lanes]) {
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
        fn run(tape: &Tape, tables: &[Table], inputs: &[Lanes], registers: &mut [Lanes]) {
            tape.run(tables, inputs, registers);
        }
        run(self, tables, inputs, registers);
    }

    /// The caller fills the register of [`Id::CYCLE`]. Inlined, so that it takes on the caller's instruction set.
    #[inline(always)]
    pub fn run(&self, tables: &[Table], inputs: &[Lanes], registers: &mut [Lanes]) {
        for &(id, node) in &self.steps {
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
                Node::Binary(operation, a, b) => at(a).zip(at(b), |a, b| operation.apply(a, b)),
                Node::Unary(operation, a) => Lanes(at(a).0.map(|a| operation.apply(a))),
                Node::If(test, yes, no) => {
                    let (test, yes, no) = (at(test).0, at(yes).0, at(no).0);
                    Lanes(from_fn(|lane| match test[lane] {
                        0.0 => no[lane],
                        test if test.is_nan() => test,
                        _ => yes[lane],
                    }))
                }
                Node::LookUp { table, column, key } => {
                    Lanes(at(key).0.map(|key| tables[table as usize].look_up(column as usize, key)))
                }
            };
        }
    }
}
