//! The price that Japan's rules would set. The rules are in yen, so this view always is.

use crate::analysis::payer::appraisal::{Appraisal, Appraised, BandPrice, Limit};
use crate::analysis::payer::rules::{Band, RULES};
use crate::base::format::{fixed, percent, short};
use crate::base::money::Money;
use crate::chart::{self, Line, Lines, Rule};
use crate::messages::block::{Block, Cell, Table, Tone};
use crate::say;
use crate::view::Viewer;
use crate::view::words::{DASH, columns, number_cell, share_cell};

/// The ICER's axis ends this far past the last edge, or up to twice that to take in the model's own.
const PAST_THE_EDGE: f64 = 1.25;

impl Viewer<'_> {
    pub(in crate::view) fn appraisal(&self, found: &Appraisal) -> Vec<Block> {
        let money = Money::new("JPY", Some(found.yen_rate), self.language);
        let viewer = Viewer { money, yen: true, ..self.clone() };
        let mut blocks = vec![Block::Sentence(viewer.new_price(found)), Block::Note(viewer.which_price(found))];
        blocks.extend([Block::Table(viewer.working(found)), viewer.price_by_icer(found)]);
        blocks.extend(viewer.band_chances(found));
        let (date, source) = (found.rules.date, self.read(&found.rules.source));
        let (year, month) =
            date.split_once('-').map_or(("", ""), |(year, month)| (year, month.trim_start_matches('0')));
        blocks.push(Block::Note(say!(
            self.language,
            "Rules as of {date}. Source: {source}. This is an estimate, not the council's decision. Not confirmed:",
            "{year}年{month}月時点の規則による試算で、中医協の決定ではありません。出典：{source}。次の点は未確認です。"
        )));
        blocks.push(Block::List(found.rules.unconfirmed.iter().map(|point| self.read(point).to_owned()).collect()));
        blocks
    }

    /// With every digit, so that the working can be checked. A tablet's price has its sen.
    pub(super) fn price_in_full(&self, found: &Appraisal, amount: f64) -> String {
        let decimals = if self.converted(found.product.price_before) < 1e5 { 2 } else { 0 };
        let number = fixed(self.converted(amount), decimals);
        say!(self.language, "¥{number}", "{number}円")
    }

    pub(super) fn price_cell(&self, found: &Appraisal, amount: f64) -> Cell {
        Cell::number(self.price_in_full(found, amount), self.converted(amount))
    }

    pub(super) fn band_name(&self, found: &Appraisal, band: Band) -> String {
        let edges = RULES.edges(found.product.special).map(|edge| self.money.tick(edge));
        let (language, [low, .., high]) = (self.language, &edges);
        match band {
            Band::Dominant => {
                self.pick("Dominant, or as good and cheaper", "優位、または効果同等で費用削減").to_owned()
            }
            Band::Low => say!(language, "Under {low}", "{low}未満"),
            Band::ThirdCut => {
                say!(language, "{high} or more, or dearer and no better", "{high}以上、または効果が上回らず費用増加")
            }
            Band::Outside => self
                .pick("No band: the same, or cheaper and worse", "区分なし(差がない、または費用も効果も減少)")
                .to_owned(),
            _ => {
                let place = band as usize - Band::Accepted as usize;
                let (from, to) = (&edges[place], &edges[place + 1]);
                say!(language, "{from} to under {to}", "{from}以上{to}未満")
            }
        }
    }

    pub(super) fn population_name(&self, population: &Appraised) -> &str {
        let group = self.model.groups.get(&population.id);
        group.map_or(self.pick("Everyone", "全体"), |group| self.read(&group.variant.label))
    }

    fn new_price(&self, found: &Appraisal) -> String {
        let (language, before) = (self.language, found.product.price_before);
        let [old, new] = [before, found.price].map(|price| self.price_in_full(found, price));
        let change = percent((found.price / before - 1.0).abs(), 1);
        let answer = match found.price {
            _ if old == new => say!(
                language,
                "Japan's rules would leave the price at {old}.",
                "費用対効果評価による調整後の薬価は{old}で、変わりません。"
            ),
            price if price < before => say!(
                language,
                "Japan's rules would cut the price by {change}, from {old} to {new}.",
                "費用対効果評価による調整後の薬価は{new}です({old}から{change}の引下げ)。"
            ),
            _ => say!(
                language,
                "Japan's rules would raise the price by {change}, from {old} to {new}.",
                "費用対効果評価による調整後の薬価は{new}です({old}から{change}の引上げ)。"
            ),
        };
        let (strategy, comparator) = self.pair_names();
        let reason = match &found.populations[..] {
            [only] => {
                let (band, beta) = (self.quoted(&self.band_name(found, only.band)), short(only.beta, 3));
                match only.increment.price_of_gain().map(|icer| self.per_effect(icer)) {
                    Some(icer) => say!(
                        language,
                        "The ICER of {strategy} against {comparator} is {icer}, in the band {band}, where β is {beta}.",
                        "{comparator}に対する{strategy}の ICER は{icer}で、区分は{band}、価格調整係数 β は {beta} です。"
                    ),
                    None => say!(
                        language,
                        "Against {comparator}, {strategy} is in the band {band}, where β is {beta}.",
                        "{comparator}に対する{strategy}の区分は{band}で、価格調整係数 β は {beta} です。"
                    ),
                }
            }
            several => {
                let count = several.len();
                say!(
                    language,
                    "It is the mean of {count} populations' prices for {strategy} against {comparator}.",
                    "{comparator}に対する{strategy}について、{count}つの集団の価格を加重平均しました。"
                )
            }
        };
        let is_stopped = found.populations.iter().any(|population| population.limit == Some(Limit::CutToThreshold));
        let limit = match found.populations.iter().find_map(|population| population.limit) {
            _ if found.is_at_largest_cut => {
                self.pick("The cut stops at the largest that is allowed.", "引下げ率の上限で下げ止まります。")
            }
            _ if is_stopped => self.pick(
                "The cut stops where the ICER reaches the threshold.",
                "ICER が基準値に達する価格で下げ止まります。",
            ),
            Some(_) => self.pick("The rise stops at its limit.", "引上げは上限で止まります。"),
            None => "",
        };
        self.prose(&[answer, reason, limit.to_owned()])
    }

    fn which_price(&self, found: &Appraisal) -> String {
        let (language, product) = (self.language, &found.product);
        let price = self.price_in_full(found, product.price_before);
        let (rate, premium) = (percent(product.premium_rate, 1), self.price_in_full(found, product.premium));
        let amount = product.priced_as.as_ref().or(product.parameter.as_ref());
        let of = amount.map(|amount| self.quoted(self.input_label(amount)));
        let of = of.map(|amount| say!(language, " for {amount}", "{amount}の")).unwrap_or_default();
        let mut sentences = vec![say!(
            language,
            "This is for the price of {price}{of}, with a premium of {rate} ({premium}).",
            "前提：{of}薬価{price}、加算率{rate}(加算額{premium})。"
        )];
        if let Some(name) = &product.parameter {
            let (input, value) = (self.quoted(self.input_label(name)), self.input_value(name, self.value_now(name)));
            sentences.push(say!(
                language,
                "The ICER is the model's with {input} at {value}: to appraise another price, change it among the inputs.",
                "ICER は{input}が{value}のときの値です。別の薬価で評価するには、入力欄の{input}を変えてください。"
            ));
        }
        if found.yen_rate != 1.0 {
            let (rate, currency) = (short(found.yen_rate, 6), &self.model.currency);
            sentences.push(say!(
                language,
                "Amounts are converted at ¥{rate} for 1 {currency}.",
                "金額は 1 {currency}＝{rate}円で換算しています。"
            ));
        }
        self.prose(&sentences)
    }

    fn price_by_icer(&self, found: &Appraisal) -> Block {
        let edges = RULES.edges(found.product.special);
        let own = match &found.populations[..] {
            [only] => only.increment.price_of_gain().map(|icer| self.converted(icer)),
            _ => None,
        };
        let end = PAST_THE_EDGE * edges[3];
        let own = own.filter(|icer| *icer < 2.0 * end);
        let ends = [&[0.0], &edges[..], &[end.max(1.05 * own.unwrap_or(0.0))]].concat();
        let line = |label: &str, colour, price: fn(&BandPrice) -> f64| {
            let steps = ends.windows(2).zip(&found.schedule[Band::Low as usize..]);
            let points =
                steps.flat_map(|(ends, band)| [ends[0], ends[1]].map(|icer| (icer, self.converted(price(band)))));
            Line::new(label, colour, points)
        };
        let (by_formula, limited) =
            (self.pick("By the formula", "算式どおり"), self.pick("Within the limits", "上限・下限を適用"));
        let price = self.price_in_full(found, found.price);
        let lines = Lines {
            lines: vec![
                line(by_formula, chart::GREY, |band| band.formula_price),
                line(limited, chart::colour(self.pair.strategy), |band| band.price),
            ],
            level: Some(Rule {
                at: self.converted(found.price),
                label: say!(self.language, "New price {price}", "調整後 {price}"),
            }),
            upright: own.map(|icer| Rule { at: icer, label: format!("ICER {}", self.money.tick(icer)) }),
            ..Lines::default()
        };
        let row = |band: &BandPrice| {
            let prices = [band.formula_price, band.price].map(|price| self.price_cell(found, price));
            let cells = [self.band_name(found, band.band).into(), number_cell(band.beta), number_cell(band.theta)];
            cells.into_iter().chain(prices).collect()
        };
        let rows = found.schedule.iter().filter(|band| band.band != Band::Outside).map(row).collect();
        let title = self.pair_title(self.pick("New price by ICER", "ICER と調整後の薬価"));
        let table = Table::new(&title, &[self.pick("Band", "区分"), "β", "θ", by_formula, limited], rows);
        let help = self.pick(
            "The price that each ICER would bring. The limits drawn are those on the size of a change. A stop at an ICER can hold the price nearer to today's.",
            "ICER ごとの調整後の薬価です。図の上限・下限は変動率によるものです。ICER による下げ止め・上限が働くと、価格はこの線より現在の薬価に近くなります。",
        );
        let (x, y) = (self.ratio_axis("ICER"), self.money_axis(self.pick("New price", "調整後の薬価")));
        // Room above the highest price, for the names of the two rules.
        let [highest, lowest] =
            [Band::Low, Band::ThirdCut].map(|band| self.converted(found.schedule[band as usize].formula_price));
        let y = y.including(&[highest.max(self.converted(found.price)) + 0.3 * (highest - lowest)]);
        self.figure(table, help, |frame| lines.draw(frame, &x, &y))
    }

    fn band_chances(&self, found: &Appraisal) -> Option<Block> {
        let draws = found.populations.iter().map(|population| population.draws).max().filter(|draws| *draws > 0)?;
        let mut headings = vec![self.pick("Band", "区分").to_owned(), "β".to_owned()];
        headings.extend(found.populations.iter().map(|population| match found.populations.len() {
            1 => self.pick("Chance", "確率").to_owned(),
            _ => self.population_name(population).to_owned(),
        }));
        let chance = |population: &Appraised, band: Band| population.chances.get(band as usize).copied();
        let row = |band: &BandPrice| {
            let cell = |population: &Appraised| {
                let tone = if population.band == band.band { Tone::Strong } else { Tone::Plain };
                chance(population, band.band).map_or(DASH.into(), share_cell).toned(tone)
            };
            let names = [self.band_name(found, band.band).into(), number_cell(band.beta)];
            names.into_iter().chain(found.populations.iter().map(cell)).collect()
        };
        let is_met = |band: &&BandPrice| {
            band.band != Band::Outside || found.populations.iter().any(|each| chance(each, band.band) > Some(0.0))
        };
        let draws = fixed(draws as f64, 0);
        let note = say!(
            self.language,
            "From {draws} draws of the PSA, at today's price. The base case's band is in bold.",
            "現在の薬価での確率的感度分析(PSA)の試行{draws}回によります。太字は基本分析の区分です。"
        );
        let title = self.pair_title(self.pick("The chance of each band", "各区分に入る確率"));
        let table = Table::new(&title, &columns(&headings), found.schedule.iter().filter(is_met).map(row).collect());
        Some(Block::Table(table.noted(&note)))
    }
}
