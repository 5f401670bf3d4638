//! Running a PSA's draws. Any range of them can run anywhere, and the parts join into the same whole.

use super::sampling::Sampler;
use crate::base::format::fixed;
use crate::base::limits;
use crate::base::order::sort_by;
use crate::cohort::Evaluator;
use crate::messages::protocol::Invalid;
use crate::messages::survival::OddRuns;
use crate::model::{Context, Model};
use crate::{Error, Result, text};
use std::ops::Range;

/// Draws sampled at a time: few enough for their values to stay in the cache.
const BLOCK: usize = 128;

pub struct Draws {
    pub seed: u64,
    pub strategies: usize,
    /// For each draw, each strategy's cost and effect in turn. An invalid draw is all NaN.
    pub values: Vec<f64>,
    pub invalid: Vec<Invalid>,
    pub odd: Vec<OddRuns>,
    /// Whether any input that the results depend on was drawn.
    pub is_varied: bool,
}

impl Draws {
    /// How many to run where the user has not said.
    pub fn usual_count(model: &Model) -> usize {
        model.own_draws().unwrap_or(10_000)
    }

    /// Room for `count` draws, or a refusal.
    pub fn empty(context: &Context, seed: u64, count: usize) -> Result<Draws> {
        let strategies = context.model.strategies.len();
        if count == 0 {
            return Err(Error::new(
                text!("A PSA needs at least one draw.", "PSA には1回以上の試行が必要です。"),
                text!("10,000 is usual.", "通常は 10,000 回です。"),
            ));
        }
        Draws::check_supply(context.model, count)?;
        limits::check(count, limits::DRAWS, || text!("draws", "試行回数"))?;
        limits::check(count * strategies, limits::DRAW_RESULTS, || text!("draws times strategies", "試行回数×戦略数"))?;
        let values = vec![0.0; count * 2 * strategies];
        Ok(Draws { seed, strategies, values, invalid: Vec::new(), odd: Vec::new(), is_varied: false })
    }

    fn check_supply(model: &Model, count: usize) -> Result<()> {
        if let Some(rows) = model.own_draws().filter(|&rows| count > rows) {
            let (rows, count) = (fixed(rows as f64, 0), fixed(count as f64, 0));
            return Err(Error::new(
                text!(
                    "The model brings {rows} draws of its own, so it cannot run {count}.",
                    "モデルに取り込んだ試行は{rows}回分なので、{count}回は実行できません。"
                ),
                text!("Ask for {rows} or fewer.", "{rows}回以下にしてください。"),
            ));
        }
        Ok(())
    }

    /// Runs the draws on this thread.
    pub fn run(context: &Context, seed: u64, draws: Range<usize>) -> Result<Draws> {
        Runner::new(context, seed)?.draws(draws)
    }

    pub fn missing() -> Error {
        Error::new(
            text!("This needs a PSA's draws.", "PSA の試行結果が必要です。"),
            text!("Run the PSA first.", "先に PSA を実行してください。"),
        )
    }

    pub fn count(&self) -> usize {
        self.values.len() / (2 * self.strategies)
    }

    /// Each valid draw's number and results.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &[f64])> + Clone {
        self.values.chunks_exact(2 * self.strategies).enumerate().filter(|(_, draw)| !draw[0].is_nan())
    }

    pub fn valid(&self) -> impl Iterator<Item = &[f64]> + Clone {
        self.numbered().map(|(_, draw)| draw)
    }
}

/// A model compiled for one PSA.
pub struct Runner<'m> {
    context: &'m Context<'m>,
    seed: u64,
    pub sampler: Sampler,
    pub evaluator: Evaluator<'m>,
    /// Over the valid draws that it has run.
    pub odd: Vec<OddRuns>,
    rows: Vec<f64>,
}

impl<'m> Runner<'m> {
    pub fn new(context: &'m Context<'m>, seed: u64) -> Result<Runner<'m>> {
        let mut sampler = Sampler::of_every_input(context, seed);
        let evaluator = sampler.compile(context)?;
        Ok(Runner { context, seed, sampler, evaluator, odd: Vec::new(), rows: Vec::new() })
    }

    pub fn draws(&mut self, range: Range<usize>) -> Result<Draws> {
        Draws::check_supply(self.context.model, range.end)?;
        let mut draws = Draws::empty(self.context, self.seed, range.len())?;
        draws.invalid = self.run(range.start, &mut draws.values)?;
        draws.odd = std::mem::take(&mut self.odd);
        draws.is_varied = self.sampler.draws_anything();
        Ok(draws)
    }

    /// Fills `values` with as many draws as it has room for, starting at `first`.
    pub fn run(&mut self, first: usize, values: &mut [f64]) -> Result<Vec<Invalid>> {
        let model = self.context.model;
        let width = 2 * model.strategies.len();
        let mut invalid: Vec<Invalid> = Vec::new();
        for (block, values) in self.context.meter.over(values.chunks_mut(BLOCK * width)).enumerate() {
            let (start, count) = (first + block * BLOCK, values.len() / width);
            self.sampler.fill(start..start + count, &mut self.rows);
            self.evaluator.each(&self.rows, count, |index, result| {
                let slot = &mut values[index * width..][..width];
                let fault = match result {
                    Ok(totals) => {
                        totals.odd.iter().for_each(|odd| odd.add_to(&mut self.odd));
                        return slot.copy_from_slice(totals.pairs());
                    }
                    Err(fault) => fault,
                };
                slot.fill(f64::NAN);
                let (place, draw) = (fault.place(model), start + index + 1);
                match invalid.iter_mut().find(|known| known.place == place && known.first_draw < draw) {
                    Some(known) => known.count += 1,
                    None => invalid.push(Invalid {
                        place: place.to_owned(),
                        count: 1,
                        first_draw: draw,
                        example: fault.problem(model),
                    }),
                }
            })?;
        }
        Ok(invalid)
    }
}

/// One entry for each place, with its earliest draw as the example, however the draws were shared out.
pub fn tally(parts: &[Invalid]) -> Vec<Invalid> {
    let mut parts = parts.to_vec();
    sort_by(&mut parts, |a, b| a.first_draw.cmp(&b.first_draw));
    let mut places: Vec<Invalid> = Vec::new();
    for part in parts {
        match places.iter_mut().find(|known| known.place == part.place) {
            Some(known) => known.count += part.count,
            None => places.push(part),
        }
    }
    places
}
