//! A model file becomes a checked [`Model`]. `read` knows the file format; the types here do not.
//!
//! A [`Context`] is a model with the user's settings. Its [`Context::input`] is the one place that says what an input is
//! now: its value, range and distribution, and where they came from. `kinds` says what each input stands for, `following`
//! how its spread follows a new value, and `lower` what each name means under the choices, groups and strategies.

pub mod clinic;
mod context;
mod distribution;
mod following;
pub mod headline;
mod input;
mod kinds;
pub(crate) mod life_tables;
mod lower;
mod names;
mod paper;
mod quantile;
mod read;
pub mod shipped;
pub mod survival;
mod uses;

pub use context::Context;
pub use distribution::{Distribution, Joint, JointKind, pert_shapes};
pub use following::Following;
pub use input::{Hold, Input, Origin};
pub use lower::{GroupTotals, Lowering, Moment, NEVER, NOTICEABLE, Varied};
pub use names::{circle, find, unknown, unknown_function};
pub use paper::{Calibration, Curve, Figure, FreeInput, Paper, Published, Sheet, SheetCell, Tolerance, Unchecked};
pub use read::syntax_problem;

use crate::formula::{Expr, Table};
use crate::messages::payer::BudgetPlan;
use crate::messages::quantity::Kind;
use crate::{Problem, Result, Settings, Text};
use indexmap::IndexMap;
use serde::Serialize;
use sha2::{Digest, Sha256};

/// The start's name among states and chance nodes. It is in brackets, since a state may be called `start`.
pub const START: &str = "[start]";

/// Named things in the file's order.
pub type Named<T> = IndexMap<String, T, rustc_hash::FxBuildHasher>;

/// The column names and rows of a table that was read from a file.
pub type TableData = (Vec<String>, Vec<Vec<f64>>);

/// A checked model, ready to run.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) source: String,
    pub(crate) title: Text,
    pub(crate) question: Text,
    /// The first sentence of a model that is not a choice between strategies.
    pub(crate) headline: Option<Text>,
    pub(crate) currency: String,
    pub(crate) yen_rate: Option<f64>,
    pub(crate) run: Run,
    pub(crate) outcomes: Named<Outcome>,
    pub(crate) compare: Compare,
    pub(crate) parameters: Named<Parameter>,
    pub(crate) joints: Vec<Joint>,
    pub(crate) tables: Vec<Table>,
    /// For each table by name, its columns by name.
    pub(crate) columns: Named<Named<usize>>,
    pub(crate) formulas: Named<Formula>,
    pub(crate) functions: Named<OwnFunction>,
    pub(crate) survival: Named<survival::SurvivalCurve>,
    pub(crate) partition: Option<survival::Partition>,
    pub(crate) mortality: Option<Mortality>,
    pub(crate) start: Branches,
    pub(crate) start_once: Amounts,
    pub(crate) chances: Named<Chance>,
    pub(crate) states: Named<State>,
    /// Where the file puts nodes in the diagram. `None` is the start.
    pub(crate) positions: Vec<(Option<Place>, (f64, f64))>,
    pub(crate) clocks: Named<usize>,
    pub(crate) choices: Named<Choice>,
    pub(crate) groups: Named<Group>,
    pub(crate) strategies: Named<Variant>,
    pub(crate) scenarios: Named<Scenario>,
    pub(crate) clinic: Option<clinic::Clinic>,
    pub(crate) budget: BudgetDefaults,
    pub(crate) paper: Paper,
    pub(crate) explained: Vec<Explained>,
    pub(crate) warnings: Vec<Problem>,
}

impl Model {
    /// Reads a model whose tables are all inside it, and reports every error at once.
    pub fn load(source: &str) -> Result<Model> {
        Model::load_with_tables(source, &|_| None)
    }

    /// Reads a model, asking `read_table` for each `file = "…"`. It answers `None` where it has no such file.
    #[doc(hidden)]
    pub fn load_with_tables(source: &str, read_table: &dyn Fn(&str) -> Option<Result<TableData>>) -> Result<Model> {
        let (model, problems) = read::model(source, read_table)?;
        if problems.is_empty() { Ok(model) } else { Err(crate::Error { problems }) }
    }

    /// As much as can be read of a model, with its errors. One that has any can be drawn and listed, but never run.
    #[doc(hidden)]
    pub fn load_in_part(source: &str) -> Result<(Model, Vec<Problem>)> {
        read::model(source, &|_| None)
    }

