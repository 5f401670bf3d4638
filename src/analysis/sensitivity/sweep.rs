//! Running a model at chosen values of chosen parameters.

use crate::analysis::comparison::frontier::Increment;
use crate::analysis::comparison::pair::Pair;
use crate::base::limits;
use crate::cohort::{Evaluator, Totals, Varied};
use crate::messages::quantity::Kind;
use crate::messages::request::AxisChoice;
use crate::model::{Context, Role, key};
use crate::model::{Hold, Origin};
use crate::{Error, Result, text};
use serde::Serialize;

/// Values for some of the swept parameters; the others keep their own.
pub type Setting = Vec<(usize, f64)>;

pub struct Sweep<'m> {
    pub context: &'m Context<'m>,
    varied: Vec<usize>,
    /// Their values where a setting gives none.
    own: Vec<f64>,
    evaluator: Evaluator<'m>,
}

impl<'m> Sweep<'m> {
    /// Varies the parameters as the user would.
    pub fn over(context: &'m Context<'m>, parameters: &[usize]) -> Result<Sweep<'m>> {
        Sweep::new(context, Varied { parameters: parameters.to_vec(), as_user: true, ..Varied::default() })
    }

    pub fn new(context: &'m Context<'m>, mut varied: Varied) -> Result<Sweep<'m>> {
        let touched = |shares: &&[usize]| shares.iter().any(|share| varied.parameters.contains(share));
        let siblings: Vec<usize> = context.model.share_sets().filter(touched).flatten().copied().collect();
        varied.parameters.extend(siblings);
        varied.parameters.sort_unstable();
        varied.parameters.dedup();
        let own = |&parameter: &usize| match varied.as_user {
            true => context.input_value(parameter),
            false => context.value_beneath_options(parameter),
        };
        let own = varied.parameters.iter().map(own).collect();
        Ok(Sweep { context, varied: varied.parameters.clone(), own, evaluator: Evaluator::new(context, varied)? })
    }

    fn row(&self, setting: &[(usize, f64)]) -> Vec<f64> {
        let mut row = self.own.clone();
        for (parameter, value) in self.context.siblings_after(setting).iter().chain(setting) {
            if let Ok(column) = self.varied.binary_search(parameter) {
                row[column] = *value;
            }
        }
        row
    }

    /// One result for each setting. The outer error is the model's; an inner one is that setting's alone.
    pub fn all(&mut self, settings: &[Setting]) -> Result<Vec<Result<Totals>>> {
        let rows: Vec<Vec<f64>> = settings.iter().map(|setting| self.row(setting)).collect();
        self.evaluator.all(&rows)
    }

    pub fn one(&mut self, setting: &[(usize, f64)]) -> Result<Totals> {
        self.evaluator.one(&self.row(setting))
    }

    fn each_alone(&mut self, mut trials: Vec<(usize, Vec<f64>)>) -> Result<Vec<Tried>> {
        let read = self.read()?;
        trials.retain(|(parameter, _)| read.binary_search(parameter).is_ok());
        let settings = |(parameter, values): &(usize, Vec<f64>)| -> Vec<Setting> {
            values.iter().map(|&value| vec![(*parameter, value)]).collect()
        };
        let mut results = self.all(&trials.iter().flat_map(settings).collect::<Vec<_>>())?.into_iter();
        let tried = |(parameter, values): (usize, Vec<f64>)| Tried {
            parameter,
            results: results.by_ref().take(values.len()).collect(),
            values,
        };
        Ok(trials.into_iter().map(tried).collect())
    }

    /// The swept parameters on which a result can depend, in order.
    pub fn read(&mut self) -> Result<Vec<usize>> {
        let reads = self.evaluator.reads(&self.row(&[]))?;
        let mut read: Vec<usize> = self.varied.iter().zip(reads).filter(|both| both.1).map(|both| *both.0).collect();
        // A share that is only the remainder still moves the others.
        let shares = self.context.model.share_sets().filter(|shares| shares.iter().any(|share| read.contains(share)));
        read.extend(shares.flatten().collect::<Vec<_>>());
        read.sort_unstable();
        read.dedup();
        Ok(read)
    }
}

#[derive(Clone, Debug)]
pub struct Axis {
    pub parameter: usize,
    pub low: f64,
    pub high: f64,
    pub step: Option<f64>,
    points: Option<usize>,
}

