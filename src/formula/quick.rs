//! `exp` and `ln` over all lanes at once, within two units in the last place of `libm`'s.
//!
//! They use only operations that every processor rounds alike, so a value's digits depend neither on the platform nor on
//! the other lanes. Values at the edges of the range go to `libm`.

use super::Lanes;
use std::array::from_fn;
use std::cell::Cell;
use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// ln 2 in two parts. The first has so few digits that its product with any exponent is exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Adding this rounds to a whole number, and leaves that number in the low bits.
const ROUNDER: f64 = (3_u64 << 51) as f64;
const MANTISSA_BITS: u32 = 52;
/// e to this power, and to its negative, are normal numbers.
const LARGEST_EXPONENT: f64 = 708.0;

/// Chebyshev's approximation to (eʳ − 1 − r) / r², for |r| up to half of ln 2.
const EXP: [f64; 10] = [
    0.500_000_000_000_000_1,
    0.166_666_666_666_666_69,
    0.041_666_666_666_624_13,
    0.008_333_333_333_330_062,
    0.001_388_888_891_721_371_7,
    0.000_198_412_698_630_536_18,
    2.480_152_129_595_437_6e-5,
    2.755_726_845_999_706_4e-6,
    2.762_008_844_540_974_6e-7,
    2.510_038_549_551_032e-8,
];

/// The same to (2 atanh(s) / s − 2) / s², in powers of s², for |s| up to 3 − 2√2.
const LN: [f64; 7] = [
    0.666_666_666_666_667,
    0.399_999_999_998_994_44,
    0.285_714_286_260_032_7,
    0.222_222_111_302_598_78,
    0.181_828_894_556_749_47,
    0.153_317_106_182_107_73,
    0.146_165_854_248_886_23,
];

#[inline(always)]
pub fn exp(x: Lanes, result: &Cell<Lanes>) {
    let quick = |x: f64| {
        let (scale, growth) = split_exponential(x);
        scale * (1.0 + growth)
    };
    guarded(x, result, |x| x.abs() <= LARGEST_EXPONENT, quick, libm::exp);
}

/// eˣ − 1, with all its digits near 0.
#[inline(always)]
pub fn exp_m1(x: Lanes, result: &Cell<Lanes>) {
    let quick = |x: f64| {
        let (scale, growth) = split_exponential(x);
        scale * growth + (scale - 1.0)
    };
    guarded(x, result, |x| x.abs() <= LARGEST_EXPONENT, quick, libm::expm1);
}

#[inline(always)]
pub fn ln(x: Lanes, result: &Cell<Lanes>) {
    guarded(x, result, |x| (f64::MIN_POSITIVE..=f64::MAX).contains(&x), |x| logarithm(x, 0.0), libm::log);
}

/// ln(1 + x), with all its digits near 0.
#[inline(always)]
pub fn ln_1p(x: Lanes, result: &Cell<Lanes>) {
    let quick = |x: f64| {
        let sum = 1.0 + x;
        logarithm(sum, (x - (sum - 1.0)) / sum)
    };
    guarded(x, result, |x| (x > -1.0) & (x <= f64::MAX), quick, libm::log1p);
}

/// eˣ as a power of two, times 1 plus a growth.
#[inline(always)]
fn split_exponential(x: f64) -> (f64, f64) {
    let rounded = x * LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let r = (x - doublings * LN_2[0]) - doublings * LN_2[1];
    // Pairs of terms need not wait for each other.
    let (square, pair) = (r * r, |first: usize| EXP[first] + EXP[first + 1] * r);
    let fourth = square * square;
    let series = (pair(0) + square * pair(2)) + fourth * ((pair(4) + square * pair(6)) + fourth * pair(8));
    let scale = f64::from_bits((rounded.to_bits() << MANTISSA_BITS).wrapping_add(1.0_f64.to_bits()));
    (scale, r + square * series)
}

