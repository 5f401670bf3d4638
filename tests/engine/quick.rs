//! What makes draws quick must change them only by rounding. Each is held to a base case with the same values, which goes
//! backward, with `libm`'s maths and true powers.

use crate::support::{answer, model};
use kanen::cohort::{Evaluator, Varied};
use kanen::model::Context;
use kanen::{Model, Settings};
use serde_json::json;

fn sampled(parameters: Vec<usize>, is_sampled: bool) -> Varied {
    Varied { parameters, is_sampled, ..Varied::default() }
}

/// Gives how many of the rows are valid.
#[track_caller]
fn check_rows(source: &str, rows: &[Vec<f64>]) -> usize {
    let model = Model::load(source).unwrap_or_else(|error| panic!("{source}\n{error}"));
    let context = Context::new(&model, &Settings::default()).unwrap();
    let names: Vec<&str> = model.parameters().map(|(name, _)| name).take(rows[0].len()).collect();
    let mut valid = 0;
    for is_sampled in [false, true] {
        let mut evaluator = Evaluator::new(&context, sampled((0..names.len()).collect(), is_sampled)).unwrap();
        let together = evaluator.all(rows).unwrap();
        valid = together.iter().flatten().count();
        for (row, found) in rows.iter().zip(together) {
            let settings =
                names.iter().zip(row).fold(Settings::default(), |all, (name, value)| all.setting(name, *value));
            let expected = model.run(&settings);
            assert_eq!(found.is_ok(), expected.is_ok(), "{source}\n{row:?}\n{found:?}\n{expected:?}");
            let (Ok(found), Ok(expected)) = (found, expected) else { continue };
            assert_eq!(found.pairs(), evaluator.one(row).unwrap().pairs(), "Its batch must not matter.");
            let expected = expected.strategies.iter().flat_map(|result| [result.cost, result.effect]);
            for (found, expected) in found.pairs().iter().zip(expected) {
                assert!(
                    (found - expected).abs() <= 1e-12 * expected.abs(),
                    "{source}\n{row:?}: {found} against {expected}"
                );
            }
        }
    }
    valid
}

fn grid(shapes: &[f64], scales: &[f64]) -> Vec<Vec<f64>> {
    shapes.iter().flat_map(|&shape| scales.iter().map(move |&scale| vec![shape, scale])).collect()
}

fn with_risk(risk: &str, cycles: usize) -> String {
    model(&format!(
        "[run]\ncycles = {cycles}\ncycle_years = '7 / 365.25'\ncounting = 'half-cycle'
        [parameters]\nshape = 1.3\nscale = 40
        [formulas]\non = 0\n'hazard_to(t)' = '(t / scale) ^ shape'
        [survival.own]\nfamily = 'llogis'\nunit = 'weeks'\nshape = 'shape'\nscale = 'scale'\nhazard_ratio = 'if(cycle < 9, 0.5, 1)'
        [states.well]\nyearly = {{ cost = '1 + on', qaly = 1 }}\nto.ill = '{risk}'
        [states.ill]\nonce.cost = 'scale * 1.01 ^ (time * shape)'\nyearly.qaly = 0.5\nto = {{ dead = 0.02, well = 0.1 }}
        [strategies]\nusual = {{}}\nnew.set.on = 1"
    ))
}

