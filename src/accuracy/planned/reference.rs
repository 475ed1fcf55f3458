//! The run that stands in for an exact solution in the convergence studies.
//!
//! Archives hold errors measured against it, so it must give the same numbers in every release.

use super::steps::graded_steps;
use crate::accuracy::timeline::Timeline;
use crate::problem::Problem;
use crate::solver::{Mesh, Operator, Options, Run, Sampling, Scheme, SolveError};

/// Empirical: graded steps this fine err far less than any even steps of twice their longest.
pub(super) const REFERENCE_STEPS_PER_DOUBLING: f64 = 64.0;

/// The profile at `time` on `mesh`, from Crank-Nicolson with graded steps of at most `longest`.
pub(crate) fn refined_profile(
    problem: &Problem,
    mesh: &Mesh,
    time: f64,
    longest: f64,
    options: Options,
) -> Result<Vec<f64>, SolveError> {
    let operator = Operator::new(problem, mesh)?;
    let timeline = Timeline::new(problem, &[time])?;
    let schedule = graded_steps(&timeline, &operator, REFERENCE_STEPS_PER_DOUBLING, longest);
    let run = Run::plan(&operator, Scheme::CrankNicolson, &schedule, Sampling::Nodes, &[time], options)?;
    Ok(run.profiles()?.swap_remove(0).values)
}
