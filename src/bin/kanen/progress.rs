//! A bar on standard error for work that takes a while. It shows only on a terminal, and is wiped when the work ends.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use kanen::base::progress::Meter;
use std::time::Duration;

/// Quicker work would only flicker.
const PATIENCE: Duration = Duration::from_millis(500);
const LENGTH: u64 = 1_000;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(work: &'static str) -> Progress {
        let style = ProgressStyle::with_template("{msg} {bar:30} {percent}%").unwrap_or(ProgressStyle::default_bar());
        let bar = ProgressBar::with_draw_target(Some(LENGTH), ProgressDrawTarget::hidden());
        Progress(bar.with_style(style).with_message(work))
    }

    /// `done` is a share of the whole.
    pub fn show(&self, done: f64) {
        show(&self.0, done);
    }

    pub fn meter(&self) -> Meter {
        let bar = self.0.clone();
        Meter::new(move |done| show(&bar, done))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}

fn show(bar: &ProgressBar, done: f64) {
    if bar.is_hidden() && bar.elapsed() > PATIENCE {
        bar.set_draw_target(ProgressDrawTarget::stderr());
    }
    bar.set_position((done * LENGTH as f64) as u64);
}
