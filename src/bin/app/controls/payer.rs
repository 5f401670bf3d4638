//! What a payer enters: the product's premium, the people who enter a budget, and a study's design.

use super::axis::{parameter_item, quantity_of};
use super::uncertainty::{PopulationFields, people, years};
use crate::state::{Answer, Words, results, state};
use crate::widgets::{Checkbox, MenuItem, NumberField, Select, whole};
use kanen::base::limits;
use kanen::messages::outline::NumberInput;
use kanen::messages::payer::{BudgetPlan, Design, Slot, in_year};
use kanen::messages::protocol::View;
use kanen::messages::quantity::{Kind, Quantity};
use kanen::messages::workspace::ViewOptions;
use kanen::say;
use leptos::prelude::*;

/// Puts what the engine says of an entry beside its box.
#[component]
fn Judged(answer: Answer<View>, entry: Slot, children: Children) -> impl IntoView {
    let language = state().language;
    let refusal = Memo::new(move |_| answer.value.read().refusal.clone().filter(|refusal| refusal.slot == entry));
    let remark = move || {
        refusal.get().map(|refusal| match refusal.is_missing {
            true => say!(language.get(), "This is needed.", "この項目が必要です。"),
            false => refusal.message.get(language.get()).replace('`', ""),
        })
    };
    view! {
        <div class="judged">
            <div class="control-row">{children()}</div>
            <p class="problem" class:mild=move || refusal.get().is_some_and(|it| it.is_missing) aria-live="polite">
                {remark}
            </p>
        </div>
    }
}

/// A box for one of the view's optional numbers.
#[component]
fn Entered(label: Words, place: fn(&mut ViewOptions) -> &mut Option<f64>, quantity: Signal<Quantity>) -> impl IntoView {
    let state = state();
    let value = state.watch(move |now| *place(&mut now.view.clone()));
    let set = move |value: Option<f64>| state.edit(|now| *place(&mut now.view) = value);
    view! { <NumberField label value quantity on_enter=set /> }
}

/// `usual` is the example that a refusal gives, in yen where the model has a rate.
fn money(usual: f64) -> Signal<Quantity> {
    let (state, results) = (state(), results());
    Signal::derive(move || {
        let own = results.outline().money.in_yen(state.display.read().yen);
        Quantity { usual: usual / own.yen_rate.unwrap_or(1.0), ..own }
    })
}

fn percentage(usual: f64, most: f64) -> Quantity {
    Quantity { kind: Kind::Rate, usual, is_percent: true, limits: Some((0.0, most)), ..Quantity::default() }
}

fn named(id: String) -> Option<String> {
    Some(id).filter(|id| !id.is_empty())
}

#[component]
pub fn Product(answer: Answer<View>) -> impl IntoView {
    let (state, results) = (state(), results());
    let plan = state.watch(|now| now.view.appraisal.clone());
    let prices = move || {
        let own = MenuItem::new("", state.language.get().pick("The model's own price", "モデルの薬価"));
        let outline = results.outline();
        let is_price = |input: &&NumberInput| {
            matches!(input.quantity.kind, Kind::Money | Kind::Ratio) || plan.read().price.as_ref() == Some(&input.id)
        };
        [own].into_iter().chain(outline.parameters.iter().filter(is_price).map(parameter_item)).collect::<Vec<_>>()
    };
    // The premium is one amount, which either box can give.
    let set_premium = move |premium: Option<f64>, rate: Option<f64>| {
        state.edit(|now| (now.view.appraisal.premium, now.view.appraisal.premium_rate) = (premium, rate));
    };
    let rate = percentage(0.1, limits::PREMIUM_RATE);
    view! {
        <div class="control-row top">
            <Judged answer entry=Slot::Price>
                <Select
                    label=state.words("Price to adjust", "調整する薬価")
                    items=prices
                    chosen=move || plan.get().price.unwrap_or_default()
                    on_choose=move |id| state.edit(|now| now.view.appraisal.price = named(id))
                />
            </Judged>
            <Judged answer entry=Slot::UnitPrice>
                <Entered
                    label=state
                        .words("Its price for a tablet or vial (optional)", "1錠・1瓶あたりの薬価(任意)")
                    place=|view| &mut view.appraisal.unit_price
                    quantity=money(20_000.0)
                />
            </Judged>
        </div>
        <div class="control-row top">
            <Judged answer entry=Slot::Premium>
                <NumberField
                    label=state.words("Premium rate (%)", "有用性系加算の加算率(%)")
                    value=move || plan.get().premium_rate
                    quantity=rate
                    on_enter=move |rate| set_premium(None, rate)
                />
                <NumberField
                    label=state.words("Or the premium's amount", "または加算額")
                    value=move || plan.get().premium
                    quantity=money(300_000.0)
                    on_enter=move |premium| set_premium(premium, None)
                />
            </Judged>
            <Judged answer entry=Slot::Profit>
                <Entered
                    label=state.words("Operating profit, if priced by cost", "営業利益(原価計算方式のみ)")
                    place=|view| &mut view.appraisal.profit
                    quantity=money(300_000.0)
                />
            </Judged>
        </div>
        <Checkbox
            label=state
                .words(
                    "Special consideration (cancer, children, designated diseases)",
                    "配慮が必要な品目(抗がん剤、小児、指定難病など)",
                )
            is_on=move || plan.get().special
            on_change=move |is_on| state.edit(|now| now.view.appraisal.special = is_on)
        />
        <Checkbox
            label=state.words("Meets the conditions for a rise", "引上げの条件を満たす")
            is_on=move || plan.get().qualifies
            on_change=move |is_on| state.edit(|now| now.view.appraisal.qualifies = is_on)
        />
    }
}

