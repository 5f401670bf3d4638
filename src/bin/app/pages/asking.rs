//! Keeps a page's view in step with the workspace.

use crate::state::{Answer, contents, results, state};
use crate::workers::{Desk, Draws, Inputs, Query};
use kanen::messages::protocol::{First, Part, Shown, View};
use kanen::messages::request::Question;
use kanen::messages::workspace::Page;
use leptos::prelude::*;

/// The view for `page`, kept in step with the workspace.
pub fn follow(page: Page) -> Answer<View> {
    let (state, results) = (state(), results());
    let answer = Answer::<View>::new();
    // The workspace may already be on the next page while this one is being taken down.
    let asked = state
        .watch(move |now| if now.view.page == page { contents::parts(now, &state.patient.read()) } else { Vec::new() });
    // The paper check takes no notice of the user's inputs, so it need not run again when they change.
    let inputs = Memo::new(move |_| match asked.get()[..] {
        [Part::Answer(Question::PaperCheck)] => Inputs { settings: Default::default(), ..results.inputs.get() },
        _ => results.inputs.get(),
    });
    // The draws of a run that was stopped must not pass for its result.
    let stopped = Memo::new(move |_| results.drawing.error.get().filter(|_| !results.drawing.is_pending.get()));
    Effect::new(move || {
        let (parts, width) = (asked.get(), state.width.get());
        let Some(first) = parts.first() else { return };
        let needs_draws = matches!(first, Part::Answer(question) if question.needs_draws());
        let needs_all = matches!(first, Part::Answer(question) if question.waits_for_all_draws());
        let is_enough = |draws: &Draws| draws.is_whole() || (!needs_all && stopped.with(Option::is_none));
        let draws = if needs_draws { results.draws.get().filter(is_enough) } else { None };
        if width == 0.0 || (needs_draws && draws.is_none()) {
            answer.wait();
            if let Some(error) = stopped.get() {
                answer.settle(Err(error));
            }
            return;
        }
        let (desk, what) = match parts[..] {
            [Part::Answer(Question::Compare)] => (Desk::Quick, Shown::First(First::Comparison { width })),
            _ => (Desk::Views, Shown::View { parts, width }),
        };
        let query = match draws {
            Some(draws) => Query::show_draws(draws, state.display.get(), what),
            None => Query::show(inputs.get(), state.display.get(), what),
        };
        answer.ask_for_view(desk, query);
    });
    answer
}
