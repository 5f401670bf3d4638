//! What the page needs to know of a model to offer its inputs, in one language.

use super::clinic::Form;
use super::payer::BudgetPlan;
use super::quantity::Quantity;
use super::workspace::Page;
use crate::Problem;
use crate::messages::request::InputPlan;
use serde::{Deserialize, Serialize};

/// An entry in the study picker.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Study {
    pub id: String,
    pub title: String,
    pub question: String,
    /// How well it reproduces its paper, or for an example what it asks.
    pub summary: String,
    pub reconstructed: bool,
    pub is_example: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub title: String,
    pub question: String,
    pub authors: String,
    pub citation: String,
    pub reconstructed: bool,
    pub checksum: String,
    pub cost_benefit: bool,
    /// `None` where the answer does not depend on one.
    pub threshold: Option<Quantity>,
    pub yen_rate: Option<f64>,
    /// For any amount that is not one of its inputs.
    pub money: Quantity,
    /// The views that have nothing to say about this model.
    pub silent_pages: Vec<Page>,
    /// Whether it asks which strategy is best, so that a pair matters.
    pub is_a_choice: bool,
    pub choices: Vec<ChoiceInput>,
    pub parameters: Vec<NumberInput>,
    pub formulas: Vec<String>,
    pub strategies: Vec<Entry>,
    pub has_groups: bool,
    pub has_extras: bool,
    pub scenarios: Vec<(Entry, crate::Settings)>,
    pub calibrations: Vec<(Entry, Vec<InputPlan>)>,
    pub tables: Vec<String>,
    pub curves: Vec<Entry>,
    /// How many draws the model brings with it, which is the most that can be run.
    pub own_draws: Option<usize>,
    /// Measures to suggest as calibration targets.
    pub measures: Vec<String>,
    pub clinic: Form,
    pub budget: BudgetPlan,
    pub warnings: Vec<Problem>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub id: String,
    pub label: String,
    pub note: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ChoiceInput {
    pub id: String,
    pub label: String,
    pub main: bool,
    pub is_subgroup: bool,
    pub default: String,
    pub options: Vec<Entry>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct NumberInput {
    pub id: String,
    pub label: String,
    pub unit: String,
    pub quantity: Quantity,
    pub value: f64,
    pub range: Option<(f64, f64)>,
    pub step: Option<f64>,
    pub distribution: String,
    pub source: String,
    pub section: String,
    /// Its id and its label.
    pub status: Option<(String, String)>,
    pub main: bool,
    pub is_utility: bool,
}
