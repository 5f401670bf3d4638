//! Arranges arms for the forward kernel. Those that move alike share a trace, whose time in each cell is tallied once and
//! priced afterwards. Cells that are treated alike, as along a tunnel, are summed first.

use crate::base::order::sort_by;
use crate::cohort::chain::Chain;
use crate::cohort::{Arm, Flow, Payment};
use crate::formula::{Graph, Id};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

type Groups<Key, Value> = IndexMap<Key, Value, FxBuildHasher>;
/// The first and last boundaries at which something is needed.
type Window = (usize, usize);

/// Summing fewer cells first would save nothing.
const WORTH_SUMMING: usize = 3;

/// A slot times two factors. A slot holds a cell's share, or a sum of shares.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term {
    pub factors: [Id; 2],
    pub slot: u32,
}

#[derive(Clone, Copy)]
pub struct Part {
    /// The first boundary at which anyone can be in the cell.
    pub opens: u32,
    pub cell: u32,
    pub factor: Id,
}

/// Cells in the order in which they open.
pub struct Sum {
    pub slot: u32,
    pub has_factors: bool,
    pub parts: Vec<Part>,
}

/// A cell's share at the next boundary.
#[derive(Clone)]
pub struct Row<Terms> {
    pub opens: u32,
    pub cell: u32,
    pub terms: Terms,
}

#[derive(Default)]
pub struct Flows {
    pub slots: usize,
    /// No factor lies past this many registers.
    pub registers: usize,
    pub starts: Vec<(u32, Id)>,
    pub sums: Vec<Sum>,
    /// Each is added up over the cycles, and is one of the pass's totals. The second kind is paid during a move.
    pub yearly: Vec<Term>,
    pub once: Vec<Term>,
    /// By their number of terms, each in the order in which they open.
    pub singles: Vec<Row<[Term; 1]>>,
    pub doubles: Vec<Row<[Term; 2]>>,
    pub others: Vec<Row<Vec<Term>>>,
    /// Factors that change by cycle. Outside its window one may have no value, and must not spoil an empty cell.
    pub windows: Vec<(Id, Window)>,
}

/// What one outcome of one arm comes to: an amount, plus each of some tallies times its price.
pub struct Total {
    at_start: Id,
    /// Whether it is of `once`, its place there or in `yearly`, and its price.
    priced: Vec<(bool, usize, Id)>,
}

impl Total {
    /// The pass's totals are the graph's inputs from `first_input` on.
    pub fn node(&self, graph: &mut Graph, flows: &Flows, first_input: usize) -> Id {
        self.priced.iter().fold(self.at_start, |sum, &(is_once, place, price)| {
            let tally = graph.input(first_input + place + if is_once { flows.yearly.len() } else { 0 });
            graph.add_product(sum, tally, price)
        })
    }
}

impl Flows {
    /// The arms have the same number of cycles. Gives each arm's total of each of the outcomes.
    pub fn new(graph: &mut Graph, arms: &[&Arm], outcomes: &[usize]) -> (Flows, Vec<Vec<Total>>) {
        let mut alike: Groups<_, Vec<usize>> = Groups::default();
        for (index, arm) in arms.iter().enumerate() {
            let moves = arm.cells.iter().map(|cell| (cell.dying, &cell.if_dying.moves, &cell.if_living.moves));
            alike.entry((&arm.start.moves, moves.collect::<Vec<_>>())).or_default().push(index);
        }
        let mut builder = Builder { cycles: arms[0].cycles, ..Builder::default() };
        let mut totals: Vec<Vec<Total>> = arms.iter().map(|_| Vec::new()).collect();
        for members in alike.values() {
            let joint = side_by_side(&members.iter().map(|&arm| arms[arm]).collect::<Vec<_>>(), outcomes);
            let columns: Vec<usize> = (0..joint.yearly_weights.len()).collect();
            let chain = Chain::new(graph, &[&joint], &columns);
            let first = builder.add_moves(&chain);
            for column in columns {
                totals[members[column / outcomes.len()]].push(builder.total(graph, &joint, &chain, first, column));
            }
        }
        (builder.finish(graph), totals)
    }

