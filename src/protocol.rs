//! Messages between the page and the workers that run the engine. Draws travel beside them, as typed arrays.

use crate::block::Block;
use crate::outline::{Outline, Study};
use crate::request::{PairChoice, Question};
use crate::workspace::ModelSource;
use crate::{Language, Problem, Settings};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::collections::BTreeMap;

/// All that a result's numbers depend on.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Inputs {
    pub model: ModelSource,
    pub settings: Settings,
}

/// How results are put to the reader.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Display {
    pub pair: PairChoice,
    pub language: Language,
    pub yen: bool,
}

/// Describes the draws that travel with a request.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DrawsSent {
    pub seed: u32,
    pub invalid: Vec<Invalid>,
}

/// The draws that failed at one place in the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invalid {
    pub place: String,
    pub count: usize,
    /// Counted from 1.
    pub first_draw: usize,
    pub example: Problem,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Part {
    Answer(Question),
    Structure,
    Clinic,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request<S = Shown> {
    /// Each shipped model's id and text.
    Studies(Vec<(String, String)>, Language),
    Outline(ModelSource, Language),
    /// Runs `count` of `total` draws, starting at `first`.
    Draws {
        inputs: Inputs,
        seed: u32,
        first: usize,
        count: usize,
        total: usize,
    },
    Show {
        inputs: Inputs,
        display: Display,
        draws: Option<DrawsSent>,
        what: S,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum First {
    Headline,
    Sureness,
    Comparison { width: f64 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shown {
    /// What the page shows on opening, which the smaller worker can make too.
    First(First),
    View {
        parts: Vec<Part>,
        width: f64,
    },
    Report,
    DrawsCsv,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Response {
    Studies(Vec<Study>),
    Outline(Box<Outline>),
    Text(String),
    Draws(Vec<Invalid>),
    Headline(Headline),
    View(View),
    File(ByteBuf),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    pub verdict: String,
    pub head_to_head: String,
    pub wtp: f64,
    /// The ids of the strategy and comparator in use.
    pub pair: (String, String),
    /// The inputs that differ from the model's own, shares that moved with another included.
    pub values: BTreeMap<String, f64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub blocks: Vec<Block>,
    /// The parameters on the view's axes, which the engine picks where the user has not.
    pub axes: Vec<String>,
    /// A calibration's values, for the user to adopt.
    pub fitted: Vec<(String, f64)>,
}