#[test]
fn curves_read_at_both_ends_of_a_cycle() {
    let risks = [
        "1 - exp(hazard_to(cycle) - hazard_to(cycle + 1))",
        "1 - exp(hazard_to(52 * time) - hazard_to(52 * (time + cycle_years)))",
        "1 - exp((hazard_to(cycle) - hazard_to(cycle + 2)) / 2) * exp(-hazard_to(cycle + 1) / 1e3)",
        "if(cycle > 0, 1 - exp(hazard_to(cycle - 1) - hazard_to(cycle)), 0)",
        "1 - exp(hazard_to(state_time) - hazard_to(state_time + 1))",
        "0.1 * exp(-shape * mod(cycle, 2)) + 0.1 * exp(-shape * mod(cycle + 1, 2))",
        "own.probability(cycle)",
        "1 - own.survival(cycle + 1) / own.survival(cycle)",
        "hazard(0.3 * exp(-cycle / scale), shape)",
    ];
    // Either side of the ends of the blocks in which cycles are worked out.
    for cycles in [0, 1, 2, 30, 31, 32, 33, 62, 63, 64, 100] {
        for risk in risks {
            assert_eq!(check_rows(&with_risk(risk, cycles), &grid(&[0.7, 1.0, 1.6], &[20.0, 45.0, 90.0])), 9);
        }
    }
}

#[test]
fn a_power_keeps_its_value_where_a_logarithm_has_none() {
    let rows = grid(&[0.0, 1.0, 2.0, 2.5, -1.0], &[-40.0, 40.0]);
    let cases = [("0.1 * abs((cycle / scale) ^ shape)", 7), ("0.1 * abs(((cycle - 5.5) / scale) ^ shape) / 100", 8)];
    for (risk, valid) in cases {
        assert_eq!(
            check_rows(
                &with_risk(risk, 12).replace("'scale * 1.01", "'1.01").replace("scale = 'scale'", "scale = 1"),
                &rows
            ),
            valid
        );
    }
}

#[test]
fn rounding_in_a_power_tips_nothing() {
    for risk in ["floor(cycle ^ shape) / 2e4", "0.1 * (scale ^ shape >= 125)", "mod((cycle + scale) ^ shape, 1)"] {
        assert_eq!(check_rows(&with_risk(risk, 25), &grid(&[1.0, 2.0, 3.0], &[3.0, 5.0, 125.0])), 9);
    }
}

#[test]
fn a_fault_in_any_one_cycle_is_found() {
    for cycle in [0, 1, 30, 31, 32, 61, 62, 69] {
        let risk = format!("(cycle == {cycle}) * shape + (1 - exp(hazard_to(cycle) - hazard_to(cycle + 1))) / 1e3");
        assert_eq!(check_rows(&with_risk(&risk, 70), &grid(&[0.5, 1.5], &[40.0])), 1);
    }
}

#[test]
fn what_has_no_value_before_anyone_arrives_does_no_harm() {
    let source = with_risk("shape / 10", 20).replace("dead = 0.02", "dead = '0.02 * sqrt(cycle - 1) / scale'");
    assert_eq!(check_rows(&source, &grid(&[0.5, 1.5], &[1.0, 4.0])), 4);
}

#[test]
fn strategies_that_move_alike_share_a_trace_and_a_tunnel_is_summed() {
    let source = include_str!("../../benches/models/sick-sicker-tunnel.toml");
    assert_eq!(check_rows(source, &[vec![0.15, 0.5, 0.08, 1.1], vec![0.3, 0.1, 0.02, 0.8]]), 2);
    let model = Model::load(source).unwrap();
    let context = Context::new(&model, &Settings::default()).unwrap();
    let operations = |is_sampled| {
        Evaluator::new(&context, sampled(vec![0, 1, 2, 3], is_sampled)).unwrap().operations(&[0.1; 4]).unwrap()
    };
    assert!(4 * operations(true) < operations(false));
}

#[test]
fn a_curve_and_its_formula_give_the_same_draws() {
    let weekly = [
        include_str!("../../benches/models/weekly-formulas.toml"),
        include_str!("../../benches/models/weekly-survival.toml"),
    ];
    let [formulas, curves] = weekly.map(|source| answer(source, json!({ "ask": "psa", "draws": 40 })));
    let cost = |found: &serde_json::Value| found["strategies"][1]["cost"].as_f64().unwrap();
    assert!((cost(&formulas) / cost(&curves) - 1.0).abs() < 1e-12 && formulas["invalid_draws"] == 0);
}
