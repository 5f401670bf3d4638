//! Every view, for every shipped model and for awkward ones, in both languages.

use crate::showing::Reader;
use kanen::analysis::comparison::pair::Pair;
use kanen::analysis::uncertainty::draws::Draws;
use kanen::analysis::uncertainty::sampling::Sampler;
use kanen::messages::block::{Block, Figure};
use kanen::messages::payer::{AppraisalPlan, BudgetPlan, Design, StudyPlan};
use kanen::messages::request::{Metric, Population, Question};
use kanen::messages::studies;
use kanen::messages::workspace::Page;
use kanen::model::{Context, shipped};
use kanen::view::Viewer;
use kanen::{Language, Model, Settings, report};

fn questions() -> Vec<Question> {
    let (axis, metric) = (Default::default, Metric::Icer);
    vec![
        Question::Compare,
        Question::Cohort { strategy: None },
        Question::Tornado { metric },
        Question::Tornado { metric: Metric::NetBenefit },
        Question::Elasticities,
        Question::OneWay { axis: axis(), metric },
        Question::Thresholds { axis: axis() },
        Question::Price { price: axis(), against: Some(axis()) },
        Question::TwoWay { x: axis(), y: axis(), metric: Some(metric) },
        Question::Scenarios { saved: Vec::new() },
        Question::Subgroups { choice: None },
        Question::Psa,
        Question::Acceptability,
        Question::Convergence,
        Question::DrawnInputs,
        Question::Information { population: Default::default(), groups: Vec::new() },
        Question::Extras,
        Question::Matrix(Default::default()),
    ]
}

/// Those that the model is offered.
fn of_a_payer(model: &Model) -> Vec<Question> {
    let outline = kanen::view::outline(model, Language::En);
    let appraisal =
        AppraisalPlan { unit_price: Some(900.0), premium: Some(90.0), profit: Some(9.0), ..Default::default() };
    let budget = BudgetPlan { years: None, entrants: vec![1000.0], uptake: vec![0.1, 0.5] };
    let context = Context::new(model, &Settings::default()).unwrap();
    let drawn = Sampler::new(&context, 1).unwrap().parameters;
    let input = drawn.first().map(|&first| outline.parameters[first].id.clone());
    let study =
        StudyPlan { design: Design::Normal, input, sd: Some(1.0), patient_cost: Some(1.0), ..Default::default() };
    let questions = [
        (Page::Appraisal, Question::Appraise(appraisal)),
        (Page::Budget, Question::Budget(budget)),
        (Page::Study, Question::Evsi { study, population: Population { people: Some(1e4), ..Default::default() } }),
    ];
    let offered = questions.into_iter().filter(|(page, _)| !outline.silent_pages.contains(page));
    offered.map(|(_, question)| question).collect()
}

/// Checks each view, and gives all their blocks.
fn shown(source: &str, language: Language) -> Vec<Block> {
    let model = Model::load(source).unwrap();
    let context = Context::new(&model, &Settings::default()).unwrap();
    let viewer = Viewer::new(
        &context,
        Pair::chosen(&context, &Default::default()).unwrap(),
        language,
        true,
        language.pick(860.0, 340.0),
    );
    let draws = Draws::run(&context, 1, 0..300).unwrap();
    let mut all = vec![viewer.structure(&Default::default()).unwrap()];
    let own = source.contains("[survival").then_some(Question::Curves);
    for question in questions().into_iter().chain(own).chain(of_a_payer(&model)) {
        let (case, blocks) =
            (format!("{}: {question:?}", model.title().en), viewer.answer(&question, Some(&draws)).unwrap());
        let text = format!("{blocks:?}");
        assert!(
            !blocks.is_empty() && !text.contains("NaN") && !text.contains("inf ") && !text.contains("inf\\\""),
            "{case}"
        );
        for block in &blocks {
            let (Block::Table(table) | Block::Figure(Figure { table, .. })) = block else {
                continue;
            };
            assert!(table.rows.iter().all(|row| row.len() == table.columns.len()), "{case}: {}", table.title);
            if let Some(column) = table
                .columns
                .iter()
                .position(|heading| heading == "ICER")
                .filter(|_| question != Question::Elasticities)
            {
                assert!(table.rows.iter().all(|row| !row[column].text.contains('−')), "{case}: a negative ICER");
            }
        }
        all.extend(blocks);
    }
    all
}

