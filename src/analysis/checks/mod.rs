//! Whether a model and its inputs can be trusted, judged from themselves alone.
//!
//! `inputs`, `timing`, `amounts` and `draws` each find a kind of `doubt`. Those that the file does not explain become the
//! `cautions` beside every answer. The `audit` lists them with slower tests, and with what is explained.

mod amounts;
pub mod audit;
pub mod cautions;
mod conversion;
mod curves;
mod doubt;
mod draws;
mod inputs;
mod payer;
mod timing;
