//! The value of information: what it would be worth to remove all uncertainty, or that of some inputs.

use super::draws::Draws;
use super::gains::Gains;
use super::psa;
use super::sampling::Sampler;
use crate::base::limits;
use crate::messages::request::Population;
use crate::model::{Context, key};
use crate::{Error, Result, text};
use serde::Serialize;

/// With fewer, a regression on a group's terms means nothing.
const LEAST_DRAWS: usize = 200;
/// A value is rough if it moves by this share of itself, unless it is below a `NEGLIGIBLE` share of the EVPI.
const ROUGH: f64 = 0.05;
const NEGLIGIBLE: f64 = 0.01;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Information {
    pub draws: usize,
    pub invalid_draws: usize,
    pub seed: u64,
    pub wtp: f64,
    pub evpi: f64,
    /// The discounted number of people whom the decision affects.
    pub population: Option<f64>,
    pub population_evpi: Option<f64>,
    pub curve: Vec<EvpiAt>,
    /// Most valuable first.
    pub inputs: Vec<Evppi>,
    pub groups: Vec<Evppi>,
    /// Half the draws give another value for the first input or a group, so the values are rough.
    pub needs_more_draws: bool,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct EvpiAt {
    pub wtp: f64,
    pub evpi: f64,
    pub population_evpi: Option<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Evppi {
    pub parameters: Vec<String>,
    pub evppi: f64,
}

pub fn information(
    context: &Context,
    draws: &Draws,
    wtp: f64,
    population: &Population,
    groups: &[Vec<String>],
) -> Result<Information> {
    check_enough(draws)?;
    let (model, valid) = (context.model, draws.valid().count());
    let decision = psa::decision(draws, wtp);
    let sampler = Sampler::new(context, draws.seed)?;
    let member = |name: &String| {
        let parameter = model.parameter(name)?;
        sampler.column_of(parameter).ok_or_else(|| {
            let hint = text!(
                "Choose inputs that have a distribution and that the results use.",
                "分布があり、結果に使われる入力を選んでください。"
            );
            Error::new(text!("`{name}` is not drawn in this PSA.", "`{name}` はこの PSA で抽出されていません。"), hint)
        })
    };
    let group = |names: &Vec<String>| {
        limits::check(names.len(), limits::EVPPI_GROUP, || text!("inputs in a group", "グループ内の入力"))?;
        names.iter().map(member).collect::<Result<Vec<usize>>>()
    };
    let groups = groups.iter().filter(|names| !names.is_empty()).map(group).collect::<Result<Vec<_>>>()?;
    let population = people(context, population)?;

    let mut steps = context.meter.steps(2 * sampler.sources() + groups.len());
    steps.begin_several(sampler.sources());
    let gains = Gains::new(&sampler, draws, decision.optimal, wtp, &context.meter);
    let named = |columns: &[usize], evppi: f64| {
        let name = |&column: &usize| key(&model.parameters, sampler.parameters[column]).to_owned();
        Evppi { parameters: columns.iter().map(name).collect(), evppi: evppi.min(decision.evpi) }
    };
    steps.begin_several(sampler.sources());
    let inputs = gains.ranked(&context.meter);
    let mut needs_more_draws =
        inputs.first().is_some_and(|&(column, _)| judged(&gains, &[column], decision.evpi).is_rough);
    let inputs = inputs.into_iter().map(|(column, evppi)| named(&[column], evppi)).collect();
    let of_group = |columns: &Vec<usize>| {
        steps.begin();
        let Judged { evppi, is_rough } = judged(&gains, columns, decision.evpi);
        needs_more_draws |= is_rough;
        named(columns, evppi)
    };
    let groups = groups.iter().map(of_group).collect();
    let for_all = |evpi: f64| population.map(|people| people * evpi);
    let point = |at: psa::Decision| EvpiAt { wtp: at.wtp, evpi: at.evpi, population_evpi: for_all(at.evpi) };
    Ok(Information {
        draws: draws.count(),
        invalid_draws: draws.count() - valid,
        seed: draws.seed,
        wtp,
        evpi: decision.evpi,
        population,
        population_evpi: for_all(decision.evpi),
        curve: psa::curves(draws, wtp).into_iter().map(point).collect(),
        inputs,
        groups,
        needs_more_draws,
    })
}

pub fn check_enough(draws: &Draws) -> Result<()> {
    psa::usable(draws)?;
    let valid = draws.valid().count();
    if valid >= LEAST_DRAWS {
        return Ok(());
    }
    Err(Error::new(
        text!("{valid} valid draws are too few for a regression.", "有効な試行が {valid} 回では回帰できません。"),
        text!("Run at least {LEAST_DRAWS}.", "{LEAST_DRAWS} 回以上にしてください。"),
    ))
}

struct Judged {
    evppi: f64,
    is_rough: bool,
}

/// What noise adds to a value grows as the draws get fewer, so the two halves of them show whether it matters.
fn judged(gains: &Gains, columns: &[usize], evpi: f64) -> Judged {
    let (seen, count) = (gains.seen_by_columns(columns), gains.count());
    let evppi = seen.evppi(columns, 0..count);
    let of_halves = (seen.evppi(columns, 0..count / 2) + seen.evppi(columns, count / 2..count)) / 2.0;
    Judged { evppi, is_rough: evppi > NEGLIGIBLE * evpi && (of_halves - evppi).abs() > ROUGH * evppi }
}

/// The discounted number whom the decision affects, if it is known.
pub fn people(context: &Context, population: &Population) -> Result<Option<f64>> {
    let Some(each_year) = population.people.or(context.population()?) else { return Ok(None) };
    let (years, discount) = (population.years.unwrap_or(1.0), population.discount.unwrap_or(0.0));
    if !((0.0..1e12).contains(&each_year)
        && (1.0..=limits::DECISION_YEARS as f64).contains(&years)
        && years.fract() == 0.0
        && (0.0..1.0).contains(&discount))
    {
        let hint = text!(
            "Give a number of people, whole years from 1 to 1000, and a discount rate from 0 to 1.",
            "人数、1〜1000 の整数の年数、0〜1 の割引率を指定してください。"
        );
        return Err(Error::new(text!("The population cannot be counted.", "対象人口を計算できません。"), hint));
    }
    Ok(Some((0..years as u32).map(|year| each_year * libm::pow(1.0 + discount, -f64::from(year))).sum()))
}
