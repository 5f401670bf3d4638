//! The shipped studies, held to their papers.

mod every_study;
mod examples;
mod hasegawa;
mod hayashida;
mod hayashida_cohort;
mod ishida;
mod kaishima;
mod measuring;
mod suenaga;
mod views;
