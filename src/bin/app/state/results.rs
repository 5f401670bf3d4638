//! Keeps the results that every tab shows in step with the workspace.

use super::answer::Answer;
use super::page::State;
use crate::workers::{self, Desk, Draws, Inputs, Query, Sampling};
use kanen::Settings;
use kanen::messages::outline::Outline;
use kanen::messages::protocol::{First, Headline, Request, Response, Shown, Sureness};
use kanen::messages::workspace::Workspace;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Results {
    /// The inputs that results are asked for.
    pub inputs: Memo<Inputs>,
    /// Whether the user's inputs have moved on from those.
    pub is_behind: Memo<bool>,
    /// The last settings with which the model ran. Where it no longer does, those changed since are to blame.
    pub last_to_run: RwSignal<Settings>,
    pub outline: Answer<Arc<Outline>>,
    pub headline: Answer<Headline>,
    pub sureness: Answer<Sureness>,
    /// `None` until the first draws for the current inputs are in.
    pub draws: RwSignal<Option<Draws>, LocalStorage>,
    /// Has no value of its own: it says whether draws are still coming, or why not.
    pub drawing: Answer<()>,
}

/// Holds back a change of settings until the one before is on screen. Without that, each step of a drag would cancel
/// the last one's work, and nothing would be shown until the slider stopped.
fn paced(inputs: Memo<Inputs>) -> Memo<Inputs> {
    let is_catching_up = RwSignal::new(false);
    let paced = Memo::new(move |last: Option<&Inputs>| {
        let (now, is_held) = (inputs.get(), is_catching_up.get());
        last.filter(|last| is_held && last.model == now.model).cloned().unwrap_or(now)
    });
    Effect::new(move || {
        // Reading it, where tracking would not, makes a memo work out its first value.
        paced.with(|_| ());
        is_catching_up.set(true);
        spawn_local(async move {
            workers::catch_up().await;
            is_catching_up.set(false);
        });
    });
    paced
}

impl Results {
    pub fn follow(state: State) -> Results {
        let inputs = paced(state.inputs);
        let results = Results {
            inputs,
            is_behind: Memo::new(move |_| inputs.with(|asked| state.inputs.with(|now| asked != now))),
            last_to_run: RwSignal::default(),
            outline: Answer::new(),
            headline: Answer::new(),
            sureness: Answer::new(),
            draws: RwSignal::new_local(None),
            drawing: Answer::new(),
        };
        let model = state.watch(|now| now.model.clone());
        Effect::new(move || {
            let read =
                |response| if let Response::Outline(outline) = response { Some(Arc::from(outline)) } else { None };
            let query =
                Query { model: Some(model.get()), request: Request::Outline(state.language.get()), draws: None };
            results.outline.ask(Desk::Quick, query, read);
        });
        Effect::new(move || {
            let query = Query::show(inputs.get(), state.display.get(), Shown::First(First::Headline));
            results.headline.ask(Desk::Quick, query, |response| {
                if let Response::Headline(headline) = response { Some(headline) } else { None }
            });
        });
        Effect::new(move || {
            if !results.headline.is_stale() {
                results.last_to_run.set(inputs.with_untracked(|asked| asked.settings.clone()));
            }
        });
        let sampling = state.watch(move |now| results.sampling(now));
        Effect::new(move || results.draw(inputs.get(), sampling.get()));
        Effect::new(move || {
            let display = state.display.get();
            match results.draws.get() {
                None => _ = results.sureness.wait(),
                Some(draws) => {
                    let query = Query::show_draws(draws, display, Shown::First(First::Sureness));
                    results.sureness.ask(Desk::Quick, query, |response| {
                        if let Response::Sureness(sureness) = response { Some(sureness) } else { None }
                    });
                }
            }
        });
        results
    }

    /// A model that brings its own draws can run no more than those.
    pub fn sampling(self, workspace: &Workspace) -> Sampling {
        Sampling { seed: workspace.seed, total: workspace.draws.min(self.outline().own_draws.unwrap_or(usize::MAX)) }
    }

    fn draw(self, inputs: Inputs, sampling: Sampling) {
        let ticket = self.drawing.wait();
        self.draws.set(None);
        spawn_local(async move {
            if let Some(result) = workers::draw(inputs, sampling, &ticket, |draws| self.draws.set(Some(draws))).await {
                self.drawing.settle(result.map(Some));
            }
        });
    }

    pub fn draw_again(self, workspace: &Workspace) {
        self.draw(self.inputs.get_untracked(), untrack(|| self.sampling(workspace)));
    }

    /// `None` until the first draws are in.
    pub fn drawn_share(self) -> Option<f64> {
        self.draws.with(|draws| draws.as_ref().map(|draws| draws.count as f64 / draws.total as f64))
    }

    pub fn outline(self) -> Arc<Outline> {
        self.outline.value.get()
    }

    /// The model's title, for naming a file.
    pub fn title(self) -> String {
        self.outline.value.with_untracked(|outline| outline.title.clone())
    }
}

pub fn results() -> Results {
    expect_context()
}
