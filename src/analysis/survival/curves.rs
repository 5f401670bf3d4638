//! Each of a model's curves under each strategy, as the run has it, before any cap.

use crate::analysis::uncertainty::draws::Draws;
use crate::analysis::uncertainty::estimate::quantile;
use crate::analysis::uncertainty::sampling::Sampler;
use crate::base::progress::Meter;
use crate::cohort::{Evaluator, Lowering, Varied};
use crate::formula::{Id, LANES, Lanes, Tape};
use crate::messages::survival::TimeUnit;
use crate::model::{Context, NOTICEABLE, key};
use crate::{Error, Result, text};
use serde::Serialize;

/// The band rests on the first so many of the PSA's draws.
const BAND_DRAWS: usize = 1_000;
/// Of a band.
const POINTS: usize = 120;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Curves {
    /// Those that the intervals rest on.
    pub draws: usize,
    pub curves: Vec<FollowedCurve>,
}

/// Times are in its `unit`.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct FollowedCurve {
    pub id: String,
    pub strategy: String,
    /// The curve that this strategy has in its place, or else itself.
    pub uses: String,
    pub unit: TimeUnit,
    pub cycle_length: f64,
    /// At each boundary.
    pub survival: Vec<f64>,
    /// `None` if half are still there at the horizon.
    pub median: Option<f64>,
    /// The area under it up to the horizon, by the trapezium rule.
    pub restricted_mean: f64,
    /// These hold the middle 95% of draws. A median past the horizon counts as at it.
    pub median_interval: Option<(f64, f64)>,
    pub restricted_mean_interval: Option<(f64, f64)>,
    /// Times, each with the two ends.
    pub band: Vec<(f64, f64, f64)>,
    /// Where it passes a later curve of the partition, the curve that is run in its place.
    pub capped: Option<Capped>,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Capped {
    pub survival: Vec<f64>,
    pub restricted_mean: f64,
}

impl FollowedCurve {
    /// With a constant hazard within a cycle.
    pub fn share_after(&self, cycles: f64) -> f64 {
        let before = self.survival[cycles as usize];
        let after = self.survival.get(cycles as usize + 1).unwrap_or(&before);
        if before > 0.0 { before * libm::pow(after / before, cycles.fract()) } else { 0.0 }
    }
}

pub fn curves(context: &Context, draws: &Draws) -> Result<Curves> {
    if context.model.curves_read().is_empty() {
        let hint = text!("Add a [survival] curve, and read it.", "[survival] に曲線を追加し、参照してください。");
        return Err(Error::new(
            text!("This model reads no survival curve.", "このモデルは生存曲線を使っていません。"),
            hint,
        ));
    }
    let (sampler, mut rows) = (Sampler::of_every_input(context, draws.seed), Vec::new());
    let count = if sampler.draws_anything() { draws.count().min(BAND_DRAWS) } else { 0 };
    sampler.fill(0..count, &mut rows);
    let width = sampler.parameters.len();
    let base: Vec<f64> = sampler.parameters.iter().map(|&parameter| context.value_beneath_options(parameter)).collect();
    let valid = draws.numbered().map(|(draw, _)| draw).take_while(|&draw| draw < count);
    let sets: Vec<&[f64]> = [&base[..]].into_iter().chain(valid.map(|draw| &rows[draw * width..][..width])).collect();
    let varied = Varied { parameters: sampler.parameters.clone(), ..Varied::default() };
    Ok(Curves { draws: sets.len() - 1, curves: follow_all(context, varied, sets)? })
}

pub fn of_base_case(context: &Context) -> Result<Vec<FollowedCurve>> {
    follow_all(&context.metered(Meter::default()), Varied::default(), vec![&[]])
}

fn follow_all(context: &Context, varied: Varied, sets: Vec<&[f64]>) -> Result<Vec<FollowedCurve>> {
    let mut evaluator = Evaluator::new(context, Varied::none())?;
    evaluator.one(&[])?;
    let cycles = evaluator.horizons(&[])?.into_iter().max().unwrap_or(0);
    let (model, follower, mut curves) = (context.model, Follower { context, varied, cycles, sets }, Vec::new());
    let (named, strategies) = (model.curves_read(), model.strategies.len());
    for &curve in context.meter.over(&named) {
        for strategy in context.meter.over(0..strategies) {
            curves.push(follower.follow(curve, strategy)?);
        }
    }
    // The partition's curves come first, in its order.
    let capped = model.partition.as_ref().map_or(0, |partition| partition.curves.len() - 1);
    for place in (0..capped * strategies).rev() {
        let (own, cap) = (&curves[place], &curves[place + strategies]);
        let cap = cap.capped.as_ref().map_or(&cap.survival, |capped| &capped.survival);
        if own.survival.iter().zip(cap).any(|(own, cap)| own - cap > NOTICEABLE) {
            let survival: Vec<f64> = own.survival.iter().zip(cap).map(|(own, cap)| own.min(*cap)).collect();
            curves[place].capped = Some(Capped { restricted_mean: area(&survival) * own.cycle_length, survival });
        }
    }
    Ok(curves)
}

