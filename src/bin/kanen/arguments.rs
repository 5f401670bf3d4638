//! The commands and their flags.

use crate::payer::{AppraisalFlags, BudgetFlags, PayerFlags, StudyFlags};
use clap::{Args, Parser, Subcommand, ValueEnum};
use kanen::base::number::parse_typed;
use kanen::messages::request::{InputPlan, TargetPlan};
use std::path::PathBuf;

/// Cost-effectiveness analysis with Markov cohort models.
#[derive(Parser)]
#[command(name = "kanen", version)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Print JSON for programs instead of tables for people
    #[arg(long, global = true)]
    pub json: bool,
    /// The language of tables and errors
    #[arg(long, global = true, value_enum, default_value = "en")]
    pub lang: Lang,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Lang {
    En,
    Ja,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the built-in studies and examples
    List,
    /// Print a model's file, with any imported tables and parameters written in
    Show(ModelFile),
    /// Check a model for errors, then audit it
    Check {
        #[command(flatten)]
        inputs: Inputs,
        /// Fail on a warning or an audit finding too
        #[arg(long)]
        strict: bool,
    },
    /// Run the base case
    Run(Inputs),
    /// Follow the cohort: its trace, risks, cost by state, and the result by horizon
    Cohort(Inputs),
    /// Print one strategy's transition matrix, with background death and chance nodes worked in
    Matrix {
        #[command(flatten)]
        inputs: Inputs,
        /// The move from this boundary to the next, counted from 0
        #[arg(long, default_value_t = 0)]
        cycle: usize,
        /// For those who have been in their state for so many cycles [default: the mean over all who are there]
        #[arg(long, value_name = "CYCLES")]
        state_time: Option<usize>,
    },
    /// Run a probabilistic sensitivity analysis
    Psa {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        sampling: Sampling,
        /// Add one more view of the draws
        #[arg(long, value_enum)]
        show: Option<PsaView>,
        /// Write every draw's inputs and results to this file
        #[arg(long, value_name = "FILE")]
        csv: Option<PathBuf>,
        /// Write parameters.csv, costs.csv and effects.csv into this folder, for SAVI, BCEA and voi
        #[arg(long, value_name = "FOLDER")]
        tables: Option<PathBuf>,
    },
    /// The survival curves to the horizon: medians, restricted means, hazards and the PSA's band
    Curves {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        sampling: Sampling,
    },
    /// Fit the standard survival families to a table with a row for each patient
    Fit {
        file: PathBuf,
        #[arg(long, value_name = "COLUMN")]
        time: String,
        #[arg(long, value_name = "COLUMN")]
        event: String,
        /// The value that marks an event [default: 1, or 2 among 1s and 2s]
        #[arg(long, value_name = "VALUE")]
        event_is: Option<String>,
        /// Fit each value of this column by itself
        #[arg(long, value_name = "COLUMN", visible_alias = "by")]
        arm: Option<String>,
        #[command(flatten)]
        reading: Reading,
    },
    /// Vary each input over its range
    Tornado {
        #[command(flatten)]
        inputs: Inputs,
        #[arg(long, value_enum)]
        on: Option<On>,
    },
    /// The change in the result for +1% of each input
    Elasticities(Inputs),
    /// The result along one input
    OneWay {
        #[command(flatten)]
        inputs: Inputs,
        #[arg(long, value_name = AXIS, value_parser = axis)]
        vary: Option<TypedAxis>,
    },
    /// The values of one input at which the answer changes
    Threshold {
        #[command(flatten)]
        inputs: Inputs,
        #[arg(long, value_name = AXIS, value_parser = axis)]
        vary: Option<TypedAxis>,
    },
    /// The highest price that is worth paying
    Price {
        #[command(flatten)]
        inputs: Inputs,
        /// The parameter that is the price
        #[arg(long, value_name = AXIS, value_parser = axis)]
        vary: Option<TypedAxis>,
        /// Find that price along a second input
        #[arg(long, value_name = AXIS, value_parser = axis)]
        along: Option<TypedAxis>,
    },
    /// Map the best strategy, or the pair's result, over two inputs
    TwoWay {
        #[command(flatten)]
        inputs: Inputs,
        #[arg(long, short, value_name = AXIS, value_parser = axis)]
        x: Option<TypedAxis>,
        #[arg(long, short, value_name = AXIS, value_parser = axis)]
        y: Option<TypedAxis>,
        #[arg(long, value_enum)]
        on: Option<On>,
    },
    /// The model's scenarios side by side
    Scenarios(Inputs),
    /// The model's groups, or a choice's options, side by side
    Subgroups {
        #[command(flatten)]
        inputs: Inputs,
        #[arg(long, value_name = "CHOICE")]
        by: Option<String>,
    },
    /// The value of information: EVPI and EVPPI
    Voi {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        sampling: Sampling,
        /// Up to four inputs to learn together; may be repeated
        #[arg(long, value_name = "A,B")]
        group: Vec<String>,
        /// People affected each year
        #[arg(long, value_parser = number)]
        people: Option<f64>,
        /// Years for which the decision holds [default: 1]
        #[arg(long, value_parser = number)]
        years: Option<f64>,
        /// Discount rate for later years' people [default: 0]
        #[arg(long, value_parser = number)]
        discount: Option<f64>,
    },
    /// The price that Japan's cost-effectiveness rules would set
    Appraise {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        product: AppraisalFlags,
        #[command(flatten)]
        sampling: Sampling,
    },
    /// Each year's spending with and without the strategy, undiscounted
    Budget {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        intake: BudgetFlags,
        #[command(flatten)]
        sampling: Sampling,
    },
    /// The value of a study by its size (EVSI), and the best size
    Evsi {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        study: StudyFlags,
        /// The same as --decision-years
        #[arg(long, value_parser = number, conflicts_with = "decision_years")]
        years: Option<f64>,
        #[command(flatten)]
        sampling: Sampling,
    },
    /// Fit inputs to targets
    Calibrate {
        #[command(flatten)]
        inputs: Inputs,
        /// One of the model's calibrations [default: its first, unless --target is given]
        name: Option<String>,
        /// An input to fit; may be repeated
        #[arg(long, value_name = "NAME=LOW:HIGH[:PRIOR_MEAN:PRIOR_SD]", value_parser = free_input)]
        fit: Vec<InputPlan>,
        /// A figure to reach, such as "icer(a, b)=20000"; may be repeated
        #[arg(long, value_name = "MEASURE=VALUE[:SD]", value_parser = target)]
        target: Vec<TargetPlan>,
    },
    /// Recompute the figures that the model's paper printed
    Verify {
        #[command(flatten)]
        file: ModelFile,
        /// Fail if a figure is missed
        #[arg(long)]
        strict: bool,
    },
    /// The study's own tables and curves
    Extras(Inputs),
    /// Compute measures, such as "icer(ta, f2s)"
    Measure {
        #[command(flatten)]
        inputs: Inputs,
        #[arg(required = true)]
        measures: Vec<String>,
    },
    /// Write the model as an xlsx workbook with live formulas
    Workbook {
        #[command(flatten)]
        inputs: Inputs,
        #[arg(long, short, value_name = "FILE")]
        output: PathBuf,
    },
    /// Write the whole analysis as one printable HTML file
    Report {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        sampling: Sampling,
        #[arg(long, short, value_name = "FILE", default_value = "report.html")]
        output: PathBuf,
        #[command(flatten)]
        payer: PayerFlags,
    },
    /// Write a supplement: one HTML file that opens the calculator on this model and these inputs
    Bundle {
        #[command(flatten)]
        inputs: Inputs,
        #[command(flatten)]
        sampling: Sampling,
        /// The single-file app [default: $KANEN_APP, or kanen.html here, in dist/ or beside this program]
        #[arg(long, value_name = "FILE")]
        app: Option<PathBuf>,
        #[arg(long, short, value_name = "FILE", default_value = "supplement.html")]
        output: PathBuf,
        #[command(flatten)]
        payer: PayerFlags,
    },
    /// Score EQ-5D profiles by the Japanese value sets
    Eq5d {
        #[arg(required = true)]
        profiles: Vec<String>,
        /// 3 for EQ-5D-3L, or 5 for EQ-5D-5L
        #[arg(long, default_value = "3", value_parser = ["3", "5"])]
        levels: String,
    },
    /// Turn an Amua or TreeAge model into a model file
    Convert {
        /// An .amua or .trex file
        file: PathBuf,
        /// [default: standard output]
        #[arg(short, long, value_name = "MODEL.toml")]
        output: Option<PathBuf>,
    },
    /// Show how a CSV, TSV or xlsx file is read, as a look-up table or as parameters
    Import {
        file: PathBuf,
        /// Match the file's names to this model's parameters
        #[arg(long)]
        model: Option<String>,
        #[command(flatten)]
        reading: Reading,
    },
}

