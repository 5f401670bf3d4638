//! Kanen's engine.

mod error;
mod settings;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod text;

#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod formula;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod model;

pub use error::{Error, Position, Problem, Result};
#[cfg(feature = "engine")]
pub use model::Model;
pub use settings::Settings;
pub use text::{Language, Text};
