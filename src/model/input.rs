//! What an input is now. Boxes, sweeps, the PSA, the report and the workbook all ask here.

use super::following::Move;
use super::{Context, Distribution, Following, Joint, JointKind, Lowering, Moment, Varied, key};
use crate::formula::{Id, LANES, Lanes, Node, Tape};
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub struct Input {
    /// What the model runs with, before any group or strategy replaces it.
    pub value: f64,
    pub origin: Origin,
    /// The file's range, moved with the value.
    pub range: Option<(f64, f64)>,
    /// What it is drawn from: its own distribution, or its margin of a joint one.
    pub distribution: Option<Distribution>,
    /// How that followed a changed value.
    pub following: Option<Following>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    File,
    /// Typed, or set by a scenario.
    User,
    /// Moved to keep the sum of shares of which the user changed another.
    Share,
    /// Replaced by the option taken for this choice.
    Option {
        choice: usize,
        hold: Hold,
    },
}

/// What an option puts in an input's place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hold {
    /// A number, which takes away the input's uncertainty.
    Fixed,
    /// A formula of the input itself, such as `risk * 0.5`.
    Adjusted,
    /// A formula of other inputs, or of the time.
    Replaced,
}

impl Input {
    /// The range, or else the middle 95% of the draws.
    pub fn plausible_range(&self) -> Option<(f64, f64)> {
        self.range.or_else(|| self.distribution.as_ref().map(Distribution::middle))
    }
}

/// A parameter that an option replaces.
#[derive(Clone, Copy)]
pub(super) struct Held {
    choice: usize,
    hold: Hold,
    /// At the start of the run.
    value: f64,
}

