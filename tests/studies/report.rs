//! What the report says, and in which order.

use crate::showing::{CHEAPER_AND_WORSE, Reader};
use kanen::Settings;
use kanen::analysis::uncertainty::draws::Draws;
use kanen::messages::payer::{AppraisalPlan, Plans};
use kanen::messages::protocol::Part;
use kanen::messages::request::{Metric, Question};

fn report(reader: &Reader, exported: &[Part]) -> String {
    report_with(reader, exported, &Plans::default())
}

fn report_with(reader: &Reader, exported: &[Part], plans: &Plans) -> String {
    reader.with(|viewer| {
        let draws = Draws::run(viewer.context, 1, 0..200).unwrap();
        kanen::report::report(viewer, &draws, exported, plans).unwrap()
    })
}

/// Each section's heading and markup.
fn sections(html: &str) -> Vec<(&str, &str)> {
    html.split("<section><h2>").skip(1).map(|section| section.split_once("</h2>").unwrap()).collect()
}

/// The text of the other cells in the row that `heading` starts.
fn row<'a>(html: &'a str, heading: &str) -> Vec<&'a str> {
    let rest = html.split_once(&format!("scope=\"row\" class=\"words\">{heading}")).unwrap().1;
    let cells = rest.split_once("</tr>").unwrap().0.split("<td").skip(1);
    cells.map(|cell| cell.split_once('>').unwrap().1.trim_end_matches("</td>")).collect()
}

#[test]
fn the_exported_analysis_follows_the_results_and_stands_once() {
    let reader = Reader::of("treat-or-wait");
    let price = Question::Price { price: Default::default(), against: Some(Default::default()) };
    for (question, title) in [(price, "Value-based price"), (Question::Tornado { metric: Metric::Icer }, "Tornado")] {
        let (html, caption) = (report(&reader, &[Part::Answer(question)]), format!("<figcaption>{title}"));
        let sections = sections(&html);
        assert_eq!([0, 1, 2].map(|place| sections[place].0), ["Answer", "Results", "Selected analysis"]);
        assert!(sections[2].1.contains(&caption));
        assert_eq!(html.matches(&caption).count(), 1);
    }
    assert!(!report(&reader, &[Part::Answer(Question::Compare)]).contains("Selected analysis"));
}

#[test]
fn no_checklist_item_is_covered_by_a_section_that_is_not_there() {
    let covers = |source: &str| {
        let html = report(&Reader::of(source), &[]);
        let covers = ["20. ", "22. ", "24. "].map(|item| row(&html, item)[0].to_owned());
        (covers, sections(&html).iter().any(|section| section.0 == "Uncertainty"), html.contains("draws from seed"))
    };
    let expected = |covers: [&str; 3], has_draws| (covers.map(str::to_owned), has_draws, has_draws);
    assert_eq!(covers(CHEAPER_AND_WORSE), expected(["partly"; 3], false));

    let constants = CHEAPER_AND_WORSE.replace("[parameters]", "[formulas]").replace("{ value = ", "");
    let constants = constants.replace(", low = -1000, high = 70000 }", "").replace(", low = -0.1, high = 1.1 }", "");
    assert_eq!(covers(&constants), expected(["author to write"; 3], false));

    let drawn = CHEAPER_AND_WORSE.replace("high = 1.1", "high = 1.1, dist = 'normal(1, 0.1)'");
    assert_eq!(covers(&drawn), expected(["covered", "partly", "covered"], true));
}

#[test]
fn the_first_page_says_whose_answer_it_is_what_was_changed_and_what_is_in_doubt() {
    let settings = Settings::default().setting("start_age", 75.0).setting("discount", 0.1);
    let html = report(&Reader { settings, ..Reader::of("suenaga-2021") }, &[]);
    let (_, first) = sections(&html)[0];
    let in_order =
        ["is the best value", "not the conclusion", "reconstruction", "Age at entry: 75", "outside the", "based on"];
    let places = in_order.map(|words| first.find(words).unwrap_or_else(|| panic!("{words}: {first}")));
    assert!(places.is_sorted(), "{first}");
}

#[test]
fn the_table_of_inputs_holds_what_was_run() {
    let source = CHEAPER_AND_WORSE.to_owned() + "[choices.kind]\ndefault = 'mild'\noptions.mild.set.loss = 0.4";
    let reader = Reader { settings: Settings::default().setting("saving", 30_000.0), ..Reader::of(&source) };
    let html = report(&reader, &[]);
    let (_, inputs) = *sections(&html).iter().find(|(heading, _)| *heading == "Inputs").unwrap();
    assert_eq!(row(inputs, "loss")[0], "0.4");
    assert_eq!(row(inputs, "saving")[..2], ["30,000", "−31,000 – 40,000"]);
}

#[test]
fn a_payers_three_answers_stand_on_the_first_page_whichever_view_was_open() {
    let settings = Settings::default().setting("start_age", 80.0);
    let reader = Reader { settings, language: kanen::Language::Ja, ..Reader::of("hcv-japan") };
    let appraisal = AppraisalPlan { premium_rate: Some(0.1), ..Default::default() };
    let plans = Plans { appraisal: appraisal.clone(), ..Default::default() };
    for open in [Question::Compare, Question::Appraise(appraisal)] {
        let html = report_with(&reader, &[Part::Answer(open)], &plans);
        let (_, first) = sections(&html)[0];
        let in_order = [
            "80歳",
            "万円(現在の292.7万円の",
            "2,927,030円から",
            "境界から2%以内",
            "加算率10.0%",
            "5年間の支出は",
            "普及率は仮定値",
            "20,000人",
        ];
        assert!(in_order.map(|words| first.find(words).unwrap_or_else(|| panic!("{words}: {first}"))).is_sorted());
        assert_eq!(html.matches("<figcaption>価格調整の計算").count(), 1);
    }
    assert!(!report(&Reader::of("treat-or-wait"), &[]).contains("Price, budget"));
}
