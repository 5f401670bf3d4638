//! What must hold for each shipped study, whatever it is about.

use kanen::Settings;
use kanen::analysis::paper::calibration;
use kanen::analysis::paper::paper_check::paper_check;
use kanen::messages::request::CalibrationPlan;
use kanen::messages::studies;
use kanen::model::{Context, Status, shipped};

#[test]
fn every_model_loads_without_warnings_and_has_few_invalid_draws() {
    for (id, _) in studies::all() {
        let model = shipped::load(id).unwrap();
        assert_eq!(model.warnings(), [], "{id}");
        let psa = model.psa(&Settings::default(), 1_000, 1).unwrap();
        assert!(psa.invalid_draws <= 10, "{id}: {:?}", psa.invalid);
    }
}

#[test]
fn every_input_says_what_it_is_and_where_it_comes_from_in_both_languages() {
    for (id, _) in studies::STUDIES {
        for (name, parameter) in shipped::load(id).unwrap().parameters() {
            assert!(
                parameter.status.is_some() && !parameter.source.is_empty(),
                "{id}: {name} needs a status and a source"
            );
            assert!(!parameter.label.ja.is_ascii() && !parameter.source.ja.is_ascii(), "{id}: {name} needs Japanese");
        }
    }
}

#[test]
fn the_picker_states_the_score_that_the_paper_check_finds() {
    for (id, _) in studies::STUDIES {
        let model = shipped::load(id).unwrap();
        let (check, summary) = (paper_check(&model, &Default::default()), &model.paper().summary);
        let (within, figures) = (check.agreement.within, check.agreement.figures);
        assert!(
            summary.en.starts_with(&format!("{within} of {figures} numeric held-out")),
            "{id}: {within} of {figures}"
        );
        assert!(summary.ja.contains(&format!("{figures}件中{within}件")), "{id}: {within} of {figures}");
    }
}

#[test]
fn every_calibrated_value_comes_from_a_calibration_that_starts_elsewhere() {
    for (id, _) in studies::STUDIES {
        let model = shipped::load(id).unwrap();
        let context = Context::new(&model, &Settings::default()).unwrap();
        let mut fitted = Vec::new();
        for name in model.calibrations() {
            let plan = CalibrationPlan { name: Some(name.to_owned()), ..Default::default() };
            let fit = calibration::calibrate(&context, &calibration::planned(&context, &plan).unwrap()).unwrap();
            assert!(fit.converged, "{id}: {name}");
            fitted.extend(fit.inputs);
        }
        for (name, parameter) in
            model.parameters().filter(|(_, parameter)| parameter.status == Some(Status::Calibrated))
        {
            // The files give four significant digits.
            let repeats = |fit: &calibration::FittedInput| {
                (fit.value / parameter.value - 1.0).abs() < 1e-3 && (fit.start / parameter.value - 1.0).abs() > 1e-3
            };
            assert!(fitted.iter().any(|fit| fit.parameter == name && repeats(fit)), "{id}: {name}");
        }
    }
}
