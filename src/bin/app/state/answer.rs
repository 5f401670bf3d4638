//! One request's answer, as signals.

use crate::workers::{self, Desk, Latest, Query, Ticket};
use kanen::messages::files::{FileRequest, FileResponse};
use kanen::messages::protocol::{Response, View};
use kanen::{Error, Result, text};
use leptos::prelude::*;
use leptos::task::spawn_local;

/// The last good answer to a request. It stays while a newer one is computed, or fails.
pub struct Answer<T> {
    pub value: RwSignal<T>,
    pub error: RwSignal<Option<Error>>,
    pub is_pending: RwSignal<bool>,
    /// The share of the work, once a worker has told it.
    pub done: RwSignal<Option<f64>>,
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
            done: RwSignal::new(None),
            latest: Latest::new(),
        }
    }

    /// Cancels the request before, and takes `read`'s part of the response.
    pub fn ask(self, desk: Desk, query: Query, read: fn(Response) -> Option<T>) {
        let ticket = self.wait();
        spawn_local(async move {
            if let Some(response) = workers::ask(desk, query, &ticket).await {
                self.settle(response.map(read));
            }
        });
    }

    /// The same for the worker that handles files.
    pub fn ask_files(self, request: FileRequest, read: impl FnOnce(FileResponse) -> Option<T> + 'static) {
        let ticket = self.wait();
        spawn_local(async move {
            if let Some(response) = workers::ask_files(&request, &ticket).await {
                self.settle(response.map(read));
            }
        });
    }

    /// Cancels the request before, ahead of another.
    pub fn wait(self) -> Ticket {
        if untrack(|| self.is_cancelled()) {
            self.error.set(None);
        }
        self.is_pending.set(true);
        self.done.set(None);
        self.latest.ticket().telling(self.done)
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
        self.settle(Err(cancelled()));
    }

    pub fn is_cancelled(self) -> bool {
        self.error.with(|error| error.as_ref().is_some_and(|error| *error == cancelled()))
    }

    pub fn is_stale(self) -> bool {
        self.is_pending.get() || self.error.with(Option::is_some)
    }
}

fn cancelled() -> Error {
    Error::new(
        text!("Cancelled.", "中止しました。"),
        text!("Change an input to compute it again.", "入力を変えると再計算します。"),
    )
}

impl Answer<View> {
    pub fn ask_for_view(self, desk: Desk, query: Query) {
        self.ask(desk, query, |response| if let Response::View(view) = response { Some(view) } else { None });
    }
}
