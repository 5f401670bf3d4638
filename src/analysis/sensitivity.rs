//! Deterministic sensitivity: the tornado, elasticities, one-way curves and two-way maps.

use super::frontier::{self, Increment};
use super::sweep::{Axis, Setting, Sweep};
use super::{Pair, PairIds};
use crate::cohort::{Point, Totals, Varied};
use crate::model::{Context, key};
use crate::request::Metric;
use crate::{Error, Result, limits, text};
use serde::Serialize;

/// The pair's increment at one value of a parameter, or why there is none.
#[derive(Clone, Debug, Serialize)]
pub struct Probe {
    pub value: f64,
    pub increment: Option<Increment>,
    pub error: Option<Error>,
}

impl Probe {
    fn new(value: f64, pair: Pair, result: &Result<Totals>) -> Probe {
        Probe {
            value,
            increment: result.as_ref().ok().map(|totals| pair.of(totals)),
            error: result.as_ref().err().cloned(),
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Tornado {
    #[serde(flatten)]
    pub pair: PairIds,
    pub metric: Metric,
    pub wtp: f64,
    pub base: Increment,
    /// Widest first.
    pub bars: Vec<Bar>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Bar {
    pub parameter: String,
    pub base_value: f64,
    pub low: Probe,
    pub high: Probe,
    /// From the least to the greatest of the two ends and, if it lies outside them, the base case.
    pub width: f64,
    pub base_outside: bool,
    /// An end lies in another quadrant than the base case, so its ratio cannot be set beside the base case's.
    pub changes_quadrant: bool,
}

/// Sweeps those `wanted` parameters that the results depend on, without overriding any choice. The others stay
/// constants, so that a switch among them keeps its states out of the run, as in the base case.
fn live_sweep<'m>(context: &'m Context<'m>, wanted: impl Fn(usize) -> bool) -> Result<(Sweep<'m>, Vec<usize>)> {
    let parameters = (0..context.model.parameters.len()).filter(|&index| wanted(index)).collect();
    let mut sweep = Sweep::new(context, Varied { parameters, ..Varied::default() })?;
    let mut read = sweep.read()?;
    read.retain(|&index| wanted(index));
    Ok((sweep, read))
}

pub fn tornado(context: &Context, pair: Pair, metric: Metric) -> Result<Tornado> {
    type Ranged = (usize, (f64, f64));
    let model = context.model;
    let ranges: Vec<_> = (0..model.parameters.len()).map(|index| model.plausible_range(index)).collect();
    let (mut sweep, read) = live_sweep(context, |index| ranges[index].is_some())?;
    let totals = sweep.one(&[])?;
    let base = pair.of(&totals);
    let ranged: Vec<Ranged> = read.iter().filter_map(|&index| Some((index, ranges[index]?))).collect();
    let ends: Vec<Setting> =
        ranged.iter().flat_map(|&(index, (low, high))| [vec![(index, low)], vec![(index, high)]]).collect();
    let results = sweep.all(&ends)?;
    let bar = |(&(index, (low, high)), results): (&Ranged, &[Result<Totals>])| {
        let (low, high) = (Probe::new(low, pair, &results[0]), Probe::new(high, pair, &results[1]));
        let ends = [low.increment, high.increment].map(|end| end.and_then(|end| position(end, metric)));
        let centre = position(base, metric);
        let span = |positions: &[Option<f64>]| {
            let known = positions.iter().flatten();
            (known.clone().fold(f64::MIN, |a, b| a.max(*b)) - known.fold(f64::MAX, |a, b| a.min(*b))).max(0.0)
        };
        let width = span(&[ends[0], ends[1], centre]);
        Bar {
            parameter: key(&model.parameters, index).to_owned(),
            base_value: context.own_value(index),
            base_outside: !ends.contains(&None) && width > span(&ends) + 1e-9 * centre.unwrap_or(0.0).abs(),
            changes_quadrant: [&low, &high]
                .iter()
                .filter_map(|end| end.increment)
                .any(|end| end.quadrant != base.quadrant),
            width,
            low,
            high,
        }
    };
    let mut bars: Vec<Bar> = ranged.iter().zip(results.chunks(2)).map(bar).collect();
    let benefit = |end: &Probe| end.increment.map_or(base.net_benefit, |end| end.net_benefit);
    let swing =
        |bar: &Bar| (benefit(&bar.low) - base.net_benefit).abs() + (benefit(&bar.high) - base.net_benefit).abs();
    bars.retain(|bar| {
        swing(bar) > 1e-9 * base.net_benefit.abs()
            || bar.width > 1e-9 * base.icer.unwrap_or(0.0)
            || bar.low.error.is_some()
            || bar.high.error.is_some()
    });
    // An end that gains nothing for its cost has passed through every ratio, so no bar is wider.
    let is_endless = |bar: &Bar| {
        metric == Metric::Icer
            && [&bar.low, &bar.high].iter().filter_map(|end| end.increment).any(|end| end.effect * base.effect <= 0.0)
    };
    bars.sort_by(|a, b| {
        is_endless(b).cmp(&is_endless(a)).then(b.width.total_cmp(&a.width)).then(swing(b).total_cmp(&swing(a)))
    });
    Ok(Tornado { pair: pair.ids(context), metric, wtp: totals.wtp(), base, bars })
}

/// Where an increment lies on a tornado's axis. A dominant one has passed zero, and a dominated one is off the scale.
pub fn position(increment: Increment, metric: Metric) -> Option<f64> {
    match metric {
        Metric::NetBenefit => Some(increment.net_benefit),
        Metric::Icer => increment.icer.or((increment.quadrant == frontier::Quadrant::Dominant).then_some(0.0)),
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct Elasticities {
    #[serde(flatten)]
    pub pair: PairIds,
    pub base: Increment,
    /// Largest first.
    pub inputs: Vec<Elasticity>,
}

/// Changes in percent for +1% of the parameter; `None` where the base case has no such figure.
#[derive(Clone, Debug, Serialize)]
pub struct Elasticity {
    pub parameter: String,
    /// The change that was run, in percent. A count moves one step, and a value at its limit moves down.
    pub change_run: f64,
    pub cost: Option<f64>,
    pub effect: Option<f64>,
    pub net_benefit: Option<f64>,
    pub icer: Option<f64>,
}

pub fn elasticities(context: &Context, pair: Pair) -> Result<Elasticities> {
    let model = context.model;
    let (mut sweep, read) = live_sweep(context, |index| context.own_value(index).abs() > 1.0 / limits::MAGNITUDE)?;
    let base = pair.of(&sweep.one(&[])?);
    let nudge = |index: usize| {
        model.parameters[index]
            .whole_step()
            .filter(|step| *step <= limits::MAGNITUDE)
            .unwrap_or(context.own_value(index) / 100.0)
    };
    let both_ways =
        |&index: &usize| [1.0, -1.0].map(|way| vec![(index, context.own_value(index) + way * nudge(index))]);
    let results = sweep.all(&read.iter().flat_map(both_ways).collect::<Vec<_>>())?;
    let elasticity = |(&index, results): (&usize, &[Result<Totals>])| {
        let (way, totals) =
            [1.0, -1.0].into_iter().zip(results).find_map(|(way, result)| Some((way, result.as_ref().ok()?)))?;
        let (moved, change) = (pair.of(totals), way * nudge(index) / context.own_value(index));
        let of =
            |before: f64, after: f64| Some((after - before) / before.abs() / change).filter(|value| value.is_finite());
        Some(Elasticity {
            parameter: key(&model.parameters, index).to_owned(),
            change_run: 100.0 * change,
            cost: of(base.cost, moved.cost),
            effect: of(base.effect, moved.effect),
            net_benefit: of(base.net_benefit, moved.net_benefit),
            icer: base.icer.zip(moved.icer).and_then(|(before, after)| of(before, after)),
        })
    };
    let mut inputs: Vec<Elasticity> = read.iter().zip(results.chunks(2)).filter_map(elasticity).collect();
    let size = |input: &Elasticity| {
        input.icer.filter(|_| !model.compare.cost_benefit).or(input.net_benefit).unwrap_or(0.0).abs()
    };
    inputs
        .retain(|input| [input.cost, input.effect, input.net_benefit].iter().flatten().any(|value| value.abs() > 1e-9));
    inputs.sort_by(|a, b| size(b).total_cmp(&size(a)));
    Ok(Elasticities { pair: pair.ids(context), base, inputs })
}

#[derive(Clone, Debug, Serialize)]
pub struct OneWay {
    #[serde(flatten)]
    pub pair: PairIds,
    pub parameter: String,
    pub base_value: f64,
    pub points: Vec<SweptPoint>,
}

#[derive(Clone, Debug, Serialize)]
pub struct SweptPoint {
    #[serde(flatten)]
    pub probe: Probe,
    pub wtp: Option<f64>,
    pub best: Vec<String>,
    /// In the model's order.
    pub strategies: Vec<Point>,
}

pub fn has_icer_curve(increments: impl Iterator<Item = Option<Increment>>) -> bool {
    increments.flatten().filter_map(Increment::price_of_gain).count() >= 2
}

fn swept(context: &Context, pair: Pair, value: f64, result: &Result<Totals>) -> SweptPoint {
    let totals = result.as_ref().ok();
    let best = totals.map(|totals| frontier::best(totals.pairs(), totals.wtp())).unwrap_or_default();
    SweptPoint {
        probe: Probe::new(value, pair, result),
        wtp: totals.map(Totals::wtp),
        best: best.into_iter().map(|index| key(&context.model.strategies, index).to_owned()).collect(),
        strategies: totals.map(Totals::points).unwrap_or_default(),
    }
}

pub fn one_way(context: &Context, pair: Pair, axis: &Axis) -> Result<OneWay> {
    let values = axis.values(61);
    let settings: Vec<Setting> = values.iter().map(|&value| vec![(axis.parameter, value)]).collect();
    let results = Sweep::over(context, &[axis.parameter])?.all(&settings)?;
    Ok(OneWay {
        pair: pair.ids(context),
        parameter: key(&context.model.parameters, axis.parameter).to_owned(),
        base_value: context.own_value(axis.parameter),
        points: values.iter().zip(&results).map(|(&value, result)| swept(context, pair, value, result)).collect(),
    })
}

#[derive(Clone, Debug, Serialize)]
pub struct TwoWay {
    #[serde(flatten)]
    pub pair: PairIds,
    pub x: String,
    pub y: String,
    pub x_values: Vec<f64>,
    pub y_values: Vec<f64>,
    /// One row for each of `y_values`; a cell's `value` is its x.
    pub rows: Vec<Vec<SweptPoint>>,
}

pub fn two_way(context: &Context, pair: Pair, x: &Axis, y: &Axis) -> Result<TwoWay> {
    let (x_values, y_values) = (x.values(61), y.values(31));
    limits::check(x_values.len() * y_values.len(), limits::MAP_CELLS, || text!("cells in the map", "マップのセル"))?;
    let row =
        |&y_value: &f64| x_values.iter().map(move |&x_value| vec![(x.parameter, x_value), (y.parameter, y_value)]);
    let results =
        Sweep::over(context, &[x.parameter, y.parameter])?.all(&y_values.iter().flat_map(row).collect::<Vec<_>>())?;
    let row = |results: &[Result<Totals>]| {
        x_values.iter().zip(results).map(|(&value, result)| swept(context, pair, value, result)).collect()
    };
    let name = |axis: &Axis| key(&context.model.parameters, axis.parameter).to_owned();
    Ok(TwoWay {
        pair: pair.ids(context),
        x: name(x),
        y: name(y),
        rows: results.chunks(x_values.len()).map(row).collect(),
        x_values,
        y_values,
    })
}
