//! Tornadoes, elasticities, sweeps, and results side by side.

use crate::support::{check, increments, model, near, saying};
use serde_json::{Value, json};

fn tornado(metric: &str) -> Value {
    json!({ "tornado": { "metric": metric } })
}

const SHARES: &str = "a = { value = 0.5, low = 0.2, high = 0.8 }\nb = 0.3\nc = 0.2
    [[joint]]\ndist = 'dirichlet'\nparameters = ['a', 'b', 'c']\nalpha = [50, 30, 20]";

#[test]
fn a_bar_spans_its_ends_and_the_base_case() {
    let x = "x = { value = 1, low = 0, high = 3 }";
    let cases = [
        ("200 - 100 * x / 3", "0", "net-benefit", json!({ "width": 100, "base_outside": false })),
        ("100 * x - 150", "0", "net-benefit", json!({ "width": 300, "base_outside": false })),
        ("(x - 1)^2", "0", "net-benefit", json!({ "width": 4, "base_outside": true })),
        ("9 - (x - 1)^2", "1", "icer", json!({ "width": 4, "base_outside": true, "changes_quadrant": false })),
        (
            "if(x < 1, -100, 100)",
            "if(x < 1, -1, 1)",
            "icer",
            json!({
                "changes_quadrant": true,
                "low": { "increment": { "icer": 100, "net_benefit": 50 } },
                "high": { "increment": { "icer": 100, "net_benefit": -50 } },
            }),
        ),
        (
            "10 * x - 5",
            "1",
            "icer",
            json!({ "width": 25, "low": { "increment": { "icer": null, "quadrant": "dominant" } } }),
        ),
        (
            "10",
            "2 - x",
            "icer",
            json!({ "changes_quadrant": true, "high": { "increment": { "icer": null, "quadrant": "dominated" } } }),
        ),
        (
            "1 / x",
            "1",
            "icer",
            json!({ "low": { "increment": null, "error": { "problems": [{ "hint": { "en": saying(&["zero"]) } }] } } }),
        ),
    ];
    for (cost, effect, metric, bar) in cases {
        check(&increments(x, cost, effect), tornado(metric), json!({ "bars": [bar] }));
    }
}

#[test]
fn bars_are_ranked_and_take_a_missing_range_from_the_distribution() {
    let parameters = "small = { value = 1, low = 0, high = 2 }\nidle = { value = 1, low = 0, high = 2 }\nbare = 1
        drawn = { value = 5, dist = 'normal_ci(2, 8)' }\nfatal = { value = 1, low = -1, high = 1 }";
    let bars =
        json!([{ "parameter": "fatal" }, { "parameter": "drawn", "width": 6 }, { "parameter": "small", "width": 2 }]);
    check(&increments(parameters, "small + drawn + bare", "fatal"), tornado("icer"), json!({ "bars": bars }));
}

#[test]
fn a_switched_off_state_stays_out_of_a_tornado() {
    let source = model(
        "[parameters]\nswitch = 0\nx = { value = 1, low = 0, high = 2 }\n[strategies]\nusual.set.x = 0\nnew = {}
        [states.well]\nonce.cost = 'x'\nto.unfinished = 'switch'\n[states.unfinished]\nto.dead = 7",
    );
    check(&source, tornado("net-benefit"), json!({ "bars": [{ "width": 2 }] }));
}

#[test]
fn shares_keep_their_sum_and_proportions() {
    let source = increments(SHARES, "b / c", "a + b + c");
    let kept = json!({ "cost": 1.5, "effect": 1 });
    let point = json!({ "increment": kept });
    let axis = json!({ "one-way": { "axis": { "parameter": "a", "points": 3 }, "metric": "icer" } });
    check(&source, axis, json!({ "points": [point, point, point] }));
    check(&source, json!({ "ask": "compare", "settings": { "set": { "a": 0.9 } } }), json!({ "pair": kept }));
    let two = json!({ "ask": "compare", "settings": { "set": { "a": 0.1, "b": 0.8 } } });
    check(&source, two, json!({ "pair": { "cost": 8, "effect": 1 } }));
    // Only `b` is read, yet every share moves it.
    let end = |cost: f64| json!({ "increment": { "cost": cost, "effect": 1 } });
    let bars =
        json!([{ "parameter": "a", "low": end(0.48), "high": end(0.12) }, { "parameter": "b" }, { "parameter": "c" }]);
    check(&increments(SHARES, "b", "a + b + c"), tornado("icer"), json!({ "bars": bars }));
}

#[test]
fn an_elasticity_is_the_change_for_one_percent() {
    let inputs = json!([
        { "parameter": "x", "change_run": 1, "cost": 2.01, "effect": 0, "icer": 2.01 },
        { "parameter": "count", "change_run": 25, "cost": 1, "icer": 1 },
        { "parameter": "full", "change_run": -1, "effect": 0.5, "icer": near(-0.5025, 1e-4) },
    ]);
    let parameters = "x = 3\nfull = 1\nzero = 0\ncount = { value = 4, step = 1 }";
    let source = increments(parameters, "x^2 * count + zero", "if(full > 1, ln(0), 1 + full)");
    check(&source, json!("elasticities"), json!({ "inputs": inputs }));
}

#[test]
fn a_map_crosses_two_inputs_even_the_horizon() {
    let source = model(
        "[run]\ncycles = 'years'\ncounting = 'start'\n[formulas]\non = 0\n[strategies]\nusual = {}\nnew.set.on = 1
        [parameters]\nyears = { value = 1, low = 1, high = 3 }\nprice = { value = 70, low = 70, high = 120 }
        [states.well]\nonce.cost = 'on * price'\nyearly.qaly = 'on'",
    );
    let request = json!({ "two-way": { "x": { "parameter": "years" }, "y": { "parameter": "price", "points": 2 } } });
    let rows =
        [["usual", "new", "new"], ["usual", "usual", "new"]].map(|row| row.map(|best| json!({ "best": [best] })));
    check(&source, request, json!({ "x_values": [1, 2, 3], "y_values": [70, 120], "rows": rows }));
}

#[test]
fn scenarios_and_subgroups_stand_side_by_side() {
    let source = increments("x = 2", "1 / x", "1")
        + "[scenarios]\nbroken.set.x = 0\nhalf.set.x = 1\n[groups]\nlow = { weight = 1, set.x = 4 }\nother.weight = 1";
    let case = |id: &str, cost: f64| json!({ "id": id, "increment": { "cost": cost } });
    let cases = json!([case("current", 0.375), { "id": "broken", "run": null }, case("half", 0.625)]);
    check(&source, json!({ "scenarios": { "saved": [] } }), json!({ "cases": cases }));
    let cases = [case("low", 0.25), case("other", 0.5), case("all", 0.375)];
    check(&source, json!({ "subgroups": {} }), json!({ "cases": cases }));
}
