//! What each operator and function means.

use super::{Expr, Graph, Id, Lanes, constant, tails};
use crate::base::limits;
use std::ops::RangeInclusive;

/// Rounding may carry a probability or a rate this far out of range.
pub const SLACK: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    Abs,
    Floor,
    Exp,
    Ln,
    Sqrt,
    NormalCdf,
    Round,
    /// e^x − 1, ln(1 + x) and ln Φ(x), each with all its digits.
    ExpM1,
    Ln1P,
    LnNormalCdf,
    /// These three pass on a value that is what they say, and make an error of any other.
    Probability,
    NotNegative,
    Positive,
}

impl Unary {
    #[inline(never)]
    pub fn lane_by_lane(self, x: Lanes) -> Lanes {
        Lanes(x.0.map(|x| self.apply(x)))
    }

    #[inline(always)]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Unary::Abs => x.abs(),
            Unary::Floor => x.floor(),
            Unary::Exp => libm::exp(x),
            Unary::Ln => libm::log(x),
            Unary::Sqrt => x.sqrt(),
            Unary::NormalCdf => 0.5 * libm::erfc(-x * std::f64::consts::FRAC_1_SQRT_2),
            Unary::Round => libm::round(x),
            Unary::ExpM1 => libm::expm1(x),
            Unary::Ln1P => libm::log1p(x),
            Unary::LnNormalCdf => tails::ln_normal_cdf(x),
            Unary::Positive if x > 0.0 => x,
            Unary::Probability if (-SLACK..=1.0 + SLACK).contains(&x) => x,
            Unary::NotNegative if x >= -SLACK => x,
            Unary::Probability | Unary::NotNegative | Unary::Positive => f64::NAN,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Mod,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    GammaCdf,
    /// See [`tails::ln_generalised_gamma_tail`].
    LnGammaTail,
}

impl Binary {
    #[inline(never)]
    pub fn lane_by_lane(self, a: Lanes, b: Lanes) -> Lanes {
        a.zip(b, |a, b| self.apply(a, b))
    }

    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Binary::Add => a + b,
            Binary::Subtract => a - b,
            Binary::Multiply => a * b,
            Binary::Divide => a / b,
            // `f64::min` and `max` leave the sign of a zero to the platform.
            Binary::Min if a < b || a.is_nan() => a,
            Binary::Max if a > b || a.is_nan() => a,
            Binary::Min | Binary::Max => b,
            // The rest would swallow a NaN by themselves.
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Binary::Power => libm::pow(a, b),
            Binary::Mod => a - b * (a / b).floor(),
            Binary::GammaCdf => tails::gamma_cdf(a, b),
            Binary::LnGammaTail => tails::ln_generalised_gamma_tail(a, b),
            Binary::Less => f64::from(a < b),
            Binary::LessOrEqual => f64::from(a <= b),
            Binary::Equal => f64::from(a == b),
            Binary::NotEqual => f64::from(a != b),
        }
    }
}

/// Anything that a formula can call, operators included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Unary(Unary),
    Binary(Binary),
    /// A comparison with its sides exchanged.
    Swapped(Binary),
    Negate,
    Not,
    And,
    Or,
    If,
    Prob,
    Rate,
    Rescale,
    Hazard,
    Ceil,
    Logit,
    Expit,
}

impl Function {
    pub const NAMES: [&str; 20] = [
        "if",
        "min",
        "max",
        "abs",
        "floor",
        "mod",
        "exp",
        "ln",
        "sqrt",
        "normal_cdf",
        "gamma_cdf",
        "ceil",
        "round",
        "logit",
        "expit",
        "prob",
        "rate",
        "rescale",
        "hazard",
        "sum",
    ];

    pub fn named(name: &str) -> Option<Function> {
        Some(match name {
            "+" => Function::Binary(Binary::Add),
            "-" => Function::Binary(Binary::Subtract),
            "*" => Function::Binary(Binary::Multiply),
            "/" => Function::Binary(Binary::Divide),
            "^" => Function::Binary(Binary::Power),
            "<" => Function::Binary(Binary::Less),
            "<=" => Function::Binary(Binary::LessOrEqual),
            ">" => Function::Swapped(Binary::Less),
            ">=" => Function::Swapped(Binary::LessOrEqual),
            "==" => Function::Binary(Binary::Equal),
            "!=" => Function::Binary(Binary::NotEqual),
            "mod" => Function::Binary(Binary::Mod),
            "min" => Function::Binary(Binary::Min),
            "max" => Function::Binary(Binary::Max),
            "abs" => Function::Unary(Unary::Abs),
            "floor" => Function::Unary(Unary::Floor),
            "exp" => Function::Unary(Unary::Exp),
            "ln" => Function::Unary(Unary::Ln),
            "sqrt" => Function::Unary(Unary::Sqrt),
            "normal_cdf" => Function::Unary(Unary::NormalCdf),
            "gamma_cdf" => Function::Binary(Binary::GammaCdf),
            "round" => Function::Unary(Unary::Round),
            "ceil" => Function::Ceil,
            "logit" => Function::Logit,
            "expit" => Function::Expit,
            "unary -" => Function::Negate,
            "not" => Function::Not,
            "and" => Function::And,
            "or" => Function::Or,
            "if" => Function::If,
            "prob" => Function::Prob,
            "rate" => Function::Rate,
            "rescale" => Function::Rescale,
            "hazard" => Function::Hazard,
            _ => return None,
        })
    }

