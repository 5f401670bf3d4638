//! Doubts about the inputs as they now stand.

use super::doubt::{Doubt, Wording};
use crate::analysis::sensitivity::sweep::Sweep;
use crate::base::format::{percent, short};
use crate::base::number::excerpt;
use crate::cohort::Varied;
use crate::formula::Expr;
use crate::messages::quantity::Kind;
use crate::model::{Context, Distribution, Following, Hold, Input, JointKind, Origin, key};
use crate::{Text, text};
use rustc_hash::FxHashSet;

/// Shares that were rounded to three places may miss their sum by this much.
const ROUNDING_OF_SHARES: f64 = 0.005;
/// A few impossible draws from a normal's tail are usual.
const TOLERATED_IMPOSSIBLE: f64 = 0.05;
/// A threshold this many times the model's own was probably meant in another currency.
const FAR_THRESHOLD: f64 = 20.0;
/// No guideline's yearly rate comes near this.
pub const HIGH_DISCOUNT: f64 = 0.2;

pub fn doubts(wording: Wording) -> Vec<Doubt> {
    let context = wording.context;
    let mut doubts = Vec::new();
    for index in 0..context.model.parameters.len() {
        let input = context.input(index);
        doubts.extend(impossible(wording, index, &input).or_else(|| outside_range(wording, index, &input)));
        doubts.extend(certain(wording, index, &input));
        let drawn = context.beneath_options(index);
        if let Some(distribution) =
            drawn.distribution.filter(|_| !matches!(input.origin, Origin::Option { hold: Hold::Fixed, .. }))
        {
            doubts.extend(outside_draws(wording, index, drawn.value, distribution));
            doubts.extend(
                impossible_draws(wording, index, distribution).filter(|_| impossible(wording, index, &drawn).is_none()),
            );
        }
    }
    doubts.extend(outside_own_draws(wording));
    doubts.extend(broken_shares(context));
    doubts.extend(far_threshold(wording));
    doubts.extend(unread_tables(context));
    doubts
}

/// Drops the doubts about inputs that no result depends on, and raises one for each such input that the user changed.
pub fn sift_by_use(context: &Context, doubts: &mut Vec<Doubt>) {
    let model = context.model;
    let changed: Vec<usize> =
        context.settings.set.keys().filter_map(|name| model.parameters.get_index_of(name)).collect();
    let is_free = |&input: &usize| !matches!(context.input(input).origin, Origin::Option { .. });
    let asked: Vec<usize> =
        doubts.iter().filter_map(|doubt| doubt.input).filter(is_free).chain(changed.clone()).collect();
    if asked.is_empty() {
        return;
    }
    let varied = Varied { parameters: asked.clone(), ..Varied::none() };
    let Ok(read) = Sweep::new(context, varied).and_then(|mut sweep| sweep.read()) else { return };
    let beside_the_cohort = model.names_behind(model.own_measures().chain(model.beside_the_cohort()));
    let is_unused = |input: &usize| {
        asked.contains(input) && !read.contains(input) && !beside_the_cohort.contains(key(&model.parameters, *input))
    };
    doubts.retain(|doubt| !doubt.input.is_some_and(|input| is_unused(&input)));
    doubts.extend(changed.into_iter().filter(is_unused).map(|input| unused(context, input)));
}

pub fn unused(context: &Context, input: usize) -> Doubt {
    let message = text!(
        "“{}” has no effect on any result, with the present choices and inputs.",
        "現在の選択と入力では、「{}」はどの結果にも影響しません。",
        context.model.parameters[input].label
    );
    Doubt::about(input, "unused-input", message)
}

fn impossible(wording: Wording, index: usize, input: &Input) -> Option<Doubt> {
    let model = wording.context.model;
    let quantity = model.quantity(key(&model.parameters, index)).in_yen(wording.yen);
    if let Err(problem) = quantity.check(input.value) {
        let message = text!("{} {}", "{}{}", problem.message, problem.hint);
        return Some(Doubt::about(index, "impossible-value", Text { en: message.en.trim_end().to_owned(), ..message }));
    }
    (quantity.kind == Kind::Discount && input.value > HIGH_DISCOUNT).then(|| {
        let message = text!(
            "“{}” is {} a year, far above any usual rate.",
            "「{}」が年{}で、通常の割引率を大きく上回っています。",
            quantity.label,
            quantity.text(input.value)
        );
        Doubt::about(index, "impossible-value", message)
    })
}

