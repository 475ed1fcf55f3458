//! The `[solution]` study: profiles, probes, balance and steady values, with the error stated.

use super::{NODE_WORK, Outcome, Task, failure_at, history, reference_name};
use crate::accuracy::{self, AccuracyError, Answer, Request};
use crate::exact::Exact;
use crate::experiment::SolutionStudy;
use crate::problem::{Place, Problem};
use crate::solver::{Mesh, Operator, Options, Run, Sampling, Schedule, Scheme, SolveError, check_times};
use crate::table::{AccuracyRow, BalanceRow, CurveRow, MeshRow, ProbeRow, ProfileRow, Rows, SteadyRow};
use crate::text::listed;

/// Intervals across the stack that make the exact profile look like a curve.
const CURVE_INTERVALS: f64 = 120.0;

pub(super) fn tasks<'a>(
    problem: &'a Problem,
    study: &'a SolutionStudy,
    options: Options,
) -> Result<Vec<Task<'a>>, SolveError> {
    let request = request(study, options);
    let times = &request.times;
    let mut work = NODE_WORK
        * (times.len() * request.mesh.as_ref().map_or(100 * problem.layers.len(), Mesh::node_count)) as f64;
    if let (Some(mesh), Some(dt)) = (&request.mesh, request.dt) {
        let (operator, schedule) =
            (Operator::new(problem, mesh)?, Schedule::uniform(dt, check_times(problem, times)?)?);
        work += Run::plan(
            &operator,
            request.scheme.unwrap_or(Scheme::CrankNicolson),
            &schedule,
            Sampling::Nodes,
            times,
            request.options,
        )?
        .work;
    }
    let mut tasks = vec![Task::new(&study.place, work, move || solve(problem, study, request))];
    if let Ok(exact) = Exact::new(problem) {
        tasks.push(Task::new(&study.place, NODE_WORK * 60.0 * problem.layers.len() as f64, move || {
            steady(&exact, study)
        }));
    }
    Ok(tasks)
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
    let answer = loop {
        match accuracy::solve(problem, &request) {
            Ok(answer) => break answer,
            Err(AccuracyError::Unmet { reason, best }) => {
                outcome.failures.extend(study.is_binding.then(|| failure_at(&study.place, reason)));
                break *best;
            }
            // The times before a blow-up still have their answers.
            Err(AccuracyError::Failed(
                error @ (SolveError::BlowUp { time } | SolveError::NoConvergence { time }),
            )) => {
                let before = request.times.len();
                request.times.retain(|&earlier| earlier < 0.99 * time);
                outcome.failures.push(failure_at(&study.place, error));
                if request.times.is_empty() || request.times.len() == before {
                    return Ok(outcome);
                }
            }
            Err(AccuracyError::Failed(error)) => return Err(error),
        }
    };
    outcome.warnings = answer.warnings.iter().map(|warning| study.place.saying(warning)).collect();
    let history_times = history::sample_times(problem, &request.times)?;
    outcome.rows = history::rows(problem, &request, &answer, &answer.probes, history_times)?;
    outcome.rows.exact_curves = exact_curves(problem, &answer)?;
    outcome.rows.accuracy.push(accuracy_row(study, &request, &answer));
    add_readings(&mut outcome.rows, problem, &answer);
    // The rows hold the readings now, and a second copy of a large mesh's would only take memory.
    outcome.solution = Some((request, Answer { snapshots: Vec::new(), ..answer }));
    Ok(outcome)
}

pub(super) fn accuracy_row(study: &SolutionStudy, request: &Request, answer: &Answer) -> AccuracyRow {
    let free = [
        (request.scheme.is_none(), "scheme"),
        (request.mesh.is_none(), "mesh"),
        (request.dt.is_none(), "steps"),
    ];
    let end = request.times.iter().copied().fold(0.0, f64::max);
    let (dt_min, dt_max) = if end > 0.0 { answer.schedule.step_range() } else { (f64::NAN, f64::NAN) };
    AccuracyRow {
        scheme: answer.scheme.name(),
        nodes: answer.mesh.node_count(),
        steps: answer.schedule.steps_to(end) as usize,
        dt_min,
        dt_max,
        chosen: listed(&free.iter().filter(|part| part.0).map(|part| part.1).collect::<Vec<_>>()),
        tolerance: study.is_binding.then_some(request.tolerance),
        error: answer.error,
        flux_error: answer.flux_error,
        range: answer.scales.value,
        reference: reference_name(answer.is_estimate),
        engine: answer.route.name(),
    }
}

fn add_readings(rows: &mut Rows, problem: &Problem, answer: &Answer) {
    let mesh = &answer.mesh;
    let mesh_row = |layer: usize| MeshRow {
        layer: layer + 1,
        intervals: mesh.intervals_in(layer),
        spacing: mesh.spacing(layer),
    };
    rows.mesh = (0..problem.layers.len()).map(mesh_row).collect();
    rows.profiles.reserve_exact(mesh.node_count() * answer.snapshots.len());
    for snapshot in &answer.snapshots {
        let (time, computed, exact) = (snapshot.time, &snapshot.computed, snapshot.exact.as_ref());
        rows.profiles.extend(mesh.places(problem).zip(mesh.nodes()).enumerate().map(
            |(index, (place, (layer, node)))| ProfileRow {
                time,
                layer: layer + 1,
                node,
                x: place.x,
                u: computed.nodes[index],
                exact: exact.map(|exact| exact.nodes[index]),
            },
        ));
        rows.probes.extend(answer.probes.iter().enumerate().map(|(index, place)| ProbeRow {
            time,
            x: place.x,
            layer: place.layer + 1,
            u: computed.probes[index],
            exact: exact.map(|exact| exact.probes[index]),
        }));
        rows.balance.push(BalanceRow {
            time,
            flux_left: computed.balance.flux_left,
            flux_right: computed.balance.flux_right,
            content: computed.balance.content,
            flux_left_exact: exact.map(|exact| exact.balance.flux_left),
            flux_right_exact: exact.map(|exact| exact.balance.flux_right),
            content_exact: exact.map(|exact| exact.balance.content),
            at_jump: (time > 0.0 && answer.jump_times.contains(&time)).then_some(true),
        });
    }
}

/// The exact profiles on a finer mesh, where the scheme's own is too coarse to draw them on.
fn exact_curves(problem: &Problem, answer: &Answer) -> Result<Vec<CurveRow>, SolveError> {
    let length = problem.edges[problem.layers.len()] - problem.edges[0];
    let wanted =
        problem.layers.iter().map(|layer| (CURVE_INTERVALS * layer.thickness / length - 1e-6).ceil());
    let counts = wanted.zip(answer.mesh.intervals()).map(|(wanted, own)| wanted.max(own as f64));
    let mesh = Mesh::from_counts(problem, counts.collect())?;
    if answer.is_estimate || mesh.node_count() <= 3 * answer.mesh.node_count() / 2 {
        return Ok(Vec::new());
    }
    let exact = Exact::new(problem)?;

    let (places, mut rows): (Vec<Place>, _) = (mesh.places(problem).collect(), Vec::new());
    for time in answer.snapshots.iter().map(|snapshot| snapshot.time) {
        let points = places.iter().zip(mesh.nodes()).zip(exact.values(time, &places)?);
        rows.extend(points.map(|((place, (layer, node)), exact)| CurveRow {
            time,
            layer: layer + 1,
            node,
            x: place.x,
            exact,
        }));
    }
    Ok(rows)
}
