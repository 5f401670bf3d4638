//! What a payer asks once the ICER is known: the price, the budget, and whether to wait for evidence.
//!
//! `rules` is Japan's price adjustment as dated data, and `appraisal` applies it to a model. `budget` follows an open
//! population. `study` values a trial, whose results `trial` simulates.

pub mod appraisal;
pub mod budget;
mod product;
pub mod rules;
pub mod study;
mod trial;

use crate::analysis::comparison::pair::Pair;
use crate::messages::payer::Refusal;
use crate::messages::request::Question;
use crate::model::Context;

/// What is missing or impossible in a payer's entries, so that the page can say it at the box.
pub fn refusal(context: &Context, pair: Pair, question: &Question) -> Option<Refusal> {
    match question {
        Question::Appraise(plan) => product::Product::of(context, pair, plan).err(),
        Question::Budget(plan) => budget::Intake::of(context, plan).err(),
        Question::Evsi { study, population } => study::check(context, study, population).err(),
        _ => None,
    }
}