fn outside_range(wording: Wording, index: usize, input: &Input) -> Option<Doubt> {
    let parameter = &wording.context.model.parameters[index];
    // What an option sets is its author's own choice, and a share that moved only followed the user's.
    let value = match input.origin {
        Origin::File => parameter.spread_for,
        Origin::User => input.value,
        Origin::Share | Origin::Option { .. } => return None,
    };
    let slack = 1e-9 * value.abs();
    let (low, high) = parameter.range.filter(|(low, high)| value < low - slack || value > high + slack)?;
    let [value, low, high] = [value, low, high].map(|value| wording.value(index, value));
    let message = text!(
        "“{}” is {}, outside the model's range of {} to {}.",
        "「{}」の値 {} は、モデルが想定する範囲({}〜{})の外にあります。",
        parameter.label,
        value,
        low,
        high
    );
    Some(Doubt::about(index, "outside-range", message))
}

/// The base case keeps the file's values, whatever draws are brought in.
fn outside_own_draws(wording: Wording) -> Vec<Doubt> {
    let (context, mut doubts) = (wording.context, Vec::new());
    for joint in &context.model.joints {
        let JointKind::Rows(rows) = &joint.kind else { continue };
        for (column, &index) in joint.parameters.iter().enumerate() {
            let ((draws, _), value) = (context.own_draws(index, rows, column), context.value_beneath_options(index));
            if draws.iter().all(|draw| *draw < value) || draws.iter().all(|draw| *draw > value) {
                let mean = draws.iter().sum::<f64>() / draws.len() as f64;
                let message = text!(
                    "“{}” is {} in the base case, outside all its imported draws, whose mean is {}.",
                    "「{}」の基本値 {} は、取り込んだ試行(平均 {})の範囲の外にあります。",
                    context.model.parameters[index].label,
                    wording.value(index, value),
                    wording.value(index, mean)
                );
                doubts.push(Doubt::about(index, "outside-draws", message));
            }
        }
    }
    doubts
}

/// An uncertain input that is no longer drawn makes the answer look surer than it is.
fn certain(wording: Wording, index: usize, input: &Input) -> Option<Doubt> {
    let (context, model) = (wording.context, wording.context.model);
    let (label, value) = (&model.parameters[index].label, wording.value(index, input.value));
    let message = match input.origin {
        Origin::Option { choice, hold: Hold::Fixed | Hold::Replaced } => {
            context.beneath_options(index).distribution?;
            let option = context.options[choice];
            let is_drawn = |name: &String| {
                model.parameters.get_index_of(name).is_some_and(|other| context.input(other).distribution.is_some())
            };
            if model.names_behind(option.set.get(key(&model.parameters, index))).iter().any(is_drawn) {
                return None;
            }
            text!(
                "The option “{}” holds “{}” fixed at {}. The simulations leave out its uncertainty, so the answer may look surer than it is.",
                "選択肢「{}」は「{}」を {} に固定します。その不確実性はシミュレーションに含まれず、結論が実際より確実に見えるおそれがあります。",
                option.label,
                label,
                value
            )
        }
        // Nothing is uncertain about an input that is switched off.
        Origin::User | Origin::File if input.following == Some(Following::Fixed) && input.value != 0.0 => text!(
            "“{}” is {}, at or past the edge of its distribution, so the simulations hold it fixed.",
            "「{}」の値 {} は分布の端またはその外にあるため、シミュレーションでは固定されます。",
            label,
            value
        ),
        _ => return None,
    };
    Some(Doubt::about(index, "uncertainty-removed", message))
}

fn outside_draws(wording: Wording, index: usize, value: f64, distribution: Distribution) -> Option<Doubt> {
    // Quantiles are slow, and this runs at every step of a drag.
    let is_near =
        (value - distribution.mean()).abs() <= distribution.sd() && distribution.sd() <= distribution.mean().abs();
    if is_near {
        return None;
    }
    let (low, high) = bulk(distribution);
    let slack = 1e-9 * value.abs();
    (value < low - slack || value > high + slack).then(|| {
        let [value, low, high] = [value, low, high].map(|value| wording.value(index, value));
        let message = text!(
            "“{}” is {}, but the simulations draw it between {} and {}. Check its distribution.",
            "「{}」の値は {} ですが、シミュレーションでは {}〜{} の範囲で抽出されます。分布を確認してください。",
            wording.context.model.parameters[index].label,
            value,
            low,
            high
        );
        Doubt::about(index, "outside-draws", message)
    })
}

/// The middle 99%, stretched to an edge at which the distribution peaks.
fn bulk(distribution: Distribution) -> (f64, f64) {
    let (low, high) = (distribution.quantile(0.005), distribution.quantile(0.995));
    match distribution {
        Distribution::Uniform { low, high } | Distribution::Triangular { low, high, .. } => (low, high),
        Distribution::Beta { a, b } => (if a <= 1.0 { 0.0 } else { low }, if b <= 1.0 { 1.0 } else { high }),
        Distribution::Gamma { shape, .. } if shape <= 1.0 => (0.0, high),
        _ => (low, high),
    }
}

