//! Quantiles of the beta and the gamma, and the members of each that have two given quantiles.

use special::{Beta as _, Error as _, Gamma as _};

/// The standard normal's 97.5% point.
pub const Z_975: f64 = 1.959_963_984_540_054;

/// Past this shape the exact series crawl, and the cube root of a gamma is normal to within about a millionth.
const LARGE_SHAPE: f64 = 5_000.0;

fn normal_below(z: f64) -> f64 {
    0.5 * (-z / std::f64::consts::SQRT_2).compl_error()
}

fn logistic(log_odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-log_odds))
}

fn gamma_below(x: f64, shape: f64) -> f64 {
    if shape < LARGE_SHAPE {
        return x.inc_gamma(shape);
    }
    let variance = 1.0 / (9.0 * shape);
    normal_below((libm::cbrt(x / shape) - 1.0 + variance) / variance.sqrt())
}

fn beta_below(x: f64, a: f64, b: f64) -> f64 {
    if x <= 0.0 || x >= 1.0 {
        return x.clamp(0.0, 1.0);
    }
    if a.min(b) >= LARGE_SHAPE {
        // A ratio of two gammas, each with a normal cube root (Paulson).
        let (root, of_a, of_b) = (libm::cbrt(x / (1.0 - x) * b / a), 1.0 / (9.0 * a), 1.0 / (9.0 * b));
        return normal_below(((1.0 - of_b) * root - (1.0 - of_a)) / (of_b * root * root + of_a).sqrt());
    }
    // With one huge parameter, the logarithm of its side is a gamma.
    if a.max(b) > 1e7 {
        let (small, large, log_side) = if a < b { (a, b, libm::log1p(-x)) } else { (b, a, libm::log(x)) };
        let below = gamma_below(-(large + (small - 1.0) / 2.0) * log_side, small);
        return if a < b { below } else { 1.0 - below };
    }
    let front = libm::exp(a * libm::log(x) + b * libm::log1p(-x) - a.ln_beta(b));
    if x < (a + 1.0) / (a + b + 2.0) {
        front * beta_fraction(x, a, b) / a
    } else {
        1.0 - front * beta_fraction(1.0 - x, b, a) / b
    }
}

/// The incomplete beta's continued fraction, by Lentz's method. It takes tens of terms where the series takes thousands.
fn beta_fraction(x: f64, a: f64, b: f64) -> f64 {
    let (mut value, mut above, mut below) = (1.0, f64::INFINITY, 1.0);
    for m in (0..500).map(f64::from) {
        let (before, middle) = (value, a + 2.0 * m + 1.0);
        let odd = -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * middle);
        let even = (m + 1.0) * (b - m - 1.0) * x / (middle * (middle + 1.0));
        for term in [odd, even] {
            (above, below) = (1.0 + term / above, 1.0 / (1.0 + term * below));
            value *= above * below;
        }
        if (value - before).abs() <= 1e-15 * value.abs() {
            break;
        }
    }
    value
}

/// Searches the log-odds, so that a tiny probability keeps its digits.
pub fn beta_quantile(a: f64, b: f64, share: f64) -> f64 {
    let (centre, reach) = (libm::log(a / b), 4.0 * (1.0 / a + 1.0 / b).sqrt());
    logistic(solve(centre, reach, |log_odds| beta_below(logistic(log_odds), a, b) - share))
}

/// At a scale of 1.
pub fn gamma_quantile(shape: f64, share: f64) -> f64 {
    libm::exp(solve(libm::log(shape), 3.0 / shape.sqrt(), |log_x| gamma_below(libm::exp(log_x), shape) - share))
}

/// The shape and scale of the gamma whose 2.5% and 97.5% points are `low` and `high`.
pub fn gamma_through(low: f64, high: f64) -> Option<(f64, f64)> {
    let excess = |shape: f64| 0.025 - gamma_below(low / high * gamma_quantile(shape, 0.975), shape);
    // The lognormal's answer is near for a large shape, and its square root for a small one.
    let root = 2.0 * Z_975 / (libm::log(high) - libm::log(low));
    let guess = (root * root + root / 2.0).min(1e30);
    let shape_at = |offset: f64| guess * libm::exp(offset.clamp(-5.0, 5.0));
    let shape = shape_at(solve(0.0, 0.2, |offset| excess(shape_at(offset))));
    (excess(shape).abs() < 1e-5).then(|| (shape, high / gamma_quantile(shape, 0.975)))
}

/// The two parameters of the beta whose 2.5% and 97.5% points are `low` and `high`.
pub fn beta_through(low: f64, high: f64) -> Option<(f64, f64)> {
    let (centre, sd) = ((low + high) / 2.0, (high - low) / (2.0 * Z_975));
    let guess = Some((centre / sd) * ((1.0 - centre) / sd)).filter(|size| *size < 1e60)?;
    let of_size = |offset: f64| {
        let size = guess * libm::exp(offset.clamp(-9.0, 2.0));
        let with = |log_odds: f64| (size * logistic(log_odds.max(-200.0)), size * logistic(-log_odds.min(200.0)));
        let excess = |(a, b)| 0.975 - beta_below(high, a, b);
        let reach = sd / (centre * (1.0 - centre));
        with(solve(libm::log(centre / (1.0 - centre)), reach, |log_odds| excess(with(log_odds))))
    };
    let excess = |(a, b)| 0.025 - beta_below(low, a, b);
    Some(of_size(solve(0.0, 0.2, |offset| excess(of_size(offset))))).filter(|&found| excess(found).abs() < 1e-5)
}

/// Where a rising function of a logarithm crosses zero. The search steps out from `centre`, at first by `reach`.
fn solve(centre: f64, reach: f64, rising: impl Fn(f64) -> f64) -> f64 {
    const END: f64 = 700.0;
    let way = if rising(centre) < 0.0 { 1.0 } else { -1.0 };
    let (mut near, mut stride) = (centre, reach.clamp(1e-12, 4.0));
    let far = loop {
        let far = (near + way * stride).clamp(-END, END);
        if way * rising(far) >= 0.0 {
            break far;
        } else if far.abs() == END {
            return far;
        }
        (near, stride) = (far, 3.0 * stride);
    };
    let mut convergence = roots::SimpleConvergency { eps: 1e-11, max_iter: 60 };
    roots::find_root_brent(near, far, &rising, &mut convergence).unwrap_or(near)
}
