//! Parameter values for each draw.
//!
//! Every parameter of every draw has its own xoshiro stream, seeded from the seed, the draw and the parameter's
//! name. So a draw does not depend on which thread makes it, and changing one input leaves the others' draws alone.

use super::variates::{Gamma, Stream, scramble};
use crate::Result;
use crate::cohort::{Evaluator, Varied};
use crate::model::{Context, Distribution, Joint, JointKind, key, pert_shapes};
use std::ops::Range;

enum Recipe {
    Beta([Gamma; 2]),
    Pert {
        shapes: [Gamma; 2],
        low: f64,
        width: f64,
    },
    Gamma {
        gamma: Gamma,
        scale: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    LogNormal {
        meanlog: f64,
        sdlog: f64,
    },
    ByQuantile(Distribution),
    Dirichlet(Vec<Gamma>),
    JointNormal {
        means: Vec<f64>,
        factor: Vec<Vec<f64>>,
    },
    /// The user's own draws, by column.
    Given(Vec<Vec<f64>>),
}

impl Recipe {
    fn single(distribution: Distribution) -> Recipe {
        match distribution {
            Distribution::Beta { a, b } => Recipe::Beta([a, b].map(Gamma::new)),
            Distribution::Gamma { shape, scale } => Recipe::Gamma { gamma: Gamma::new(shape), scale },
            Distribution::Normal { mean, sd } => Recipe::Normal { mean, sd },
            Distribution::LogNormal { meanlog, sdlog } => Recipe::LogNormal { meanlog, sdlog },
            Distribution::Pert { low, mode, high } => {
                Recipe::Pert { shapes: pert_shapes(low, mode, high).map(Gamma::new), low, width: high - low }
            }
            Distribution::Uniform { .. } | Distribution::Triangular { .. } => Recipe::ByQuantile(distribution),
        }
    }

    fn joint(context: &Context, joint: &Joint) -> Option<Recipe> {
        match &joint.kind {
            JointKind::Normal { factor } => {
                let means = joint.parameters.iter().map(|&member| context.value_beneath_options(member)).collect();
                Some(Recipe::JointNormal { means, factor: factor.clone() })
            }
            JointKind::Rows(rows) => {
                let column = |(column, &parameter): (usize, &usize)| context.own_draws(parameter, rows, column).0;
                Some(Recipe::Given(joint.parameters.iter().enumerate().map(column).collect()))
            }
            JointKind::Dirichlet { alpha } => {
                let counts = context.dirichlet_counts(&joint.parameters, alpha)?;
                Some(Recipe::Dirichlet(counts.into_iter().map(Gamma::new).collect()))
            }
        }
    }
}

/// Gammas over their sum. Where all of them could underflow, they are compared as logarithms.
fn draw_shares(counts: &[Gamma], stream: &mut Stream, shares: &mut [f64]) {
    if counts.iter().all(Gamma::can_underflow) {
        shares.iter_mut().zip(counts).for_each(|(share, count)| *share = count.draw_logarithm(stream));
        let largest = shares.iter().copied().fold(f64::MIN, f64::max);
        shares.iter_mut().for_each(|share| *share = libm::exp(*share - largest));
    } else {
        for (share, count) in shares.iter_mut().zip(counts) {
            *share = count.draw(stream);
        }
    }
    let total: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= total);
}

struct Source {
    parameters: Vec<usize>,
    /// Where its values start in a row.
    column: usize,
    recipe: Recipe,
    key: u64,
}

/// One source's place in the rows of some draws.
struct Slots<'a> {
    rows: std::slice::ChunksExactMut<'a, f64>,
    column: usize,
    key: u64,
    /// The first draw's number.
    first: usize,
}

impl Slots<'_> {
    /// Inlined, so that each kind of distribution gets a tight loop of its own.
    #[inline(always)]
    fn each(self, draw: impl Fn(&mut Stream, &mut [f64])) {
        for (index, row) in self.rows.enumerate() {
            draw(
                &mut Stream::new(scramble(self.key.wrapping_add((self.first + index) as u64))),
                &mut row[self.column..],
            );
        }
    }

    fn fill(self, recipe: &Recipe) {
        match recipe {
            Recipe::Beta([a, b]) if !(a.can_underflow() && b.can_underflow()) => self.each(|stream, row| {
                let a = a.draw(stream);
                row[0] = a / (a + b.draw(stream));
            }),
            Recipe::Beta(counts) => self.each(|stream, row| {
                let mut shares = [0.0; 2];
                draw_shares(counts, stream, &mut shares);
                row[0] = shares[0];
            }),
            Recipe::Pert { shapes: [a, b], low, width } => self.each(|stream, row| {
                let a = a.draw(stream);
                row[0] = low + width * a / (a + b.draw(stream));
            }),
            Recipe::Given(columns) => {
                for (row, draw) in self.rows.zip(self.first..) {
                    for (value, column) in row[self.column..].iter_mut().zip(columns) {
                        *value = column.get(draw).copied().unwrap_or(f64::NAN);
                    }
                }
            }
            Recipe::Gamma { gamma, scale } => self.each(|stream, row| row[0] = gamma.draw(stream) * scale),
            Recipe::Normal { mean, sd } => self.each(|stream, row| row[0] = mean + sd * stream.normal()),
            Recipe::LogNormal { meanlog, sdlog } => {
                self.each(|stream, row| row[0] = libm::exp(meanlog + sdlog * stream.normal()));
            }
            Recipe::ByQuantile(distribution) => {
                self.each(|stream, row| row[0] = distribution.quantile(stream.uniform()))
            }
            Recipe::Dirichlet(counts) => self.each(|stream, row| draw_shares(counts, stream, &mut row[..counts.len()])),
            Recipe::JointNormal { means, factor } => self.each(|stream, row| {
                row[..means.len()].copy_from_slice(means);
                for column in 0..means.len() {
                    let deviate = stream.normal();
                    row.iter_mut().zip(factor).for_each(|(value, weights)| *value += weights[column] * deviate);
                }
            }),
        }
    }
}

