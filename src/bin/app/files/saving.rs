//! Making the files that a user takes away.

use crate::browser::host;
use crate::state::{Label, Notice, Results, State, contents};
use crate::workers::{self, Desk, Draws, Query, Ticket};
use kanen::export::supplement;
use kanen::messages::files::{FileRequest, FileResponse};
use kanen::messages::protocol::{DrawsTable, Response, Shown};
use kanen::messages::workspace::Page;
use kanen::{Error, text};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;

pub fn save_workspace(state: State, results: Results) {
    host::download(&results.title(), "kanen.json", state.workspace.get_untracked().to_json().as_bytes());
}

pub fn save_model(state: State, results: Results) {
    save(state, results.title(), "toml", async move |_| model_text(state).await.map(String::into_bytes));
}

pub fn save_supplement(state: State, results: Results) {
    save(state, results.title(), "html", async move |_| {
        state.report(Some(results.headline.error.get_untracked().map_or(Ok(()), Err)))?;
        let missing = || {
            Error::new(
                text!("kanen.html could not be loaded.", "kanen.html を読み込めません。"),
                text!("Go online, and try again.", "ネットワークに接続して再試行してください。"),
            )
        };
        let app = host::single_file().await.ok().and_then(|app| app.as_string()).ok_or_else(missing);
        let mut workspace = state.workspace.get_untracked();
        // A reader should meet the results, not the author's editor.
        if contents::is_editor(workspace.view.page) {
            workspace.view.page = Page::Compare;
        }
        let written = app.and_then(|app| supplement::write(&app, &workspace, &results.title()));
        state.report(Some(written)).map(String::into_bytes)
    });
}

pub fn save_workbook(state: State, results: Results) {
    save(state, results.title(), "xlsx", async move |ticket| {
        let request = FileRequest::Workbook {
            source: model_text(state).await?,
            settings: state.inputs.get_untracked().settings,
            language: state.language.get_untracked(),
            yen: state.display.get_untracked().yen,
        };
        match state.report(workers::ask_files(&request, ticket).await)? {
            FileResponse::Bytes(bytes) => Some(bytes.into_vec()),
            _ => None,
        }
    });
}

pub fn save_report(state: State, results: Results) {
    let parts = contents::parts(&state.workspace.read_untracked(), &state.patient.read_untracked());
    let report = Shown::Report { parts, plans: state.workspace.get_untracked().view.plans().into() };
    let title = format!("{} report", results.title());
    save(state, title, "html", async move |ticket| from_draws(state, results, report, ticket).await);
}

pub fn save_draws(state: State, results: Results) {
    save_table_of_draws(state, results, DrawsTable::Whole);
}

pub fn save_parts_of_draws(state: State, results: Results) {
    for table in DrawsTable::PARTS {
        save_table_of_draws(state, results, table);
    }
}

fn save_table_of_draws(state: State, results: Results, table: DrawsTable) {
    // A long title is cut short, and the three parts must not come to share a name.
    let title = if table == DrawsTable::Whole { format!("{} draws", results.title()) } else { table.name().to_owned() };
    save(state, title, "csv", async move |ticket| from_draws(state, results, Shown::DrawsCsv(table), ticket).await);
}

pub fn save_png(state: State, title: String, svg: String) {
    spawn_local(async move {
        let failure = |_| {
            Error::new(
                text!("The browser could not draw the picture.", "画像を作成できませんでした。"),
                text!("Save it as SVG.", "SVG で保存してください。"),
            )
        };
        if let Some(png) = state.report(Some(host::png(&svg).await.map_err(failure))) {
            host::download(&title, "png", &host::bytes(&png));
        }
    });
}

pub fn copy(state: State, words: String) {
    spawn_local(async move {
        let failure = |_| {
            Error::new(
                text!("The clipboard is not available here.", "クリップボードを使えません。"),
                text!("Select the text and copy it.", "選択してコピーしてください。"),
            )
        };
        if state.report(Some(host::copy(&words).await.map_err(failure))).is_some() {
            state.notify(Notice::Done(Label::new("Copied.", "コピーしました。")));
        }
    });
}

/// Saves what `make` gives. Where it gives nothing, it has told the user why, or they have stopped it.
fn save(
    state: State,
    title: String,
    extension: &'static str,
    make: impl AsyncFnOnce(&Ticket) -> Option<Vec<u8>> + 'static,
) {
    let ticket = Ticket::default().telling(state.file_done);
    state.file_done.set(None);
    state.files.update(|files| files.push(ticket.clone()));
    spawn_local(async move {
        if let Some(bytes) = make(&ticket).await.filter(|_| !ticket.is_cancelled()) {
            host::download(&title, extension, &bytes);
        }
        state.files.update(|files| files.retain(|file| !file.is(&ticket)));
    });
}

async fn model_text(state: State) -> Option<String> {
    state.report(Some(workers::text_of(&state.inputs.get_untracked().model).await))
}

/// Uses the page's draws if they are all in, and otherwise runs them.
async fn from_draws(state: State, results: Results, what: Shown, ticket: &Ticket) -> Option<Vec<u8>> {
    let inputs = state.inputs.get_untracked();
    let sampling = untrack(|| results.sampling(&state.workspace.read()));
    let is_current = |draws: &Draws| draws.count == sampling.total && draws.inputs == inputs;
    let draws = RefCell::new(results.draws.get_untracked().filter(is_current));
    let keep = |so_far: Draws| {
        ticket.tell(so_far.count as f64 / so_far.total as f64);
        draws.replace(Some(so_far));
    };
    if draws.borrow().is_none() {
        state.report(workers::draw(inputs, sampling, ticket, keep).await)?;
    }
    let query = Query::show_draws(draws.into_inner()?, state.display.get_untracked(), what);
    match state.report(workers::ask(Desk::Exports, query, ticket).await)? {
        Response::Text(text) => Some(text.into_bytes()),
        Response::File(bytes) => Some(bytes.into_vec()),
        _ => None,
    }
}
