//! Follows the cohort from the start, and tallies its time in each cell.

use super::feed::Feeder;
use super::flows::{Flows, Row, Sum, Term};
use crate::formula::{Id, Lanes, keep_rows_apart};
use multiversion::multiversion;

/// What the flows work on at one boundary. As in the backward kernel, the highest indices are checked once, so its methods
/// must be given only the terms and parts of the flows that it was made for.
struct Boundary<'a> {
    number: u32,
    registers: &'a [Lanes],
    now: &'a mut [Lanes],
    next: &'a mut [Lanes],
}

impl<'a> Boundary<'a> {
    #[inline(always)]
    fn new(flows: &Flows, number: usize, registers: &'a [Lanes], now: &'a mut [Lanes], next: &'a mut [Lanes]) -> Self {
        let (now, next) = (&mut now[..flows.slots], &mut next[..flows.slots]);
        Boundary { number: number as u32, registers: &registers[..flows.registers], now, next }
    }

    #[inline(always)]
    fn factor(&self, id: Id) -> Lanes {
        // SAFETY: `id` is among the flows' `nodes`, from which they took the length.
        *unsafe { self.registers.get_unchecked(id.index()) }
    }

    #[inline(always)]
    fn share(&self, slot: u32) -> Lanes {
        // SAFETY: every slot was numbered by its place in the list whose length is the flows' `slots`.
        *unsafe { self.now.get_unchecked(slot as usize) }
    }

    #[inline(always)]
    fn value(&self, &Term { factors: [first, second], slot }: &Term) -> Lanes {
        self.factor(first) * self.factor(second) * self.share(slot)
    }

    #[inline(always)]
    fn add_up(&mut self, sum: &Sum) {
        let (open, mut total) = (sum.parts.iter().take_while(|part| part.opens <= self.number), Lanes::default());
        if sum.has_factors {
            for part in open {
                total = total + self.factor(part.factor) * self.share(part.cell);
            }
        } else {
            for part in open {
                total = total + self.share(part.cell);
            }
        }
        self.now[sum.slot as usize] = total;
    }

    #[inline(always)]
    fn tally(&self, terms: &[Term], totals: &mut [Lanes]) {
        for (term, total) in terms.iter().zip(totals) {
            *total = *total + self.value(term);
            keep_rows_apart();
        }
    }

    #[inline(always)]
    fn advance(&mut self, rows: &[Row<impl AsRef<[Term]>>]) {
        for row in rows {
            if row.opens > self.number {
                break;
            }
            let mut terms = row.terms.as_ref().iter();
            let mut share = match terms.next() {
                Some(first) => self.value(first),
                None => Lanes::default(),
            };
            for term in terms {
                share = share + self.value(term);
            }
            // SAFETY: as in `share`.
            *unsafe { self.next.get_unchecked_mut(row.cell as usize) } = share;
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2", "aarch64+neon"))]
pub fn run(flows: &Flows, mut feeder: Feeder, registers: &mut [Lanes], slots: &mut [Lanes], totals: &mut Vec<Lanes>) {
    slots.fill(Lanes::default());
    let (mut now, mut next) = slots.split_at_mut(flows.slots);
    for &(cell, share) in &flows.starts {
        now[cell as usize] = now[cell as usize] + registers[share.index()];
    }
    let before = totals.len();
    totals.resize(before + flows.tallies(), Lanes::default());
    let (yearly, once) = totals[before..].split_at_mut(flows.yearly.len());
    let all_open =
        flows.windows.iter().fold(0..usize::MAX, |all, (_, open)| all.start.max(open.0)..all.end.min(open.1 + 1));
    for number in 0..feeder.cycles + 1 {
        feeder.load(number, registers);
        if !all_open.contains(&number) {
            for (id, _) in flows.windows.iter().filter(|(_, open)| !(open.0..=open.1).contains(&number)) {
                registers[id.index()] = Lanes::default();
            }
        }
        let mut boundary = Boundary::new(flows, number, registers, now, next);
        for sum in &flows.sums {
            boundary.add_up(sum);
        }
        boundary.tally(&flows.yearly, yearly);
        if number == feeder.cycles {
            break;
        }
        boundary.tally(&flows.once, once);
        boundary.advance(&flows.singles);
        boundary.advance(&flows.doubles);
        boundary.advance(&flows.others);
        if number == 0 {
            // Those who started in a cell that nothing leads to yet must not be found there again.
            now.fill(Lanes::default());
        }
        std::mem::swap(&mut now, &mut next);
    }
}
