//! The shipped studies, held to their papers.

mod every_study;
mod examples;
mod hasegawa;
mod ishida;
mod suenaga;
