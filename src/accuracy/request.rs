//! What to solve for.

use std::sync::Arc;

use super::progress::Progress;
use crate::limits::MAX_TIME_SPAN;
use crate::problem::{Gauge, Place, Problem, ProblemError, ProblemErrorKind, Sign};
use crate::solver::{Mesh, Options, Scheme, SolveError, check_rows, check_times};
use crate::trace::Watch;

/// Finer than a figure can show, and than most material data are known.
const DEFAULT_TOLERANCE: f64 = 1e-4;
/// Only the first probes get a history.
pub(crate) const MAX_HISTORY_PROBES: usize = 32;

/// What to solve for. Whatever is left as `None` is chosen; whatever is given is used as given.
///
/// With no scheme, mesh or step, the mesh and the steps follow the solution, which is by far the quickest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The output times, in any order. Infinity stands for the steady state, if the data do not change.
    pub times: Vec<f64>,
    /// Positions at which to report `u`.
    pub probes: Vec<f64>,
    /// The largest error to accept at any node, probe and time, as a fraction of the range of `u`.
    pub tolerance: f64,
    /// The time scheme.
    pub scheme: Option<Scheme>,
    /// The mesh.
    pub mesh: Option<Mesh>,
    /// The time step. Chosen steps start short and lengthen as the solution settles.
    pub dt: Option<f64>,
    /// The engine and the limits.
    pub options: Options,
    /// Sorted, positive times up to the last output, for curves. A run that chooses its steps as it goes
    /// cannot be repeated for them, so it reads them on its way.
    pub(crate) history: Vec<f64>,
    /// Those of the times that need a profile, ascending; `None` if all do.
    pub(crate) profiled: Option<Vec<f64>>,
    /// What to follow through every step, if the scheme, the mesh and the steps are left to the tool.
    pub(crate) watch: Option<Arc<Watch>>,
    /// What to read in the steady state, under the same condition.
    pub(crate) steady_gauges: Vec<Gauge>,
    pub(crate) progress: Option<Arc<Progress>>,
}

impl Request {
    /// The solution at `times`, to the default tolerance of 1e-4.
    pub fn at(times: impl Into<Vec<f64>>) -> Self {
        Self {
            times: times.into(),
            probes: Vec::new(),
            tolerance: DEFAULT_TOLERANCE,
            scheme: None,
            mesh: None,
            dt: None,
            options: Options::default(),
            history: Vec::new(),
            profiled: None,
            watch: None,
            steady_gauges: Vec::new(),
            progress: None,
        }
    }

    /// Whether the scheme, the mesh and the steps are all left to the tool.
    pub(crate) fn is_automatic(&self) -> bool {
        self.scheme.is_none() && self.mesh.is_none() && self.dt.is_none()
    }

    /// The same times, tolerance and options, with nothing else.
    pub(crate) fn bare(&self) -> Self {
        Self { tolerance: self.tolerance, options: self.options, ..Self::at(self.times.clone()) }
    }

    pub(crate) fn profile_times(&self) -> &[f64] {
        self.profiled.as_ref().unwrap_or(&self.times)
    }

    pub(crate) fn has_profile_at(&self, time: f64) -> bool {
        self.profiled.as_ref().is_none_or(|times| times.binary_search_by(|own| own.total_cmp(&time)).is_ok())
    }

    /// The last finite output time, or 0.
    pub(crate) fn end_time(&self) -> f64 {
        self.finite_times().fold(0.0, f64::max)
    }

    pub(crate) fn finite_times(&self) -> impl Iterator<Item = f64> {
        self.times.iter().copied().filter(|time| time.is_finite())
    }

    pub(crate) fn wants_steady_state(&self) -> bool {
        self.times.contains(&f64::INFINITY)
    }

    /// Checks the request against its problem, and returns the places of the probes.
    pub(crate) fn validate(&self, problem: &Problem) -> Result<Vec<Place>, SolveError> {
        Sign::Positive.check("tolerance", self.tolerance)?;
        if let Some(dt) = self.dt {
            Sign::Positive.check("dt", dt)?;
        }
        let last = check_times(problem, &self.times)?;
        let is_too_early = |&time: &f64| time > 0.0 && last / time > MAX_TIME_SPAN;
        if self.dt.is_none() && self.times.iter().any(is_too_early) {
            let message =
                format!("the times span more than the limit of {MAX_TIME_SPAN:e} to 1; drop the earliest");
            return Err(ProblemError::new(ProblemErrorKind::BeyondLimit, message).into());
        }
        let mut probes = Vec::new();
        for &x in &self.probes {
            probes.extend(problem.locate(x)?);
        }
        let nodes = self.mesh.as_ref().map_or(0, Mesh::node_count);
        check_rows(probes.len() + nodes, self.times.len())?;
        Ok(probes)
    }
}
