//! Each strategy's trace, and the result if the run stopped early.

use crate::analysis::comparison::base_case::totals;
use crate::analysis::comparison::frontier::Increment;
use crate::analysis::comparison::pair::{Pair, PairIds};
use crate::analysis::sensitivity::sweep::Axis;
use crate::cohort::{self, Evaluator, Trace, Varied};
use crate::model::{Context, Counting, Named, Role, key};
use crate::{Result, Settings};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Cohort {
    #[serde(flatten)]
    pub pair: PairIds,
    pub starting_age: Option<f64>,
    pub states: Vec<String>,
    pub strategies: Vec<Course>,
    pub by_horizon: Vec<AtHorizon>,
    #[serde(skip)]
    pub traces: Vec<Trace>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Course {
    pub id: String,
    pub cycle_years: f64,
    /// For each boundary, the share in each of `states`.
    pub trace: Vec<Vec<f64>>,
    /// Each outcome's total by the state or chance node in which it is earned.
    #[cfg_attr(test, ts(type = "Record<string, Record<string, number>>"))]
    pub by_place: Named<Named<f64>>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct AtHorizon {
    pub years: f64,
    #[serde(flatten)]
    pub increment: Increment,
}

pub fn cohort(context: &Context, pair: Pair) -> Result<Cohort> {
    let (model, traces) = (context.model, cohort::trace(context)?);
    let course = |(id, trace): (&String, &Trace)| {
        let place = |(place, totals): (&Option<_>, &Vec<f64>)| {
            let name = place.map_or("[start]", |place| model.place_name(place));
            (name.to_owned(), model.outcomes.keys().cloned().zip(totals.iter().copied()).collect())
        };
        Course {
            id: id.clone(),
            cycle_years: trace.cycle_years,
            trace: trace.shares.clone(),
            by_place: trace.by_place.iter().map(place).collect(),
        }
    };
    let Trace { shares, cycle_years, .. } = &traces[pair.strategy];
    let at = |(cycles, increment): (usize, Increment)| AtHorizon { years: cycles as f64 * cycle_years, increment };
    Ok(Cohort {
        pair: pair.ids(context),
        starting_age: starting_age(context).ok().flatten(),
        states: model.states.keys().cloned().collect(),
        strategies: model.strategies.keys().zip(&traces).map(course).collect(),
        by_horizon: by_horizon(context, pair, shares.len() - 1)?.into_iter().map(at).collect(),
        traces,
    })
}

pub fn starting_age(context: &Context) -> Result<Option<f64>> {
    context.model.run.age.as_ref().map(|age| context.evaluate(age)).transpose()
}

/// The pair's increment when the run is cut short at a series of points, by cycles run.
pub fn by_horizon(context: &Context, pair: Pair, cycles: usize) -> Result<Vec<(usize, Increment)>> {
    let model = context.model;
    // A model's own counting weights know where its run ends, and only its horizon input can move that.
    if let Counting::Weight(_) = model.run.counting
        && let Some(horizon) = model.parameters.values().position(|input| input.role == Some(Role::Horizon))
    {
        let mut by_cycles = std::collections::BTreeMap::new();
        for value in
            context.meter.over(Axis::between(horizon, 0.0, context.input_value(horizon), Some(1.0)).values(121))
        {
            let shorter = context.with(&Settings::default().setting(key(&model.parameters, horizon), value))?;
            let mut evaluator = Evaluator::new(&shorter, Varied::none())?;
            if let (Ok(lengths), Ok(totals)) = (evaluator.horizons(&[]), evaluator.one(&[])) {
                by_cycles.insert(lengths.into_iter().max().unwrap_or(0), pair.of(&totals));
            }
        }
        return Ok(by_cycles.into_iter().filter(|at| at.0 > 0).collect());
    }
    let stride = cycles.div_ceil(40).max(1);
    let at = |most: usize| Ok((most, pair.of(&totals(&context.stopping_after(most))?)));
    context.meter.over(1..cycles + 1).filter(|most| most % stride == 0 || *most == cycles).map(at).collect()
}
