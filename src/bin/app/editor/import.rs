//! Bringing in a table, parameter values or draws. Nothing changes until the user has seen how it was read.

use super::questions::{Answers, Questions};
use super::session::editor;
use super::toolbar::Toolbar;
use crate::browser::dom::new_id;
use crate::files::opening;
use crate::state::{Answer, Label, Notice, results, state};
use crate::widgets::{Blocks, FileButton, Fold, Problems};
use kanen::messages::files::{ByteBuf, DRAWS_TARGET, FileRequest, FileResponse, Imported, Importing, TARGET};
use kanen::{Result, say};
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{Event, File};

/// What the user has given and chosen.
#[derive(Clone, Copy, Default)]
struct Form {
    bytes: RwSignal<ByteBuf>,
    /// Empty for pasted cells.
    file_name: RwSignal<String>,
    pasted: RwSignal<String>,
    answers: Answers,
}

impl Form {
    /// What was said of the last file does not hold for another, but where it is to go does.
    fn take(self, file_name: String, bytes: ByteBuf) {
        self.answers.try_update(|answers| answers.retain(|id, _| id == TARGET || id == "name"));
        self.pasted.try_set(String::new());
        self.file_name.try_set(file_name);
        self.bytes.try_set(bytes);
    }
}

/// Reads the data again whenever it, or an answer about it, changes.
fn follow(form: Form) -> Answer<Imported> {
    let (state, editor) = (state(), editor());
    Effect::new(move || {
        let Some(file) = editor.dropped.get() else { return };
        editor.dropped.set(None);
        spawn_local(async move {
            let bytes = state.report(Some(opening::read(&file).await));
            form.take(file.name(), bytes.unwrap_or_default());
        });
    });
    let read = Answer::new();
    Effect::new(move || {
        read.wait();
        let (bytes, answers, language) = (form.bytes.get(), form.answers.get(), state.language.get());
        let Some(source) = editor.source.get() else { return };
        let request = FileRequest::Import(Box::new(Importing { bytes, answers, source, language }));
        read.ask_files(request, |response| match response {
            FileResponse::Imported(imported) => Some(*imported),
            _ => None,
        });
    });
    read
}

#[component]
pub fn ImportEditor() -> impl IntoView {
    let (state, editor) = (state(), editor());
    let form = Form::default();
    if editor.awaits_draws.try_update_value(std::mem::take).unwrap_or(false) {
        form.answers.write().insert(TARGET.to_owned(), DRAWS_TARGET.to_owned());
    }
    let read = follow(form);
    let on_done = Callback::new(move |result: Result<()>| {
        if state.report(Some(result)).is_some() {
            form.take(String::new(), ByteBuf::new());
            state.notify(Notice::Done(Label::new("Imported into the model.", "モデルに取り込みました。")));
        }
    });
    let apply = move |_| {
        if let Some(edit) = read.value.with(|read| read.edit.clone()) {
            editor.apply(edit, on_done);
        }
    };
    let is_ready = move || !read.is_stale() && read.value.read().edit.is_some();
    let error = Signal::derive(move || read.error.get().or(read.value.read().error.clone()));
    let questions = Signal::derive(move || read.value.read().questions.clone());
    let pointers = Signal::derive(move || read.value.read().pointers.clone());
    let apply_label = state.words("Put this into the model", "この内容をモデルに取り込む");
    let pointing = state.words("Misread? Point at the rows and columns", "読み違いがあれば、行と列を指定");
    view! {
        <Toolbar />
        <Origin form />
        <Questions questions answers=form.answers />
        <Show when=move || !pointers.read().is_empty()>
            <Fold class="section" summary=move || pointing>
                <Questions questions=pointers answers=form.answers />
                <Blocks blocks=move || read.value.read().cells.clone() />
            </Fold>
        </Show>
        <Problems error />
        <p class="buttons primary">
            <Show when=is_ready>
                <button type="button" on:click=apply>
                    {apply_label}
                </button>
            </Show>
        </p>
        <div id="view" aria-busy=move || read.is_pending.get().to_string()>
            <Blocks blocks=move || read.value.read().blocks.clone() />
        </div>
    }
}

/// A file, or pasted cells.
#[component]
fn Origin(form: Form) -> impl IntoView {
    let (state, editor) = (state(), editor());
    let paste = move |event: Event| {
        let words = event_target_value(&event);
        if !form.file_name.read().is_empty() || words.trim().is_empty() {
            form.take(String::new(), ByteBuf::new());
        }
        if !words.trim().is_empty() {
            form.bytes.set(words.clone().into_bytes().into());
        }
        form.pasted.set(words);
    };
    let import = move |files: Vec<File>| editor.import(files);
    let file_label = state.words("Choose a CSV, TSV or xlsx file", "CSV・TSV・xlsx を選ぶ");
    let paste_label = state.words("Or paste cells from a spreadsheet", "または、表計算ソフトのセルを貼り付ける");
    let id = new_id();
    view! {
        <div class="controls">
            <FileButton label=file_label accept=".csv,.tsv,.txt,.xlsx" on_choose=import />
            <span class="note">{form.file_name}</span>
            <div class="field wide">
                <label for=id.clone()>{paste_label}</label>
                <textarea id=id rows="4" wrap="off" prop:value=form.pasted on:input=paste></textarea>
            </div>
        </div>
    }
}

/// Leads from the PSA to the import of draws.
#[component]
pub fn OwnDraws() -> impl IntoView {
    let (state, results, editor) = (state(), results(), editor());
    let remark = move || {
        let rows = results.outline().own_draws?;
        Some(say!(state.language.get(), "The model has {rows} imported draws.", "取り込んだ試行が{rows}回分あります。"))
    };
    view! {
        <p class="buttons" hidden=state.is_embedded>
            <FileButton
                label=state.words("Use draws from a file", "ファイルの試行を使う")
                accept=".csv,.tsv,.xlsx,.txt"
                on_choose=move |files| editor.import_draws(files)
            />
            <span class="note">{remark}</span>
        </p>
    }
}