    pub fn title(&self) -> &Text {
        &self.title
    }

    /// What is suspicious but does not stop the model from running.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// SHA-256 of the model's text, in hexadecimal.
    pub fn checksum(&self) -> String {
        Sha256::digest(self.source.as_bytes()).iter().map(|byte| format!("{byte:02x}")).collect()
    }

    #[doc(hidden)]
    pub fn source(&self) -> &str {
        &self.source
    }

    #[doc(hidden)]
    pub fn scenario(&self, name: &str) -> Result<&Settings> {
        Ok(&self.scenarios[find(&self.scenarios, name, crate::text!("scenario", "シナリオ"))?].settings)
    }

    #[doc(hidden)]
    pub fn calibrations(&self) -> impl Iterator<Item = &str> {
        self.paper.calibrations.keys().map(String::as_str)
    }

    #[doc(hidden)]
    pub fn parameters(&self) -> impl Iterator<Item = (&str, &Parameter)> {
        self.parameters.iter().map(|(name, parameter)| (name.as_str(), parameter))
    }

    #[doc(hidden)]
    pub fn paper(&self) -> &Paper {
        &self.paper
    }

    #[doc(hidden)]
    pub fn clinic(&self) -> Option<&clinic::Clinic> {
        self.clinic.as_ref()
    }

    /// How many draws it brings with it, if any. A PSA cannot have more.
    #[doc(hidden)]
    pub fn own_draws(&self) -> Option<usize> {
        self.joints
            .iter()
            .find_map(|joint| if let JointKind::Rows(rows) = &joint.kind { Some(rows.len()) } else { None })
    }

    pub(crate) fn strategy(&self, name: &str) -> Result<usize> {
        Ok(find(&self.strategies, name, crate::text!("strategy", "戦略"))?)
    }

    pub(crate) fn parameter(&self, name: &str) -> Result<usize> {
        Ok(find(&self.parameters, name, crate::text!("parameter", "パラメータ"))?)
    }

    pub(crate) fn place_name(&self, place: Place) -> &str {
        match place {
            Place::State(state) => key(&self.states, state),
            Place::Chance(chance) => key(&self.chances, chance),
        }
    }

    pub(crate) fn branches(&self, place: Place) -> &Branches {
        match place {
            Place::State(state) => &self.states[state].to,
            Place::Chance(chance) => &self.chances[chance].to,
        }
    }

    /// The start's, or a place's.
    pub(crate) fn branches_from(&self, origin: Option<Place>) -> &Branches {
        origin.map_or(&self.start, |place| self.branches(place))
    }

    /// The start, and then each chance node and state.
    pub(crate) fn origins(&self) -> impl Iterator<Item = Option<Place>> + Clone + use<> {
        let places = (0..self.chances.len()).map(Place::Chance).chain((0..self.states.len()).map(Place::State));
        [None].into_iter().chain(places.map(Some))
    }

    pub(crate) fn origin_name(&self, origin: Option<Place>) -> &str {
        origin.map_or(START, |place| self.place_name(place))
    }

    /// Whether anyone can leave a state, as they cannot in a decision tree.
    pub(crate) fn has_moves(&self) -> bool {
        self.mortality.is_some() || self.states.values().any(|state| !state.to.named.is_empty())
    }

    /// Whether it asks which of several strategies is best.
    pub(crate) fn is_a_choice(&self) -> bool {
        self.strategies.len() > 1 && self.headline.is_none()
    }

    /// Whether its answer depends on what is paid for a unit of effect.
    pub(crate) fn has_threshold(&self) -> bool {
        self.is_a_choice() && !(self.compare.cost_benefit || self.compare.is_one_sided())
    }

    /// What turns its amounts into yen, if that is known.
    pub(crate) fn rate_to_yen(&self) -> Option<f64> {
        if crate::base::currency::code(&self.currency) == "JPY" { Some(1.0) } else { self.yen_rate }
    }

    /// Whether a parameter or a named formula has this name.
    pub(crate) fn has_value(&self, name: &str) -> bool {
        self.parameters.contains_key(name) || self.formulas.contains_key(name)
    }

    pub(crate) fn value_names(&self) -> impl Iterator<Item = &str> {
        self.parameters.keys().chain(self.formulas.keys()).map(String::as_str)
    }

