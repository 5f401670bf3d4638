//! Bringing in a survival curve. The patients' rows stay in this component, and only coefficients reach the model.

use super::questions::{Answers, Questions};
use super::session::editor;
use super::toolbar::StepButton;
use crate::browser::dom::{listed, new_id};
use crate::files::opening;
use crate::state::{Answer, Label, Notice, results, state};
use crate::widgets::{Blocks, FileButton, Fold, Problems, Working};
use kanen::messages::files::{ByteBuf, Edit, FileRequest, FileResponse, Fitted, Fitting};
use kanen::messages::history::Way;
use kanen::{Result, say};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::collections::BTreeMap;
use web_sys::{DragEvent, Event, File};

#[component]
pub fn CurveFitter() -> impl IntoView {
    let state = state();
    let summary = state.words(
        "Bring in a curve: paste a fit, or fit your own data",
        "曲線を取り込む：当てはめ結果の貼り付け、またはデータへの当てはめ",
    );
    view! {
        <Show when=move || !state.is_embedded.get()>
            <Fold class="section fitter" summary=move || summary>
                <Fitter />
            </Fold>
        </Show>
    }
}

fn follow(data: RwSignal<ByteBuf>, answers: Answers) -> Answer<Fitted> {
    let (state, results, editor, fitted) = (state(), results(), editor(), Answer::new());
    Effect::new(move || {
        fitted.wait();
        let Some(source) = editor.source.get().filter(|_| !data.read().is_empty()) else {
            return fitted.settle(Ok(Some(Fitted::default())));
        };
        let (settings, display, width) = (results.inputs.get().settings, state.display.get(), state.width.get());
        let request = FileRequest::Fit(Box::new(Fitting {
            bytes: data.get(),
            answers: answers.get(),
            source,
            settings,
            display,
            width,
        }));
        fitted.ask_files(
            request,
            |response| if let FileResponse::Fitted(found) = response { Some(*found) } else { None },
        );
    });
    fitted
}

#[component]
fn Fitter() -> impl IntoView {
    let (state, editor) = (state(), editor());
    let (data, pasted, answers) = (RwSignal::<ByteBuf>::default(), RwSignal::new(String::new()), Answers::default());
    let fitted = follow(data, answers);
    // Other data may be for another curve, or in another unit.
    let take = move |bytes: ByteBuf| {
        answers.try_set(BTreeMap::new());
        data.try_set(bytes);
    };
    let paste = move |event: Event| {
        pasted.set(event_target_value(&event));
        take(pasted.get().trim_end().as_bytes().to_vec().into());
    };
    let open = move |files: Vec<File>| {
        let Some(file) = files.into_iter().next() else { return };
        pasted.set(String::new());
        spawn_local(async move { take(state.report(Some(opening::read(&file).await)).unwrap_or_default()) });
    };
    let dropped = move |event: DragEvent| {
        let files = listed(event.data_transfer().and_then(|transfer| transfer.files()));
        if !files.is_empty() {
            event.prevent_default();
            event.stop_propagation();
            open(files);
        }
    };
    let on_done = Callback::new(move |result: Result<()>| {
        if state.report(Some(result)).is_some() {
            state.notify(Notice::Done(Label::new("The curve is now in the model.", "曲線をモデルに取り込みました。")));
        }
    });
    let offer = move |(family, edit): (String, Edit)| {
        view! {
            <button
                type="button"
                disabled=move || fitted.is_stale()
                on:click=move |_| editor.apply(edit.clone(), on_done)
            >
                {say!(state.language.get(), "Use {family}", "{family}を使う")}
            </button>
        }
    };
    let current =
        Memo::new(move |_| if fitted.error.with(Option::is_some) { Fitted::default() } else { fitted.value.get() });
    let id = new_id();
    view! {
        <div class="field copyable" on:drop=dropped>
            <label for=id
                .clone()>
                {state
                    .words(
                        "Paste what R prints for print(fit); coef(fit); vcov(fit), or a table with a time and an event for each patient",
                        "R の print(fit); coef(fit); vcov(fit) の出力、または患者ごとの時間とイベントの表を貼り付け",
                    )}
            </label>
            <textarea
                id=id
                rows="6"
                wrap="off"
                autocomplete="off"
                spellcheck="false"
                prop:value=pasted
                on:input=paste
            ></textarea>
        </div>
        <p class="buttons">
            <FileButton
                label=state.words("Open a file of patients", "患者データのファイルを開く")
                accept=".csv,.tsv,.xlsx,.txt"
                on_choose=open
            />
            <StepButton way=Way::Back />
            <span class="note">
                {state
                    .words(
                        "Only coefficients go into the model. The patients' rows are never stored.",
                        "モデルに入るのは係数だけです。患者のデータは保存しません。",
                    )}
            </span>
        </p>
        <Working is_busy=fitted.is_pending done=fitted.done on_cancel=move |()| fitted.cancel() />
        <Problems error=fitted.error />
        <Questions questions=move || current.get().questions answers />
        <div class:stale=move || fitted.is_stale() aria-busy=move || fitted.is_pending.get().to_string()>
            <p class="buttons">{move || current.get().offers.into_iter().map(offer).collect_view()}</p>
            <Blocks blocks=move || current.get().blocks />
        </div>
    }
}
