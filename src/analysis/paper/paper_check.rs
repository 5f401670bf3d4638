//! Recomputes the figures that a paper printed, each under its own settings and never the user's.

use super::measure::Measurer;
use crate::base::progress::Meter;
use crate::formula::Expr;
use crate::model::{Figure, Model, Tolerance, Unchecked};
use crate::{Error, Text};
use serde::Serialize;

/// The one tolerance by which all studies are compared, whatever their own.
const AGREEING: f64 = 0.05;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PaperCheck {
    /// The numeric held-out figures that are within 5%, or their printed rounding.
    pub agreement: Score,
    /// By each figure's own tolerance, with claims counted too.
    pub held_out: Score,
    pub fitted: Score,
    pub reconstructed: bool,
    pub tables: Vec<CheckedTable>,
    pub unchecked: Vec<Unchecked>,
    pub notes: Vec<Text>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Score {
    pub within: usize,
    pub figures: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CheckedTable {
    pub id: String,
    pub label: Text,
    pub note: Text,
    /// Every figure in it is fitted, so their agreement is no evidence.
    pub fitted: bool,
    pub figures: Vec<CheckedFigure>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct CheckedFigure {
    pub label: Text,
    pub measure: String,
    pub paper: f64,
    pub model: Option<f64>,
    pub difference: Option<f64>,
    pub relative_difference: Option<f64>,
    pub tolerance: Tolerance,
    pub within: bool,
    /// Within 5%, or its printed rounding. `None` for a claim, or a count of claims, which must match exactly.
    pub agrees: Option<bool>,
    /// It is a yes or a no, written as 1 or 0.
    pub claim: bool,
    /// Something was fitted to it, or chosen with it in view.
    pub fitted: bool,
    pub error: Option<Error>,
}

impl Score {
    fn of(verdicts: impl Iterator<Item = bool>) -> Score {
        verdicts.fold(Score::default(), |score, is_within| Score {
            within: score.within + usize::from(is_within),
            figures: score.figures + 1,
        })
    }
}

impl CheckedTable {
    pub fn score(&self) -> Score {
        Score::of(self.figures.iter().map(|figure| figure.within))
    }
}

/// Whether a measure can only give 1 for yes or 0 for no.
fn is_test(expr: &Expr) -> bool {
    let parts = expr.parts();
    expr.is_joined_by(&["<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "on_frontier"])
        || (expr.is_joined_by(&["with"]) && parts.last().is_some_and(|last| is_test(last)))
        || (expr.is_joined_by(&["if"]) && parts.iter().skip(1).all(|branch| is_test(branch)))
        || (expr.is_joined_by(&["*", "min", "max"]) && parts.iter().all(|part| is_test(part)))
}

fn checked(measurer: &mut Measurer, figure: &Figure, is_target: bool) -> CheckedFigure {
    let result = measurer.measure(&figure.measure, &figure.settings);
    let difference = result.as_ref().ok().map(|value| value - figure.value).filter(|difference| difference.is_finite());
    let is_within = |margin: f64| difference.is_some_and(|difference| difference.abs() <= margin);
    let is_claim = [0.0, 1.0].contains(&figure.value) && is_test(&figure.measure.expr);
    CheckedFigure {
        label: figure.label.clone(),
        measure: figure.measure.text.clone(),
        paper: figure.value,
        model: result.as_ref().ok().copied(),
        difference,
        relative_difference: difference
            .map(|difference| difference / figure.value.abs())
            .filter(|share| share.is_finite()),
        tolerance: figure.tolerance,
        within: is_within(figure.tolerance.around(figure.value)),
        claim: is_claim,
        agrees: (!is_claim && figure.tolerance != Tolerance::Absolute(0.0))
            .then(|| is_within(figure.rounding.max(AGREEING * figure.value.abs()))),
        fitted: is_target || figure.is_chosen_on,
        error: result.err(),
    }
}

pub fn paper_check(model: &Model, meter: &Meter) -> PaperCheck {
    let (paper, mut measurer) = (&model.paper, Measurer::new(model));
    let mut tables = Vec::new();
    for (index, (id, table)) in meter.over(&paper.published).enumerate() {
        let is_target = paper.calibrations.values().any(|calibration| calibration.fit.contains(&index));
        let figures: Vec<_> =
            meter.over(&table.figures).map(|figure| checked(&mut measurer, figure, is_target)).collect();
        tables.push(CheckedTable {
            id: id.clone(),
            label: table.label.clone(),
            note: table.note.clone(),
            fitted: is_target || (!figures.is_empty() && figures.iter().all(|figure| figure.fitted)),
            figures,
        });
    }
    let figures =
        |fitted: bool| tables.iter().flat_map(|table| &table.figures).filter(move |figure| figure.fitted == fitted);
    PaperCheck {
        agreement: Score::of(figures(false).filter_map(|figure| figure.agrees)),
        held_out: Score::of(figures(false).map(|figure| figure.within)),
        fitted: Score::of(figures(true).map(|figure| figure.within)),
        reconstructed: paper.reconstructed,
        unchecked: paper.unchecked.clone(),
        notes: paper.notes.clone(),
        tables,
    }
}
