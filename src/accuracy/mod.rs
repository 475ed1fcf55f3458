//! Answers to a stated accuracy: chooses the scheme, mesh and steps, and measures the error.
//!
//! The error is measured against the exact solution where one can be had, and is otherwise estimated
//! from a run on a finer mesh with shorter steps. See the [crate example](crate).

mod measure;
mod meshing;
mod search;
mod sharpen;
mod steps;
mod switching;
mod timeline;
mod trial;
mod warning;

pub(crate) use measure::{ESTIMATE_MARGIN, LEAST_FLUX_SCALE, REFINEMENT_GAIN};
pub(crate) use sharpen::{Bounded, Observable, Question, Refinement, Sizes};
pub(crate) use timeline::Timeline;
pub(crate) use trial::refined_profile;
pub use warning::Warning;

use crate::limits::MAX_TIME_SPAN;
use crate::problem::{Balance, Place, Problem, ProblemError, ProblemErrorKind, Sign};
use crate::solver::{Mesh, Options, Route, Sampling, Schedule, Scheme, SolveError, check_rows, check_times};

/// What to solve for. Whatever is left as `None` is chosen; whatever is given is used as given.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The output times, in any order.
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
}

impl Request {
    /// The solution at `times`, to the default tolerance of 1e-4.
    pub fn at(times: impl Into<Vec<f64>>) -> Self {
        let (times, options) = (times.into(), Options::default());
        Self { times, probes: Vec::new(), tolerance: 1e-4, scheme: None, mesh: None, dt: None, options }
    }
}

/// The solution at one time, by one method.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// `u` at every node, in the order of [`Mesh::places`].
    pub nodes: Vec<f64>,
    /// `u` at each of [`Answer::probes`].
    pub probes: Vec<f64>,
    /// The end fluxes and the content. A flux is infinite at the instant its end jumps.
    pub balance: Balance,
}

/// The solution at one of the requested times.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// The time.
    pub time: f64,
    /// What the scheme gives.
    pub computed: Reading,
    /// The exact solution, where there is one.
    pub exact: Option<Reading>,
}

/// A solution with its error, and the settings that gave it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// One for each requested time, in the order given.
    pub snapshots: Vec<Snapshot>,
    /// The probes' places. A probe on an interface has two.
    pub probes: Vec<Place>,
    /// The largest error at any node, probe and positive time, as a fraction of the range of `u`.
    pub error: f64,
    /// The largest error of an end flux, as a fraction of the largest flux.
    pub flux_error: f64,
    /// Whether the errors are estimates from refinement, for want of an exact solution.
    pub is_estimate: bool,
    /// The scheme used.
    pub scheme: Scheme,
    /// The mesh used.
    pub mesh: Mesh,
    /// Signs that the mesh or the step does not suit the problem.
    pub warnings: Vec<Warning>,
    /// What the errors are fractions of: the range of `u`, the largest flux and the largest content.
    pub(crate) scales: Sizes,
    pub(crate) content_error: f64,
    /// The part of `error` that is owed to a source that jumps with `u`.
    pub(crate) switching: f64,
    /// The requested times at which the data jump. The errors of the balance leave those out.
    pub(crate) jump_times: Vec<f64>,
    pub(crate) schedule: Schedule,
    pub(crate) sampling: Sampling,
    pub(crate) route: Route,
}

impl Answer {
    /// The stated error of one number at a requested time, in its own units.
    pub(crate) fn error_at(&self, question: Question) -> f64 {
        // The change of a flux or of the content can be small by chance, and that of all nodes cannot.
        let fraction = match question.observable {
            Observable::Value(_) => self.error,
            _ if self.jump_times.contains(&question.time) => f64::INFINITY,
            Observable::FluxLeft | Observable::FluxRight => self.flux_error.max(self.error),
            Observable::Content => self.content_error.max(self.error),
        };
        fraction * self.scales.of(question.observable)
    }
}

/// Why no answer within the tolerance was found.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AccuracyError {
    /// No run could be finished.
    #[error(transparent)]
    Failed(#[from] SolveError),
    /// The tolerance was not met.
    #[error("{reason}")]
    Unmet {
        /// The error reached, what stood in the way, and the remedy.
        reason: String,
        /// The last answer found, with its error.
        best: Box<Answer>,
    },
}

/// Solves `problem` to the request's tolerance.
///
/// # Errors
/// If the request is invalid, the solution blows up, or the tolerance cannot be met. In the last
/// case the error carries the best answer found.
pub fn solve(problem: &Problem, request: &Request) -> Result<Answer, AccuracyError> {
    let probes = validate(problem, request)?;
    let attempt = |scheme| search::Search::new(problem, request, &probes, scheme)?.run();
    let mut outcome = attempt(request.scheme.unwrap_or(Scheme::CrankNicolson));

    // With the step given, Crank-Nicolson may ring where a first-order scheme does better.
    if request.scheme.is_none() && request.dt.is_some() {
        for scheme in [Scheme::BackwardEuler, Scheme::ForwardEuler] {
            if outcome.is_ok() {
                break;
            }
            let other = attempt(scheme);
            if error_reached(&other) < error_reached(&outcome) {
                outcome = other;
            }
        }
    }
    outcome
}

fn error_reached(outcome: &Result<Answer, AccuracyError>) -> f64 {
    match outcome {
        Ok(answer) => answer.error,
        Err(AccuracyError::Unmet { best, .. }) => best.error,
        Err(AccuracyError::Failed(_)) => f64::INFINITY,
    }
}

fn validate(problem: &Problem, request: &Request) -> Result<Vec<Place>, SolveError> {
    Sign::Positive.check("tolerance", request.tolerance)?;
    request.dt.map(|dt| Sign::Positive.check("dt", dt)).transpose()?;
    let last = check_times(problem, &request.times)?;
    if request.dt.is_none() && request.times.iter().any(|&time| time > 0.0 && last / time > MAX_TIME_SPAN) {
        let message =
            format!("the times span more than the limit of {MAX_TIME_SPAN:e} to 1; drop the earliest");
        return Err(ProblemError::new(ProblemErrorKind::BeyondLimit, message).into());
    }
    let probes = request.probes.iter().map(|&x| problem.locate(x)).collect::<Result<Vec<_>, _>>()?.concat();
    check_rows(probes.len() + request.mesh.as_ref().map_or(0, Mesh::node_count), request.times.len())?;
    Ok(probes)
}
