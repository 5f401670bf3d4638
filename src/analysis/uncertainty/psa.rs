//! What a PSA's draws say. Sums run in the draws' order, so the digits do not depend on who ran them.

use super::draws::{Draws, tally};
use super::estimate::{Estimate, quantile};
use super::sampling::Sampler;
use crate::analysis::comparison::frontier::best_benefit;
use crate::analysis::comparison::pair::{Pair, PairIds};
use crate::base::limits;
use crate::messages::protocol::{Digest, Invalid, Sums};
use crate::model::{Context, Input, key};
use crate::{Error, Result, text};
use serde::Serialize;

/// A probabilistic sensitivity analysis. Every figure is over the valid draws.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Psa {
    pub draws: usize,
    pub invalid_draws: usize,
    pub seed: u64,
    pub wtp: f64,
    /// The expected value of perfect information, for one person.
    pub evpi: f64,
    /// The Monte Carlo standard error of `evpi`.
    pub evpi_error: f64,
    /// In the model's order.
    pub strategies: Vec<PsaStrategy>,
    #[doc(hidden)]
    pub invalid: Vec<Invalid>,
}

/// Means over the draws. Each `_error` is a Monte Carlo standard error, and each `_interval` the middle 95%.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[non_exhaustive]
pub struct PsaStrategy {
    pub id: String,
    pub cost: f64,
    pub effect: f64,
    pub probability_best: f64,
    pub cost_error: f64,
    pub effect_error: f64,
    pub probability_best_error: f64,
    pub cost_interval: (f64, f64),
    pub effect_interval: (f64, f64),
    pub expected_loss: f64,
}

pub fn benefit(draw: &[f64], strategy: usize, wtp: f64) -> f64 {
    wtp * draw[2 * strategy + 1] - draw[2 * strategy]
}

/// How each strategy fares at one threshold.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Decision {
    pub wtp: f64,
    #[serde(skip)]
    pub wins: Vec<f64>,
    pub probability_best: Vec<f64>,
    #[serde(skip)]
    pub probability_best_error: Vec<f64>,
    pub expected_loss: Vec<f64>,
    /// The index of the strategy with the highest mean net benefit.
    pub optimal: usize,
    pub evpi: f64,
}

pub fn decision(draws: &Draws, wtp: f64) -> Decision {
    let (mut wins, mut losses, mut count) = (vec![0.0; draws.strategies], vec![0.0; draws.strategies], 0.0);
    // A shared win varies less than a whole one: by its share less the square of it.
    let mut shared = vec![0.0; draws.strategies];
    for draw in draws.valid() {
        let (best, tying) = best_benefit(draw, wtp);
        let benefits = draw.chunks_exact(2).map(|pair| wtp * pair[1] - pair[0]);
        let share = 1.0 / benefits.clone().filter(|benefit| *benefit >= tying).count() as f64;
        if share < 1.0 {
            let tied = shared.iter_mut().zip(benefits.clone()).filter(|(_, benefit)| *benefit >= tying);
            tied.for_each(|(shared, _)| *shared += share * (1.0 - share));
        }
        for ((win, loss), benefit) in wins.iter_mut().zip(&mut losses).zip(benefits) {
            *win += if benefit >= tying { share } else { 0.0 };
            *loss += if benefit >= tying { 0.0 } else { best - benefit };
        }
        count += 1.0;
    }
    losses.iter_mut().for_each(|sum| *sum /= count);
    let probability_best: Vec<f64> = wins.iter().map(|wins| wins / count).collect();
    let optimal = (0..draws.strategies).min_by(|&a, &b| losses[a].total_cmp(&losses[b])).unwrap_or(0);
    let error = |(win, shared): (&f64, f64)| ((win * (1.0 - win) - shared / count).max(0.0) / count).sqrt();
    let probability_best_error = probability_best.iter().zip(shared).map(error).collect();
    Decision {
        wtp,
        optimal,
        evpi: losses[optimal],
        wins,
        probability_best,
        probability_best_error,
        expected_loss: losses,
    }
}

impl Sums {
    fn add(&mut self, more: &Sums) {
        self.cost += more.cost;
        self.effect += more.effect;
        self.squared_loss += more.squared_loss;
    }
}

