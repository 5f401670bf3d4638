//! Black-box tests that any model should pass, in the manner of the TECH-VER checklist.

use super::doubt::{Doubt, Wording};
use super::{cautions, curves, draws};
use crate::analysis::comparison::base_case;
use crate::analysis::paper::measure::{PSA_DRAWS, PSA_SEED};
use crate::analysis::sensitivity::sweep::{Sweep, one_at_a_time};
use crate::analysis::uncertainty::draws::{Draws, Runner};
use crate::base::format::{percent, precise, short};
use crate::cohort::Evaluator;
use crate::cohort::{self, Trace, Varied};
use crate::messages::protocol::Digest;
use crate::model::{Context, Formula, Model, Outcome, Variant, key};
use crate::{Result, Settings, Text, text};
use serde::Serialize;

/// More than this share alive at the end means that the horizon leaves something out.
const FEW_ALIVE: f64 = 0.01;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct AuditTest {
    pub id: &'static str,
    pub label: Text,
    pub passed: bool,
    pub findings: Vec<Text>,
    /// The model's own notes on oddities that it knows of. They do not fail the test.
    pub explained: Vec<Text>,
}

/// The audit's PSA has fewer draws where the usual number would take more operations than this.
const DRAW_OPERATIONS: usize = 2_000_000_000;

/// `yen` words the findings' amounts in yen.
pub fn audit(context: &Context, yen: bool) -> Vec<AuditTest> {
    let (model, traces, wording) = (context.model, cohort::trace(context), Wording { context, yen });
    let mut doubts = cautions::model_doubts(wording);
    let mut steps = context.meter.steps(7);
    steps.begin();
    let mut add = |id: &'static str, found: Result<Vec<Text>>| {
        steps.begin();
        let messages = found.unwrap_or_else(|error| vec![error.text()]);
        doubts.extend(messages.into_iter().map(|message| Doubt::new(id, message)));
    };
    let of_traces = |test: fn(&Model, &[Trace]) -> Vec<Text>| {
        traces.as_ref().map(|traces| test(model, traces)).map_err(Clone::clone)
    };
    add("cohort-sums", of_traces(cohort_sums));
    add("dead-stay-dead", of_traces(dead_stay_dead));
    add("zero-discount", zero_discount(context));
    add("horizon", of_traces(few_alive));
    add("range-ends", range_ends(wording));
    add("inputs-matter", idle_inputs(context));
    doubts.extend(of_a_psa(wording).unwrap_or_else(|error| vec![Doubt::new("invalid-draws", error.text())]));
    let test = |(id, label, kinds): (&'static str, Text, &[&str])| {
        let (mut findings, mut explained) = (Vec::new(), Vec::new());
        for doubt in doubts.iter().filter(|doubt| doubt.id == id || kinds.contains(&doubt.id)) {
            match doubt.explanation(context) {
                Some(note) if explained.contains(note) => {}
                Some(note) => explained.push(note.clone()),
                None => findings.push(doubt.message.clone()),
            }
        }
        AuditTest { id, label, passed: findings.is_empty(), findings, explained }
    };
    let of_curves = (
        "curves-fall",
        text!("No curve rises, or crosses the next", "生存曲線が上昇も交差もしない"),
        &["curve-rises", "curves-cross"][..],
    );
    tests().into_iter().chain((!model.survival.is_empty()).then_some(of_curves)).map(test).collect()
}

