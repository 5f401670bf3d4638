//! The adjusted price, the budget, and the value of a study.

mod appraisal;
mod budget;
mod study;
mod working;
