//! Any number of steps for the price of a few complex tridiagonal solves.
//!
//! With constant data, `v′ = A v + b`. Steps whose growth factors multiply up to `G(λ)` lead to
//!
//! ```text
//! v = v₀ + φ(A) r,    r = A v₀ + b,    φ(λ) = (G(λ) − 1) / λ.
//! ```
//!
//! On a contour around the spectrum and zero, Cauchy's formula and the quadrature of `talbot` give
//!
//! ```text
//! φ(λ) = (1 / 2πi) ∮ G(z) / (z (z − λ)) dz ≈ Re Σ w G(z) / (z (z − λ)),
//! ```
//!
//! so `φ(A) r` takes one solve of `(z M + L + K) y = M r` for each point `z`.
//! The contour was made for `G = exp(z t)`, which a scheme only approximates. So the sum is compared
//! with `φ` itself over the whole range of the spectrum, in scalars, before it is trusted.
//!
//! Where `A` is far from normal, that is not enough: its modes are huge and cancel. The state
//! itself is then compared with the one from a second contour, whose errors are unrelated.

use super::error::SolveError;
use super::matrices::Matrices;
use super::operator::Operator;
use super::scheme::Scheme;
use super::tridiagonal::Factors;
use crate::formula::Interval;
use crate::numeric::{Complex, UNDERFLOW_GUARD, complex_exp, flush_to_zero, reciprocal};
use crate::talbot::{CHECK_POINTS, ContourPoint, POINTS, contour};

/// Empirical: the largest error accepted in any mode, as a fraction of its initial amplitude.
/// It is about the rounding of a million literal steps.
const TOLERANCE: f64 = 2e-12;
/// Derived: the largest difference accepted between two contours, as a fraction of the range of the
/// states. It is the tolerance times the spread of partitions that counts as harmless.
const AGREEMENT: f64 = 2e-11;
/// Empirical: what rounding alone leaves between them, as a fraction of the size of the states.
const ROUNDING: f64 = 1e-13;
/// Empirical: the most spans of time that `evolve` tries. A hundred partitions in a row take about 30.
const MAX_SPANS: usize = 10_000;
/// Empirical: the error of the sum swings a few times in a decade of rates, so this many samples see its peaks.
const SAMPLES_PER_DECADE: f64 = 12.0;
/// Empirical: modes whose decay time is this many times the run's length all behave alike.
const STANDSTILL: f64 = 1e3;

/// `count` steps of length `dt`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    pub dt: f64,
    pub count: u64,
}

/// The steps that a short cut stands for, on eigenvalues from `−fastest` to 0.
pub(super) struct Target<'a> {
    pub scheme: Scheme,
    pub theta: f64,
    pub steps: &'a [Steps],
    pub fastest: f64,
}

impl Target<'_> {
    fn time(&self) -> f64 {
        self.steps.iter().map(|steps| steps.dt * steps.count as f64).sum()
    }

    /// `G(z)`, where one step gives `(1 + (1 − θ) τ z) / (1 − θ τ z)`.
    fn growth(&self, z: Complex) -> Complex {
        let theta = self.theta;
        let log_of_one = |dt: f64| ln_1p(z * (dt * (1.0 - theta))) - ln_1p(z * (-dt * theta));
        complex_exp(self.steps.iter().map(|steps| log_of_one(steps.dt) * steps.count as f64).sum())
    }

    /// `G(λ) − 1`, through logarithms: a power of `1 + τλ` would lose a digit for each decade of steps.
    fn growth_less_one(&self, eigenvalue: f64) -> f64 {
        let theta = self.theta;
        let mut log = 0.0;
        let mut is_negative = false;
        for &Steps { dt, count } in self.steps.iter().filter(|steps| steps.count > 0) {
            let z = dt * eigenvalue;
            let flips = self.scheme.growth(z) < 0.0;
            // |g| − 1 for one step's factor g, without cancellation.
            let numerator = if flips { -2.0 - (1.0 - 2.0 * theta) * z } else { z };
            let magnitude_less_one = numerator / (1.0 - theta * z);
            log += count as f64 * libm::log1p(magnitude_less_one.max(-1.0));
            is_negative ^= flips && count % 2 == 1;
        }
        if is_negative { -libm::exp(log) - 1.0 } else { libm::expm1(log) }
    }
}

/// `φ(λ) ≈ Re Σ residue / (pole − λ)`.
#[derive(Clone, Debug)]
pub(super) struct Shortcut {
    terms: Vec<Term>,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    pole: Complex,
    residue: Complex,
}

impl Shortcut {
    /// The limit of infinitely small steps, `G = exp(λ t)`, which is valid for any spectrum.
    fn continuous(time: f64, points: usize) -> Self {
        let term = |ContourPoint { z, weight }| Term {
            pole: z,
            residue: weight * complex_exp(z * time) * reciprocal(z),
        };
        Self { terms: contour(time, points).map(term).collect() }
    }

    /// The short cut, if it is valid for every mode.
    pub(super) fn plan(target: &Target) -> Option<Self> {
        Self::with_points(POINTS, target)
    }

    /// The short cut, if a second contour also leads from `initial` to the same state.
    pub(super) fn plan_and_confirm(target: &Target, operator: &Operator, initial: &[f64]) -> Option<Self> {
        let first = Self::plan(target)?;
        let second = Self::with_points(CHECK_POINTS, target)?;
        let is_confirmed =
            agree(operator, initial, &first.apply(operator, initial), &second.apply(operator, initial));
        if is_confirmed { Some(first) } else { None }
    }

