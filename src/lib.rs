//! Kanen's engine.

mod error;
#[doc(hidden)]
pub mod file_messages;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod limits;
mod settings;
#[doc(hidden)]
pub mod text;

#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod analysis;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod cohort;
#[doc(hidden)]
pub mod format;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod formula;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod protocol;
#[doc(hidden)]
pub mod request;

#[cfg(feature = "files")]
#[doc(hidden)]
pub mod edit;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod file_service;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod import;

pub use error::{Error, Position, Problem, Result};
#[cfg(feature = "engine")]
pub use model::Model;
pub use settings::Settings;
pub use text::{Language, Text};
