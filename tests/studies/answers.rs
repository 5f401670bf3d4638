//! The first sentence agrees with its evidence, and what stands beside it says whose answer it is.

use crate::showing::Reader;
use kanen::analysis::uncertainty::draws::Draws;
use kanen::messages::block::{Block, Table};
use kanen::messages::protocol::{Digest, Headline};
use kanen::messages::request::{AxisChoice, Metric, Population, Question};
use kanen::messages::studies;
use kanen::messages::workspace::Page;
use kanen::{Language, Settings};

fn study(settings: Settings) -> Reader {
    Reader { settings, ..Reader::of("suenaga-2021") }
}

fn aged(age: f64) -> Settings {
    Settings::default().setting("start_age", age)
}

fn headline(reader: &Reader) -> Headline {
    reader.with(|viewer| viewer.headline(&reader.model.run(&reader.settings).unwrap()))
}

fn drawn(reader: &Reader, question: &Question) -> Vec<Block> {
    reader.with(|viewer| viewer.answer(question, Some(&Draws::run(viewer.context, 1, 0..2000).unwrap())).unwrap())
}

fn first_sentence(blocks: &[Block]) -> &str {
    let Block::Sentence(words) = &blocks[0] else { panic!("{:?}", blocks[0]) };
    words
}

fn first_table(blocks: Vec<Block>) -> Table {
    blocks.into_iter().find_map(|block| if let Block::Table(table) = block { Some(table) } else { None }).unwrap()
}

fn price_of(name: &str) -> Question {
    let price = AxisChoice { parameter: Some(name.to_owned()), ..AxisChoice::default() };
    Question::Price { price, against: Some(AxisChoice::default()) }
}

#[test]
fn every_shipped_model_passes_its_audit_and_shows_no_caution() {
    for id in studies::ids() {
        let reader = Reader::of(id);
        assert_eq!(headline(&reader).cautions, [""; 0], "{id}");
        let audit = reader.with(|viewer| kanen::analysis::checks::audit::audit(viewer.context, false));
        assert!(audit.iter().all(|test| test.passed), "{id}: {audit:?}");
    }
}

#[test]
fn the_first_sentence_prices_the_best_strategy_against_the_one_that_decides() {
    let reader = study(aged(65.0).choosing("drug", "gp"));
    let run = reader.model.run(&reader.settings).unwrap();
    let best = run.strategies.iter().find(|result| result.id == run.best[0]).unwrap();
    let (said, icer) = (headline(&reader), kanen::base::format::fixed(best.icer.unwrap(), 0));
    let expected = format!("“Treat from F1” is the best value: against “Treat from F2” it costs ${icer} per QALY");
    assert!(said.verdict.contains(&expected), "{}", said.verdict);
    assert!(said.head_to_head.contains("“Treat all” gains more still"), "{}", said.head_to_head);
}

#[test]
fn every_icer_says_what_it_is_against_and_comes_first_on_a_phone() {
    let table = first_table(Reader { width: 360.0, ..study(Settings::default()) }.blocks(&Question::Compare));
    assert_eq!(table.columns[..4], ["Strategy", "ICER", "Against", "Cost"]);
    let row: Vec<&str> = table
        .rows
        .iter()
        .find(|row| row[0].text == "Treat all")
        .unwrap()
        .iter()
        .map(|cell| cell.text.as_str())
        .collect();
    assert_eq!(row[..3], ["Treat all", "$36,732", "Treat from F1"]);
}

#[test]
fn acceptability_leads_with_what_its_curve_reads() {
    let reader = study(Settings::default());
    let psa = reader.model.psa(&reader.settings, 2000, 1).unwrap();
    let share = 100.0 * psa.strategies.iter().map(|result| result.probability_best).fold(0.0, f64::max);
    let blocks = drawn(&reader, &Question::Acceptability);
    assert!(first_sentence(&blocks).contains(&format!("in {share:.0}% of 2,000 draws")), "{:?}", blocks[0]);
}