#[component]
pub fn Intake(answer: Answer<View>) -> impl IntoView {
    let (state, results) = (state(), results());
    let plan = state.watch(move |now| now.view.budget.over(&results.outline().budget));
    let set_years = move |years: Option<f64>| state.edit(|now| now.view.budget.years = years.map(|it| it as usize));
    let is_changed = state.watch(|now| now.view.budget != BudgetPlan::default());
    let reset = move |_| {
        state.edit(|now| now.view.budget = BudgetPlan::default());
        state.boxes.restoring.notify();
    };
    view! {
        <Judged answer entry=Slot::Years>
            <NumberField
                label=state.words("Years", "期間(年)")
                value=move || Some(plan.read().year_count() as f64)
                quantity=years(5.0, limits::BUDGET_YEARS)
                on_enter=set_years
            />
        </Judged>
        <button type="button" on:click=reset hidden=move || !is_changed.get()>
            {state.words("Reset these", "この条件を元に戻す")}
        </button>
        <ByYear answer plan entry=Slot::Entrants />
        <ByYear answer plan entry=Slot::Uptake />
    }
}

/// The entrants or the uptake. A number holds for the later years too, until one of them is given its own.
#[component]
fn ByYear(answer: Answer<View>, plan: Memo<BudgetPlan>, entry: Slot) -> impl IntoView {
    let state = state();
    let is_uptake = entry == Slot::Uptake;
    let list = move |plan: &BudgetPlan| if is_uptake { &plan.uptake } else { &plan.entrants }.clone();
    let numbers = Memo::new(move |_| plan.with(list));
    let field = move |year: usize| {
        let number = year + 1;
        let label = move || match is_uptake {
            true => say!(state.language.get(), "Year {number}: uptake", "{number}年目の普及率"),
            false => say!(state.language.get(), "Year {number}: entrants", "{number}年目の対象者数"),
        };
        let set = move |value: Option<f64>| {
            let mut numbers = numbers.get();
            // The model's assumed numbers for later years give way to the user's.
            if state.workspace.with(|now| list(&now.view.budget).is_empty()) {
                numbers.truncate(number);
            }
            match value {
                Some(value) => {
                    numbers.resize(numbers.len().max(number), numbers.last().copied().unwrap_or(value));
                    numbers[year] = value;
                }
                None => numbers.truncate(year),
            }
            state.edit(|now| {
                *(if is_uptake { &mut now.view.budget.uptake } else { &mut now.view.budget.entrants }) = numbers
            });
        };
        let quantity = if is_uptake { percentage(0.2, 1.0) } else { people() };
        view! { <NumberField label value=move || in_year(&numbers.read(), year) quantity on_enter=set /> }
    };
    view! {
        <div class="wide">
            <Judged answer entry>
                <For
                    each=move || 0..plan.read().year_count().min(limits::BUDGET_YEARS)
                    key=|year| *year
                    children=field
                />
            </Judged>
        </div>
    }
}

