//! Shares a PSA's draws among threads.

use crate::arguments::Sampling;
use kanen::analysis::draws::{Draws, Runner};
use kanen::analysis::sampling::Sampler;
use kanen::model::Context;
use kanen::{Error, Result, Text};
use rayon::prelude::*;

const DRAWS_IN_A_SHARE: usize = 1024;

pub fn draws(context: &Context, sampling: &Sampling) -> Result<Draws> {
    let mut draws = Draws::empty(context, sampling.seed, sampling.draws)?;
    let sampler = Sampler::new(context, sampling.seed)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(sampling.threads.map_or(0, usize::from)).build();
    let pool = pool.map_err(|cause| Error::new(Text::plain(cause.to_string()), Text::default()))?;
    let shares = draws.values.par_chunks_mut(DRAWS_IN_A_SHARE * 2 * draws.strategies).enumerate();
    let run = |runner: &mut Result<Runner>, (share, values): (usize, &mut [f64])| {
        runner.as_mut().map_err(|error| error.clone())?.run(share * DRAWS_IN_A_SHARE, values)
    };
    let invalid: Vec<_> =
        pool.install(|| shares.map_init(|| Runner::new(context, &sampler), run).collect::<Result<_>>())?;
    draws.invalid = invalid.concat();
    Ok(draws)
}
