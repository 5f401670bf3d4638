//! Keeps the results that every tab shows in step with the workspace.

use crate::engine::{self, Desk, Draws};
use crate::state::{Latest, State};
use kanen::outline::Outline;
use kanen::protocol::{First, Headline, Request, Response, Shown};
use kanen::{Error, Result, text};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;

/// The last good answer to a request. It stays while a newer one is computed, or fails.
pub struct Answer<T> {
    pub value: RwSignal<T>,
    pub error: RwSignal<Option<Error>>,
    pub is_pending: RwSignal<bool>,
    latest: Latest,
}

impl<T> Clone for Answer<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Answer<T> {}

impl<T: Default + PartialEq + Send + Sync + 'static> Answer<T> {
    pub fn new() -> Answer<T> {
        Answer {
            value: RwSignal::default(),
            error: RwSignal::new(None),
            is_pending: RwSignal::new(true),
            latest: Latest::new(),
        }
    }

    /// Cancels the request before, and takes `read`'s part of the response.
    pub fn ask(
        self,
        desk: Desk,
        request: Request,
        draws: Option<js_sys::Float64Array>,
        read: fn(Response) -> Option<T>,
    ) {
        let ticket = self.wait();
        spawn_local(async move {
            if let Some(response) = engine::ask(desk, request, draws.as_ref(), &ticket).await {
                self.settle(response.map(read));
            }
        });
    }

    /// Cancels the request before, ahead of another.
    pub fn wait(self) -> crate::lane::Ticket {
        self.is_pending.set(true);
        self.latest.ticket()
    }

    pub fn settle(self, result: Result<Option<T>>) {
        self.error.set(result.as_ref().err().cloned());
        if let Ok(Some(value)) = result
            && self.value.with_untracked(|known| *known != value)
        {
            self.value.set(value);
        }
        self.is_pending.set(false);
    }

    pub fn cancel(self) {
        self.wait();
        self.settle(Err(Error::new(
            text!("Cancelled.", "中止しました。"),
            text!("Change an input to compute it again.", "入力を変えると再計算します。"),
        )));
    }

    pub fn is_stale(self) -> bool {
        self.is_pending.get() || self.error.with(Option::is_some)
    }
}

#[derive(Clone, Copy)]
pub struct Results {
    pub outline: Answer<Arc<Outline>>,
    pub headline: Answer<Headline>,
    pub sureness: Answer<String>,
    /// `None` until the first draws for the current inputs are in.
    pub draws: RwSignal<Option<Draws>, LocalStorage>,
    /// Has no value of its own: it says whether draws are still coming, or why not.
    pub drawing: Answer<()>,
}

impl Results {
    pub fn follow(state: State) -> Results {
        let results = Results {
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
            results.outline.ask(Desk::Quick, Request::Outline(model.get(), state.language.get()), None, read);
        });
        Effect::new(move || {
            let request = Request::Show {
                inputs: state.inputs.get(),
                display: state.display.get(),
                draws: None,
                what: Shown::First(First::Headline),
            };
            results.headline.ask(Desk::Quick, request, None, |response| {
                if let Response::Headline(headline) = response { Some(headline) } else { None }
            });
        });
        let sampling = state.watch(|now| (now.seed, now.draws));
        Effect::new(move || results.draw(state.inputs.get(), sampling.get()));
        Effect::new(move || {
            let display = state.display.get();
            match results.draws.get().filter(|draws| draws.count == draws.total) {
                None => _ = results.sureness.wait(),
                Some(Draws { inputs, sent, values, .. }) => {
                    let request =
                        Request::Show { inputs, display, draws: Some(sent), what: Shown::First(First::Sureness) };
                    results.sureness.ask(Desk::Quick, request, Some(values), |response| {
                        if let Response::Text(words) = response { Some(words) } else { None }
                    });
                }
            }
        });
        results
    }

    fn draw(self, inputs: kanen::protocol::Inputs, (seed, total): (u32, usize)) {
        let ticket = self.drawing.wait();
        self.draws.set(None);
        spawn_local(async move {
            if let Some(result) = engine::draw(inputs, seed, total, &ticket, |draws| self.draws.set(Some(draws))).await
            {
                self.drawing.settle(result.map(Some));
            }
        });
    }

    pub fn outline(self) -> Arc<Outline> {
        self.outline.value.get()
    }
}
