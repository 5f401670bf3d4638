//! The input that a view varies, and how far.

use crate::state::{Answer, Words, results, state};
use crate::widgets::{MenuItem, NumberField, Select};
use kanen::messages::outline::NumberInput;
use kanen::messages::protocol::View;
use kanen::messages::quantity::{Kind, Quantity};
use kanen::messages::request::AxisChoice;
use kanen::messages::workspace::ViewOptions;
use leptos::prelude::*;

#[derive(Clone, Copy)]
pub enum Axis {
    First,
    Second,
    Price,
    PriceAgainst,
}

impl Axis {
    fn of(self, view: &ViewOptions) -> &AxisChoice {
        match self {
            Axis::First => &view.axis,
            Axis::Second => &view.second_axis,
            Axis::Price => &view.price,
            Axis::PriceAgainst => &view.price_against,
        }
    }

    fn of_mut(self, view: &mut ViewOptions) -> &mut AxisChoice {
        match self {
            Axis::First => &mut view.axis,
            Axis::Second => &mut view.second_axis,
            Axis::Price => &mut view.price,
            Axis::PriceAgainst => &mut view.price_against,
        }
    }

    /// The parameter on this axis: the user's, or else the one that the engine picked.
    fn parameter(self, answer: Answer<View>) -> Memo<String> {
        let own = state().watch(move |now| self.of(&now.view).parameter.clone());
        let place = match self {
            Axis::First | Axis::Price => 0,
            Axis::Second | Axis::PriceAgainst => 1,
        };
        Memo::new(move |_| {
            own.get().or_else(|| answer.value.with(|view| view.axes.get(place).cloned())).unwrap_or_default()
        })
    }
}

pub fn parameter_item(input: &NumberInput) -> MenuItem {
    MenuItem::new(&input.id, &input.label)
}

fn could_be_a_price(input: &NumberInput) -> bool {
    matches!(input.quantity.kind, Kind::Money | Kind::Ratio | Kind::Count | Kind::Number)
}

/// What the parameter of this name holds, in the currency on show.
pub fn quantity_of(name: impl Fn() -> String + Send + Sync + 'static) -> Signal<Option<Quantity>> {
    let (state, results) = (state(), results());
    Signal::derive(move || {
        let (name, outline) = (name(), results.outline());
        let input = outline.parameters.iter().find(|input| input.id == name)?;
        Some(input.quantity.in_yen(state.display.read().yen))
    })
}

#[component]
pub fn AxisInput(label: Words, axis: Axis, answer: Answer<View>) -> impl IntoView {
    let (state, results) = (state(), results());
    let chosen = axis.parameter(answer);
    let suits =
        move |input: &&NumberInput| could_be_a_price(input) || !matches!(axis, Axis::Price) || input.id == chosen.get();
    let items = move || results.outline().parameters.iter().filter(suits).map(parameter_item).collect::<Vec<_>>();
    let choose = move |name: String| {
        state.edit(|now| *axis.of_mut(&mut now.view) = AxisChoice { parameter: Some(name), ..AxisChoice::default() });
    };
    view! { <Select label items chosen on_choose=choose /> }
}

#[component]
pub fn AxisRange(label: Words, axis: Axis, answer: Answer<View>) -> impl IntoView {
    let state = state();
    let low = state.watch(move |now| axis.of(&now.view).low);
    let high = state.watch(move |now| axis.of(&now.view).high);
    let parameter = axis.parameter(answer);
    let quantity = quantity_of(move || parameter.get());
    let set_low = move |low: Option<f64>| state.edit(|now| axis.of_mut(&mut now.view).low = low);
    let set_high = move |high: Option<f64>| state.edit(|now| axis.of_mut(&mut now.view).high = high);
    view! {
        <div class="control-row">
            <AxisInput label axis answer />
            <NumberField label=state.words("From (optional)", "下限(任意)") value=low quantity on_enter=set_low />
            <NumberField label=state.words("To (optional)", "上限(任意)") value=high quantity on_enter=set_high />
        </div>
    }
}
