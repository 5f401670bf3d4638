//! Choosing a parameter's distribution from what a paper reports.

use super::bench::workbench;
use super::field::Address;
use crate::browser::dom::{self, new_id};
use crate::state::{Answer, state};
use crate::widgets::{Blocks, MenuItem, Problems, Select};
use kanen::messages::bench::{GridId, Options, Spread, SpreadRequest};
use kanen::messages::files::{Edit, FileRequest, FileResponse};
use kanen::say;
use leptos::prelude::*;

#[component]
pub fn SpreadPicker(address: Address) -> impl IntoView {
    let (state, bench) = (state(), workbench());
    let (asked, answer) = (RwSignal::new(SpreadRequest::default()), Answer::<Spread>::new());
    let name = Memo::new(move |_| {
        bench.editor.source.track();
        bench.path(address.row).and_then(|mut path| path.pop()).unwrap_or_default()
    });
    Effect::new(move || {
        let source = bench.editor.source.get().unwrap_or_default();
        let request = SpreadRequest { source, parameter: name.get(), language: state.language.get(), ..asked.get() };
        answer.ask_files(FileRequest::Spread(Box::new(request)), |response| match response {
            FileResponse::Spread(found) => Some(found),
            _ => None,
        });
    });
    let (id, opener) = (new_id(), document().active_element());
    let first = id.clone();
    Effect::new(move || dom::focus(&first));
    let opener = StoredValue::new_local(opener);
    let close = move || {
        opener.get_value().iter().for_each(dom::focus_on);
        address.picking.set(None);
    };
    let take = move |_| {
        for (column, value) in answer.value.get().cells {
            let row = bench.path(address.row).unwrap_or_default();
            bench.editor.edit(Edit::SetCell { grid: GridId::Parameters, row, column, value }, bench.report);
        }
        close();
    };
    let items = |options: &Options| options.iter().map(|(id, label)| MenuItem::new(id, label)).collect::<Vec<_>>();
    let number = move |place: usize| {
        view! {
            <label class="field">
                <span class="note">{move || answer.value.read().headings[place].clone()}</span>
                <input
                    type="text"
                    class="number"
                    autocomplete="off"
                    placeholder=move || (place == 0).then(|| answer.value.read().usual.clone())
                    on:input=move |event| asked.write().numbers[place] = event_target_value(&event)
                />
            </label>
        }
    };
    let title = move || {
        let name = name.get();
        say!(state.language.get(), "A distribution for {name}", "{name} の分布")
    };
    view! {
        <fieldset class="controls spread" id=id tabindex="-1" aria-busy=move || answer.is_pending.get().to_string()>
            <legend>{title}</legend>
            <Select
                label=state.words("What is known", "分かっていること")
                items=move || items(&answer.value.read().bases)
                chosen=move || answer.value.read().basis.clone()
                on_choose=move |basis: String| asked.write().basis = basis
            />
            <Select
                label=state.words("Family", "分布族")
                items=move || items(&answer.value.read().families)
                chosen=move || answer.value.read().family.clone()
                on_choose=move |family: String| asked.write().family = family
            />
            {[0, 1].map(number)}
            <div class="wide">
                <Problems error=answer.error />
                <Blocks blocks=move || answer.value.get().blocks />
            </div>
            <button
                type="button"
                disabled=move || answer.is_stale() || answer.value.read().cells.is_empty()
                on:click=take
            >
                {state.words("Use this distribution", "この分布を使う")}
            </button>
            <button type="button" on:click=move |_| close()>
                {state.words("Cancel", "中止")}
            </button>
        </fieldset>
    }
}
