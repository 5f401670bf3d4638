//! How the PSA is drawn, and whom its value of information is for.

use super::axis::parameter_item;
use crate::files::saving;
use crate::state::{results, state};
use crate::widgets::{MenuItem, NumberField, Select, whole};
use kanen::base::limits;
use kanen::messages::quantity::{Kind, Quantity};
use kanen::{say, text};
use leptos::prelude::*;

/// A new seed is short enough to quote.
const SEEDS: u32 = 1_000_000;

/// `usual` is the example that a refusal gives.
fn of_kind(kind: Kind, usual: f64) -> Quantity {
    Quantity { kind, usual, ..Quantity::default() }
}

pub fn people() -> Quantity {
    Quantity { stated_unit: text!("", "人"), ..of_kind(Kind::Count, 10_000.0) }
}

/// A whole number of years. They are typed as an age is.
pub fn years(usual: f64, most: usize) -> Quantity {
    Quantity { limits: Some((1.0, most as f64)), is_whole: true, ..of_kind(Kind::Age, usual) }
}

#[component]
pub fn SamplingFields() -> impl IntoView {
    let (state, results) = (state(), results());
    let draws = state.watch(move |now| Some(results.sampling(now).total as f64));
    let seed = state.watch(|now| Some(f64::from(now.seed)));
    let set_draws = move |draws: Option<f64>| state.edit(|now| now.draws = draws.unwrap_or_default() as usize);
    let set_seed = move |seed: Option<f64>| state.edit(|now| now.seed = seed.unwrap_or_default() as u32);
    let reseed = move |_| state.edit(|now| now.seed = getrandom::u32().unwrap_or(now.seed.wrapping_add(1)) % SEEDS);
    view! {
        <NumberField
            label=state.words("Draws", "試行回数")
            value=draws
            quantity=of_kind(Kind::Count, 10_000.0)
            check=|draws| whole(draws, 1, limits::PAGE_DRAWS as u32)
            on_enter=set_draws
        />
        <NumberField
            label=state.words("Seed", "シード")
            value=seed
            check=|seed| whole(seed, 0, u32::MAX)
            on_enter=set_seed
        />
        <button type="button" on:click=reseed>
            {state.words("New seed", "別のシード")}
        </button>
        <button
            type="button"
            disabled=move || !results.drawing.is_pending.get()
            on:click=move |_| results.drawing.cancel()
        >
            {state.words("Stop the draws", "試行を中止")}
        </button>
        <button
            type="button"
            disabled=move || state.boxes.has_refusal()
            on:click=move |_| saving::save_draws(state, results)
        >
            {state.words("All draws as CSV", "全試行を CSV で保存")}
        </button>
    }
}

#[component]
pub fn PopulationFields() -> impl IntoView {
    let state = state();
    let population = state.watch(|now| now.view.population.clone());
    let set_people = move |people: Option<f64>| state.edit(|now| now.view.population.people = people);
    let set_years = move |years: Option<f64>| state.edit(|now| now.view.population.years = years);
    let set_discount = move |discount: Option<f64>| state.edit(|now| now.view.population.discount = discount);
    view! {
        <div class="control-row">
            <NumberField
                label=state.words("People affected a year", "年間の対象人数")
                value=move || population.get().people
                quantity=people()
                on_enter=set_people
            />
            <NumberField
                label=state.words("For how many years", "対象の年数")
                value=move || population.get().years.or(Some(1.0))
                quantity=years(10.0, limits::DECISION_YEARS)
                on_enter=set_years
            />
            <NumberField
                label=state.words("Discount rate for later years' people", "翌年以降の人数の割引率")
                value=move || population.get().discount.or(Some(0.0))
                quantity=of_kind(Kind::Discount, 0.02)
                on_enter=set_discount
            />
        </div>
    }
}

/// The inputs that one study would measure at once.
#[component]
pub fn LearnTogether() -> impl IntoView {
    view! {
        <div class="control-row">
            {(0..limits::EVPPI_GROUP).map(|place| view! { <GroupMember place /> }).collect_view()}
        </div>
    }
}

#[component]
fn GroupMember(place: usize) -> impl IntoView {
    let (state, results) = (state(), results());
    let number = place + 1;
    let label = move || say!(state.language.get(), "Learn together {number}", "まとめて調べる入力 {number}");
    let items = move || {
        let outline = results.outline();
        let uncertain = outline.parameters.iter().filter(|input| !input.distribution.is_empty());
        [MenuItem::new("", "–")].into_iter().chain(uncertain.map(parameter_item)).collect::<Vec<_>>()
    };
    let chosen = state.watch(move |now| now.view.group.get(place).cloned().unwrap_or_default());
    let choose = move |name: String| {
        state.edit(|now| {
            let group = &mut now.view.group;
            group.resize(limits::EVPPI_GROUP, String::new());
            group[place] = name;
            group.retain(|name| !name.is_empty());
        });
    };
    view! { <Select label items chosen on_choose=choose /> }
}
