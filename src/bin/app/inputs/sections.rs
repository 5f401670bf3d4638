//! The inputs that are not among the main ones: folded into sections, and found by a search.

use super::choice::Choice;
use super::parameter::Parameter;
use crate::state::state;
use crate::widgets::{Fold, TextField};
use kanen::messages::outline::{ChoiceInput, NumberInput};
use leptos::prelude::*;

const MOST_FOUND: usize = 30;

#[derive(Clone)]
struct Section {
    /// Empty for the inputs that name none.
    title: String,
    inputs: Vec<NumberInput>,
}

/// In the order in which each is first named.
fn sections_of(inputs: Vec<NumberInput>) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    for input in inputs {
        match sections.iter_mut().find(|section| section.title == input.section) {
            Some(section) => section.inputs.push(input),
            None => sections.push(Section { title: input.section.clone(), inputs: vec![input] }),
        }
    }
    sections
}

#[component]
pub fn OtherInputs(parameters: Vec<NumberInput>, choices: Vec<ChoiceInput>) -> impl IntoView {
    let has_parameters = !parameters.is_empty();
    let sections = StoredValue::new(sections_of(parameters));
    let label = state().words("Search the other inputs", "その他の入力を検索");
    let search = RwSignal::new(String::new());
    let sought = Memo::new(move |_| search.get().trim().to_lowercase());
    let folds =
        move || sections.get_value().into_iter().map(|section| view! { <SectionFold section /> }).collect_view();
    view! {
        <div class="more">
            {has_parameters.then(|| view! { <TextField label value=search on_input=move |typed| search.set(typed) /> })}
            {(!choices.is_empty()).then(|| view! { <MoreChoices choices /> })}
            <Show when=move || !sought.with(String::is_empty) fallback=folds>
                <Found sections sought />
            </Show>
        </div>
    }
}

#[component]
fn MoreChoices(choices: Vec<ChoiceInput>) -> impl IntoView {
    let summary = state().words("More choices", "その他の選択項目");
    view! {
        <Fold class="section" summary=move || summary>
            {choices.iter().map(|input| view! { <Choice input=input.clone() /> }).collect_view()}
        </Fold>
    }
}

#[component]
fn SectionFold(section: Section) -> impl IntoView {
    let state = state();
    let Section { title, inputs } = section;
    let title =
        if title.is_empty() { state.words("Other inputs", "その他の入力").get().to_owned() } else { title };
    let ids: Vec<String> = inputs.iter().map(|input| input.id.clone()).collect();
    let is_changed = state.watch(move |now| ids.iter().any(|id| now.settings.set.contains_key(id)));
    let summary = move || {
        view! {
            {title}
            " "
            <Show when=move || is_changed.get()>
                <span class="badge changed">{state.words("changed", "変更あり")}</span>
            </Show>
        }
    };
    view! {
        <Fold class="section" summary>
            {inputs.iter().map(|input| view! { <Parameter input=input.clone() /> }).collect_view()}
        </Fold>
    }
}

#[component]
fn Found(sections: StoredValue<Vec<Section>>, sought: Memo<String>) -> impl IntoView {
    let nothing = state().words("No other input matches.", "該当する入力はありません。");
    let found = Memo::new(move |_| {
        let sought = sought.get();
        let is_sought = |input: &&NumberInput| {
            let scorer = if input.is_utility { "eq-5d-5l eq-5d-3l eq5d" } else { "" };
            [&input.id, &input.label, &input.section, scorer].iter().any(|words| words.to_lowercase().contains(&sought))
        };
        let sections = sections.read_value();
        let inputs = sections.iter().flat_map(|section| &section.inputs);
        inputs.filter(is_sought).take(MOST_FOUND).cloned().collect::<Vec<_>>()
    });
    view! {
        <For each=move || found.get() key=|input| input.id.clone() let:input>
            <Parameter input />
        </For>
        <Show when=move || found.with(Vec::is_empty)>
            <p class="note">{nothing}</p>
        </Show>
    }
}
