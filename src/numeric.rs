//! Small numerical tools that belong to no one method.

use std::ops::Range;

pub(crate) use num_complex::Complex64 as Complex;

/// Fed to every cell, so that a front spreading into zeros never turns subnormal, which is slow.
pub(crate) const UNDERFLOW_GUARD: f64 = 1e-200;
/// Derived: the guard is added once a step, and there are fewer steps than this.
const MOST_GUARDS_ADDED: f64 = 1e20;
/// The most that the guard can leave in a cell.
pub(crate) const UNDERFLOW_RESIDUE: f64 = MOST_GUARDS_ADDED * UNDERFLOW_GUARD;

/// A number, and the most that it is off by.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bounded {
    pub value: f64,
    pub error: f64,
}

/// Removes what the guard against underflow has left.
pub(crate) fn flush_to_zero(value: f64) -> f64 {
    if value.abs() < UNDERFLOW_RESIDUE { 0.0 } else { value }
}

/// Adding zero turns −0 into 0, and changes no other number.
pub(crate) fn without_negative_zero(value: f64) -> f64 {
    value + 0.0
}

/// The nearest number with so many significant digits.
pub(crate) fn to_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// Leaves `values` ascending, and each once.
pub(crate) fn sort_distinct(values: &mut Vec<f64>) {
    values.sort_by(f64::total_cmp);
    values.dedup();
}

/// At most so many of `items`, from the first to the last.
pub(crate) fn evenly_chosen<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    let last = items.len() - 1;
    (0..most).map(|pick| items[pick * last / (most - 1).max(1)]).collect()
}

/// The least and the greatest of `values`; infinite and reversed if there are none.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// As [`extent`], with eight comparisons side by side.
pub(crate) fn extent_of_slice(values: &[f64]) -> (f64, f64) {
    let low = fold_side_by_side(values, f64::INFINITY, |low, value| if value < low { value } else { low });
    let high =
        fold_side_by_side(values, f64::NEG_INFINITY, |high, value| if value > high { value } else { high });
    (low, high)
}

fn fold_side_by_side(values: &[f64], start: f64, keep: impl Fn(f64, f64) -> f64) -> f64 {
    const LANES: usize = 8;
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut kept = [start; LANES];
    for group in groups {
        for (kept, &value) in kept.iter_mut().zip(group) {
            *kept = keep(*kept, value);
        }
    }
    kept.iter().chain(rest).copied().fold(start, keep)
}

/// The largest magnitude, or zero.
pub(crate) fn max_abs(values: impl IntoIterator<Item = f64>) -> f64 {
    // A plain comparison passes over NaN as `max` does, and is several times quicker.
    values.into_iter().map(f64::abs).fold(0.0, |most, value| if value > most { value } else { most })
}

/// Scaled first, so that the squares neither overflow nor underflow.
pub(crate) fn euclidean_norm(values: &[f64]) -> f64 {
    let scale = max_abs(values.iter().copied()).max(f64::MIN_POSITIVE);
    scale * values.iter().map(|value| (value / scale).powi(2)).sum::<f64>().sqrt()
}

/// The largest difference between two lists, entry by entry.
pub(crate) fn max_difference(first: &[f64], second: &[f64]) -> f64 {
    max_abs(first.iter().zip(second).map(|(a, b)| a - b))
}

/// Whether the positive ones of `values` span many times their least, and are not evenly spaced.
pub(crate) fn suits_log_scale(values: &[f64]) -> bool {
    /// Empirical: the largest over the least, and the widest gap over the median one.
    const WIDE_SPAN: f64 = 50.0;
    const UNEVEN: f64 = 1.5;
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    let mut gaps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_by(f64::total_cmp);
    let is_even = gaps.len() > 1 && gaps[gaps.len() - 1] <= UNEVEN * gaps[(gaps.len() - 1) / 2];
    let (least, greatest) = extent(values.into_iter().filter(|&value| value > 0.0));
    greatest > WIDE_SPAN * least && !is_even
}

/// The value at `x` of the polynomial through `points`, in Lagrange's form.
pub(crate) fn polynomial_through(points: &[(f64, f64)], x: f64) -> f64 {
    let mut sum = 0.0;
    for (index, &(own_x, value)) in points.iter().enumerate() {
        let mut term = value;
        for (other, &(other_x, _)) in points.iter().enumerate() {
            if other != index {
                term *= (x - other_x) / (own_x - other_x);
            }
        }
        sum += term;
    }
    sum
}

/// The weight of the point `own` in the value at `x` of the polynomial through `points`, after Lagrange.
pub(crate) fn lagrange_weight(
    own: usize,
    points: Range<usize>,
    position: impl Fn(usize) -> f64,
    x: f64,
) -> f64 {
    let factor = |other: usize| (x - position(other)) / (position(own) - position(other));
    points.filter(|&other| other != own).map(factor).product()
}

/// `1 / z`, without squaring `z`: SI magnitudes would overflow.
pub(crate) fn reciprocal(z: Complex) -> Complex {
    let scale = (z.re.abs() + z.im.abs()).recip();
    let unit = z * scale;
    unit.conj() * (scale / unit.norm_sqr())
}

/// `|z|`. This and the next two stand in for num-complex's own, which call the system's maths library.
pub(crate) fn modulus(z: Complex) -> f64 {
    libm::hypot(z.re, z.im)
}

pub(crate) fn complex_exp(z: Complex) -> Complex {
    let magnitude = libm::exp(z.re);
    // A wave that has faded entirely may have a phase that is not finite.
    if magnitude == 0.0 {
        return Complex::ZERO;
    }
    let (sin, cos) = libm::sincos(z.im);
    Complex::new(magnitude * cos, magnitude * sin)
}

/// The principal root. Its larger part is found first, so that nothing cancels.
pub(crate) fn complex_sqrt(z: Complex) -> Complex {
    if z == Complex::ZERO {
        return z;
    }
    let larger = z.re.abs().midpoint(modulus(z)).sqrt();
    let smaller = z.im.abs() / (2.0 * larger);
    if z.re >= 0.0 {
        Complex::new(larger, smaller.copysign(z.im))
    } else {
        Complex::new(smaller, larger.copysign(z.im))
    }
}

/// The least positive float up to `high` at which `reached` holds, given that it holds from there on.
pub(crate) fn bisect(high: f64, mut reached: impl FnMut(f64) -> bool) -> f64 {
    // Positive floats sort like their bits, so this keeps full precision at any magnitude.
    let mut low = 0;
    let mut high = high.to_bits();
    while high - low > 1 {
        let middle = u64::midpoint(low, high);
        if reached(f64::from_bits(middle)) {
            high = middle;
        } else {
            low = middle;
        }
    }
    f64::from_bits(high)
}