impl Digest {
    pub fn of(draws: &Draws, wtp: f64) -> Digest {
        let mut totals = vec![Sums::default(); draws.strategies];
        for draw in draws.valid() {
            let (best, _) = best_benefit(draw, wtp);
            for (strategy, sums) in totals.iter_mut().enumerate() {
                let loss = best - benefit(draw, strategy, wtp);
                sums.add(&Sums { cost: draw[2 * strategy], effect: draw[2 * strategy + 1], squared_loss: loss * loss });
            }
        }
        let (is_varied, invalid) = (draws.is_varied, draws.invalid.clone());
        Digest {
            count: draws.count(),
            is_varied,
            wins: decision(draws, wtp).wins,
            totals,
            invalid,
            odd: draws.odd.clone(),
        }
    }

    /// The digest of all the shares together.
    pub fn join(shares: &[Digest]) -> Digest {
        let mut whole = Digest::default();
        for share in shares {
            whole.count += share.count;
            whole.is_varied |= share.is_varied;
            whole.wins.resize(share.wins.len(), 0.0);
            whole.wins.iter_mut().zip(&share.wins).for_each(|(sum, wins)| *sum += wins);
            whole.totals.resize(share.totals.len(), Sums::default());
            whole.totals.iter_mut().zip(&share.totals).for_each(|(sums, more)| sums.add(more));
            whole.invalid.extend_from_slice(&share.invalid);
            share.odd.iter().for_each(|odd| odd.add_to(&mut whole.odd));
        }
        whole
    }

    /// The number of valid draws, or a refusal if there are none.
    pub fn valid(&self) -> Result<usize> {
        let invalid: usize = self.invalid.iter().map(|place| place.count).sum();
        if self.count > invalid { Ok(self.count - invalid) } else { Err(none_valid(&self.invalid)) }
    }
}

/// Refuses draws of which none is valid.
pub fn usable(draws: &Draws) -> Result<()> {
    draws.valid().next().map(drop).ok_or_else(|| none_valid(&draws.invalid))
}

fn none_valid(invalid: &[Invalid]) -> Error {
    let mut error = Error::new(
        text!("No draw is valid.", "有効な試行がありません。"),
        text!("Check the distributions.", "分布を確認してください。"),
    );
    error.problems.extend(tally(invalid).into_iter().map(|place| place.example));
    error
}

pub fn summary(context: &Context, draws: &Draws, wtp: f64) -> Result<Psa> {
    usable(draws)?;
    let decision = decision(draws, wtp);
    let valid = draws.valid().count();
    let estimates = Estimate::of_columns(draws.valid());
    let loss = |draw: &[f64]| best_benefit(draw, wtp).0 - benefit(draw, decision.optimal, wtp);
    let strategy = |(index, id): (usize, &String)| {
        let (cost, effect) = (estimates[2 * index], estimates[2 * index + 1]);
        PsaStrategy {
            id: id.clone(),
            cost: cost.mean,
            effect: effect.mean,
            probability_best: decision.probability_best[index],
            cost_error: cost.error,
            effect_error: effect.error,
            probability_best_error: decision.probability_best_error[index],
            cost_interval: cost.interval,
            effect_interval: effect.interval,
            expected_loss: decision.expected_loss[index],
        }
    };
    Ok(Psa {
        draws: draws.count(),
        invalid_draws: draws.count() - valid,
        seed: draws.seed,
        wtp,
        evpi: decision.evpi,
        evpi_error: Estimate::of(draws.valid().map(loss)).error,
        strategies: context.model.strategies.keys().enumerate().map(strategy).collect(),
        invalid: tally(&draws.invalid),
    })
}

