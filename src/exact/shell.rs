//! The shapes of a short stretch of a sphere, however near the centre it starts.
//!
//! There `r v` obeys the equation of a slab. Let `ξ` run from 0 to 1 between the radii `r₀` and `r₁`,
//! with `q = μ² width²`, and write `sinh(√q ξ) / √q = ξ + q B(ξ)`, so that
//!
//! ```text
//! B(ξ) = Σ qᵏ ξ²ᵏ⁺³ / (2k + 3)!,    R(ξ) = (ξ + q B(ξ)) / (1 + q B(1)),    G(ξ) = (ξ − R(ξ)) / q.
//! ```
//!
//! The shapes follow with no division by `q`:
//!
//! ```text
//! r left = r₀ R(1 − ξ),    r right = r₁ R(ξ),    r sag = width² (r₀ G(1 − ξ) + r₁ G(ξ)).
//! ```

use std::f64::consts::PI;

use super::series::NEGLIGIBLE_TERM;
use super::stretch::{Shares, Stretch};
use crate::numeric::{Complex, reciprocal};
use crate::quadrature::{GAUSS, POINTS};

/// Derived: with `|q|` near 4, the terms of `B` reach rounding after 11.
const MAX_TERMS: usize = 14;

pub(super) struct Shell {
    stretch: Stretch,
    q: Complex,
    /// The first `count` are the coefficients of `B`.
    coefficients: [Complex; MAX_TERMS],
    count: usize,
    /// `B(1)` and `1 / (1 + q B(1))`.
    final_bulge: Complex,
    inverse_rise: Complex,
}

/// `R` and `G`, at one place or integrated with one weight.
#[derive(Clone, Copy)]
struct Slab {
    rise: Complex,
    gap: Complex,
}

impl Shell {
    pub(super) fn new(stretch: Stretch, q: Complex) -> Self {
        let mut coefficients = [Complex::ZERO; MAX_TERMS];
        let mut count = 0;
        let mut term = Complex::from(1.0 / 6.0);
        while count < MAX_TERMS && term.l1_norm() > NEGLIGIBLE_TERM {
            coefficients[count] = term;
            term *= q * reciprocal_of_next_two(count);
            count += 1;
        }
        let final_bulge: Complex = coefficients[..count].iter().rev().sum();
        Self { stretch, q, coefficients, count, final_bulge, inverse_rise: reciprocal(1.0 + q * final_bulge) }
    }

    pub(super) fn conductance(&self) -> Complex {
        let Stretch { x, width, .. } = self.stretch;
        self.inverse_rise * (4.0 * PI * x * (x + width) / width)
    }

    /// The integrals of the shapes. They need `R` and `G` weighted by `ξ`, and by `1 − ξ`.
    pub(super) fn volumes(&self) -> Shares {
        let mut near_bulge = Complex::ZERO;
        let mut far_bulge = Complex::ZERO;
        for (k, coefficient) in self.coefficients[..self.count].iter().enumerate().rev() {
            near_bulge += coefficient / (2.0 * k as f64 + 5.0);
            far_bulge += coefficient * reciprocal_of_next_two(k);
        }
        let near = self.slab(1.0 / 3.0, near_bulge);
        let far = self.slab(1.0 / 6.0, far_bulge);

        let Stretch { x: inner, width, .. } = self.stretch;
        let outer = inner + width;
        let with_radius = |own: f64, other: f64| Slab {
            rise: near.rise * own + far.rise * other,
            gap: near.gap * own + far.gap * other,
        };
        self.shapes(with_radius(inner, outer), with_radius(outer, inner), 1.0)
    }

    /// The shapes at the Gauss points, times the volume that each point stands for.
    pub(super) fn samples(&self) -> [Shares; POINTS] {
        let Stretch { x, width, .. } = self.stretch;
        let at = |xi: f64| {
            let terms = self.coefficients[..self.count].iter().rev();
            self.slab(xi, terms.fold(Complex::ZERO, |sum, term| sum * (xi * xi) + term) * xi.powi(3))
        };
        GAUSS.map(|(xi, weight)| self.shapes(at(1.0 - xi), at(xi), weight * (x + xi * width)))
    }

    /// From `ξ` and `B(ξ)`. The relations are linear, so they hold for values and for integrals alike.
    fn slab(&self, xi: f64, bulge: Complex) -> Slab {
        Slab {
            rise: (xi + self.q * bulge) * self.inverse_rise,
            gap: (self.final_bulge * xi - bulge) * self.inverse_rise,
        }
    }

    /// `r` times the shapes, times `4π width weight`, from the slab's as each end sees them.
    fn shapes(&self, from_inner: Slab, from_outer: Slab, weight: f64) -> Shares {
        let Stretch { x, width, .. } = self.stretch;
        let inner = 4.0 * PI * width * weight * x;
        let outer = 4.0 * PI * width * weight * (x + width);
        Shares {
            left: from_inner.rise * inner,
            right: from_outer.rise * outer,
            sag: (from_inner.gap * inner + from_outer.gap * outer) * (width * width),
        }
    }
}

/// `(2k + 3)! / (2k + 5)!`.
fn reciprocal_of_next_two(k: usize) -> f64 {
    let power = 2.0 * k as f64 + 3.0;
    ((power + 1.0) * (power + 2.0)).recip()
}
