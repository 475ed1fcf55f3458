//! One stretch of a layer, and what the transform asks of it.
//!
//! On a stretch, the Laplace transform of the solution obeys
//!
//! ```text
//! μ² v − ∇²v = f,    μ² = (s + k) / D,
//! ```
//!
//! for some load `f`. Three shapes describe the stretch completely. `left` and `right` solve this
//! without a load, and are 1 at their own end and 0 at the other. `sag` solves it for `f = 1`, and is 0
//! at both ends, so that `left + right + μ² sag = 1`. By Green's identity, a load then sends
//! `∫ left f dV` and `∫ right f dV` out through the two ends, and leaves `∫ sag f dV` inside.
//!
//! A flow adds `2α v′` to the left side, with the drift `α = w / 2γ`. Green's identity then needs the shapes
//! of the adjoint equation, which has `−2α v′`. Those of the equation itself are their mirror images.

use std::ops::Add;

use crate::numeric::Complex;
use crate::problem::Geometry;

/// The part of a layer from `x` to `x + width`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub geometry: Geometry,
    pub x: f64,
    pub width: f64,
    /// `α`, which only a slab has.
    pub drift: f64,
}

impl Stretch {
    /// What the right end's value counts for in the flow between the ends: `exp(−2α width)`.
    pub(super) fn bias(self) -> f64 {
        if self.drift == 0.0 { 1.0 } else { libm::exp(-2.0 * self.drift * self.width) }
    }
}

/// The integrals of the three shapes against one load.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shares {
    pub left: Complex,
    pub right: Complex,
    pub sag: Complex,
}

impl Shares {
    /// The shares of the load times `factor`.
    pub(super) fn times(self, factor: Complex) -> Self {
        Self { left: self.left * factor, right: self.right * factor, sag: self.sag * factor }
    }
}

impl Add for Shares {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { left: self.left + other.left, right: self.right + other.right, sag: self.sag + other.sag }
    }
}
