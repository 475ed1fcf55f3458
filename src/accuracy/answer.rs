//! What a request gives back.

use super::adaptive::Script;
use super::observable::{Observable, Question, Sizes};
use super::warning::Warning;
use crate::numeric::Bounded;
use crate::problem::{Balance, Place};
use crate::solver::{Mesh, Route, Sampling, Schedule, Scheme, SolveError};
use crate::trace::Track;

/// Empirical: about one estimated error in a hundred falls short of the true one, and none found by this factor.
pub(crate) const ESTIMATE_MARGIN: f64 = 2.0;
/// Empirical: the same for a mesh and steps that follow the solution.
const ADAPTIVE_MARGIN: f64 = 1.4;

/// The solution at one time, by one method.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// `u` at every node, in the order of [`Mesh::places`].
    pub nodes: Vec<f64>,
    /// `u` at each of [`Answer::probes`].
    pub probes: Vec<f64>,
    /// The end fluxes, the content and the reservoirs. A flux is infinite at the instant its end jumps.
    pub balance: Balance,
}

/// The solution at one of the requested times.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Snapshot {
    /// The time.
    pub time: f64,
    /// What the scheme gives; extrapolated from two meshes, if the request names no scheme, mesh or step.
    pub computed: Reading,
    /// The exact solution, where there is one.
    pub exact: Option<Reading>,
}

impl Snapshot {
    pub(super) fn forget_nodes(&mut self) {
        for reading in self.exact.iter_mut().chain([&mut self.computed]) {
            reading.nodes = Vec::new();
        }
    }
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
    pub(crate) reservoir_error: f64,
    /// The requested times at which the data jump. The errors of the balance leave those out.
    pub(crate) jump_times: Vec<f64>,
    pub(super) tally: Tally,
    pub(crate) route: Route,
    /// One for each of the request's history times, if the steps were chosen as the run went.
    pub(super) history: Vec<Glance>,
    /// What the request's watch has seen, if the steps were chosen as the run went.
    pub(crate) track: Option<Track>,
    /// The mesh and those steps, if the search was asked to keep them.
    pub(super) script: Option<Script>,
    /// What the request's steady gauges read.
    pub(crate) at_rest: Vec<Bounded>,
    /// How to repeat the run, if its steps were planned.
    pub(super) plan: Option<Plan>,
}

/// The first probes and the balance at one time.
#[derive(Clone, Debug)]
pub(crate) struct Glance {
    pub probes: Vec<f64>,
    pub balance: Balance,
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub schedule: Schedule,
    pub sampling: Sampling,
    /// The part of the error that is owed to a source that jumps with `u`.
    pub switching: f64,
}

/// The steps up to the last requested time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    pub count: u64,
    pub shortest: f64,
    pub longest: f64,
}

impl Tally {
    pub(super) const NONE: Self = Self { count: 0, shortest: f64::INFINITY, longest: 0.0 };

    pub(super) fn add(&mut self, dt: f64) {
        self.count += 1;
        self.shortest = self.shortest.min(dt);
        self.longest = self.longest.max(dt);
    }
}

/// The last answer of a search, and the limit that ended it, if one did.
pub(super) struct Found {
    pub answer: Answer,
    pub obstacle: Option<SolveError>,
}

impl Answer {
    /// The range of `u`, which [`Self::error`] is a fraction of.
    pub fn range(&self) -> f64 {
        self.scales.value
    }

    /// The largest error of the content, as a fraction of the largest content.
    pub fn content_error(&self) -> f64 {
        self.content_error
    }

    /// The largest error of a reservoir's value, as a fraction of the largest such value; 0 if there is none.
    pub fn reservoir_error(&self) -> f64 {
        self.reservoir_error
    }

    /// The number of time steps up to the last requested time, whether they were taken or skipped.
    pub fn steps(&self) -> u64 {
        self.tally.count
    }

    /// The shortest time step and the longest; `None` if no requested time is positive.
    pub fn step_range(&self) -> Option<(f64, f64)> {
        if self.tally.count > 0 { Some((self.tally.shortest, self.tally.longest)) } else { None }
    }

    /// What a stated error is multiplied by to be safe. That of an adaptive run has a margin of its own.
    pub(crate) fn margin(&self) -> f64 {
        if self.plan.is_some() { ESTIMATE_MARGIN } else { ADAPTIVE_MARGIN }
    }

    /// The stated error of one number at a requested time, in its own units.
    pub(crate) fn error_at(&self, question: Question) -> f64 {
        // The change of a flux or of the content can be small by chance, and that of all nodes cannot.
        let fraction = match question.observable {
            Observable::Value(_) => self.error,
            Observable::Reservoir(_) => self.reservoir_error.max(self.error),
            _ if self.jump_times.contains(&question.time) => f64::INFINITY,
            Observable::FluxLeft | Observable::FluxRight => self.flux_error.max(self.error),
            Observable::Content => self.content_error.max(self.error),
        };
        let within_front = |warning: &Warning| match (*warning, question.observable) {
            (Warning::SharpFront { time, from, to, change, .. }, Observable::Value(place))
                if time == question.time && (from..=to).contains(&place.x) =>
            {
                change
            }
            _ => 0.0,
        };
        self.warnings.iter().map(within_front).fold(fraction * self.scales.of(question.observable), f64::max)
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
