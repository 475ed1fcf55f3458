//! Solves a request, and follows the solution between its rows, with as few runs as will do.

use std::sync::Arc;

use super::follow::Followed;
use crate::accuracy::{self, AccuracyError, Answer, MAX_HISTORY_PROBES, Request};
use crate::crowds::Crowds;
use crate::exact::Exact;
use crate::experiment::SolutionStudy;
use crate::problem::Problem;
use crate::solver::SolveError;
use crate::trace::Watch;

/// Empirical: the node-steps, about a second's, and the tightest tolerance of a run that serves only the totals.
const WORK_FOR_TOTALS: f64 = 1e9;
const TIGHTEST_FOR_TOTALS: f64 = 1e-6;

pub(super) struct Solution {
    /// With the times of all the rows.
    pub request: Request,
    pub answer: Answer,
    /// `None` if no time is finite; or if only a run of its own could follow the solution, and that run failed.
    pub followed: Option<Followed>,
    /// Whether the rows come from the exact solution, and the answer has only the profiles.
    pub has_exact_rows: bool,
    /// Why the study fails, although it has this solution.
    pub shortcomings: Vec<String>,
}

impl Solution {
    pub(super) fn find(
        problem: &Problem,
        study: &SolutionStudy,
        request: &Request,
    ) -> Result<Self, SolveError> {
        let probes = request.validate(problem)?;
        let wants_exact_rows = study.has_history() && request.is_automatic() && problem.has_exact_solution();
        let watched = if wants_exact_rows { probes.len() } else { probes.len().min(MAX_HISTORY_PROBES) };
        let mut watch = Watch::new(problem, &study.questions.gauges, &probes[..watched], MAX_HISTORY_PROBES);
        watch.row_times = request.finite_times().collect();
        watch.row_times.sort_by(f64::total_cmp);
        watch.sample_times = request.history.clone();
        let watch = Arc::new(watch);

        let has_course = !watch.row_times.is_empty();
        let mut followed =
            has_course.then(|| Followed::exactly(problem, &watch, request.profile_times())).flatten();
        let has_exact_rows = wants_exact_rows && followed.is_some();
        let mut own = request.clone();
        if followed.is_some() {
            own.history.clear();
        }
        if has_exact_rows {
            own.times = match request.profile_times() {
                times if times.iter().any(|&time| time > 0.0) => times.to_vec(),
                times => [times, &[watch.end()]].concat(),
            };
            own.times.dedup();
        } else if has_course
            && request.is_automatic()
            && followed.is_none()
            && !is_exact_at_rows(problem, request)
        {
            own.watch = Some(Arc::clone(&watch));
        }

        let mut shortcomings = Vec::new();
        let mut answer = match accuracy::solve(problem, &own) {
            Ok(answer) => answer,
            Err(AccuracyError::Unmet { reason, best }) => {
                shortcomings.extend(study.is_binding.then_some(reason));
                *best
            }
            Err(AccuracyError::Failed(error)) => return Err(error),
        };
        followed = followed.or_else(|| Followed::taken_from(&mut answer, &watch));
        if followed.is_none() && has_course {
            match Followed::by_steps(problem, &for_following(study, request), &watch) {
                Ok(own) => followed = Some(own),
                Err(_) if study.questions.is_empty() => {}
                Err(error) => {
                    shortcomings.push(format!("the outputs and events cannot be followed: {error}"))
                }
            }
        }
        Ok(Self { request: request.clone(), answer, followed, has_exact_rows, shortcomings })
    }
}

fn is_exact_at_rows(problem: &Problem, request: &Request) -> bool {
    let times = Crowds::among(problem, &request.times).computed_times(&request.times);
    !matches!(Exact::confirmed_at(problem, &times), Ok(None))
}

/// Nobody has asked for the totals by name, so they must not cost much.
fn for_following(study: &SolutionStudy, request: &Request) -> Request {
    let mut request = request.bare();
    if study.questions.is_empty() {
        request.tolerance = request.tolerance.max(TIGHTEST_FOR_TOTALS);
        request.options.max_work = request.options.max_work.min(WORK_FOR_TOTALS);
    }
    request
}
