//! What a payer enters beside a model: for a price adjustment, a budget, and a study. Money is in the model's currency.

use super::request::{AxisChoice, Population};
use crate::base::limits;
use crate::{Error, Problem, Text, text};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default)]
pub struct AppraisalPlan {
    /// The parameter that is the product's price, or a factor on it. The default is the model's own price.
    pub price: Option<String>,
    /// The same price in another unit, such as for a tablet. It does not change the model's.
    pub unit_price: Option<f64>,
    pub premium: Option<f64>,
    /// In place of `premium`: the premium over the price without it.
    pub premium_rate: Option<f64>,
    /// The operating profit, for a product that was priced by its costs.
    pub profit: Option<f64>,
    /// It is given special consideration, as for cancer, children or a designated disease.
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub special: bool,
    /// It meets the conditions for a rise.
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub qualifies: bool,
}

/// What is left out is the model's own. A list's last number repeats.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default)]
pub struct BudgetPlan {
    pub years: Option<usize>,
    /// The people who enter at the start of each year.
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub entrants: Vec<f64>,
    /// The share of each year's entrants who get the strategy in place of its comparator.
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub uptake: Vec<f64>,
}

impl BudgetPlan {
    pub fn over(&self, own: &BudgetPlan) -> BudgetPlan {
        let either = |given: &[f64], own: &[f64]| if given.is_empty() { own.to_vec() } else { given.to_vec() };
        BudgetPlan {
            years: self.years.or(own.years),
            entrants: either(&self.entrants, &own.entrants),
            uptake: either(&self.uptake, &own.uptake),
        }
    }

    pub fn check(&self) -> Result<(), Refusal> {
        let (years, most) = (self.year_count(), limits::BUDGET_YEARS);
        if !(1..=most).contains(&years) || self.entrants.len().max(self.uptake.len()) > most {
            let message = text!("A budget covers 1 to {most} years.", "予算の期間は 1〜{most} 年です。");
            return Err(Slot::Years.impossible(message));
        }
        if let Some(people) = self.entrants.iter().find(|people| !(0.0..=limits::ENTRANTS).contains(*people)) {
            return Err(Slot::Entrants.impossible(text!(
                "A year's entrants cannot be {people}. They number from 0 to 10 billion.",
                "対象者数に {people} は使えません。0〜100億人の範囲です。"
            )));
        }
        match self.uptake.iter().find(|share| !(0.0..=1.0).contains(*share)) {
            Some(share) => Err(Slot::Uptake.impossible(text!(
                "The uptake cannot be {share}. It lies between 0 and 1: for 20%, write 20% or 0.2.",
                "普及率に {share} は使えません。0〜1 の範囲で、20% なら 20% か 0.2 と入力してください。"
            ))),
            None => Ok(()),
        }
    }

    /// Five, unless it is stated or a list is longer.
    pub fn year_count(&self) -> usize {
        self.years.unwrap_or(self.entrants.len().max(self.uptake.len()).max(5))
    }
}

/// A list's number for a year, counted from 0.
pub fn in_year(list: &[f64], year: usize) -> Option<f64> {
    list.get(year).or(list.last()).copied()
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Design {
    /// One arm counts events, whose chance is an input.
    #[default]
    Binary,
    /// Two arms do, each with its own input.
    BinaryTwoArms,
    /// One arm measures something whose mean is an input.
    Normal,
    /// Two arms do, and the difference of their means is an input.
    NormalTwoArms,
}

impl Design {
    pub const ALL: [Design; 4] = [Design::Binary, Design::BinaryTwoArms, Design::Normal, Design::NormalTwoArms];

    pub fn is_binary(self) -> bool {
        matches!(self, Design::Binary | Design::BinaryTwoArms)
    }

    pub fn arms(self) -> usize {
        1 + usize::from(matches!(self, Design::BinaryTwoArms | Design::NormalTwoArms))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default)]
pub struct StudyPlan {
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub design: Design,
    /// The parameter that the study measures.
    pub input: Option<String>,
    /// That of the second arm of `binary-two-arms`.
    pub second_input: Option<String>,
    /// Of one patient's measurement, in a normal design.
    pub sd: Option<f64>,
    /// Patients in each arm.
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub sizes: Vec<usize>,
    pub fixed_cost: Option<f64>,
    pub patient_cost: Option<f64>,
}

/// All that a payer has entered, for a report.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Plans {
    pub price: AxisChoice,
    pub price_against: AxisChoice,
    pub appraisal: AppraisalPlan,
    pub budget: BudgetPlan,
    pub study: StudyPlan,
    pub population: Population,
}

/// One entry of a plan, which has a box of its own in the page.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Slot {
    Price,
    UnitPrice,
    Premium,
    Profit,
    Years,
    Entrants,
    Uptake,
    Input,
    SecondInput,
    Sd,
    Sizes,
    FixedCost,
    PatientCost,
    People,
}

/// Why a plan cannot be run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Refusal {
    pub slot: Slot,
    /// Otherwise what was entered is impossible.
    pub is_missing: bool,
    pub message: Text,
}

impl Slot {
    pub fn missing(self, message: Text) -> Refusal {
        Refusal { slot: self, is_missing: true, message }
    }

    pub fn impossible(self, message: Text) -> Refusal {
        Refusal { slot: self, is_missing: false, message }
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Error {
        Problem::new(refusal.message, Text::default()).into()
    }
}