/// Each test's id and label, and the kinds of caution that count against it.
fn tests() -> [(&'static str, Text, &'static [&'static str]); 11] {
    [
        ("cohort-sums", text!("The cohort sums to 1", "コホートの合計が 1 である"), &[]),
        ("dead-stay-dead", text!("The dead stay dead", "死亡から戻る人がいない"), &[]),
        ("zero-discount", text!("Zero discounting equals the plain sum", "割引率 0 の結果が単純合計と一致する"), &[]),
        ("horizon", text!("The horizon leaves few alive", "分析期間の終わりに生存者がほぼいない"), &[]),
        (
            "base-in-range",
            text!("Each value lies inside its range and distribution", "各値が範囲と分布の中にある"),
            &["outside-range", "outside-draws", "far-threshold"],
        ),
        ("range-ends", text!("The model runs at both ends of each range", "各範囲の両端で計算できる"), &[]),
        ("inputs-matter", text!("No input is without effect", "結果に影響しない入力がない"), &["unread-table"]),
        (
            "possible-values",
            text!("Each value and its draws are possible", "各値とその抽出値があり得る値である"),
            &["impossible-value", "impossible-draws", "shares-not-whole"],
        ),
        (
            "possible-amounts",
            text!("No utility is above 1, and the dead earn nothing", "効用値が 1 以下で、死亡後の加算がない"),
            &["utility-above-one", "earned-while-dead"],
        ),
        (
            "time-units",
            text!("Life tables and discounting suit the cycle", "生命表と割引がサイクルに合っている"),
            &["yearly-life-table", "discount-rises", "high-discount"],
        ),
        (
            "psa-agrees",
            text!("The PSA agrees with the base case", "確率的感度分析が基本ケースと整合する"),
            &["psa-disagrees", "psa-far-from-base", "invalid-draws", "uncertainty-removed"],
        ),
    ]
}

fn of_a_psa(wording: Wording) -> Result<Vec<Doubt>> {
    let (context, run) = (wording.context, base_case::run(wording.context)?);
    let mut runner = Runner::new(context, PSA_SEED)?;
    if !runner.sampler.draws_anything() {
        return Ok(Vec::new());
    }
    let operations = Evaluator::new(context, Varied::default())?.operations(&[])?;
    let count = (DRAW_OPERATIONS / operations.max(1)).clamp(16, PSA_DRAWS).min(Draws::usual_count(context.model));
    let digest = Digest::of(&runner.draws(0..count)?, run.wtp);
    digest.valid()?;
    Ok(draws::doubts(wording, &run, &digest).into_iter().chain(curves::of_draws(context, &digest)).collect())
}

pub fn cohort_sums(model: &Model, traces: &[Trace]) -> Vec<Text> {
    let finding = |(strategy, trace): (&Variant, &Trace)| {
        let (cycle, sum) = trace
            .shares
            .iter()
            .map(|shares| shares.iter().sum::<f64>())
            .enumerate()
            .find(|(_, sum)| (sum - 1.0).abs() > 1e-6)?;
        let sum = precise(sum);
        Some(text!(
            "Under “{}” the cohort sums to {sum} at cycle {cycle}.",
            "「{}」のサイクル {cycle} で合計が {sum} です。",
            strategy.label
        ))
    };
    model.strategies.values().zip(traces).filter_map(finding).collect()
}

fn dead_stay_dead(model: &Model, traces: &[Trace]) -> Vec<Text> {
    let flows: std::collections::BTreeSet<(usize, usize)> =
        traces.iter().flat_map(|trace| trace.flows.keys().copied()).collect();
    let finding = |(from, to): (usize, usize)| {
        let (from, to) = (&model.states[from].label, &model.states[to].label);
        text!("People leave the dead state “{}” for “{}”.", "死亡状態「{}」から「{}」へ移る人がいます。", from, to)
    };
    flows.into_iter().filter(|&(from, to)| model.states[from].dead && !model.states[to].dead).map(finding).collect()
}

fn few_alive(model: &Model, traces: &[Trace]) -> Vec<Text> {
    let alive = |shares: &Vec<f64>| {
        shares.iter().zip(model.states.values()).filter(|(_, state)| !state.dead).map(|(share, _)| share).sum::<f64>()
    };
    let most = traces
        .iter()
        .filter(|trace| trace.shares.len() > 1)
        .filter_map(|trace| trace.shares.last())
        .map(alive)
        .fold(0.0, f64::max);
    let share = percent(most, 1);
    let finding = text!(
        "Up to {share} are alive at the end, so later costs and effects are left out.",
        "終了時に最大 {share} が生存しており、その後の費用と効果は含まれません。"
    );
    if most > FEW_ALIVE { vec![finding] } else { Vec::new() }
}

/// The kernel with the discount inputs at zero, against the forward trace with discounting taken out.
fn zero_discount(context: &Context) -> Result<Vec<Text>> {
    let (mut zeroed, mut plain, mut settings) =
        (context.model.clone(), context.model.clone(), context.settings.clone());
    for (zeroed, plain) in zeroed.outcomes.values_mut().zip(plain.outcomes.values_mut()) {
        let mut names = Vec::new();
        for rate in plain.discount_rates() {
            rate.expr.for_each_name(&mut |name| names.push(name.to_owned()));
        }
        (plain.discount, plain.later_discounts) = (None, Vec::new());
        zeroed.later_discounts.clear();
        names.retain(|name| context.model.has_value(name));
        if names.is_empty() {
            zeroed.discount = Some(Formula::default());
        }
        settings.set.extend(names.into_iter().map(|name| (name, 0.0)));
    }
    let totals = base_case::totals(&Context::new(&zeroed, &settings)?)?;
    let traces = cohort::trace(&Context::new(&plain, &context.settings)?)?;
    let finding = |(index, outcome): (usize, &Outcome)| {
        let both = |(strategy, trace): (usize, &Trace)| {
            (totals.outcomes(strategy)[index], trace.accrued[trace.accrued.len() - 1][index])
        };
        let (zeroed, plain) =
            traces.iter().enumerate().map(both).find(|(a, b)| (a - b).abs() > 1e-9 * a.abs().max(b.abs()).max(1e-3))?;
        let (zeroed, plain) = (short(zeroed, 6), short(plain, 6));
        Some(text!(
            "“{}” is {zeroed} at a zero rate, but its amounts sum to {plain}. An amount may be discounted by its own formula.",
            "割引率 0 で「{}」は {zeroed} ですが、単純合計は {plain} です。金額の式の中で割り引いている可能性があります。",
            outcome.label
        ))
    };
    Ok(context.model.outcomes.values().enumerate().filter_map(finding).collect())
}

fn sweep_of<'m>(context: &'m Context<'m>, parameters: Vec<usize>) -> Result<Sweep<'m>> {
    Sweep::new(context, Varied { parameters, ..Varied::none() })
}

fn range_ends(wording: Wording) -> Result<Vec<Text>> {
    let (context, parameters) = (wording.context, &wording.context.model.parameters);
    let ends = |index: usize| context.input(index).range.map(|(low, high)| (index, vec![low, high]));
    let mut findings = Vec::new();
    for tried in one_at_a_time(context, (0..parameters.len()).filter_map(ends).collect())? {
        for (value, result) in tried.values.into_iter().zip(tried.results) {
            let (label, value) = (&parameters[tried.parameter].label, wording.value(tried.parameter, value));
            findings.extend(
                result
                    .err()
                    .map(|error| text!("With “{}” at {}: {}", "「{}」が {} のとき：{}", label, value, error.text())),
            );
        }
    }
    Ok(findings)
}

/// An input counts as used if it moves a result under the current inputs, any option, or any scenario.
fn idle_inputs(context: &Context) -> Result<Vec<Text>> {
    let model = context.model;
    let beside_the_cohort = model.names_behind(model.measures().chain(model.beside_the_cohort()));
    let mut idle: Vec<usize> = (0..model.parameters.len())
        .filter(|&index| !beside_the_cohort.contains(key(&model.parameters, index)))
        .collect();
    let options = model
        .choices
        .iter()
        .flat_map(|(choice, of)| of.options.keys().map(move |option| Settings::default().choosing(choice, option)));
    for (place, settings) in [Settings::default()]
        .into_iter()
        .chain(options)
        .chain(model.scenarios.values().map(|scenario| scenario.settings.clone()))
        .enumerate()
    {
        if idle.is_empty() {
            break;
        }
        let context = context.with(&settings)?;
        let mut sweep = sweep_of(&context, idle.clone())?;
        let (base, mut tried) = match sweep.one(&[]).and_then(|base| Ok((base, sweep.read()?))) {
            Err(_) if place > 0 => continue,
            found => found?,
        };
        tried.retain(|index| idle.binary_search(index).is_ok());
        let trials = |&index: &usize| {
            let (own, parameter) = (context.value_beneath_options(index), &model.parameters[index]);
            let nudge = parameter.sweep_step().unwrap_or(if own == 0.0 { 0.1 } else { own.abs() / 10.0 });
            let (low, high) = parameter.range.unwrap_or((0.0, own + 10.0 * nudge));
            [own - nudge, own + nudge, low, high].map(|value| vec![(index, value)])
        };
        let results = sweep.all(&tried.iter().flat_map(trials).collect::<Vec<_>>())?;
        let mut moved =
            results.chunks(4).map(|results| results.iter().flatten().any(|totals| totals.differs_from(&base)));
        tried.retain(|_| moved.next() == Some(true));
        idle.retain(|index| tried.binary_search(index).is_err());
    }
    let finding = |index: usize| {
        text!("Changing “{}” changes no result.", "「{}」を変えても結果は変わりません。", model.parameters[index].label)
    };
    Ok(idle.into_iter().map(finding).collect())
}
