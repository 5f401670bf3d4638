//! EVPI and EVPPI.

use crate::random_model::Dice;
use crate::support::{check, increments, model, near, refusal};
use serde_json::{Value, json};

const NORMALS: &str = "x = { value = 0, dist = 'normal(0, 1)' }\ny = { value = 0, dist = 'normal(0, 1)' }";

fn information(groups: Value, population: Value) -> Value {
    json!({ "ask": { "information": { "groups": groups, "population": population } }, "draws": 50_000 })
}

#[test]
fn known_values_of_information() {
    // Net benefit, then EVPPI of the first and second input, and of both, which is the EVPI.
    let cases = [
        ("x + y", [0.3989, 0.3989, 0.5642]),
        ("x + y / 2", [0.3989, 0.1995, 0.4460]),
        ("x * y", [0.0, 0.0, std::f64::consts::FRAC_1_PI]),
        ("x^2 - 1 + y / 1e6", [0.4839, 0.0, 0.4839]),
        ("x + y + 99", [0.0, 0.0, 0.0]),
    ];
    for (benefit, values) in cases {
        let [first, second, both] = values.map(|value| json!({ "evppi": near(value, 0.015) }));
        let expected = json!({ "evpi": near(values[2], 0.015), "inputs": [first, second], "groups": [both] });
        check(
            &increments(NORMALS, &format!("-({benefit})"), "0"),
            information(json!([["x", "y"]]), json!({})),
            expected,
        );
    }
}

#[test]
fn regression_agrees_with_nested_monte_carlo() {
    let source = model(
        "[run]\ncycles = 20\ncounting = 'start'\n[parameters]\nrisk = { value = 0.15, dist = 'uniform(0.02, 0.28)' }
        ratio = { value = 0.6, dist = 'uniform(0.3, 0.9)' }\nprice = { value = 120, dist = 'uniform(70, 170)' }
        [states.well]\nonce.cost = 'price'\nyearly.qaly = 1\nto.dead = 'risk * ratio'
        [strategies]\nusual.set = { ratio = 1, price = 0 }\nnew = {}",
    );
    let years = |risk: f64| (1.0 - (1.0 - risk).powi(20)) / risk;
    let gain = |[risk, ratio, price]: [f64; 3]| {
        let risk = 0.02 + 0.26 * risk;
        50.0 * (years(risk * (0.3 + 0.6 * ratio)) - years(risk)) - (70.0 + 100.0 * price)
    };
    let mut dice = Dice::new(1);
    let mut nested = |known: &[usize]| {
        let mut informed = |_| {
            let outer: [f64; 3] = std::array::from_fn(|_| dice.share());
            let mut inner =
                |_| gain(std::array::from_fn(|input| if known.contains(&input) { outer[input] } else { dice.share() }));
            (0..1000).map(&mut inner).sum::<f64>() / 1000.0
        };
        let means: Vec<f64> = (0..10_000).map(&mut informed).collect();
        let value = means.iter().map(|mean| mean.max(0.0)).sum::<f64>() - means.iter().sum::<f64>().max(0.0);
        json!({ "evppi": near(value / 10_000.0, 0.8) })
    };
    let expected = [nested(&[0]), nested(&[1]), nested(&[2]), nested(&[0, 1]), nested(&[0, 1, 2])];
    let groups = json!([["risk"], ["ratio"], ["price"], ["risk", "ratio"], ["risk", "ratio", "price"]]);
    check(&source, information(groups, json!({})), json!({ "groups": expected }));
}

#[test]
fn later_years_people_are_discounted() {
    let (source, people) = (increments(NORMALS, "x + y", "0"), json!({ "people": 100, "years": 2, "discount": 0.25 }));
    let expected = json!({ "population": 180, "population_evpi": near(180.0 * 0.5642, 2.7) });
    check(&source, information(json!([]), people), expected);
    check(&source, information(json!([]), json!({ "people": -1 })), refusal(&["population"]));
    check(&increments(NORMALS, "x", "0"), information(json!([["y"]]), json!({})), refusal(&["`y` is not drawn"]));
}
