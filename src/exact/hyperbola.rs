//! One contour for a whole decade of time.
//!
//! Weideman and Trefethen (2007) found the hyperbola on which the midpoint rule inverts a Laplace
//! transform best for all times from `T / 10` to `T`:
//!
//! ```text
//! z(θ) = μ (1 + sin(i θ − α)),    |θ| < A,    μ = (4 π α − π²) n / (A T).
//! ```
//!
//! With `n` points on its upper half, the error falls like `exp(−1.02 n)`. The products `z t` are the
//! same in every decade, so their exponentials are worked out once.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::numeric::{Complex, complex_exp};

/// The last time of a band over its first.
pub(super) const SPAN: f64 = 10.0;
/// The angle `α` and the reach `A` that their formulas give for that span.
const ANGLE: f64 = 1.0236;
const REACH: f64 = 3.374;
/// Derived: the points at which the error falls below rounding, and those of a second contour.
const POINTS: usize = 32;
const CHECK_POINTS: usize = 35;
/// Derived: modes obey `|f⁽⁶⁾| ≤ 720 / t⁶`, so quintics on this many pieces of a band err by 3e-12 at most.
pub(super) const PIECES: usize = 96;

pub(super) static CONTOUR: LazyLock<Hyperbola> = LazyLock::new(|| Hyperbola::new(POINTS));
pub(super) static SECOND_CONTOUR: LazyLock<Hyperbola> = LazyLock::new(|| Hyperbola::new(CHECK_POINTS));

/// For the band that ends at time 1.
pub(super) struct Hyperbola {
    pub points: Vec<Complex>,
    /// The ends of the pieces, evenly spaced in their logarithm.
    pub knots: Vec<Knot>,
}

pub(super) struct Knot {
    pub time: f64,
    /// For each point, what `s F(s)` there adds to the value and to its first two derivatives.
    weights: Vec<[Complex; 3]>,
}

impl Hyperbola {
    fn new(count: usize) -> Self {
        let step = REACH / count as f64;
        let mu = (4.0 * PI * ANGLE - PI * PI) / step;
        let (sin, cos) = libm::sincos(ANGLE);
        let mut points = Vec::new();
        let mut weights = Vec::new();
        for index in 0..count {
            let theta = step * (index as f64 + 0.5);
            let sinh = libm::sinh(theta);
            let cosh = libm::cosh(theta);
            points.push(mu * Complex::new(1.0 - sin * cosh, cos * sinh));
            // `step z′ / (i π)`, which counts the mirror image too.
            weights.push(mu * step / PI * Complex::new(cos * cosh, sin * sinh));
        }
        let knot = |index: usize| {
            let time = libm::pow(SPAN, index as f64 / PIECES as f64 - 1.0);
            let of_point = |(&z, weight): (&Complex, &Complex)| {
                let term = weight * complex_exp(z * time);
                [term / z, term, term * z]
            };
            Knot { time, weights: points.iter().zip(&weights).map(of_point).collect() }
        };
        Self { knots: (0..=PIECES).map(knot).collect(), points }
    }
}

impl Knot {
    /// The value and its first two derivatives by the band's own time, from `s F(s)` at every point.
    pub(super) fn invert(&self, transforms: &[Complex]) -> [f64; 3] {
        let mut sums = [0.0; 3];
        for (weights, transform) in self.weights.iter().zip(transforms) {
            for (sum, weight) in sums.iter_mut().zip(weights) {
                *sum += weight.re * transform.re - weight.im * transform.im;
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_mode_is_inverted_to_rounding_all_through_a_band() {
        for contour in [&*CONTOUR, &*SECOND_CONTOUR] {
            for rate in (-40..60).map(|tenths| libm::pow(10.0, f64::from(tenths) / 10.0)) {
                let transforms: Vec<Complex> = contour.points.iter().map(|z| z / (z + rate)).collect();
                for knot in &contour.knots {
                    let [value, slope, _] = knot.invert(&transforms);
                    let mode = libm::exp(-rate * knot.time);
                    assert!((value - mode).abs() < 2e-13 && (slope + rate * mode).abs() < 1e-10, "{rate}");
                }
            }
        }
    }
}
