//! Messages that concern the whole page.

use crate::browser::{host, storage};
use crate::files::saving;
use crate::state::persistence::WorkKey;
use crate::state::{Label, Notice, results, state};
use crate::widgets::Working;
use js_sys::Function;
use kanen::messages::workspace::Workspace;
use leptos::prelude::*;
use std::time::Duration;
use wasm_bindgen::JsValue;

/// The first visit's own files come before the copy that is kept for use offline.
const OFFLINE_DELAY: Duration = Duration::from_millis(1500);
const DONE_SHOWN_FOR: Duration = Duration::from_secs(3);

const SAVED_WORK: Label =
    Label::new("Your earlier work is kept in this browser.", "前回の作業がこのブラウザに保存されています。");
const NOT_SAVED: Label = Label::new(
    "This browser's storage is full or denied, so your work is not being kept.",
    "ブラウザの保存領域がいっぱいか使用できないため、作業が保存されていません。",
);
const UPDATE: Label = Label::new("A new version of Kanen is ready.", "新しい版の Kanen が利用できます。");

#[component]
pub fn Notices() -> impl IntoView {
    let (state, results) = (state(), results());
    let take_update = StoredValue::new_local(None::<Function>);
    let offer = move |take| {
        take_update.set_value(Some(take));
        state.notify(Notice::Update);
    };
    Effect::new(move |has_begun: Option<bool>| {
        let begins = has_begun != Some(true) && !results.headline.is_pending.get();
        if begins {
            set_timeout(move || host::keep_offline(offer), OFFLINE_DELAY);
        }
        begins || has_begun == Some(true)
    });
    let on_update = Callback::new(move |()| {
        if let Some(take) = take_update.get_value() {
            _ = take.call0(&JsValue::NULL);
        }
    });
    let notices =
        move || state.notices.get().into_iter().map(|notice| view! { <OneNotice notice on_update /> }).collect_view();
    view! {
        <div class="notices" role="status">
            {notices}
            <Show when=move || !state.files.read().is_empty()>
                <Preparing />
            </Show>
        </div>
    }
}

#[component]
fn Preparing() -> impl IntoView {
    let state = state();
    let stop = move |()| state.files.update(|files| files.drain(..).for_each(|file| file.cancel()));
    view! {
        <div class="notice">
            <p>{state.words("Preparing the file…", "ファイルを作成しています…")}</p>
            <Working is_busy=true done=state.file_done on_cancel=stop />
        </div>
    }
}

#[component]
fn OneNotice(notice: Notice, on_update: Callback<()>) -> impl IntoView {
    let (state, results, key) = (state(), results(), expect_context::<WorkKey>());
    if let Notice::Done(_) = notice {
        let done = notice.clone();
        set_timeout(move || state.dismiss(&done), DONE_SHOWN_FOR);
    }
    let is_bad = matches!(notice, Notice::Problem(_) | Notice::NotSaved);
    let words = match notice.clone() {
        Notice::Problem(error) => Signal::derive(move || error.describe(state.language.get())),
        Notice::Done(label) => state.label(label).into(),
        Notice::SavedWork => state.label(SAVED_WORK).into(),
        Notice::NotSaved => state.label(NOT_SAVED).into(),
        Notice::Update => state.label(UPDATE).into(),
    };
    let restore = move |_| {
        if let Some(workspace) = state.report(storage::all().first().map(|saved| Workspace::from_link(&saved.link))) {
            key.open(state, workspace);
        }
    };
    let download = move |_| saving::save_workspace(state, results);
    let update = move |_| on_update.run(());
    let action = match notice {
        Notice::SavedWork => view! {
            <button type="button" on:click=restore>
                {state.words("Restore it", "復元する")}
            </button>
        }
        .into_any(),
        Notice::NotSaved => view! {
            <button type="button" on:click=download>
                {state.words("Download it", "ダウンロード")}
            </button>
        }
        .into_any(),
        Notice::Update => view! {
            <button type="button" on:click=update>
                {state.words("Update", "更新する")}
            </button>
        }
        .into_any(),
        Notice::Problem(_) | Notice::Done(_) => ().into_any(),
    };
    view! {
        <div class="notice" class:bad=is_bad>
            <p>{words}</p>
            {action}
            <button type="button" on:click=move |_| state.dismiss(&notice)>
                {state.words("Close", "閉じる")}
            </button>
        </div>
    }
}
