//! A utility from the five answers of EQ-5D.

use crate::state::{Label, state};
use crate::widgets::{Fold, MenuItem, Select, TextField};
use kanen::base::eq5d::{self, ValueSet};
use kanen::base::format::typed;
use kanen::base::number::fold_width;
use kanen::say;
use leptos::prelude::*;

const DIMENSIONS: [Label; 5] = [
    Label::new("Mobility", "移動の程度"),
    Label::new("Self-care", "身の回りの管理"),
    Label::new("Usual activities", "ふだんの活動"),
    Label::new("Pain", "痛み・不快感"),
    Label::new("Anxiety", "不安・ふさぎ込み"),
];

const THREE_LEVELS: [Label; 3] = [
    Label::new("1: no problem", "1：問題なし"),
    Label::new("2: some", "2：いくらか"),
    Label::new("3: severe", "3：重度"),
];
const FIVE_LEVELS: [Label; 5] = [
    Label::new("1: no problem", "1：問題なし"),
    Label::new("2: slight", "2：少し"),
    Label::new("3: moderate", "3：中程度"),
    Label::new("4: severe", "4：かなり"),
    Label::new("5: extreme, or unable", "5：極度・できない"),
];

/// Japan's guideline prefers five levels, so they come first.
#[component]
pub fn Scorer(on_score: Callback<Option<f64>>) -> impl IntoView {
    view! {
        <Questionnaire value_set=&eq5d::FIVE_LEVELS answers=&FIVE_LEVELS on_score />
        <Questionnaire value_set=&eq5d::THREE_LEVELS answers=&THREE_LEVELS on_score />
    }
}

#[component]
fn Questionnaire(
    value_set: &'static ValueSet,
    answers: &'static [Label],
    on_score: Callback<Option<f64>>,
) -> impl IntoView {
    let (state, ValueSet { name, source, .. }) = (state(), value_set);
    let profile = RwSignal::new("11111".to_owned());
    let dimensions = move || {
        let dimension = |(place, label)| view! { <Dimension label answers profile place /> };
        DIMENSIONS.into_iter().enumerate().map(dimension).collect_view()
    };
    let utility = move || value_set.utility(&profile.get()).ok();
    let problem = move || {
        value_set.utility(&profile.get()).err().map(|problem| problem.hint.get(state.language.get()).to_owned())
    };
    let offer = move || {
        let utility = typed(utility().unwrap_or(0.0), 4);
        say!(state.language.get(), "Use {utility}", "{utility} を使う")
    };
    let summary = move || say!(state.language.get(), "Score it from {name}", "{name} から求める");
    let source =
        move || say!(state.language.get(), "Japanese value set ({source}).", "日本版の換算表({source})による値です。");
    view! {
        <Fold class="scorer" summary=move || summary>
            <TextField
                label=state.words("The five answers", "5桁の回答")
                value=profile
                on_input=move |typed| profile.set(typed)
            />
            <p class="note" aria-live="polite">
                {problem}
            </p>
            {dimensions()}
            <p class="note">{source}</p>
            <button type="button" hidden=move || utility().is_none() on:click=move |_| on_score.run(utility())>
                {offer}
            </button>
        </Fold>
    }
}

#[component]
fn Dimension(label: Label, answers: &'static [Label], profile: RwSignal<String>, place: usize) -> impl IntoView {
    let state = state();
    let item =
        move |(answer, level): (&Label, usize)| MenuItem::new(&level.to_string(), answer.get(state.language.get()));
    let items = move || answers.iter().zip(1..).map(item).collect::<Vec<_>>();
    let level = move |place: usize| fold_width(profile.read().trim()).chars().nth(place).unwrap_or('1').to_string();
    let choose = move |chosen: String| {
        profile.set(
            (0..DIMENSIONS.len()).map(|other| if other == place { chosen.clone() } else { level(other) }).collect(),
        );
    };
    view! { <Select label=state.label(label) items chosen=move || level(place) on_choose=choose /> }
}
