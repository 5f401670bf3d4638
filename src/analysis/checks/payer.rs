//! What is in doubt in a payer's answers.

use super::doubt::Doubt;
use crate::analysis::payer::appraisal::{Appraisal, Appraised};
use crate::analysis::payer::budget::Budget;
use crate::analysis::payer::rules::{Band, RULES};
use crate::analysis::payer::study::StudyValue;
use crate::base::format::short;
use crate::model::{Context, Outcome};
use crate::text;

/// An error of this share of a study's value makes it rough, unless the value is a `NEGLIGIBLE` share of the EVPI.
const ROUGH: f64 = 0.1;
const NEGLIGIBLE: f64 = 0.01;
const NEAR_AN_EDGE: f64 = 0.02;
const LEAST_PREMIUM_RATE: f64 = 0.01;

pub fn of_appraisal(context: &Context, found: &Appraisal) -> Vec<Doubt> {
    let (model, mut doubts) = (context.model, Vec::new());
    let compared = model.names_behind([&model.compare.cost, &model.compare.effect]);
    let outcomes = || model.outcomes.iter().enumerate().filter(|(_, (name, _))| compared.contains(*name));
    let rate = |outcome: &Outcome| outcome.discount.as_ref().map_or(Ok(0.0), |rate| context.evaluate(rate));
    let is_off = |rate: &f64| (rate - RULES.discount).abs() > 1e-9;
    let off_rate = outcomes().filter_map(|(_, (_, outcome))| rate(outcome).ok()).find(is_off);
    if let Some(rate) = off_rate.filter(|_| model.has_moves()) {
        let (rate, ruled) = (short(100.0 * rate, 3), short(100.0 * RULES.discount, 3));
        let message = text!(
            "Japan's appraisal discounts costs and effects at {ruled}% a year, and this ICER uses {rate}%.",
            "費用対効果評価では費用と効果を年{ruled}%で割り引きますが、この ICER は年{rate}%で計算しています。"
        );
        doubts.push(Doubt::new("appraisal-discount", message));
    }
    if !outcomes().any(|(outcome, _)| model.is_quality_adjusted(outcome)) {
        let message = text!(
            "The bands are in yen for a QALY, and this model's effect is counted by the {}.",
            "価格調整の基準値は 1 QALY あたりの金額ですが、このモデルの効果の単位は「{}」です。",
            model.compare.effect_unit
        );
        doubts.push(Doubt::new("appraisal-effect", message));
    }
    if found.populations.iter().any(|population| population.share > 0.0 && population.increment.effect < 0.0) {
        let message = text!(
            "The strategy does worse than its comparator, for which the rules give no band. Check that the two are the right way round.",
            "評価する戦略の効果が比較対照より劣っており、この場合の区分は規則にありません。戦略と比較対照が逆になっていないか確認してください。"
        );
        doubts.push(Doubt::new("appraisal-worse", message));
    }
    doubts.extend(found.populations.iter().find_map(|population| near_an_edge(found, population)));
    if found.product.premium > 0.0 && found.product.premium_rate < LEAST_PREMIUM_RATE {
        let message = text!(
            "The premium is under 1% of the price. Check that it is an amount in the price's unit, and not a rate or a tablet's premium.",
            "加算額が薬価の1%未満です。加算率や1錠あたりの加算額ではなく、薬価と同じ単位の金額であるか確認してください。"
        );
        doubts.push(Doubt::new("appraisal-premium", message));
    }
    if found.product.parameter.is_none() && found.price != found.product.price_before {
        let message = text!(
            "No input is known to be this price, so the limits that depend on the new ICER or saving were not applied. Name that input.",
            "この薬価に当たる入力が分からないため、調整後の ICER や削減額による下げ止め・上限は適用していません。薬価に当たる入力を指定してください。"
        );
        doubts.push(Doubt::new("appraisal-unlinked", message));
    }
    doubts
}

fn near_an_edge(found: &Appraisal, population: &Appraised) -> Option<Doubt> {
    let (icer, is_special) = (population.increment.price_of_gain()? * found.yen_rate, found.product.special);
    let price_in = |band: Band| found.schedule[band as usize].price;
    let neighbours = [1.0 - NEAR_AN_EDGE, 1.0 + NEAR_AN_EDGE].map(|side| RULES.band_of_icer(side * icer, is_special));
    let other = neighbours.into_iter().find(|&band| price_in(band) != price_in(population.band))?;
    let (near, beta) = (short(100.0 * NEAR_AN_EDGE, 2), short(found.schedule[other as usize].beta, 3));
    let message = text!(
        "The ICER is within {near}% of the edge of its band. A small change in the inputs would make β {beta}.",
        "ICER が区分の境界から{near}%以内にあります。入力がわずかに変わると β は {beta} になります。"
    );
    Some(Doubt::new("appraisal-edge", message))
}

pub fn of_budget(context: &Context, found: &Budget) -> Vec<Doubt> {
    let (horizon, years) = (short(found.horizon_years, 3), found.years.len());
    let message = text!(
        "The model follows people for {horizon} years, fewer than the budget's {years}. Nothing is counted for them after that.",
        "モデルの分析期間({horizon}年)が予算の期間({years}年)より短いため、それ以降の支出は含まれていません。"
    );
    // Fifty-two weeks are a year to a modeller.
    let is_short = context.model.has_moves() && found.horizon_years < 0.99 * years as f64;
    is_short.then(|| Doubt::new("budget-horizon", message)).into_iter().collect()
}

pub fn of_study(found: &StudyValue) -> Vec<Doubt> {
    let message = text!(
        "The study's value is rough: its simulation error is over a tenth of it. Run more draws, up to 50,000.",
        "研究の価値は粗い推定です(シミュレーション誤差が値の1割を超えます)。試行回数を 50,000 回まで増やしてください。"
    );
    let at = found.quoted();
    let is_rough = at.evsi > NEGLIGIBLE * found.evpi && at.error > ROUGH * at.evsi;
    let too_precise = text!(
        "With this standard deviation, one patient would tell more than all that is known now. Check its unit.",
        "この標準偏差では、患者1人の測定がこれまでの知見すべてより正確ということになります。単位を確認してください。"
    );
    let is_too_precise = !found.design.is_binary() && found.asked.sd.is_some_and(|sd| sd < found.prior_sd / 2.0);
    let doubts = [(is_too_precise, "study-sd", too_precise), (is_rough, "few-draws", message)];
    doubts.into_iter().filter(|(holds, ..)| *holds).map(|(_, id, message)| Doubt::new(id, message)).collect()
}
