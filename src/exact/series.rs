//! The shapes of a short stretch of a slab or a cylinder, as power series.
//!
//! Let `ξ` run from 0 to 1 along the stretch, with `q = μ² width²` and the flare `ε = width / x`.
//! A slab has `ε = 0`. Two solutions of
//!
//! ```text
//! (1 + ε ξ) y″ + ε y′ = (1 + ε ξ) (q y + g)
//! ```
//!
//! serve: `rising` has `g = 0` and starts from `y = 0, y′ = 1`; `bending` has `g = 1` and starts from
//! `y = y′ = 0`. Putting in `y = Σ aₙ ξⁿ` gives
//!
//! ```text
//! (n + 1)(n + 2) aₙ₊₂ = q (aₙ + ε aₙ₋₁) + gₙ − ε (n + 1)² aₙ₊₁,    g₀ = g, g₁ = ε g.
//! ```
//!
//! A drift adds `β y′` to the left side, with `β = 2α width`, and so `−β (n + 1) aₙ₊₁` to the right.
//! In a slab without one, `rising` is odd and `bending` is even, so each `n` has only one of them.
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

/// For each `n`, worked out beforehand: a division costs more than the rest of a term.
static DIVISORS: [Divisors; MAX_TERMS] = {
    let mut table = [Divisors { recurrence: 0.0, integral: 0.0 }; MAX_TERMS];
    let mut index = 0;
    while index < MAX_TERMS {
        let n = index as f64;
        table[index] = Divisors { recurrence: 1.0 / ((n + 1.0) * (n + 2.0)), integral: 1.0 / (n + 1.0) };
        index += 1;
    }
    table
};

/// `1 / (n + 1)(n + 2)` and `1 / (n + 1)`.
#[derive(Clone, Copy)]
struct Divisors {
    recurrence: f64,
    integral: f64,
}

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
    // Out of line, the coefficients would be copied on return.
    #[inline(always)]
    pub(super) fn new(stretch: Stretch, q: Complex) -> Self {
        let is_slab = stretch.geometry == Geometry::Slab;
        let mut series = Self {
            stretch,
            q,
            flare: if is_slab { 0.0 } else { stretch.width / stretch.x },
            coefficients: [Pair::default(); MAX_TERMS],
            count: 2,
            inverse_rise: Complex::ZERO,
            final_bend: Complex::ZERO,
        };
        series.coefficients[1].rising = Complex::ONE;
        if is_slab && stretch.drift == 0.0 {
            series.add_slab_terms();
        } else {
            series.add_general_terms();
        }
        let end = horner(&series.coefficients[..series.count], 1.0);
        series.inverse_rise = reciprocal(end.rising);
        series.final_bend = end.bending;
        series
    }

    /// With `ε = 0`, each coefficient depends only on the one two before it.
    fn add_slab_terms(&mut self) {
        let mut rising = Complex::ONE;
        let mut bending = Complex::from(DIVISORS[0].recurrence);
        while self.count + 1 < MAX_TERMS && !(Pair { rising, bending }).is_negligible() {
            let n = self.count;
            self.coefficients[n].bending = bending;
            rising = self.q * rising * DIVISORS[n - 1].recurrence;
            self.coefficients[n + 1].rising = rising;
            bending = self.q * bending * DIVISORS[n].recurrence;
            self.count += 2;
        }
    }

    fn add_general_terms(&mut self) {
        let Self { q, flare, stretch, .. } = *self;
        let beta = 2.0 * stretch.drift * stretch.width;
        let a = &mut self.coefficients;
        let mut count = self.count;
        while count < MAX_TERMS {
            if count >= LEAST_TERMS && a[count - RECURRENCE_DEPTH..count].iter().all(Pair::is_negligible) {
                break;
            }
            let index = count - 2;
            let n = index as f64;
            let next = |before: Complex, own: Complex, after: Complex, forcing: f64| {
                let pull = q * (own + before * flare) + forcing;
                (pull - after * ((flare * (n + 1.0) + beta) * (n + 1.0))) * DIVISORS[index].recurrence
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
        self.count = count;
    }

    /// The area times the slope of `right`, at the left end.
    pub(super) fn conductance(&self) -> Complex {
        let Stretch { geometry, x, width, .. } = self.stretch;
        self.inverse_rise * (geometry.area(x) / width)
    }

    /// The integrals of the shapes, term by term.
    pub(super) fn volumes(&self) -> Shares {
        let Stretch { geometry, x, width, .. } = self.stretch;
        let mut integrals = Pair::default();
        for (n, coefficient) in self.coefficients[..self.count].iter().enumerate() {
            let moment = self.moment(n);
            integrals.rising += coefficient.rising * moment;
            integrals.bending += coefficient.bending * moment;
        }
        self.shapes(self.moment(0), integrals, geometry.area(x) * width)
    }

    /// The shapes at the Gauss points, times the volume that each point stands for.
    pub(super) fn samples(&self) -> [Shares; POINTS] {
        let Stretch { geometry, x, width, .. } = self.stretch;
        GAUSS.map(|(xi, weight)| {
            let volume = weight * width * geometry.area(x + xi * width);
            self.shapes(1.0, horner(&self.coefficients[..self.count], xi), volume)
        })
    }

    /// `∫ ξⁿ (1 + ε ξ) dξ` from 0 to 1.
    fn moment(&self, n: usize) -> f64 {
        if self.stretch.geometry == Geometry::Slab {
            return DIVISORS[n].integral;
        }
        DIVISORS[n].integral + self.flare / (n as f64 + 2.0)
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
