//! Curves from patients' times or from what flexsurv prints, all the way into a model.

use crate::check;
use kanen::analysis::survival::fit::{Fits, fits, kaplan_meier};
use kanen::messages::files::{EventColumns, FileRequest, FileResponse, Fitted, Fitting};
use kanen::messages::survival::Observed;
use kanen::{Language, Model, Result, Settings, edit, import};

const TRIAL: &str = include_str!("flexsurv/trial.csv");
const PRINTOUTS: &str = include_str!("flexsurv/printouts.txt");
const AT_24_MONTHS: &str = "# Survival at 24 months: ";

/// Its effect is the share alive at 24 months.
const MODEL: &str = "format = 1
run = { cycles = 24, cycle_years = '1 / 12', counting = 'start' }
outcomes = { cost = {}, left = {} }
compare = { cost = 'cost', effect = 'left', wtp = 1 }
partition = { states = ['alive', 'dead'], curves = ['os'] }
states = { alive.final.left = 1, dead.dead = true }

[parameters]
old_rate = 0.1

[survival.os]
family = 'exp'
unit = 'years'
rate = 'old_rate'

[strategies.control]

[strategies.drug]
";

fn arms(file: &str, event: &str, arm: Option<&str>) -> Result<Vec<Observed>> {
    let columns = EventColumns { time: "months".into(), event: event.into(), event_is: None, arm: arm.map(Into::into) };
    Ok(import::events(file.as_bytes(), &Default::default())?.read(&columns)?.0)
}

fn fitted(file: &str) -> Result<Fits> {
    fits(&arms(file, "status", None)?, &Default::default())
}

/// What R printed under this heading.
fn printout(heading: &str) -> &'static str {
    let rest = PRINTOUTS.split_once(&format!("\n# {heading}\n")).unwrap().1;
    rest.split("\n\n# ").next().unwrap()
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([' ', '\n', ',']).filter_map(|word| word.parse().ok()).collect()
}

fn between<'a>(text: &'a str, from: &str, to: &str) -> &'a str {
    text.split_once(from).unwrap().1.split(to).next().unwrap()
}

fn dialogue(source: &str, text: &str, answers: &[(&str, &str)]) -> Result<Fitted> {
    let request = Fitting {
        bytes: text.as_bytes().to_vec().into(),
        answers: answers.iter().map(|&(id, answer)| (id.to_owned(), answer.to_owned())).collect(),
        source: source.to_owned(),
        settings: Settings::default(),
        display: Default::default(),
        width: 600.0,
    };
    let FileResponse::Fitted(found) = kanen::service::files::answer(FileRequest::Fit(Box::new(request)))? else {
        panic!()
    };
    Ok(*found)
}

fn open_questions(found: &Fitted) -> Vec<&str> {
    found.questions.iter().filter(|asked| asked.answer.is_empty()).map(|asked| asked.id.as_str()).collect()
}

fn take(source: &str, found: &Fitted, offer: usize) -> Model {
    let (_, change) = found.offers.get(offer).unwrap_or_else(|| panic!("{found:?}"));
    Model::load(&edit::apply(source, change, Language::En).unwrap()).unwrap()
}

fn left(model: &Model) -> Vec<f64> {
    model.run(&Settings::default()).unwrap().strategies.iter().map(|strategy| strategy.effect).collect()
}

#[track_caller]
fn assert_near(case: &str, found: &[f64], wanted: &[f64], within: f64) {
    assert!(found.len() == wanted.len(), "{case}: {found:?}, {wanted:?}");
    assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() <= within), "{case}: {found:?}, {wanted:?}");
}

/// flexsurv stops up to 0.02 standard errors short of the peak.
#[test]
fn each_fit_is_flexsurvs() {
    let found = fitted(TRIAL).unwrap().fits;
    assert_eq!(found.len(), 8);
    for fit in found {
        let printed = printout(fit.family);
        assert_near(fit.family, &[fit.log_likelihood], &numbers(between(printed, "Log-likelihood", "df")), 1e-3);
        assert_near(fit.family, &[fit.aic], &numbers(between(printed, "AIC", "\n")), 2e-3);
        let (coefficients, covariance) =
            (numbers(between(printed, "> coef", ">")), numbers(between(printed, "> vcov", "#")));
        for (place, coefficient) in coefficients.iter().enumerate() {
            let error = covariance[place * (coefficients.len() + 1)].sqrt();
            assert_near(fit.family, &[fit.coefficients[place]], &[*coefficient], 0.02 * error);
            assert_near(fit.family, &[fit.covariance[place][place].sqrt()], &[error], 0.005 * error);
        }
    }
}

