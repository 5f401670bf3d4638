//! Work in hand: how far it has come, and a way to stop it.

use crate::state::state;
use leptos::prelude::*;

/// `done` is a share of the work, or `None` until that is known.
#[component]
pub fn Working(
    #[prop(into)] is_busy: Signal<bool>,
    #[prop(into)] done: Signal<Option<f64>>,
    #[prop(into)] on_cancel: Callback<()>,
) -> impl IntoView {
    let state = state();
    view! {
        <div class="working" class:idle=move || !is_busy.get()>
            <progress aria-label=state.words("Computing", "計算中") value=done></progress>
            <button type="button" on:click=move |_| on_cancel.run(())>
                {state.words("Cancel", "中止")}
            </button>
        </div>
    }
}