#[test]
fn a_psa_that_prefers_another_strategy_stands_beside_the_answer_with_its_reason() {
    // A utility of 1 that can only be drawn lower turns the draws against the base case.
    let source = kanen::study("kaishima-2018").unwrap();
    let drawn_lower = source.replace("[parameters.utility_svr]\n", "[parameters.utility_svr]\ndist = 'beta(12, 1)'\n");
    let reader = Reader::of(&format!("{drawn_lower}[[explained]]\nid = 'psa-disagrees'\nnote = 'It is assumed.'"));
    let run = reader.model.run(&reader.settings).unwrap();
    let (sureness, cautions) = reader.with(|viewer| {
        let digest = Digest::of(&Draws::run(viewer.context, 1, 0..4000).unwrap(), run.wtp);
        (viewer.sureness(&run, &digest).unwrap(), viewer.cautions_of_draws(&run, &digest))
    });
    assert!(sureness.contains("“Triple therapy” is best more often"), "{sureness}");
    assert!(matches!(&cautions[..], [only] if only.contains("prefer “Triple therapy”") && only.contains("assumed")));
}

#[test]
fn a_cost_benefit_study_does_not_call_its_outlay_the_cost() {
    let reader = Reader::of("hayashida-2002");
    assert!(
        !format!("{:?}", reader.blocks(&Question::Thresholds { axis: AxisChoice::default() })).contains("aves money")
    );
    assert!(!first_table(reader.blocks(&Question::Compare)).columns.contains(&"Cost".to_owned()));
}

#[test]
fn a_model_that_is_no_choice_has_its_own_headline_and_no_price() {
    let reader = Reader::of("hayashida-2002-cohort");
    let said = headline(&reader);
    assert!(said.verdict.contains("5.5% catch hepatitis C") && said.head_to_head.is_empty(), "{said:?}");
    let outline = kanen::view::outline(&reader.model, Language::En);
    assert!([Page::Price, Page::Information].iter().all(|page| outline.silent_pages.contains(page)));
    assert_eq!(outline.threshold, None);
}

#[test]
fn a_price_that_is_not_used_says_so_and_one_that_is_heeds_every_rival() {
    assert!(first_sentence(&study(Settings::default()).blocks(&price_of("price_gp"))).contains("is not used"));
    let mut settings = aged(75.0);
    settings.wtp = Some(5e6 / 110.0);
    let blocks = study(settings).blocks(&price_of("price_factor"));
    let sentence = first_sentence(&blocks);
    assert!(sentence.contains("up to $21,193") && sentence.contains("“Treat from F1” is better"), "{sentence}");
}

#[test]
fn a_picture_with_nothing_to_say_gives_way_to_a_sentence() {
    let ishida = Reader::of("ishida-2014");
    let map = ishida.blocks(&Question::TwoWay { x: AxisChoice::default(), y: AxisChoice::default(), metric: None });
    assert!(first_sentence(&map).contains("over the whole of both ranges"));
    let question = Question::Information { population: Population::default(), groups: Vec::new() };
    let information = drawn(&Reader::of("hayashida-2002"), &question);
    assert!(!format!("{information:?}").contains("EVPPI"), "{information:?}");
    let subgroups = first_table(study(Settings::default()).blocks(&Question::Subgroups { choice: None }));
    assert!(subgroups.rows.iter().any(|row| row[0].text == "Female"));
}