#[test]
fn arms_are_fitted_apart() {
    let flexsurv = [
        [-228.6683, -216.6990, -216.6990, -220.9015, -217.5068, -217.2999, -216.0617, -216.0557],
        [-199.4538, -196.5719, -196.5719, -198.3316, -195.5275, -196.5896, -196.1303, -195.8834],
    ];
    let found = fits(&arms(TRIAL, "status", Some("arm")).unwrap(), &Default::default()).unwrap().fits;
    assert_near("by arm", &found.iter().map(|fit| fit.log_likelihood).collect::<Vec<_>>(), &flexsurv.concat(), 1e-3);
}

#[test]
fn the_steps_are_survfits() {
    let steps = kaplan_meier(&arms(TRIAL, "status", None).unwrap()[0].patients);
    let at = |months: f64| steps.iter().rfind(|step| step.0 <= months).unwrap().1;
    assert_near("steps", &[at(12.0), at(24.0)], &[0.6, 0.22140407887], 1e-10);
}

#[test]
fn an_event_is_never_guessed() {
    let events = |heading: &str, marks: [&str; 3]| {
        let file = format!("months,{heading}\n1,{}\n2,{}\n3,{}\n", marks[0], marks[1], marks[2]);
        Ok::<_, kanen::Error>(arms(&file, heading, None)?[0].patients.iter().filter(|it| it.has_event).count())
    };
    check("0 and 1", events("status", ["1", "0", "1.0"]), Ok(2));
    check("R's 1 and 2", events("status", ["1", "1", "2"]), Ok(1));
    check("words", events("status", ["死亡", "生存", "死亡"]), Ok(2));
    check("CDISC", events("CNSR", ["1", "0", "1"]), Err("not plain which value"));
    check("competing risks", events("status", ["0", "1", "2"]), Err("more than two values"));
}

#[test]
fn what_cannot_be_fitted_says_what_is_missing() {
    let count = |file: &str| fitted(file).map(|found| (found.fits.len(), found.unfitted.len()));
    check("no events", count("months,status\n1,0\n2,0\n"), Err("No one has an event"));
    check("one event", count("months,status\n1,1\n2,0\n"), Ok((1, 7)));
    check("a negative time", count("months,status\n1,1\n-2,0\n"), Err("Cell A3"));
    check("a missing time", count("months,status\n1,1\nNA,0\n"), Err("Cell A3"));
    check("no headings", count("1,1\n2,0\n"), Err("No table of times"));
    check("another heading", count("month,status\n1,1\n"), Err("Unknown column `months`"));
}

#[test]
fn a_pasted_fit_gives_flexsurvs_curve() {
    let plain = ["exp", "weibull", "weibullPH", "gompertz", "llogis", "lnorm", "gamma", "gengamma"];
    let headings = [&plain[..], &["spline hazard", "spline odds", "spline normal"]].concat();
    for heading in headings {
        let (text, wanted) = printout(heading).split_once(AT_24_MONTHS).unwrap();
        assert_eq!(open_questions(&dialogue(MODEL, text, &[]).unwrap()), ["unit"], "{heading}");
        let model = take(MODEL, &dialogue(MODEL, text, &[("unit", "months")]).unwrap(), 0);
        assert_near(heading, &left(&model)[..1], &numbers(wanted), 2e-6);
        assert!(!model.source().contains("old_rate") && model.warnings().is_empty(), "{}", model.source());
    }
}

#[test]
fn a_covariate_may_mark_a_strategy() {
    for heading in ["weibull by arm", "gompertz by arm", "lnorm by arm"] {
        let (text, wanted) = printout(heading).split_once(AT_24_MONTHS).unwrap();
        let answers = [("unit", "months"), ("covariate armdrug", "drug")];
        assert_eq!(open_questions(&dialogue(MODEL, text, &answers[..1]).unwrap()), ["covariate armdrug"]);
        assert_near(heading, &left(&take(MODEL, &dialogue(MODEL, text, &answers).unwrap(), 0)), &numbers(wanted), 2e-6);
    }
}

#[test]
fn the_psa_draws_a_pasted_fit_on_the_scale_of_its_covariance() {
    let source =
        MODEL.replace("cost = 'cost', effect = 'left'", "cost = 'ln(-ln(left)) ^ 2', effect = 'ln(-ln(left))'");
    let model = take(&source, &dialogue(&source, printout("weibullPH"), &[("unit", "months")]).unwrap(), 0);
    let means = &model.psa(&Settings::default(), 20_000, 1).unwrap().strategies[0];
    // The delta method to second order gives 0.0100. Drawn apart, the two coefficients would give about 0.27.
    assert_near("variance", &[means.cost - means.effect.powi(2)], &[0.0100], 0.0005);
}

