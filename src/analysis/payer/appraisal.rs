//! The price that Japan's rules would set, from each population's ICER.

pub use super::product::Product;
use super::rules::{Band, RULES};
use crate::analysis::comparison::base_case;
use crate::analysis::comparison::frontier::Increment;
use crate::analysis::comparison::pair::{Pair, PairIds};
use crate::analysis::sensitivity::sweep::{Axis, Sweep};
use crate::analysis::sensitivity::threshold::search;
use crate::analysis::uncertainty::draws::Draws;
use crate::base::limits;
use crate::cohort::Point;
use crate::messages::payer::AppraisalPlan;
use crate::model::{Context, Model, key};
use crate::{Error, Result, Text, text};
use serde::Serialize;

/// Money is in the model's currency.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Appraisal {
    #[serde(flatten)]
    pub pair: PairIds,
    /// The new price.
    pub price: f64,
    #[serde(flatten)]
    pub product: Product,
    pub populations: Vec<Appraised>,
    /// The populations' prices, averaged by share.
    pub average_price: f64,
    /// As a share of the price before.
    pub largest_cut: f64,
    pub is_at_largest_cut: bool,
    /// What one population's price would be in each band, within the limits that are shares of the price.
    pub schedule: Vec<BandPrice>,
    pub yen_rate: f64,
    pub rules: RulesUsed,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Appraised {
    /// A group's, or `all` in a model without groups.
    pub id: String,
    pub share: f64,
    /// There is none where one strategy dominates.
    pub icer: Option<f64>,
    pub increment: Increment,
    pub band: Band,
    pub beta: f64,
    pub theta: f64,
    pub formula_price: f64,
    /// The limit that moves `price` from `formula_price`.
    pub limit: Option<Limit>,
    pub price: f64,
    /// The PSA's chance of each band of the `schedule`. It is empty where nothing is drawn.
    pub chances: Vec<f64>,
    /// The valid draws behind those.
    pub draws: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Limit {
    CutToThreshold,
    LargestRise,
    HalfTheSaving,
    RiseToThreshold,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct BandPrice {
    pub band: Band,
    pub beta: f64,
    pub theta: f64,
    pub formula_price: f64,
    pub price: f64,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct RulesUsed {
    pub date: &'static str,
    pub source: Text,
    pub unconfirmed: Vec<Text>,
}

pub fn appraise(context: &Context, pair: Pair, plan: &AppraisalPlan, draws: Option<&Draws>) -> Result<Appraisal> {
    let yen_rate = yen_rate(context.model)?;
    let product = Product::of(context, pair, plan)?;
    base_case::totals(context)?;
    let assessor = Assessor { pair, product: &product, yen_rate, draws: draws.filter(|draws| draws.is_varied) };
    let mut populations = Vec::new();
    for (group, share) in context.meter.over(context.groups().into_iter().zip(context.group_shares(pair.strategy)?)) {
        let alone = group.map_or(context.clone(), |group| context.of_group(group));
        populations.push(assessor.population(&alone, share)?);
    }
    // Summing the changes keeps a price that no population moves exactly as it was.
    let change = |population: &Appraised| population.share * (population.price - product.price_before);
    let average_price = product.price_before + populations.iter().map(change).sum::<f64>();
    let in_band = |band| BandPrice {
        band,
        beta: RULES.beta(band, product.qualifies),
        theta: RULES.theta(band),
        formula_price: product.by_formula(band),
        price: product.by_formula(band).clamp(product.lowest(), product.highest(band)),
    };
    Ok(Appraisal {
        pair: pair.ids(context),
        price: average_price.max(product.lowest()),
        populations,
        average_price,
        largest_cut: RULES.largest_cut(product.premium_rate),
        is_at_largest_cut: average_price < product.lowest(),
        schedule: Band::ALL.map(in_band).to_vec(),
        yen_rate,
        rules: RulesUsed { date: RULES.date, source: RULES.source(), unconfirmed: RULES.unconfirmed() },
        product,
    })
}

fn yen_rate(model: &Model) -> Result<f64> {
    if !model.has_threshold() {
        return Err(Error::new(
            text!(
                "This model gives no ICER to adjust a price by.",
                "このモデルには、価格調整に使う ICER がありません。"
            ),
            text!("It needs two strategies, a cost and an effect.", "2つの戦略と、費用と効果が必要です。"),
        ));
    }
    model.rate_to_yen().ok_or_else(|| {
        Error::new(
            text!(
                "Japan's bands are in yen, and this model is not.",
                "価格調整の基準値は円ですが、このモデルは円ではありません。"
            ),
            text!(
                "Add `yen_rate` to its file, or `currency = \"JPY\"` if its amounts are yen.",
                "モデルファイルに `yen_rate` を追加してください。金額が円なら `currency = \"JPY\"` と書きます。"
            ),
        )
    })
}

struct Assessor<'a> {
    pair: Pair,
    product: &'a Product,
    yen_rate: f64,
    /// Of all populations together.
    draws: Option<&'a Draws>,
}

impl Assessor<'_> {
    fn population(&self, context: &Context, share: f64) -> Result<Appraised> {
        let product = self.product;
        let increment = self.pair.of(&base_case::totals(context)?);
        let band = RULES.band(&increment, self.yen_rate, product.special);
        let formula_price = product.by_formula(band);
        let capped = formula_price.min(product.highest(band));
        let (price, limit) = match self.stop(context, band, increment, capped)? {
            Some((price, limit)) => (price, Some(limit)),
            None => (capped, (capped < formula_price).then_some(Limit::LargestRise)),
        };
        let counts = self.counts_by_band(context)?;
        let draws: usize = counts.iter().sum();
        Ok(Appraised {
            id: context.only_group.map_or("all", |group| key(&context.model.groups, group)).to_owned(),
            share,
            icer: increment.icer,
            increment,
            band,
            beta: RULES.beta(band, product.qualifies),
            theta: RULES.theta(band),
            formula_price,
            limit,
            price,
            chances: counts.iter().filter(|_| draws > 0).map(|&count| count as f64 / draws as f64).collect(),
            draws,
        })
    }

    /// Where the price must stop on its way to `target`, by running the model at the prices between.
    fn stop(&self, context: &Context, band: Band, before: Increment, target: f64) -> Result<Option<(f64, Limit)>> {
        let price = self.product.price_before;
        let Some(name) = self.product.parameter.as_ref().filter(|_| target != price) else { return Ok(None) };
        let [low_edge, threshold, ..] = RULES.edges(self.product.special).map(|edge| edge / self.yen_rate);
        let is_allowed = |now: Increment| match band {
            Band::Dominant => now.cost <= before.cost * (1.0 - RULES.saving_given_up),
            Band::Low => now.cost <= low_edge * now.effect,
            _ => now.cost >= threshold * now.effect,
        };
        let limit = match band {
            Band::Dominant => Limit::HalfTheSaving,
            Band::Low => Limit::RiseToThreshold,
            _ => Limit::CutToThreshold,
        };
        let parameter = context.model.parameter(name)?;
        let value = context.input_value(parameter);
        let at_target = value * target / price;
        let mut sweep = Sweep::over(context, &[parameter])?;
        if is_allowed(self.pair.of(&sweep.one(&[(parameter, at_target)])?)) {
            return Ok(None);
        }
        let axis = Axis::between(parameter, value.min(at_target), value.max(at_target), None);
        let mut stretches = search(&mut sweep, &[], &axis, 8, |totals| is_allowed(self.pair.of(totals)))?;
        stretches.retain(|stretch| stretch.answer == Some(true));
        let reached = match at_target > value {
            true => stretches.first().map(|stretch| stretch.to),
            false => stretches.last().map(|stretch| stretch.from),
        };
        Ok(Some((reached.map_or(price, |reached| price * reached / value), limit)))
    }

    fn counts_by_band(&self, context: &Context) -> Result<[usize; Band::ALL.len()]> {
        let mut counts = [0; Band::ALL.len()];
        let Some(of_all) = self.draws else { return Ok(counts) };
        let again = || Draws::run(context, of_all.seed, 0..of_all.count().min(limits::REPEATED_DRAWS));
        let own = context.only_group.map(|_| again()).transpose()?;
        for draw in own.as_ref().unwrap_or(of_all).valid() {
            let point = |strategy: usize| Point { cost: draw[2 * strategy], effect: draw[2 * strategy + 1] };
            let increment = Increment::between(point(self.pair.strategy), point(self.pair.comparator), 0.0);
            counts[RULES.band(&increment, self.yen_rate, self.product.special) as usize] += 1;
        }
        Ok(counts)
    }
}
