//! The model at some values of the parameters, and the method by which it was found.

use std::sync::Arc;

use crate::accuracy::Method;
use crate::formula::{Formula, Variable};
use crate::problem::{Layer, Problem};
use crate::solver::SolveError;

/// Empirical: a mesh and steps serve for values up to this far from those that they were chosen for.
pub(super) const ANCHOR_REACH: f64 = 0.3;
/// Empirical: a solution may take this many times the work of its neighbour, and in any case about a second's.
const WORK_GROWTH: f64 = 50.0;
const LEAST_WORK_LIMIT: f64 = 1e9;

/// Why the model has no values somewhere.
#[derive(Clone, Debug)]
pub(super) struct Obstacle {
    pub reason: String,
    /// Whether it would only take too long.
    pub is_work: bool,
}

impl From<String> for Obstacle {
    fn from(reason: String) -> Self {
        Self { reason, is_work: false }
    }
}

impl From<SolveError> for Obstacle {
    fn from(error: SolveError) -> Self {
        let is_work = matches!(error, SolveError::TooMuchWork { .. } | SolveError::Hopeless { .. });
        Self { reason: error.to_string(), is_work }
    }
}

/// A solution whose method serves for the values around it.
#[derive(Debug)]
pub(super) struct Anchor {
    pub values: Vec<f64>,
    pub method: Method,
    pub tolerance: f64,
    /// The solver's error at each point, in the point's own unit; and their norm as residuals.
    pub errors: Vec<f64>,
    pub error: f64,
    pub shortfall: Option<f64>,
    /// Whether the model follows the parameters in small jerks, as it does where a front crosses nodes.
    pub is_jerky: bool,
    /// Whether it follows them to rounding.
    pub is_smooth_to_rounding: bool,
    pub work: f64,
}

impl Anchor {
    pub(super) fn is_exact(&self) -> bool {
        matches!(self.method, Method::Exact)
    }

    pub(super) fn work_limit(&self) -> f64 {
        (WORK_GROWTH * self.work).max(LEAST_WORK_LIMIT)
    }
}

/// The model at some values of the parameters.
#[derive(Clone, Debug)]
pub(super) struct Point {
    pub values: Vec<f64>,
    pub model: Vec<f64>,
    pub rss: f64,
    pub anchor: Arc<Anchor>,
}

/// A latent heat makes one, and so does a property or a source that switches with `u`.
pub(super) fn may_have_fronts(problem: &Problem) -> bool {
    let has_fronts = |layer: &Layer| {
        layer.capacity_formula().is_some_and(|capacity| capacity.uses(Variable::U))
            || layer.conductivity_formula().is_some_and(Formula::jumps_with_u)
    };
    problem.layers.iter().any(has_fronts) || problem.has_gain_jumping_with_u()
}
