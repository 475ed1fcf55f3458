//! Where the solution ends up, and how long it takes to get there.
//!
//! By the final value theorem, `s` times a transform at `s = 0` is the steady value.

use super::common::{initial_content, integrate};
use super::grid::Grid;
use super::laplace::Exact;
use super::transform::{Transform, transform};
use crate::numeric::{Complex, bisect, without_negative_zero};
use crate::problem::{Balance, Coupling, Ends, Place, Problem};
use crate::solver::SolveError;

/// Empirical: a sum this small against its terms is zero but for rounding.
const CANCELLED: f64 = 64.0 * f64::EPSILON;
/// Derived: the imaginary step of a derivative, as a fraction of the slowest rate. Its error is the square.
const COMPLEX_STEP: f64 = 1e-10;
/// Derived: above 2π, so that a layer held at both ends has two modes of smaller `ω × thickness`.
const PAST_TWO_MODES: f64 = 7.0;
/// Derived: after this many decay times, a mode is below rounding.
const FADED: f64 = 40.0;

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

pub(super) fn steady(exact: &Exact) -> Result<Steady, SolveError> {
    let problem = exact.problem;
    let rate = slowest_rate(problem)?;
    let balance = if problem.has_zero_eigenvalue() {
        floating_balance(exact, rate)?
    } else {
        let (_, balance) = anchored_sample(problem, &[])?;
        Some(balance)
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

/// `u` at `places` in the steady state, and its balance.
pub(super) fn steady_sample(exact: &Exact, places: &[Place]) -> Result<(Vec<f64>, Balance), SolveError> {
    let problem = exact.problem;
    if !problem.has_zero_eigenvalue() {
        return anchored_sample(problem, places);
    }
    let rate = slowest_rate(problem)?;
    let balance = floating_balance(exact, rate)?.ok_or(SolveError::NoSteadyState)?;
    let (values, _) = late_sample(exact, rate, places)?;
    Ok((values, balance))
}

/// The solution once every mode that decays has faded.
fn late_sample(
    exact: &Exact,
    slowest_rate: f64,
    places: &[Place],
) -> Result<(Vec<f64>, Balance), SolveError> {
    let head_start = libm::log(exact.problem.mode_spread());
    let time = (FADED + head_start) / slowest_rate;
    if !time.is_finite() {
        return Err(SolveError::OutOfRange);
    }
    exact.check_accuracy(time)?;
    exact.sample(time, places)
}

/// With `Q(s)` for `s` times the transform of the outflow, the lag is `−Q′(0) / Q(0)`.
/// A tiny imaginary step gives the derivative to full precision.
fn lag_time(problem: &Problem, slowest_rate: f64) -> Result<f64, SolveError> {
    if problem.ends.right.gives_flux() {
        return Ok(0.0);
    }
    let step = COMPLEX_STEP * slowest_rate;
    let outflow = transform_at(problem, Complex::new(0.0, step))?.flows.right;
    Ok(without_negative_zero(-outflow.im / step / outflow.re))
}

/// The level of the right end, or else of the left: a stack at rest there then has no flux at all.
fn resting_level(problem: &Problem) -> f64 {
    match problem.ends.iter().rfind(|end| matches!(end.coupling, Coupling::Fixed | Coupling::Exchange(_))) {
        Some(end) if problem.flow == 0.0 => end.drive(0.0),
        _ => 0.0,
    }
}

fn transform_at(problem: &Problem, s: Complex) -> Result<Transform, SolveError> {
    let levels = vec![resting_level(problem); problem.layers.len()];
    Ok(transform(problem, &Grid::new(problem, &[s], &[])?, &levels, s))
}

/// The steady state where an end or a decay decides it.
fn anchored_sample(problem: &Problem, places: &[Place]) -> Result<(Vec<f64>, Balance), SolveError> {
    let level = resting_level(problem);
    let grid = Grid::new(problem, &[Complex::ZERO], places)?;
    let Transform { values, flows, content, baths, flow_scale, .. } =
        transform(problem, &grid, &vec![level; problem.layers.len()], Complex::ZERO);
    if !values.iter().all(|value| value.is_finite()) {
        return Err(SolveError::OutOfRange);
    }
    let value = |(place, cut): (&Place, usize)| {
        problem.fixed_value(place.layer, place.offset).unwrap_or(values[cut].re + level)
    };
    let flows = flows.map(|flow| if flow.re.abs() <= CANCELLED * flow_scale { 0.0 } else { flow.re });
    let content = content.re + integrate(problem, |_, _| level);
    let balance = Balance::new(
        problem.end_fluxes(flows, 0.0),
        content,
        problem.reservoirs(|side| baths[side].re + level),
    );
    Ok((places.iter().zip(grid.indices(places)).map(value).collect(), balance))
}

/// Where no end takes anything away and nothing decays, a steady state needs the gains to add up to nothing.
fn floating_balance(exact: &Exact, slowest_rate: f64) -> Result<Option<Balance>, SolveError> {
    let problem = exact.problem;
    let source = |layer: usize, x: f64| problem.layers[layer].source.at_position(x);
    let inflows = Ends::from_fn(|side| {
        let end = &problem.ends[side];
        let for_unit_drive = match end.coupling {
            Coupling::Exchange(transfer) => transfer,
            Coupling::Flux => 1.0,
            Coupling::Fixed | Coupling::Bath(_) => 0.0,
        };
        problem.end_area(side) * end.drive(0.0) * for_unit_drive
    });
    let net = inflows.left + inflows.right + integrate(problem, source);
    let gross =
        inflows.left.abs() + inflows.right.abs() + integrate(problem, |layer, x| source(layer, x).abs());
    if net.abs() > CANCELLED * gross {
        return Ok(None);
    }
    let fluxes = problem.end_fluxes(Ends::from_fn(|side| side.inward() * inflows[side]), 0.0);
    if !problem.has_reservoir() {
        return Ok(Some(Balance::new(fluxes, initial_content(problem), Ends::default())));
    }
    let (_, late) = late_sample(exact, slowest_rate, &[])?;
    Ok(Some(Balance::new(fluxes, late.content, late.reservoirs())))
}

/// The least positive decay rate. Counting the modes below a rate cannot miss one of a close pair.
fn slowest_rate(problem: &Problem) -> Result<f64, SolveError> {
    // Holding one layer at its ends only speeds its modes up, so the stack has two slower than this.
    let mut bound = f64::MAX;
    for layer in &problem.layers {
        let drift = problem.drift(layer);
        let wavenumber_squared = (PAST_TWO_MODES / layer.thickness).powi(2) + drift * drift;
        bound = bound.min(layer.decay + layer.diffusivity * wavenumber_squared);
    }
    // If the transform can be had at the bound, it can be had at every slower rate.
    transform_at(problem, (-bound).into())?;
    let resting_modes = usize::from(problem.has_zero_eigenvalue());
    let is_past =
        |rate: f64| transform_at(problem, (-rate).into()).is_ok_and(|at| at.slower_modes > resting_modes);
    Ok(bisect(bound, is_past))
}
