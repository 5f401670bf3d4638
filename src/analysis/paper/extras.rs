//! A study's own tables and curves.

use super::measure::Measurer;
use crate::analysis::comparison::frontier::Quadrant;
use crate::analysis::course::trace::starting_age;
use crate::cohort::{Evaluator, Varied};
use crate::model::{Context, SheetCell};
use crate::{Result, Text};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Extras {
    pub curves: Vec<DrawnCurve>,
    pub sheets: Vec<FilledSheet>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DrawnCurve {
    pub id: String,
    pub label: Text,
    pub unit: Text,
    pub note: Text,
    pub lines: Vec<DrawnLine>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DrawnLine {
    pub label: Text,
    /// The age, or else the years from the start, with the value then.
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FilledSheet {
    pub id: String,
    pub label: Text,
    pub note: Text,
    pub columns: Vec<Text>,
    pub rows: Vec<Vec<FilledCell>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename = "SheetCell"))]
#[serde(rename_all = "lowercase")]
pub enum FilledCell {
    Words(Text),
    Given(f64),
    Computed(f64),
    /// In place of an ICER that would be negative.
    Quadrant(Quadrant),
    Error(crate::Error),
}

pub fn extras(context: &Context) -> Result<Extras> {
    let (paper, mut measurer) = (&context.model.paper, Measurer::new(context.model));
    let mut curves = Vec::new();
    let mut steps = context.meter.steps(paper.curves.len() + paper.sheets.len());
    for (id, curve) in &paper.curves {
        steps.begin();
        let mut lines = Vec::new();
        for (label, measure, settings) in context.meter.over(&curve.lines) {
            let context = context.with(settings)?;
            let cycles = Evaluator::new(&context, Varied::none())?.horizons(&[])?.into_iter().min().unwrap_or(0);
            let (years, origin) = (context.value("cycle_years")?, starting_age(&context)?.unwrap_or(0.0));
            let times = (0..=cycles).step_by(cycles.div_ceil(200).max(1)).map(|cycle| cycle as f64 * years);
            let values: Vec<_> = times
                .filter_map(|time| {
                    let point =
                        measurer.measure_at(measure, &context.settings, time).map(|value| (origin + time, value));
                    measurer.no_trade_off.is_none().then_some(point)
                })
                .collect();
            // A line may be undefined at an end, as a rate is once no one is left.
            let points: Vec<(f64, f64)> = values.iter().flatten().copied().collect();
            let points = if points.is_empty() { values.into_iter().collect::<Result<_>>()? } else { points };
            lines.push(DrawnLine { label: label.clone(), points });
        }
        curves.push(DrawnCurve {
            id: id.clone(),
            label: curve.label.clone(),
            unit: curve.unit.clone(),
            note: curve.note.clone(),
            lines,
        });
    }
    let mut fill = |cell: &SheetCell| match cell {
        SheetCell::Words(words) => FilledCell::Words(words.clone()),
        SheetCell::Number(value) => FilledCell::Given(*value),
        SheetCell::Measure(measure, settings) => {
            let value = measurer.measure(measure, &context.settings.with(settings));
            measurer
                .no_trade_off
                .map_or(value.map_or_else(FilledCell::Error, FilledCell::Computed), FilledCell::Quadrant)
        }
    };
    let sheets = paper.sheets.iter().inspect(|_| steps.begin()).map(|(id, sheet)| FilledSheet {
        id: id.clone(),
        label: sheet.label.clone(),
        note: sheet.note.clone(),
        columns: sheet.columns.clone(),
        rows: context.meter.over(&sheet.rows).map(|row| row.iter().map(&mut fill).collect()).collect(),
    });
    Ok(Extras { curves, sheets: sheets.collect() })
}
