//! What an input is: how it is typed, what it can be, and how it is written.
//!
//! The engine works this out for each input, and the page, the editor and the command line all read numbers through it.

use crate::base::currency;
use crate::base::format::{fixed, short, typed};
use crate::base::money::Money;
use crate::base::number::{excerpt, fold_width, parse_typed, readings};
use crate::{Language, Problem, Text, say, text};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Probability,
    Utility,
    /// Events a year, which may pass 1.
    Rate,
    /// A yearly discount rate.
    Discount,
    /// A factor, such as a relative risk.
    Ratio,
    Age,
    Count,
    Money,
    #[default]
    Number,
}

impl Kind {
    /// The least and the most that it can be.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Kind::Probability => (0.0, 1.0),
            Kind::Utility => (-1.0, 1.0),
            Kind::Discount => (-0.5, 1.0_f64.next_down()),
            Kind::Age => (0.0, 120.0),
            Kind::Rate | Kind::Ratio | Kind::Count | Kind::Money => (0.0, f64::MAX),
            Kind::Number => (f64::MIN, f64::MAX),
        }
    }
}

/// Values are in the model's own currency. Only what is typed and written follows [`Quantity::in_yen`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Quantity {
    pub kind: Kind,
    pub label: Text,
    /// As the model file has it.
    pub stated_unit: Text,
    /// The file's value.
    pub usual: f64,
    pub is_whole: bool,
    /// An amount that the file itself allows below 0, such as a saving.
    pub is_signed: bool,
    /// A share that its box writes with a percent sign, so that it is plain how a bare number was taken.
    pub is_percent: bool,
    /// Narrower bounds than those of its kind.
    pub limits: Option<(f64, f64)>,
    pub currency: String,
    pub yen_rate: Option<f64>,
    pub shows_yen: bool,
}

const YEARS: [&str; 9] = ["years old", "years", "year", "yrs", "yo", "歳", "才", "年間", "年"];
const PER_YEAR: [&str; 5] = ["a year", "per year", "/year", "/yr", "/年"];
const TIMES: [&str; 3] = ["×", "倍", "x"];
const MULTIPLES: [(&str, &str); 7] =
    [("billion", "e9"), ("bn", "e9"), ("million", "e6"), ("mil", "e6"), ("m", "e6"), ("thousand", "e3"), ("k", "e3")];

impl Quantity {
    /// Money is then typed and written in yen, if the model has a rate.
    pub fn in_yen(&self, yen: bool) -> Quantity {
        Quantity { shows_yen: yen && self.kind == Kind::Money && self.yen_rate.is_some(), ..self.clone() }
    }

    fn money(&self, language: Language) -> Money {
        Money::new(&self.currency, self.yen_rate.filter(|_| self.shows_yen), language)
    }

    /// Multiplies a value to give the number on show.
    pub fn rate(&self) -> f64 {
        self.yen_rate.filter(|_| self.shows_yen).unwrap_or(1.0)
    }

    pub fn bounds(&self) -> (f64, f64) {
        let (least, most) = self.kind.bounds();
        self.limits.unwrap_or((if self.is_signed { f64::MIN } else { least }, most))
    }

    /// The unit of the number on show.
    pub fn unit(&self, language: Language) -> String {
        let (stated, money) = (self.stated_unit.get(language), self.money(language));
        match currency::find(stated, &self.currency) {
            _ if self.kind != Kind::Money => stated.to_owned(),
            Some(mark) if self.shows_yen => format!("{}{}{}", mark.before, money.symbol(), mark.after),
            Some(_) => stated.to_owned(),
            None => format!("{} {stated}", money.symbol()).trim().to_owned(),
        }
    }

    /// For a box. A number that someone could have typed is written whole, and the result of arithmetic is rounded.
    pub fn for_box(&self, value: f64) -> String {
        if self.is_percent {
            return typed(100.0 * value, 8) + "%";
        }
        let shown = value * self.rate();
        let is_as_typed = typed(shown, 8) == typed(shown, 13);
        match shown.abs() {
            size if size != 0.0 && !(1e-4..1e15).contains(&size) => typed(shown, if is_as_typed { 8 } else { 4 }),
            _ => short(shown, if is_as_typed { 8 } else { 4 }).replace('−', "-"),
        }
    }

