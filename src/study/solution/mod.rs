//! The `[solution]` study: profiles, probes, balance, outputs and steady values, with the error stated.

mod again;
mod curves;
mod findings;
mod follow;
mod grid;
mod outputs;
mod rows;
mod run;

use std::sync::Arc;

pub(crate) use again::{resample, sharpened};
pub(crate) use grid::{Grid, on_grid};

use super::task::{NODE_WORK, Outcome, Solved, Task, failure_at};
use crate::accuracy::{Answer, Progress, Request, Warning};
use crate::exact::Exact;
use crate::experiment::SolutionStudy;
use crate::problem::Problem;
use crate::solver::{Operator, Options, Run, Sampling, Schedule, Scheme, SolveError, check_times};
use crate::table::{Rows, SteadyRow};
use run::Solution;

/// Empirical: the nodes of each layer that a chosen mesh is expected to have.
const EXPECTED_NODES: usize = 100;
/// Derived: the bisection for the decay time takes about one transform for each bit of a float.
const STEADY_TRANSFORMS: f64 = 60.0;
/// Empirical: times up to this share of a blow-up's are asked for again.
const BEFORE_BLOW_UP: f64 = 0.99;

pub(super) fn tasks<'a>(
    problem: &'a Problem,
    study: &'a SolutionStudy,
    options: Options,
    progress: &Arc<Progress>,
) -> Result<Vec<Task<'a>>, SolveError> {
    let mut request = request(study, options);
    request.progress = Some(Arc::clone(progress));
    let work = expected_work(problem, &request)?;
    let mut tasks = vec![Task::new(&study.place, work, move || solve(problem, study, request))];
    if let Ok(exact) = Exact::new(problem) {
        let work = NODE_WORK * STEADY_TRANSFORMS * problem.layers.len() as f64;
        tasks.push(Task::new(&study.place, work, move || steady(problem, &exact, study)));
    }
    Ok(tasks)
}

/// The readings, and the steps too where they are known beforehand.
fn expected_work(problem: &Problem, request: &Request) -> Result<f64, SolveError> {
    let times = &request.times;
    let nodes = match &request.mesh {
        Some(mesh) => mesh.node_count(),
        None => EXPECTED_NODES * problem.layers.len(),
    };
    let mut work = NODE_WORK * (request.profile_times().len() * nodes + times.len()) as f64;
    if let Some(mesh) = &request.mesh
        && let Some(dt) = request.dt
    {
        let operator = Operator::new(problem, mesh)?;
        let schedule = Schedule::uniform(dt, check_times(problem, times)?)?;
        let scheme = request.scheme.unwrap_or(Scheme::CrankNicolson);
        work += Run::plan(&operator, scheme, &schedule, Sampling::Nodes, times, request.options)?.work;
    }
    Ok(work)
}

/// The study's request, under the options of this run.
fn request(study: &SolutionStudy, options: Options) -> Request {
    let mut request = study.request.clone();
    request.options = Options { allow_unstable: request.options.allow_unstable, ..options };
    request
}

fn steady(problem: &Problem, exact: &Exact, study: &SolutionStudy) -> Result<Outcome, SolveError> {
    let steady = match exact.steady() {
        // Partitions multiply through a long stack, while the solution at any real time stays modest.
        Err(SolveError::OutOfRange | SolveError::NoExactSolution(_)) => {
            let warning = study
                .place
                .saying("the steady values are too large or too small for floating point, and are left out");
            return Ok(Outcome { warnings: vec![warning], ..Outcome::default() });
        }
        outcome => outcome?,
    };
    let of_storage = |value: Option<f64>| value.filter(|_| problem.has_capacities());
    let row = SteadyRow {
        flux_left: steady.balance.map(|balance| balance.flux_left),
        flux_right: steady.balance.map(|balance| balance.flux_right),
        content: of_storage(steady.balance.map(|balance| balance.content)),
        decay_time: of_storage(Some(steady.decay_time)).unwrap_or(f64::NAN),
        lag_time: of_storage(steady.lag_time),
        reservoir_left: steady.balance.and_then(|balance| balance.reservoir_left),
        reservoir_right: steady.balance.and_then(|balance| balance.reservoir_right),
    };
    Ok(Rows { steady: vec![row], ..Rows::default() }.into())
}

fn solve(problem: &Problem, study: &SolutionStudy, mut request: Request) -> Result<Outcome, SolveError> {
    let mut outcome = Outcome::default();
    let mut solution = loop {
        request.history = curves::sample_times(problem, &request, study.is_logarithmic);
        match Solution::find(problem, study, &request) {
            Ok(solution) => break solution,
            // The times before a blow-up still have their answers.
            Err(error @ SolveError::NoSteadyState)
                if request.wants_steady_state() && request.times.len() > 1 =>
            {
                request.times.retain(|time| time.is_finite());
                outcome.failures.push(failure_at(&study.place, error));
            }
            Err(
                error @ (SolveError::BlowUp { time }
                | SolveError::Unphysical { time, .. }
                | SolveError::NoConvergence { time }
                | SolveError::Diverged { time }
                | SolveError::TooAbrupt { time }),
            ) => {
                let before = request.times.len();
                request.times.retain(|&earlier| earlier < BEFORE_BLOW_UP * time);
                outcome.failures.push(failure_at(&study.place, error));
                if request.times.is_empty() || request.times.len() == before {
                    return Ok(outcome);
                }
            }
            Err(error) => return Err(error),
        }
    };
    let is_whole = outcome.failures.is_empty();
    outcome.failures.extend(solution.shortcomings.iter().map(|reason| failure_at(&study.place, reason)));
    outcome.warnings = warnings(&solution.answer).map(|warning| study.place.saying(warning)).collect();
    outcome.rows = curves::rows(problem, &solution, solution.answer.probes.len())?;
    outcome.rows.accuracy.push(rows::accuracy_row(problem, study, &solution.request, &solution.answer));
    rows::add_profiles(&mut outcome.rows, problem, &solution)?;
    rows::add_readings(&mut outcome.rows, problem, &solution);
    outputs::add(&mut outcome, problem, study, &solution, is_whole);

    // The rows hold the readings now, and a second copy of a large mesh's would only take memory.
    solution.answer.snapshots = Vec::new();
    let Solution { request, answer, followed, .. } = solution;
    let is_followed_exactly = followed.is_some_and(|followed| followed.is_exact());
    outcome.solution = Some(Solved { request, answer, is_followed_exactly });
    Ok(outcome)
}

/// Those of an answer. Of its sharp fronts, the first speaks for all.
fn warnings(answer: &Answer) -> impl Iterator<Item = String> {
    let (fronts, others): (Vec<&Warning>, Vec<&Warning>) =
        answer.warnings.iter().partition(|warning| matches!(warning, Warning::SharpFront { .. }));
    let of_fronts = fronts.first().map(|first| match fronts.len() {
        1 => first.to_string(),
        count => format!("{first}. The profiles have {count} such fronts in all"),
    });
    others.into_iter().map(Warning::to_string).chain(of_fronts)
}
