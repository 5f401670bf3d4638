//! The answer that stands above every tab.

use crate::state::{Results, contents, results, state};
use crate::widgets::{Held, Problems};
use kanen::messages::workspace::{ModelSource, Page};
use kanen::say;
use leptos::prelude::*;

#[component]
pub fn TheAnswer() -> impl IntoView {
    let (state, results) = (state(), results());
    let Results { headline, sureness, drawing, .. } = results;
    // The text has its own list of errors.
    let error = Signal::derive(move || headline.error.get().filter(|_| state.page.get() != Page::Text));
    let how_sure = move || {
        let draws_failed = drawing.error.with(Option::is_some) || sureness.error.with(Option::is_some);
        if draws_failed && headline.error.with(Option::is_none) {
            return say!(
                state.language.get(),
                "The simulations did not finish: see Uncertainty.",
                "シミュレーションが完了していません(「不確実性」を参照)。",
            );
        }
        sureness.value.get().sentence
    };
    let is_counting = move || sureness.is_pending.get() && drawing.error.with(Option::is_none);
    let is_busy =
        move || headline.is_pending.get() || drawing.is_pending.get() || is_counting() || results.is_behind.get();
    let progress = move || results.drawn_share().unwrap_or(0.0);
    view! {
        <Held />
        <Problems error />
        <Show when=move || error.with(Option::is_some) && !contents::is_wide(state.page.get())>
            <Remedies />
        </Show>
        <div
            class="answer"
            class:stale=move || headline.is_stale()
            aria-live="polite"
            aria-busy=move || is_busy().to_string()
        >
            <p class="verdict">
                <span id="verdict">{move || headline.value.with(|headline| headline.verdict.clone())}</span>
                " "
                <span id="sureness" class:stale=is_counting>
                    {how_sure}
                </span>
            </p>
            <p id="head-to-head">{move || headline.value.with(|headline| headline.head_to_head.clone())}</p>
            <Whose />
        </div>
        <progress
            class:idle=move || !drawing.is_pending.get()
            value=progress
            aria-label=state.words("Simulations", "シミュレーション")
        ></progress>
        <button
            type="button"
            hidden=move || !drawing.is_cancelled()
            on:click=move |_| results.draw_again(&state.workspace.get_untracked())
        >
            {state.words("Run the simulations again", "シミュレーションをやり直す")}
        </button>
        <Cautions />
    }
}

/// Whose answer it is, and with which changes.
#[component]
fn Whose() -> impl IntoView {
    let headline = results().headline.value;
    let changes = Memo::new(move |_| headline.read().changes.clone());
    view! {
        <div class="whose" class:is-changed=move || !changes.read().is_empty()>
            <p>{move || headline.read().attribution.clone()}</p>
            <ul>
                <For each=move || changes.get() key=String::clone let:change>
                    <li>{change}</li>
                </For>
            </ul>
        </div>
    }
}

#[component]
fn Cautions() -> impl IntoView {
    let Results { headline, sureness, drawing, .. } = results();
    let cautions = Memo::new(move |_| {
        let mut cautions = headline.value.read().cautions.clone();
        if drawing.error.with(Option::is_none) && sureness.error.with(Option::is_none) {
            cautions.extend(sureness.value.get().cautions);
        }
        cautions
    });
    let label = state().words("Caution: ", "注意：");
    view! {
        <div id="cautions" class:stale=move || headline.is_stale() aria-live="polite">
            {move || {
                cautions
                    .get()
                    .into_iter()
                    .map(|caution| {
                        view! {
                            <p class="warning">
                                <strong>{label}</strong>
                                {caution}
                            </p>
                        }
                    })
                    .collect_view()
            }}
        </div>
    }
}

/// The ways out of a model that does not run.
#[component]
fn Remedies() -> impl IntoView {
    let state = state();
    let has_changes =
        move || state.workspace.with(|now| now.settings != Default::default() || now.pair != Default::default());
    let reset = move |_| {
        state.edit(|now| now.pair = Default::default());
        state.reset_inputs();
    };
    let is_own_model = move || state.workspace.with(|now| matches!(now.model, ModelSource::Text(_)));
    view! {
        <p class="buttons">
            <Show when=has_changes>
                <button type="button" on:click=reset>
                    {state.words("Reset all inputs", "すべての入力を戻す")}
                </button>
            </Show>
            <Show when=is_own_model>
                <button type="button" on:click=move |_| state.go_to(Page::Text)>
                    {state.words("Edit the model", "モデルを編集")}
                </button>
            </Show>
        </p>
    }
}
