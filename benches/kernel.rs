//! The peak f64 rate of one core, and what the kernel reaches on each model named. Prints JSON for `run.py`.

use kanen::analysis::uncertainty::draws::Runner;
use kanen::model::Context;
use kanen::{Model, Settings};
use multiversion::multiversion;
use multiversion::target::target_cfg_f;
use serde_json::{Value, json};
use std::hint::black_box;
use std::time::Instant;

/// The time of one call, in the median round.
fn seconds(mut job: impl FnMut()) -> f64 {
    const ROUNDS: usize = 5;
    const CALLS: u32 = 80;
    let mut rounds = [(); ROUNDS].map(|()| {
        let start = Instant::now();
        (0..CALLS).for_each(|_| job());
        start.elapsed().as_secs_f64() / f64::from(CALLS)
    });
    rounds.sort_by(f64::total_cmp);
    rounds[ROUNDS / 2]
}

/// Runs independent chains of multiplications and additions, and returns how many.
#[inline(always)]
fn chains<const COUNT: usize>(fused: bool) -> usize {
    const ROUNDS: usize = 20_000;
    let (mut values, factor, term) = black_box(([1.0_f64; COUNT], 0.5, 0.3));
    if fused {
        (0..ROUNDS).for_each(|_| values.iter_mut().for_each(|value| *value = value.mul_add(factor, term)));
    } else {
        (0..ROUNDS).for_each(|_| values.iter_mut().for_each(|value| *value = *value * factor + term));
    }
    black_box(values);
    2 * COUNT * ROUNDS
}

/// Fills nearly every vector register. Gives 0 where `fused` is asked of a processor without it.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+fma", "x86_64+avx2+fma", "aarch64+neon"))]
fn arithmetic(fused: bool) -> usize {
    let is_widest = target_cfg_f!(target_feature = "avx512f");
    let can_fuse = target_cfg_f!(any(target_feature = "avx2", target_feature = "neon"));
    match (is_widest, can_fuse) {
        (true, _) => chains::<128>(fused),
        (false, true) => chains::<56>(fused),
        (false, false) if fused => 0,
        (false, false) => chains::<28>(false),
    }
}

fn measure(path: &str) -> Result<Value, Box<dyn std::error::Error>> {
    const DRAWS: usize = 128;
    let model = Model::load(&std::fs::read_to_string(path)?)?;
    let context = Context::new(&model, &Settings::default())?;
    let (Runner { sampler, mut evaluator, .. }, mut rows) = (Runner::new(&context, 1)?, Vec::new());
    let mut blocks = (0..).map(|block| block * DRAWS..(block + 1) * DRAWS);
    let sampling = seconds(|| sampler.fill(blocks.next().unwrap(), &mut rows));
    let operations = evaluator.operations(&rows[..sampler.parameters.len()])?;
    let evaluating = seconds(|| evaluator.each(&rows, DRAWS, |_, totals| _ = black_box(totals)).unwrap());
    let microseconds = |seconds: f64| seconds * 1e6 / DRAWS as f64;
    Ok(json!({ "operations": operations, "sampling": microseconds(sampling), "evaluating": microseconds(evaluating) }))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let paths = std::env::args().filter(|argument| argument.ends_with(".toml"));
    let models = paths.map(|path| measure(&path)).collect::<Result<Vec<_>, _>>()?;
    let [peak, fused] = [false, true].map(|fused| arithmetic(fused) as f64 / seconds(|| _ = arithmetic(fused)) / 1e9);
    println!("{}", json!({ "peak": peak, "fused_peak": fused, "models": models }));
    Ok(())
}