struct Follower<'a> {
    context: &'a Context<'a>,
    varied: Varied,
    cycles: usize,
    /// The base case's values, and then each draw's.
    sets: Vec<&'a [f64]>,
}

impl Follower<'_> {
    fn follow(&self, curve: usize, strategy: usize) -> Result<FollowedCurve> {
        let (context, model) = (self.context, self.context.model);
        let mut lowering = Lowering::new(context, &self.varied);
        let (mut sums, mut whole) = (vec![Id::ZERO; self.cycles + 1], Id::ZERO);
        for group in context.groups() {
            lowering.enter(Some(strategy), group);
            let weight =
                group.map_or(Ok(Id::ONE), |group| lowering.formula(&model.groups[group].weight, Default::default()))?;
            let mut hazards = Id::ZERO;
            for (cycle, sum) in sums.iter_mut().enumerate() {
                let surviving = lowering.graph.exp_of_minus(hazards);
                *sum = lowering.graph.add_product(*sum, weight, surviving);
                let hazard = lowering.hazard_from_the_start(curve, cycle)?;
                hazards = lowering.graph.add(hazards, hazard);
            }
            whole = lowering.graph.add(whole, weight);
        }
        let (years, unit) = (lowering.cycle_years()?, model.survival[curve].unit);
        let tape = Tape::new(&lowering.graph, lowering.graph.live(sums.iter().copied().chain([whole, years])));
        let mut registers = vec![Lanes::default(); lowering.graph.size()];
        let stride = self.cycles.div_ceil(POINTS).max(1);
        let shown: Vec<usize> =
            (0..=self.cycles).filter(|cycle| cycle % stride == 0 || *cycle == self.cycles).collect();
        let (mut base, mut cycle_length) = (Vec::new(), 0.0);
        // The median, the mean, and then the curve at each of `shown`.
        let mut drawn = vec![Vec::new(); 2 + shown.len()];
        for batch in context.meter.over(self.sets.chunks(LANES)) {
            let input = |column: usize| Lanes(std::array::from_fn(|lane| batch[lane.min(batch.len() - 1)][column]));
            tape.run(&model.tables, &(0..batch[0].len()).map(input).collect::<Vec<_>>(), &mut registers);
            for lane in 0..batch.len() {
                let value = |id: Id| registers[id.index()].0[lane];
                let survival: Vec<f64> = sums.iter().map(|&sum| value(sum) / value(whole)).collect();
                if base.is_empty() {
                    (base, cycle_length) = (survival, value(years) * unit.in_a_year());
                } else if survival[self.cycles].is_finite() {
                    let summary = [median(&survival).unwrap_or(self.cycles as f64), area(&survival)]
                        .map(|cycles| cycles * cycle_length);
                    let figures = summary.into_iter().chain(shown.iter().map(|&cycle| survival[cycle]));
                    drawn.iter_mut().zip(figures).for_each(|(column, figure)| column.push(figure));
                }
            }
        }
        let id = key(&model.survival, curve);
        if !base[self.cycles].is_finite() {
            let message = text!(
                "`{id}` cannot be followed from the start to the horizon.",
                "`{id}` を開始から分析期間の終わりまで計算できません。"
            );
            return Err(Error::new(message, text!("Check its numbers.", "曲線の数値を確認してください。")));
        }
        let interval =
            |values: &mut Vec<f64>| (!values.is_empty()).then(|| (quantile(values, 0.025), quantile(values, 0.975)));
        let intervals: Vec<_> = drawn.iter_mut().map(interval).collect();
        let band = shown
            .iter()
            .zip(&intervals[2..])
            .filter_map(|(&cycle, ends)| ends.map(|(low, high)| (cycle as f64 * cycle_length, low, high)));
        Ok(FollowedCurve {
            id: id.to_owned(),
            strategy: key(&model.strategies, strategy).to_owned(),
            uses: key(&model.survival, lowering.curve_in_use(curve)).to_owned(),
            median: median(&base).map(|cycles| cycles * cycle_length),
            restricted_mean: area(&base) * cycle_length,
            median_interval: intervals[0],
            restricted_mean_interval: intervals[1],
            band: band.collect(),
            capped: None,
            survival: base,
            cycle_length,
            unit,
        })
    }
}

/// In cycles, with a constant hazard within the one that it falls in.
fn median(survival: &[f64]) -> Option<f64> {
    let cycle = survival.iter().position(|share| *share <= 0.5)?.checked_sub(1)?;
    let (before, after) = (survival[cycle], survival[cycle + 1]);
    Some(cycle as f64 + libm::log(before / 0.5) / libm::log(before / after))
}

fn area(survival: &[f64]) -> f64 {
    survival.windows(2).map(|ends| ends[0].midpoint(ends[1])).sum()
}
