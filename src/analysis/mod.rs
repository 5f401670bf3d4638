//! Questions asked of a model. Each answer is plain data that serialises to the command line's JSON.
//!
//! `finding` takes a question to the folder of its subject. `view` has a folder of the same name for each.

pub mod checks;
pub mod clinic;
pub mod comparison;
pub mod course;
pub mod finding;
pub mod paper;
pub mod payer;
pub mod sensitivity;
pub mod survival;
#[cfg(test)]
mod typescript;
pub mod uncertainty;

use crate::model::Context;
use crate::{Model, Result, Settings};
use checks::cautions;
use comparison::base_case;
use uncertainty::{draws, psa};

impl Model {
    /// Runs the base case of every strategy.
    pub fn run(&self, settings: &Settings) -> Result<base_case::Run> {
        base_case::run(&Context::new(self, settings)?)
    }

    /// The reasons to doubt its results with these settings. A sound model has none.
    pub fn cautions(&self, settings: &Settings) -> Result<Vec<cautions::Caution>> {
        Ok(cautions::of_model(&Context::new(self, settings)?, false))
    }

    /// Runs a PSA on this thread. The same seed gives the same digits everywhere.
    pub fn psa(&self, settings: &Settings, draws: usize, seed: u64) -> Result<psa::Psa> {
        let context = Context::new(self, settings)?;
        psa::summary(&context, &draws::Draws::run(&context, seed, 0..draws)?, context.wtp()?)
    }
}