pub struct Sampler {
    sources: Vec<Source>,
    /// The parameters of a row, in order.
    pub parameters: Vec<usize>,
    /// A row before anything is drawn.
    undrawn: Vec<f64>,
}

impl Sampler {
    /// Its rows hold only the inputs that some result depends on.
    pub fn new(context: &Context, seed: u64) -> Result<Sampler> {
        let mut sampler = Sampler::of_every_input(context, seed);
        sampler.compile(context)?;
        Ok(Sampler::laid_out(context, sampler.sources))
    }

    /// Its rows hold every input that has a distribution.
    pub fn of_every_input(context: &Context, seed: u64) -> Sampler {
        let model = context.model;
        let source = |parameters: Vec<usize>, recipe| {
            let name = key(&model.parameters, parameters[0]).bytes();
            let key = name.fold(scramble(seed), |key, byte| scramble(key ^ u64::from(byte)));
            Source { key, parameters, column: 0, recipe }
        };
        let mut sources = Vec::new();
        for index in (0..model.parameters.len()).filter(|&index| model.parameters[index].distribution.is_some()) {
            let distribution = context.beneath_options(index).distribution;
            sources.extend(distribution.map(|distribution| source(vec![index], Recipe::single(distribution))));
        }
        for joint in &model.joints {
            sources.extend(Recipe::joint(context, joint).map(|recipe| source(joint.parameters.clone(), recipe)));
        }
        Sampler::laid_out(context, sources)
    }

    fn laid_out(context: &Context, mut sources: Vec<Source>) -> Sampler {
        let mut parameters = Vec::new();
        for source in &mut sources {
            source.column = parameters.len();
            parameters.extend(&source.parameters);
        }
        let undrawn = parameters.iter().map(|&parameter| context.value_beneath_options(parameter)).collect();
        Sampler { sources, parameters, undrawn }
    }

    /// An evaluator for its rows. The inputs that no result depends on keep their columns, but are no longer drawn.
    pub fn compile<'m>(&mut self, context: &'m Context<'m>) -> Result<Evaluator<'m>> {
        let mut evaluator = Evaluator::new(
            context,
            Varied { parameters: self.parameters.clone(), is_sampled: true, ..Varied::default() },
        )?;
        if !evaluator.horizon_varies() {
            let reads = evaluator.reads(&self.undrawn)?;
            self.sources.retain(|source| reads[source.column..][..source.parameters.len()].contains(&true));
        }
        Ok(evaluator)
    }

    pub fn draws_anything(&self) -> bool {
        !self.sources.is_empty()
    }

    /// Fills `rows` with the draws' values, one row after another. `rows` is empty, or as this sampler left it.
    pub fn fill(&self, draws: Range<usize>, rows: &mut Vec<f64>) {
        let width = self.parameters.len();
        rows.truncate(draws.len() * width);
        while rows.len() < draws.len() * width {
            rows.extend(&self.undrawn);
        }
        // One distribution at a time keeps the processor's branch predictions warm.
        for Source { column, recipe, key, .. } in &self.sources {
            Slots { rows: rows.chunks_exact_mut(width), column: *column, key: *key, first: draws.start }.fill(recipe);
        }
    }

    /// How many independent sources there are: single inputs, and sets that are drawn together.
    pub fn sources(&self) -> usize {
        self.sources.len()
    }

    /// A parameter's place in the rows, if it has one.
    pub fn column_of(&self, parameter: usize) -> Option<usize> {
        self.parameters.iter().position(|&drawn| drawn == parameter)
    }

    /// The source that fills a column of the rows.
    pub fn source_of(&self, column: usize) -> usize {
        self.sources.partition_point(|source| source.column <= column) - 1
    }

    /// Each column of one source, with its values in the draws of these numbers.
    pub fn drawn(&self, source: usize, numbers: &[usize]) -> Vec<(usize, Vec<f64>)> {
        let Source { parameters, column, recipe, key } = &self.sources[source];
        let width = parameters.len();
        let mut rows = vec![0.0; width * numbers.len()];
        let mut unfilled = &mut rows[..];
        for run in numbers.chunk_by(|a, b| a + 1 == *b) {
            let (these, later) = unfilled.split_at_mut(width * run.len());
            Slots { rows: these.chunks_exact_mut(width), column: 0, key: *key, first: run[0] }.fill(recipe);
            unfilled = later;
        }
        (0..width).map(|member| (column + member, rows.iter().skip(member).step_by(width).copied().collect())).collect()
    }
}
