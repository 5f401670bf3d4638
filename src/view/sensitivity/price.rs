//! The highest price that is worth paying.

use crate::analysis::sensitivity::price::{Price, PriceAt, ValueBasedPrice};
use crate::base::format::percent;
use crate::chart::{self, Line, Lines};
use crate::messages::block::{Block, Cell, Table};
use crate::messages::quantity::Kind;
use crate::say;
use crate::view::Viewer;

/// Named in one sentence.
const MOST_AMOUNTS: usize = 3;

impl Viewer<'_> {
    pub(in crate::view) fn price(&self, found: &ValueBasedPrice) -> Vec<Block> {
        let threshold = self.per_effect(self.context.wtp().unwrap_or(0.0));
        let at = if self.is_cost_benefit() {
            String::new()
        } else {
            say!(self.language, " at {threshold}", "閾値 {threshold} では、")
        };
        let mut blocks = match self.price_of_all(found, &at).filter(|_| self.model.strategies.len() > 2) {
            Some(of_all) => vec![Block::Sentence(of_all), Block::Note(self.price_of_pair(found, ""))],
            None => vec![Block::Sentence(self.price_of_pair(found, &at))],
        };
        blocks.extend(self.about_the_limit(found));
        let against = found.against.as_ref().filter(|_| found.price != Price::Unused);
        blocks.extend(against.map(|against| self.price_curve(found, against)));
        blocks
    }

    fn about_the_limit(&self, found: &ValueBasedPrice) -> Vec<Block> {
        let (Price::UpTo(limit), name) = (found.best_of_all, &found.parameter) else { return Vec::new() };
        let factors = found.multiplied_by.iter().filter(|other| self.parameter(other).kind != Kind::Money);
        let scaled = factors.filter(|factor| self.value_now(factor) != 1.0).map(|factor| {
            let (label, value) = (self.quoted(self.input_label(factor)), self.value_now(factor));
            let (paid, value) = (self.input_value(name, limit * value), self.input_value(factor, value));
            Block::Warning(say!(
                self.language,
                "These prices are before {label}, which is {value}. What is paid at the limit is {paid}.",
                "ここに示す価格は{label}({value})を掛ける前の額です。上限での実際の支払額は{paid}です。"
            ))
        });
        let held = self.pick(
            "Every other input is held, other prices too. At the limit the choice is about even: to see how sure it is at any price, enter that price as an input.",
            "他の入力は、他の価格も含めて固定しています。上限の価格では優劣はほぼ五分です。ある価格での確からしさは、その価格を入力すると表示されます。",
        );
        scaled.chain(self.factor_at_the_limit(found, limit)).chain([Block::Note(held.to_owned())]).collect()
    }

    pub(in crate::view) fn value_now(&self, name: &str) -> f64 {
        self.model.parameters.get_index_of(name).map_or(f64::NAN, |index| self.context.input_value(index))
    }

    /// The amounts of money that a factor scales, if the price is one.
    fn scaled_amounts<'f>(&self, found: &'f ValueBasedPrice) -> Vec<&'f String> {
        found
            .multiplied_by
            .iter()
            .filter(|other| self.parameter(other).kind == Kind::Money)
            .take(MOST_AMOUNTS)
            .collect()
    }

    /// What a sentence calls the price. People think in money, so a factor goes by the first amount that it scales.
    fn price_name(&self, found: &ValueBasedPrice) -> String {
        self.quoted(self.input_label(self.scaled_amounts(found).first().unwrap_or(&&found.parameter)))
    }

    fn price_amount(&self, found: &ValueBasedPrice, price: f64) -> String {
        match self.scaled_amounts(found).first() {
            Some(amount) => self.input_value(amount, price * self.value_now(amount)),
            None => self.input_value(&found.parameter, price),
        }
    }

    /// A price, with its share of the current one.
    fn price_words(&self, found: &ValueBasedPrice, price: f64) -> String {
        let [words, now] = [price, found.base_value].map(|price| self.price_amount(found, price));
        match Some(price / found.base_value).filter(|share| share.is_finite()).map(|share| percent(share, 0)) {
            Some(share) => say!(
                self.language,
                "{words}, which is {share} of its current value of {now}",
                "{words}(現在の{now}の{share})"
            ),
            None => words,
        }
    }

    /// Where the price is a factor: its value at the limit, and the amounts that go with it.
    fn factor_at_the_limit(&self, found: &ValueBasedPrice, limit: f64) -> Option<Block> {
        let amounts = self.list(self.scaled_amounts(found).into_iter().map(|name| {
            let (label, amount) =
                (self.quoted(self.input_label(name)), self.input_value(name, limit * self.value_now(name)));
            say!(self.language, "{amount} for {label}", "{label}で{amount}")
        }));
        let (label, value) =
            (self.quoted(self.input_label(&found.parameter)), self.input_value(&found.parameter, limit));
        (!amounts.is_empty()).then(|| {
            Block::Note(say!(
                self.language,
                "At the limit, {label} is {value}, which is {amounts}.",
                "上限では{label}が{value}で、{amounts}に当たります。"
            ))
        })
    }

    fn price_of_all(&self, found: &ValueBasedPrice, at: &str) -> Option<String> {
        let (label, (strategy, _)) = (self.price_name(found), self.pair_names());
        let rival = self.quoted(self.strategy(self.strategy_index(found.then_best.as_ref()?)));
        Some(match found.best_of_all {
            Price::UpTo(price) => {
                let price = self.price_words(found, price);
                let from = found.best_from.map(|from| self.price_amount(found, from));
                let from = from.map(|from| say!(self.language, "from {from} ", "{from}から")).unwrap_or_default();
                say!(
                    self.language,
                    "{strategy} is the best of all strategies{at} with {label} {from}up to {price}. Above that, {rival} is better.",
                    "{at}{label}が{from}{price}までなら、{strategy}が全戦略の中で最も優れます。それを超えると{rival}が優れます。"
                )
            }
            _ => say!(
                self.language,
                "{strategy} is not the best of all strategies{at}, even with {label} at zero: {rival} is better.",
                "{at}{label}が 0 でも{strategy}は最善にならず、{rival}が優れます。"
            ),
        })
    }

    fn price_of_pair(&self, found: &ValueBasedPrice, at: &str) -> String {
        let (language, (strategy, comparator)) = (self.language, self.pair_names());
        let label = self.price_name(found);
        let alone = if self.model.strategies.len() > 2 { self.pick(" alone", "だけ") } else { "" };
        match found.price {
            Price::UpTo(price) => {
                let price = self.price_words(found, price);
                say!(
                    language,
                    "Against {comparator}{alone}, {strategy} is worth it{at} with {label} up to {price}.",
                    "{at}{comparator}と{alone}比べると、{strategy}は{label}が{price}までなら費用に見合います。"
                )
            }
            Price::Never => say!(
                language,
                "Against {comparator}{alone}, {strategy} is not worth it{at} even with {label} at zero.",
                "{at}{label}が 0 でも、{strategy}は{comparator}と比べて費用に見合いません。"
            ),
            Price::Always(price) => {
                let price = self.price_amount(found, price);
                say!(
                    language,
                    "Against {comparator}{alone}, {strategy} is still worth it{at} with {label} at {price}, the highest value tried.",
                    "{at}{label}を試した中で最大の{price}にしても、{strategy}は{comparator}と比べて費用に見合います。"
                )
            }
            Price::Unused => say!(
                language,
                "{label} is not used with the present choices, so no price can be found for it. Take the option that uses it, or another price.",
                "現在の選択では{label}が使われていないため、価格を求められません。これを使う選択肢か、別の価格を選んでください。"
            ),
            Price::CannotRun => say!(
                language,
                "The model cannot run at any value of {label} that was tried.",
                "{label}のどの値でも計算できませんでした。"
            ),
        }
    }

    fn price_curve(&self, found: &ValueBasedPrice, against: &str) -> Block {
        let (strategy, comparator) = self.pair_names();
        // A factor is drawn as the amount that it scales, unless that amount is what changes along the curve.
        let amount = self.scaled_amounts(found).first().copied().filter(|amount| *amount != against);
        let (name, scale) = amount.map_or((&found.parameter, 1.0), |amount| (amount, self.value_now(amount)));
        let (x, y) = (self.input_axis(against), self.input_axis(name).including(&[0.0]));
        let title = self.pick("Value-based price", "価値に見合う価格");
        let of_pair = say!(self.language, "Against {comparator}", "{comparator}との比較");
        let has_rivals = found.curve.iter().any(|at| at.best_of_all != at.price);
        let of_all = self.pick("Best of all strategies", "全戦略の中で最善");
        let cell = |price: Price| match price {
            Price::UpTo(price) => self.input_cell(name, scale * price),
            Price::Never => self.pick("none", "なし").into(),
            Price::Always(_) => self.pick("no limit found", "上限なし").into(),
            Price::Unused | Price::CannotRun => self.pick("cannot run", "計算不可").into(),
        };
        let row = |at: &PriceAt| {
            let share = match at.best_of_all {
                Price::UpTo(price) => Some(price / found.base_value).filter(|share| share.is_finite()),
                _ => None,
            };
            let share = share.map_or(Cell::default(), |share| Cell::number(percent(share, 0), share));
            let cells = [self.input_cell(against, at.value), cell(at.best_of_all), share];
            cells.into_iter().chain(has_rivals.then(|| cell(at.price))).collect()
        };
        let share = self.pick("Share of the current value", "現在値に対する割合");
        let headings = match has_rivals {
            true => vec![&x.title, of_all, share, &of_pair],
            false => vec![x.title.as_str(), &y.title, share],
        };
        let table = Table::new(&self.pair_title(title), &headings, found.curve.iter().map(row).collect());
        let line = |label: &str, colour, price: fn(&PriceAt) -> Price| {
            let height = |at: &PriceAt| {
                if let Price::UpTo(price) = price(at) { self.on_axis(name, scale * price) } else { f64::NAN }
            };
            Line::new(label, colour, found.curve.iter().map(|at| (self.on_axis(against, at.value), height(at))))
        };
        let colour = chart::colour(self.pair.strategy);
        let lines = match has_rivals {
            true => vec![line(&of_pair, chart::GREY, |at| at.price), line(of_all, colour, |at| at.best_of_all)],
            false => vec![line(title, colour, |at| at.price)],
        };
        let lines = Lines { lines, level: Some(self.current_rule(name, scale * found.base_value)), ..Lines::default() };
        let help = say!(
            self.language,
            "The highest price at which {strategy} is worth it. Where a curve is below the dashed line, the model's price is too high for that.",
            "{strategy}が費用に見合う価格の上限です。曲線が破線より下にある範囲では、モデルの価格は{strategy}には高すぎます。"
        );
        self.figure(table, &help, |frame| lines.draw(frame, &x, &y))
    }
}
