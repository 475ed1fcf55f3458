//! Steps forward Euler for real, to set what happens beside what the spectral radius predicts.

use crate::numeric::max_abs;
use crate::solver::{Operator, Sampling, Scheme, SolveError, Stage, Stepper};
use crate::stability::Stability;
use crate::table::GrowthRow;

/// Empirical: points on a curve, and the most curves that a figure can tell apart.
const SAMPLES: f64 = 24.0;
const MAX_CURVES: usize = 6;
/// Empirical: node-steps to spend on one curve, where a step costs at least that many nodes.
const BUDGET: f64 = 2e7;
const STEP_OVERHEAD: usize = 100;
/// Empirical: the decades of growth, or of decay, in which the dominant mode shows.
const GROWTH_DECADES: f64 = 10.0;
const DECAY_DECADES: f64 = 3.0;
/// Empirical: a curve ends once the disturbance has grown this large.
const LARGEST_SIZE: f64 = 1e12;
/// Empirical: a departure below this share of the state is rounding.
const ROUNDING: f64 = 1e-12;
/// Squares modulo a small prime, less about their mean, are an irregular pattern of both signs.
const PATTERN_MODULUS: f64 = 7.0;
const PATTERN_SHIFT: f64 = 2.5;

/// A curve for each of the first few step sizes.
pub(super) fn rows(
    operator: &Operator,
    stability: &Stability,
    steps: &[f64],
) -> Result<Vec<GrowthRow>, SolveError> {
    if steps.is_empty() || operator.unknown_count() == 0 {
        return Ok(Vec::new());
    }
    let start = departure(operator)?;
    let undriven = operator.problem().undriven();
    let undriven = Operator::new(&undriven, operator.mesh())?;
    let mut rows = Vec::new();
    for &dt in steps.iter().take(MAX_CURVES) {
        let radius = stability.spectral_radius(Scheme::ForwardEuler, dt);
        let wanted = steps_to_show(radius, operator.unknown_count());
        let stride = (wanted / SAMPLES).ceil() as u64;
        let total = (wanted / stride as f64).ceil() as u64 * stride;

        let stage = Stage { start: 0.0, end: dt * total as f64, dt, steps: total };
        let mut stepper = Stepper::new(&undriven, Scheme::ForwardEuler);
        let mut state = start.clone();
        for step in (0..=total).step_by(stride as usize) {
            if size(&state) > LARGEST_SIZE
                || stepper.advance(&mut state, &stage, step.saturating_sub(stride)..step).is_err()
            {
                break;
            }
            let predicted = libm::pow(radius, step as f64);
            rows.push(GrowthRow { dt, step: step as usize, observed: size(&state), predicted });
        }
    }
    Ok(rows)
}

/// How many steps the dominant mode takes to show, as far as the budget allows.
fn steps_to_show(radius: f64, unknowns: usize) -> f64 {
    let decades_per_step = libm::log10(radius).abs();
    let wanted = if radius > 1.0 {
        // An unstable mode may first have to wait for the disturbance to reach it, a node a step.
        unknowns as f64 + GROWTH_DECADES / decades_per_step
    } else {
        DECAY_DECADES / decades_per_step
    };
    wanted.min(BUDGET / unknowns.max(STEP_OVERHEAD) as f64).max(1.0)
}

/// The initial state less the steady one, scaled to size 1. Where there is no such difference, an
/// irregular pattern, which holds every mode, stands in.
fn departure(operator: &Operator) -> Result<Vec<f64>, SolveError> {
    let initial = operator.initial_state(Sampling::Nodes)?;
    let mut state = vec![0.0; initial.len()];
    if let Some(steady) = operator.steady_state() {
        state = initial.iter().zip(steady).map(|(initial, steady)| initial - steady).collect();
    }
    if size(&state) <= ROUNDING * size(&initial) {
        state.fill(0.0);
        for cell in operator.cells.unknowns() {
            state[cell] = (cell as f64).powi(2).rem_euclid(PATTERN_MODULUS) - PATTERN_SHIFT;
        }
    }
    let scale = size(&state).max(f64::MIN_POSITIVE);
    Ok(state.into_iter().map(|value| value / scale).collect())
}

fn size(state: &[f64]) -> f64 {
    max_abs(state.iter().copied())
}