impl Axis {
    /// Without a parameter named, takes the first in use with one of `roles`, then any other but `besides`.
    pub fn chosen(context: &Context, asked: &AxisChoice, roles: &[Role], besides: Option<usize>) -> Result<Axis> {
        let model = context.model;
        let preferred = || {
            // A model that cannot run with every input varied can still be swept along one.
            let read = read_inputs(context, 0..model.parameters.len()).unwrap_or_default();
            let preference = |&index: &usize| {
                let parameter = &model.parameters[index];
                let role = roles.iter().position(|&role| parameter.role == Some(role)).unwrap_or(roles.len());
                let is_unfit = roles.first() == Some(&Role::Price) && role > 0 && parameter.kind != Kind::Money;
                (!read.contains(&index), role, is_unfit, parameter.range.is_none(), !parameter.main)
            };
            (0..model.parameters.len()).filter(|&index| Some(index) != besides).min_by_key(preference)
        };
        let index = match &asked.parameter {
            Some(name) => model.parameter(name)?,
            None => preferred().ok_or_else(|| {
                Error::new(
                    text!("There is no parameter to vary.", "変化させるパラメータがありません。"),
                    text!("Add one to [parameters].", "[parameters] に追加してください。"),
                )
            })?,
        };
        let name = key(&model.parameters, index);
        if Some(index) == besides {
            return Err(Error::new(
                text!("`{name}` is chosen twice.", "`{name}` が重複しています。"),
                text!("Choose two different inputs.", "異なる2つの入力を選んでください。"),
            ));
        }
        let (parameter, input) = (&model.parameters[index], context.input(index));
        let own = input.value;
        let around = match own {
            0.0 => (0.0, 1.0),
            2.0.. if parameter.role == Some(Role::Horizon) => (1.0, own),
            _ => (own - own.abs() / 2.0, (own + own.abs() / 2.0).min(parameter.kind.bounds().1.max(own))),
        };
        let (low, high) = input.plausible_range().filter(|(low, high)| low < high).unwrap_or(around);
        let (low, high) = (asked.low.unwrap_or(low.min(own)), asked.high.unwrap_or(high.max(own)));
        limits::check_size(low.abs().max(high.abs()), name)?;
        if low >= high || !(high - low).is_finite() {
            let message =
                text!("The range of `{name}` runs from {low} to {high}.", "`{name}` の範囲が {low}〜{high} です。");
            return Err(Error::new(message, text!("Put the lower end first.", "下限を上限より小さくしてください。")));
        }
        limits::check(asked.points.unwrap_or(0), limits::SWEEP_POINTS, || text!("points", "点"))?;
        Ok(Axis { parameter: index, low, high, step: parameter.sweep_step(), points: asked.points })
    }

    pub fn between(parameter: usize, low: f64, high: f64, step: Option<f64>) -> Axis {
        Axis { parameter, low, high, step, points: None }
    }

    pub fn stepping(&self, step: Option<f64>) -> Axis {
        Axis { step, ..self.clone() }
    }

    /// Evenly spaced values, `usual` of them unless another number was asked for, and on the axis's steps.
    pub fn values(&self, usual: usize) -> Vec<f64> {
        let last = self.points.unwrap_or(usual).max(2) - 1;
        let (mut low, mut high, mut stride) = (self.low, self.high, (self.high - self.low) / last as f64);
        if let Some(step) = self.step.filter(|step| (low / step).ceil() <= (high / step).floor()) {
            (low, high) = ((low / step).ceil() * step, (high / step).floor() * step);
            stride = (stride / step).ceil() * step;
        }
        let inner = (0..last).map(|index| low + index as f64 * stride).take_while(|value| *value < high);
        inner.chain([high]).collect()
    }
}

/// The pair's increment at one value of a parameter, or why there is none.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Probe {
    pub value: f64,
    pub increment: Option<Increment>,
    pub error: Option<Error>,
}

impl Probe {
    pub(super) fn new(value: f64, pair: Pair, result: &Result<Totals>) -> Probe {
        Probe {
            value,
            increment: result.as_ref().ok().map(|totals| pair.of(totals)),
            error: result.as_ref().err().cloned(),
        }
    }
}

/// Those of the parameters on which a result would depend if the user changed them, in order.
pub fn read_inputs(context: &Context, parameters: impl Iterator<Item = usize>) -> Result<Vec<usize>> {
    let trials: Vec<_> = parameters.map(|parameter| (parameter, Vec::new())).collect();
    if trials.is_empty() {
        return Ok(Vec::new());
    }
    Ok(one_at_a_time(context, trials)?.into_iter().map(|tried| tried.parameter).collect())
}

/// One parameter's results at some values.
pub struct Tried {
    pub parameter: usize,
    pub values: Vec<f64>,
    pub results: Vec<Result<Totals>>,
}

/// Tries each parameter at its values as the user would, and leaves out those that no result depends on. Parameters that
/// are not listed stay constants, so that a switch among them keeps its states out of the run, as in the base case.
pub fn one_at_a_time(context: &Context, trials: Vec<(usize, Vec<f64>)>) -> Result<Vec<Tried>> {
    let hold = |parameter: usize| match context.input(parameter).origin {
        Origin::Option { hold, .. } => Some(hold),
        _ => None,
    };
    let (held, free): (Vec<_>, Vec<_>) = trials.into_iter().partition(|(parameter, _)| hold(*parameter).is_some());
    let parameters = free.iter().map(|(parameter, _)| *parameter).collect();
    let mut tried = Sweep::new(context, Varied { parameters, ..Varied::default() })?.each_alone(free)?;
    // Overriding an option hides the inputs that its formula reads, so each such parameter is swept apart.
    for (parameter, values) in held.into_iter().filter(|(parameter, _)| hold(*parameter) != Some(Hold::Replaced)) {
        tried.extend(Sweep::over(context, &[parameter])?.each_alone(vec![(parameter, values)])?);
    }
    tried.sort_by_key(|tried| tried.parameter);
    Ok(tried)
}
