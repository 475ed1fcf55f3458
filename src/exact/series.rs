//! The shapes of a short stretch, as power series.
//!
//! Let `ξ` run from 0 to 1 along the stretch, with `q = μ² width²`, the flare `ε = width / x`, and
//! `m` = 0, 1 or 2 for a slab, a cylinder or a sphere. A slab has `ε = 0`. Two solutions of
//!
//! ```text
//! (1 + ε ξ) y″ + m ε y′ = (1 + ε ξ) (q y + g)
//! ```
//!
//! serve: `rising` has `g = 0` and starts from `y = 0, y′ = 1`; `bending` has `g = 1` and starts from
//! `y = y′ = 0`. Putting in `y = Σ aₙ ξⁿ` gives
//!
//! ```text
//! (n + 1)(n + 2) aₙ₊₂ = q (aₙ + ε aₙ₋₁) + gₙ − ε (n + 1)(n + m) aₙ₊₁,    g₀ = g, g₁ = ε g.
//! ```
//!
//! The shapes follow with no division by `q`, so they hold at `q = 0` too:
//!
//! ```text
//! right = rising / rising(1),    sag = width² (bending(1) right − bending),    left = 1 − right − μ² sag.
//! ```

use super::stretch::{Shares, Stretch};
use crate::numeric::{Complex, reciprocal};
use crate::problem::Geometry;
use crate::quadrature::{GAUSS, POINTS};

/// Derived: the terms fall at least like `εⁿ` with `ε ≤ 1/4`, so about 30 reach rounding.
const MAX_TERMS: usize = 47;
/// Derived: a term below a tenth of the rounding of the leading one, which is of order 1.
pub(super) const NEGLIGIBLE_TERM: f64 = 1e-17;
/// Derived: each coefficient depends on the three before it, so three negligible ones end the series.
const RECURRENCE_DEPTH: usize = 3;
/// Derived: the forcing enters `a₂` and `a₃`.
const LEAST_TERMS: usize = 4;

/// The same coefficient, value or integral of both solutions.
#[derive(Clone, Copy, Default)]
struct Pair {
    rising: Complex,
    bending: Complex,
}

impl Pair {
    fn is_negligible(&self) -> bool {
        !(self.rising.l1_norm() > NEGLIGIBLE_TERM || self.bending.l1_norm() > NEGLIGIBLE_TERM)
    }
}

pub(super) struct PowerSeries {
    stretch: Stretch,
    q: Complex,
    flare: f64,
    /// The first `count` are the `aₙ`.
    coefficients: [Pair; MAX_TERMS],
    count: usize,
    /// `1 / rising(1)` and `bending(1)`.
    inverse_rise: Complex,
    final_bend: Complex,
}

impl PowerSeries {
    pub(super) fn new(stretch: Stretch, q: Complex) -> Self {
        let m = f64::from(stretch.geometry.power());
        let flare = if stretch.geometry == Geometry::Slab { 0.0 } else { stretch.width / stretch.x };
        let mut a = [Pair::default(); MAX_TERMS];
        a[1].rising = Complex::ONE;
        let mut count = 2;
        while count < MAX_TERMS {
            if count >= LEAST_TERMS && a[count - RECURRENCE_DEPTH..count].iter().all(Pair::is_negligible) {
                break;
            }
            let index = count - 2;
            let n = index as f64;
            let next = |before: Complex, own: Complex, after: Complex, forcing: f64| {
                let pull = q * (own + before * flare) + forcing;
                (pull - after * (flare * (n + 1.0) * (n + m))) * ((n + 1.0) * (n + 2.0)).recip()
            };
            let before = if index == 0 { Pair::default() } else { a[index - 1] };
            let forcing = match index {
                0 => 1.0,
                1 => flare,
                _ => 0.0,
            };
            a[count] = Pair {
                rising: next(before.rising, a[index].rising, a[index + 1].rising, 0.0),
                bending: next(before.bending, a[index].bending, a[index + 1].bending, forcing),
            };
            count += 1;
        }
        let end = horner(&a[..count], 1.0);
        Self {
            stretch,
            q,
            flare,
            coefficients: a,
            count,
            inverse_rise: reciprocal(end.rising),
            final_bend: end.bending,
        }
    }

    /// The area times the slope of `right`, at the left end.
    pub(super) fn conductance(&self) -> Complex {
        let Stretch { geometry, x, width } = self.stretch;
        self.inverse_rise * (geometry.area(x) / width)
    }

    /// The integrals of the shapes, term by term.
    pub(super) fn volumes(&self) -> Shares {
        let Stretch { geometry, x, width } = self.stretch;
        let mut integrals = Pair::default();
        for (n, coefficient) in self.coefficients[..self.count].iter().enumerate() {
            let moment = self.moment(n as f64);
            integrals.rising += coefficient.rising * moment;
            integrals.bending += coefficient.bending * moment;
        }
        self.shapes(self.moment(0.0), integrals, geometry.area(x) * width)
    }

    /// The shapes at the Gauss points, times the volume that each point stands for.
    pub(super) fn samples(&self) -> [Shares; POINTS] {
        let Stretch { geometry, x, width } = self.stretch;
        GAUSS.map(|(xi, weight)| {
            let volume = weight * width * geometry.area(x + xi * width);
            self.shapes(1.0, horner(&self.coefficients[..self.count], xi), volume)
        })
    }

    /// `∫ ξⁿ (1 + ε ξ)^m dξ` from 0 to 1.
    fn moment(&self, n: f64) -> f64 {
        let m = f64::from(self.stretch.geometry.power());
        let flare = self.flare;
        1.0 / (n + 1.0) + m * flare / (n + 2.0) + m * (m - 1.0) / 2.0 * flare * flare / (n + 3.0)
    }

    /// The shapes, times `volume`, from the constant `one` and the two solutions. The relations are
    /// linear, so they hold for values and for integrals alike.
    fn shapes(&self, one: f64, solutions: Pair, volume: f64) -> Shares {
        let width = self.stretch.width;
        let right = solutions.rising * self.inverse_rise;
        let sag = self.final_bend * solutions.rising * self.inverse_rise - solutions.bending;
        Shares {
            left: (one - right - self.q * sag) * volume,
            right: right * volume,
            sag: sag * (volume * width * width),
        }
    }
}

/// Both solutions at `ξ`.
fn horner(coefficients: &[Pair], xi: f64) -> Pair {
    let mut sum = Pair::default();
    for coefficient in coefficients.iter().rev() {
        sum.rising = sum.rising * xi + coefficient.rising;
        sum.bending = sum.bending * xi + coefficient.bending;
    }
    sum
}