const AXIS: &str = "NAME[=LOW:HIGH[:POINTS]]";

#[derive(Clone, Copy, ValueEnum)]
pub enum On {
    Icer,
    NetBenefit,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum PsaView {
    /// Acceptability, expected loss and EVPI by threshold
    Curves,
    Convergence,
    /// Each input's draws beside its range
    Inputs,
}

#[derive(Args)]
pub struct ModelFile {
    /// A model file, an .amua or .trex file, or a built-in study's id
    pub model: String,
    /// Take a look-up table from a CSV, TSV or xlsx file; may be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = assignment)]
    pub table: Vec<(String, String)>,
    /// Take parameter values from a CSV, TSV or xlsx file
    #[arg(long, value_name = "FILE")]
    pub parameters: Option<PathBuf>,
    /// Take a PSA's draws from a file: a column for each parameter, and a row for each draw
    #[arg(long, value_name = "FILE")]
    pub from: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
}

/// Answers to what an imported file leaves open.
#[derive(Args)]
pub struct Reading {
    /// An imported file's decimal mark
    #[arg(long, value_parser = ["point", "comma"])]
    pub decimal: Option<String>,
    /// An imported file's encoding, such as shift_jis
    #[arg(long)]
    pub encoding: Option<String>,
    /// An imported workbook's sheet
    #[arg(long)]
    pub sheet: Option<String>,
    /// Read a table as it stands, or as a life table. `kanen import` also takes the last two
    #[arg(long = "as", value_name = "KIND", value_parser = ["table", "life", "parameters", "draws"])]
    pub kind: Option<String>,
    /// An imported file's header row, counted from 1
    #[arg(long, value_name = "ROW")]
    pub header: Option<usize>,
    /// Its column of keys or of parameters' names, by heading or letter
    #[arg(long, value_name = "COLUMN")]
    pub key: Option<String>,
    /// Its columns to keep; for parameters, the value, low and high
    #[arg(long, value_name = "B,D", value_delimiter = ',')]
    pub columns: Vec<String>,
    /// Its rows to keep
    #[arg(long, value_name = "5-110")]
    pub rows: Option<String>,
    /// Keep the rows with this value in a column, or answer a question about the file; may be repeated
    #[arg(long, visible_alias = "answer", value_name = "NAME=VALUE", value_parser = assignment)]
    pub keep: Vec<(String, String)>,
    /// Take a name in the file as one of the model's parameters, or with none leave it out; may be repeated
    #[arg(long = "match", value_name = "NAME=PARAMETER", value_parser = assignment)]
    pub matches: Vec<(String, String)>,
    /// Leave out the names that fit no parameter
    #[arg(long)]
    pub skip_unknown: bool,
}

#[derive(Args)]
pub struct Inputs {
    #[command(flatten)]
    pub file: ModelFile,
    /// Take an option of one of the model's choices; may be repeated
    #[arg(long, value_name = "CHOICE=OPTION", value_parser = assignment)]
    pub choose: Vec<(String, String)>,
    /// Give a parameter a value; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Start from one of the model's scenarios
    #[arg(long)]
    pub scenario: Option<String>,
    /// The willingness to pay for one unit of effect
    #[arg(long)]
    pub wtp: Option<String>,
    /// Type and show money in yen, at the model's yen_rate. JSON stays in the model's currency
    #[arg(long)]
    pub yen: bool,
    /// The strategy of the pair that is compared
    #[arg(long)]
    pub strategy: Option<String>,
    /// Its comparator
    #[arg(long, visible_alias = "against")]
    pub comparator: Option<String>,
}

#[derive(Args)]
pub struct Sampling {
    /// [default: 10000, or all of the model's own]
    #[arg(long)]
    pub draws: Option<usize>,
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

pub fn number(text: &str) -> Result<f64, String> {
    parse_typed(text).map_err(|problem| problem.describe(kanen::Language::En))
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.rsplit_once('=').ok_or("it needs an `=`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

fn named_numbers(text: &str) -> Result<(String, Vec<f64>), String> {
    let (name, numbers) = assignment(text)?;
    Ok((name, numbers.split(':').map(number).collect::<Result<_, _>>()?))
}

/// An axis whose ends can be read only once the model says what its parameter is.
#[derive(Clone)]
pub struct TypedAxis {
    pub parameter: String,
    pub ends: Option<[String; 2]>,
    pub points: Option<usize>,
}

fn axis(text: &str) -> Result<TypedAxis, String> {
    if !text.contains('=') {
        return Ok(TypedAxis { parameter: text.to_owned(), ends: None, points: None });
    }
    let (parameter, numbers) = assignment(text)?;
    let (low, high, points) = match numbers.split(':').collect::<Vec<_>>()[..] {
        [low, high] => (low, high, None),
        [low, high, points] => (low, high, Some(number(points)? as usize)),
        _ => return Err(format!("write {AXIS}")),
    };
    Ok(TypedAxis { parameter, ends: Some([low, high].map(str::to_owned)), points })
}

fn free_input(text: &str) -> Result<InputPlan, String> {
    let (parameter, numbers) = named_numbers(text)?;
    match numbers[..] {
        [low, high] | [low, high, _, _] => Ok(InputPlan {
            parameter,
            low,
            high,
            prior_mean: numbers.get(2).copied(),
            prior_sd: numbers.get(3).copied(),
        }),
        _ => Err("it needs two bounds, or those and a prior's mean and SD".to_owned()),
    }
}

fn target(text: &str) -> Result<TargetPlan, String> {
    let (measure, numbers) = named_numbers(text)?;
    match numbers[..] {
        [value] | [value, _] => Ok(TargetPlan { measure, value, sd: numbers.get(1).copied() }),
        _ => Err("it needs a value, or a value and its SD".to_owned()),
    }
}
