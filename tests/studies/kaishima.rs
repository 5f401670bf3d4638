//! Kaishima 2018, DAA in Hiroshima. The paper's figures are written out apart from the model file's.

use crate::measuring::{assert_share_of, measure};
use kanen::analysis::comparison::pair::Pair;
use kanen::analysis::paper::extras::{FilledCell, extras};
use kanen::analysis::paper::paper_check::paper_check;
use kanen::analysis::sensitivity::curves::two_way;
use kanen::analysis::sensitivity::sweep::Axis;
use kanen::messages::request::{AxisChoice, PairChoice};
use kanen::model::{Context, Role, shipped};
use kanen::{Model, Settings};

const SEXES: [&str; 2] = ["male", "female"];

fn study() -> Model {
    shipped::load("kaishima-2018").unwrap()
}

fn of(sex: &str) -> Settings {
    Settings::default().choosing("sex", sex)
}

#[test]
fn the_age_bands_add_up_to_table_1() {
    let model = study();
    // Table 1's totals, less those with cancer and those aged 100 or more.
    for (sex, total) in SEXES.into_iter().zip([10403.0 - 182.0 - 5.0, 12350.0 - 27.0]) {
        assert_share_of(measure(&model, &of(sex), "sum(band, 2, 9, with(start_age, 10 * band, people))"), total, 1e-12);
    }
}

#[test]
fn table_5_is_fitted_with_totals_within_2_percent_and_icers_within_5() {
    let check = paper_check(&study(), &Default::default());
    let fitted = check.tables.iter().filter(|table| table.fitted && table.id.starts_with("table_5"));
    assert_eq!(fitted.clone().map(|table| &table.id).collect::<Vec<_>>(), ["table_5_men", "table_5_women"]);
    assert!(check.reconstructed && fitted.clone().flat_map(|table| &table.figures).count() == 112);
    for figure in fitted.flat_map(|table| &table.figures) {
        let is_total = !figure.measure.contains(" - ") && !figure.measure.contains("icer");
        assert_share_of(figure.model.unwrap(), figure.paper, if is_total { 0.02 } else { 0.05 });
    }
}

#[test]
fn the_icers_of_table_7_are_within_20_percent() {
    let model = study();
    for (parameter, value, printed) in [
        ("start_age", 60.0, [5651.0, 4907.0]),
        ("start_age", 40.0, [4799.0, 5619.0]),
        ("discount", 0.0, [3085.0, 3149.0]),
        ("discount", 0.04, [6364.0, 6349.0]),
        ("price_daa", 5_524_000.0, [6675.0, 6713.0]),
        ("price_daa", 3_682_000.0, [2435.0, 2468.0]),
        ("svr_daa", 0.95, [9502.0, 9582.0]),
        ("utility_svr", 0.871, [11552.0, 12130.0]),
        ("extra_uptake", 0.2, [1865.0, 1858.0]),
    ] {
        for (sex, paper) in SEXES.into_iter().zip(printed) {
            let settings = of(sex).setting(parameter, value);
            assert_share_of(measure(&model, &settings, "icer(daa, triple) / 1000"), paper, 0.2);
        }
    }
}

#[test]
fn scenarios_2_and_3_are_within_20_percent_at_ten_years() {
    let model = study();
    let against_dual = [
        [3357.0, 3369.0, 3118.0, 2863.0, 2403.0, 2885.0, 4493.0],
        [3997.0, 3884.0, 3802.0, 3467.0, 3064.0, 3314.0, 4305.0],
    ];
    for ((sex, by_age), against_none) in SEXES.into_iter().zip(against_dual).zip([1715.0, 2203.0]) {
        let settings = of(sex).setting("horizon", 10.0);
        assert_share_of(measure(&model, &settings, "icer(daa, none) / 1000"), against_none, 0.2);
        for (age, paper) in (20..).step_by(10).zip(by_age) {
            let settings = settings.clone().setting("start_age", f64::from(age));
            assert_share_of(measure(&model, &settings, "icer(daa, dual) / 1000"), paper, 0.2);
        }
    }
}

#[test]
fn a_liver_death_loses_the_wages_of_each_year_of_life_expectancy() {
    let (model, settings) = (study(), of("male").setting("start_age", 80.0).setting("horizon", 1.0));
    // Men who enter at 83 and die in the first year are 84, with 7 years left to the nearest year.
    assert_eq!(measure(&model, &settings, "life.male_expectancy(84)").round(), 7.0);
    let employed = [0.14, 0.09, 0.09, 0.09, 0.09, 0.09, 0.09];
    let lost: f64 = employed.iter().zip(1..).map(|(share, year)| share * 3_699_000.0 / 1.02_f64.powi(year)).sum();
    assert_share_of(measure(&model, &settings, "none.indirect / none.liver_deaths"), lost, 1e-12);

    let societal = settings.choosing("costs", "societal");
    assert_share_of(measure(&model, &societal, "(cost(none) - none.cost) / none.liver_deaths"), lost, 1e-9);
}

