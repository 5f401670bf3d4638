//! The product under appraisal: its price, the parts of that price, and the input through which the model pays it.

use super::rules::{Band, RULES};
use crate::analysis::comparison::pair::Pair;
use crate::analysis::sensitivity::price::multipliers;
use crate::analysis::sensitivity::sweep::read_inputs;
use crate::base::limits::{MAGNITUDE, PREMIUM_RATE};
use crate::messages::payer::{AppraisalPlan, Refusal, Slot};
use crate::messages::quantity::Kind;
use crate::model::{Context, Role, key};
use crate::{Language, Text, text};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Product {
    /// The input that moves with the price. Without one, the limits that depend on the ICER are not applied.
    pub parameter: Option<String>,
    /// Where that is a factor, the amount whose price is shown.
    pub priced_as: Option<String>,
    pub price_before: f64,
    pub premium: f64,
    /// The premium over the price without it.
    pub premium_rate: f64,
    pub profit: f64,
    pub special: bool,
    pub qualifies: bool,
}

impl Product {
    pub fn of(context: &Context, pair: Pair, plan: &AppraisalPlan) -> Result<Product, Refusal> {
        let parameter = price_input(context, plan)?;
        let (price, priced_as) = match (plan.unit_price, parameter) {
            (Some(price), _) if price > 0.0 && price <= MAGNITUDE => (price, None),
            (Some(_), _) => {
                let message = text!("The price must be above 0.", "薬価には 0 より大きい金額を入力してください。");
                return Err(Slot::UnitPrice.impossible(message));
            }
            (None, Some(parameter)) => paid(context, pair, parameter)?,
            (None, None) => {
                let message = text!("Choose the input that is the price.", "調整する薬価を選んでください。");
                return Err(Slot::Price.missing(message));
            }
        };
        let (premium, profit) = (premium(context, plan, price)?, plan.profit.unwrap_or(0.0));
        if !(0.0..price - premium).contains(&profit) {
            return Err(Slot::Profit.impossible(text!(
                "The operating profit is a part of the price without its premium, so it must be from 0 to below that.",
                "営業利益は加算前の薬価の一部です。0 以上で、加算前の薬価より小さい金額を入力してください。"
            )));
        }
        Ok(Product {
            parameter: parameter.map(|parameter| key(&context.model.parameters, parameter).to_owned()),
            priced_as,
            price_before: price,
            premium,
            premium_rate: premium / (price - premium),
            profit,
            special: plan.special,
            qualifies: plan.qualifies,
        })
    }

    /// Before any limit.
    pub fn by_formula(&self, band: Band) -> f64 {
        let (beta, theta) = (RULES.beta(band, self.qualifies), RULES.theta(band));
        self.price_before - self.premium * (1.0 - beta) - self.profit * (1.0 - theta)
    }

    pub fn lowest(&self) -> f64 {
        self.price_before * (1.0 - RULES.largest_cut(self.premium_rate))
    }

    pub fn highest(&self, band: Band) -> f64 {
        self.price_before * (1.0 + RULES.largest_rise(band))
    }
}

/// The one asked for, or else the first price in use. An amount of money that the file does not call a price is no guess.
fn price_input(context: &Context, plan: &AppraisalPlan) -> Result<Option<usize>, Refusal> {
    let model = context.model;
    let Some(name) = &plan.price else {
        let prices = (0..model.parameters.len()).filter(|&input| model.parameters[input].role == Some(Role::Price));
        return Ok(read_inputs(context, prices).unwrap_or_default().first().copied());
    };
    let input = model.parameter(name).map_err(|error| Slot::Price.impossible(error.text()))?;
    // A model that cannot run says so itself.
    if read_inputs(context, [input].into_iter()).is_ok_and(|read| read.is_empty()) {
        return Err(Slot::Price.impossible(text!(
            "“{}” is not used with the present choices. Take another price, or the option that uses it.",
            "現在の選択では「{}」が使われていません。別の価格か、これを使う選択肢を選んでください。",
            model.parameters[input].label
        )));
    }
    Ok(Some(input))
}

/// What the model pays through an input: an amount times its factors, or a factor times the first of its amounts.
fn paid(context: &Context, pair: Pair, input: usize) -> Result<(f64, Option<String>), Refusal> {
    let (model, parameter) = (context.model, &context.model.parameters[input]);
    let others = multipliers(context, pair, input);
    let value_of = |name: &String| model.parameters.get_index_of(name).map_or(1.0, |other| context.input_value(other));
    let (price, priced_as) = match (parameter.kind, others.first()) {
        (Kind::Money, _) => (context.input_value(input) * others.iter().map(value_of).product::<f64>(), None),
        (_, Some(amount)) => (context.input_value(input) * value_of(amount), Some(amount.clone())),
        (Kind::Number | Kind::Count, None) => (context.input_value(input), None),
        (_, None) => {
            return Err(Slot::UnitPrice.missing(text!(
                "“{}” is not an amount of money. Give the price that it stands for.",
                "「{}」は金額ではありません。それに対応する薬価を入力してください。",
                parameter.label
            )));
        }
    };
    if price > 0.0 {
        return Ok((price, priced_as));
    }
    Err(Slot::Price.impossible(text!(
        "“{}” must be above 0 to be adjusted.",
        "「{}」が 0 以下のため、価格調整を計算できません。",
        parameter.label
    )))
}

fn premium(context: &Context, plan: &AppraisalPlan, price: f64) -> Result<f64, Refusal> {
    let in_yen = |language| context.model.money(true, language).full(price);
    let shown = Text { en: in_yen(Language::En), ja: in_yen(Language::Ja) };
    let message = match (plan.premium, plan.premium_rate) {
        (Some(premium), None) if (0.0..price).contains(&premium) => return Ok(premium),
        (None, Some(rate)) if (0.0..=PREMIUM_RATE).contains(&rate) => return Ok(price * rate / (1.0 + rate)),
        (None, None) => {
            return Err(Slot::Premium.missing(text!(
                "Give the premium in the price of {}, as a rate or as an amount. Give 0 if it has none.",
                "薬価{}に含まれる有用性系加算を、加算率か金額で入力してください。加算がなければ 0 と入力します。",
                shown
            )));
        }
        (Some(_), Some(_)) => text!(
            "Give the premium as a rate or as an amount, not both.",
            "加算は、加算率と金額のどちらか一方で入力してください。"
        ),
        (Some(_), None) => text!(
            "The premium is a part of the price, so it must be from 0 to below {}.",
            "加算額は薬価の一部です。0 以上で、{}より小さい金額を入力してください。",
            shown
        ),
        (None, Some(_)) => text!(
            "A premium rate lies between 0 and 150%. For 10%, write 10% or 0.1.",
            "加算率は 0〜150% の範囲です。10% なら、10% か 0.1 と入力してください。"
        ),
    };
    Err(Slot::Premium.impossible(message))
}
