//! What a request gives back.

use super::observable::{Observable, Question, Sizes};
use super::warning::Warning;
use crate::problem::{Balance, Place};
use crate::solver::{Mesh, Route, Sampling, Schedule, Scheme, SolveError};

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
    /// The last requested time.
    pub(crate) end_time: f64,
    pub(crate) schedule: Schedule,
    pub(crate) sampling: Sampling,
    pub(crate) route: Route,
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

impl Answer {
    /// The range of `u`, which [`Self::error`] is a fraction of.
    pub fn range(&self) -> f64 {
        self.scales.value
    }

    /// The largest error of the content, as a fraction of the largest content.
    pub fn content_error(&self) -> f64 {
        self.content_error
    }

    /// The number of time steps up to the last requested time, whether they were taken or skipped.
    pub fn steps(&self) -> u64 {
        self.schedule.steps_to(self.end_time) as u64
    }

    /// The shortest time step and the longest; `None` if no requested time is positive.
    pub fn step_range(&self) -> Option<(f64, f64)> {
        if self.end_time > 0.0 { Some(self.schedule.step_range()) } else { None }
    }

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
