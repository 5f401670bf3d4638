//! Each input knows what it is, and its box takes that and nothing else.

use crate::check;
use kanen::messages::quantity::{Kind, Quantity};
use kanen::{Language, Model};
use proptest::prelude::*;

fn study() -> Model {
    Model::load(kanen::study("suenaga-2021").unwrap()).unwrap()
}

fn quantity(model: &Model, name: &str) -> Quantity {
    if name == "wtp" { model.threshold_quantity() } else { model.quantity(name) }
}

#[test]
fn a_kind_is_inferred_from_its_use_unless_the_file_states_it() {
    let source = "format = 1
        run = { cycles = 5, counting = 'end', age = 'start' }
        outcomes = { cost.discount = 'd', qaly = {} }
        compare = { cost = 'cost', effect = 'qaly', wtp = 1, population = 'n' }
        parameters = { start = 60, d = 0.02, n = 100, u = 0.8, p = 0.1, k = 0.5, r = 0.2, c1 = 5, c2 = 6, c3 = 7, \
            pct = { value = 5, unit = '%' }, stated = { value = 0.5, kind = 'rate' } }
        start.to.well = 1
        states.well = { yearly = { qaly = 'u', cost = 'c1 + c2 + c3' }, to.ill = 'hazard(p, k)', to.dead = 'prob(r, 1)' }
        states.ill = { to.dead = 'pct / 100', to.well = 'stated' }
        states.dead.dead = true";
    let model = Model::load(source).unwrap();
    use Kind::*;
    let kinds: Vec<Kind> = model.parameters().map(|(name, _)| model.quantity(name).kind).collect();
    assert_eq!(kinds, [Age, Discount, Count, Utility, Probability, Ratio, Rate, Money, Money, Money, Number, Rate]);
}

#[test]
fn a_box_takes_its_own_unit_and_refuses_the_impossible() {
    let model = study();
    let cases = [
        ("start_age", "72歳", Ok(72.0)),
        ("start_age", "７２ 才", Ok(72.0)),
        ("start_age", "72 years", Ok(72.0)),
        ("start_age", "150", Err("between 0 and 120")),
        ("start_age", "72.5", Err("a whole number")),
        ("start_age", "72円", Err("cannot be `72円`")),
        ("start_age", "72%", Err("cannot be `72%`")),
        ("discount", "2%", Ok(0.02)),
        ("discount", "2", Err("200% a year. For 2%, write 2% or 0.02")),
        ("utility_cirrhosis", "82", Err("between −1 and 1")),
        ("utility_cirrhosis", "$0.8", Err("cannot be")),
        ("wtp", "500万円", Ok(5e6 / 110.0)),
        ("wtp", "¥5,000,000", Ok(5e6 / 110.0)),
        ("wtp", "5 million yen", Ok(5e6 / 110.0)),
        ("wtp", "500万円/QALY", Ok(5e6 / 110.0)),
        ("wtp", "$50k", Ok(5e4)),
        ("wtp", "50,000", Ok(5e4)),
        ("wtp", "500万", Err("in yen, or in USD")),
        ("wtp", "£30,000", Err("cannot be converted to USD")),
        ("wtp", "-5", Err("cannot be negative")),
    ];
    for (name, words, expected) in cases {
        check(words, quantity(&model, name).read_box(words), expected);
    }
}

#[test]
fn in_yen_a_bare_number_is_yen_and_is_shown_as_typed() {
    let threshold = study().threshold_quantity().in_yen(true);
    for (words, dollars) in [("500万", 5e6 / 110.0), ("5,000,000", 5e6 / 110.0), ("$50,000", 5e4)] {
        check(words, threshold.read_box(words), Ok(dollars));
    }
    assert_eq!(threshold.for_box(5e6 / 110.0), "5,000,000");
    assert_eq!([Language::En, Language::Ja].map(|language| threshold.unit(language)), ["¥ per QALY", "円/QALY"]);
}

#[test]
fn every_shipped_value_can_be_typed_back_as_its_box_shows_it() {
    for id in kanen::messages::studies::ids() {
        let model = Model::load(kanen::study(id).unwrap()).unwrap();
        for ((name, parameter), yen) in model.parameters().flat_map(|input| [(input, false), (input, true)]) {
            let quantity = model.quantity(name).in_yen(yen);
            let read = quantity.read_box(&quantity.for_box(parameter.value));
            assert!(
                read.as_ref().is_ok_and(|read| (read - parameter.value).abs() <= 5e-4 * read.abs()),
                "{id} {name}: {read:?}"
            );
        }
    }
}

#[test]
fn no_words_make_a_box_panic_or_give_an_impossible_value() {
    let model = study();
    let quantities = ["wtp", "start_age", "discount", "utility_cirrhosis"].map(|name| quantity(&model, name));
    proptest!(|(words in "([0-9０-９.,%万億円歳¥$£€ eEkmİ×/-]|yen|USD|年|\\PC){0,8}")| {
        for quantity in &quantities {
            prop_assert!(quantity.read_box(&words).ok().is_none_or(|value| value.is_finite() && quantity.check(value).is_ok()));
        }
    });
}

#[test]
fn a_box_for_a_percentage_shows_how_it_took_a_bare_number() {
    let share = Quantity { is_percent: true, limits: Some((0.0, 1.0)), ..Quantity::default() };
    for (typed, shown) in
        [("30", "30%"), ("３０％", "30%"), ("0.3", "30%"), ("0.3%", "0.3%"), ("100%", "100%"), ("0", "0%")]
    {
        assert_eq!(share.for_box(share.read_box(typed).unwrap()), shown);
    }
    assert!(["1", "101", "-5"].iter().all(|typed| share.read_box(typed).is_err()));
}
