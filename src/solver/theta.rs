//! The θ-method on any operator. With `θ` = 0, 1 and ½ it is the paper's three schemes:
//!
//! ```text
//! S(v₁) − S(v₀) = τ ((1 − θ) f(v₀, t₀) + θ f(v₁, t₁)).
//! ```

use std::ops::Range;

use super::error::SolveError;
use super::full_newton::{FullNewton, Goal};
use super::integrator::Integrator;
use super::newton::{ConvergenceStatus, ImplicitStep, Newton};
use super::operator::Operator;
use super::schedule::Stage;
use super::tridiagonal::Rates;

/// Empirical: a corrector that moves more than this share of its predictor's way has not settled.
const UNSETTLED_CONTRACTION: f64 = 0.5;
/// Empirical: the error left in a step with properties in `u`, as a fraction of its change.
const TOLERANCE: f64 = 1e-10;
/// Empirical: the iterations after which a shorter step is tried, to give the guess for a longer one.
const MAX_ITERATIONS: usize = 20;
/// Empirical: the most such steps, beyond so many for each cell that a front may have to pass.
const MAX_APPROACHES: usize = 100;
const APPROACHES_PER_CELL: usize = 4;

pub(super) struct ThetaMethod<'a> {
    operator: &'a Operator<'a>,
    theta: f64,
    newton: Newton<'a>,
    /// It takes over where the transport is not linear.
    full: Option<FullNewton<'a>>,
    /// `v₀`, and its share of the right side.
    base: Vec<f64>,
    known: Rates,
}

impl<'a> ThetaMethod<'a> {
    pub(super) fn new(operator: &'a Operator, theta: f64) -> Self {
        let cells = operator.cells.count();
        Self {
            operator,
            theta,
            newton: Newton::new(operator),
            full: FullNewton::new(operator),
            base: vec![0.0; cells],
            known: Rates::zero(cells),
        }
    }

    /// Advances `state` from `start` to `end`, which are `dt` apart but for rounding.
    fn step(&mut self, state: &mut [f64], start: f64, end: f64, dt: f64) -> Result<(), SolveError> {
        let operator = self.operator;
        let theta = self.theta;
        let values = operator.values(state);
        operator.set_rates(&values, start, &mut self.known);
        if theta < 1.0 {
            operator.add_reaction(&values, start, &mut self.known.gains)?;
        }
        operator.set_drives(state, end)?;
        if theta == 0.0 {
            for cell in operator.cells.unknowns() {
                state[cell] += dt * self.known.net(cell) / operator.capacity(cell);
            }
            return Ok(());
        }

        self.known.scale((1.0 - theta) / theta);
        self.base.copy_from_slice(state);
        let step =
            ImplicitStep { time: end, storage: (theta * dt).recip(), base: &self.base, known: &self.known };
        if let Some(newton) = &mut self.full {
            return step_in_full(newton, operator, &step, state).map_err(|error| match error {
                SolveError::NoConvergence { .. } => SolveError::NoConvergence { time: start },
                other => other,
            });
        }
        let status = self.newton.solve(&step, state)?;
        if status == ConvergenceStatus::Converged {
            return Ok(());
        }

        // Predicting the source and correcting it once keeps the scheme's order.
        let contraction = self.newton.predict_and_correct(&step, state)?;
        if status == ConvergenceStatus::Runaway && contraction > UNSETTLED_CONTRACTION {
            return Err(SolveError::NoConvergence { time: start });
        }
        Ok(())
    }
}

/// A source that jumps with `u` may leave no root, so it is predicted, and corrected once.
fn step_in_full(
    newton: &mut FullNewton,
    operator: &Operator,
    step: &ImplicitStep,
    state: &mut [f64],
) -> Result<(), SolveError> {
    if !operator.problem().has_gain_jumping_with_u() {
        return approach(newton, step, true, state);
    }
    for _ in 0..2 {
        let mut known = step.known.clone();
        operator.add_reaction(&operator.values(state), step.time, &mut known.gains)?;
        state.copy_from_slice(step.base);
        approach(newton, &ImplicitStep { known: &known, ..*step }, false, state)?;
    }
    Ok(())
}

/// Solves a step from its base, which `state` holds. Where Newton's method does not get there at once, as when
/// a front passes many cells, it is led there through the solutions for shorter steps.
fn approach(
    newton: &mut FullNewton,
    step: &ImplicitStep,
    has_reaction: bool,
    state: &mut [f64],
) -> Result<(), SolveError> {
    let goal = Goal { tolerance: 0.0, share: TOLERANCE, iterations: MAX_ITERATIONS, has_reaction };
    let mut guess = state.to_vec();
    let mut reached = 0.0;
    let mut stride = 1.0_f64;
    let mut failure = SolveError::NoConvergence { time: step.time };
    for _ in 0..MAX_APPROACHES + APPROACHES_PER_CELL * state.len() {
        let share = (reached + stride).min(1.0);
        match newton.solve(&ImplicitStep { storage: step.storage / share, ..*step }, goal, state) {
            Ok(()) if share == 1.0 => return Ok(()),
            Ok(()) => {
                guess.copy_from_slice(state);
                reached = share;
                stride *= 2.0;
            }
            Err(error) if stride < f64::EPSILON => return Err(error),
            Err(error) => {
                state.copy_from_slice(&guess);
                stride = (share - reached) / 4.0;
                failure = error;
            }
        }
    }
    Err(failure)
}

impl Integrator for ThetaMethod<'_> {
    fn batch(&self) -> u64 {
        1
    }

    fn take_steps(&mut self, state: &mut [f64], stage: &Stage, steps: Range<u64>) -> Result<(), SolveError> {
        for step in steps {
            self.step(state, stage.time(step), stage.time(step + 1), stage.dt)?;
        }
        Ok(())
    }
}
