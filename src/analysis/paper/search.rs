//! A calibration's search: Levenberg-Marquardt within bounds, started again wherever a probe finds a better fit.
//!
//! It works on each input's *place* between its bounds, from 0 to 1.

use super::measure::Measurer;
use crate::base::limits;
use crate::base::progress::Steps;
use crate::model::{Calibration, Context, Figure};
use crate::{Error, Result, text};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

/// The places at which each input is tried after a fit. They crowd toward the bounds, where small probabilities lie.
const PROBES: [f64; 9] = [0.001, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99, 0.999];
const MOST_RESTARTS: usize = 5;
/// A descent cannot know its length, so its progress is shown against this.
const USUAL_ITERATIONS: usize = 40;

struct Bounds {
    low: f64,
    high: f64,
    /// For an input with no values between its steps. The bounds are then multiples of it.
    step: Option<f64>,
}

pub struct Search<'a> {
    context: &'a Context<'a>,
    calibration: &'a Calibration,
    bounds: Vec<Bounds>,
}

pub struct Found {
    pub places: Vec<f64>,
    pub has_settled: bool,
    /// The sum of the squared misses, the priors' included.
    misfit: f64,
}

impl<'a> Search<'a> {
    pub fn new(context: &'a Context<'a>, calibration: &'a Calibration) -> Result<Search<'a>> {
        let mut bounds = Vec::new();
        for (name, input) in &calibration.inputs {
            let Some(step) = context.model.parameters[context.model.parameter(name)?].whole_step() else {
                bounds.push(Bounds { low: input.low, high: input.high, step: None });
                continue;
            };
            let (low, high) = ((input.low / step).ceil() * step, (input.high / step).floor() * step);
            if low >= high {
                return Err(Error::new(
                    text!(
                        "`{name}` moves in steps of {step}, and its bounds hold fewer than two.",
                        "`{name}` は {step} 刻みの入力ですが、範囲内に取れる値が2つ未満です。"
                    ),
                    text!("Widen them.", "範囲を広げてください。"),
                ));
            }
            bounds.push(Bounds { low, high, step: Some(step) });
        }
        let whole = bounds.iter().filter(|bounds| bounds.step.is_some()).count();
        limits::check(whole, limits::CALIBRATED_WHOLE_INPUTS, || {
            text!("whole-number inputs to calibrate", "較正する整数の入力")
        })?;
        Ok(Search { context, calibration, bounds })
    }

    pub fn width(&self, input: usize) -> f64 {
        self.bounds[input].high - self.bounds[input].low
    }

    /// The places of these values, kept off the bounds.
    pub fn places_near(&self, values: &[f64]) -> Vec<f64> {
        let place = |(bounds, value): (&Bounds, &f64)| off_bounds((value - bounds.low) / (bounds.high - bounds.low));
        self.bounds.iter().zip(values).map(place).collect()
    }

    /// With each whole-number input at its nearest step.
    pub fn values(&self, places: &[f64]) -> Vec<f64> {
        let value = |(index, &place): (usize, &f64)| {
            let exact = self.exact_value(index, place);
            self.bounds[index].step.map_or(exact, |step| (exact / step).round() * step)
        };
        places.iter().enumerate().map(value).collect()
    }

    fn exact_value(&self, input: usize, place: f64) -> f64 {
        self.bounds[input].low + place * self.width(input)
    }

    pub fn best(&self, start: &[f64]) -> Result<Found> {
        self.misses(start)?;
        // Most searches need one descent and one round of probes.
        let mut steps = self.context.meter.steps(4 * MOST_RESTARTS);
        steps.begin_several(3 * MOST_RESTARTS);
        let mut best = self.descend(start, 0);
        for _ in 0..MOST_RESTARTS {
            steps.begin();
            let Some(better) = self.probe(&best) else { break };
            let found = self.descend(&better, 0);
            if found.misfit >= best.misfit {
                break;
            }
            best = found;
        }
        Ok(self.on_whole_steps(best))
    }

    /// A clearly better point, if there is one in the middle of the bounds or along one input.
    fn probe(&self, found: &Found) -> Option<Vec<f64>> {
        let (mut least, mut better) = (0.99 * found.misfit - 0.01, None);
        let mut candidates = vec![vec![0.5; found.places.len()]];
        for input in 0..found.places.len() {
            candidates.extend(PROBES.map(|place| with(&found.places, input, place)));
        }
        for places in self.context.meter.over(candidates).filter(|_| found.misfit > 0.02) {
            let misfit = self.misfit(&places);
            if misfit < least {
                (least, better) = (misfit, Some(places));
            }
        }
        better
    }

    /// Puts each whole-number input in turn on the better of the steps beside it, and fits the rest again.
    fn on_whole_steps(&self, mut found: Found) -> Found {
        for (input, bounds) in self.bounds.iter().enumerate() {
            let Some(step) = bounds.step else { continue };
            let steps = (self.width(input) / step).round();
            let position = found.places[input] * steps;
            let [below, above] = [position.floor(), position.ceil()]
                .map(|whole| self.descend(&with(&found.places, input, whole / steps), input + 1));
            found = if below.misfit <= above.misfit { below } else { above };
        }
        found
    }

    /// The whole-number inputs among the first `settled` stay where they are.
    fn descend(&self, start: &[f64], settled: usize) -> Found {
        let held = |input: usize| (input < settled && self.bounds[input].step.is_some()).then_some(start[input]);
        let logit = |&place: &f64| libm::log(off_bounds(place) / (1.0 - off_bounds(place)));
        let descent = Descent {
            search: self,
            steps: self.context.meter.steps(USUAL_ITERATIONS),
            held: (0..start.len()).map(held).collect(),
            logits: DVector::from_iterator(start.len(), start.iter().map(logit)),
        };
        // Short, unscaled steps keep an input from leaping to a bound, where its logit would hold it.
        let optimiser =
            LevenbergMarquardt::new().with_tol(1e-10).with_scale_diag(false).with_stepbound(0.3).with_patience(60);
        let (descent, report) = optimiser.minimize(descent);
        let places = descent.places();
        Found { misfit: self.misfit(&places), has_settled: report.termination.was_successful(), places }
    }

    fn misfit(&self, places: &[f64]) -> f64 {
        self.misses(places).map_or(f64::INFINITY, |misses| misses.norm_squared())
    }

    /// The targets' residuals, then the priors'. The model never runs between two whole steps: there the residuals are
    /// interpolated, along a path that raises one input at a time, the one nearest its upper step first.
    pub fn misses(&self, places: &[f64]) -> Result<DVector<f64>> {
        let mut values: Vec<f64> = (0..places.len()).map(|input| self.exact_value(input, places[input])).collect();
        let mut between = Vec::new();
        for (input, bounds) in self.bounds.iter().enumerate() {
            let Some(step) = bounds.step else { continue };
            let position = values[input] / step;
            let below = (position + 1e-9).floor();
            values[input] = below * step;
            between.extend((position - below > 1e-9).then_some((input, step, position - below)));
        }
        between.sort_by(|a, b| b.2.total_cmp(&a.2));
        let mut corner = self.misses_at(&values)?;
        let mut misses = corner.clone();
        for (input, step, fraction) in between {
            values[input] += step;
            let next = self.misses_at(&values)?;
            misses += (&next - &corner) * fraction;
            corner = next;
        }
        Ok(misses)
    }

    fn misses_at(&self, values: &[f64]) -> Result<DVector<f64>> {
        let Calibration { inputs, targets, .. } = self.calibration;
        let mut trial = self.context.settings.clone();
        trial.set.extend(inputs.keys().cloned().zip(values.iter().copied()));
        let mut measurer = Measurer::new(self.context.model);
        let miss = |target: &Figure| {
            let miss = measurer.measure(&target.measure, &trial.with(&target.settings))? - target.value;
            Ok(limits::check_size(miss / target.scale(), &target.measure.text)?)
        };
        let mut misses = targets.iter().map(miss).collect::<Result<Vec<f64>>>()?;
        for ((name, input), value) in inputs.iter().zip(values) {
            misses.push(limits::check_size(input.prior.map_or(0.0, |(mean, sd)| (value - mean) / sd), name)?);
        }
        Ok(DVector::from_vec(misses))
    }

    /// How each residual changes with each input's place.
    pub fn slopes(&self, places: &[f64]) -> Result<DMatrix<f64>> {
        let here = self.misses(places)?;
        let column = |input: usize| {
            let nudged = |step: f64| Ok((self.misses(&with(places, input, places[input] + step))? - &here) / step);
            let step = if places[input] > 0.5 { -1e-7 } else { 1e-7 };
            nudged(step).or_else(|_: Error| nudged(-step))
        };
        Ok(DMatrix::from_columns(&(0..places.len()).map(column).collect::<Result<Vec<_>>>()?))
    }
}

fn off_bounds(place: f64) -> f64 {
    place.clamp(1e-3, 1.0 - 1e-3)
}

fn with(places: &[f64], input: usize, place: f64) -> Vec<f64> {
    let mut moved = places.to_vec();
    moved[input] = place;
    moved
}

/// The optimiser is unbounded, so it moves the logit of each place.
struct Descent<'a> {
    search: &'a Search<'a>,
    steps: Steps<'a>,
    /// The places that it may not move.
    held: Vec<Option<f64>>,
    logits: DVector<f64>,
}

impl Descent<'_> {
    fn places(&self) -> Vec<f64> {
        let place = |(logit, held): (&f64, &Option<f64>)| held.unwrap_or(1.0 / (1.0 + libm::exp(-logit)));
        self.logits.iter().zip(&self.held).map(place).collect()
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Descent<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, logits: &DVector<f64>) {
        self.steps.begin();
        self.logits = logits.clone();
    }

    fn params(&self) -> DVector<f64> {
        self.logits.clone()
    }

    /// Where the model cannot run, a huge miss turns the optimiser back.
    fn residuals(&self) -> Option<DVector<f64>> {
        let count = self.search.calibration.targets.len() + self.logits.len();
        Some(self.search.misses(&self.places()).unwrap_or_else(|_| DVector::repeat(count, 10.0 * limits::MAGNITUDE)))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let places = self.places();
        let mut slopes = self.search.slopes(&places).ok()?;
        for ((mut column, place), held) in slopes.column_iter_mut().zip(places).zip(&self.held) {
            column *= if held.is_some() { 0.0 } else { place * (1.0 - place) };
        }
        Some(slopes)
    }
}
