//! Arranges a chain's cells for the backward kernel. Cells that differ only in where they lead, as along a tunnel, share a rule.

use crate::base::order::sort_by;
use crate::cohort::chain::{Chain, Link};
use crate::formula::Id;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Outcomes run two at a time, which shares each probability between a cost and an effect.
pub const PAIR: usize = 2;
pub type Pair<T> = [T; PAIR];

/// As many probabilities as the processor's registers can hold while a rule's members run.
pub const OWN_STEPS: usize = 4;

pub struct Step {
    pub to: u32,
    pub probability: Id,
}

/// The first and last boundaries at which a value is needed.
#[derive(Clone, Copy)]
pub struct Window(u32, u32);

impl Window {
    #[inline(always)]
    pub fn holds(self, cycle: usize) -> bool {
        self.0 <= cycle as u32 && cycle as u32 <= self.1
    }

    fn moves(self, cycles: usize) -> usize {
        (self.1 as usize + 1).min(cycles).saturating_sub(self.0 as usize)
    }
}

pub struct Member {
    pub cell: u32,
    pub window: Window,
    /// Where each of the rule's `own` probabilities leads from this cell.
    pub to: [u32; OWN_STEPS],
}

pub struct Rule {
    pub window: Window,
    pub yearly: Pair<Id>,
    pub once: Option<Pair<Id>>,
    pub surviving: Id,
    /// The moves that are the same for every member.
    pub shared: Vec<Step>,
    pub own: Vec<Id>,
    pub members: Vec<Member>,
}

impl Rule {
    /// A rule with no members, all of whose moves are shared.
    pub fn of(link: &Link) -> Rule {
        let pair = |ids: &[Id]| std::array::from_fn(|slot| ids.get(slot).copied().unwrap_or(Id::ZERO));
        Rule {
            window: Window(u32::MAX, 0),
            yearly: pair(&link.yearly),
            once: Some(pair(&link.once)).filter(|once| *once != [Id::ZERO; PAIR]),
            surviving: link.surviving.unwrap_or(Id::ONE),
            shared: link.moves.iter().map(|&(to, probability)| Step { to: to as u32, probability }).collect(),
            own: Vec::new(),
            members: Vec::new(),
        }
    }

    pub fn all(chain: &Chain) -> Vec<Rule> {
        let mut links = chain.links.clone();
        links.iter_mut().for_each(|link| sort_by(&mut link.moves, |a, b| (a.1, a.0).cmp(&(b.1, b.0))));
        let mut alike: IndexMap<_, Vec<usize>, FxBuildHasher> = IndexMap::default();
        for (cell, link) in links.iter().enumerate() {
            let probabilities: Vec<Id> = link.moves.iter().map(|step| step.1).collect();
            alike.entry((&link.yearly, &link.once, link.surviving, probabilities)).or_default().push(cell);
        }
        let mut rules = Vec::new();
        for cells in alike.values() {
            match Rule::shared_by(cells, &links, &chain.windows) {
                Some(rule) => rules.push(rule),
                None => rules.extend(cells.chunks(1).filter_map(|cell| Rule::shared_by(cell, &links, &chain.windows))),
            }
        }
        rules
    }

    /// `None` if the cells part ways too often.
    fn shared_by(cells: &[usize], links: &[Link], windows: &[(usize, usize)]) -> Option<Rule> {
        let first = &links[cells[0]];
        let differs = |&step: &usize| cells.iter().any(|&cell| links[cell].moves[step] != first.moves[step]);
        let own: Vec<usize> = (0..first.moves.len()).filter(differs).collect();
        if own.len() > OWN_STEPS {
            return None;
        }
        let mut rule = Rule::of(first);
        own.iter().rev().for_each(|&step| _ = rule.shared.remove(step));
        rule.own = own.iter().map(|&step| first.moves[step].1).collect();
        for &cell in cells {
            let window = Window(windows[cell].0 as u32, windows[cell].1 as u32);
            let to = std::array::from_fn(|slot| own.get(slot).map_or(0, |&step| links[cell].moves[step].0 as u32));
            rule.members.push(Member { cell: cell as u32, window, to });
            rule.window = Window(rule.window.0.min(window.0), rule.window.1.max(window.1));
        }
        Some(rule)
    }

    /// The nodes that it reads.
    pub fn nodes(&self) -> impl Iterator<Item = Id> {
        let amounts = self.yearly.iter().chain(self.once.iter().flatten());
        let shared = self.shared.iter().map(|step| &step.probability);
        amounts.chain([&self.surviving]).chain(shared).chain(&self.own).copied()
    }

    /// The cells that it reads or writes.
    pub fn cells(&self) -> impl Iterator<Item = u32> {
        let of_members = self.members.iter().flat_map(|member| member.to.into_iter().chain([member.cell]));
        self.shared.iter().map(|step| step.to).chain(of_members)
    }

    /// The cells and moves of one cycle.
    pub fn steps(&self) -> usize {
        self.shared.len() + self.members.len() * (1 + self.own.len())
    }

    /// Multiplications and additions over a whole run, for one parameter set.
    pub fn operations(&self, cycles: usize) -> usize {
        let in_common = PAIR * (3 + 2 * self.shared.len() + usize::from(self.once.is_some())) + self.own.len();
        let by_members: usize = self.members.iter().map(|member| member.window.moves(cycles)).sum();
        in_common * self.window.moves(cycles) + by_members * PAIR * 2 * self.own.len()
    }
}
