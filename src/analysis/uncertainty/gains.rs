//! Each strategy's gain over the best one, draw by draw, and what a few inputs say of it.
//!
//! The highest of many noisy fits is too high, and to one input all the others are noise. But the others are known, and
//! are drawn independently of it. So their straight-line effects are taken out first, which quietens the fit without
//! moving its mean. Inputs are drawn again when they are needed, so memory does not grow with their number.

use super::draws::Draws;
use super::psa::{INPUT_DRAWS, benefit};
use super::regression::{Regression, dot, standardised};
use super::sampling::Sampler;
use crate::base::progress::Meter;
use std::ops::Range;

/// A slope within this many standard errors of 0 is left in, as taking it out would add noise.
const CLEAR_SLOPE: f64 = 4.0;

pub struct Gains<'a> {
    sampler: &'a Sampler,
    /// The numbers of the draws in use.
    numbers: Vec<usize>,
    /// By strategy and draw, without the slopes.
    remainders: Vec<Vec<f64>>,
    /// For each of the sampler's columns, the strategies from which it was taken out, with the slope.
    slopes: Vec<Vec<(usize, f64)>>,
}

/// The gains as some inputs see them: with their own effects in, and the others' out.
pub struct Seen {
    /// By the sampler's column.
    inputs: Vec<(usize, Vec<f64>)>,
    gains: Vec<Vec<f64>>,
}

impl<'a> Gains<'a> {
    pub fn new(sampler: &'a Sampler, draws: &Draws, best: usize, wtp: f64, meter: &Meter) -> Gains<'a> {
        let used = || draws.numbered().take(INPUT_DRAWS);
        let gain = |strategy| used().map(|(_, draw)| benefit(draw, strategy, wtp) - benefit(draw, best, wtp)).collect();
        let mut gains = Gains {
            sampler,
            numbers: used().map(|(number, _)| number).collect(),
            remainders: (0..draws.strategies).filter(|&strategy| strategy != best).map(gain).collect(),
            slopes: vec![Vec::new(); sampler.parameters.len()],
        };
        // Leaving out invalid draws ties the inputs to each other.
        let are_independent = 1000 * (draws.count() - draws.valid().count()) <= draws.count();
        let mut variations: Vec<f64> = gains.remainders.iter().map(|remainder| variation(remainder)).collect();
        for source in meter.over(0..sampler.sources()).filter(|_| are_independent) {
            gains.take_out(source, &mut variations);
        }
        gains
    }

    fn take_out(&mut self, source: usize, variations: &mut [f64]) {
        let count = self.numbers.len() as f64;
        for (column, values) in self.sampler.drawn(source, &self.numbers) {
            let values = standardised(values);
            for (strategy, remainder) in self.remainders.iter_mut().enumerate() {
                let slope = dot(&values, remainder) / count;
                let explained = slope * slope * count;
                if explained > CLEAR_SLOPE * CLEAR_SLOPE * (variations[strategy] - explained).max(0.0) / count {
                    add(remainder, -slope, &values);
                    variations[strategy] = variation(remainder);
                    self.slopes[column].push((strategy, slope));
                }
            }
        }
    }

    /// Inputs that are drawn together depend on each other, so a source's effects come back as a whole.
    fn seen_by(&self, sources: &[usize]) -> Seen {
        let inputs: Vec<_> = sources.iter().flat_map(|&source| self.sampler.drawn(source, &self.numbers)).collect();
        let mut gains = self.remainders.clone();
        for (column, values) in inputs.iter().filter(|(column, _)| !self.slopes[*column].is_empty()) {
            let values = standardised(values.clone());
            for &(strategy, slope) in &self.slopes[*column] {
                add(&mut gains[strategy], slope, &values);
            }
        }
        Seen { inputs, gains }
    }

    /// Each of the sampler's columns with the value of knowing it alone, the most valuable first.
    pub fn ranked(&self, meter: &Meter) -> Vec<(usize, f64)> {
        let mut inputs = Vec::new();
        for source in meter.over(0..self.sampler.sources()) {
            let seen = self.seen_by(&[source]);
            inputs.extend(seen.columns().map(|column| (column, seen.evppi(&[column], 0..self.count()))));
        }
        inputs.sort_by(|a, b| b.1.total_cmp(&a.1));
        inputs
    }

    pub fn seen_by_columns(&self, columns: &[usize]) -> Seen {
        let mut sources: Vec<usize> = columns.iter().map(|&column| self.sampler.source_of(column)).collect();
        sources.sort_unstable();
        sources.dedup();
        self.seen_by(&sources)
    }

    pub fn count(&self) -> usize {
        self.numbers.len()
    }
}

/// What it is worth to know something before choosing, for one person.
pub struct Worth {
    pub mean: f64,
    /// What the informed choice gains in each draw.
    realised: Vec<f64>,
}

impl Worth {
    /// Of two estimates from the same draws.
    pub fn averaged(self, other: Worth) -> Worth {
        let realised = self.realised.iter().zip(other.realised).map(|(own, other)| own.midpoint(other)).collect();
        Worth { mean: self.mean.midpoint(other.mean), realised }
    }

    pub fn error(&self) -> f64 {
        variation(&self.realised).sqrt() / self.realised.len() as f64
    }
}

impl Seen {
    pub fn input(&self, column: usize) -> &[f64] {
        self.inputs.iter().find(|(known, _)| *known == column).map_or(&[], |(_, values)| values)
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().map(|(column, _)| *column)
    }

    /// The value of knowing these of its inputs, from this stretch of the draws.
    pub fn evppi(&self, columns: &[usize], draws: Range<usize>) -> f64 {
        let known = self.inputs.iter().filter(|(column, _)| columns.contains(column));
        self.worth_of(&known.map(|(_, values)| &values[..]).collect::<Vec<_>>(), draws).mean
    }

    /// `known` has a value for each draw, and may depend on its inputs and on chance, but on no other input.
    pub fn worth_of(&self, known: &[&[f64]], draws: Range<usize>) -> Worth {
        let regression = Regression::on(&known.iter().map(|values| &values[draws.clone()]).collect::<Vec<_>>());
        let count = draws.len() as f64;
        let (mut informed, mut uninformed) = (vec![0.0_f64; draws.len()], 0.0_f64);
        let mut realised = vec![0.0; draws.len()];
        for gain in self.gains.iter().map(|gain| &gain[draws.clone()]) {
            let fitted = regression.fitted(gain);
            uninformed = uninformed.max(fitted.iter().sum());
            for (draw, fitted) in fitted.into_iter().enumerate() {
                if fitted > informed[draw] {
                    (informed[draw], realised[draw]) = (fitted, gain[draw]);
                }
            }
        }
        let mean = ((informed.iter().sum::<f64>() - uninformed) / count).max(0.0);
        Worth { mean, realised }
    }
}

fn add(sums: &mut [f64], factor: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

/// The sum of squares about the mean.
fn variation(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean) * (value - mean)).sum()
}
