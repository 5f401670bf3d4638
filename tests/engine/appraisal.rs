//! Japan's price adjustment.

use crate::support::{check, increments, near, refusal, saying};
use serde_json::{Value, json};

/// The strategy gains one QALY for `other` plus the price of a million, so its ICER is their sum.
fn product(other: f64) -> String {
    let parameters = "price = { value = 1e6, role = 'price' }";
    "currency = 'JPY'\n".to_owned() + &increments(parameters, &format!("price + {other}"), "1")
}

fn appraise(plan: Value) -> Value {
    json!({ "ask": { "appraise": plan }, "draws": 1 })
}

#[test]
fn each_band_includes_its_lower_edge() {
    let usual = [(1.99, 1.0, 1.0), (2.0, 1.0, 1.0), (4.99, 1.0, 1.0), (5.0, 0.7, 0.83), (7.49, 0.7, 0.83)];
    let usual = usual.into_iter().chain([(7.5, 0.4, 0.67), (9.99, 0.4, 0.67), (10.0, 0.1, 0.5)]);
    let special = [(7.49, 1.0, 1.0), (7.5, 0.7, 0.83), (11.24, 0.7, 0.83), (11.25, 0.4, 0.67), (15.0, 0.1, 0.5)];
    for (is_special, (millions, beta, theta)) in usual.map(|case| (false, case)).chain(special.map(|case| (true, case)))
    {
        let formula_price = 1e6 - 5e4 * (1.0 - beta) - 6e4 * (1.0 - theta);
        check(
            &product(millions * 1e6 - 1e6),
            appraise(json!({ "premium": 5e4, "profit": 6e4, "special": is_special })),
            json!({ "populations": [{ "id": "all", "share": 1, "icer": millions * 1e6, "beta": beta, "theta": theta, "formula_price": formula_price }] }),
        );
    }
}

#[test]
fn lagevrio_and_phozevel_get_their_printed_prices() {
    let as_good_and_dearer = product(1e6).replace("'if(on, 1, 0)'", "0");
    let lagevrio = json!({ "unit_price": 2357.8, "premium_rate": 0.1 });
    check(&as_good_and_dearer, appraise(lagevrio), json!({ "price": near(2164.89, 0.005) }));

    let groups = "[groups]\nmost = { weight = 728, set.other = 5e7 }\nrest = { weight = 272, set.other = 2e6 }\n";
    let phozevel = product(0.0).replace("price + 0", "price + other").replace("on = 0", "on = 0\nother = 0") + groups;
    let populations = json!([{ "id": "most", "share": 0.728, "beta": 0.1 }, { "id": "rest", "price": 1e6 }]);
    check(
        &phozevel,
        appraise(json!({ "premium_rate": 0.4 })),
        json!({ "average_price": 812_800, "price": 890_000, "is_at_largest_cut": true, "populations": populations }),
    );
}

#[test]
fn the_largest_cut_follows_the_premium_rate() {
    for (rate, cut) in [(0.2, 0.10), (0.25, 0.10), (0.55, 0.12), (1.0, 0.15), (1.2, 0.15)] {
        check(&product(5e7), appraise(json!({ "premium_rate": rate })), json!({ "price": 1e6 * (1.0 - cut) }));
    }
}

#[test]
fn a_cut_stops_where_the_icer_reaches_the_threshold() {
    let stopped = |price: f64| json!({ "price": near(price, 0.01), "populations": [{ "limit": "cut-to-threshold" }] });
    check(&product(4.02e6), appraise(json!({ "premium": 2e5 })), stopped(980_000.0));
    check(&product(4e6), appraise(json!({ "premium": 2e5 })), stopped(1e6));
    check(&product(6.51e6), appraise(json!({ "premium": 2e5, "special": true })), stopped(990_000.0));
    // A tablet's price moves in proportion to the course's.
    check(&product(4.02e6), appraise(json!({ "premium": 200, "unit_price": 1000 })), stopped(980.0));
    let unlinked = product(4.02e6).replace(", role = 'price'", "");
    let plan = json!({ "premium": 200, "unit_price": 1000 });
    check(
        &unlinked,
        appraise(plan),
        json!({ "price": 940, "cautions": [{ "id": "appraisal-edge" }, { "id": "appraisal-unlinked" }] }),
    );
}

