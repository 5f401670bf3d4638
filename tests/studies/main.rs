//! The shipped studies, held to their papers.

mod every_study;
