//! The θ-method on any operator. With `θ` = 0, 1 and ½ it is the paper's three schemes:
//!
//! ```text
//! S(v₁) − S(v₀) = τ ((1 − θ) f(v₀, t₀) + θ f(v₁, t₁)).
//! ```

use std::ops::Range;

use super::error::SolveError;
use super::integrator::Integrator;
use super::newton::{ConvergenceStatus, ImplicitStep, Newton};
use super::operator::Operator;
use super::schedule::Stage;
use super::tridiagonal::Rates;

/// Empirical: a corrector that moves more than this share of its predictor's way has not settled.
const UNSETTLED_CONTRACTION: f64 = 0.5;

pub(super) struct ThetaMethod<'a> {
    operator: &'a Operator<'a>,
    theta: f64,
    newton: Newton<'a>,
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
            base: vec![0.0; cells],
            known: Rates::zero(cells),
        }
    }

    /// Advances `state` from `start` to `end`, which are `dt` apart but for rounding.
    fn step(&mut self, state: &mut [f64], start: f64, end: f64, dt: f64) -> Result<(), SolveError> {
        let operator = self.operator;
        let theta = self.theta;
        operator.set_transport(state, &mut self.known);
        if theta < 1.0 {
            operator.add_reaction(state, start, &mut self.known.gains)?;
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
