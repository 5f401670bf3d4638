//! EQ-5D utilities by the Japanese value sets.

use crate::{Problem, text};

pub struct ValueSet {
    pub name: &'static str,
    pub source: &'static str,
    any_problem: f64,
    /// The loss at each level of mobility, self-care, usual activities, pain and anxiety.
    losses: [&'static [f64]; 5],
}

/// Health Economics 11:341.
pub const THREE_LEVELS: ValueSet = ValueSet {
    name: "EQ-5D-3L",
    source: "Tsuchiya 2002",
    any_problem: 0.152,
    losses: [
        &[0.0, 0.075, 0.418],
        &[0.0, 0.054, 0.102],
        &[0.0, 0.044, 0.133],
        &[0.0, 0.080, 0.194],
        &[0.0, 0.063, 0.112],
    ],
};

/// doi:10.1016/j.jval.2016.03.1834
pub const FIVE_LEVELS: ValueSet = ValueSet {
    name: "EQ-5D-5L",
    source: "Shiroiwa 2016",
    any_problem: 0.0609,
    losses: [
        &[0.0, 0.0639, 0.1126, 0.1790, 0.2429],
        &[0.0, 0.0436, 0.0767, 0.1243, 0.1597],
        &[0.0, 0.0504, 0.0911, 0.1479, 0.1748],
        &[0.0, 0.0445, 0.0682, 0.1314, 0.1912],
        &[0.0, 0.0718, 0.1105, 0.1682, 0.1960],
    ],
};

impl ValueSet {
    pub fn levels(&self) -> usize {
        self.losses[0].len()
    }

    /// The utility of a profile such as `21111`.
    pub fn utility(&self, profile: &str) -> Result<f64, Problem> {
        let (name, highest) = (self.name, self.levels());
        let digits = crate::base::number::fold_width(profile.trim());
        let levels: Option<Vec<usize>> = digits.chars().map(|digit| "12345"[..highest].find(digit)).collect();
        let Some(levels) = levels.filter(|levels| levels.len() == self.losses.len()) else {
            return Err(Problem::new(
                text!("`{profile}` is not an {name} profile.", "`{profile}` は {name} の回答ではありません。"),
                text!(
                    "Write five digits from 1 to {highest}, such as 21111.",
                    "21111 のように 1〜{highest} の数字を5つ並べてください。"
                ),
            ));
        };
        let loss: f64 = levels.iter().zip(self.losses).map(|(&level, losses)| losses[level]).sum();
        Ok(if loss == 0.0 { 1.0 } else { ((1.0 - self.any_problem - loss) * 1e4).round() / 1e4 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[expect(clippy::approx_constant, reason = "one utility happens to lie near 1/π")]
    fn three_level_profiles_score_as_in_the_value_set() {
        for (profile, utility) in [("11111", 1.0), ("21111", 0.773), ("31113", 0.318), ("33333", -0.111)] {
            assert_eq!(THREE_LEVELS.utility(profile), Ok(utility));
        }
        assert!(["1111", "111111", "11141", ""].iter().all(|profile| THREE_LEVELS.utility(profile).is_err()));
    }

    #[test]
    fn five_level_profiles_score_as_in_the_value_set() {
        for (profile, utility) in [("11111", 1.0), ("11121", 0.8946), ("21232", 0.6848), ("55555", -0.0255)] {
            assert_eq!(FIVE_LEVELS.utility(profile), Ok(utility));
        }
        assert!(["1111", "11161", "11101"].iter().all(|profile| FIVE_LEVELS.utility(profile).is_err()));
    }
}
