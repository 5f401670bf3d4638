//! The engine for the npm package. JSON text goes in and comes out, so the answers are the command line's own.

use kanen::analysis::comparison::pair::Pair;
use kanen::analysis::finding;
use kanen::analysis::uncertainty::draws::Draws;
use kanen::messages::request::{PairChoice, Question};
use kanen::messages::studies;
use kanen::messages::survival::{FollowUp, Observed};
use kanen::model::{Context, shipped};
use kanen::{Error, Model, Result, Settings, text};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use wasm_bindgen::prelude::wasm_bindgen;

/// The command line's flags.
#[derive(Default, Deserialize, Serialize)]
#[serde(default)]
struct Options {
    choose: BTreeMap<String, String>,
    set: BTreeMap<String, f64>,
    scenario: Option<String>,
    wtp: Option<f64>,
    strategy: Option<String>,
    comparator: Option<String>,
    draws: Option<usize>,
    seed: Option<u64>,
    /// Each parameter's draws.
    from: BTreeMap<String, Vec<f64>>,
}

#[derive(Deserialize, Serialize)]
struct Patient {
    time: f64,
    event: bool,
    #[serde(default)]
    arm: String,
}

fn main() {}

#[wasm_bindgen(js_name = studies)]
pub fn list() -> String {
    let entry = |(id, source): (&str, &str)| Ok(json!({ "id": id, "title": Model::load(source)?.title() }));
    reply(studies::all().map(entry).collect::<Result<Vec<_>>>())
}

#[wasm_bindgen]
pub fn study(id: &str) -> String {
    reply(shipped::source(id))
}

#[wasm_bindgen]
pub fn analyse(model: &str, question: &str, options: &str) -> String {
    reply(answer(model, question, options))
}

#[wasm_bindgen]
pub fn fit(patients: &str) -> String {
    let fits = |patients: Vec<Patient>| {
        let mut arms = vec![Observed {
            arm: patients.first().map(|first| first.arm.clone()).unwrap_or_default(),
            patients: Vec::new(),
        }];
        for Patient { time, event, arm } in patients {
            let patient = FollowUp { time, has_event: event };
            match arms.iter_mut().find(|known| known.arm == arm) {
                Some(known) => known.patients.push(patient),
                None => arms.push(Observed { arm, patients: vec![patient] }),
            }
        }
        kanen::analysis::survival::fit::fits(&arms, &Default::default())
    };
    reply(parse(patients, "patients").and_then(fits))
}

/// As a model file has them. The reader finds any that are missing from a row.
fn draws_section(from: &BTreeMap<String, Vec<f64>>) -> String {
    let Some(count) = from.values().map(Vec::len).max() else { return String::new() };
    let rows: Vec<Vec<f64>> =
        (0..count).map(|draw| from.values().filter_map(|column| column.get(draw)).copied().collect()).collect();
    format!("\n[draws]\ncolumns = {}\nrows = {}\n", json!(from.keys().collect::<Vec<_>>()), json!(rows))
}

fn answer(model: &str, question: &str, options: &str) -> Result<finding::Answer> {
    let question: Question = parse(question, "question")?;
    let Options { choose, set, scenario, wtp, strategy, comparator, draws, seed, from } = parse(options, "options")?;
    // Every model file has an `=`, and no id has one.
    let source = if model.contains('=') { model } else { shipped::source(model)? };
    let model = Model::load(&format!("{source}{}", draws_section(&from)))?;
    let mut given = Settings::default();
    (given.choose, given.set, given.wtp) = (choose, set, wtp);
    let scenario = scenario.map(|name| model.scenario(&name).cloned()).transpose()?.unwrap_or_default();
    let context = Context::new(&model, &scenario.with(&given))?;
    let pair = Pair::chosen(&context, &PairChoice { strategy, comparator })?;
    let draws = question
        .needs_draws()
        .then(|| Draws::run(&context, seed.unwrap_or(1), 0..draws.unwrap_or(Draws::usual_count(&model))));
    let draws = draws.transpose()?;
    let finding = finding::ask(&context, pair, &question, draws.as_ref(), false)?;
    Ok(finding::Answer::of(finding, &context, draws.as_ref(), false))
}

/// Refuses a misspelt key, which would otherwise give a default's answer in silence.
fn parse<T: DeserializeOwned + Serialize>(json: &str, what: &str) -> Result<T> {
    let refuse = |cause: String| {
        Error::new(
            text!("Cannot use `{what}`: {cause}.", "`{what}` を使えません({cause})。"),
            text!("See the package's types.", "パッケージの型定義を参照してください。"),
        )
    };
    let given: Value = serde_json::from_str(json).map_err(|cause| refuse(cause.to_string()))?;
    let parsed = T::deserialize(&given).map_err(|cause| refuse(cause.to_string()))?;
    match unread_key(&given, &json!(parsed)) {
        Some(key) => Err(refuse(format!("unknown key `{key}`"))),
        None => Ok(parsed),
    }
}

fn unread_key<'a>(given: &'a Value, read: &Value) -> Option<&'a str> {
    match given {
        Value::Array(items) => items.iter().enumerate().find_map(|(index, item)| unread_key(item, &read[index])),
        Value::Object(entries) => entries.iter().find_map(|(key, value)| match read.get(key) {
            Some(read) => unread_key(value, read),
            None => (!value.is_null()).then_some(key.as_str()),
        }),
        _ => None,
    }
}

/// `{"Ok": answer}`, or `{"Err": [message, problems]}`.
fn reply(result: Result<impl Serialize>) -> String {
    serde_json::to_string(&result.map_err(|error| (error.to_string(), error.problems))).unwrap_or_default()
}
