//! What a user can ask about a model. The page and the command line both fill these in.

use super::payer::{AppraisalPlan, BudgetPlan, StudyPlan};
use crate::Settings;
use serde::{Deserialize, Serialize};

/// Anything left out is the model's own choice.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PairChoice {
    pub strategy: Option<String>,
    pub comparator: Option<String>,
}

/// A parameter to vary. Anything left out comes from the parameter's own range.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "Axis", optional_fields))]
#[serde(default)]
pub struct AxisChoice {
    pub parameter: Option<String>,
    pub low: Option<f64>,
    pub high: Option<f64>,
    pub points: Option<usize>,
}

/// For whom, and when, a model's moves and formulas are read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Lens {
    pub strategy: Option<String>,
    pub cycle: usize,
    pub state_time: Option<usize>,
}

/// What a sensitivity chart shows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "kebab-case")]
pub enum Metric {
    #[default]
    Icer,
    NetBenefit,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(default)]
pub struct SavedScenario {
    pub name: String,
    pub settings: Settings,
}

/// The people whom a decision affects: so many a year, for so many years.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default)]
pub struct Population {
    pub people: Option<f64>,
    pub years: Option<f64>,
    pub discount: Option<f64>,
}

/// A calibration from the model file, one of the user's own, or the first changed by the second.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default)]
pub struct CalibrationPlan {
    pub name: Option<String>,
    /// Where there are any, these replace the named calibration's inputs.
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub inputs: Vec<InputPlan>,
    /// These join the named calibration's targets.
    #[cfg_attr(test, ts(as = "Option<_>", optional))]
    pub targets: Vec<TargetPlan>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default)]
pub struct InputPlan {
    pub parameter: String,
    pub low: f64,
    pub high: f64,
    pub prior_mean: Option<f64>,
    pub prior_sd: Option<f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields))]
#[serde(default)]
pub struct TargetPlan {
    pub measure: String,
    pub value: f64,
    pub sd: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Question {
    Compare,
    /// `strategy` is the one whose trace is drawn.
    Cohort {
        strategy: Option<String>,
    },
    Tornado {
        metric: Metric,
    },
    Elasticities,
    OneWay {
        axis: AxisChoice,
        metric: Metric,
    },
    Thresholds {
        axis: AxisChoice,
    },
    Price {
        price: AxisChoice,
        against: Option<AxisChoice>,
    },
    /// Maps the pair's `metric`, or without one the best strategy.
    TwoWay {
        x: AxisChoice,
        y: AxisChoice,
        metric: Option<Metric>,
    },
    Scenarios {
        saved: Vec<SavedScenario>,
    },
    Subgroups {
        choice: Option<String>,
    },
    /// The PSA's headline figures alone.
    Psa,
    Acceptability,
    Convergence,
    DrawnInputs,
    Information {
        population: Population,
        groups: Vec<Vec<String>>,
    },
    Matrix(Lens),
    /// The survival curves, with the PSA's band.
    Curves,
    PaperCheck,
    /// The study's own tables and curves.
    Extras,
    Calibration {
        plan: CalibrationPlan,
    },
    Audit,
    Appraise(AppraisalPlan),
    Budget(BudgetPlan),
    Evsi {
        study: StudyPlan,
        population: Population,
    },
}

impl Question {
    pub fn needs_draws(&self) -> bool {
        matches!(self, Question::Psa | Question::Acceptability | Question::Convergence) || self.waits_for_all_draws()
    }

    /// It is too slow to answer again as each share of the draws comes in.
    pub fn waits_for_all_draws(&self) -> bool {
        use Question::*;
        matches!(self, DrawnInputs | Information { .. } | Curves | Appraise(_) | Budget(_) | Evsi { .. })
    }
}
