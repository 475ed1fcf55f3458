//! Any number of steps for the price of a few complex tridiagonal solves.
//!
//! With constant data the steps add `φ(A) r` to the initial state, where `r` is its rate of change,
//! `φ(λ) = (G(λ) − 1) / λ`, and `G` is the product of the steps' growth factors. A contour integral
//! turns `φ` into a short sum of poles. That sum is compared with `φ` itself over the whole range
//! of the spectrum, in scalars, before it is trusted.
//!
//! Where `A` is far from normal, that is not enough: its modes are huge and cancel. The state
//! itself is then compared with the one from a second contour, whose errors are unrelated.

use super::ladder::Ladder;
use super::{Scheme, System};
use crate::numeric::{Complex, UNDERFLOW_GUARD, complex_exp, extent, flush_to_zero, max_abs, reciprocal};
use crate::talbot::{ContourPoint, contour};

const NODES: usize = 14;
const CHECK_NODES: usize = 16;
/// The largest difference accepted between the two contours, as a fraction of the range of the states.
const AGREEMENT: f64 = 2e-11;
/// What rounding alone leaves between them, as a fraction of the size of the states.
const ROUNDING: f64 = 1e-13;
/// The most spans of time that `evolve` tries. Empirical: a hundred partitions in a row take about 30.
const MAX_SPANS: usize = 10_000;
/// The largest error accepted in any mode, as a fraction of its initial amplitude.
const TOLERANCE: f64 = 2e-12;
const SAMPLES_PER_DECADE: f64 = 12.0;

/// `φ(λ) ≈ Re Σ weight / (pole − λ)`.
#[derive(Clone, Debug)]
pub(super) struct Shortcut {
    /// Pairs of pole and weight.
    terms: Vec<(Complex, Complex)>,
}

/// `count` steps of length `dt`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Steps {
    pub dt: f64,
    pub count: u64,
}

impl Shortcut {
    /// The limit of infinitely small steps, `G = exp(λ t)`, which is valid for any spectrum.
    fn continuous(time: f64, nodes: usize) -> Self {
        Self {
            terms: contour(time, nodes)
                .map(|ContourPoint { z, weight: w }| (z, w * complex_exp(z * time) * reciprocal(z)))
                .collect(),
        }
    }

    /// The short cut for these steps, if it is valid for all eigenvalues from `−fastest` to 0.
    pub(super) fn plan(scheme: Scheme, steps: &[Steps], fastest: f64) -> Option<Self> {
        Self::with_nodes(NODES, scheme, steps, fastest)
    }

    /// Whether a second contour for the same steps leads from `initial` to the same state.
    pub(super) fn is_confirmed(
        &self,
        system: &System,
        initial: &[f64],
        scheme: Scheme,
        steps: &[Steps],
        fastest: f64,
    ) -> bool {
        let Some(second) = Self::with_nodes(CHECK_NODES, scheme, steps, fastest) else { return false };
        agree(system, initial, &self.apply(system, initial), &second.apply(system, initial))
    }

    fn with_nodes(nodes: usize, scheme: Scheme, steps: &[Steps], fastest: f64) -> Option<Self> {
        let time: f64 = steps.iter().map(|steps| steps.dt * steps.count as f64).sum();
        let growth = |z: Complex| {
            let weight = scheme.implicitness();
            let log =
                |steps: &Steps| ln_1p(z * (steps.dt * (1.0 - weight))) - ln_1p(z * (-steps.dt * weight));
            complex_exp(steps.iter().map(|steps| log(steps) * steps.count as f64).sum())
        };
        let slow: Vec<_> =
            contour(time, nodes).map(|ContourPoint { z, weight: w }| (z, w * growth(z))).collect();
        let mut shortcut = Self { terms: slow.iter().map(|&(z, w)| (z, w * reciprocal(z))).collect() };
        if shortcut.is_valid(scheme, steps, time, fastest) {
            return Some(shortcut);
        }

        // The fastest modes may live on, changing sign at each step. They then decay like slow
        // modes in a mirror, and the mirror image of the contour captures them.
        let &[Steps { dt, count }] = steps else { return None };
        let sign = if count % 2 == 0 { 1.0 } else { -1.0 };
        shortcut.terms.extend(slow.iter().filter_map(|&(z, w)| match scheme {
            Scheme::CrankNicolson => Some((reciprocal(z * dt) * (4.0 / dt), -sign * w * reciprocal(z))),
            Scheme::ForwardEuler => Some((-z - 2.0 / dt, sign * w * reciprocal(z + 2.0 / dt))),
            Scheme::BackwardEuler => None,
        }));
        shortcut.is_valid(scheme, steps, time, fastest).then_some(shortcut)
    }