#[test]
fn a_paste_that_leaves_something_open_asks_or_says_so() {
    let (whole, months) = (printout("weibull"), [("unit", "months")]);
    let (printed, rest) = whole.split_once("> coef(fit)").unwrap();
    let without_the_call = dialogue(MODEL, rest, &months).unwrap();
    assert_eq!((open_questions(&without_the_call), without_the_call.offers.len()), (vec!["family"], 0));
    let without_coef = format!("{printed}{}", between(rest, "> vcov(fit)", "#"));
    assert_near(
        "print and vcov",
        &left(&take(MODEL, &dialogue(MODEL, &without_coef, &months).unwrap(), 0))[..1],
        &[0.24967],
        1e-3,
    );
    let refusal = |text: &str| dialogue(MODEL, text, &months).map(drop);
    check("print alone", refusal(printed), Err("covariance"));
    check("two fits", refusal(&format!("{whole}\n{}", printout("gamma"))), Err("more than one fit"));
    check(
        "mixed",
        refusal(&format!("{printed}{}", between(printout("weibullPH"), "> coef(fit)", "#"))),
        Err("not all from one fit"),
    );
    check("no knots", refusal(printout("spline odds").split("> fit$knots").next().unwrap()), Err("fit$knots"));
    check("survreg", refusal(printout("survreg")), Err("survreg's output"));
}

#[test]
fn patients_give_a_curve_for_each_arm_and_stay_out_of_the_model() {
    assert_eq!(open_questions(&dialogue(MODEL, TRIAL, &[]).unwrap()), ["arm", "unit"]);
    let answers = [("arm", "arm"), ("unit", "months"), ("arm control", "[all]"), ("arm drug", "drug")];
    let found = dialogue(MODEL, TRIAL, &answers).unwrap();
    assert_eq!(found.offers.len(), 8);
    let by_exponentials = arms(TRIAL, "status", Some("arm")).unwrap().into_iter().map(|arm| {
        let events = arm.patients.iter().filter(|patient| patient.has_event).count() as f64;
        (-24.0 * events / arm.patients.iter().map(|patient| patient.time).sum::<f64>()).exp()
    });
    let model = take(MODEL, &found, 0);
    assert_near("exponential", &left(&model), &by_exponentials.collect::<Vec<_>>(), 1e-7);
    assert!(model.source().len() < MODEL.len() + 1500, "{}", model.source());
    // Another family takes the place of the first, and leaves nothing of it behind.
    let again = take(
        model.source(),
        &dialogue(model.source(), TRIAL, &[&answers[..], &[("curve", "os")]].concat()).unwrap(),
        7,
    );
    assert_eq!(left(&again), left(&take(MODEL, &found, 7)));
    assert_eq!(again.parameters().count(), 6);
}

#[test]
fn an_arm_is_one_however_it_is_typed() {
    let file = "months,status,arm\n(months),-,-\n1,1,HER2+\n2,1,her2+.\n3,1,ＨＥＲ２＋\n4,1,HER2-\n";
    let sizes: Vec<_> = arms(file, "status", Some("arm")).unwrap().iter().map(|arm| arm.patients.len()).collect();
    assert_eq!(sizes, [3, 1]);
}

#[test]
fn a_fit_for_each_strategy_leaves_no_input_without_a_use() {
    let oncology = kanen::study("oncology").unwrap();
    let (common, by_covariate) = ([("curve", "os"), ("unit", "months")], [("covariate armdrug", "new")]);
    let by_arm = [("arm", "arm"), ("arm control", "standard"), ("arm drug", "new")];
    for (text, answers) in [(printout("lnorm by arm"), &by_covariate[..]), (TRIAL, &by_arm)] {
        let model = take(oncology, &dialogue(oncology, text, &[&common, answers].concat()).unwrap(), 0);
        let left: Vec<_> = model.parameters().map(|(name, _)| name).collect();
        assert!(!["hr_os", "effect_years", "os_log_scale"].iter().any(|old| left.contains(old)), "{left:?}");
        assert!(left.contains(&"hr_pfs") && model.warnings().is_empty(), "{}", model.source());
    }
    let asked = dialogue(oncology, printout("lnorm by arm"), &common).unwrap().questions;
    assert!(!format!("{asked:?}").contains("price"), "{asked:?}");
}
