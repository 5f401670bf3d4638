//! Shares a PSA's draws among threads.

use crate::arguments::Sampling;
use crate::progress::Progress;
use kanen::analysis::uncertainty::draws::{Draws, Runner};
use kanen::model::Context;
use kanen::{Error, Result, Text};
use std::sync::Mutex;

const DRAWS_IN_A_SHARE: usize = 1024;

pub fn draws(context: &Context, sampling: &Sampling, progress: &Progress) -> Result<Draws> {
    let count = sampling.draws.unwrap_or(Draws::usual_count(context.model));
    let mut draws = Draws::empty(context, sampling.seed, count)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(sampling.threads.map_or(0, usize::from)).build();
    let pool = pool.map_err(|cause| Error::new(Text::plain(cause.to_string()), Text::default()))?;
    let shares = Mutex::new(draws.values.chunks_mut(DRAWS_IN_A_SHARE * 2 * draws.strategies).enumerate());
    // Each thread compiles the model once, if there is a share left for it, and takes shares until they run out.
    let work = |_: rayon::BroadcastContext| -> Result<_> {
        let mut taken = std::iter::from_fn(|| shares.lock().ok()?.next()).peekable();
        if taken.peek().is_none() {
            return Ok(None);
        }
        let (mut runner, mut invalid) = (Runner::new(context, sampling.seed)?, Vec::new());
        for (share, values) in taken {
            progress.show((share * DRAWS_IN_A_SHARE) as f64 / count as f64);
            invalid.extend(runner.run(share * DRAWS_IN_A_SHARE, values)?);
        }
        Ok(Some((invalid, runner.sampler.draws_anything(), runner.odd)))
    };
    for (invalid, is_varied, odd) in pool.broadcast(work).into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten()
    {
        draws.invalid.extend(invalid);
        draws.is_varied = is_varied;
        odd.iter().for_each(|odd| odd.add_to(&mut draws.odd));
    }
    Ok(draws)
}
