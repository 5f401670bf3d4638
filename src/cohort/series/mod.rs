//! The values that change by both cycle and draw, and the checks on them.
//!
//! Each step is done for a block of cycles at a time, so that choosing it costs little and its arithmetic overlaps.
//! `plan` lays the steps out, and `reuse` finds the values that the cycle before has already worked out.

mod plan;
mod reuse;

pub use plan::Wanted;

use super::bound::{Bound, Marks};
use super::schedule::Schedule;
use crate::formula::{Binary, Id, Lanes, Table, Tape, Unary, keep_rows_apart, quick};
use std::cell::Cell;
use std::ops::Range;

/// Cycles. The values in hand then stay in the fastest cache.
const BLOCK: usize = 32;

/// Where a value lies in the memory that the steps work in.
#[derive(Clone, Copy, Default)]
struct Place {
    start: usize,
    extent: Extent,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Extent {
    /// It is the same in every cycle.
    #[default]
    Once,
    Block,
    /// It is kept for all the cycles of a span, for the kernel.
    Span,
}

enum Action {
    /// Copies the schedule's values from this index to every lane.
    Spread(usize),
    Unary(Unary),
    Binary(Binary),
    /// These two are of an operand times a timeless one.
    Exp,
    ExpM1,
    /// 1 less an operand, or 0 if that is more.
    Rest,
    If,
    LookUp {
        table: usize,
        column: usize,
    },
    /// These two carry a value from block to block in their second operand.
    Earlier,
    RunningSum,
    Check(Bound),
    /// Lowers this one of the least values.
    Watch(usize),
}

struct Step {
    action: Action,
    operands: [Place; 3],
    result: Place,
}

#[derive(Default)]
pub struct Series {
    cycles: usize,
    /// The boundaries that are worked out at a time: those of a block, or all of them if a step sums over time.
    pub span: usize,
    /// The cycles before a span that are worked out again, for the steps that look back to them.
    overlap: usize,
    /// Gives the first cycle's values of those that are later reused, from these of the schedule's.
    opening: Tape,
    opening_inputs: Vec<(Id, usize)>,
    /// Registers that are copied in at the start of a run, each with its place.
    loaded: Vec<(Id, usize)>,
    steps: Vec<Step>,
    /// The nodes that the kernel reads, each with the start of its span.
    pub results: Vec<(Id, usize)>,
    pub memory: usize,
}

/// What the steps read and write.
pub struct Workings<'a> {
    pub tables: &'a [Table],
    pub schedule: &'a Schedule,
    pub memory: &'a mut [Lanes],
    pub invalid: &'a mut Marks,
    pub least: &'a mut [Lanes],
}

struct Block {
    cycles: Range<usize>,
    /// Those before this are the overlap, whose values may be wrong.
    checked_from: usize,
    into_span: usize,
    /// Of its span. The next span starts afresh.
    is_last: bool,
}

/// One value over a block's cycles. One that does not change has a single row.
#[derive(Clone, Copy)]
struct Column<'a>(&'a [Cell<Lanes>]);

impl Column<'_> {
    #[inline(always)]
    fn at(self, row: usize) -> Lanes {
        self.0[row.min(self.0.len() - 1)].get()
    }

    #[inline(always)]
    fn fill(self, mut value: impl FnMut(usize) -> Lanes) {
        for (row, slot) in self.0.iter().enumerate() {
            slot.set(value(row));
            keep_rows_apart();
        }
    }

    /// `of` changes by cycle.
    #[inline(always)]
    fn write(self, of: Column, function: impl Fn(Lanes, &Cell<Lanes>)) {
        for (slot, x) in self.0.iter().zip(of.0) {
            function(x.get(), slot);
            keep_rows_apart();
        }
    }

    /// A loop for each kind of operand, since looking up a row costs more than an addition.
    #[inline(always)]
    fn combine(self, a: Column, b: Column, operation: impl Fn(f64, f64) -> f64 + Copy) {
        match (a.0, b.0) {
            ([a], _) => {
                let a = a.get();
                self.write(
                    b,
                    #[inline(always)]
                    |b, slot| slot.set(a.zip(b, operation)),
                );
            }
            (_, [b]) => {
                let b = b.get();
                self.write(
                    a,
                    #[inline(always)]
                    |a, slot| slot.set(a.zip(b, operation)),
                );
            }
            (a, b) => {
                for (slot, (a, b)) in self.0.iter().zip(a.iter().zip(b)) {
                    slot.set(a.get().zip(b.get(), operation));
                    keep_rows_apart();
                }
            }
        }
    }
}

impl Series {
    /// Begins a run, whose timeless values are in `registers`.
    pub fn begin(&self, workings: &mut Workings, registers: &mut [Lanes]) {
        for &(id, start) in &self.opening_inputs {
            registers[id.index()] = Lanes::splat(workings.schedule.values()[start]);
        }
        if !self.opening.steps().is_empty() {
            self.opening.run(workings.tables, &[], registers);
        }
        for &(id, start) in &self.loaded {
            workings.memory[start] = registers[id.index()];
        }
    }

