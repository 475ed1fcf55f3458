//! Steps with no error in time: `v + (exp(τ A) − I) A⁻¹ (A v + b)`, by the contour.

use std::ops::Range;

use super::contour::evolve;
use super::error::SolveError;
use super::integrator::Integrator;
use super::operator::Operator;
use super::schedule::Stage;

pub(super) struct Exponential<'a>(pub &'a Operator<'a>);

impl Integrator for Exponential<'_> {
    /// Any number of such steps is one step.
    fn batch(&self) -> u64 {
        crate::limits::MAX_STEPS as u64
    }

    fn take_steps(&mut self, state: &mut [f64], stage: &Stage, steps: Range<u64>) -> Result<(), SolveError> {
        let problem = self.0.problem();
        if !problem.is_sum_of_modes() {
            let reason = "in time is known only for constant ends, and sources that depend on x at most";
            return Err(SolveError::NoExactSolution(reason.to_owned()));
        }
        let span = stage.time(steps.end) - stage.time(steps.start);
        let end = evolve(self.0, state.to_vec(), span)?;
        state.copy_from_slice(&end);
        Ok(())
    }
}
