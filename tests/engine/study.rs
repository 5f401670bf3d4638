//! The value of a study, against cases with an exact answer.

use crate::support::{answer, check, increments, refusal};
use kanen::analysis::payer::study;
use kanen::analysis::uncertainty::draws::Draws;
use kanen::model::Context;
use serde_json::{Value, json};

fn gaining(parameters: &str, benefit: &str) -> String {
    increments(parameters, &format!("-({benefit})"), "0")
}

fn difference() -> String {
    gaining("d = { value = 0.2, dist = 'normal(0.2, 0.1)' }", "5e6 * d - 900000")
}

fn evsi(study: Value, population: Value) -> Value {
    json!({ "ask": { "evsi": { "study": study, "population": population } }, "draws": 50_000 })
}

/// Holds each size's value to three of its own standard errors, and those to the share that the method is known for.
#[track_caller]
fn check_exact(source: &str, mut study: Value, exact: &[(usize, f64)], largest_error: f64) {
    study["sizes"] = exact.iter().map(|(size, _)| *size).collect();
    let found = answer(source, evsi(study, json!({})));
    for (place, &(size, value)) in exact.iter().enumerate() {
        let [n, evsi, error] = ["n", "evsi", "error"].map(|key| found["sizes"][place][key].as_f64().unwrap());
        assert!(n == size as f64 && evsi <= found["evppi"].as_f64().unwrap());
        assert!((evsi - value).abs() <= 3.0 * error && error <= largest_error * value, "{size}: {evsi} ± {error}");
    }
}

#[test]
fn readings_of_a_normal_mean() {
    let parameters = "p1 = { value = 1, dist = 'normal(1, 1)' }\np2 = { value = 0, dist = 'normal(0, 2)' }";
    let study = json!({ "design": "normal", "input": "p1", "sd": 1 });
    check_exact(&gaining(parameters, "p1 - p2"), study, &[(10, 0.072325), (100, 0.082118)], 0.04);
}

#[test]
fn a_difference_between_two_arms() {
    let exact = [(10, 41_014.95), (50, 96_651.98), (200, 132_854.23)];
    check_exact(&difference(), json!({ "design": "normal-two-arms", "input": "d", "sd": 0.5 }), &exact, 0.04);
    check_exact(&difference(), json!({ "design": "normal", "input": "d", "sd": 0.5_f64.sqrt() }), &exact, 0.04);
}

#[test]
fn successes_in_one_arm() {
    let source = gaining("p = { value = 0.9, dist = 'beta(18, 2)' }", "1e7 * p - 8.8e6");
    let exact = [(5, 47_826.09), (20, 113_305.61), (100, 162_122.20)];
    check_exact(&source, json!({ "input": "p" }), &exact, 0.04);
}

#[test]
fn successes_in_two_arms() {
    let source = gaining("p = { value = 0.5, dist = 'beta(1, 1)' }\nq = { value = 0.5, dist = 'beta(1, 1)' }", "p - q");
    // Under flat priors every count is as likely as any other, and k successes give a mean of (k + 1) / (n + 2).
    let exact = |n: usize| {
        let leads: usize = (0..=n).flat_map(|a| (0..=n).map(move |b| a.saturating_sub(b))).sum();
        (n, leads as f64 / ((n + 2) * (n + 1) * (n + 1)) as f64)
    };
    let study = json!({ "design": "binary-two-arms", "input": "p", "second_input": "q" });
    check_exact(&source, study, &[1, 10, 300].map(exact), 0.02);
}

#[test]
fn the_best_size_and_its_net_benefit() {
    let study = |fixed: f64| json!({ "design": "normal-two-arms", "input": "d", "sd": 0.5, "fixed_cost": fixed, "patient_cost": 1e6 });
    let population = json!({ "people": 2000, "years": 10, "discount": 0.02 });
    let found = answer(&difference(), evsi(study(1e8), population.clone()));
    let [n, net_benefit, error] = ["n", "net_benefit", "error"].map(|key| found["best"][key].as_f64().unwrap());
    let people = found["population"].as_f64().unwrap();
    assert!((n - 175.0).abs() <= 15.0 && (people - 18_324.473).abs() < 1e-3, "{n} {people}");
    assert!((net_benefit - 1_939_901_699.0).abs() <= 3.0 * people * error && error < 0.02 * 130_000.0, "{net_benefit}");
    let found = answer(&difference(), evsi(study(1e10), population));
    assert!(found["best"]["net_benefit"].as_f64().unwrap() < 0.0);
}

#[test]
fn the_stated_error_is_the_scatter_between_seeds() {
    let model = kanen::Model::load(&difference()).unwrap();
    let context = Context::new(&model, &Default::default()).unwrap();
    let plan = serde_json::from_value(json!({ "design": "normal", "input": "d", "sd": 0.7, "sizes": [30] })).unwrap();
    let at_seed = |seed| {
        let draws = Draws::run(&context, seed, 0..2_000).unwrap();
        study::value(&context, &draws, &plan, &Default::default()).unwrap().sizes[0]
    };
    let found: Vec<_> = (0..100).map(at_seed).collect();
    let mean = found.iter().map(|at| at.evsi).sum::<f64>() / 100.0;
    let scatter = (found.iter().map(|at| (at.evsi - mean).powi(2)).sum::<f64>() / 99.0).sqrt();
    assert!((0.8..1.25).contains(&(scatter / found[0].error)), "{scatter} against {}", found[0].error);
}

#[test]
fn a_better_subject_and_a_doubtful_unit_are_said() {
    let parameters = "small = { value = 0, dist = 'normal(0, 100)' }\nlarge = { value = 0, dist = 'normal(0, 900)' }";
    let study = json!({ "design": "normal", "input": "small", "sd": 0.1 });
    let found = answer(&gaining(parameters, "small + large"), evsi(study, json!({})));
    assert_eq!(found["more_valuable"][0]["parameters"], json!(["large"]));
    assert!(found["cautions"].as_array().unwrap().iter().any(|caution| caution["id"] == "study-sd"));
}

#[test]
fn impossible_entries_are_refused() {
    let parameters = "d = { value = 5, dist = 'normal(5, 1)' }\np = { value = 0.5, dist = 'beta(2, 2)' }\nknown = 1";
    let cases = [
        (json!({}), "Choose the input"),
        (json!({ "input": "known" }), "not drawn"),
        (json!({ "input": "d" }), "outside 0 to 1"),
        (json!({ "input": "p", "design": "binary-two-arms", "second_input": "p" }), "of its own"),
        (json!({ "input": "d", "design": "normal" }), "standard deviation"),
        (json!({ "input": "d", "design": "normal", "sd": 0 }), "standard deviation"),
        (json!({ "input": "p", "sizes": [0] }), "from 1 to 1,000,000"),
        (json!({ "input": "p", "sizes": vec![1; 101] }), "up to 100"),
        (json!({ "input": "p", "fixed_cost": 1 }), "for each patient"),
        (json!({ "input": "p", "patient_cost": 1 }), "number of people"),
    ];
    for (study, words) in cases {
        let request = json!({ "ask": { "evsi": { "study": study, "population": {} } }, "draws": 200 });
        check(&gaining(parameters, "d * p * known - 2"), request, refusal(&[words]));
    }
}
