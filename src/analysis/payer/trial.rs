//! What a trial would find, draw by draw. Every size of it shares one stroke of luck, so that a curve over sizes is smooth.

use crate::analysis::uncertainty::variates::{Stream, scramble};
use crate::formula::Unary;

/// With more events than this expected, a count's quantile is taken from the normal's, corrected for skew.
const MANY_EVENTS: f64 = 50.0;

/// One arm, or the difference between two.
pub struct Sample {
    /// The input in each draw.
    pub truths: Vec<f64>,
    /// A standard normal number for each draw.
    luck: Vec<f64>,
    /// Of one reading. A count of events has none.
    sd: Option<f64>,
}

impl Sample {
    pub fn new(truths: Vec<f64>, sd: Option<f64>, seed: u64, arm: u64) -> Sample {
        // No parameter's name holds a space, so no input has this stream.
        let key = b"trial arm".iter().fold(scramble(seed) ^ arm, |key, &byte| scramble(key ^ u64::from(byte)));
        let mut stream = Stream::new(key);
        Sample { luck: truths.iter().map(|_| stream.normal()).collect(), truths, sd }
    }

    /// The mean reading, or the number of events, among `size` patients. A `side` of −1 turns all luck round.
    pub fn summaries(&self, size: usize, side: f64) -> Vec<f64> {
        let size = size as f64;
        let summary = |(&truth, luck): (&f64, f64)| match self.sd {
            Some(sd) => truth + luck * sd / size.sqrt(),
            None if truth > 0.5 => size - events(size, 1.0 - truth, -luck),
            None => events(size, truth, luck),
        };
        self.truths.iter().zip(self.luck.iter().map(|luck| side * luck)).map(summary).collect()
    }
}

/// The binomial's quantile at the normal's `luck`, for a chance of at most a half.
fn events(size: f64, chance: f64, luck: f64) -> f64 {
    let chance = chance.max(0.0);
    let mean = size * chance;
    if mean > MANY_EVENTS {
        let skew = (1.0 - 2.0 * chance) * (luck * luck - 1.0) / 6.0;
        return (mean + luck * (mean * (1.0 - chance)).sqrt() + skew + 0.5).floor().clamp(0.0, size);
    }
    let (mut left, odds) = (Unary::NormalCdf.apply(luck), chance / (1.0 - chance));
    let (mut count, mut mass) = (0.0, libm::exp(size * libm::log1p(-chance)));
    while left > mass && mass > 0.0 && count < size {
        left -= mass;
        mass *= odds * (size - count) / (count + 1.0);
        count += 1.0;
    }
    count
}

#[cfg(test)]
mod tests {
    use super::Sample;

    #[test]
    fn counts_have_the_binomial_mean_and_variance() {
        for (size, chance) in [(1, 0.3), (20, 0.9), (99, 0.5), (101, 0.5), (5_000, 0.011), (1_000_000, 0.2)] {
            let counts = Sample::new(vec![chance; 100_000], None, 1, 0).summaries(size, 1.0);
            let (mean, variance) = (size as f64 * chance, size as f64 * chance * (1.0 - chance));
            let moment = |power| counts.iter().map(|count| (count - mean).powi(power)).sum::<f64>() / 1e5;
            assert!(moment(1).abs() < 4.0 * (variance / 1e5).sqrt(), "{size} {chance}: {}", moment(1));
            assert!((moment(2) / variance - 1.0).abs() < 0.02, "{size} {chance}: {}", moment(2));
        }
        assert_eq!(Sample::new(vec![0.0, 1.0], None, 1, 0).summaries(7, -1.0), [0.0, 7.0]);
    }
}