/// ln x plus a tiny `correction`, for a normal x above 0.
#[inline(always)]
fn logarithm(x: f64, correction: f64) -> f64 {
    // x is a power of two times a number from √½ to √2.
    let shifted = x.to_bits().wrapping_add(1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let doublings = f64::from_bits(ROUNDER.to_bits() | (shifted >> MANTISSA_BITS)) - (ROUNDER + 1023.0);
    let excess = f64::from_bits((shifted & ((1 << MANTISSA_BITS) - 1)) + FRAC_1_SQRT_2.to_bits()) - 1.0;
    let s = excess / (2.0 + excess);
    let square = s * s;
    let (fourth, pair) = (square * square, |first: usize| LN[first] + LN[first + 1] * square);
    let series = square * ((pair(0) + fourth * pair(2)) + fourth * fourth * (pair(4) + fourth * LN[6]));
    doublings * LN_2[0] + (excess - (s * (excess - series) - (doublings * LN_2[1] + correction)))
}

/// Returning the result would send it through memory twice more, to join the rare path.
#[inline(always)]
fn guarded(
    x: Lanes,
    result: &Cell<Lanes>,
    is_ordinary: impl Fn(f64) -> bool,
    quick: impl Fn(f64) -> f64,
    exact: fn(f64) -> f64,
) {
    result.set(Lanes(from_fn(|lane| quick(x.0[lane]))));
    if !x.0.iter().fold(true, |all, &x| all & is_ordinary(x)) {
        mend(x, result, &is_ordinary, exact);
    }
}

#[cold]
#[inline(never)]
fn mend(x: Lanes, result: &Cell<Lanes>, is_ordinary: &dyn Fn(f64) -> bool, exact: fn(f64) -> f64) {
    result.set(x.zip(result.get(), |x, value| if is_ordinary(x) { value } else { exact(x) }));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::LANES;

    type Quick = fn(Lanes, &Cell<Lanes>);

    fn of(quick: Quick, x: Lanes) -> Lanes {
        let result = Cell::default();
        quick(x, &result);
        result.get()
    }

    /// Every kind of number, either side of each edge, and a sweep through all sizes.
    fn grid() -> Vec<f64> {
        let edges = [0.0, 5e-324, 1e-310, f64::MIN_POSITIVE, 1e-17, 0.5, FRAC_1_SQRT_2, 1.0, 2.0, 708.0, 709.78, 745.2];
        let edges = edges.into_iter().chain([f64::MAX, f64::INFINITY, f64::NAN]);
        let by_size = (0..200_000).map(|step| f64::from_bits(step * (f64::MAX.to_bits() / 200_000)));
        let by_step = (0..400_000).flat_map(|step| [f64::from(step) * 1.9e-3, f64::from(step) * 7.3e-6]);
        let all = edges.flat_map(|x| [x.next_down(), x, x.next_up()]).chain(by_size).chain(by_step);
        all.flat_map(|x| [x, -x]).collect()
    }

    #[test]
    fn each_agrees_with_libm_whatever_shares_its_batch() {
        type Case = (&'static str, Quick, fn(f64) -> f64, u64);
        let cases: [Case; 4] = [
            ("exp", exp, libm::exp, 1),
            ("exp_m1", exp_m1, libm::expm1, 2),
            ("ln", ln, libm::log, 1),
            ("ln_1p", ln_1p, libm::log1p, 1),
        ];
        let grid = grid();
        for (name, quick, exact, last_places) in cases {
            for batch in grid.as_chunks::<LANES>().0 {
                for (&x, found) in batch.iter().zip(of(quick, Lanes(*batch)).0) {
                    let (expected, alone) = (exact(x), of(quick, Lanes::splat(x)).0[0]);
                    let is_near = found.is_finite() && found.to_bits().abs_diff(expected.to_bits()) <= last_places;
                    assert!(
                        is_near || found == expected || (found.is_nan() && expected.is_nan()),
                        "{name}({x:e}) = {found:e}"
                    );
                    assert!(found.to_bits() == alone.to_bits() || found.is_nan(), "{name}({x:e})");
                }
            }
        }
    }

    #[test]
    fn what_a_model_relies_on_is_exact() {
        let [zero, one] = [0.0, 1.0].map(Lanes::splat);
        assert_eq!([of(exp, zero), of(exp_m1, zero), of(ln, one), of(ln_1p, zero)], [one, zero, zero, zero]);
    }
}
