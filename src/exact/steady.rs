//! Where the solution ends up, and how long it takes to get there.
//!
//! By the final value theorem, `s` times a transform at `s = 0` is the steady value.

use super::common::{initial_content, integrate};
use super::grid::Grid;
use super::transform::{Transform, transform};
use crate::numeric::{Complex, bisect, without_negative_zero};
use crate::problem::{Balance, Coupling, Ends, Problem};
use crate::solver::SolveError;

/// Empirical: a sum this small against its terms is zero but for rounding.
const CANCELLED: f64 = 64.0 * f64::EPSILON;
/// Derived: the imaginary step of a derivative, as a fraction of the slowest rate. Its error is the square.
const COMPLEX_STEP: f64 = 1e-10;
/// Derived: above 2π, so that a layer held at both ends has two modes of smaller `ω × thickness`.
const PAST_TWO_MODES: f64 = 7.0;

/// The long-time behaviour, free of mesh error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Steady {
    /// The final fluxes and content; `None` if the content grows or falls for ever.
    pub balance: Option<Balance>,
    /// The time in which the slowest decaying mode falls by a factor of `e`.
    pub decay_time: f64,
    /// The total outflow on the right tends to `flux_right × (t − lag_time)`; `None` without one.
    pub lag_time: Option<f64>,
}

pub(super) fn steady(problem: &Problem) -> Result<Steady, SolveError> {
    let rate = slowest_rate(problem)?;
    let balance = if problem.has_zero_eigenvalue() {
        floating_balance(problem)
    } else {
        Some(anchored_balance(problem)?)
    };
    let has_outflow = balance.is_some_and(|balance| balance.flux_right != 0.0);
    let lag_time = if has_outflow { Some(lag_time(problem, rate)?) } else { None };
    let decay_time = rate.recip();

    let mut numbers = vec![decay_time];
    numbers.extend(lag_time);
    if let Some(balance) = balance {
        numbers.extend([balance.flux_left, balance.flux_right, balance.content]);
    }
    if numbers.into_iter().all(f64::is_finite) {
        Ok(Steady { balance, decay_time, lag_time })
    } else {
        Err(SolveError::OutOfRange)
    }
}

/// With `Q(s)` for `s` times the transform of the outflow, the lag is `−Q′(0) / Q(0)`.
/// A tiny imaginary step gives the derivative to full precision.
fn lag_time(problem: &Problem, slowest_rate: f64) -> Result<f64, SolveError> {
    if problem.ends.right.coupling == Coupling::Flux {
        return Ok(0.0);
    }
    let step = COMPLEX_STEP * slowest_rate;
    let outflow = transform_at(problem, Complex::new(0.0, step))?.flows.right;
    Ok(without_negative_zero(-outflow.im / step / outflow.re))
}

/// The level of the right end, or else of the left: a stack at rest there then has no flux at all.
fn resting_level(problem: &Problem) -> f64 {
    match problem.ends.iter().rfind(|end| end.coupling != Coupling::Flux) {
        Some(end) => end.drive(0.0),
        None => 0.0,
    }
}

fn transform_at(problem: &Problem, s: Complex) -> Result<Transform, SolveError> {
    let levels = vec![resting_level(problem); problem.layers.len()];
    Ok(transform(problem, &Grid::new(problem, &[s], &[])?, &levels, s))
}

/// The steady state where an end or a decay decides it.
fn anchored_balance(problem: &Problem) -> Result<Balance, SolveError> {
    let Transform { flows, content, flow_scale, .. } = transform_at(problem, Complex::ZERO)?;
    let flows = flows.map(|flow| if flow.re.abs() <= CANCELLED * flow_scale { 0.0 } else { flow.re });
    let level = resting_level(problem);
    Ok(Balance::new(problem.end_fluxes(flows, 0.0), content.re + integrate(problem, |_, _| level)))
}

/// With a flux at both ends and no decay, a steady state needs the gains to add up to nothing.
fn floating_balance(problem: &Problem) -> Option<Balance> {
    let source = |layer: usize, x: f64| problem.layers[layer].source.at_position(x);
    let inflows = Ends::from_fn(|side| problem.end_area(side) * problem.ends[side].drive(0.0));
    let net = inflows.left + inflows.right + integrate(problem, source);
    let gross =
        inflows.left.abs() + inflows.right.abs() + integrate(problem, |layer, x| source(layer, x).abs());
    if net.abs() <= CANCELLED * gross {
        Some(Balance::new(problem.end_fluxes(Ends::default(), 0.0), initial_content(problem)))
    } else {
        None
    }
}

/// The least positive decay rate. Counting the modes below a rate cannot miss one of a close pair.
fn slowest_rate(problem: &Problem) -> Result<f64, SolveError> {
    // Holding one layer at its ends only speeds its modes up, so the stack has two slower than this.
    let mut bound = f64::MAX;
    for layer in &problem.layers {
        bound = bound.min(layer.decay + layer.diffusivity * (PAST_TWO_MODES / layer.thickness).powi(2));
    }
    // If the transform can be had at the bound, it can be had at every slower rate.
    transform_at(problem, (-bound).into())?;
    let resting_modes = usize::from(problem.has_zero_eigenvalue());
    let is_past =
        |rate: f64| transform_at(problem, (-rate).into()).is_ok_and(|at| at.slower_modes > resting_modes);
    Ok(bisect(bound, is_past))
}
