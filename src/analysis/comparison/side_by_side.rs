//! Base cases side by side: scenarios and subgroups.

use super::base_case::{Run, run};
use super::frontier::Increment;
use super::pair::{Pair, PairIds};
use crate::messages::request::SavedScenario;
use crate::model::{Context, find};
use crate::{Error, Result, Settings, Text, text};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct SideBySide {
    #[serde(flatten)]
    pub pair: PairIds,
    pub cases: Vec<Case>,
}

/// One scenario or subgroup. A case that cannot run keeps its error, so that the others still show.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Case {
    pub id: String,
    pub label: Text,
    #[serde(skip)]
    pub note: Text,
    pub run: Option<Run>,
    pub increment: Option<Increment>,
    pub error: Option<Error>,
}

fn case(id: &str, label: &Text, note: &Text, context: Result<Context>, pair: Pair) -> Case {
    let result = context.and_then(|context| run(&context));
    let increment = result.as_ref().ok().map(|run| run.increment(pair));
    Case {
        id: id.to_owned(),
        label: label.clone(),
        note: note.clone(),
        increment,
        error: result.clone().err(),
        run: result.ok(),
    }
}

/// The current inputs, the model's scenarios laid over them, and the user's own, each exactly as it was saved.
pub fn scenarios(context: &Context, pair: Pair, saved: &[SavedScenario]) -> SideBySide {
    let none = Text::default();
    let mut cases = vec![case("current", &text!("Current inputs", "現在の入力"), &none, Ok(context.clone()), pair)];
    let mut steps = context.meter.steps(context.model.scenarios.len() + saved.len());
    for (id, scenario) in &context.model.scenarios {
        steps.begin();
        cases.push(case(id, &scenario.label, &scenario.note, context.with(&scenario.settings), pair));
    }
    for SavedScenario { name, settings } in saved {
        steps.begin();
        cases.push(case(name, &Text::plain(name), &none, Context::new(context.model, settings), pair));
    }
    SideBySide { pair: pair.ids(context), cases }
}

/// Each option of a choice, or else each of the model's groups, alone.
pub fn subgroups(context: &Context, pair: Pair, choice: Option<&str>) -> Result<SideBySide> {
    let model = context.model;
    let mut cases = Vec::new();
    let subgroups = model.choices.iter().find(|(_, choice)| choice.is_subgroup);
    let first_choice = subgroups.or(model.choices.first()).map(|(id, _)| id).filter(|_| model.groups.is_empty());
    if let Some(choice) = choice.or(first_choice.map(String::as_str)) {
        let choice_place = find(&model.choices, choice, text!("choice", "選択項目"))?;
        for (id, option) in context.meter.over(&model.choices[choice_place].options) {
            cases.push(case(
                id,
                &option.label,
                &option.note,
                context.with(&Settings::default().choosing(choice, id)),
                pair,
            ));
        }
    } else {
        for (index, (id, group)) in context.meter.over(&model.groups).enumerate() {
            let alone = context.of_group(index);
            cases.push(case(id, &group.variant.label, &group.variant.note, Ok(alone), pair));
        }
        cases.push(case("all", &text!("Everyone", "全体"), &Text::default(), Ok(context.clone()), pair));
    }
    Ok(SideBySide { pair: pair.ids(context), cases })
}