#[test]
fn the_map_of_starting_age_and_follow_up_has_no_gaps() {
    let model = study();
    for sex in SEXES {
        let context = Context::new(&model, &of(sex)).unwrap();
        let axis = |role, points| {
            let asked = AxisChoice { points: Some(points), ..Default::default() };
            Axis::chosen(&context, &asked, &[role], None).unwrap()
        };
        let pair = Pair::chosen(&context, &PairChoice::default()).unwrap();
        let map = two_way(&context, pair, &axis(Role::Age, 71), &axis(Role::Horizon, 10)).unwrap();
        assert_eq!(map.x_values, (20..=90).map(f64::from).collect::<Vec<_>>());
        assert!(map.rows.iter().flatten().all(|cell| cell.probe.increment.is_some()));

        let (age, years) = (map.x_values[47], map.y_values[3]);
        let alone = measure(&model, &of(sex).setting("start_age", age).setting("horizon", years), "icer(daa, triple)");
        assert_share_of(map.rows[3][47].probe.increment.unwrap().icer.unwrap(), alone, 1e-9);
    }
}

#[test]
fn no_progression_before_50_raises_the_icers_of_the_young_and_leaves_the_rest() {
    let model = study();
    let slower = |sex| of(sex).choosing("early_progression", "slower");
    for (sex, age, years, paper) in
        [("male", 20.0, 35.0, 5124.0), ("female", 20.0, 40.0, 5041.0), ("male", 30.0, 30.0, 5587.0)]
    {
        let settings = slower(sex).setting("start_age", age).setting("horizon", years);
        assert_share_of(measure(&model, &settings, "icer(daa, triple) / 1000"), paper, 0.1);
    }
    for sex in SEXES {
        // They enter at 23, none with cirrhosis, and the first move at 50 ends in year 28.
        let young = slower(sex).setting("start_age", 20.0);
        let ill =
            |years| measure(&model, &young, &format!("share(none, cirrhosis, {years}) + share(none, cancer, {years})"));
        assert!(ill(27) == 0.0 && ill(28) > 0.0, "{sex}");
        let icer = |settings| measure(&model, &settings, "icer(daa, triple)");
        assert_share_of(icer(slower(sex)), icer(of(sex)), 1e-12);
    }
}

#[test]
fn the_prices_of_2015_give_their_row_of_table_7() {
    let model = study();
    for (sex, paper) in SEXES.into_iter().zip([8504.0, 8546.0]) {
        let settings = model.scenario("prices_2015").unwrap().with(&of(sex));
        assert_share_of(measure(&model, &settings, "icer(daa, triple) / 1000"), paper, 0.005);
    }
}

#[test]
fn ribavirin_adds_four_capsules_a_day_to_both_older_therapies() {
    let model = study();
    let added = Settings::default().choosing("prices", "with_ribavirin");
    let typed = Settings::default()
        .setting("price_triple", 1_837_000.0 + 24.0 * 28.0 * 580.0)
        .setting("price_dual", 1_470_000.0 + 48.0 * 28.0 * 580.0);
    for cost in ["none.cost", "dual.cost", "triple.cost", "daa.cost"] {
        assert_share_of(measure(&model, &added, cost), measure(&model, &typed, cost), 1e-12);
    }
    assert_share_of(measure(&model, &added, "icer(daa, triple)"), 3_660_000.0, 0.001);
}

#[test]
fn the_survey_counts_every_patient_once_for_each_question() {
    let sheets = extras(&Context::new(&study(), &Settings::default()).unwrap()).unwrap().sheets;
    let rows = &sheets.iter().find(|sheet| sheet.id == "survey").unwrap().rows;
    assert_eq!(rows.len(), 15);
    let count = |cell: &FilledCell| if let FilledCell::Given(count) = cell { *count } else { f64::NAN };
    for levels in rows.chunks(3) {
        let patients = [1, 2, 3, 4].map(|group| levels.iter().map(|row| count(&row[group])).sum::<f64>());
        assert_eq!(patients, [108.0, 20.0, 4.0, 68.0]);
    }
}

#[test]
fn the_psa_prefers_daa_as_the_base_case_does() {
    let model = study();
    for sex in SEXES {
        let psa = model.psa(&of(sex), 4_000, 1).unwrap();
        let [triple, daa] = [2, 3].map(|index| &psa.strategies[index]);
        assert!(daa.id == "daa" && daa.probability_best > 0.6, "{sex}: {}", daa.probability_best);
        // A mean SVR of 83.5 / 84 takes that much off DAA's lead over 88.6%.
        let gain = measure(&model, &of(sex), "daa.qaly - triple.qaly") * (83.5 / 84.0 - 0.886) / 0.114;
        assert_share_of(daa.effect - triple.effect, gain, 0.03);
    }
}
