//! The controls above each view. They change what is asked of the model, and never the model.

mod axis;
mod calibration;
mod comparison;
mod patient;
mod payer;
mod row;
mod scenarios;
mod uncertainty;

pub use calibration::Calibration;
pub use row::Controls;
