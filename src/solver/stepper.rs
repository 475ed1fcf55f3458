//! Literal stepping: picks the integrator for a problem, and watches it for overflow.

use std::ops::Range;

use super::error::SolveError;
use super::esdirk::Esdirk;
use super::exponential::Exponential;
use super::integrator::Integrator;
use super::kernel::LinearMethod;
use super::operator::Operator;
use super::schedule::Stage;
use super::scheme::{Method, Scheme};
use super::theta::ThetaMethod;

/// Empirical: a solution this large has blown up, and is still far from overflowing in a step.
pub(crate) const OVERFLOW: f64 = 1e200;

pub(crate) struct Stepper<'a> {
    operator: &'a Operator<'a>,
    integrator: Box<dyn Integrator + 'a>,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(operator: &'a Operator, scheme: Scheme) -> Self {
        let integrator: Box<dyn Integrator> = match scheme.method() {
            Method::Theta(theta) if operator.needs_newton() => Box::new(ThetaMethod::new(operator, theta)),
            Method::Theta(theta) => Box::new(LinearMethod::new(operator, theta)),
            Method::Esdirk => Box::new(Esdirk::new(operator, &vec![0.0; operator.cells.count()])),
            Method::Exponential => Box::new(Exponential(operator)),
        };
        Self { operator, integrator }
    }

    /// Takes these steps of `stage`, counted from 0.
    pub(crate) fn advance(
        &mut self,
        state: &mut [f64],
        stage: &Stage,
        steps: Range<u64>,
    ) -> Result<(), SolveError> {
        if self.operator.unknown_count() == 0 {
            return self.operator.set_drives(state, stage.time(steps.end));
        }
        let mut batch = self.integrator.batch();
        let mut trial = state.to_vec();
        let mut taken = steps.start;
        while taken < steps.end {
            let until = steps.end.min(taken + batch);
            self.integrator.take_steps(&mut trial, stage, taken..until)?;
            if trial.iter().all(|value| value.abs() < OVERFLOW) {
                self.operator.check_state(&trial, stage.time(until))?;
                state.copy_from_slice(&trial);
                taken = until;
            } else if batch > 1 {
                // Go back and take single steps, to name the time.
                trial.copy_from_slice(state);
                batch = 1;
            } else {
                return Err(SolveError::BlowUp { time: stage.time(until) });
            }
        }
        Ok(())
    }
}