    /// For a sentence: the value with its unit, where that is short enough to read as part of it.
    pub fn words(&self, value: f64, language: Language) -> String {
        let number = short(value, 4);
        match (self.kind, self.stated_unit.get(language)) {
            (Kind::Money, _) => self.money(language).full(value),
            (Kind::Discount, _) => short(value * 100.0, 4) + "%",
            (Kind::Age, _) => say!(language, "{number}", "{number}歳"),
            (_, unit @ ("%" | "歳" | "年" | "円" | "万円" | "週" | "人")) => format!("{number}{unit}"),
            (_, unit @ ("years" | "weeks" | "yen" | "people")) => format!("{number} {unit}"),
            _ => number,
        }
    }

    /// [`Quantity::words`] in both languages.
    pub fn text(&self, value: f64) -> Text {
        Text { en: self.words(value, Language::En), ja: self.words(value, Language::Ja) }
    }

    /// Reads what was typed in a box, and refuses what is impossible or unclear.
    pub fn read_box(&self, words: &str) -> Result<f64, Problem> {
        // The box itself writes thousands with commas.
        let has_thousands = (self.usual * self.rate()).abs() >= 100.0;
        let mut value = self.read_number(words, has_thousands)?;
        if self.is_percent && value >= 1.0 && !words.contains(['%', '％']) {
            if value == 1.0 {
                let message = text!("Is `1` 1% or 100%?", "`1` が 1% か 100% か分かりません。");
                return Err(Problem::new(message, text!("Write it with %.", "% を付けて入力してください。")));
            }
            value /= 100.0;
        }
        let has_bare_myriads = words.contains(['万', '億']) && currency::find(words, &self.currency).is_none();
        if self.kind == Kind::Money && has_bare_myriads && self.yen_rate.is_some() && !self.shows_yen {
            let (shown, money) = (excerpt(words), self.money(Language::Ja));
            let (code, word) = (&money.currency, money.symbol());
            return Err(Problem::new(
                text!("Is `{shown}` in yen, or in {code}?", "`{shown}` の通貨が円か{word}か分かりません。"),
                text!("Write {shown}円 or {shown} {code}.", "{shown}円 か {shown}{word} と入力してください。"),
            ));
        }
        self.check(value).map(|()| value)
    }

    /// Reads a number with its unit. Another currency is converted or refused.
    pub fn read(&self, words: &str) -> Result<f64, Problem> {
        self.read_number(words, false)
    }

    fn read_number(&self, words: &str, has_thousands: bool) -> Result<f64, Problem> {
        let folded = fold_width(words);
        let bare = self.without_unit(folded.trim());
        let mark = currency::find(bare, &self.currency);
        let rate = self.rate_of(bare)?;
        let mut number = mark.map_or(bare.to_owned(), |mark| format!("{}{}", mark.before.trim(), mark.after.trim()));
        if matches!(self.kind, Kind::Money | Kind::Count) {
            let multiple = |(word, power): &(&str, &str)| Some(format!("{}{power}", without_end(&number, word)?));
            number = MULTIPLES.iter().find_map(multiple).unwrap_or(number);
        }
        let is_scaled =
            self.stated_unit.ja.contains(['千', '万', '億', '³', '⁴', '⁹']) && number.contains(['千', '万', '億']);
        if is_scaled || (matches!(self.kind, Kind::Money | Kind::Age | Kind::Count) && number.ends_with(['%', '‰'])) {
            return Err(self.wrong_unit(words));
        }
        let comma_is_thousands = has_thousands || mark.is_some_and(|mark| !mark.names("EUR"));
        match readings(&number) {
            found if !found.is_number() && !folded.trim().is_empty() => Err(self.wrong_unit(words)),
            found => Ok(found.point.filter(|_| comma_is_thousands).map_or_else(|| parse_typed(&number), Ok)? / rate),
        }
    }

    /// What divides the number in `words` to give the value, by the currency that it names or else the one on show.
    pub fn rate_of(&self, words: &str) -> Result<f64, Problem> {
        let folded = fold_width(words);
        let Some(mark) = currency::find(&folded, &self.currency) else { return Ok(self.rate()) };
        let (shown, own) = (excerpt(words), &self.currency);
        match (self.kind, self.yen_rate) {
            (Kind::Money | Kind::Number, _) if own.is_empty() || mark.names(own) => Ok(1.0),
            (Kind::Money, Some(rate)) if mark.names("JPY") => Ok(rate),
            (Kind::Money | Kind::Number, _) => Err(Problem::new(
                text!("`{shown}` cannot be converted to {own} here.", "`{shown}` を {own} に換算できません。"),
                text!("Give “{}” in {own}.", "「{}」は {own} で入力してください。", self.label),
            )),
            _ => Err(self.wrong_unit(words)),
        }
    }

