//! The values at which an answer changes.

use super::sweep::{Axis, Setting, Sweep};
use crate::Result;
use crate::analysis::comparison::frontier;
use crate::analysis::comparison::pair::{Pair, PairIds};
use crate::cohort::Totals;
use crate::model::{Context, key};
use serde::Serialize;

/// Two crossings closer together than one part in this many of the range can be missed.
const SCAN_POINTS: usize = 401;

/// A stretch of a parameter's range over which the answer stays the same.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stretch<A> {
    pub from: f64,
    pub to: f64,
    /// `None` where the model cannot run.
    pub answer: Option<A>,
}

/// Splits the scanned values into stretches, closing in on each change by bisection.
pub fn stretches<A: Clone + PartialEq>(
    scan: Vec<(f64, Option<A>)>,
    step: Option<f64>,
    mut answer_at: impl FnMut(f64) -> Option<A>,
) -> Vec<Stretch<A>> {
    let precision = scan.last().zip(scan.first()).map_or(0.0, |(last, first)| (last.0 - first.0) * 1e-10);
    let mut found: Vec<Stretch<A>> = Vec::new();
    for (value, answer) in scan {
        // More than one change may lie between two scanned values.
        for _ in 0..16 {
            let Some(current) = found.last_mut().filter(|current| current.answer != answer) else { break };
            let mut after = (value, answer.clone());
            loop {
                let middle = current.to.midpoint(after.0);
                let middle = step.map_or(middle, |step| (middle / step).floor() * step);
                if middle <= current.to || middle >= after.0 || after.0 - current.to <= precision {
                    break;
                }
                match answer_at(middle) {
                    same if same == current.answer => current.to = middle,
                    other => after = (middle, other),
                }
            }
            found.push(Stretch { from: after.0, to: after.0, answer: after.1 });
        }
        match found.last_mut().filter(|current| current.answer == answer) {
            Some(current) => current.to = value,
            None => found.push(Stretch { from: value, to: value, answer }),
        }
    }
    // An exact tie at the very point of a change is no stretch of its own.
    let count = found.len();
    let mut index = 0..;
    found.retain(|stretch| {
        index.next().is_some_and(|index| index == 0 || index == count - 1)
            || step.is_some()
            || stretch.to - stretch.from > 1000.0 * precision
    });
    found.dedup_by(|later, kept| {
        if later.answer == kept.answer {
            kept.to = later.to;
        }
        later.answer == kept.answer
    });
    found
}

pub fn search<A: Clone + PartialEq>(
    sweep: &mut Sweep,
    fixed: &[(usize, f64)],
    axis: &Axis,
    points: usize,
    answer: impl Fn(&Totals) -> A,
) -> Result<Vec<Stretch<A>>> {
    let setting = |value: f64| [fixed, &[(axis.parameter, value)]].concat();
    let values = axis.values(points);
    let results = sweep.all(&values.iter().map(|&value| setting(value)).collect::<Vec<Setting>>())?;
    let scan =
        values.into_iter().zip(results).map(|(value, result)| (value, result.ok().as_ref().map(&answer))).collect();
    Ok(stretches(scan, axis.step, |value| sweep.one(&setting(value)).ok().as_ref().map(&answer)))
}

/// Each list covers the range; one stretch alone means that nothing changes within it.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Thresholds {
    #[serde(flatten)]
    pub pair: PairIds,
    pub parameter: String,
    pub base_value: f64,
    /// Whether the strategy's net benefit is at least its comparator's.
    pub worth_it: Vec<Stretch<bool>>,
    pub saves_money: Vec<Stretch<bool>>,
    pub best: Vec<Stretch<Vec<String>>>,
}

pub fn thresholds(context: &Context, pair: Pair, axis: &Axis) -> Result<Thresholds> {
    let model = context.model;
    let mut sweep = Sweep::over(context, &[axis.parameter])?;
    // Only the horizon needs its own steps. Any other count has a value at every whole number.
    let parameter = &model.parameters[axis.parameter];
    let axis = &axis.stepping(parameter.whole_step().map(|step| if parameter.sets_horizon { step } else { 1.0 }));
    // A count is tried at every step, as far as that goes.
    let points = if axis.step.is_some() { crate::base::limits::SWEEP_POINTS + 1 } else { SCAN_POINTS };
    let best = |totals: &Totals| {
        frontier::best(totals.pairs(), totals.wtp())
            .into_iter()
            .map(|index| key(&model.strategies, index).to_owned())
            .collect()
    };
    let mut steps = context.meter.steps(3);
    steps.begin();
    let worth_it = search(&mut sweep, &[], axis, points, |totals| pair.of(totals).net_benefit >= 0.0)?;
    steps.begin();
    let saves_money = search(&mut sweep, &[], axis, points, |totals| pair.of(totals).cost < 0.0)?;
    steps.begin();
    Ok(Thresholds {
        pair: pair.ids(context),
        parameter: key(&model.parameters, axis.parameter).to_owned(),
        base_value: context.input_value(axis.parameter),
        worth_it,
        saves_money,
        best: search(&mut sweep, &[], axis, points, best)?,
    })
}
