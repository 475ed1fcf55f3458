//! Steps forward Euler for real, to set what happens beside what the spectral radius predicts.

use crate::numeric::max_abs;
use crate::solver::{Operator, Sampling, Scheme, SolveError, Stage, Stepper};
use crate::stability::Stability;
use crate::table::GrowthRow;

const SAMPLES: f64 = 24.0;
/// Node-steps to spend on one listed step size.
const BUDGET: f64 = 2e7;
/// Only the first step sizes are run.
const MAX_CURVES: usize = 6;

pub(super) fn rows(
    operator: &Operator,
    stability: &Stability,
    steps: &[f64],
) -> Result<Vec<GrowthRow>, SolveError> {
    if steps.is_empty() || operator.unknown_count() == 0 {
        return Ok(Vec::new());
    }
    let (start, free) = (departure(operator)?, operator.problem().undriven());
    let free = Operator::new(&free, operator.mesh())?;
    let size = |state: &[f64]| max_abs(state.iter().copied());
    let mut rows = Vec::new();
    for &dt in steps.iter().take(MAX_CURVES) {
        let radius = stability.spectral_radius(Scheme::ForwardEuler, dt);
        // Long enough for the dominant mode to show: ten decades of growth, or three of decay.
        // An unstable mode may first have to wait for the disturbance to reach it, a node a step.
        let (decades, wait) = if radius > 1.0 { (10.0, operator.unknown_count() as f64) } else { (3.0, 0.0) };
        let wanted = (wait + decades / libm::log10(radius).abs())
            .min(BUDGET / operator.unknown_count().max(100) as f64)
            .max(1.0);
        let stride = (wanted / SAMPLES).ceil() as u64;
        let total = (wanted / stride as f64).ceil() as u64 * stride;

        let (stage, mut state) =
            (Stage { start: 0.0, end: dt * total as f64, dt, steps: total }, start.clone());
        let mut stepper = Stepper::new(&free, Scheme::ForwardEuler);
        for step in (0..=total).step_by(stride as usize) {
            if size(&state) > 1e12
                || stepper.advance(&mut state, &stage, step.saturating_sub(stride)..step).is_err()
            {
                break;
            }
            rows.push(GrowthRow {
                dt,
                step: step as usize,
                observed: size(&state),
                predicted: libm::pow(radius, step as f64),
            });
        }
    }
    Ok(rows)
}

/// The initial state less the steady one, scaled to size 1. Where there is no such difference, an
/// irregular pattern, which holds every mode, stands in.
fn departure(operator: &Operator) -> Result<Vec<f64>, SolveError> {
    let mut state = operator.initial_state(Sampling::Nodes)?;
    let rounding = 1e-12 * max_abs(state.iter().copied());
    let steady = operator.steady_state().unwrap_or_else(|| state.clone());
    state.iter_mut().zip(steady).for_each(|(value, steady)| *value -= steady);
    if max_abs(state.iter().copied()) <= rounding {
        state.fill(0.0);
        operator.cells.unknowns().for_each(|cell| state[cell] = (cell as f64).powi(2).rem_euclid(7.0) - 2.5);
    }
    let size = max_abs(state.iter().copied()).max(f64::MIN_POSITIVE);
    Ok(state.into_iter().map(|value| value / size).collect())
}