    fn terms(&self) -> impl Iterator<Item = &Term> {
        let rows = self.singles.iter().map(|row| &row.terms[..]).chain(self.doubles.iter().map(|row| &row.terms[..]));
        rows.chain(self.others.iter().map(|row| &row.terms[..])).flatten().chain(&self.yearly).chain(&self.once)
    }

    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.sums.iter().flat_map(|sum| &sum.parts)
    }

    pub fn nodes(&self) -> impl Iterator<Item = Id> {
        let of_sums = self.parts().map(|part| part.factor).chain(self.starts.iter().map(|(_, share)| *share));
        self.terms().flat_map(|term| term.factors).chain(of_sums)
    }

    pub fn tallies(&self) -> usize {
        self.yearly.len() + self.once.len()
    }

    /// For this boundary's slots and the next one's.
    pub fn room(&self) -> usize {
        2 * self.slots
    }

    pub fn steps(&self) -> usize {
        self.terms().count() + self.parts().count()
    }

    pub fn operations(&self, cycles: usize) -> usize {
        let open_for = |opens: u32| cycles.saturating_sub(opens as usize);
        let of_rows = self.singles.iter().map(|row| 2 * open_for(row.opens));
        let of_rows = of_rows.chain(self.doubles.iter().map(|row| 5 * open_for(row.opens)));
        let of_rows = of_rows.chain(self.others.iter().map(|row| 3 * row.terms.len() * open_for(row.opens)));
        let of_sum = |sum: &Sum| {
            (1 + usize::from(sum.has_factors)) * sum.parts.iter().map(|part| open_for(part.opens)).sum::<usize>()
        };
        of_rows.chain(self.sums.iter().map(of_sum)).sum::<usize>() + 3 * self.tallies() * cycles
    }
}

/// One arm whose outcomes are each of these arms' in turn.
fn side_by_side(arms: &[&Arm], outcomes: &[usize]) -> Arm {
    let joined = |of: &dyn Fn(&Arm) -> &[Id]| -> Vec<Id> {
        arms.iter().flat_map(|arm| outcomes.iter().map(move |&outcome| of(arm)[outcome])).collect()
    };
    let payments = |of: &dyn Fn(&Arm) -> &Flow| {
        let mut joined = Vec::new();
        for (member, paid) in
            arms.iter().enumerate().flat_map(|(member, arm)| of(arm).payments.iter().map(move |paid| (member, paid)))
        {
            let slot = outcomes.iter().position(|&outcome| outcome == paid.outcome);
            joined.extend(slot.map(|slot| Payment { outcome: member * outcomes.len() + slot, ..*paid }));
        }
        joined
    };
    let mut joint = arms[0].clone();
    joint.yearly_weights = joined(&|arm| &arm.yearly_weights);
    joint.arrival_discounts = joined(&|arm| &arm.arrival_discounts);
    joint.start.payments = payments(&|arm| &arm.start);
    for (index, cell) in joint.cells.iter_mut().enumerate() {
        cell.yearly = joined(&|arm| &arm.cells[index].yearly);
        cell.if_dying.payments = payments(&|arm| &arm.cells[index].if_dying);
        cell.if_living.payments = payments(&|arm| &arm.cells[index].if_living);
    }
    joint
}

#[derive(Default)]
struct Builder {
    cycles: usize,
    flows: Flows,
    /// By slot.
    windows: Vec<Window>,
    /// The slot of each sum of cells, each with its factor.
    sums: Groups<Vec<(u32, Id)>, u32>,
    /// The yearly tallies, and those paid once.
    tallies: [Groups<Term, ()>; 2],
    needed: Groups<Id, Window>,
}

impl Builder {
    /// Gives the slot of the chain's first cell.
    fn add_moves(&mut self, chain: &Chain) -> usize {
        let first = self.windows.len();
        let slot = |cell: usize| (first + cell) as u32;
        self.windows.extend(&chain.windows);
        self.flows.starts.extend(chain.starts[0].moves.iter().map(|&(cell, share)| (slot(cell), share)));
        let mut arriving: Vec<Groups<Id, Vec<(u32, Id)>>> = vec![Groups::default(); chain.links.len()];
        for (cell, link) in chain.links.iter().enumerate().filter(|(cell, _)| chain.windows[*cell].0 < self.cycles) {
            for &(to, probability) in &link.moves {
                arriving[to].entry(link.surviving.unwrap_or(Id::ONE)).or_default().push((slot(cell), probability));
            }
        }
        for (cell, by_survival) in arriving.into_iter().enumerate() {
            let mut terms = Vec::new();
            for (surviving, sources) in by_survival {
                for (probability, slot) in self.gathered(sources) {
                    terms.push(self.term([surviving, probability], slot, true));
                }
            }
            let opens = terms.iter().map(|term| self.windows[term.slot as usize].0 as u32).min().unwrap_or(0);
            let cell = slot(cell);
            match terms[..] {
                [only] => self.flows.singles.push(Row { opens, cell, terms: [only] }),
                [first, second] => self.flows.doubles.push(Row { opens, cell, terms: [first, second] }),
                _ => self.flows.others.push(Row { opens, cell, terms }),
            }
        }
        first
    }

    /// The same sum of cells times factors, in fewer terms.
    fn gathered(&mut self, cells: Vec<(u32, Id)>) -> Vec<(Id, u32)> {
        let (summed, apart): (Vec<_>, Vec<_>) =
            self.by_factor(cells).into_iter().partition(|(_, slot)| self.is_sum(*slot));
        if apart.len() < WORTH_SUMMING {
            return [summed, apart].concat();
        }
        for &(factor, cell) in &apart {
            self.need(factor, cell, true);
        }
        let slot = self.sum(apart.into_iter().map(|(factor, cell)| (cell, factor)).collect());
        [summed, vec![(Id::ONE, slot)]].concat()
    }

