//! The willingness to pay.

use super::reset::ResetButton;
use crate::browser::dom::new_id;
use crate::state::{results, state};
use crate::widgets::NumberBox;
use kanen::messages::quantity::Quantity;
use leptos::prelude::*;

#[component]
pub fn Threshold(quantity: Quantity) -> impl IntoView {
    let (state, results) = (state(), results());
    let label = state.words("Threshold", "閾値");
    let own = state.watch(|now| now.settings.wtp);
    let is_changed = Memo::new(move |_| own.with(Option::is_some));
    let value = move || own.get().or(Some(results.headline.value.with(|headline| headline.wtp)));
    let set = move |wtp: Option<f64>| {
        // The model's own, typed in other words, is no change.
        if is_changed.get_untracked() || wtp != untrack(value) {
            state.edit(|now| now.settings.wtp = wtp);
        }
    };
    let quantity = Memo::new(move |_| quantity.in_yen(state.display.read().yen));
    let unit = move || quantity.read().unit(state.language.get());
    let id = new_id();
    view! {
        <div class="input" class:changed=is_changed data-input="[threshold]">
            <div class="entry">
                <label for=id.clone()>{label}" "<span class="unit">{unit}</span></label>
                <NumberBox id label value quantity=move || Some(quantity.get()) check=None on_enter=set />
            </div>
            <ResetButton label is_changed on:click=move |_| set(None) />
        </div>
    }
}
