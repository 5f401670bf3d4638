//! Budget impact.

use crate::support::{answer, check, close, increments, near, refusal};
use serde_json::{Value, json};

const CURE: &str = r#"format = 1
run = { cycles = 40, cycle_years = 1, counting = "start" }
outcomes = { cost.discount = 0.02, qaly.discount = 0.02, losses = { kind = "risk", discount = 0.02 } }
compare = { cost = "cost", effect = "qaly", wtp = 5e6 }
parameters = { price = 1e6, cure = 0.5, new_price = 4e6 }
start = { once.cost = "price", to = { cured = "cure", sick = "rest" } }
states.sick = { yearly = { cost = 500000, qaly = 0.7 }, to.dead = "rescale(0.05, 1, cycle_years)" }
states.cured = { yearly = { cost = 50000, qaly = 0.9 }, to.dead = "rescale(0.02, 1, cycle_years)" }
states.dead = { dead = true, once.losses = 1 }
strategies = { old = {}, new.set = { price = "new_price", cure = 0.95 } }
"#;

fn budget(plan: Value) -> Value {
    json!({ "ask": { "budget": plan }, "draws": 4000 })
}

fn growing() -> Value {
    budget(json!({ "entrants": [10_000, 1_000], "uptake": [0.2, 0.4, 0.6, 0.8] }))
}

fn one_entrant(years: usize) -> Value {
    budget(json!({ "years": years, "entrants": [1, 0], "uptake": [1] }))
}

fn with_cycles(count: usize, years: &str, counting: &str) -> String {
    let run = format!("cycles = {count}, cycle_years = '{years}', counting = {counting}");
    CURE.replace("cycles = 40, cycle_years = 1, counting = \"start\"", &run)
}

#[test]
fn the_exact_case() {
    let without = [12_750_000_000.0, 3_895_000_000.0, 4_033_350_000.0, 4_165_370_500.0, 4_291_366_215.0];
    let impact = [5_595_000_000.0, 735_600_000.0, 1_238_913_000.0, 1_706_933_490.0, 1_582_053_632.70];
    let year =
        |year: usize| json!({ "without": without[year], "impact": impact[year], "with": without[year] + impact[year] });
    let averted = near(190.8156, 5e-5);
    check(
        CURE,
        growing(),
        json!({
            "years": (0..5).map(year).collect::<Value>(),
            "impact": impact.iter().sum::<f64>(),
            "deaths_averted": averted,
            "events_averted": { "losses": averted },
            "components": { "[start]": { "without": 14e9, "impact": 4_600.0 * 3e6 } },
            "payback_year": null,
            "impact_interval": null,
            "cautions": [],
        }),
    );
}

#[test]
fn any_cycle_length_gives_the_years_their_own_spending() {
    let alive = |years: f64, risk: f64| (1.0 - risk).powf(years);
    let rate = |years: f64| 250_000.0 * alive(years, 0.05) + 25_000.0 * alive(years, 0.02);
    for (length, years) in [("1 / 12", 1.0 / 12.0), ("7 / 365.25", 7.0 / 365.25), ("0.4", 0.4), ("2.5", 2.5)] {
        let in_year = |year: f64| {
            let overlap = |cycle: f64| (((cycle + 1.0) * years).min(year + 1.0) - (cycle * years).max(year)).max(0.0);
            let care: f64 = (0..400).map(f64::from).map(|cycle| overlap(cycle) * rate(cycle * years)).sum();
            json!({ "without": care + if year == 0.0 { 1e6 } else { 0.0 } })
        };
        let expected = json!({ "years": (0..5).map(f64::from).map(in_year).collect::<Value>() });
        check(&with_cycles(400, length, "'start'"), one_entrant(5), expected);
    }
    let deaths = 0.45 * (alive(5.0, 0.02) - alive(5.0, 0.05));
    check(&with_cycles(400, "1 / 12", "'start'"), one_entrant(5), json!({ "deaths_averted": deaths }));
    for (counting, second) in [("end", rate(2.0)), ("half-cycle", rate(1.0).midpoint(rate(2.0)))] {
        let source = with_cycles(40, "1", &format!("'{counting}'"));
        check(&source, one_entrant(2), json!({ "years": [{}, { "without": second }] }));
    }
}

