//! Suenaga 2021, the treat-all study. The paper's figures are written out here, apart from the model file's copy.

use crate::measuring::measure;
use kanen::analysis::comparison::pair::Pair;
use kanen::analysis::paper::extras::extras;
use kanen::analysis::paper::paper_check::paper_check;
use kanen::analysis::sensitivity::price::{Price, value_based_price};
use kanen::analysis::sensitivity::sweep::Axis;
use kanen::analysis::sensitivity::threshold::thresholds;
use kanen::analysis::sensitivity::tornado::tornado;
use kanen::messages::request::{AxisChoice, Metric, PairChoice};
use kanen::model::{Context, Role, shipped};
use kanen::{Model, Run, Settings};

const DRUGS: [&str; 3] = ["sl", "gp", "eg"];

/// Cost, life-years and QALYs of F2S, F1S and TA.
const TABLE_6: [(&str, &str, [[f64; 3]; 3]); 6] = [
    ("sl", "meta", [[44080.0, 19.52, 16.04], [47530.0, 19.66, 16.25], [52100.0, 19.67, 16.37]]),
    ("sl", "random", [[48210.0, 19.48, 16.03], [50520.0, 19.65, 16.27], [52180.0, 19.66, 16.36]]),
    ("gp", "meta", [[42860.0, 19.51, 16.03], [45350.0, 19.65, 16.24], [48850.0, 19.66, 16.36]]),
    ("gp", "random", [[46450.0, 19.46, 16.01], [47880.0, 19.63, 16.26], [48980.0, 19.64, 16.34]]),
    ("eg", "meta", [[41160.0, 19.44, 15.95], [43460.0, 19.57, 16.16], [46730.0, 19.58, 16.27]]),
    ("eg", "random", [[44720.0, 19.38, 15.93], [46000.0, 19.54, 16.16], [46990.0, 19.56, 16.25]]),
];

fn study() -> Model {
    shipped::load("suenaga-2021").unwrap()
}

fn with_drug(drug: &str) -> Settings {
    Settings::default().choosing("drug", drug)
}

fn outcome(run: &Run, strategy: &str, outcome: &str) -> f64 {
    run.strategies.iter().find(|result| result.id == strategy).unwrap().outcome(outcome).unwrap()
}

fn headline_icer(run: &Run) -> f64 {
    let gain = |name| outcome(run, "ta", name) - outcome(run, "f2s", name);
    gain("cost") / gain("qaly")
}

/// The pair that the views open on: TA against F2S.
fn opening_pair(context: &Context) -> Pair {
    let pair = Pair::chosen(context, &PairChoice::default()).unwrap();
    let ids = pair.ids(context);
    assert_eq!([ids.strategy, ids.comparator], ["ta", "f2s"]);
    pair
}

fn opening_axis(context: &Context, role: Role) -> Axis {
    Axis::chosen(context, &AxisChoice::default(), &[role], None).unwrap()
}

fn age_limit(model: &Model, settings: &Settings) -> f64 {
    let context = Context::new(model, settings).unwrap();
    let found = thresholds(&context, opening_pair(&context), &opening_axis(&context, Role::Age)).unwrap().worth_it;
    assert_eq!(found.iter().map(|stretch| stretch.answer).collect::<Vec<_>>(), [Some(true), Some(false)]);
    found[0].to
}

#[track_caller]
fn assert_within(value: f64, paper: f64, allowed: f64, what: &str) {
    assert!((value - paper).abs() <= allowed, "{what}: {value} against {paper}");
}

/// The largest relative difference among Table 6's 54 totals.
fn worst_of_table_6(model: &Model, settings: &Settings) -> f64 {
    let mut worst = 0.0_f64;
    for (drug, progression, rows) in TABLE_6 {
        let run = model.run(&settings.clone().choosing("drug", drug).choosing("progression", progression)).unwrap();
        for (strategy, row) in ["f2s", "f1s", "ta"].into_iter().zip(rows) {
            for (name, paper) in ["cost", "ly", "qaly"].into_iter().zip(row) {
                let difference = (outcome(&run, strategy, name) / paper - 1.0).abs();
                assert!(difference.is_finite(), "{drug}, {progression}, {strategy}.{name}");
                worst = worst.max(difference);
            }
        }
    }
    worst
}

#[test]
fn the_54_totals_of_table_6_are_within_one_and_a_half_percent() {
    assert_within(worst_of_table_6(&study(), &Settings::default()), 0.0, 0.015, "the worst total");
}

