//! Messages between the page and the workers that run the engine. The model's text and the draws travel beside them,
//! and a worker is sent only what it lacks.

use crate::messages::block::Block;
use crate::messages::clinic::{Awaited, Visit};
use crate::messages::outline::{Outline, Study};
use crate::messages::payer::{Plans, Refusal};
use crate::messages::request::{PairChoice, Question};
use crate::messages::survival::OddRuns;
use crate::{Language, Problem, Settings};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use std::collections::BTreeMap;

/// How results are put to the reader.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Display {
    pub pair: PairChoice,
    pub language: Language,
    pub yen: bool,
}

/// Describes the draws that a request is about.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DrawsSent {
    pub seed: u32,
    /// One for each share of them, in order.
    pub digests: Vec<Digest>,
}

/// Enough about some draws to say how sure a verdict is, without their numbers.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Digest {
    pub count: usize,
    pub is_varied: bool,
    /// How often each strategy is best, with ties shared.
    pub wins: Vec<f64>,
    /// For each strategy.
    pub totals: Vec<Sums>,
    pub invalid: Vec<Invalid>,
    pub odd: Vec<OddRuns>,
}

/// Over the valid draws. A loss is the shortfall from that draw's best net benefit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sums {
    pub cost: f64,
    pub effect: f64,
    pub squared_loss: f64,
}

/// The draws that failed at one place in the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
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
    Structure(super::request::Lens),
    Clinic(Visit),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Request<S = Shown> {
    /// Each shipped model's id and text.
    Studies(Vec<(String, String)>, Language),
    Outline(Language),
    /// Runs `count` of `total` draws, starting at `first`.
    Draws {
        settings: Settings,
        seed: u32,
        first: usize,
        count: usize,
        total: usize,
    },
    Show {
        settings: Settings,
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
    /// `parts` are those of the view from which it is exported.
    Report {
        parts: Vec<Part>,
        plans: Box<Plans>,
    },
    DrawsCsv(DrawsTable),
}

/// Which of the draws' numbers a file holds. The last three are what SAVI, BCEA and voi read.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum DrawsTable {
    Whole,
    Parameters,
    Costs,
    Effects,
}

impl DrawsTable {
    pub const PARTS: [DrawsTable; 3] = [DrawsTable::Parameters, DrawsTable::Costs, DrawsTable::Effects];

    /// For its file.
    pub fn name(self) -> &'static str {
        ["draws", "parameters", "costs", "effects"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Response {
    Studies(Vec<Study>),
    Outline(Box<Outline>),
    Text(String),
    Draws(Digest),
    Headline(Headline),
    Sureness(Sureness),
    View(View),
    File(ByteBuf),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Headline {
    /// The first sentence.
    pub verdict: String,
    /// The evidence for it. It may be empty.
    pub head_to_head: String,
    /// Whose answer it is. It is empty for an unchanged model with no authors.
    pub attribution: String,
    /// One line for each choice, input or threshold that differs from the model's own.
    pub changes: Vec<String>,
    /// About the model and its inputs. Those about the PSA come with its [`Sureness`].
    pub cautions: Vec<String>,
    pub wtp: f64,
    /// The ids of the strategy and comparator in use.
    pub pair: (String, String),
    /// The inputs that differ from the model's own: the user's, shares that moved, and what the options set.
    pub values: BTreeMap<String, f64>,
    /// The range and distribution of each of those, in words, as they have followed.
    pub spreads: BTreeMap<String, Spread>,
    /// For each input that an option sets, the value that it has unless the user gives one, and a line that says so.
    pub set_by_options: BTreeMap<String, SetByOption>,
}

/// Either is empty where the input has none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Spread {
    pub range: String,
    pub distribution: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SetByOption {
    pub value: f64,
    pub note: String,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Sureness {
    /// Empty for a model that is not a choice between strategies.
    pub sentence: String,
    pub cautions: Vec<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub blocks: Vec<Block>,
    /// The parameters on the view's axes, which the engine picks where the user has not.
    pub axes: Vec<String>,
    /// The view cannot be drawn on the ICER, so the page does not offer that.
    pub lacks_icer: bool,
    /// What a clinic's sheet waits for, which is all that the blocks then say.
    pub awaited: Option<Awaited>,
    /// What stops a payer's question, which is all that the blocks then say.
    pub refusal: Option<Refusal>,
    /// A calibration's values, for the user to adopt.
    pub fitted: Vec<(String, f64)>,
}