#[test]
fn the_years_sum_to_the_undiscounted_totals() {
    let countings = ["'start'", "'end'", "'half-cycle'", "'mid-cycle'", "'simpson'", "{ weight = 'cycle > 2' }"];
    for counting in countings {
        let source = with_cycles(9, "0.75", counting)
            .replace("once.losses = 1", "once = { losses = 1, cost = '2e5 * (1 + time)' }")
            .replace("qaly = 0.9 }", "qaly = 0.9 }, final.cost = 7e4")
            .replace("cost = \"cost\"", "cost = \"1000 + cost + 30 * losses\"")
            + "groups = { a = { weight = 1, set.new_price = 3e6 }, b.weight = 3 }";
        let run = answer(
            &source.replace("0.02, qaly", "0, qaly").replace("discount = 0.02 } }", "discount = 0 } }"),
            json!("compare"),
        );
        let cost = |strategy: usize| &run["strategies"][strategy]["cost"];
        let expected = json!({ "without": cost(0), "with": cost(1), "cautions": [{ "id": "budget-horizon" }] });
        check(&source, one_entrant(8), expected);
    }
}

#[test]
fn it_pays_back_when_the_savings_have_covered_the_price() {
    let cheaper = CURE.replace("new_price = 4e6", "new_price = 1.5e6");
    check(&cheaper, one_entrant(5), json!({ "payback_year": 3, "entrant_payback_year": 3 }));
    check(&cheaper, one_entrant(2), json!({ "payback_year": null, "entrant_payback_year": 3 }));
    check(&CURE.replace("new_price = 4e6", "new_price = 1e6"), growing(), json!({ "payback_year": 1 }));
    check(&cheaper, budget(json!({ "entrants": [5], "uptake": [0] })), json!({ "impact": 0, "payback_year": null }));
}

#[test]
fn intervals_come_from_the_draws() {
    let drawn = CURE.replace("new_price = 4e6", "new_price = { value = 4e6, dist = 'uniform(3e6, 5e6)' }");
    let found = answer(&drawn, growing());
    for (period, treated) in [(&found, 4_600.0), (&found["years"][1], 400.0)] {
        let ends =
            [0, 1].map(|end| period["impact_interval"][end].as_f64().unwrap() - period["impact"].as_f64().unwrap());
        assert!(
            ends.iter().zip([-0.95e6, 0.95e6]).all(|(end, each)| (end / treated / each - 1.0).abs() < 0.02),
            "{ends:?}"
        );
    }
    assert!(close(found["deaths_averted_interval"][0].as_f64().unwrap(), found["deaths_averted"].as_f64().unwrap()));

    let by_draw = drawn.replace("cycles = 40", "cycles = 'if(new_price > 4e6, 1, 40)'");
    let interval = &answer(&by_draw, one_entrant(2))["years"][1]["impact_interval"];
    assert!(close(interval[0].as_f64().unwrap(), -191_700.0) && interval[1] == 0.0, "{interval}");
}

#[test]
fn a_decision_tree_spends_all_in_the_year_of_entry() {
    let tree = increments("", "70", "1").replace("cycles = 2", "cycles = 0");
    let plan = json!({ "years": 2, "entrants": [10, 20], "uptake": [0.5] });
    check(&tree, budget(plan), json!({ "years": [{ "impact": 350 }, { "impact": 700 }], "cautions": [] }));
}

#[test]
fn a_file_holds_defaults_that_each_entry_replaces() {
    let source = format!("{CURE}budget = {{ years = 2, entrants = [10_000, 1_000], uptake = 0.2 }}");
    check(&source, budget(json!({})), json!({ "years": [{ "impact": 5.595e9 }, { "uptake": 0.2 }] }));
    check(&source, budget(json!({ "uptake": [0.4] })), json!({ "years": [{ "impact": 11.19e9 }, {}] }));
    check(&source.replace("0.2 }", "20 }"), budget(json!({})), refusal(&["line 11", "uptake cannot be 20"]));
    check(&source.replace("years = 2,", "years = 2.5,"), budget(json!({})), refusal(&["line 11", "1 to 50"]));
}

#[test]
fn impossible_entries_are_refused() {
    let cases = [
        (json!({ "uptake": [1] }), "number of people"),
        (json!({ "entrants": [1] }), "Give the uptake"),
        (json!({ "entrants": [-1], "uptake": [1] }), "cannot be -1"),
        (json!({ "entrants": [1], "uptake": [0.2, 40] }), "cannot be 40"),
        (json!({ "entrants": [1], "uptake": [1], "years": 0 }), "1 to 50"),
        (json!({ "entrants": [1], "uptake": [1], "years": 51 }), "1 to 50"),
    ];
    for (plan, words) in cases {
        check(CURE, budget(plan), refusal(&[words]));
    }
    check(&CURE.replace("cost = \"cost\"", "cost = \"min(cost, 5e6)\""), growing(), refusal(&["sum of outcomes"]));
}
