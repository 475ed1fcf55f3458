//! The `[solution]` study: profiles, probes, balance and steady values, with the error stated.

use std::sync::Arc;

use super::history;
use super::task::{NODE_WORK, Outcome, Task, failure_at, reference_name};
use crate::accuracy::{self, AccuracyError, Answer, Progress, Request, Snapshot};
use crate::crowds::Crowds;
use crate::exact::Exact;
use crate::experiment::SolutionStudy;
use crate::problem::{Place, Problem, Side};
use crate::solver::{Mesh, Operator, Options, Run, Sampling, Schedule, Scheme, SolveError, check_times};
use crate::table::{AccuracyRow, BalanceRow, CurveRow, MeshRow, ProbeRow, ProfileRow, Rows, SteadyRow};
use crate::text::listed;

/// Empirical: intervals across the stack that make the exact profile look like a curve.
const CURVE_INTERVALS: f64 = 120.0;
/// Empirical: such a curve is worth its rows if it has this many times the scheme's nodes.
const CURVE_GAIN: f64 = 1.5;
/// Empirical: keeps a count of intervals that is whole but for rounding from growing by one.
const COUNT_ROUNDING: f64 = 1e-6;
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
        tasks.push(Task::new(&study.place, work, move || steady(&exact, study)));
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
    let mut work = NODE_WORK * (times.len() * nodes) as f64;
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
pub(super) fn request(study: &SolutionStudy, options: Options) -> Request {
    let mut request = study.request.clone();
    request.options = Options { allow_unstable: request.options.allow_unstable, ..options };
    request
}

fn steady(exact: &Exact, study: &SolutionStudy) -> Result<Outcome, SolveError> {
    let steady = match exact.steady() {
        // Partitions multiply through a long stack, while the solution at any real time stays modest.
        Err(SolveError::OutOfRange) => {
            let warning = study
                .place
                .saying("the steady values are too large or too small for floating point, and are left out");
            return Ok(Outcome { warnings: vec![warning], ..Outcome::default() });
        }
        outcome => outcome?,
    };
    let row = SteadyRow {
        flux_left: steady.balance.map(|balance| balance.flux_left),
        flux_right: steady.balance.map(|balance| balance.flux_right),
        content: steady.balance.map(|balance| balance.content),
        decay_time: steady.decay_time,
        lag_time: steady.lag_time,
    };
    Ok(Rows { steady: vec![row], ..Rows::default() }.into())
}

fn solve(problem: &Problem, study: &SolutionStudy, mut request: Request) -> Result<Outcome, SolveError> {
    let mut outcome = Outcome::default();
    let mut answer = loop {
        request.history = history::sample_times(problem, &request);
        match accuracy::solve(problem, &request) {
            Ok(answer) => break answer,
            Err(AccuracyError::Unmet { reason, best }) => {
                if study.is_binding {
                    outcome.failures.push(failure_at(&study.place, reason));
                }
                break *best;
            }
            // The times before a blow-up still have their answers.
            Err(AccuracyError::Failed(
                error @ (SolveError::BlowUp { time }
                | SolveError::NoConvergence { time }
                | SolveError::Diverged { time }
                | SolveError::TooAbrupt { time }),
            )) => {
                let before = request.times.len();
                request.times.retain(|&earlier| earlier < BEFORE_BLOW_UP * time);
                outcome.failures.push(failure_at(&study.place, error));
                if request.times.is_empty() || request.times.len() == before {
                    return Ok(outcome);
                }
            }
            Err(AccuracyError::Failed(error)) => return Err(error),
        }
    };
    outcome.warnings = answer.warnings.iter().map(|warning| study.place.saying(warning)).collect();
    outcome.rows = history::rows(problem, &request, &answer, &answer.probes)?;
    outcome.rows.exact_curves = exact_curves(problem, &answer)?;
    outcome.rows.accuracy.push(accuracy_row(study, &request, &answer));
    add_readings(&mut outcome.rows, problem, &answer);
    // The rows hold the readings now, and a second copy of a large mesh's would only take memory.
    answer.snapshots = Vec::new();
    outcome.solution = Some((request, answer));
    Ok(outcome)
}

