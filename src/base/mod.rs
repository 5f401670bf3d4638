//! What every layer needs: errors, text in two languages, numbers as people write and read them, and limits.
//!
//! Nothing here knows what a model is.

pub mod currency;
pub mod eq5d;
pub mod error;
pub mod format;
pub mod limits;
pub mod money;
pub mod number;
#[cfg(feature = "engine")]
pub mod order;
#[cfg(feature = "engine")]
pub mod progress;
pub mod text;