#[test]
fn every_view_of_every_shipped_model_is_whole() {
    for ((_, source), language) in studies::all().zip([Language::En, Language::Ja].into_iter().cycle()) {
        assert!(shown(source, language).iter().filter(|block| matches!(block, Block::Figure(_))).count() >= 12);
    }
}

#[test]
fn awkward_models_are_shown_too() {
    let blank = shipped::source("blank").unwrap();
    for (from, to) in [
        ("cycles = 60", "cycles = 0"),
        ("set = { treated = 1 }", ""),
        ("wtp = 50000", "wtp = 0"),
        ("qaly = 1 }", "qaly = 0 }"),
        ("\"treated * price\"", "\"(1 - treated) * price\""),
        ("\"treated * price\"", "\"1e40 * treated * price\""),
        ("if(treated, risk_ratio, 1)", "if(treated, 1, risk_ratio)"),
        ("[strategies.new]", "[groups.new]\nweight = 1"),
    ] {
        assert!(blank.contains(from));
        shown(&blank.replace(from, to), Language::En);
    }
}

#[test]
fn the_threshold_is_said_in_words() {
    let says = |language, words: &str| {
        format!("{:?}", shown(shipped::source("suenaga-2021").unwrap(), language)).contains(words)
    };
    assert!(says(Language::En, "is worth it up to age 66"));
    assert!(says(Language::Ja, "66歳以下なら費用に見合います"));
}

#[test]
fn a_cost_benefit_study_never_speaks_of_icers() {
    assert!(!format!("{:?}", shown(shipped::source("hayashida-2002").unwrap(), Language::En)).contains("ICER"));
}

#[test]
fn the_report_has_its_parts_and_keeps_text_as_text() {
    let source = shipped::source("treat-or-wait").unwrap().replace("en = \"", "en = \"</style><script>'&");
    let model = Model::load(&source.replace("\"USD\"", "\"<script>\"")).unwrap();
    let context = Context::new(&model, &Settings::default().setting("start_age", 60.0)).unwrap();
    let viewer = Viewer::new(
        &context,
        Pair::chosen(&context, &Default::default()).unwrap(),
        Language::En,
        false,
        report::CHART_WIDTH,
    );
    let html = report::report(&viewer, &Draws::run(&context, 42, 0..300).unwrap(), &[], &Default::default()).unwrap();
    assert_eq!((html.matches("<script").count(), html.matches("</style>").count()), (0, 1));
    for part in [
        "Model structure",
        "Transition matrix",
        "the model has 57",
        "from seed 42",
        &model.checksum(),
        "Tornado",
        "28. Conflicts of interest",
    ] {
        assert!(html.contains(part), "{part}");
    }
}

#[test]
fn a_shorter_horizon_moves_a_models_own_counting_weights_too() {
    let model = shipped::load("hayashida-2002").unwrap();
    let context = Context::new(&model, &Settings::default()).unwrap();
    let pair = Pair::chosen(&context, &Default::default()).unwrap();
    let to_55 = model.run(&Settings::default().setting("end_age", 55.0)).unwrap().increment(pair);
    assert_eq!(kanen::analysis::course::trace::by_horizon(&context, pair, 4).unwrap()[2], (3, to_55));
}

#[test]
fn costs_alone_and_effects_alone_show_no_empty_side() {
    for (outcome, key, absent) in [("cost", "cost", "ffect"), ("years", "effect", "ost")] {
        let reader = Reader::of(&format!(
            "format = 1\nrun = {{ cycles = 2, counting = 'start' }}\noutcomes.{outcome} = {{}}\ncompare.{key} = '{outcome}'
            parameters.n = {{ value = 1, dist = 'uniform(0, 3)' }}\nstrategies = {{ few = {{}}, many.set.n = 2 }}
            start.to.well = 1\nstates.well.yearly.{outcome} = 'n'"
        ));
        for question in
            [Question::Compare, Question::Elasticities, Question::Scenarios { saved: Vec::new() }, Question::Psa]
        {
            let blocks =
                reader.with(|viewer| viewer.answer(&question, Some(&Draws::run(viewer.context, 1, 0..50).unwrap())));
            for block in blocks.unwrap() {
                let (Block::Table(table) | Block::Figure(Figure { table, .. })) = block else { continue };
                let shown = format!("{:?}{:?}", table.columns, table.rows);
                assert!(!shown.contains(absent) && !shown.contains("ICER"), "{shown}");
            }
        }
    }
}
