//! Telling work that is still wanted from work that is out of date.

use leptos::prelude::*;
use std::cell::Cell;
use std::rc::Rc;

/// Stands for some work for as long as it is wanted.
#[derive(Clone, Default)]
pub struct Ticket {
    is_cancelled: Rc<Cell<bool>>,
    done: Option<RwSignal<Option<f64>>>,
}

impl Ticket {
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.get()
    }

    pub fn cancel(&self) {
        self.is_cancelled.set(true);
    }

    pub fn is(&self, other: &Ticket) -> bool {
        Rc::ptr_eq(&self.is_cancelled, &other.is_cancelled)
    }

    /// `done` follows the share of the work that is done.
    pub fn telling(self, done: RwSignal<Option<f64>>) -> Ticket {
        Ticket { done: Some(done), ..self }
    }

    pub fn tell(&self, share: f64) {
        if let Some(done) = self.done.filter(|_| !self.is_cancelled()) {
            done.try_set(Some(share));
        }
    }
}

/// Hands out tickets, each of which cancels the one before. The last is cancelled with its owner.
#[derive(Clone, Copy)]
pub struct Latest(StoredValue<Held, LocalStorage>);

#[derive(Default)]
struct Held(Ticket);

impl Drop for Held {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Latest {
    pub fn new() -> Latest {
        Latest(StoredValue::new_local(Held::default()))
    }

    pub fn ticket(self) -> Ticket {
        let ticket = Ticket::default();
        self.0.set_value(Held(ticket.clone()));
        ticket
    }
}
