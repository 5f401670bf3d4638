//! The shipped studies, held to their papers.

mod every_study;
mod examples;
mod suenaga;