#[test]
fn with_no_factor_and_a_stop_at_90_table_6_is_closer_still() {
    let (model, settings) = (study(), Settings::default().choosing("mortality", "to_age_90"));
    assert_within(worst_of_table_6(&model, &settings), 0.0075, 0.0001, "alone");
    let stopping = settings.choosing("discontinuation", "counted");
    assert_within(worst_of_table_6(&model, &stopping), 0.0061, 0.0001, "with discontinuation");
}

#[test]
fn the_stop_at_90_equals_a_run_that_ends_there_and_counts_each_cycle_at_its_end() {
    let source = shipped::source("suenaga-2021").unwrap();
    let plain = source.replace("110 - start_age", "90 - start_age").replace("\"half-cycle\"", "\"end\"");
    let (model, plain) = (study(), Model::load(&plain).unwrap());
    for age in [40.0, 57.0, 89.0] {
        let under = |option| Settings::default().choosing("mortality", option).setting("start_age", age);
        let (found, expected) = (model.run(&under("to_age_90")).unwrap(), plain.run(&under("stated")).unwrap());
        for strategy in ["ta", "f2s", "norx"] {
            for name in ["cost", "ly", "qaly", "life_expectancy", "cancers", "liver_deaths"] {
                let expected = outcome(&expected, strategy, name);
                assert_within(outcome(&found, strategy, name), expected, 1e-10 * expected, name);
            }
        }
    }
}

#[test]
fn those_who_stop_pay_for_half_a_course_and_fare_the_same() {
    let model = study();
    let gp = 19.0 / 215.0 / 38.0 * (55_460.0 + 740.0) / 2.0;
    let eg = 196.0 / 215.0 * 3.0 / 227.0 * (35_220.0 + 740.0) / 2.0;
    for (drug, saved) in DRUGS.into_iter().zip([0.0, gp, eg]) {
        let [full, stopping] = ["ignored", "counted"]
            .map(|option| model.run(&with_drug(drug).choosing("discontinuation", option)).unwrap());
        assert_within(outcome(&full, "ta", "cost") - outcome(&stopping, "ta", "cost"), saved, 1e-8, drug);
        assert_eq!(outcome(&full, "ta", "qaly"), outcome(&stopping, "ta", "qaly"), "{drug}");
    }
}

#[test]
fn a_duration_of_infection_that_follows_age_saves_money_below_40() {
    let model = study();
    for (drug, limit) in DRUGS.into_iter().zip([43.0, 46.0, 46.0]) {
        let by_age = with_drug(drug).choosing("infection", "by_age");
        assert_eq!(measure(&model, &by_age, "crossing(ta.cost < f2s.cost, start_age, 20, 60)"), limit, "{drug}");
        assert_eq!(measure(&model, &by_age, "ta.cost"), measure(&model, &with_drug(drug), "ta.cost"), "at 57");
        assert_eq!(measure(&model, &by_age, "with(start_age, 20, duration)"), 0.0);
    }
}

#[test]
fn the_curve_of_cirrhosis_counts_everyone_who_enters_f4() {
    let source = shipped::source("suenaga-2021").unwrap();
    let counting = source
        .replace("[outcomes]\n", "[outcomes]\ncirrhoses = {}\n")
        .replace("[states.f4]\n", "[states.f4]\nonce = { cirrhoses = 100 }\n");
    let (model, counting) = (study(), Model::load(&counting).unwrap());
    let choices =
        [("progression", "meta"), ("progression", "random"), ("ageing", "faster"), ("mortality", "to_age_90")];
    for (choice, option) in choices {
        let settings = Settings::default().choosing(choice, option);
        let curves = extras(&Context::new(&model, &settings).unwrap()).unwrap().curves;
        let points = &curves.iter().find(|curve| curve.id == "cirrhosis").unwrap().lines[0].points;
        assert_eq!(points.len(), 54, "{option}");
        for &(age, share) in points {
            let entered = measure(&counting, &settings, &format!("accrued(norx, cirrhoses, {})", age - 57.0));
            assert_within(share, entered, 1e-9, option);
        }
    }
}

#[test]
fn the_headline_icers_are_within_six_percent() {
    let model = study();
    for (drug, paper) in DRUGS.into_iter().zip([24320.0, 18160.0, 17410.0]) {
        assert_within(headline_icer(&model.run(&with_drug(drug)).unwrap()), paper, 0.06 * paper, drug);
    }
}

#[test]
fn stated_mortality_differs_from_the_paper_as_its_note_says() {
    let run = study().run(&Settings::default().choosing("mortality", "stated")).unwrap();
    assert_within(outcome(&run, "ta", "ly") / 19.67, 1.06, 0.005, "life-years about 6% above");
    assert_within(headline_icer(&run) / 24320.0, 0.78, 0.005, "ICER about 22% below");
}

