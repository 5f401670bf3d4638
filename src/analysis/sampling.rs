//! Parameter values for each draw.
//!
//! Every parameter of every draw has its own xoshiro stream, seeded from the seed, the draw and the parameter's
//! name. So a draw does not depend on which thread makes it, and changing one input leaves the others' draws alone.

use crate::Result;
use crate::cohort::{Evaluator, Varied};
use crate::model::{Context, Distribution, Following, Joint, JointKind, key};
use rand::{Rng, SeedableRng};
use rand_distr::{Beta, Gamma, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

enum Recipe {
    /// Two gammas are faster than the general method, and safe from underflow when both shapes are at least 1.
    GammaRatio(Gamma<f64>, Gamma<f64>),
    Beta(Beta<f64>),
    Gamma(Gamma<f64>),
    Normal {
        mean: f64,
        sd: f64,
    },
    LogNormal {
        meanlog: f64,
        sdlog: f64,
    },
    ByQuantile(Distribution),
    /// A share with no count stays at zero.
    Dirichlet(Vec<Option<Gamma<f64>>>),
    JointNormal {
        means: Vec<f64>,
        factor: Vec<Vec<f64>>,
    },
}

impl Recipe {
    fn single(distribution: Distribution) -> Option<Recipe> {
        Some(match distribution {
            Distribution::Beta { a, b } if a.min(b) >= 1.0 => {
                Recipe::GammaRatio(Gamma::new(a, 1.0).ok()?, Gamma::new(b, 1.0).ok()?)
            }
            Distribution::Beta { a, b } => Recipe::Beta(Beta::new(a, b).ok()?),
            Distribution::Gamma { shape, scale } => Recipe::Gamma(Gamma::new(shape, scale).ok()?),
            Distribution::Normal { mean, sd } => Recipe::Normal { mean, sd },
            Distribution::LogNormal { meanlog, sdlog } => Recipe::LogNormal { meanlog, sdlog },
            Distribution::Uniform { .. } | Distribution::Triangular { .. } => Recipe::ByQuantile(distribution),
        })
    }

    fn joint(context: &Context, joint: &Joint, is_changed: bool) -> Recipe {
        let values: Vec<f64> = joint.parameters.iter().map(|&parameter| context.own_value(parameter)).collect();
        match &joint.kind {
            JointKind::Normal { factor } => Recipe::JointNormal { means: values, factor: factor.clone() },
            JointKind::Dirichlet { alpha } => {
                let size = alpha.iter().sum::<f64>() / values.iter().sum::<f64>();
                let count = |(count, share): (&f64, &f64)| if is_changed { share * size } else { *count };
                Recipe::Dirichlet(alpha.iter().zip(&values).map(|both| Gamma::new(count(both), 1.0).ok()).collect())
            }
        }
    }

    #[inline]
    fn draw(&self, stream: &mut Xoshiro256PlusPlus, values: &mut [f64]) {
        let mut normal = || stream.sample::<f64, _>(StandardNormal);
        values[0] = match self {
            Recipe::GammaRatio(a, b) => {
                let (a, b) = (stream.sample(a), stream.sample(b));
                a / (a + b)
            }
            Recipe::Beta(beta) => stream.sample(beta),
            Recipe::Gamma(gamma) => stream.sample(gamma),
            Recipe::Normal { mean, sd } => mean + sd * normal(),
            Recipe::LogNormal { meanlog, sdlog } => libm::exp(meanlog + sdlog * normal()),
            Recipe::ByQuantile(distribution) => distribution.quantile(stream.random()),
            Recipe::Dirichlet(counts) => {
                values
                    .iter_mut()
                    .zip(counts)
                    .for_each(|(value, count)| *value = count.map_or(0.0, |count| stream.sample(count)));
                let total: f64 = values.iter().sum();
                return values.iter_mut().for_each(|value| *value /= total);
            }
            Recipe::JointNormal { means, factor } => {
                values.copy_from_slice(means);
                for column in 0..means.len() {
                    let deviate = normal();
                    values.iter_mut().zip(factor).for_each(|(value, row)| *value += row[column] * deviate);
                }
                return;
            }
        };
    }
}

struct Source {
    parameters: Vec<usize>,
    recipe: Recipe,
    key: u64,
}

pub struct Sampler {
    sources: Vec<Source>,
    /// The parameters that are drawn, in the order of a row. Those that no result depends on are left out.
    pub parameters: Vec<usize>,
    /// The parameters that the user changed, and how their distributions followed.
    pub followed: Vec<(usize, Following)>,
}

impl Sampler {
    pub fn new(context: &Context, seed: u64) -> Result<Sampler> {
        let model = context.model;
        let is_changed = |parameter: usize| context.own_value(parameter) != model.parameters[parameter].value;
        let source = |parameters: Vec<usize>, recipe| {
            let name = key(&model.parameters, parameters[0]).bytes();
            Source { key: name.fold(scramble(seed), |key, byte| scramble(key ^ u64::from(byte))), parameters, recipe }
        };
        let (mut sources, mut followed) = (Vec::new(), Vec::new());
        for (index, parameter) in model.parameters.values().enumerate() {
            let mut distribution = parameter.distribution;
            if let Some(stated) = distribution.filter(|_| is_changed(index)) {
                let how;
                (distribution, how) = stated.following(parameter.value, context.own_value(index));
                followed.push((index, how));
            }
            sources.extend(distribution.and_then(Recipe::single).map(|recipe| source(vec![index], recipe)));
        }
        for joint in &model.joints {
            let how = if matches!(joint.kind, JointKind::Normal { .. }) {
                Following::SameSpread
            } else {
                Following::SameSampleSize
            };
            let is_set = |parameter: usize| context.settings.set.contains_key(key(&model.parameters, parameter));
            followed.extend(
                joint.parameters.iter().filter(|&&index| is_changed(index) && is_set(index)).map(|&index| (index, how)),
            );
            sources.push(source(
                joint.parameters.clone(),
                Recipe::joint(context, joint, joint.parameters.iter().any(|&index| is_changed(index))),
            ));
        }
        let listed = |sources: &[Source]| -> Vec<usize> {
            sources.iter().flat_map(|source| source.parameters.clone()).collect()
        };
        let parameters = listed(&sources);
        let row: Vec<f64> = parameters.iter().map(|&parameter| context.own_value(parameter)).collect();
        let mut evaluator = Evaluator::new(context, Varied { parameters, ..Varied::default() })?;
        if !evaluator.horizon_varies() {
            let mut reads = evaluator.reads(&row)?.into_iter();
            sources.retain(|source| reads.by_ref().take(source.parameters.len()).filter(|&read| read).count() > 0);
        }
        Ok(Sampler { parameters: listed(&sources), sources, followed })
    }

    /// Fills `rows` with the draws' values, one row after another.
    pub fn fill(&self, draws: std::ops::Range<usize>, rows: &mut Vec<f64>) {
        let width = self.parameters.len();
        rows.resize(draws.len() * width, 0.0);
        let mut column = 0;
        // One distribution at a time keeps the processor's branch predictions warm.
        for source in &self.sources {
            for (draw, row) in draws.clone().zip(rows.chunks_exact_mut(width)) {
                let mut stream = Xoshiro256PlusPlus::seed_from_u64(scramble(source.key.wrapping_add(draw as u64)));
                source.recipe.draw(&mut stream, &mut row[column..column + source.parameters.len()]);
            }
            column += source.parameters.len();
        }
    }

    /// Each parameter's values over the listed draws.
    pub fn columns(&self, draws: impl Iterator<Item = usize>) -> Vec<Vec<f64>> {
        let (mut columns, mut row) = (vec![Vec::new(); self.parameters.len()], Vec::new());
        for draw in draws {
            self.fill(draw..draw + 1, &mut row);
            columns.iter_mut().zip(&row).for_each(|(column, value)| column.push(*value));
        }
        columns
    }
}

/// Neighbouring numbers give unrelated results.
#[inline]
fn scramble(number: u64) -> u64 {
    rand_xoshiro::SplitMix64::seed_from_u64(number).random()
}
