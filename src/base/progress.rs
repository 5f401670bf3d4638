//! How far long work has come. Work divides itself into steps, and a step may divide its own share again.
//!
//! ```
//! use kanen::base::progress::Meter;
//! let (send, told) = std::sync::mpsc::channel();
//! let meter = Meter::new(move |done| send.send(done).unwrap());
//! for inner_steps in meter.over([2, 1]) {
//!     meter.over(0..inner_steps).for_each(drop);
//! }
//! assert_eq!(told.try_iter().collect::<Vec<_>>(), [0.25, 0.5]);
//! ```

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// No bar can show a smaller advance.
const VISIBLE: f64 = 0.005;

/// The default tells no one.
#[derive(Clone, Default)]
pub struct Meter(Option<Arc<Mutex<Reading>>>);

struct Reading {
    tell: Box<dyn Fn(f64) + Send>,
    told: f64,
    step: Share,
}

/// A part of the whole work.
#[derive(Clone, Copy)]
struct Share {
    from: f64,
    size: f64,
}

const WHOLE: Share = Share { from: 0.0, size: 1.0 };

impl Meter {
    /// `tell` is given the share that is done, which only rises.
    pub fn new(tell: impl Fn(f64) + Send + 'static) -> Meter {
        Meter(Some(Arc::new(Mutex::new(Reading { tell: Box::new(tell), told: 0.0, step: WHOLE }))))
    }

    fn reading(&self) -> Option<MutexGuard<'_, Reading>> {
        Some(self.0.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Divides the step in hand into `count` equal ones, for as long as the result is kept.
    pub fn steps(&self, count: usize) -> Steps<'_> {
        Steps { meter: self, whole: self.reading().map_or(WHOLE, |reading| reading.step), count, begun: 0 }
    }

    /// Each item is a step.
    pub fn over<I: IntoIterator<IntoIter: ExactSizeIterator>>(&self, items: I) -> impl Iterator<Item = I::Item> {
        let items = items.into_iter();
        let mut steps = self.steps(items.len());
        items.inspect(move |_| steps.begin())
    }
}

pub struct Steps<'a> {
    meter: &'a Meter,
    whole: Share,
    count: usize,
    begun: usize,
}

impl Steps<'_> {
    /// Ends the last step, if there was one, and begins the next.
    pub fn begin(&mut self) {
        self.begin_several(1);
    }

    /// Begins a step that takes as long as `count` of the others.
    pub fn begin_several(&mut self, count: usize) {
        let at = |steps: usize| self.whole.from + self.whole.size * (steps as f64 / self.count as f64).min(1.0);
        let (from, to) = (at(self.begun), at(self.begun + count));
        self.begun += count;
        let Some(mut reading) = self.meter.reading() else { return };
        reading.step = Share { from, size: to - from };
        if from >= reading.told + VISIBLE {
            reading.told = from;
            (reading.tell)(from);
        }
    }
}

impl Drop for Steps<'_> {
    fn drop(&mut self) {
        if let Some(mut reading) = self.meter.reading() {
            reading.step = self.whole;
        }
    }
}