/// Decisions from zero to twice the threshold or, where that is zero, to twice the ratio of the spreads.
pub fn curves(draws: &Draws, wtp: f64) -> Vec<Decision> {
    let spread = |slot: usize| {
        draws.valid().take(1000).map(|draw| (draw[slot] - draw[draw.len() - 2 + slot]).abs()).sum::<f64>()
    };
    let middle = [wtp, spread(0) / spread(1), 1.0]
        .into_iter()
        .find(|value| *value > 0.0 && *value <= limits::MAGNITUDE)
        .unwrap_or(1.0);
    (0..=40).map(|step| decision(draws, middle * f64::from(step) / 20.0)).collect()
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct PairUncertainty {
    #[serde(flatten)]
    pub pair: PairIds,
    pub cost: Estimate,
    pub effect: Estimate,
    pub net_benefit: Estimate,
    /// The share of draws in which the strategy beats its comparator, a tie counting half.
    pub probability_better: f64,
    pub probability_better_error: f64,
}

pub fn pair_uncertainty(context: &Context, draws: &Draws, pair: Pair, wtp: f64) -> PairUncertainty {
    let figures = |draw: &[f64]| {
        let (ours, theirs) = (&draw[2 * pair.strategy..], &draw[2 * pair.comparator..]);
        let both = [ours[0], ours[1], theirs[0], theirs[1]];
        let ([our_benefit, their_benefit], (_, tying)) =
            ([0, 1].map(|side| benefit(&both, side, wtp)), best_benefit(&both, wtp));
        let win = (1.0 + f64::from(our_benefit >= tying) - f64::from(their_benefit >= tying)) / 2.0;
        [ours[0] - theirs[0], ours[1] - theirs[1], our_benefit - their_benefit, win]
    };
    let estimates = Estimate::of_columns(draws.valid().map(figures));
    PairUncertainty {
        pair: pair.ids(context),
        cost: estimates[0],
        effect: estimates[1],
        net_benefit: estimates[2],
        probability_better: estimates[3].mean,
        probability_better_error: estimates[3].error,
    }
}

/// The pair's mean net benefit after so many valid draws.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Running {
    pub draws: usize,
    pub net_benefit: f64,
    pub error: f64,
}

pub fn convergence(draws: &Draws, pair: Pair, wtp: f64) -> Vec<Running> {
    let valid = draws.valid().count();
    let (mut mean, mut squares, mut points) = (0.0, 0.0, Vec::new());
    for (draw, count) in draws.valid().zip(1_usize..) {
        let gain = benefit(draw, pair.strategy, wtp) - benefit(draw, pair.comparator, wtp);
        let surprise = gain - mean;
        mean += surprise / count as f64;
        squares += surprise * (gain - mean);
        if count % valid.div_ceil(50) == 0 || count == valid {
            points.push(Running {
                draws: count,
                net_benefit: mean,
                error: (squares / (count as f64 - 1.0).max(1.0) / count as f64).sqrt(),
            });
        }
    }
    points
}

/// Input values are made again from the seed rather than kept, and this many draws are plenty to describe them.
pub const INPUT_DRAWS: usize = 50_000;
const BINS: usize = 24;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct DrawnInput {
    pub parameter: String,
    pub value: f64,
    pub range: Option<(f64, f64)>,
    #[serde(flatten)]
    pub drawn: Estimate,
    /// The span that the histogram's equal bins cover, and the share of draws in each.
    pub span: (f64, f64),
    pub histogram: Vec<f64>,
}

pub fn drawn_inputs(context: &Context, draws: &Draws) -> Result<Vec<DrawnInput>> {
    let (model, sampler) = (context.model, Sampler::new(context, draws.seed)?);
    let numbers: Vec<usize> = draws.numbered().map(|(number, _)| number).take(INPUT_DRAWS).collect();
    let columns = context
        .meter
        .over(0..sampler.sources())
        .flat_map(|source| sampler.drawn(source, &numbers))
        .map(|(_, values)| values);
    let describe = |(&index, mut values): (&usize, Vec<f64>)| {
        let Input { value, range, .. } = context.input(index);
        context.adjust(index, &mut values);
        let (low, high) = range.unwrap_or((value, value));
        let drawn = Estimate::of(values.iter().copied());
        let span =
            (quantile(&mut values, 0.002).min(low).min(value), quantile(&mut values, 0.998).max(high).max(value));
        let mut histogram = vec![0.0; BINS];
        for drawn in values.iter().filter(|drawn| (span.0..=span.1).contains(drawn)) {
            histogram[(((drawn - span.0) / (span.1 - span.0) * BINS as f64) as usize).min(BINS - 1)] +=
                1.0 / values.len() as f64;
        }
        DrawnInput { parameter: key(&model.parameters, index).to_owned(), value, range, drawn, span, histogram }
    };
    Ok(sampler.parameters.iter().zip(columns).map(describe).collect())
}
