//! What it takes to step an operator through time.

use std::ops::Range;

use super::error::SolveError;
use super::schedule::Stage;

/// A method of taking planned steps. It holds its operator and its workspace.
pub(super) trait Integrator {
    /// How many steps are worth taking in one call.
    fn batch(&self) -> u64;

    /// Takes these steps of `stage`, counted from 0. `state` holds the drives of its time, before and after.
    fn take_steps(&mut self, state: &mut [f64], stage: &Stage, steps: Range<u64>) -> Result<(), SolveError>;
}