fn impossible_draws(wording: Wording, index: usize, distribution: Distribution) -> Option<Doubt> {
    let model = wording.context.model;
    let quantity = model.quantity(key(&model.parameters, index));
    let (least, most) = quantity.bounds();
    let (lowest, highest) = distribution.support();
    let below = if lowest < least && least > f64::MIN { distribution.share_below(least) } else { 0.0 };
    let above = if highest > most && most < f64::MAX { 1.0 - distribution.share_below(most) } else { 0.0 };
    let (share, limit) = (percent(below.max(above), 0), short(if below > above { least } else { most }, 3));
    let side =
        if below > above { text!("below {limit}", "{limit} 未満") } else { text!("above {limit}", "{limit} 超") };
    let message = text!(
        "{share} of the draws of “{}” are {}, which it cannot be. Check its distribution.",
        "「{}」の抽出値の{share}が、あり得ない値({})です。分布を確認してください。",
        quantity.label,
        side
    );
    (below.max(above) > TOLERATED_IMPOSSIBLE).then(|| Doubt::about(index, "impossible-draws", message))
}

fn broken_shares(context: &Context) -> Vec<Doubt> {
    let model = context.model;
    let doubt = |shares: &[usize]| {
        let sum: f64 = shares.iter().map(|&share| context.input_value(share)).sum();
        let labels = shares.iter().take(6).map(|&share| text!("“{}”", "「{}」", model.parameters[share].label));
        let (labels, shown) = (labels.reduce(|list, next| text!("{}, {}", "{}、{}", list, next))?, short(sum, 4));
        let message = text!(
            "The shares {} sum to {shown}, but are drawn as parts of one whole. Make them sum to 1, with a share for the rest if need be.",
            "構成比{}の合計は {shown} ですが、合計 1 の構成比として抽出されます。必要なら残りの構成比を加え、合計を 1 にしてください。",
            labels
        );
        ((sum - 1.0).abs() > ROUNDING_OF_SHARES).then(|| Doubt::new("shares-not-whole", message))
    };
    model.share_sets().filter_map(doubt).collect()
}

fn far_threshold(wording: Wording) -> Option<Doubt> {
    let context = wording.context;
    let (given, own) = (context.settings.wtp?, context.evaluate(&context.model.compare.wtp).ok()?);
    let message = text!(
        "The threshold of {} is far from the model's own {}. Check its currency.",
        "閾値 {} は、モデルの閾値 {} から大きく離れています。通貨と単位を確認してください。",
        wording.money(given),
        wording.money(own)
    );
    let is_far = given > own * FAR_THRESHOLD || (given != 0.0 && given < own / (5.0 * FAR_THRESHOLD));
    (own > 0.0 && is_far && !context.model.compare.cost_benefit).then(|| Doubt::new("far-threshold", message))
}

fn unread_tables(context: &Context) -> Vec<Doubt> {
    let model = context.model;
    let steps = model.survival.values().filter_map(|curve| curve.kaplan_meier.as_ref());
    let mut read: FxHashSet<&str> = steps.map(|steps| model.tables[steps.table].name.as_str()).collect();
    let mut pending: Vec<&Expr> = Vec::new();
    if !model.tables.is_empty() {
        let formulas = model.every_formula().chain(model.measures());
        pending.extend(formulas.chain([&model.compare.cost, &model.compare.effect]).map(|formula| &formula.expr));
    }
    while let Some(expr) = pending.pop() {
        if let Expr::Call { name, .. } = expr {
            read.extend(name.split_once('.').map(|(table, _)| table));
        }
        pending.extend(expr.parts());
    }
    let names = || model.tables.iter().map(|table| table.name.as_str());
    let doubt = |name: &str| {
        let nearest = names()
            .filter(|name| read.contains(name))
            .min_by_key(|other| strsim::osa_distance(&excerpt(name), &excerpt(other)));
        let hint = match nearest {
            Some(nearest) => text!("Did you mean `{nearest}`?", "`{nearest}` の誤りではありませんか?"),
            None => text!(
                "Read it in a formula, as in {name}.column(key).",
                "{name}.列名(キー) のように式から参照してください。"
            ),
        };
        let message = text!(
            "Nothing reads the table `{name}`, so it changes no result. {}",
            "表 `{name}` はどの式からも参照されておらず、結果に影響しません。{}",
            hint
        );
        Doubt::new("unread-table", message)
    };
    names().filter(|name| !read.contains(name)).take(10).map(doubt).collect()
}