    fn is_valid(&self, scheme: Scheme, steps: &[Steps], time: f64, fastest: f64) -> bool {
        // Rates spread evenly in logarithm, from the fastest down to one that barely moves.
        let decades = libm::log10(1e3 * fastest * time).max(0.0);
        let fractions = (0..=(decades * SAMPLES_PER_DECADE) as u32)
            .map(|i| libm::pow(10.0, -f64::from(i) / SAMPLES_PER_DECADE));
        // Forward Euler varies as finely near its limit as it does near zero.
        let near_limit =
            fractions.clone().filter(|&fraction| scheme == Scheme::ForwardEuler && fraction < 0.5);
        decades.is_finite()
            && fractions.chain(near_limit.map(|fraction| 1.0 - fraction)).all(|fraction| {
                let eigenvalue = -fastest * fraction;
                let sum: f64 = self.terms.iter().map(|&(z, w)| (w * reciprocal(z - eigenvalue)).re).sum();
                let error = sum - growth_less_one(scheme, steps, eigenvalue) / eigenvalue;
                error.abs() * (-eigenvalue).max(time.recip()) <= TOLERANCE
            })
    }

    /// The state that the steps lead to from `initial`.
    pub(super) fn apply(&self, system: &System, initial: &[f64]) -> Vec<f64> {
        let (mut gains, flows) = (system.gains(initial), system.flows(initial));
        let trickle = UNDERFLOW_GUARD * self.terms[0].0.re;
        gains.iter_mut().zip(&system.mass).for_each(|(gain, mass)| *gain += trickle * mass);
        let (mut change, mut response) = (vec![0.0; initial.len()], vec![Complex::ZERO; initial.len()]);
        let mut ladder = Ladder::empty(system);
        for &(pole, weight) in &self.terms {
            ladder.refactor(|cell| pole * system.mass[cell] + system.loss[cell]);
            ladder.solve(&gains, &flows, &mut response);
            change.iter_mut().zip(&response).for_each(|(sum, value)| *sum += (weight * value).re);
        }
        initial.iter().zip(change).map(|(value, change)| flush_to_zero(value + change)).collect()
    }
}

/// The state at `time` with no time error. `None` if no contour can be confirmed.
///
/// The shorter the span of time, the less it matters that `A` is far from normal. So a span on
/// which two contours disagree is halved, and the one after a success is doubled.
pub(super) fn evolve(system: &System, initial: Vec<f64>, time: f64) -> Option<Vec<f64>> {
    if !system.problem.is_far_from_normal() {
        return Some(Shortcut::continuous(time, NODES).apply(system, &initial));
    }
    let mut state = initial;
    let mut remaining = time;
    let mut span = time;
    for _ in 0..MAX_SPANS {
        let first = Shortcut::continuous(span, NODES).apply(system, &state);
        let second = Shortcut::continuous(span, CHECK_NODES).apply(system, &state);
        if !agree(system, &state, &first, &second) {
            span /= 2.0;
        } else if span == remaining {
            return Some(second);
        } else {
            state = second;
            remaining -= span;
            span = remaining.min(2.0 * span);
        }
    }
    None
}

/// Whether two states that were computed from `initial` are the same but for rounding.
fn agree(system: &System, initial: &[f64], first: &[f64], second: &[f64]) -> bool {
    let values = system.node_values(initial).into_iter().chain(system.node_values(first));
    let (low, high) = extent(values);
    let allowed = AGREEMENT * (high - low) + ROUNDING * max_abs([low, high]);
    allowed.is_finite() && first.iter().zip(second).all(|(a, b)| (a - b).abs() <= allowed)
}

/// `G(λ) − 1`, through logarithms: a power of `1 + τλ` would lose a digit for each decade of steps.
fn growth_less_one(scheme: Scheme, steps: &[Steps], eigenvalue: f64) -> f64 {
    let (mut log, mut is_negative) = (0.0, false);
    for &Steps { dt, count } in steps.iter().filter(|steps| steps.count > 0) {
        let (z, weight) = (dt * eigenvalue, scheme.implicitness());
        let flips = scheme.growth(z) < 0.0;
        let magnitude_less_one = if flips { -2.0 - (1.0 - 2.0 * weight) * z } else { z } / (1.0 - weight * z);
        log += count as f64 * libm::log1p(magnitude_less_one.max(-1.0));
        is_negative ^= flips && count % 2 == 1;
    }
    if is_negative { -libm::exp(log) - 1.0 } else { libm::expm1(log) }
}

fn ln_1p(z: Complex) -> Complex {
    Complex::new(libm::log1p(z.re * (2.0 + z.re) + z.im * z.im) / 2.0, libm::atan2(z.im, 1.0 + z.re))
}