    /// Works out one span's boundaries, and gives the boundary that its `results` start with.
    pub fn fill(&self, workings: &mut Workings, span: Range<usize>) -> usize {
        #[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
        fn fill(series: &Series, workings: &mut Workings, from: usize, span: Range<usize>) {
            for first in (from..span.end).step_by(BLOCK) {
                let cycles = first..span.end.min(first + BLOCK);
                let block = Block {
                    is_last: cycles.end == span.end,
                    cycles,
                    checked_from: span.start,
                    into_span: first - from,
                };
                for step in &series.steps {
                    series.take(step, workings, &block);
                }
            }
        }
        let from = span.start.saturating_sub(self.overlap);
        if !self.steps.is_empty() {
            fill(self, workings, from, span);
        }
        from
    }

    #[inline(always)]
    #[expect(clippy::redundant_closure, reason = "only a closure can be told to inline, and so to use the wide lanes")]
    fn take(&self, step: &Step, workings: &mut Workings, block: &Block) {
        let (&Block { checked_from, into_span, is_last, .. }, block) = (block, block.cycles.clone());
        let memory = Cell::from_mut(&mut *workings.memory).as_slice_of_cells();
        let rows = block.len();
        let column = |Place { start, extent }: Place| match extent {
            Extent::Once => Column(&memory[start..][..1]),
            Extent::Block => Column(&memory[start..][..rows]),
            Extent::Span => Column(&memory[start + into_span..][..rows]),
        };
        let (a, b, result) = (column(step.operands[0]), column(step.operands[1]), column(step.result));
        match step.action {
            Action::Spread(start) => {
                let values = &workings.schedule.values()[start..][block];
                result.fill(|row| Lanes::splat(values[row]));
            }
            Action::Binary(Binary::Add) => result.combine(a, b, |a, b| a + b),
            Action::Binary(Binary::Subtract) => result.combine(a, b, |a, b| a - b),
            Action::Binary(Binary::Multiply) => result.combine(a, b, |a, b| a * b),
            Action::Binary(Binary::Divide) => result.combine(a, b, |a, b| a / b),
            Action::Binary(Binary::Max) => result.combine(a, b, |a, b| Binary::Max.apply(a, b)),
            Action::Binary(Binary::Min) => result.combine(a, b, |a, b| Binary::Min.apply(a, b)),
            Action::Binary(Binary::Less) => result.combine(a, b, |a, b| Binary::Less.apply(a, b)),
            Action::Binary(operation) => result.fill(|row| operation.lane_by_lane(a.at(row), b.at(row))),
            Action::Exp => {
                let factor = b.at(0);
                result.write(
                    a,
                    #[inline(always)]
                    |x, slot| quick::exp(x * factor, slot),
                );
            }
            Action::ExpM1 => {
                let factor = b.at(0);
                result.write(
                    a,
                    #[inline(always)]
                    |x, slot| quick::exp_m1(x * factor, slot),
                );
            }
            Action::Rest => result.write(a, |x, slot| slot.set(x.zip(x, |x, _| if x > 1.0 { 0.0 } else { 1.0 - x }))),
            Action::Unary(Unary::Ln) => result.write(
                a,
                #[inline(always)]
                |x, slot| quick::ln(x, slot),
            ),
            Action::Unary(Unary::Ln1P) => result.write(
                a,
                #[inline(always)]
                |x, slot| quick::ln_1p(x, slot),
            ),
            Action::Unary(operation) => result.write(a, |x, slot| slot.set(operation.lane_by_lane(x))),
            Action::If => {
                let otherwise = column(step.operands[2]);
                result.fill(|row| a.at(row).choose(b.at(row), otherwise.at(row)));
            }
            Action::LookUp { table, column } => {
                result.fill(|row| workings.tables[table].look_up_lanes(column, a.at(row)));
            }
            Action::Earlier => {
                let (carried, last) = (b.at(0), a.at(rows - 1));
                // From the end, as the result may have its operand's place.
                for row in (1..rows).rev() {
                    result.0[row].set(a.at(row - 1));
                    keep_rows_apart();
                }
                result.0[0].set(carried);
                b.0[0].set(if is_last { carried } else { last });
            }
            Action::RunningSum => {
                let mut sum = b.at(0);
                result.fill(|row| {
                    sum = sum + a.at(row);
                    sum
                });
                b.0[0].set(sum);
            }
            Action::Check(ref bound) => {
                let cycles = block.start.max(checked_from).max(bound.window.0)..block.end.min(bound.window.1 + 1);
                let rows = cycles.start - block.start..cycles.end.saturating_sub(block.start);
                bound.mark(a.0.get(rows).unwrap_or_default().iter().map(Cell::get), workings.invalid);
            }
            Action::Watch(index) => {
                let lower =
                    |least: Lanes, row| least.zip(a.at(row), |least, now| if now < least { now } else { least });
                let rows = checked_from.saturating_sub(block.start)..rows.min(self.cycles - block.start);
                workings.least[index] = rows.fold(workings.least[index], lower);
            }
        }
    }
}