    fn with_points(points: usize, target: &Target) -> Option<Self> {
        let with_growth = |ContourPoint { z, weight }| ContourPoint { z, weight: weight * target.growth(z) };
        let points: Vec<ContourPoint> = contour(target.time(), points).map(with_growth).collect();
        let term = |&ContourPoint { z, weight }| Term { pole: z, residue: weight * reciprocal(z) };
        let mut shortcut = Self { terms: points.iter().map(term).collect() };
        if shortcut.is_valid(target) {
            return Some(shortcut);
        }

        // The fastest modes may live on, changing sign at each step. One step's factor g has
        // g(4 / τ²z) = −g(z) for Crank-Nicolson, and g(−z − 2/τ) = −g(z) for forward Euler. So those
        // modes decay like slow ones in a mirror, and the mirror image of the contour captures them.
        let &[Steps { dt, count }] = target.steps else { return None };
        let sign = if count % 2 == 0 { 1.0 } else { -1.0 };
        for ContourPoint { z, weight } in points {
            shortcut.terms.push(match target.scheme {
                Scheme::CrankNicolson => {
                    Term { pole: reciprocal(z * dt) * (4.0 / dt), residue: -sign * weight * reciprocal(z) }
                }
                Scheme::ForwardEuler => {
                    Term { pole: -z - 2.0 / dt, residue: sign * weight * reciprocal(z + 2.0 / dt) }
                }
                Scheme::BackwardEuler | Scheme::Esdirk | Scheme::Exponential => return None,
            });
        }
        if shortcut.is_valid(target) { Some(shortcut) } else { None }
    }

    /// Tries rates spread evenly in logarithm, from the fastest down to one that barely moves.
    fn is_valid(&self, target: &Target) -> bool {
        let time = target.time();
        let decades = libm::log10(STANDSTILL * target.fastest * time).max(0.0);
        if !decades.is_finite() {
            return false;
        }
        let is_accurate_at = |fraction: f64| {
            let eigenvalue = -target.fastest * fraction;
            let sum: f64 =
                self.terms.iter().map(|term| (term.residue * reciprocal(term.pole - eigenvalue)).re).sum();
            let error = sum - target.growth_less_one(eigenvalue) / eigenvalue;
            // A mode's share of `r` is its rate times its amplitude, or a drift over the whole time.
            error.abs() * (-eigenvalue).max(time.recip()) <= TOLERANCE
        };
        for sample in 0..=(decades * SAMPLES_PER_DECADE) as u32 {
            let fraction = libm::pow(10.0, -f64::from(sample) / SAMPLES_PER_DECADE);
            // Forward Euler varies as finely near its limit as it does near zero.
            let has_mirror = target.scheme == Scheme::ForwardEuler && fraction < 0.5;
            if !is_accurate_at(fraction) || (has_mirror && !is_accurate_at(1.0 - fraction)) {
                return false;
            }
        }
        true
    }

    /// The state that the steps lead to from `initial`.
    pub(super) fn apply(&self, operator: &Operator, initial: &[f64]) -> Vec<f64> {
        let Matrices { mass, loss, links } = &operator.matrices;
        let mut rates = operator.transport(initial);
        let guard_rate = UNDERFLOW_GUARD * self.terms[0].pole.re;
        for (gain, mass) in rates.gains.iter_mut().zip(mass) {
            *gain += guard_rate * mass;
        }

        let mut change = vec![0.0; initial.len()];
        let mut response = vec![Complex::ZERO; initial.len()];
        let mut factors = Factors::default();
        for &Term { pole, residue } in &self.terms {
            factors.factorise(links, |cell| pole * mass[cell] + loss[cell]);
            factors.solve(links, &rates, &mut response);
            for (sum, value) in change.iter_mut().zip(&response) {
                *sum += (residue * value).re;
            }
        }
        initial.iter().zip(change).map(|(value, change)| flush_to_zero(value + change)).collect()
    }
}

/// The state at `time` with no time error, unless no contour can be confirmed.
///
/// The shorter the span of time, the less it matters that `A` is far from normal. So a span on
/// which two contours disagree is halved, and the one after a success is doubled.
pub(super) fn evolve(operator: &Operator, initial: Vec<f64>, time: f64) -> Result<Vec<f64>, SolveError> {
    if !operator.problem().is_far_from_normal() {
        return Ok(Shortcut::continuous(time, POINTS).apply(operator, &initial));
    }
    let mut state = initial;
    let mut remaining = time;
    let mut span = time;
    for _ in 0..MAX_SPANS {
        let first = Shortcut::continuous(span, POINTS).apply(operator, &state);
        let second = Shortcut::continuous(span, CHECK_POINTS).apply(operator, &state);
        if !agree(operator, &state, &first, &second) {
            span /= 2.0;
        } else if span == remaining {
            return Ok(second);
        } else {
            state = second;
            remaining -= span;
            span = remaining.min(2.0 * span);
        }
    }
    Err(SolveError::NoExactSolution("in time cannot be confirmed for this problem".to_owned()))
}

/// Whether two states that were computed from `initial` are the same but for rounding.
fn agree(operator: &Operator, initial: &[f64], first: &[f64], second: &[f64]) -> bool {
    let cells = &operator.cells;
    let range = Interval::around(cells.node_values(initial).into_iter().chain(cells.node_values(first)));
    let allowed = AGREEMENT * range.width() + ROUNDING * range.magnitude();
    allowed.is_finite() && first.iter().zip(second).all(|(a, b)| (a - b).abs() <= allowed)
}

/// `ln(1 + z)`, accurate for small `z`.
fn ln_1p(z: Complex) -> Complex {
    Complex::new(libm::log1p(z.re * (2.0 + z.re) + z.im * z.im) / 2.0, libm::atan2(z.im, 1.0 + z.re))
}