#[test]
fn a_rise_needs_its_conditions_and_has_its_limits() {
    let cases = [
        (-3e6, 1e5, 1_050_000.0, Value::Null),
        (-3e6, 3e5, 1_100_000.0, json!("largest-rise")),
        (-1.06e6, 1e5, 1_030_000.0, json!("half-the-saving")),
        (0.0, 1e5, 1_025_000.0, Value::Null),
        (0.0, 3e5, 1_050_000.0, json!("largest-rise")),
        (0.99e6, 1e5, 1_010_000.0, json!("rise-to-threshold")),
        (1e6, 1e5, 1e6, Value::Null),
    ];
    for (other, premium, price, limit) in cases {
        let expected = json!({ "price": near(price, 0.01), "populations": [{ "limit": limit }] });
        check(&product(other), appraise(json!({ "premium": premium, "qualifies": true })), expected);
        check(&product(other), appraise(json!({ "premium": premium })), json!({ "price": 1e6 }));
    }
}

#[test]
fn another_currency_needs_its_rate() {
    let dollars = product(0.0).replace("'JPY'", "'USD'").replace("1e6", "50000");
    let plan = appraise(json!({ "premium": 1000 }));
    check(&dollars, plan.clone(), refusal(&["yen_rate"]));
    let expected = json!({ "price": 49_400, "populations": [{ "icer": 50_000, "band": "second-cut" }] });
    check(&format!("yen_rate = 150\n{dollars}"), plan, expected);
}

#[test]
fn each_population_has_its_own_chance_of_each_band() {
    let source = product(0.0)
        .replace("price + 0", "price + other + shift")
        .replace("[parameters]", "[parameters]\nother = { value = 4e6, dist = 'uniform(0, 1e7)' }")
        .replace("on = 0", "on = 0\nshift = 0");
    let chances = |chances: [f64; 7]| json!({ "chances": chances.map(|chance| near(chance, 0.015)) });
    let (own, shifted) = (chances([0.0, 0.1, 0.3, 0.25, 0.25, 0.1, 0.0]), chances([0.4, 0.2, 0.3, 0.1, 0.0, 0.0, 0.0]));
    let plan = json!({ "appraise": { "premium": 1e5 } });
    check(&source, plan.clone(), json!({ "populations": [own] }));
    let groups = "[groups]\na.weight = 1\nb = { weight = 1, set.shift = -5e6 }";
    check(&(source + groups), plan, json!({ "populations": [own, shifted] }));
}

#[test]
fn what_the_rules_do_not_cover_is_said() {
    let plan = appraise(json!({ "premium": 1e5 }));
    let worse = |other| product(other).replace("'if(on, 1, 0)'", "'if(on, -1, 0)'");
    let cautioned = |price: f64, id: &str| json!({ "price": price, "cautions": [{ "id": id }] });
    check(&worse(-3e6), plan.clone(), cautioned(1e6, "appraisal-worse"));
    check(&worse(0.0), plan.clone(), cautioned(910_000.0, "appraisal-worse"));
    let mortal = product(2e6).replace("[states.well]", "[states.well]\nto.dead = 0.1");
    check(&mortal, plan, json!({ "cautions": [{ "message": { "en": saying(&["2% a year", "uses 0%"]) } }] }));
}

#[test]
fn a_knife_edge_and_a_tiny_premium_are_said() {
    let cautions = |ids: &[&str]| json!({ "cautions": ids.iter().map(|id| json!({ "id": id })).collect::<Value>() });
    check(&product(6.55e6), appraise(json!({ "premium": 1e5 })), cautions(&["appraisal-edge"]));
    check(&product(1e6), appraise(json!({ "premium": 1e5 })), cautions(&[]));
    check(&product(2e6), appraise(json!({ "premium": 10 })), cautions(&["appraisal-premium"]));
}

#[test]
fn impossible_entries_are_refused() {
    let cases = [
        (json!({}), "Give the premium in the price of ¥1,000,000"),
        (json!({ "premium": 1e6 }), "below ¥1,000,000"),
        (json!({ "premium": -1 }), "from 0"),
        (json!({ "premium_rate": 10 }), "write 10%"),
        (json!({ "premium": 1, "premium_rate": 0.1 }), "not both"),
        (json!({ "premium": 5e5, "profit": 5e5 }), "operating profit"),
        (json!({ "premium": 1, "unit_price": 0 }), "above 0"),
        (json!({ "premium": 1, "price": "prise" }), "Did you mean `price`"),
        (json!({ "premium": 1, "price": "idle" }), "not used"),
    ];
    let source = product(0.0).replace("[parameters]", "[parameters]\nidle = 5");
    for (plan, words) in cases {
        check(&source, appraise(plan), refusal(&[words]));
    }
}
