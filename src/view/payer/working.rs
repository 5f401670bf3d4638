//! A price adjustment line by line, to be checked by hand.

use crate::analysis::payer::appraisal::{Appraisal, Appraised, Limit};
use crate::analysis::payer::rules::RULES;
use crate::base::format::{percent, short};
use crate::messages::block::{Cell, Table, Tone};
use crate::say;
use crate::view::Viewer;

fn line(step: &str, how: impl Into<Cell>, result: Cell) -> Vec<Cell> {
    vec![step.into(), how.into(), result]
}

impl Viewer<'_> {
    pub(super) fn working(&self, found: &Appraisal) -> Table {
        let (language, product) = (self.language, &found.product);
        let (yen, cell) = (|amount| self.price_in_full(found, amount), |amount| self.price_cell(found, amount));
        let rate = percent(product.premium_rate, 1);
        let mut rows = vec![
            line(self.pick("Price before", "調整前の薬価"), "", cell(product.price_before)),
            line(
                self.pick("Premium in it", "うち有用性系加算"),
                say!(language, "{rate} of the price without it", "加算率 {rate}(加算前の薬価に対する割合)"),
                cell(product.premium),
            ),
        ];
        if product.profit > 0.0 {
            rows.push(line(self.pick("Operating profit in it", "うち営業利益"), "", cell(product.profit)));
        }
        rows.extend(found.populations.iter().flat_map(|population| self.population_lines(found, population)));
        if found.populations.len() > 1 {
            let term = |each: &Appraised| format!("{} × {}", percent(each.share, 1), yen(each.price));
            let terms: Vec<String> = found.populations.iter().map(term).collect();
            rows.push(line(
                self.pick("Mean by share", "患者割合による加重平均"),
                terms.join(" + "),
                cell(found.average_price),
            ));
        }
        if found.average_price < product.price_before {
            let cut = short(100.0 * found.largest_cut, 4);
            let verdict = match found.is_at_largest_cut {
                true => self.pick("This binds.", "この下限を適用します。"),
                false => self.pick("This does not bind.", "この下限には達しません。"),
            };
            let how = say!(
                language,
                "A premium rate of {rate} allows a cut of {cut}%. {verdict}",
                "加算率 {rate} での引下げは{cut}%までです。{verdict}"
            );
            rows.push(line(self.pick("Lowest price allowed", "引下げの下限"), how, cell(product.lowest())));
        }
        let terms = [
            product.special.then(|| self.pick("With special consideration", "配慮が必要な品目")),
            product.qualifies.then(|| self.pick("Qualifies for a rise", "引上げの条件を満たす品目")),
        ];
        let terms = self.list(terms.into_iter().flatten());
        rows.push(line(self.pick("New price", "調整後の薬価"), terms, cell(found.price).toned(Tone::Strong)));
        let headings = [self.pick("Step", "手順"), self.pick("Working", "計算"), self.pick("Result", "結果")];
        Table::new(&self.pair_title(self.pick("Price adjustment", "価格調整の計算")), &headings, rows)
    }

    fn population_lines(&self, found: &Appraisal, population: &Appraised) -> Vec<Vec<Cell>> {
        let (language, product, increment) = (self.language, &found.product, &population.increment);
        let yen = |amount| self.price_in_full(found, amount);
        let named = |step: &str| match found.populations.len() {
            1 => step.to_owned(),
            _ => self.with_unit(step, self.population_name(population)),
        };
        let (cost, effect) = (self.money.full(increment.cost), short(increment.effect, 4));
        let unit = self.read(&self.model.compare.effect_unit);
        let added = say!(
            language,
            "Added cost {cost}, added effect {effect} {unit}",
            "増分費用 {cost}、増分効果 {effect} {unit}"
        );
        let (beta, theta) = (short(population.beta, 3), short(population.theta, 3));
        let mut coefficients = format!("β = {beta}");
        let mut formula = format!("{} − {} × (1 − {beta})", yen(product.price_before), yen(product.premium));
        if product.profit > 0.0 {
            coefficients += &format!(", θ = {theta}");
            formula += &format!(" − {} × (1 − {theta})", yen(product.profit));
        }
        let by_formula = self.price_cell(found, population.formula_price);
        let mut lines = vec![
            line(&named("ICER"), added, self.ratio_cell(increment)),
            line(&named(self.pick("Band", "区分")), self.band_name(found, population.band), coefficients.into()),
            line(&named(self.pick("By the formula", "算式による価格")), formula, by_formula),
        ];
        let Some(limit) = population.limit else { return lines };
        let [low_edge, threshold, ..] = RULES.edges(product.special).map(|edge| self.money.tick(edge));
        let rise = percent(RULES.largest_rise(population.band), 0);
        let how = match limit {
            Limit::CutToThreshold => say!(
                language,
                "A cut stops where the ICER is {threshold}.",
                "ICER が{threshold}になる価格で下げ止めます。"
            ),
            Limit::RiseToThreshold => say!(
                language,
                "A rise stops where the ICER is {low_edge}.",
                "引上げは ICER が{low_edge}になる価格までです。"
            ),
            Limit::LargestRise => {
                say!(language, "A rise is at most {rise} of the price.", "引上げは薬価の{rise}までです。")
            }
            Limit::HalfTheSaving => {
                say!(language, "A rise may use up half the saving.", "引上げは費用削減額が半分になる価格までです。")
            }
        };
        lines.push(line(
            &named(self.pick("At its limit", "上限・下限の適用")),
            how,
            self.price_cell(found, population.price),
        ));
        lines
    }
}
