//! The public face of the solver: one problem on one mesh.

use super::error::SolveError;
use super::mesh::Mesh;
use super::operator::Operator;
use super::options::Options;
use super::profile::Profile;
use super::rows::Row;
use super::run::{Run, check_times};
use super::sampling::Sampling;
use super::schedule::Schedule;
use super::scheme::Scheme;
use super::spectrum;
use crate::problem::Problem;

/// A problem discretised in space.
#[derive(Clone, Debug)]
pub struct System<'a> {
    pub(crate) operator: Operator<'a>,
}

impl<'a> System<'a> {
    /// Assembles the finite volume equations.
    ///
    /// # Errors
    /// If the mesh was made for other layers, or a coefficient overflows.
    pub fn new(problem: &'a Problem, mesh: &Mesh) -> Result<Self, SolveError> {
        Ok(Self { operator: Operator::new(problem, mesh)? })
    }

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.operator.problem()
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        self.operator.mesh()
    }

    /// The number of unknowns.
    pub fn unknowns(&self) -> usize {
        self.operator.unknown_count()
    }

    /// The rows of the tridiagonal system, one for each unknown. A property that depends on `u` has its
    /// typical value in them, and what an end lets in counts only as far as it is linear.
    pub fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        self.operator.rows()
    }

    /// The eigenvalue of `A` with `index` others nearer to zero, if there are that many.
    pub fn eigenvalue(&self, index: usize) -> Option<f64> {
        spectrum::eigenvalue(&self.operator, index)
    }

    /// The discrete steady state, `−A⁻¹ b`, if the problem is linear, the data are constant and it is unique.
    /// [`Self::solve`] finds that of any problem, as the profile at an infinite time.
    pub fn steady_state(&self) -> Option<Profile> {
        let state = self.operator.steady_state()?;
        Profile::read(&self.operator, &state, f64::INFINITY, f64::INFINITY).ok()
    }

    /// The scheme's own iterates at `times`, in the order given.
    ///
    /// A time that is not a whole number of steps takes the whole steps and one shorter step,
    /// which does not affect later times.
    ///
    /// # Errors
    /// If forward Euler would be unstable, a limit would be passed, or the solution blows up.
    pub fn solve(
        &self,
        scheme: Scheme,
        dt: f64,
        times: &[f64],
        options: Options,
    ) -> Result<Vec<Profile>, SolveError> {
        let schedule = Schedule::uniform(dt, check_times(self.problem(), times)?)?;
        Run::plan(&self.operator, scheme, &schedule, Sampling::Nodes, times, options)?.profiles()
    }

    /// The profile at a positive `time` with no time error at all, if the data are constant
    /// and the result can be confirmed.
    pub fn solve_exactly_in_time(&self, time: f64) -> Option<Profile> {
        let problem = self.problem();
        let applies = problem.is_sum_of_modes() && time > 0.0 && time.is_finite();
        if !applies {
            return None;
        }
        let initial = self.operator.initial_state(Sampling::Nodes).ok()?;
        Profile::evolved(&self.operator, &initial, time, time).ok()
    }
}
