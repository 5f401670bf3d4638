//! The shipped studies, held to their papers.

mod answers;
mod charts;
mod clinic;
mod diagrams;
mod every_study;
mod examples;
mod hasegawa;
mod hayashida;
mod hayashida_cohort;
mod hcv_japan;
mod ishida;
mod kaishima;
mod measuring;
mod paper_view;
mod progress;
mod report;
mod showing;
mod suenaga;
mod views;