    /// Sums the cells that share a factor.
    fn by_factor(&mut self, cells: Vec<(u32, Id)>) -> Vec<(Id, u32)> {
        let (mut alike, mut terms) = (Groups::<Id, Vec<(u32, Id)>>::default(), Vec::new());
        for (cell, factor) in cells {
            alike.entry(factor).or_default().push((cell, Id::ONE));
        }
        for (factor, cells) in alike {
            match cells.len() {
                WORTH_SUMMING.. => terms.push((factor, self.sum(cells))),
                _ => terms.extend(cells.iter().map(|&(cell, _)| (factor, cell))),
            }
        }
        terms
    }

    fn is_sum(&self, slot: u32) -> bool {
        self.flows.sums.binary_search_by_key(&slot, |sum| sum.slot).is_ok()
    }

    fn sum(&mut self, cells: Vec<(u32, Id)>) -> u32 {
        let Builder { sums, windows, flows, .. } = self;
        *sums.entry(cells).or_insert_with_key(|cells| {
            let (slot, window) = (windows.len() as u32, |cell: u32| windows[cell as usize]);
            let part = |&(cell, factor): &(u32, Id)| Part { opens: window(cell).0 as u32, cell, factor };
            let mut parts: Vec<Part> = cells.iter().map(part).collect();
            sort_by(&mut parts, |a, b| a.opens.cmp(&b.opens));
            windows.push((parts[0].opens as usize, cells.iter().map(|&(cell, _)| window(cell).1).max().unwrap_or(0)));
            flows.sums.push(Sum { slot, has_factors: parts.iter().any(|part| part.factor != Id::ONE), parts });
            slot
        })
    }

    fn term(&mut self, factors: [Id; 2], slot: u32, is_of_a_move: bool) -> Term {
        factors.into_iter().for_each(|factor| self.need(factor, slot, is_of_a_move));
        Term { factors, slot }
    }

    fn need(&mut self, factor: Id, slot: u32, is_of_a_move: bool) {
        let (opens, closes) = self.windows[slot as usize];
        let closes = closes.min(self.cycles.saturating_sub(usize::from(is_of_a_move)));
        let known = self.needed.entry(factor).or_insert((opens, closes));
        *known = (known.0.min(opens), known.1.max(closes));
    }

    fn total(&mut self, graph: &mut Graph, arm: &Arm, chain: &Chain, first: usize, column: usize) -> Total {
        let (mut yearly, mut once) = (Vec::new(), Groups::<Id, Vec<(u32, Id)>>::default());
        for (cell, (link, window)) in (first as u32..).zip(chain.links.iter().zip(&chain.windows)) {
            yearly.extend(
                (link.yearly[column] != Id::ZERO && window.0 <= self.cycles).then_some((cell, link.yearly[column])),
            );
            if link.once[column] != Id::ZERO && window.0 < self.cycles {
                once.entry(link.surviving.unwrap_or(Id::ONE)).or_default().push((cell, link.once[column]));
            }
        }
        let mut priced = Vec::new();
        let of_moves =
            once.into_iter().map(|(surviving, cells)| (true, [arm.arrival_discounts[column], surviving], cells));
        for (is_once, [weight, surviving], cells) in
            of_moves.chain([(false, [arm.yearly_weights[column], Id::ONE], yearly)])
        {
            for (amount, slot) in self.by_factor(cells) {
                let (factors, price) = match graph.varies(amount).by_cycle {
                    true if surviving == Id::ONE => ([weight, amount], Id::ONE),
                    true => ([graph.multiply(weight, amount), surviving], Id::ONE),
                    false => ([weight, surviving], amount),
                };
                let term = self.term(factors, slot, is_once);
                priced.push((is_once, self.tallies[usize::from(is_once)].insert_full(term, ()).0, price));
            }
        }
        Total { at_start: chain.starts[0].once[column], priced }
    }

    fn finish(self, graph: &Graph) -> Flows {
        let Builder { mut flows, windows, tallies, needed, cycles, .. } = self;
        [flows.yearly, flows.once] = tallies.map(|tallies| tallies.into_keys().collect());
        sort_by(&mut flows.singles, |a, b| a.opens.cmp(&b.opens));
        sort_by(&mut flows.doubles, |a, b| a.opens.cmp(&b.opens));
        sort_by(&mut flows.others, |a, b| a.opens.cmp(&b.opens));
        let is_limited = |(id, window): &(Id, Window)| graph.varies(*id).by_cycle && *window != (0, cycles);
        flows.windows = needed.into_iter().filter(is_limited).collect();
        flows.slots = windows.len();
        flows.registers = flows.nodes().max().map_or(0, |last| last.index() + 1);
        flows
    }
}