    /// What joins two links of a chain.
    pub fn operator(sign: &'static str) -> Function {
        Function::named(sign).expect("the parser's operators are all functions")
    }

    /// The counter, its values and the term of `sum(k, from, to, term)`, which is written out rather than called.
    pub fn sum_terms(arguments: &[Expr]) -> Option<(&str, RangeInclusive<i32>, &Expr)> {
        let [counter, from, to, term] = arguments else { return None };
        let whole =
            |bound| constant(bound).filter(|bound| bound.fract() == 0.0 && bound.abs() < 1e9).map(|bound| bound as i32);
        let values = whole(from)?..=whole(to)?;
        (values.end() - values.start() < limits::SUM_TERMS as i32).then_some((counter.as_name()?, values, term))
    }

    pub fn least_arguments(self) -> usize {
        match self {
            Function::Unary(_) | Function::Negate | Function::Not => 1,
            Function::Ceil | Function::Logit | Function::Expit => 1,
            Function::If | Function::Rescale => 3,
            _ => 2,
        }
    }

    pub fn takes(self, count: usize) -> bool {
        let any_number = matches!(self, Function::Binary(Binary::Min | Binary::Max));
        count == self.least_arguments() || (any_number && count > 2)
    }

    /// Adds a call to the graph. The caller has checked the number of arguments with [`Function::takes`].
    pub fn build(self, graph: &mut Graph, arguments: &[Id]) -> Id {
        let first = arguments[0];
        let mut checked = |guard: Unary, argument: usize| graph.unary(guard, arguments[argument]);
        match self {
            Function::Unary(operation) => graph.unary(operation, first),
            Function::Binary(operation) => arguments[1..].iter().fold(first, |a, &b| graph.binary(operation, a, b)),
            Function::Swapped(operation) => graph.binary(operation, arguments[1], first),
            Function::Negate => graph.binary(Binary::Subtract, Id::ZERO, first),
            Function::Not => graph.binary(Binary::Equal, first, Id::ZERO),
            Function::And | Function::Or => {
                let second = graph.binary(Binary::NotEqual, arguments[1], Id::ZERO);
                if self == Function::And {
                    graph.choose(first, second, Id::ZERO)
                } else {
                    graph.choose(first, Id::ONE, second)
                }
            }
            Function::If => graph.choose(first, arguments[1], arguments[2]),
            Function::Ceil => {
                let negated = graph.negate(first);
                let floor = graph.unary(Unary::Floor, negated);
                graph.negate(floor)
            }
            Function::Logit => {
                let against = graph.complement(first);
                let odds = graph.divide(first, against);
                graph.unary(Unary::Ln, odds)
            }
            Function::Expit => {
                let odds_against = graph.exp_of_minus(first);
                let whole = graph.add(Id::ONE, odds_against);
                graph.divide(Id::ONE, whole)
            }
            Function::Prob => {
                let (rate, years) = (checked(Unary::NotNegative, 0), checked(Unary::NotNegative, 1));
                let exposure = graph.multiply(rate, years);
                let survival = graph.exp_of_minus(exposure);
                graph.complement(survival)
            }
            Function::Rate => {
                let (probability, years) = (checked(Unary::Probability, 0), checked(Unary::NotNegative, 1));
                let survival = graph.complement(probability);
                let logarithm = graph.unary(Unary::Ln, survival);
                let exposure = Function::Negate.build(graph, &[logarithm]);
                graph.binary(Binary::Divide, exposure, years)
            }
            Function::Rescale => {
                let from_years = checked(Unary::NotNegative, 1);
                let ratio = graph.binary(Binary::Divide, arguments[2], from_years);
                Function::Hazard.build(graph, &[first, ratio])
            }
            Function::Hazard => {
                let (probability, ratio) = (checked(Unary::Probability, 0), checked(Unary::NotNegative, 1));
                let survival = graph.complement(probability);
                let survival = graph.binary(Binary::Power, survival, ratio);
                graph.complement(survival)
            }
        }
    }
}