pub(super) fn accuracy_row(study: &SolutionStudy, request: &Request, answer: &Answer) -> AccuracyRow {
    let mut chosen = Vec::new();
    if request.scheme.is_none() {
        chosen.push("scheme");
    }
    if request.mesh.is_none() {
        chosen.push("mesh");
    }
    if request.dt.is_none() {
        chosen.push("steps");
    }
    let (dt_min, dt_max) = answer.step_range().unwrap_or((f64::NAN, f64::NAN));
    AccuracyRow {
        scheme: answer.scheme.name(),
        nodes: answer.mesh.node_count(),
        steps: answer.steps() as usize,
        dt_min,
        dt_max,
        chosen: listed(&chosen),
        tolerance: if study.is_binding { Some(request.tolerance) } else { None },
        error: answer.error,
        flux_error: answer.flux_error,
        content_error: answer.content_error(),
        range: answer.range(),
        reference: reference_name(answer.is_estimate),
        engine: answer.route.name(),
    }
}

fn add_readings(rows: &mut Rows, problem: &Problem, answer: &Answer) {
    let mesh = &answer.mesh;
    for layer in 0..problem.layers.len() {
        let (narrowest, widest) = mesh.spacing_range(layer);
        rows.mesh.push(MeshRow {
            layer: layer + 1,
            intervals: mesh.intervals_in(layer),
            spacing: mesh.spacing(layer),
            narrowest,
            widest,
        });
    }
    rows.profiles.reserve_exact(mesh.node_count() * answer.snapshots.len());
    for snapshot in &answer.snapshots {
        let &Snapshot { time, ref computed, ref exact } = snapshot;
        for (index, (place, (layer, node))) in mesh.places(problem).zip(mesh.nodes()).enumerate() {
            let exact = exact.as_ref().map(|exact| exact.nodes[index]);
            rows.profiles.push(ProfileRow {
                time,
                layer: layer + 1,
                node,
                x: place.x,
                u: computed.nodes[index],
                exact,
            });
        }
        for (index, place) in answer.probes.iter().enumerate() {
            let exact = exact.as_ref().map(|exact| exact.probes[index]);
            rows.probes.push(ProbeRow {
                time,
                x: place.x,
                layer: place.layer + 1,
                u: computed.probes[index],
                exact,
            });
        }
        let is_at_jump = time > 0.0 && answer.jump_times.contains(&time);
        rows.balance.push(balance_row(snapshot, is_at_jump));
    }
}

fn balance_row(snapshot: &Snapshot, is_at_jump: bool) -> BalanceRow {
    let computed = snapshot.computed.balance;
    let exact = snapshot.exact.as_ref().map(|exact| exact.balance);
    BalanceRow {
        time: snapshot.time,
        flux_left: computed.flux_left,
        flux_right: computed.flux_right,
        content: computed.content,
        flux_left_exact: exact.map(|exact| exact.flux_left),
        flux_right_exact: exact.map(|exact| exact.flux_right),
        content_exact: exact.map(|exact| exact.content),
        at_jump: if is_at_jump { Some(true) } else { None },
    }
}

/// The exact profiles on a finer mesh, where the scheme's own is too coarse to draw them on.
fn exact_curves(problem: &Problem, answer: &Answer) -> Result<Vec<CurveRow>, SolveError> {
    let length = problem.end_position(Side::Right) - problem.end_position(Side::Left);
    let mut counts = Vec::new();
    for (layer, own) in problem.layers.iter().zip(answer.mesh.intervals()) {
        let wanted = (CURVE_INTERVALS * layer.thickness / length - COUNT_ROUNDING).ceil();
        counts.push(wanted.max(own as f64));
    }
    let mesh = Mesh::from_counts(problem, counts)?;
    if answer.is_estimate || mesh.node_count() as f64 <= CURVE_GAIN * answer.mesh.node_count() as f64 {
        return Ok(Vec::new());
    }

    let solution = Exact::new(problem)?;
    let places: Vec<Place> = mesh.places(problem).collect();
    let times: Vec<f64> = answer.snapshots.iter().map(|snapshot| snapshot.time).collect();
    let crowds = Crowds::among(problem, &times);
    let mut values_at = crowds.interpolating(|time| solution.values(time, &places));
    let mut rows = Vec::new();
    for time in times {
        let values = values_at(time)?;
        for ((place, (layer, node)), exact) in places.iter().zip(mesh.nodes()).zip(values) {
            rows.push(CurveRow { time, layer: layer + 1, node, x: place.x, exact });
        }
    }
    Ok(rows)
}