#[test]
fn what_was_fitted_or_chosen_on_is_not_held_out_and_every_figure_is_computed() {
    let check = paper_check(&study(), &Default::default());
    let fitted: Vec<&str> = check.tables.iter().filter(|table| table.fitted).map(|table| table.id.as_str()).collect();
    assert_eq!(fitted, ["life_years", "headline", "no_factor", "no_factor_limits", "infection_by_age"]);
    for figure in check.tables.iter().flat_map(|table| &table.figures) {
        assert!(figure.model.is_some(), "{}: {:?}", figure.label.en, figure.error);
    }
    // The probabilities miss, and must be shown beside the paper's all the same.
    let acceptability = check.tables.iter().find(|table| table.id == "acceptability").unwrap();
    assert_eq!(acceptability.figures.iter().map(|figure| figure.paper).collect::<Vec<_>>(), [51.6, 63.0, 63.0]);
}

#[test]
fn the_tornado_puts_age_first_and_only_age_reverses_the_answer() {
    let model = study();
    for drug in DRUGS {
        let context = Context::new(&model, &with_drug(drug)).unwrap();
        for metric in [Metric::Icer, Metric::NetBenefit] {
            let bars = tornado(&context, opening_pair(&context), metric).unwrap().bars;
            assert_eq!(bars[0].parameter, "start_age", "{drug}, {metric:?}");
            let reversing = bars
                .iter()
                .filter(|bar| [&bar.low, &bar.high].iter().any(|end| end.increment.unwrap().net_benefit < 0.0));
            assert_eq!(reversing.map(|bar| &bar.parameter).collect::<Vec<_>>(), ["start_age"], "{drug}");
        }
    }
}

#[test]
fn the_age_limits_are_within_two_years() {
    let model = study();
    for (drug, paper) in DRUGS.into_iter().zip([65.0, 68.0, 68.0]) {
        assert_within(age_limit(&model, &with_drug(drug)), paper, 2.0, drug);
    }
}

#[test]
fn faster_progression_from_65_raises_the_age_limits_as_in_the_paper() {
    let model = study();
    for (drug, paper) in DRUGS.into_iter().zip([75.0, 76.0, 77.0]) {
        let settings = model.scenario("faster_from_65").unwrap().with(&with_drug(drug));
        assert_within(age_limit(&model, &settings), paper, 2.0, drug);
    }
}

#[test]
fn the_prices_worth_paying_at_75_are_within_three_points() {
    let model = study();
    for (drug, paper) in DRUGS.into_iter().zip([0.59, 0.67, 0.67]) {
        let context = Context::new(&model, &with_drug(drug).setting("start_age", 75.0)).unwrap();
        let axis = opening_axis(&context, Role::Price);
        let found = value_based_price(&context, opening_pair(&context), &axis, None).unwrap().price;
        let Price::UpTo(share) = found else { panic!("{drug}: {found:?}") };
        assert_within(share, paper, 0.03, drug);
    }
}

#[test]
fn treating_all_is_the_strategy_most_likely_to_be_best() {
    let model = study();
    for drug in DRUGS {
        let psa = model.psa(&with_drug(drug), 2_000, 1).unwrap();
        let ta = psa.strategies.iter().find(|strategy| strategy.id == "ta").unwrap();
        assert!(ta.probability_best > 0.5, "{drug}: {}", ta.probability_best);
    }
}

#[test]
fn the_stages_average_to_the_trials_mix() {
    let model = study();
    let cancers = |settings: Settings| outcome(&model.run(&settings).unwrap(), "f2s", "cancers");
    let stages = ["f0", "f1", "f2", "f3", "f4"].into_iter().zip([79.0, 45.0, 35.0, 37.0, 19.0]);
    let mean: f64 = stages.map(|(stage, n)| n / 215.0 * cancers(Settings::default().choosing("stage", stage))).sum();
    assert_within(mean, cancers(Settings::default()), 1e-12, "cancers");
}

#[test]
fn in_the_clinic_treatment_lengthens_life_and_women_outlive_men() {
    let model = study();
    for age in [20.0, 57.0, 90.0] {
        for stage in ["f0", "f2", "f4"] {
            let [man, woman] = ["male", "female"].map(|sex| {
                model
                    .run(&with_drug("eg").choosing("sex", sex).choosing("stage", stage).setting("start_age", age))
                    .unwrap()
            });
            let years = |run, strategy| outcome(run, strategy, "life_expectancy");
            assert!(years(&woman, "ta") > years(&man, "ta"), "{age}, {stage}");
            assert!(years(&man, "ta") > years(&man, "norx"), "{age}, {stage}");
            assert!(years(&man, "ta") > outcome(&man, "ta", "ly"), "life expectancy is not discounted");
        }
    }
}
