//! Amounts of money as people read them.

use super::currency;
use super::format::{digits_to_tell_apart, fixed, short, typed};
use crate::Language;

const MYRIADS: [(f64, &str); 3] = [(1e12, "兆"), (1e8, "億"), (1e4, "万")];
/// 8.717万円 is easily read as 8,717万円, and is no shorter than 87,170円.
const LEAST_IN_MYRIADS: f64 = 1e5;
const THOUSANDS: [(f64, &str); 4] = [(1e12, "tn"), (1e9, "bn"), (1e6, "m"), (1e3, "k")];

#[derive(Clone, Debug)]
pub struct Money {
    pub currency: String,
    /// Multiplies the model's amounts, when they are shown in another currency.
    pub rate: f64,
    pub language: Language,
    extra_digits: usize,
}

impl Money {
    /// With a `yen_rate`, amounts are shown in yen.
    pub fn new(currency: &str, yen_rate: Option<f64>, language: Language) -> Money {
        let currency = if yen_rate.is_some() { "JPY" } else { currency::code(currency) };
        Money { currency: currency.to_owned(), rate: yen_rate.unwrap_or(1.0), language, extra_digits: 0 }
    }

    /// With as many more digits as these amounts need to look different.
    pub fn telling_apart(&self, amounts: &[f64]) -> Money {
        let with = |extra_digits| Money { extra_digits, ..self.clone() };
        with(digits_to_tell_apart(amounts, |amount, extra| with(extra).full(amount)))
    }

    /// With enough digits in large amounts that the gaps between these can be read to two of their own.
    pub fn keeping_gaps(&self, amounts: &[f64]) -> Money {
        let gaps = amounts.iter().flat_map(|a| amounts.iter().map(move |b| (a - b).abs())).filter(|gap| *gap > 0.0);
        let (gap, size) =
            (gaps.fold(f64::MAX, f64::min), amounts.iter().fold(0.0_f64, |size, amount| size.max(amount.abs())));
        let digits = |amount: f64| fixed((amount * self.rate).min(1e15), 0).replace(',', "").len();
        let extra_digits = (digits(size) + 2).saturating_sub(digits(gap).max(2) + 4);
        Money { extra_digits, ..self.clone() }
    }

    pub fn symbol(&self) -> &str {
        match self.currency.as_str() {
            "JPY" => self.language.pick("¥", "円"),
            "USD" => self.language.pick("$", "ドル"),
            "GBP" => self.language.pick("£", "ポンド"),
            "EUR" => self.language.pick("€", "ユーロ"),
            other => other,
        }
    }

    /// An amount in a table or a sentence.
    pub fn full(&self, amount: f64) -> String {
        let (size, extra) = ((amount * self.rate).abs(), self.extra_digits);
        let myriads = &MYRIADS[..if self.currency == "JPY" { 3 } else { 2 }];
        let in_myriads =
            in_units(size, myriads, 4 + extra).filter(|_| self.language == Language::Ja && size >= LEAST_IN_MYRIADS);
        let number = match in_myriads {
            Some(number) => number,
            // Words such as "billion" would make the amounts in one column hard to compare.
            None if size >= 1e8 => fixed(typed(size, 4 + extra).parse().unwrap_or(size), 0),
            None if size < 1.0 => short(size, 3 + extra as i32),
            None if extra > 0 && size < 1e4 => fixed(size, extra.max(2)),
            None if size < 100.0 && size.fract() != 0.0 && self.currency != "JPY" => fixed(size, 2),
            None => fixed(size, 0),
        };
        self.with_symbol(amount, &number)
    }

    /// An amount on an axis, already in the currency shown.
    pub fn tick(&self, amount: f64) -> String {
        let units = self.language.pick(&THOUSANDS[..], &MYRIADS[..]);
        self.with_symbol(amount, &in_units(amount.abs(), units, 4).unwrap_or(short(amount.abs(), 3)))
    }

    fn with_symbol(&self, amount: f64, number: &str) -> String {
        let sign = if amount < 0.0 && number != "0" { "−" } else { "" };
        match self.symbol() {
            symbol @ ("" | "$" | "£" | "€" | "¥") => format!("{sign}{symbol}{number}"),
            word @ ("円" | "ドル" | "ポンド" | "ユーロ") => format!("{sign}{number}{word}"),
            code => format!("{sign}{number} {code}"),
        }
    }
}

fn in_units(size: f64, units: &[(f64, &str)], digits: usize) -> Option<String> {
    let (scale, unit) = units.iter().find(|(scale, _)| size >= *scale)?;
    Some(short(size / scale, digits as i32) + unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn money_reads_naturally_in_japanese() {
        assert_eq!(Money::new("JPY", None, Language::Ja).full(5_000_000.0), "500万円");
        assert_eq!(Money::new("USD", Some(110.0), Language::Ja).full(-24_320.0), "−267.5万円");
        assert_eq!(Money::new("JPY", None, Language::Ja).full(12_340_000_000.0), "123.4億円");
        assert_eq!(Money::new("USD", None, Language::Ja).tick(44_000.0), "4.4万ドル");
        assert_eq!(Money::new("USD", None, Language::Ja).full(44_000.0), "44,000ドル");
    }

    #[test]
    fn amounts_in_english_can_be_compared_down_a_column() {
        let yen = Money::new("JPY", None, Language::En);
        let written = [5e6, 606_258_840.0, 1_910_123_456.0].map(|amount| yen.full(amount));
        assert_eq!(written, ["¥5,000,000", "¥606,300,000", "¥1,910,000,000"]);
        assert_eq!(Money::new("USD", None, Language::En).tick(50_000.0), "$50k");
    }

    #[test]
    fn large_amounts_keep_their_gap() {
        let amounts = [103_812_345.0, 103_815_672.0];
        let money = Money::new("JPY", None, Language::En).keeping_gaps(&amounts);
        assert_eq!(amounts.map(|amount| money.full(amount)), ["¥103,812,300", "¥103,815,700"]);
    }

    #[test]
    fn amounts_that_differ_look_different() {
        let written =
            |money: Money, amounts: [f64; 2]| amounts.map(|amount| money.telling_apart(&amounts).full(amount));
        assert_eq!(written(Money::new("GBP", None, Language::En), [73.5, 73.6]), ["£73.50", "£73.60"]);
        assert_eq!(written(Money::new("GBP", None, Language::En), [735.1, 735.3]), ["£735.10", "£735.30"]);
        assert_eq!(
            written(Money::new("JPY", None, Language::Ja), [2_675_100.0, 2_675_300.0]),
            ["267.51万円", "267.53万円"]
        );
    }
}
