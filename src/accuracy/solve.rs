//! Sends a request to the search that suits it, and holds the answer to its tolerance.

use super::answer::{AccuracyError, Answer, Found, Glance};
use super::observable::Question;
use super::request::Request;
use super::{adaptive, planned};
use crate::exact::ACCURACY;
use crate::numeric::Bounded;
use crate::problem::{Place, Problem};
use crate::solver::{Operator, Run, SolveError};
use crate::text::significant;

/// Solves `problem` to the request's tolerance.
///
/// # Errors
/// If the request is invalid, the solution blows up, or the tolerance cannot be met. In the last
/// case the error carries the best answer found.
pub fn solve(problem: &Problem, request: &Request) -> Result<Answer, AccuracyError> {
    let probes = request.validate(problem)?;
    let found = if request.is_automatic() {
        adaptive::search(problem, request, &probes, request.tolerance.max(ACCURACY))
    } else {
        planned::search(problem, request, &probes)
    };
    if let Some(progress) = &request.progress {
        progress.finish();
    }
    let Found { answer, obstacle } = found?;
    if answer.error <= request.tolerance && request.tolerance >= ACCURACY {
        return Ok(answer);
    }
    let reason = format!(
        "the tolerance {} cannot be met: the error reached is {} of the range of u. {}",
        significant(request.tolerance, 2),
        significant(answer.error, 2),
        remedy(problem, request, obstacle)
    );
    Err(AccuracyError::Unmet { reason, best: Box::new(answer) })
}

/// The scheme's values at `probes`, which are the first of the answer's, and at the request's history times.
pub(crate) fn history(
    problem: &Problem,
    request: &Request,
    answer: &Answer,
    probes: &[Place],
) -> Result<Vec<Glance>, SolveError> {
    let Some(plan) = &answer.plan else { return Ok(answer.history.clone()) };
    let operator = Operator::new(problem, &answer.mesh)?;
    let run = Run::plan(
        &operator,
        answer.scheme,
        &plan.schedule,
        plan.sampling,
        &request.history,
        request.options,
    )?;
    let mut glances = Vec::new();
    run.visit(|_, profile| {
        let values = probes.iter().map(|&place| answer.mesh.interpolate(&profile.values, place));
        glances.push(Glance { probes: values.collect(), balance: profile.balance });
    })?;
    Ok(glances)
}

/// Ever better answers to the same questions than `answer` has, until a budget is spent or a run fails.
pub(crate) fn refinements<'a>(
    problem: &'a Problem,
    request: &'a Request,
    answer: &'a Answer,
    questions: &'a [Question],
) -> Box<dyn Iterator<Item = Vec<Bounded>> + 'a> {
    match &answer.plan {
        Some(plan) => Box::new(
            planned::Refinement::new(problem, request, answer, plan, questions).into_iter().flatten(),
        ),
        None => Box::new(adaptive::Refinement::new(problem, request, answer, questions)),
    }
}

fn remedy(problem: &Problem, request: &Request, obstacle: Option<SolveError>) -> String {
    if request.tolerance < ACCURACY {
        return "No error below the limit of 1e-9 can be confirmed; loosen `tolerance`".to_owned();
    }
    let is_out_of_work =
        matches!(obstacle, Some(SolveError::Hopeless { .. } | SolveError::TooMuchWork { .. }));
    if is_out_of_work && request.is_automatic() && problem.has_gain_jumping_with_u() {
        return "To do better would pass the limit on work, most likely because a source that jumps with u \
                converges slowly. Loosen `tolerance`, or smooth the jump, as with tanh"
            .to_owned();
    }
    if let Some(limit) = obstacle {
        return format!("To do better, {limit}. Loosen `tolerance`, or drop the earliest time");
    }
    let advice = match (&request.mesh, request.dt) {
        (Some(_), Some(_)) => "Refine the mesh and `dt`, or leave them out to have them chosen",
        (Some(_), None) => "The given mesh is too coarse; refine it, or leave it out to have it chosen",
        (None, Some(_)) => "The given `dt` is too long; shorten it, or leave it out to have it chosen",
        (None, None) => "Refinement no longer helps; loosen `tolerance`",
    };
    advice.to_owned()
}
