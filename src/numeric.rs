//! Small numerical tools that belong to no one method.

use std::f64::consts::{PI, TAU};

pub(crate) use num_complex::Complex64 as Complex;

/// Fed to every cell, so that a front spreading into zeros never turns subnormal, which is slow.
pub(crate) const TRICKLE: f64 = 1e-200;

/// Removes what the trickle has left.
pub(crate) fn without_dust(value: f64) -> f64 {
    if value.abs() < 1e20 * TRICKLE { 0.0 } else { value }
}

/// The least and the greatest of `values`; infinite and reversed if there are none.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), value: f64| (low.min(value), high.max(value));
    values.into_iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// The largest magnitude, or zero.
pub(crate) fn max_abs(values: impl IntoIterator<Item = f64>) -> f64 {
    // A plain comparison passes over NaN as `max` does, and is several times quicker.
    values.into_iter().map(f64::abs).fold(0.0, |most, value| if value > most { value } else { most })
}

/// The value at `x` of the polynomial through `points`, in Lagrange's form.
pub(crate) fn polynomial_through(points: &[(f64, f64)], x: f64) -> f64 {
    let mut sum = 0.0;
    for (index, &(own_x, value)) in points.iter().enumerate() {
        let mut term = value;
        for (_, &(other_x, _)) in points.iter().enumerate().filter(|&(other, _)| other != index) {
            term *= (x - other_x) / (own_x - other_x);
        }
        sum += term;
    }
    sum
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
    let (mut low, mut high) = (0, high.to_bits());
    while high - low > 1 {
        let middle = u64::midpoint(low, high);
        *(if reached(f64::from_bits(middle)) { &mut high } else { &mut low }) = middle;
    }
    f64::from_bits(high)
}

/// Nodes `z` and weights `w` such that `(1/2πi) ∮ f(z) dz ≈ Re Σ w f(z)`, for an `f` that is real
/// on the real axis, singular only on its negative half, and decays there like `exp(z t)`.
///
/// This is the midpoint rule on the optimised Talbot contour of Trefethen, Weideman and Schmelzer
/// (2006), whose error falls about fifteenfold with each node until rounding takes over.
pub(crate) fn talbot(time: f64, nodes: usize) -> impl Iterator<Item = (Complex, Complex)> + Clone {
    let count = 2.0 * nodes as f64;
    (0..nodes).map(move |node| {
        let angle = PI * (node as f64 + 0.5) / nodes as f64;
        let (sin, cos) = libm::sincos(0.6407 * angle);
        let z = Complex::new(-0.6122 + 0.5017 * angle * cos / sin, 0.2645 * angle);
        let slope = Complex::new(0.5017 * (cos / sin - 0.6407 * angle / (sin * sin)), 0.2645);
        (z * (count / time), slope * Complex::new(0.0, -TAU / (PI * time)))
    })
}
