//! What the page and its workers share: settings, questions, blocks to show, and stored work.
//!
//! It is all plain data, so that the page can be built without the engine.

pub mod bench;
pub mod block;
pub mod clinic;
pub mod files;
pub mod history;
pub mod outline;
pub mod payer;
pub mod protocol;
pub mod quantity;
pub mod request;
pub mod settings;
pub mod studies;
pub mod survival;
pub mod wire;
pub mod workspace;
