//! Which controls each page has.

use super::axis::{Axis, AxisInput, AxisRange};
use super::comparison::{MapMetric, Pair, SubgroupChoice, SweepMetric};
use super::patient::PatientForm;
use super::payer::{Intake, Product, StudyDesign};
use super::scenarios::Scenarios;
use super::uncertainty::{LearnTogether, PopulationFields, SamplingFields};
use crate::state::{Answer, results, state};
use crate::widgets::{LensFields, TracedStrategy};
use kanen::messages::protocol::View;
use kanen::messages::workspace::Page;
use leptos::prelude::*;

fn is_about_a_pair(page: Page) -> bool {
    use Page::*;
    !matches!(
        page,
        Curves | Extras | PaperCheck | Structure | Matrix | Clinic | Acceptability | DrawnInputs | Information | Study
    )
}

#[component]
pub fn Controls(page: Page, answer: Answer<View>) -> impl IntoView {
    let (state, results) = (state(), results());
    let input = state.words("Input", "入力");
    let own = match page {
        Page::Compare => {
            let remark = state.words("for the head-to-head table below", "下の「2つの戦略の比較」の表に使います");
            view! {
                <Show when=move || results.outline().is_a_choice>
                    <span class="note">{remark}</span>
                </Show>
            }
            .into_any()
        }
        Page::Cohort => {
            view! { <TracedStrategy label=state.words("Follow the cohort of", "経過を表示する戦略") /> }.into_any()
        }
        Page::Structure | Page::Matrix => view! { <LensFields /> }.into_any(),
        Page::Tornado => view! { <SweepMetric answer /> }.into_any(),
        Page::OneWay => view! {
            <SweepMetric answer />
            <AxisRange label=input axis=Axis::First answer />
        }
        .into_any(),
        Page::Thresholds => view! { <AxisRange label=input axis=Axis::First answer /> }.into_any(),
        Page::Price => view! {
            <AxisInput label=state.words("Price", "価格") axis=Axis::Price answer />
            <AxisRange label=state.words("Along", "横軸") axis=Axis::PriceAgainst answer />
        }
        .into_any(),
        Page::TwoWay => view! {
            <MapMetric answer />
            <AxisRange label=state.words("Across", "横軸") axis=Axis::First answer />
            <AxisRange label=state.words("Up", "縦軸") axis=Axis::Second answer />
        }
        .into_any(),
        Page::Scenarios => view! { <Scenarios /> }.into_any(),
        Page::Subgroups => view! { <SubgroupChoice /> }.into_any(),
        Page::Draws | Page::Acceptability | Page::Convergence | Page::DrawnInputs => {
            view! { <SamplingFields /> }.into_any()
        }
        Page::Information => view! {
            <SamplingFields />
            <PopulationFields />
            <LearnTogether />
        }
        .into_any(),
        Page::Appraisal => view! { <Product answer /> }.into_any(),
        Page::Budget => view! { <Intake answer /> }.into_any(),
        Page::Study => view! {
            <SamplingFields />
            <StudyDesign answer />
        }
        .into_any(),
        Page::Clinic => view! { <PatientForm answer /> }.into_any(),
        _ => ().into_any(),
    };
    let has_pair = move || is_about_a_pair(page) && results.outline().is_a_choice;
    view! {
        <div class="controls">
            <Show when=has_pair>
                <Pair />
            </Show>
            {own}
        </div>
    }
}