#[test]
fn in_yen_no_view_has_a_dollar() {
    let axis = || AxisChoice { parameter: Some("price_sl".to_owned()), ..AxisChoice::default() };
    let questions = [
        Question::Compare,
        Question::Cohort { strategy: None },
        Question::Tornado { metric: Metric::Icer },
        Question::OneWay { axis: axis(), metric: Metric::Icer },
        Question::Thresholds { axis: axis() },
        Question::TwoWay { x: axis(), y: AxisChoice::default(), metric: None },
        Question::Elasticities,
        price_of("price_sl"),
        Question::Psa,
        Question::Acceptability,
        Question::DrawnInputs,
        Question::Information { population: Population::default(), groups: Vec::new() },
    ];
    for language in [Language::En, Language::Ja] {
        let reader = Reader { yen: true, language, ..study(Settings::default().setting("price_sl", 900_000.0)) };
        let shown = questions.iter().map(|question| format!("{:?}", drawn(&reader, question)));
        for words in shown.chain([format!("{:?}", headline(&reader))]) {
            let dollar = words.find('$').or(words.find("ドル"));
            assert_eq!(dollar.map(|place| words[place..].chars().take(60).collect::<String>()), None);
        }
    }
}

#[test]
fn a_changed_answer_is_the_readers_own() {
    assert!(headline(&study(Settings::default())).attribution.contains("reconstruction"));
    let said = headline(&study(aged(75.0)));
    assert!(said.attribution.contains("not the conclusion of the study's authors"));
    assert_eq!(said.changes, ["Age at entry: 75 (the model has 57)"]);
}

fn price_view(reader: &Reader, parameter: &str) -> String {
    let price = kanen::messages::request::AxisChoice { parameter: Some(parameter.to_owned()), ..Default::default() };
    format!("{:?}", reader.blocks(&Question::Price { price, against: None }))
}

#[test]
fn a_price_factor_and_the_price_that_it_scales_give_the_same_limit() {
    let mut reader = Reader::of("suenaga-2021");
    (reader.yen, reader.settings.wtp) = (true, Some(5_000_000.0 / 110.0));
    let words = price_view(&reader, "price_sl");
    let limit = words.split("up to ").nth(1).unwrap().split(", which").next().unwrap();
    assert!(limit.starts_with("¥5,15"), "{limit}");
    assert!(price_view(&reader, "price_factor").contains(&format!("which is {limit} for “SL, 12 weeks”")));
    reader.settings.set.insert("price_factor".to_owned(), 0.5);
    assert!(price_view(&reader, "price_sl").contains(&format!("What is paid at the limit is {limit}.")));
}

#[test]
fn a_strategy_that_is_best_only_between_two_prices_says_both() {
    let text = kanen::study("suenaga-2021").unwrap().replace("pair = [\"ta\", \"f2s\"]", "pair = [\"f1s\", \"f2s\"]");
    let (mut treat_all, mut from_f1) = (Reader::of("suenaga-2021"), Reader::of(&text));
    for reader in [&mut treat_all, &mut from_f1] {
        reader.settings.set.insert("start_age".to_owned(), 75.0);
    }
    let words = price_view(&treat_all, "price_sl");
    let limit = words.split("up to ").nth(1).unwrap().split(", which").next().unwrap();
    assert!(price_view(&from_f1, "price_sl").contains(&format!("from {limit} up to")));
}

#[test]
fn a_view_of_another_pair_than_the_deciding_one_says_so() {
    let reader = Reader::of("suenaga-2021");
    let tornado = format!("{:?}", reader.blocks(&Question::Tornado { metric: Default::default() }));
    assert!(tornado.contains("Which strategy is best turns on “Treat all” against “Treat from F1”"));
    let compared = format!("{:?}", reader.blocks(&Question::Compare));
    assert!(compared.contains("The study's own comparison, recomputed: Against “Treat from F2”"));
}

#[test]
fn a_price_that_is_a_factor_is_drawn_as_the_amount_that_it_scales() {
    let reader = study(Settings::default());
    let [by_factor, by_amount] =
        ["price_factor", "price_sl"].map(|name| reader.figure(&price_of(name), "Value-based price").table);
    let limits = |table: &Table| table.rows.iter().map(|row| row[1].text.clone()).collect::<Vec<_>>();
    assert_eq!(limits(&by_factor), limits(&by_amount));
}
