//! Kanen's engine: Markov cohort models and their probabilistic sensitivity analysis.
//!
//! It has no browser, files, clock or threads of its own, and knows no disease.
//!
//! ```
//! use kanen::{Model, Settings};
//!
//! let model = Model::load(kanen::study("treat-or-wait")?)?;
//! let settings = Settings::default().setting("start_age", 65.0);
//! let run = model.run(&settings)?;
//! assert_eq!(run.best, ["treat"]);
//! let psa = model.psa(&settings, 1_000, 1)?;
//! assert!(psa.strategies[1].probability_best > 0.9);
//! # Ok::<(), kanen::Error>(())
//! ```
//!
//! What these pages list is the public API, and keeps working in later versions. The hidden modules serve the
//! crate's own binaries and tests, and may change.

mod error;
#[cfg(feature = "engine")]
mod order;
mod preview;
mod settings;

// Shared with the page, which is built without the engine.
#[doc(hidden)]
pub mod block;
#[doc(hidden)]
pub mod eq5d;
#[doc(hidden)]
pub mod file_messages;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod limits;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod outline;
#[doc(hidden)]
pub mod protocol;
#[doc(hidden)]
pub mod request;
#[doc(hidden)]
pub mod spreadsheet;
#[doc(hidden)]
pub mod studies;
#[doc(hidden)]
pub mod supplement;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod workspace;

#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod analysis;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod chart;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod cohort;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod formula;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod model;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod report;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod service;
#[cfg(all(feature = "engine", feature = "web"))]
#[doc(hidden)]
pub mod service_binding;
#[cfg(feature = "engine")]
#[doc(hidden)]
pub mod view;

#[cfg(feature = "files")]
#[doc(hidden)]
pub mod edit;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod file_service;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod import;
#[cfg(feature = "files")]
#[doc(hidden)]
pub mod workbook;

pub use error::{Error, Position, Problem, Result};
pub use settings::Settings;
pub use text::{Language, Text};

#[cfg(feature = "engine")]
#[doc(inline)]
pub use {
    analysis::base_case::{Run, StrategyResult},
    analysis::frontier::Status,
    analysis::uncertainty::{Psa, PsaStrategy},
    model::Model,
    studies::source as study,
};
