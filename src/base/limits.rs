//! Bounds on what a file or a request may ask for. Each is far above real use; docs/limits.md lists them.

use crate::{Problem, Text, text};

/// The largest table that can be imported takes up to 30 bytes a cell, and the rest of the model needs room beside it.
pub const MODEL_BYTES: usize = 30 * IMPORT_CELLS + 2_000_000;
/// A larger file that is not valid TOML gets only its first error, as each costs hundreds of bytes.
pub const BYTES_WITH_ALL_ERRORS: usize = 300_000;
pub const IMPORT_BYTES: usize = 10_000_000;
pub const UNPACKED_LINK_BYTES: usize = 2 * MODEL_BYTES;
pub const UNPACKED_WORKBOOK_BYTES: usize = 50_000_000;
pub const IMPORT_CELLS: usize = 200_000;
pub const WORKBOOK_SHEETS: usize = 200;
pub const WORKBOOK_PARTS: usize = 5_000;
/// That a file holds side by side, or by year, sex and measure.
pub const TABLES_IN_A_FILE: usize = 10_000;
/// The columns that are tried as telling a long file's tables apart.
pub const DIVIDING_COLUMNS: usize = 12;
/// In a user's list of the rows to keep.
pub const ROW_RANGES: usize = 100;
/// Elements and attributes in another tool's model file.
pub const XML_ITEMS: usize = 500_000;
pub const XML_DEPTH: usize = 120;
/// Nodes in another tool's tree, with clones written out.
pub const TREE_NODES: usize = 20_000;
pub const TREE_DEPTH: usize = 100;
pub const LABEL_BYTES: usize = 1_000;
/// Nesting in another tool's formula, through its variables too.
pub const CONVERTED_NESTING: usize = 100;
/// States, and as many chance nodes, after families are written out.
pub const STATES: usize = 2_000;
pub const PARAMETERS: usize = 2_000;
pub const JOINT_SIZE: usize = 200;
pub const TABLES: usize = 500;
pub const TABLE_COLUMNS: usize = 1_000;
/// Published figures and calibration targets.
pub const FIGURES: usize = 5_000;
pub const OUTCOMES: usize = 50;
/// Of one outcome.
pub const DISCOUNT_STEPS: usize = 50;
pub const EXPLAINED: usize = 100;
/// In each list of `[clinic]` but its inputs and outcomes.
pub const CLINIC_ITEMS: usize = 12;
/// How far across or down a node of the diagram can stand.
pub const DIAGRAM_PIXELS: f64 = 100_000.0;
/// More than this cannot be read in a figure, or found on the editor's canvas.
pub const FIGURE_NODES: usize = 70;
pub const CANVAS_NODES: usize = 400;
/// Of one of the editor's tables.
pub const GRID_ROWS: usize = 10_000;
pub const MATRIX_COLUMNS: usize = 60;
pub const CURVES: usize = 200;
/// A spline's knots, or a piecewise curve's pieces.
pub const CURVE_PIECES: usize = 100;
pub const PARTITION_STATES: usize = 30;
/// States with `rates`. Their matrix takes the cube of this in operations.
pub const RATE_STATES: usize = 20;
/// The rates out of one state, times the cycle's length. The matrix's exponential keeps 12 digits up to here.
pub const RATE_IN_A_CYCLE: f64 = 50.0;
pub const FUNCTION_ARGUMENTS: usize = 20;
/// Patients in the data that curves are fitted to.
pub const FIT_ROWS: usize = 20_000;
pub const FIT_ARMS: usize = 10;
pub const PASTED_FIT_BYTES: usize = 100_000;
pub const STRATEGIES: usize = 100;
pub const CHOICES: usize = 50;
/// In one choice.
pub const OPTIONS: usize = 100;
pub const SCENARIOS: usize = 200;
/// Strategies times groups.
pub const ARMS: usize = 1_000;
pub const CYCLES: usize = 10_000;
pub const FORMULA_CHARACTERS: usize = 10_000;
/// Characters in all families together, once they are written out.
pub const FAMILY_CHARACTERS: usize = 2_000_000;
/// Characters that the reader meets, with those that a table or a scenario lends counted each time.
pub const READ_CHARACTERS: usize = 3_000_000;
pub const FORMULA_NESTING: usize = 200;
/// Nesting through named formulas too.
pub const TOTAL_NESTING: usize = 300;
pub const SUM_TERMS: usize = 1_000;
/// Operations met while compiling, over all strategies, groups and state times.
pub const OPERATIONS: usize = 3_000_000;
pub const GRAPH_NODES: usize = 500_000;
/// States, counted once for each state time, strategy and group.
pub const CELLS: usize = 100_000;
/// Cycles times the transitions and operations of one cycle.
pub const RUN_STEPS: usize = 100_000_000;
/// Cycles times the values that differ by cycle.
pub const CYCLE_VALUES: usize = 10_000_000;
/// Boundaries times states and outcomes, over all strategies.
pub const TRACE_VALUES: usize = 4_000_000;
/// Cycles times the transitions and operations that a trace follows, over all strategies and groups.
pub const TRACE_STEPS: usize = 50_000_000;
/// Products in the formulas of a workbook's traces, and apart from those the operations on its Cycles sheet.
pub const WORKBOOK_TERMS: usize = 3_000_000;
pub const DRAWS: usize = 5_000_000;
/// Draws times strategies.
pub const DRAW_RESULTS: usize = 30_000_000;
pub const PAGE_DRAWS: usize = 200_000;
pub const PAGE_DRAW_RESULTS: usize = 4_000_000;
pub const SWEEP_POINTS: usize = 1_000;
pub const MAP_CELLS: usize = 40_000;
pub const EVPPI_GROUP: usize = 4;
/// For which a decision holds.
pub const DECISION_YEARS: usize = 1_000;
/// Of a PSA's draws, those that are run again for a budget's intervals or for one population's bands.
pub const REPEATED_DRAWS: usize = 10_000;
/// No premium has come near this share of the price without it, so a larger rate is a percentage without its sign.
pub const PREMIUM_RATE: f64 = 1.5;
pub const BUDGET_YEARS: usize = 50;
/// In one year of a budget.
pub const ENTRANTS: f64 = 1e10;
/// In one arm of a study.
pub const STUDY_PATIENTS: usize = 1_000_000;
pub const STUDY_SIZES: usize = 100;
pub const CALIBRATED_INPUTS: usize = 100;
/// Each costs one more run of the model at every point of a search.
pub const CALIBRATED_WHOLE_INPUTS: usize = 10;
/// Measures such as `with` inside one another.
pub const MEASURE_NESTING: usize = 20;
/// Runs of the model that one measure may ask for.
pub const MEASURE_RUNS: usize = 500;
/// The size of a total or a threshold. The square of their product, summed over all draws, is still finite.
pub const MAGNITUDE: f64 = 1e60;

/// Refuses a value past [`MAGNITUDE`].
pub fn check_size(value: f64, name: &str) -> Result<f64, Problem> {
    if value.abs() <= MAGNITUDE {
        Ok(value)
    } else {
        Err(too_large(text!("`{name}` is too large.", "`{name}` が大きすぎます。")))
    }
}

pub fn too_large(message: Text) -> Problem {
    Problem::new(message, text!("Keep its size within {MAGNITUDE:e}.", "絶対値を {MAGNITUDE:e} 以下にしてください。"))
}

/// Refuses `count` of `what` when it is past `limit`.
pub fn check(count: usize, limit: usize, what: impl FnOnce() -> Text) -> Result<(), Problem> {
    if count <= limit { Ok(()) } else { Err(too_many(count, limit, what())) }
}

#[cold]
fn too_many(count: usize, limit: usize, what: Text) -> Problem {
    Problem::new(
        text!("Too many {}: {count}, where the limit is {limit}.", "{}が多すぎます({count}、上限は{limit})。", what),
        text!("Make it smaller, or split it.", "小さくするか、分割してください。"),
    )
}
