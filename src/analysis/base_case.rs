//! One run of every strategy, and such runs side by side.

use super::frontier::{self, Increment, Status};
use super::sweep::Axis;
use super::{Pair, PairIds};
use crate::cohort::{Evaluator, Point, Totals, Varied};
use crate::model::{Context, Counting, Named, Role, find, key};
use crate::request::SavedScenario;
use crate::{Error, Result, Settings, Text, text};
use serde::Serialize;

/// The base case.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The willingness to pay for one unit of effect.
    pub wtp: f64,
    /// The strategies with the highest net benefit: more than one in a tie.
    pub best: Vec<String>,
    /// In the model's order.
    pub strategies: Vec<StrategyResult>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StrategyResult {
    pub id: String,
    pub cost: f64,
    pub effect: f64,
    #[doc(hidden)]
    pub outcomes: Named<f64>,
    pub net_benefit: f64,
    pub status: Status,
    /// Against the previous strategy on the frontier.
    pub icer: Option<f64>,
    /// The id of that strategy.
    pub against: Option<String>,
}

impl StrategyResult {
    /// The total of one of the model's outcomes.
    pub fn outcome(&self, name: &str) -> Option<f64> {
        self.outcomes.get(name).copied()
    }
}

impl Run {
    #[doc(hidden)]
    pub fn points(&self) -> Vec<Point> {
        self.strategies.iter().map(|result| Point { cost: result.cost, effect: result.effect }).collect()
    }

    #[doc(hidden)]
    pub fn increment(&self, pair: Pair) -> Increment {
        pair.among(&self.points(), self.wtp)
    }
}

pub fn totals(context: &Context) -> Result<Totals> {
    Evaluator::new(context, Varied::none())?.one(&[])
}

pub fn run(context: &Context) -> Result<Run> {
    let (model, totals) = (context.model, totals(context)?);
    let (points, wtp) = (totals.points(), totals.wtp());
    let id = |strategy: usize| key(&model.strategies, strategy).to_owned();
    let result = |(index, standing): (usize, frontier::Standing)| StrategyResult {
        id: id(index),
        cost: points[index].cost,
        effect: points[index].effect,
        outcomes: model.outcomes.keys().cloned().zip(totals.outcomes(index).iter().copied()).collect(),
        net_benefit: points[index].net_benefit(wtp),
        status: standing.status,
        icer: standing.icer,
        against: standing.against.map(id),
    };
    Ok(Run {
        wtp,
        best: frontier::best(totals.pairs(), wtp).into_iter().map(id).collect(),
        strategies: frontier::standings(&points).into_iter().enumerate().map(result).collect(),
    })
}

#[derive(Clone, Debug, Serialize)]
pub struct SideBySide {
    #[serde(flatten)]
    pub pair: PairIds,
    pub cases: Vec<Case>,
}

/// One scenario or subgroup. A case that cannot run keeps its error, so that the others still show.
#[derive(Clone, Debug, Serialize)]
pub struct Case {
    pub id: String,
    pub label: Text,
    #[serde(skip)]
    pub note: Text,
    pub run: Option<Run>,
    pub increment: Option<Increment>,
    pub error: Option<Error>,
}

fn case(id: &str, label: &Text, note: &Text, context: Result<Context>, pair: Pair) -> Case {
    let result = context.and_then(|context| run(&context));
    let increment = result.as_ref().ok().map(|run| run.increment(pair));
    Case {
        id: id.to_owned(),
        label: label.clone(),
        note: note.clone(),
        increment,
        error: result.clone().err(),
        run: result.ok(),
    }
}

/// The current inputs, the model's scenarios laid over them, and the user's own, each exactly as it was saved.
pub fn scenarios(context: &Context, pair: Pair, saved: &[SavedScenario]) -> SideBySide {
    let none = Text::default();
    let mut cases = vec![case("current", &text!("Current inputs", "現在の入力"), &none, Ok(context.clone()), pair)];
    for (id, scenario) in &context.model.scenarios {
        cases.push(case(id, &scenario.label, &scenario.note, context.with(&scenario.settings), pair));
    }
    for SavedScenario { name, settings } in saved {
        cases.push(case(name, &Text::plain(name), &none, Context::new(context.model, settings), pair));
    }
    SideBySide { pair: pair.ids(context), cases }
}

/// Each option of a choice, or else each of the model's groups, alone.
pub fn subgroups(context: &Context, pair: Pair, choice: Option<&str>) -> Result<SideBySide> {
    let model = context.model;
    let mut cases = Vec::new();
    let first_choice = model.choices.keys().next().filter(|_| model.groups.is_empty());
    if let Some(choice) = choice.or(first_choice.map(String::as_str)) {
        for (id, option) in &model.choices[find(&model.choices, choice, text!("choice", "選択項目"))?].options {
            cases.push(case(
                id,
                &option.label,
                &option.note,
                context.with(&Settings::default().choosing(choice, id)),
                pair,
            ));
        }
    } else {
        for (index, (id, group)) in model.groups.iter().enumerate() {
            let alone = Context { only_group: Some(index), ..context.clone() };
            cases.push(case(id, &group.variant.label, &group.variant.note, Ok(alone), pair));
        }
        cases.push(case("all", &text!("Everyone", "全体"), &Text::default(), Ok(context.clone()), pair));
    }
    Ok(SideBySide { pair: pair.ids(context), cases })
}

/// The pair's increment when the run is cut short at a series of points, by cycles run.
pub fn by_horizon(context: &Context, pair: Pair, cycles: usize) -> Result<Vec<(usize, Increment)>> {
    let model = context.model;
    // A model's own counting weights know where its run ends, and only its horizon input can move that.
    if let Counting::Weight(_) = model.run.counting
        && let Some(horizon) = model.parameters.values().position(|input| input.role == Some(Role::Horizon))
    {
        let mut by_cycles = std::collections::BTreeMap::new();
        for value in Axis::between(horizon, 0.0, context.own_value(horizon), Some(1.0)).values(121) {
            let shorter = context.with(&Settings::default().setting(key(&model.parameters, horizon), value))?;
            let mut evaluator = Evaluator::new(&shorter, Varied::none())?;
            if let (Ok(lengths), Ok(totals)) = (evaluator.horizons(&[]), evaluator.one(&[])) {
                by_cycles.insert(lengths.into_iter().max().unwrap_or(0), pair.of(&totals));
            }
        }
        return Ok(by_cycles.into_iter().filter(|at| at.0 > 0).collect());
    }
    let stride = cycles.div_ceil(40).max(1);
    let at = |most: usize| Ok((most, pair.of(&totals(&Context { most_cycles: Some(most), ..context.clone() })?)));
    (1..=cycles).filter(|most| most % stride == 0 || *most == cycles).map(at).collect()
}