#[component]
pub fn StudyDesign(answer: Answer<View>) -> impl IntoView {
    let state = state();
    let plan = state.watch(|now| now.view.study.clone());
    let design = Memo::new(move |_| plan.read().design);
    let designs = move || {
        let labels = state.language.get().pick(
            ["Yes or no, one arm", "Yes or no, two arms", "A mean, one arm", "A difference of means, two arms"],
            ["割合を調べる(単群)", "割合を比べる(2群)", "平均値を調べる(単群)", "平均値の差を調べる(2群)"],
        );
        labels.iter().enumerate().map(|(place, label)| MenuItem::new(&place.to_string(), label)).collect::<Vec<_>>()
    };
    let choose = move |place: String| state.edit(|now| now.view.study.design = Design::ALL[place.parse().unwrap_or(0)]);
    let set_size = move |size: Option<f64>| {
        state.edit(|now| now.view.study.sizes = size.map(|it| it as usize).into_iter().collect())
    };
    let measured = quantity_of(move || plan.get().input.unwrap_or_default());
    // It has the input's unit, but not its bounds.
    let sd = Signal::derive(move || match measured.get().unwrap_or_default() {
        money if money.kind == Kind::Money => money,
        other => Quantity { kind: Kind::Rate, is_whole: false, ..other },
    });
    view! {
        <div class="control-row top">
            <Select
                label=state.words("Outcome and arms", "研究のデザイン")
                items=designs
                chosen=move || (design.get() as usize).to_string()
                on_choose=choose
            />
            <Measured answer entry=Slot::Input />
            <Show when=move || design.get() == Design::BinaryTwoArms>
                <Measured answer entry=Slot::SecondInput />
            </Show>
            <Show when=move || !design.get().is_binary()>
                <Judged answer entry=Slot::Sd>
                    <Entered
                        label=state.words("One patient's standard deviation", "患者1人の測定値の標準偏差")
                        place=|view| &mut view.study.sd
                        quantity=sd
                    />
                </Judged>
            </Show>
        </div>
        <div class="control-row top">
            <Judged answer entry=Slot::Sizes>
                <NumberField
                    label=state.words("Patients in each arm (optional)", "1群の症例数(任意)")
                    value=move || plan.read().sizes.first().map(|size| *size as f64)
                    quantity=people()
                    check=|size| whole(size.or(Some(1.0)), 1, limits::STUDY_PATIENTS as u32)
                    on_enter=set_size
                />
            </Judged>
            <Judged answer entry=Slot::FixedCost>
                <Entered
                    label=state.words("Fixed cost (optional)", "研究の固定費(任意)")
                    place=|view| &mut view.study.fixed_cost
                    quantity=money(1e8)
                />
            </Judged>
            <Judged answer entry=Slot::PatientCost>
                <Entered
                    label=state.words("Cost for each patient (optional)", "1症例あたりの費用(任意)")
                    place=|view| &mut view.study.patient_cost
                    quantity=money(1e6)
                />
            </Judged>
        </div>
        <div class="wide">
            <Judged answer entry=Slot::People>
                <PopulationFields />
            </Judged>
        </div>
    }
}

/// The input that one arm measures.
#[component]
fn Measured(answer: Answer<View>, entry: Slot) -> impl IntoView {
    let (state, results) = (state(), results());
    let is_first = entry == Slot::Input;
    let chosen = state.watch(move |now| {
        if is_first { &now.view.study.input } else { &now.view.study.second_input }.clone().unwrap_or_default()
    });
    let items = move || {
        let outline = results.outline();
        let drawn =
            outline.parameters.iter().filter(|input| !input.distribution.is_empty() || input.id == chosen.get());
        [MenuItem::new("", "–")].into_iter().chain(drawn.map(parameter_item)).collect::<Vec<_>>()
    };
    let choose = move |id: String| {
        let kind = results.outline().parameters.iter().find(|input| input.id == id).map(|input| input.quantity.kind);
        let is_no_chance = kind.is_some_and(|kind| !matches!(kind, Kind::Probability | Kind::Number));
        state.edit(|now| match &mut now.view.study {
            study if is_first => {
                // Another input has another unit, and may have no yes or no.
                (study.input, study.sd) = (named(id), None);
                if is_no_chance && study.design.is_binary() {
                    study.design = Design::Normal;
                }
            }
            study => study.second_input = named(id),
        });
    };
    let label = match is_first {
        true => state.words("Input that it measures", "測定する入力"),
        false => state.words("The second arm's input", "もう一方の群の入力"),
    };
    view! {
        <Judged answer entry>
            <Select label items chosen on_choose=choose />
        </Judged>
    }
}
