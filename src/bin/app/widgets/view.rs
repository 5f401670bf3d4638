//! A view as the engine answers it.

use super::blocks::Blocks;
use super::messages::Problems;
use super::working::Working;
use crate::state::{Answer, results, state};
use kanen::messages::protocol::View;
use leptos::prelude::*;

/// The answer's blocks, dimmed while they are out of date.
#[component]
pub fn AnswerView(answer: Answer<View>) -> impl IntoView {
    let (state, results) = (state(), results());
    // A view that waits for the draws has come as far as they have.
    let done = move || answer.done.get().or_else(|| results.drawn_share().filter(|_| results.drawing.is_pending.get()));
    let cancel = move |()| {
        answer.cancel();
        if results.drawing.is_pending.get_untracked() {
            results.drawing.cancel();
        }
    };
    // What is wrong with the model or its inputs is already said above.
    let error =
        move || answer.error.get().filter(|error| results.headline.error.with(|above| above.as_ref() != Some(error)));
    let blocks = move || answer.value.with(|view| view.blocks.clone());
    let unfinished = state.words(
        "The results were still being computed. Print again once they are on screen.",
        "計算の途中でした。結果が画面に表示されてから、もう一度印刷してください。",
    );
    view! {
        <Working is_busy=answer.is_pending done on_cancel=cancel />
        <Problems error />
        <Show when=move || answer.is_pending.get()>
            <p class="warning only-in-print">{unfinished}</p>
        </Show>
        <div
            id="view"
            class:stale=move || answer.is_stale()
            class:outdated=move || answer.error.with(Option::is_some)
            aria-busy=move || answer.is_pending.get().to_string()
        >
            <Blocks blocks />
        </div>
    }
}
