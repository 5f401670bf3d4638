//! One worker and its queue. Stale work is dropped or cut short, and a worker that fails is replaced.

use super::ticket::Ticket;
use crate::browser::host::{self, WorkerHandle};
use futures_channel::oneshot;
use js_sys::Float64Array;
use leptos::prelude::set_timeout;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;
use wasm_bindgen::prelude::*;

/// Stale work that ends sooner than this is cheaper to wait for than a new worker is to start.
const PATIENCE: Duration = Duration::from_millis(400);

/// The numbers of some draws. They stay in JavaScript's memory, since the page only passes them on.
pub struct Share(pub Float64Array);

impl Drop for Share {
    fn drop(&mut self) {
        host::free(&self.0);
    }
}

/// A request with all that it needs, so that a new worker can answer it too.
#[derive(Default)]
pub struct Message {
    pub request: JsValue,
    /// The model's text, or `undefined`.
    pub model: JsValue,
    pub shares: Vec<Rc<Share>>,
    /// How many numbers the shares will hold once their PSA ends.
    pub room: usize,
}

struct Job {
    message: Message,
    ticket: Ticket,
    /// Dropped unanswered when the job is cancelled. An error says why the worker failed.
    reply: oneshot::Sender<Result<JsValue, String>>,
    has_failed_once: bool,
}

#[derive(Default)]
struct Queue {
    worker: Option<WorkerHandle>,
    running: Option<Job>,
    /// Counts the jobs started, so that a timer can tell whether its own is still running.
    started: usize,
    waiting: VecDeque<Job>,
}

impl Queue {
    fn stop_worker(&mut self) {
        if let Some(worker) = self.worker.take() {
            worker.stop();
        }
    }
}

#[derive(Clone)]
pub struct Lane {
    script: &'static str,
    queue: Rc<RefCell<Queue>>,
}

impl Lane {
    /// The worker starts with the first job.
    pub fn new(script: &'static str) -> Lane {
        Lane { script, queue: Rc::default() }
    }

    /// Its jobs, running or waiting.
    pub fn load(&self) -> usize {
        let queue = self.queue.borrow();
        usize::from(queue.running.is_some()) + queue.waiting.len()
    }

    /// Queues the message at once.
    pub fn send(&self, message: Message, ticket: &Ticket) -> oneshot::Receiver<Result<JsValue, String>> {
        let (reply, receiver) = oneshot::channel();
        self.queue.borrow_mut().waiting.push_back(Job {
            message,
            ticket: ticket.clone(),
            reply,
            has_failed_once: false,
        });
        self.advance();
        receiver
    }

    fn advance(&self) {
        let mut queue = self.queue.borrow_mut();
        queue.waiting.retain(|job| !job.ticket.is_cancelled());
        if queue.running.is_some() {
            return;
        }
        let Some(job) = queue.waiting.pop_front() else { return };
        let Message { request, model, shares, room } = &job.message;
        let shares = shares.iter().map(|share| &share.0).collect();
        queue.worker.get_or_insert_with(|| self.spawn()).post(request, model, &shares, *room);
        queue.running = Some(job);
        queue.started += 1;
        self.clone().watch(queue.started);
    }

    fn spawn(&self) -> WorkerHandle {
        let lane = self.clone();
        host::spawn(self.script, &Closure::<dyn Fn(JsValue)>::new(move |reply| lane.receive(reply)).into_js_value())
    }

    fn watch(self, job: usize) {
        let look = move || {
            let mut queue = self.queue.borrow_mut();
            let Some(running) = queue.running.as_ref().filter(|_| queue.started == job) else { return };
            if !running.ticket.is_cancelled() {
                return self.clone().watch(job);
            }
            queue.running = None;
            queue.stop_worker();
            drop(queue);
            self.advance();
        };
        set_timeout(look, PATIENCE);
    }

    fn receive(&self, reply: JsValue) {
        let mut queue = self.queue.borrow_mut();
        if let Some(done) = reply.as_f64() {
            return queue.running.iter().for_each(|job| job.ticket.tell(done));
        }
        let failure = reply.as_string();
        if failure.is_some() {
            queue.stop_worker();
        }
        match (queue.running.take().filter(|job| !job.ticket.is_cancelled()), failure) {
            (Some(job), Some(_)) if !job.has_failed_once => {
                queue.waiting.push_front(Job { has_failed_once: true, ..job })
            }
            (Some(job), failure) => _ = job.reply.send(failure.map_or(Ok(reply), Err)),
            (None, _) => {}
        }
        drop(queue);
        self.advance();
    }
}
