//! A polynomial of the fifth degree in `s`, which runs from 0 to 1 over a piece of time.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use crate::formula::Interval;

const TERMS: usize = 6;
/// One over the binomial coefficients of degree 5.
const INVERSE_BINOMIALS: [f64; TERMS] = [1.0, 0.2, 0.1, 0.1, 0.2, 1.0];
/// `1 / (n + 1)`.
const INTEGRALS: [f64; TERMS] = [1.0, 1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0, 1.0 / 5.0, 1.0 / 6.0];

/// Its coefficients, from the constant up. A constant may be infinite.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Quintic([f64; TERMS]);

impl Quintic {
    /// `6 s (1 − s)`, which vanishes at both ends and has the mean 1.
    pub(crate) const BUBBLE: Self = Self([0.0, 6.0, -6.0, 0.0, 0.0, 0.0]);

    pub(crate) fn constant(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0, 0.0, 0.0])
    }

    pub(crate) fn line(start: f64, end: f64) -> Self {
        Self([start, end - start, 0.0, 0.0, 0.0, 0.0])
    }

    pub(crate) fn parabola(start: f64, middle: f64, end: f64) -> Self {
        let bulge = 4.0 * (middle - start.midpoint(end));
        Self([start, end - start + bulge, -bulge, 0.0, 0.0, 0.0])
    }

    /// Hermite's cubic, from the slopes at its two ends.
    pub(crate) fn cubic(start: f64, rise: f64, [first, last]: [f64; 2]) -> Self {
        Self([start, first, 3.0 * rise - 2.0 * first - last, first + last - 2.0 * rise, 0.0, 0.0])
    }

    /// The cubic with these values at 0, ⅓, ⅔ and 1.
    pub(crate) fn through_thirds(values: [f64; 4]) -> Self {
        let [_, first, second, rise] = values.map(|value| value - values[0]);
        let slopes = [9.0 * first - 4.5 * second + rise, 4.5 * first - 9.0 * second + 5.5 * rise];
        Self::cubic(values[0], rise, slopes)
    }

    /// Hermite's quintic, from the value and the first two derivatives at each end.
    pub(crate) fn joining([value, slope, bend]: [f64; 3], end: [f64; 3]) -> Self {
        // What the parabola from the start leaves of each.
        let of_value = end[0] - value - slope - bend / 2.0;
        let of_slope = end[1] - slope - bend;
        let of_bend = end[2] - bend;
        Self([
            value,
            slope,
            bend / 2.0,
            10.0 * of_value - 4.0 * of_slope + of_bend / 2.0,
            -15.0 * of_value + 7.0 * of_slope - of_bend,
            6.0 * of_value - 3.0 * of_slope + of_bend / 2.0,
        ])
    }

    pub(crate) fn at(&self, s: f64) -> f64 {
        self.0[..TERMS - 1].iter().rev().fold(self.0[TERMS - 1], |sum, coefficient| sum * s + coefficient)
    }

    pub(crate) fn mean(&self) -> f64 {
        self.0.iter().zip(INTEGRALS).map(|(coefficient, integral)| coefficient * integral).sum()
    }

    pub(crate) fn derivative(&self) -> Self {
        Self(from_fn(|power| self.0.get(power + 1).map_or(0.0, |next| (power + 1) as f64 * next)))
    }

    /// The integral from 0 of a polynomial of lower degree.
    pub(crate) fn integral(&self) -> Self {
        Self(from_fn(|power| if power == 0 { 0.0 } else { self.0[power - 1] * INTEGRALS[power - 1] }))
    }

    /// Encloses its values over `span`, by the coefficients of its Bernstein form there.
    pub(crate) fn bounds(&self, span: Interval) -> Interval {
        let mut terms = self.0;
        if span.low != 0.0 {
            // Horner's scheme, again and again, moves the origin to the start of the span.
            for done in 0..TERMS - 1 {
                for power in (done..TERMS - 1).rev() {
                    terms[power] += span.low * terms[power + 1];
                }
            }
        }
        let mut scale = 1.0;
        for (term, inverse) in terms.iter_mut().zip(INVERSE_BINOMIALS) {
            *term *= scale * inverse;
            scale *= span.width();
        }
        for done in 1..TERMS {
            for power in (done..TERMS).rev() {
                terms[power] += terms[power - 1];
            }
        }
        Interval::around(terms)
    }
}

impl Add for Quintic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(from_fn(|power| self.0[power] + other.0[power]))
    }
}

impl Sub for Quintic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(from_fn(|power| self.0[power] - other.0[power]))
    }
}

impl Mul<f64> for Quintic {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|coefficient| coefficient * factor))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quintic_is_found_again_from_its_ends_and_lies_within_its_bounds() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..200 {
            let curve = Quintic(from_fn(|_| 2.0 * rng.f64() - 1.0));
            let slope = curve.derivative();
            let jet = |s: f64| [curve.at(s), slope.at(s), slope.derivative().at(s)];
            let again = Quintic::joining(jet(0.0), jet(1.0));
            let span = Interval::around([rng.f64(), rng.f64()]);
            let bounds = curve.bounds(span);
            let samples = (0..=50).map(|step| span.low + span.width() * f64::from(step) / 50.0);
            let seen = Interval::around(samples.clone().map(|s| curve.at(s)));
            assert!(samples.into_iter().all(|s| (again.at(s) - curve.at(s)).abs() < 1e-13));
            assert!(bounds.low - 1e-14 <= seen.low && seen.high <= bounds.high + 1e-14);
            assert!(bounds.width() <= seen.width() + 5.0 * span.width().powi(2));
            assert!((slope.mean() - slope.integral().at(1.0)).abs() < 1e-14);
        }
    }
}
