//! The highest price that is worth paying.

use super::sweep::{Axis, Sweep};
use super::threshold::search;
use crate::Result;
use crate::analysis::comparison::frontier;
use crate::analysis::comparison::pair::{Pair, PairIds};
use crate::cohort::{Lowering, Moment, Totals, Varied};
use crate::formula::{Binary, Id, Node};
use crate::messages::quantity::Kind;
use crate::model::{Context, Role, key};
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case", tag = "verdict", content = "price")]
pub enum Price {
    UpTo(f64),
    /// Not worth it at any price searched, zero included.
    Never,
    /// Still worth it at the highest price searched, which is given.
    Always(f64),
    /// No result depends on this input, under the current choices.
    Unused,
    CannotRun,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ValueBasedPrice {
    #[serde(flatten)]
    pub pair: PairIds,
    pub parameter: String,
    pub base_value: f64,
    #[serde(flatten)]
    pub price: Price,
    /// The highest price at which the strategy is the best of all, where `price` is against its comparator alone.
    pub best_of_all: Price,
    /// The price below which yet another strategy is best, if there is one.
    pub best_from: Option<f64>,
    /// The strategy that takes over above the highest.
    pub then_best: Option<String>,
    /// The inputs that the model multiplies this one by: the amounts that a factor scales, or the factors on an amount.
    pub multiplied_by: Vec<String>,
    pub against: Option<String>,
    pub curve: Vec<PriceAt>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PriceAt {
    pub value: f64,
    #[serde(flatten)]
    pub price: Price,
    pub best_of_all: Price,
}

pub fn value_based_price(
    context: &Context,
    pair: Pair,
    price: &Axis,
    against: Option<&Axis>,
) -> Result<ValueBasedPrice> {
    let parameters: Vec<usize> = [Some(price), against].into_iter().flatten().map(|axis| axis.parameter).collect();
    let mut sweep = Sweep::over(context, &parameters)?;
    let is_used = sweep.read()?.contains(&price.parameter);
    let beats_comparator = |totals: &Totals| pair.of(totals).net_benefit >= 0.0;
    let is_best = |totals: &Totals| frontier::best(totals.pairs(), totals.wtp()).contains(&pair.strategy);
    let mut both = |fixed: &[(usize, f64)]| -> Result<(Price, Price)> {
        if !is_used {
            return Ok((Price::Unused, Price::Unused));
        }
        let for_pair = highest(&mut sweep, fixed, price, &beats_comparator)?;
        let has_rivals = context.model.strategies.len() > 2;
        Ok((for_pair, if has_rivals { highest(&mut sweep, fixed, price, &is_best)? } else { for_pair }))
    };
    let along: Vec<(usize, f64)> =
        against.iter().flat_map(|axis| axis.values(41).into_iter().map(|value| (axis.parameter, value))).collect();
    let mut steps = context.meter.steps(1 + along.len());
    steps.begin();
    let (today, best_of_all) = both(&[])?;
    let mut curve = Vec::new();
    for (parameter, value) in along {
        steps.begin();
        let (price, best_of_all) = both(&[(parameter, value)])?;
        curve.push(PriceAt { value, price, best_of_all });
    }
    let just_above = match best_of_all {
        Price::UpTo(limit) => sweep.one(&[(price.parameter, limit + 1e-6 * limit.abs().max(price.high.abs()))]).ok(),
        Price::Never => sweep.one(&[(price.parameter, 0.0)]).ok(),
        _ => None,
    };
    let then_best = just_above.and_then(|totals| frontier::best(totals.pairs(), totals.wtp()).first().copied());
    let best_from = match best_of_all {
        Price::UpTo(limit) if limit > 0.0 => {
            let stretches = search(&mut sweep, &[], &Axis::between(price.parameter, 0.0, limit, None), 32, is_best)?;
            stretches.iter().rfind(|stretch| stretch.answer == Some(true)).map(|stretch| stretch.from)
        }
        _ => None,
    };
    let name = |axis: &Axis| key(&context.model.parameters, axis.parameter).to_owned();
    Ok(ValueBasedPrice {
        pair: pair.ids(context),
        parameter: name(price),
        base_value: context.input_value(price.parameter),
        price: today,
        best_of_all,
        best_from: best_from.filter(|from| *from > 0.0),
        multiplied_by: multipliers(context, pair, price.parameter),
        then_best: then_best.map(|strategy| key(&context.model.strategies, strategy).to_owned()),
        against: against.map(name),
        curve,
    })
}

/// Where one of the two is a price's factor and the other is money.
pub fn multipliers(context: &Context, pair: Pair, price: usize) -> Vec<String> {
    let model = context.model;
    let mut lowering =
        Lowering::new(context, &Varied { parameters: (0..model.parameters.len()).collect(), ..Varied::default() });
    lowering.enter(Some(pair.strategy), context.groups()[0]);
    for (_, amount) in model.amounts() {
        // Whatever cannot be read here has been reported by the run.
        _ = lowering.formula(amount, Moment::entering(Id::CYCLE));
    }
    let is_money = |input: usize| model.parameters[input].kind == Kind::Money;
    let is_factor = |input: usize| model.parameters[input].role == Some(Role::Price) && !is_money(input);
    let others = (0..model.parameters.len())
        .filter(|&other| (is_factor(price) && is_money(other)) || (is_money(price) && is_factor(other)));
    let graph = &mut lowering.graph;
    let is_multiplier = |&other: &usize| {
        let (a, b) = (graph.input(price), graph.input(other));
        graph.find(Node::Binary(Binary::Multiply, a, b)).or(graph.find(Node::Binary(Binary::Multiply, b, a))).is_some()
    };
    others.filter(is_multiplier).map(|other| key(&model.parameters, other).to_owned()).collect()
}

fn highest(
    sweep: &mut Sweep,
    fixed: &[(usize, f64)],
    price: &Axis,
    is_worth: &dyn Fn(&Totals) -> bool,
) -> Result<Price> {
    let mut last_worth = None;
    // The answer may lie far above the stated range.
    for reach in [1.0, 10.0, 1000.0] {
        let axis = Axis::between(price.parameter, price.low.min(0.0), price.high.abs().max(1e-9) * reach, None);
        let found = search(sweep, fixed, &axis, 32, is_worth)?;
        let Some(worth) = found.iter().rposition(|stretch| stretch.answer == Some(true)) else {
            let can_run = found.iter().any(|stretch| stretch.answer.is_some());
            return Ok(if can_run { Price::Never } else { Price::CannotRun });
        };
        if found.get(worth + 1).is_some_and(|next| next.answer.is_some()) {
            return Ok(Price::UpTo(found[worth].to));
        }
        last_worth = Some(found[worth].to);
    }
    Ok(last_worth.map_or(Price::CannotRun, Price::Always))
}