    fn without_unit<'a>(&self, words: &'a str) -> &'a str {
        let usual: &[&str] = match self.kind {
            Kind::Age => &YEARS,
            Kind::Ratio => &TIMES,
            _ => &PER_YEAR,
        };
        let stated = [&self.stated_unit.en, &self.stated_unit.ja].map(|unit| fold_width(unit));
        // Of money's unit, only what follows the currency can go, as in "/QALY".
        let tails = stated.iter().map(|unit| match currency::find(unit, &self.currency) {
            Some(mark) if self.kind == Kind::Money => mark.after.trim(),
            _ => unit.as_str(),
        });
        // People leave off what a unit is per, as in 15万 for 15万/µL.
        let heads = stated.iter().filter(|_| self.kind != Kind::Money).filter_map(|unit| unit.split('/').next());
        let international = stated.iter().any(|unit| unit == "U/L").then_some("IU/L");
        let mut units = international
            .into_iter()
            .chain(tails)
            .chain(heads)
            .chain(usual.iter().copied())
            .filter(|unit| !unit.is_empty());
        let bare = units.find_map(|unit| without_end(words, unit)).unwrap_or(words);
        if self.kind == Kind::Ratio { bare.trim_start_matches('×') } else { bare }
    }

    fn unit_in_brackets(&self) -> Text {
        let unit = |language| Some(self.unit(language)).filter(|unit| !unit.is_empty());
        let bracketed = |language| unit(language).map(|unit| format!(" ({unit})")).unwrap_or_default();
        Text { en: bracketed(Language::En), ja: bracketed(Language::Ja) }
    }

    fn wrong_unit(&self, words: &str) -> Problem {
        let (shown, example) = (excerpt(words), self.for_box(self.usual));
        let unit = self.unit_in_brackets();
        let what = match self.kind {
            Kind::Ratio => text!("a factor", "倍率"),
            Kind::Money => text!("an amount", "金額"),
            _ => text!("a number", "数値"),
        };
        Problem::new(
            text!("“{}” cannot be `{shown}`.", "「{}」に `{shown}` は入力できません。", self.label),
            text!("Give {} such as {example}{}.", "{}を {example}{} のように入力してください。", what, unit),
        )
    }

    /// Says why a value is impossible.
    pub fn check(&self, value: f64) -> Result<(), Problem> {
        let (least, most) = self.bounds();
        let is_within = (least..=most).contains(&value);
        if is_within && !(self.is_whole && value.fract() != 0.0) {
            return Ok(());
        }
        let rule = match self.kind {
            _ if is_within => text!("It must be a whole number.", "整数で入力してください。"),
            _ if self.limits.is_some() => {
                let (least, most) = (self.for_box(least), self.for_box(most));
                text!(
                    "Here it lies between {least} and {most}{}. Check the number and its unit.",
                    "ここでは {least}〜{most}{} の範囲です。数値と単位を確かめてください。",
                    self.unit_in_brackets()
                )
            }
            Kind::Probability => text!("It lies between 0 and 1.", "0〜1 の範囲の値です。"),
            Kind::Utility => text!("A utility lies between −1 and 1.", "効用値は −1〜1 の範囲の値です。"),
            Kind::Discount => {
                let percent = fixed(value * 100.0, 0);
                text!("That would be {percent}% a year.", "年{percent}%になってしまいます。")
            }
            Kind::Age => text!("An age lies between 0 and 120.", "年齢は 0〜120 の範囲です。"),
            _ => text!("It cannot be negative.", "負の値にはできません。"),
        };
        let shown = self.for_box(value);
        let could_be_percent = !self.is_percent && most <= 1.0 && (1.0..=100.0).contains(&value);
        let hint = match could_be_percent && (value >= 2.0 || self.kind == Kind::Discount) {
            true => {
                let share = typed(value / 100.0, 8);
                text!(
                    "For {shown}%, write {shown}% or {share}.",
                    "{shown}% なら、{shown}% か {share} と入力してください。"
                )
            }
            false => Text::default(),
        };
        Err(Problem::new(
            text!("“{}” cannot be {shown}. {}", "「{}」に {shown} は使えません。{}", self.label, rule),
            hint,
        ))
    }
}

fn without_end<'a>(words: &'a str, end: &str) -> Option<&'a str> {
    let (start, tail) = words.split_at_checked(words.len().checked_sub(end.len())?)?;
    tail.eq_ignore_ascii_case(end).then(|| start.trim_end())
}