impl Context<'_> {
    pub fn input(&self, parameter: usize) -> Input {
        let own = self.beneath_options(parameter);
        let Some(&Held { choice, hold, value }) = self.held.get(&parameter) else { return own };
        let range = own.plausible_range().and_then(|(low, high)| match hold {
            Hold::Fixed => Some((low.min(value), high.max(value))),
            Hold::Adjusted => {
                let mut ends = [low, high];
                self.adjust(parameter, &mut ends);
                let is_finite = ends.iter().all(|end| end.is_finite());
                is_finite.then(|| (ends[0].min(ends[1]), ends[0].max(ends[1])))
            }
            Hold::Replaced => None,
        });
        Input { value, origin: Origin::Option { choice, hold }, range, distribution: None, following: None }
    }

    /// The `value` of [`Context::input`] alone.
    pub fn input_value(&self, parameter: usize) -> f64 {
        self.held.get(&parameter).map_or_else(|| self.value_beneath_options(parameter), |held| held.value)
    }

    /// The input as a PSA draws it. An option's formula then acts on each draw.
    pub fn beneath_options(&self, index: usize) -> Input {
        let (name, parameter) = (key(&self.model.parameters, index), &self.model.parameters[index]);
        let value = self.value_beneath_options(index);
        let origin = match self.settings.set.contains_key(name) {
            true => Origin::User,
            false if value != parameter.value => Origin::Share,
            false => Origin::File,
        };
        let moving = self.moving(index);
        let joint = self.model.joints.iter().find(|joint| joint.parameters.contains(&index));
        let (distribution, following) = match (joint, parameter.distribution, moving) {
            (Some(joint), ..) => {
                let (margin, how) = self.margin(joint, index);
                (margin, moving.map(|_| how))
            }
            (None, Some(stated), _) if parameter.distribution_formula.is_some() => self.by_formula(index, stated),
            (None, Some(stated), Some(moving)) => {
                let (moved, how) = moving.distribution(stated);
                (moved, Some(how))
            }
            (None, stated, _) => (stated, None),
        };
        let range =
            parameter.range.map(|range| moving.map_or(range, |moving| moving.range(parameter, range, following)));
        Input { value, origin, range, distribution, following }
    }

    fn moving(&self, index: usize) -> Option<Move> {
        let (parameter, to) = (&self.model.parameters[index], self.value_beneath_options(index));
        (to != parameter.spread_for).then_some(Move { kind: parameter.kind, from: parameter.spread_for, to })
    }

    /// A distribution whose arguments read inputs, at their present values. One that does not read its own is then moved.
    fn by_formula(&self, index: usize, stated: Distribution) -> (Option<Distribution>, Option<Following>) {
        let Some(formula) = &self.model.parameters[index].distribution_formula else { return (Some(stated), None) };
        let mut reads_itself = false;
        formula
            .expr
            .for_each_name(&mut |name| reads_itself |= ["value", key(&self.model.parameters, index)].contains(&name));
        let now = Distribution::from_call(&formula.expr, self.model, index, &|other| self.value_beneath_options(other));
        match (now.and_then(Result::ok), self.moving(index).filter(|_| !reads_itself)) {
            (None, _) => (None, Some(Following::Fixed)),
            (Some(now), None) => (Some(now), (now != stated).then_some(Following::ByFormula)),
            (Some(now), Some(moving)) => {
                let (moved, how) = moving.distribution(now);
                (moved, Some(how))
            }
        }
    }

    /// One column of the user's own draws, as it has followed its input.
    pub fn own_draws(&self, parameter: usize, rows: &[Vec<f64>], column: usize) -> (Vec<f64>, Following) {
        let mut values: Vec<f64> = rows.iter().map(|row| row[column]).collect();
        let how = self.moving(parameter).map_or(Following::SameSpread, |moving| moving.draws(&mut values));
        (values, how)
    }

    pub fn value_beneath_options(&self, parameter: usize) -> f64 {
        let changed = self.values.get(key(&self.model.parameters, parameter));
        changed.copied().unwrap_or(self.model.parameters[parameter].value)
    }

    /// A Dirichlet's counts as they follow its shares. `None` for changed shares that no longer make the same whole:
    /// drawing them would rescale them.
    pub fn dirichlet_counts(&self, shares: &[usize], alpha: &[f64]) -> Option<Vec<f64>> {
        let values: Vec<f64> = shares.iter().map(|&share| self.value_beneath_options(share)).collect();
        let stated: Vec<f64> = shares.iter().map(|&share| self.model.parameters[share].spread_for).collect();
        if values == stated {
            return Some(alpha.to_vec());
        }
        let whole: f64 = values.iter().sum();
        let size = alpha.iter().sum::<f64>() / whole;
        let is_whole = values.iter().all(|share| *share >= 0.0)
            && size.is_finite()
            && (whole - stated.iter().sum::<f64>()).abs() <= 1e-9;
        is_whole.then(|| values.iter().map(|share| share * size).collect())
    }

    fn margin(&self, joint: &Joint, parameter: usize) -> (Option<Distribution>, Following) {
        let place = joint.parameters.iter().position(|&member| member == parameter).unwrap_or(0);
        match &joint.kind {
            JointKind::Dirichlet { alpha } => match self.dirichlet_counts(&joint.parameters, alpha) {
                Some(counts) => {
                    let others = counts.iter().sum::<f64>() - counts[place];
                    let margin = Distribution::Beta { a: counts[place], b: others };
                    (Some(margin).filter(Distribution::is_valid), Following::SameSampleSize)
                }
                None => (None, Following::Fixed),
            },
            JointKind::Rows(rows) => (None, self.own_draws(parameter, rows, place).1),
            JointKind::Normal { factor } => {
                let variance: f64 = factor[place].iter().map(|weight| weight * weight).sum();
                let margin = Distribution::Normal { mean: self.value_beneath_options(parameter), sd: variance.sqrt() };
                (Some(margin).filter(Distribution::is_valid), Following::SameSpread)
            }
        }
    }

    /// Passes values of a parameter through any option's formula of it.
    pub fn adjust(&self, parameter: usize, values: &mut [f64]) {
        if !self.held.contains_key(&parameter) {
            return;
        }
        let mut lowering = Lowering::new(self, &Varied { parameters: vec![parameter], ..Varied::default() });
        let Ok(node) = lowering.name(key(&self.model.parameters, parameter), Moment::entering(Id::ZERO)) else {
            return;
        };
        let tape = Tape::new(&lowering.graph, lowering.graph.live([node]));
        let mut registers = vec![Lanes::default(); lowering.graph.size()];
        for batch in values.chunks_mut(LANES) {
            let mut lanes = Lanes::default();
            lanes.0[..batch.len()].copy_from_slice(batch);
            tape.run(&self.model.tables, &[lanes], &mut registers);
            batch.copy_from_slice(&registers[node.index()].0[..batch.len()]);
        }
    }

    /// The parameters that the options replace and the user does not. A formula with errors is left for the run to report.
    pub(super) fn held_by_options(&self) -> BTreeMap<usize, Held> {
        let mut choices = BTreeMap::new();
        for (choice, option) in self.options.iter().enumerate() {
            let names = option.set.keys().filter(|name| !self.values.contains_key(*name));
            choices.extend(names.filter_map(|name| Some((self.model.parameters.get_index_of(name)?, choice))));
        }
        if choices.is_empty() {
            return BTreeMap::new();
        }
        let every_input = Varied { parameters: (0..self.model.parameters.len()).collect(), ..Varied::default() };
        let (mut open, mut settled) = (Lowering::new(self, &every_input), Lowering::new(self, &Varied::default()));
        let held = |(parameter, choice): (usize, usize)| {
            let name = key(&self.model.parameters, parameter);
            let (node, at_start) = (
                open.name(name, Moment::entering(Id::CYCLE)).ok()?,
                settled.name(name, Moment::entering(Id::ZERO)).ok()?,
            );
            let is_itself = |id: &Id| open.graph.node(*id) == Node::Input(parameter as u32);
            let hold = match open.graph.value(node) {
                Some(_) => Hold::Fixed,
                None if !open.graph.varies(node).by_cycle && open.graph.live([node]).iter().any(is_itself) => {
                    Hold::Adjusted
                }
                None => Hold::Replaced,
            };
            Some((parameter, Held { choice, hold, value: settled.graph.value(at_start)? }))
        };
        choices.into_iter().filter_map(held).collect()
    }
}