    /// The table and column that a call such as `life.q` reads.
    pub(crate) fn column(&self, call: &str) -> Option<(usize, usize)> {
        let (table, column) = call.split_once('.')?;
        let (table, _, columns) = self.columns.get_full(table)?;
        Some((table, *columns.get(column)?))
    }
}

/// The name of the item at `index`.
pub fn key<T>(named: &Named<T>, index: usize) -> &str {
    named.get_index(index).map_or("", |(name, _)| name)
}

#[derive(Clone, Debug)]
pub struct Formula {
    pub text: String,
    pub expr: Expr,
    /// The byte at which `text` starts in the model's source.
    pub offset: usize,
}

impl Formula {
    pub fn number(value: f64, offset: usize) -> Formula {
        Formula { text: value.to_string(), expr: Expr::Number(value), offset }
    }

    /// A formula that the user typed outside any file.
    pub fn typed(text: &str) -> Result<Formula> {
        let hint = crate::text!("Write it like icer(a, b).", "icer(a, b) のように書いてください。");
        let expr = crate::formula::parse(text).map_err(|error| {
            crate::Error::new(crate::text!("`{text}`: {}", "`{text}`: {}", error.message), error.hint.unwrap_or(hint))
        })?;
        Ok(Formula { text: text.to_owned(), expr, offset: 0 })
    }

    /// A formula that the engine itself supplies.
    pub(crate) fn built_in(text: &str) -> Formula {
        let expr = crate::formula::parse(text).expect("built-in formulas are well formed");
        Formula { text: text.to_owned(), expr, offset: 0 }
    }
}

impl Default for Formula {
    fn default() -> Formula {
        Formula::number(0.0, 0)
    }
}

/// A formula with arguments.
#[derive(Clone, Debug)]
pub struct OwnFunction {
    pub arguments: Vec<String>,
    pub body: Formula,
}

#[derive(Clone, Debug, Default)]
pub struct Run {
    pub cycle_years: Formula,
    pub cycles: Formula,
    pub counting: Counting,
    /// How far through each cycle its amounts are discounted to. Without it, each boundary's are discounted to itself.
    pub discount_at: Option<f64>,
    /// A `once` met during a move belongs to the boundary that is left.
    pub is_once_at_departure: bool,
    /// The cohort's age at the start, for charts by age.
    pub age: Option<Formula>,
}

#[derive(Clone, Debug, Default)]
pub enum Counting {
    Start,
    End,
    #[default]
    HalfCycle,
    Simpson,
    Weight(Formula),
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub label: Text,
    pub discount: Option<Formula>,
    /// The rates that take over from `discount`, each from its year on.
    pub later_discounts: Vec<(f64, Formula)>,
    pub kind: OutcomeKind,
}

