//! A model with the user's settings resolved against it.

use super::input::Held;
use super::{JointKind, Model, Variant, find, key, unknown};
use crate::base::limits;
use crate::base::progress::Meter;
use crate::{Error, Result, Settings, text};
use std::collections::BTreeMap;

#[derive(Clone)]
pub struct Context<'m> {
    pub model: &'m Model,
    pub settings: Settings,
    /// The option taken for each choice.
    pub options: Vec<&'m Variant>,
    /// The user's values, and the shares that moved to keep their sum.
    pub values: BTreeMap<String, f64>,
    pub(super) held: BTreeMap<usize, Held>,
    /// Runs this group alone.
    pub only_group: Option<usize>,
    /// Stops the run early.
    pub most_cycles: Option<usize>,
    pub is_undiscounted: bool,
    /// Is told how far long analyses have come.
    pub meter: Meter,
}

impl<'m> Context<'m> {
    pub fn new(model: &'m Model, settings: &Settings) -> Result<Context<'m>> {
        let mut problems = Vec::new();
        let mut options: Vec<&Variant> = model.choices.values().map(|choice| &choice.options[choice.default]).collect();
        for (choice, option) in &settings.choose {
            let found = find(&model.choices, choice, text!("choice", "選択項目")).and_then(|choice| {
                Ok((choice, find(&model.choices[choice].options, option, text!("option", "選択肢"))?))
            });
            match found {
                Ok((choice, option)) => options[choice] = &model.choices[choice].options[option],
                Err(problem) => problems.push(problem),
            }
        }
        for name in settings.set.keys().filter(|name| !model.has_value(name)).take(20) {
            problems.push(unknown(text!("parameter", "パラメータ"), name, model.value_names()));
        }
        let numbers = settings.set.iter().map(|(name, value)| (name.as_str(), *value));
        for (name, _) in numbers.chain(settings.wtp.map(|wtp| ("wtp", wtp))).filter(|(_, value)| !value.is_finite()) {
            let message = text!("`{name}` is not a finite number.", "`{name}` が有限の数値ではありません。");
            problems.push(crate::Problem::new(message, text!("Give it a number.", "数値を指定してください。")));
        }
        problems
            .extend(settings.wtp.filter(|wtp| wtp.is_finite()).and_then(|wtp| limits::check_size(wtp, "wtp").err()));
        if !problems.is_empty() {
            return Err(Error { problems });
        }
        let (values, held) = (settings.set.clone(), BTreeMap::new());
        let mut context = Context {
            model,
            settings: settings.clone(),
            options,
            values,
            held,
            only_group: None,
            most_cycles: None,
            is_undiscounted: false,
            meter: Meter::default(),
        };
        for shares in model.share_sets() {
            for (share, value) in context.other_shares(shares, &[]) {
                context.values.insert(key(&model.parameters, share).to_owned(), value);
            }
        }
        context.held = context.held_by_options();
        Ok(context)
    }

    pub fn of_group(&self, group: usize) -> Context<'m> {
        Context { only_group: Some(group), ..self.clone() }
    }

    pub fn stopping_after(&self, cycles: usize) -> Context<'m> {
        Context { most_cycles: Some(cycles), ..self.clone() }
    }

    pub fn undiscounted(&self) -> Context<'m> {
        Context { is_undiscounted: true, ..self.clone() }
    }

    pub fn metered(&self, meter: Meter) -> Context<'m> {
        Context { meter, ..self.clone() }
    }

    /// This context with `stronger` laid over its settings.
    pub fn with(&self, stronger: &Settings) -> Result<Context<'m>> {
        let merged = Context::new(self.model, &self.settings.with(stronger))?;
        let Context { only_group, most_cycles, is_undiscounted, .. } = *self;
        Ok(Context { only_group, most_cycles, is_undiscounted, meter: self.meter.clone(), ..merged })
    }

    /// The groups that are run; a model without groups has one, `None`.
    pub fn groups(&self) -> Vec<Option<usize>> {
        match (self.only_group, self.model.groups.len()) {
            (None, count) if count > 0 => (0..count).map(Some).collect(),
            (only, _) => vec![only],
        }
    }

    /// Each strategy with each group.
    pub fn arms(&self) -> impl Iterator<Item = (usize, Option<usize>)> {
        (0..self.model.strategies.len())
            .flat_map(|strategy| self.groups().into_iter().map(move |group| (strategy, group)))
    }

    /// The values of the other shares, as they would be if the user set `tried` too.
    pub fn siblings_after(&self, tried: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let is_tried = |shares: &&[usize]| tried.iter().any(|(parameter, _)| shares.contains(parameter));
        self.model.share_sets().filter(is_tried).flat_map(|shares| self.other_shares(shares, tried)).collect()
    }

    /// The shares that are neither set nor tried keep their proportions, and make up the file's sum.
    fn other_shares(&self, shares: &[usize], tried: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let given = |share: usize| {
            let trial = tried.iter().find(|(parameter, _)| *parameter == share).map(|(_, value)| value);
            trial.or(self.settings.set.get(key(&self.model.parameters, share))).copied()
        };
        let free: Vec<usize> = shares.iter().copied().filter(|&share| given(share).is_none()).collect();
        if free.len() == shares.len() {
            return Vec::new();
        }
        let stated = |share: usize| self.model.parameters[share].value;
        let total: f64 = shares.iter().map(|&share| stated(share)).sum();
        let left = (total - shares.iter().filter_map(|&share| given(share)).sum::<f64>()).max(0.0);
        let before: f64 = free.iter().map(|&share| stated(share)).sum();
        let portion = |share: usize| if before > 0.0 { stated(share) / before } else { 1.0 / free.len() as f64 };
        free.iter().map(|&share| (share, left * portion(share))).collect()
    }
}

impl Model {
    /// The sets of parameters that are shares of one whole.
    pub(crate) fn share_sets(&self) -> impl Iterator<Item = &[usize]> {
        let dirichlets = self.joints.iter().filter(|joint| matches!(joint.kind, JointKind::Dirichlet { .. }));
        dirichlets.map(|joint| joint.parameters.as_slice())
    }
}
