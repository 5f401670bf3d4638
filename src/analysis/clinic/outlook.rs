//! One case's outcomes under each course, at each time, with their intervals.

use crate::Result;
use crate::analysis::comparison::base_case::{self, Run};
use crate::analysis::uncertainty::draws::Draws;
use crate::analysis::uncertainty::estimate::Estimate;
use crate::analysis::uncertainty::sampling::Sampler;
use crate::cohort::{self, Evaluator, Varied};
use crate::model::clinic::Clinic;
use crate::model::{Context, Model};

/// Fixed, so that the same patient always gets the same sheet.
const DRAWS: usize = 2_000;
const SEED: u64 = 1;
/// A run is for life if no more than this share outlives it.
const OUTLIVING: f64 = 0.005;

pub struct Outlook {
    pub run: Run,
    /// The first alternative that differs from treating.
    pub alternative: Option<usize>,
    /// The clinic's times that fall within the run, and then its end.
    pub times: Vec<AtTime>,
    pub is_for_life: bool,
}

pub struct AtTime {
    pub years: f64,
    /// For each strategy and outcome of the model.
    pub totals: Vec<Vec<Total>>,
    /// Draws that could not be run, and are left out of the intervals.
    pub invalid: usize,
}

#[derive(Clone, Copy)]
pub struct Total {
    pub value: f64,
    /// The middle 95% of draws. `None` where nothing is drawn.
    pub interval: Option<(f64, f64)>,
}

pub fn draw_count(model: &Model) -> usize {
    Draws::usual_count(model).min(DRAWS)
}

pub fn outlook(context: &Context, clinic: &Clinic) -> Result<Outlook> {
    let (model, run, traces) = (context.model, base_case::run(context)?, cohort::trace(context)?);
    let treated = &run.strategies[clinic.pair.0];
    let differs = |&strategy: &usize| {
        let other = &run.strategies[strategy];
        (other.cost, other.effect, &other.outcomes) != (treated.cost, treated.effect, &treated.outcomes)
    };
    let trace = &traces[clinic.pair.0];
    let (cycles, cycle_years) = (trace.shares.len() - 1, trace.cycle_years);
    let alive = trace.shares[cycles].iter().zip(model.states.values()).filter(|(_, state)| !state.dead);
    let is_for_life = alive.map(|(share, _)| share).sum::<f64>() <= OUTLIVING;
    let mut times = Vec::new();
    let mut steps = context.meter.steps(clinic.years.len() + 1);
    for &years in &clinic.years {
        steps.begin();
        let stop = (years / cycle_years).round() as usize;
        if (1..cycles).contains(&stop) {
            times.push(at_time(&context.stopping_after(stop), stop as f64 * cycle_years)?);
        }
    }
    steps.begin();
    times.push(at_time(context, cycles as f64 * cycle_years)?);
    Ok(Outlook { alternative: clinic.alternatives.iter().copied().find(differs), times, is_for_life, run })
}

fn at_time(context: &Context, years: f64) -> Result<AtTime> {
    let (base, model) = (base_case::totals(context)?, context.model);
    let strategies = 0..model.strategies.len();
    let sampler = Sampler::of_every_input(context, SEED);
    let count = draw_count(model);
    let (mut drawn, mut invalid) = (vec![Vec::new(); count], 0);
    if sampler.draws_anything() {
        let mut rows = Vec::new();
        sampler.fill(0..count, &mut rows);
        let varied = Varied { parameters: sampler.parameters.clone(), is_sampled: true, ..Varied::none() };
        Evaluator::new(context, varied)?.each(&rows, count, |draw, result| match result {
            Ok(totals) => drawn[draw].extend(strategies.clone().flat_map(|strategy| totals.outcomes(strategy))),
            Err(_) => invalid += 1,
        })?;
    }
    drawn.retain(|totals: &Vec<f64>| !totals.is_empty());
    let estimates = if drawn.is_empty() { Vec::new() } else { Estimate::of_columns(drawn.iter()) };
    let totals = |strategy: usize| {
        let total = |(outcome, &value): (usize, &f64)| Total {
            value,
            interval: estimates.get(strategy * model.outcomes.len() + outcome).map(|estimate| estimate.interval),
        };
        base.outcomes(strategy).iter().enumerate().map(total).collect()
    };
    Ok(AtTime { years, totals: strategies.map(totals).collect(), invalid })
}
