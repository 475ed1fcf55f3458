//! Follows a solution between its rows: exactly where that can be done, and otherwise by steps that adapt.

use std::sync::Arc;

use crate::accuracy::{self, AccuracyError, Answer, Request, Sizes};
use crate::exact::Exact;
use crate::problem::Problem;
use crate::solver::SolveError;
use crate::trace::{Moment, Track, Watch};

/// Empirical: the tightest tolerance that a run by steps can meet.
pub(super) const TIGHTEST: f64 = 1e-9;
/// Derived: up to this spread of the modes, an inversion that is confirmed at some times holds at all.
const GREATEST_SAFE_SPREAD: f64 = 1e3;

pub(super) struct Followed {
    pub watch: Arc<Watch>,
    pub track: Track,
    /// The range of `u`, the largest flux and the largest content of a run by steps; `None` if it is exact.
    pub scales: Option<Sizes>,
}

impl Followed {
    /// `None` if there is no exact solution, or it cannot be confirmed.
    pub(super) fn exactly(problem: &Problem, watch: &Arc<Watch>, profile_times: &[f64]) -> Option<Self> {
        let is_doubtful = problem.mode_spread() > GREATEST_SAFE_SPREAD;
        let doubtful_times =
            if is_doubtful { [&watch.sample_times, profile_times].concat() } else { Vec::new() };
        let exact = Exact::confirmed_at(problem, &doubtful_times).ok()??;
        Some(Self { track: exact.track(watch).ok()?, watch: Arc::clone(watch), scales: None })
    }

    /// From the answer to a request with this watch.
    pub(super) fn taken_from(answer: &mut Answer, watch: &Arc<Watch>) -> Option<Self> {
        Some(Self { track: answer.track.take()?, watch: Arc::clone(watch), scales: Some(answer.scales) })
    }

    /// By a run of its own, with the times, the tolerance and the options of `request`.
    /// Its errors are stated, whether or not it meets that tolerance.
    pub(super) fn by_steps(
        problem: &Problem,
        request: &Request,
        watch: &Arc<Watch>,
    ) -> Result<Self, SolveError> {
        let mut request = request.bare();
        request.times.retain(|time| time.is_finite());
        request.profiled = Some(Vec::new());
        request.watch = Some(Arc::clone(watch));
        let mut answer = match accuracy::solve(problem, &request) {
            Ok(answer) => answer,
            Err(AccuracyError::Unmet { best, .. }) => *best,
            Err(AccuracyError::Failed(error)) => return Err(error),
        };
        Self::taken_from(&mut answer, watch).ok_or(SolveError::OutOfRange)
    }

    pub(super) fn is_exact(&self) -> bool {
        self.scales.is_none()
    }

    /// At one of the watch's row times.
    pub(super) fn at_row(&self, time: f64) -> Moment<'_> {
        self.track.row(self.watch.row_times.partition_point(|&own| own < time))
    }
}
