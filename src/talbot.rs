//! The Talbot contour, on which both the exact solution and the solver's short cut are integrated.
//!
//! For `f(z) = exp(z t) F(z)`, with `F` singular only on the negative real axis, the line of the
//! inverse Laplace transform can be bent around that axis, where `exp(z t)` dies away. Trefethen,
//! Weideman and Schmelzer (2006) found the curve on which the midpoint rule with `N` points is best:
//!
//! ```text
//! z(θ) = (N / t) (−σ + μ θ cot(α θ) + i ν θ),    −π < θ < π.
//! ```
//!
//! Its error falls like `3.89^−N`, until rounding takes over. Where `f` is real on the real axis,
//! the lower half of the curve mirrors the upper, so the `n = N/2` points of the upper half suffice:
//!
//! ```text
//! (1 / 2πi) ∮ f(z) dz ≈ Re Σ w f(z),    w = z′(θ) / (i n).
//! ```

use std::f64::consts::{PI, TAU};

use crate::numeric::Complex;

/// The parameters of the curve, as published.
const SIGMA: f64 = 0.6122;
const MU: f64 = 0.5017;
const ALPHA: f64 = 0.6407;
const NU: f64 = 0.2645;

/// Derived: the points on the upper half at which the rule's error falls below rounding.
pub(crate) const POINTS: usize = 14;
/// Those of a second contour, whose errors are unrelated to the first one's.
pub(crate) const CHECK_POINTS: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ContourPoint {
    pub z: Complex,
    pub weight: Complex,
}

/// The `count` points of the upper half of the contour for `time`.
pub(crate) fn contour(time: f64, count: usize) -> impl Iterator<Item = ContourPoint> {
    let scale = 2.0 * count as f64 / time;
    // `scale / (i n)`
    let weight_factor = Complex::new(0.0, -TAU / (PI * time));
    (0..count).map(move |index| {
        let theta = PI * (index as f64 + 0.5) / count as f64;
        let (sin, cos) = libm::sincos(ALPHA * theta);
        let shape = Complex::new(-SIGMA + MU * theta * cos / sin, NU * theta);
        let slope = Complex::new(MU * (cos / sin - ALPHA * theta / (sin * sin)), NU);
        ContourPoint { z: shape * scale, weight: slope * weight_factor }
    })
}
