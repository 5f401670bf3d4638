//! Keeps the editor's grids, diagram and names in step with the model, and each row's identity with them.

use super::grid::Grids;
use super::session::{Editor, OnDone, editor};
use super::toolbar::Toolbar;
use crate::browser::editing::{self, Tools};
use crate::state::{Answer, results, state};
use crate::widgets::{LensFields, MenuItem, Problems, Select};
use kanen::messages::bench::{Bench, BenchRequest, GridId, Path};
use kanen::messages::files::{Edit, FileRequest, FileResponse};
use kanen::messages::history::Way;
use kanen::messages::workspace::Page;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::{Element, KeyboardEvent};

/// A field that is to get the focus as soon as it is there.
#[derive(Clone, PartialEq)]
pub struct Wanted {
    pub grid: GridId,
    pub is_beside: bool,
    pub row: usize,
    pub column: &'static str,
}

#[derive(Clone, Copy)]
pub struct Workbench {
    pub editor: Editor,
    pub answer: Answer<Bench>,
    /// A node's row, and its name.
    pub selected: RwSignal<Option<(usize, String)>>,
    pub wanted: RwSignal<Option<Wanted>>,
    pub tools: RwSignal<Option<Tools>, LocalStorage>,
    /// For an edit that has no box in which to be refused.
    pub report: OnDone,
    block: RwSignal<usize>,
}

pub fn workbench() -> Workbench {
    expect_context()
}

impl Workbench {
    pub fn follow(page: Page) -> Workbench {
        let (state, results, editor) = (state(), results(), editor());
        editor.paths.set_value(Vec::new());
        let (selected, wanted, block) = Default::default();
        let report = Callback::new(move |result| _ = state.report(Some(result)));
        let bench = Workbench {
            editor,
            answer: Answer::new(),
            tools: RwSignal::new_local(None),
            selected,
            wanted,
            report,
            block,
        };
        provide_context(bench);
        let lens = state.watch(|now| now.view.lens());
        Effect::new(move || {
            bench.answer.wait();
            let Some(source) = editor.source.get() else { return };
            let selected = bench.selected.get().and_then(|(row, name)| Some((bench.path(row)?, name)));
            let (settings, display, block) = (results.inputs.get().settings, state.display.get(), bench.block.get());
            let request = BenchRequest { source, settings, display, lens: lens.get(), page, selected, block };
            bench.answer.ask_files(FileRequest::Bench(Box::new(request)), move |response| match response {
                FileResponse::Bench(found) => Some(bench.numbered(*found)),
                _ => None,
            });
        });
        spawn_local(async move { _ = bench.tools.try_set(state.report(Some(editing::tools().await))) });
        Effect::new(move || {
            bench.tools.read().iter().for_each(|tools| tools.offer_names(&bench.answer.value.read().names))
        });
        bench
    }

    /// Rows stand in the order in which they were first seen, so that no edit moves one.
    fn numbered(self, mut found: Bench) -> Bench {
        for grid in &mut found.grids {
            grid.rows.iter_mut().for_each(|row| row.id = self.id(&row.path));
            grid.rows.sort_unstable_by_key(|row| row.id);
        }
        found.nodes.iter().for_each(|(_, row)| _ = self.id(row));
        found
    }

    pub fn id(self, path: &Path) -> usize {
        let mut paths = self.editor.paths.write_value();
        paths.iter().position(|known| known.as_ref() == Some(path)).unwrap_or_else(|| {
            paths.push(Some(path.clone()));
            paths.len() - 1
        })
    }

    pub fn path(self, id: usize) -> Option<Path> {
        self.editor.paths.read_value().get(id)?.clone()
    }

    pub fn remove(self, grid: GridId, id: usize) {
        if let Some(row) = self.path(id) {
            self.editor.edit(Edit::RemoveRow { grid, row }, self.report);
        }
    }

    pub fn is_busy(self) -> bool {
        self.answer.is_pending.get() || self.editor.is_busy()
    }
}

/// What every view of the workbench has around it.
#[component]
pub fn Frame(children: Children) -> impl IntoView {
    let bench = workbench();
    // A box that is being typed in has an undo of its own.
    let shortcut = move |event: KeyboardEvent| {
        let is_typing = event_target::<Element>(&event).matches(".typing, .typing *").unwrap_or(false);
        let way = match event.key().to_lowercase().as_str() {
            _ if is_typing || !(event.ctrl_key() || event.meta_key()) => return,
            "z" if !event.shift_key() => Way::Back,
            "z" | "y" => Way::Forward,
            _ => return,
        };
        event.prevent_default();
        bench.editor.step(way);
    };
    view! {
        <div class="bench" aria-busy=move || bench.is_busy().to_string() on:keydown=shortcut>
            <div class="controls">
                <Toolbar />
                <LensFields />
            </div>
            <Problems error=bench.answer.error />
            <div hidden=move || bench.answer.error.with(Option::is_some)>{children()}</div>
        </div>
    }
}

#[component]
pub fn TablesEditor() -> impl IntoView {
    Workbench::follow(Page::Tables);
    view! {
        <Frame>
            <Grids is_beside=false />
        </Frame>
    }
}

#[component]
pub fn MatrixEditor() -> impl IntoView {
    let bench = Workbench::follow(Page::Matrix);
    let items =
        move || bench.answer.value.read().blocks.iter().map(|(id, label)| MenuItem::new(id, label)).collect::<Vec<_>>();
    let choose = move |block: String| bench.block.set(block.parse().unwrap_or(0));
    view! {
        <Frame>
            <div class="controls" hidden=move || items().is_empty()>
                <Select
                    label=state().words("Rows", "表示する行")
                    items
                    chosen=move || bench.block.get().to_string()
                    on_choose=choose
                />
            </div>
            <Grids is_beside=false />
        </Frame>
    }
}
