//! How sure the answer is.
//!
//! `sampling` draws the inputs, `draws` runs them, `psa` sums up the results, and `information` values further research.

pub mod draws;
pub mod estimate;
pub(super) mod gains;
pub mod information;
pub mod psa;
mod regression;
pub mod sampling;
mod tables;
pub(super) mod variates;
