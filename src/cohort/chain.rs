//! Shrinks the cells of all arms into the few that the kernel has to value.
//!
//! A cell from which nothing can be earned is dropped, and cells that behave alike are merged, whichever strategy
//! they came from. Strategies that differ only before treatment therefore share everything after it.

use super::{Arm, Flow};
use crate::base::order::sort_by;
use crate::formula::{Graph, Id};
use rustc_hash::FxHashMap;

/// Merging gives up past this many cell visits, and the cells then run as they are.
const MERGE_EFFORT: usize = 2_000_000;

/// A cell's value is `weight × yearly + surviving × (discount × once + Σ probability × next value)`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Link {
    pub yearly: Vec<Id>,
    pub once: Vec<Id>,
    pub surviving: Option<Id>,
    pub moves: Vec<(usize, Id)>,
}

/// The cells of arms that count time alike, for some of the outcomes.
pub struct Chain {
    pub links: Vec<Link>,
    pub windows: Vec<(usize, usize)>,
    /// For each arm, a link that stands for its start.
    pub starts: Vec<Link>,
}

impl Chain {
    pub fn new(graph: &mut Graph, arms: &[&Arm], outcomes: &[usize]) -> Chain {
        let mut chain = Chain { links: Vec::new(), windows: Vec::new(), starts: Vec::new() };
        for arm in arms {
            chain.add(graph, arm, outcomes);
        }
        if let Some(classes) = chain.classes() {
            chain.merge(graph, &classes);
        }
        chain
    }

    fn add(&mut self, graph: &mut Graph, arm: &Arm, outcomes: &[usize]) {
        let mut next = self.links.len()..;
        let places: Vec<Option<usize>> =
            earning(arm, outcomes).into_iter().map(|earns| earns.then(|| next.next()).flatten()).collect();
        let include = |graph: &mut Graph, link: &mut Link, flow: &Flow, share: Id| {
            for &(cell, probability) in &flow.moves {
                link.moves.extend(places[cell].map(|place| (place, graph.multiply(share, probability))));
            }
            for payment in &flow.payments {
                if let Some(slot) = outcomes.iter().position(|&outcome| outcome == payment.outcome) {
                    link.once[slot] = graph.add_product(link.once[slot], share, payment.amount);
                }
            }
        };
        let empty = Link { once: vec![Id::ZERO; outcomes.len()], ..Link::default() };
        for (cell, _) in arm.cells.iter().zip(&places).filter(|(_, place)| place.is_some()) {
            let mut link =
                Link { yearly: outcomes.iter().map(|&outcome| cell.yearly[outcome]).collect(), ..empty.clone() };
            let surviving = graph.complement(cell.dying);
            include(graph, &mut link, &cell.if_dying, cell.dying);
            // Where the dead earn nothing, death is one factor outside the sum, and the moves do not vary by age.
            let factored = link.moves.is_empty() && link.once == empty.once;
            link.surviving = Some(surviving).filter(|&surviving| factored && surviving != Id::ONE);
            include(graph, &mut link, &cell.if_living, if factored { Id::ONE } else { surviving });
            self.links.push(link);
            self.windows.push(cell.window);
        }
        let mut start = empty;
        include(graph, &mut start, &arm.start, Id::ONE);
        self.starts.push(start);
    }

    /// Splits the links into classes until the members of each pay the same and move to the same classes.
    fn classes(&self) -> Option<Vec<usize>> {
        fn number<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> (Vec<usize>, usize) {
            let mut known = FxHashMap::default();
            let classes = keys.map(|key| {
                let next = known.len();
                *known.entry(key).or_insert(next)
            });
            (classes.collect(), known.len())
        }
        let (mut classes, mut count) = number(self.links.iter().map(|link| (&link.yearly, &link.once, link.surviving)));
        let size: usize = self.links.iter().map(|link| 1 + link.moves.len()).sum();
        for _ in 0..MERGE_EFFORT / size.max(1) {
            let behaviour = |(link, &class): (&Link, &usize)| {
                let mut moves: Vec<(usize, Id)> =
                    link.moves.iter().map(|&(to, chance)| (classes[to], chance)).collect();
                sort_by(&mut moves, Ord::cmp);
                (class, moves)
            };
            let (finer, finer_count) = number(self.links.iter().zip(&classes).map(behaviour));
            if finer_count == count {
                return Some(finer);
            }
            (classes, count) = (finer, finer_count);
        }
        None
    }

    fn merge(&mut self, graph: &mut Graph, classes: &[usize]) {
        let (mut links, mut windows) = (Vec::new(), Vec::<(usize, usize)>::new());
        for ((link, window), &class) in self.links.drain(..).zip(self.windows.drain(..)).zip(classes) {
            match windows.get_mut(class) {
                Some(known) => *known = (known.0.min(window.0), known.1.max(window.1)),
                None => {
                    links.push(link);
                    windows.push(window);
                }
            }
        }
        for link in links.iter_mut().chain(&mut self.starts) {
            link.moves.iter_mut().for_each(|step| step.0 = classes[step.0]);
            sort_by(&mut link.moves, Ord::cmp);
            link.moves.dedup_by(|later, kept| {
                if later.0 == kept.0 {
                    kept.1 = graph.add(kept.1, later.1);
                }
                later.0 == kept.0
            });
        }
        (self.links, self.windows) = (links, windows);
    }
}

/// For each cell, whether any of the outcomes can be earned in it or after it.
fn earning(arm: &Arm, outcomes: &[usize]) -> Vec<bool> {
    let mut predecessors = vec![Vec::new(); arm.cells.len()];
    let mut pending = Vec::new();
    for (index, cell) in arm.cells.iter().enumerate() {
        cell.successors().for_each(|next| predecessors[next].push(index));
        let mut payments = cell.if_dying.payments.iter().chain(&cell.if_living.payments);
        if outcomes.iter().any(|&outcome| cell.yearly[outcome] != Id::ZERO)
            || payments.any(|paid| outcomes.contains(&paid.outcome))
        {
            pending.push(index);
        }
    }
    let mut earns = vec![false; arm.cells.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut earns[index], true) {
            pending.extend(&predecessors[index]);
        }
    }
    earns
}