impl Outcome {
    pub fn discount_rates(&self) -> impl Iterator<Item = &Formula> {
        self.discount.iter().chain(self.later_discounts.iter().map(|(_, rate)| rate))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OutcomeKind {
    Money,
    /// Events for each person, shown as a percentage.
    Risk,
    Number,
}

#[derive(Clone, Debug, Default)]
pub struct Compare {
    pub cost: Formula,
    pub effect: Formula,
    pub wtp: Formula,
    /// The effect is money too, so results are benefits rather than ratios.
    pub cost_benefit: bool,
    /// The file names no effect, so it is 0 for every strategy and the cheapest is best.
    pub is_cost_only: bool,
    /// The file names no cost, so it is 0 for every strategy and net benefit is the effect itself.
    pub is_effect_only: bool,
    pub effect_unit: Text,
    pub population: Option<Formula>,
    /// The strategy and comparator that views open on.
    pub pair: Option<(usize, usize)>,
}

impl Compare {
    /// It has costs alone, or effects alone.
    pub fn is_one_sided(&self) -> bool {
        self.is_cost_only || self.is_effect_only
    }
}

#[derive(Clone, Debug, Default)]
pub struct Parameter {
    pub value: f64,
    pub kind: Kind,
    /// The source's value, where the file's was edited away from it.
    pub was: Option<f64>,
    /// The value that `range` and `distribution` are written for, which is nearly always `value`.
    pub spread_for: f64,
    pub range: Option<(f64, f64)>,
    /// The number of cycles depends on it.
    pub sets_horizon: bool,
    /// The slider's step.
    pub step: Option<f64>,
    pub distribution: Option<Distribution>,
    /// The call that gives `distribution`, where that reads inputs and so must follow them.
    pub distribution_formula: Option<Formula>,
    pub distribution_text: String,
    pub distribution_assumed: bool,
    pub label: Text,
    pub unit: Text,
    pub source: Text,
    pub section: Text,
    pub status: Option<Status>,
    pub main: bool,
    pub role: Option<Role>,
    pub offset: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Published,
    Derived,
    Assumed,
    Calibrated,
}

impl Status {
    pub fn label(self) -> Text {
        match self {
            Status::Published => crate::text!("published", "公表値"),
            Status::Derived => crate::text!("derived", "算出値"),
            Status::Assumed => crate::text!("assumed", "仮定値"),
            Status::Calibrated => crate::text!("calibrated", "較正値"),
        }
    }
}

/// What a parameter stands for, so that views can open on it and word their answers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Age,
    Price,
    Horizon,
    Utility,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    State(usize),
    Chance(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Branches {
    pub kind: BranchKind,
    pub listed: Vec<(Place, Formula)>,
    pub rest: Option<Place>,
    /// Every known place that it names, even where the formula has an error.
    pub named: Vec<Place>,
    /// What is paid on taking the branch to each of these.
    pub once: Vec<(Place, Amounts)>,
    pub offset: usize,
}

/// What the formulas of some branches are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum BranchKind {
    #[default]
    Probabilities,
    Rates,
    /// The curve that the state is left by. The moves follow from all the partition's curves.
    Partition,
}

impl Branches {
    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.listed.iter().map(|branch| branch.0).chain(self.rest)
    }
}

/// Amounts by the index of their outcome.
pub type Amounts = Vec<(usize, Formula)>;

#[derive(Clone, Debug)]
pub struct Mortality {
    pub to: Place,
    pub probability: Formula,
    /// Probabilities of death, the states' own included, are for a year rather than for a cycle.
    pub is_yearly: bool,
}

#[derive(Clone, Debug)]
pub struct Chance {
    /// Lower than the rank of every node that it leads to.
    pub rank: usize,
    /// The diagram looks through it.
    pub is_hidden: bool,
    pub label: Text,
    pub once: Amounts,
    pub to: Branches,
}

#[derive(Clone, Debug)]
pub struct State {
    pub label: Text,
    /// The band that the state joins in charts.
    pub band: Text,
    pub colour: Option<Colour>,
    pub dead: bool,
    pub clock: Option<usize>,
    pub mortality: Option<Formula>,
    pub yearly: Amounts,
    pub each_cycle: Amounts,
    pub once: Amounts,
    /// Paid by those who are here at the last boundary.
    pub at_the_end: Amounts,
    pub to: Branches,
    pub offset: usize,
}

/// The colours that a file can give a state, in the order of the charts' palette.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colour {
    Blue,
    Teal,
    Yellow,
    Rose,
    Wine,
    Indigo,
    Green,
    Purple,
    Cyan,
    Olive,
    Grey,
    Silver,
}

/// A strategy, a choice's option or a group: something that replaces names.
#[derive(Clone, Debug, Default)]
pub struct Variant {
    pub label: Text,
    pub note: Text,
    pub set: Named<Formula>,
    /// Survival curves, each with the one that stands in its place.
    pub curves: Vec<(usize, usize)>,
}

#[derive(Clone, Debug)]
pub struct Choice {
    pub label: Text,
    pub main: bool,
    /// Its options are kinds of people, rather than assumptions.
    pub is_subgroup: bool,
    pub default: usize,
    pub options: Named<Variant>,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub weight: Formula,
    pub variant: Variant,
}

#[derive(Clone, Debug)]
pub struct Scenario {
    pub label: Text,
    pub note: Text,
    pub settings: Settings,
}

/// What a budget impact analysis starts from.
#[derive(Clone, Debug, Default)]
pub struct BudgetDefaults {
    pub plan: BudgetPlan,
    pub is_assumed: bool,
    pub source: Text,
}

/// A known oddity that the file accounts for, so that it is not raised as a doubt.
#[derive(Clone, Debug)]
pub struct Explained {
    /// A caution's, or an audit test's.
    pub id: String,
    /// The parameters that it covers. Without any, it covers all.
    pub inputs: Vec<usize>,
    pub note: Text,
}
