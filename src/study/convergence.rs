//! The `[convergence]` and `[time_convergence]` studies.

use super::{NODE_WORK, Outcome, Task, reference_name};
use crate::accuracy::{REFINEMENT_GAIN, refined_profile};
use crate::exact::{ACCURACY, Exact, Expansion};
use crate::experiment::{Convergence, Refine};
use crate::numeric::{extent, max_abs};
use crate::problem::{Place, Problem};
use crate::solver::{Mesh, Options, Run, Sampling, Schedule, Scheme, SolveError, System};
use crate::table::{ConvergenceRow, ExpansionRow, Rows};

/// A relative error below this may be mostly rounding, in the run or in its reference.
const NOISE: f64 = 1e-11;

pub(super) fn tasks<'a>(
    problem: &'a Problem,
    study: &'a Convergence,
    options: Options,
) -> Result<Vec<Task<'a>>, SolveError> {
    let options = Options { allow_unstable: study.allow_unstable, ..options };
    let (mut tasks, mut total) = (Vec::new(), 0.0);
    for &scheme in &study.schemes {
        for (mesh, dt) in &study.levels {
            let (system, schedule) = (System::new(problem, mesh)?, Schedule::uniform(*dt, study.time)?);
            let work =
                Run::plan(&system.operator, scheme, &schedule, Sampling::Nodes, &[study.time], options)?.work
                    + NODE_WORK * mesh.node_count() as f64;
            total += work;
            options.check_work(total)?;
            tasks.push(Task::new(&study.place, work, move || {
                measure(problem, study, scheme, (mesh, *dt), options)
            }));
        }
    }
    if study.refine == Refine::Space {
        tasks.push(Task::new(&study.place, 0.0, move || compare_references(problem, study)));
    }
    Ok(tasks)
}

fn measure(
    problem: &Problem,
    study: &Convergence,
    scheme: Scheme,
    (mesh, dt): (&Mesh, f64),
    options: Options,
) -> Result<Outcome, SolveError> {
    let (system, time) = (System::new(problem, mesh)?, study.time);
    let schedule = Schedule::uniform(dt, time)?;
    let run = Run::plan(&system.operator, scheme, &schedule, Sampling::Nodes, &[time], options)?;
    let values = run.profiles()?.swap_remove(0).values;

    let exact = exact_reference(&system, study)?;
    let is_estimate = exact.is_none();
    let (reference, gain) = match (exact, study.refine) {
        (Some(exact), _) => (exact, 1.0),
        (None, Refine::Space) => {
            let fine = mesh.bisected()?;
            (fine.coarsen(&refined_profile(problem, &fine, time, dt / 2.0, options)?), REFINEMENT_GAIN)
        }
        (None, Refine::Time) => (refined_profile(problem, mesh, time, dt / 32.0, options)?, 1.0),
    };
    let errors: Vec<f64> =
        values.iter().zip(&reference).map(|(value, reference)| gain * (value - reference)).collect();
    let largest_error = max_abs(errors.iter().copied());
    let row = ConvergenceRow {
        refine: study.refine.name(),
        scheme: scheme.name(),
        h: max_abs((0..problem.layers.len()).map(|layer| mesh.spacing(layer))),
        dt,
        unknowns: system.unknowns(),
        error_l2: euclidean_norm(&errors) / euclidean_norm(&reference),
        error_max: largest_error / max_abs(reference.iter().copied()),
        time,
        steps: schedule.steps_to(time) as usize,
        reference: reference_name(is_estimate),
        engine: run.route().name(),
        ..ConvergenceRow::default()
    };
    // Rounding keeps the size of the initial data, however far the solution has decayed.
    let initial = mesh.places(problem).map(|place| problem.initial_value(place.layer, place.offset));
    let rounding = NOISE * max_abs(initial.chain(reference));
    let is_meaningful = row.error_max.is_finite() && row.error_max > 0.0 && largest_error >= rounding;
    let caution = "some errors here are as small as rounding, or the solution is zero, so their \
        ratios mean nothing; choose an earlier time or a coarser sequence";
    let warnings = if is_meaningful { Vec::new() } else { vec![study.place.saying(caution)] };
    Ok(Outcome { rows: Rows { convergence: vec![row], ..Rows::default() }, warnings, ..Outcome::default() })
}

/// The profile without the error that the study measures, where that can be had exactly.
fn exact_reference(system: &System, study: &Convergence) -> Result<Option<Vec<f64>>, SolveError> {
    if study.refine == Refine::Time {
        return Ok(system.solve_exactly_in_time(study.time).map(|profile| profile.values));
    }
    let Some(exact) = Exact::confirmed_at(system.problem(), &[study.time])? else { return Ok(None) };
    let places: Vec<Place> = system.mesh().places(system.problem()).collect();
    Ok(Some(exact.sample(study.time, &places)?.0))
}

/// Scaled first, so that the squares neither overflow nor underflow.
fn euclidean_norm(values: &[f64]) -> f64 {
    let scale = max_abs(values.iter().copied()).max(f64::MIN_POSITIVE);
    scale * values.iter().map(|value| (value / scale).powi(2)).sum::<f64>().sqrt()
}

/// Checks the Laplace inversion against the paper's own reference, wherever that can be had.
fn compare_references(problem: &Problem, study: &Convergence) -> Result<Outcome, SolveError> {
    let time = study.time;
    let Ok(expansion) = Expansion::new(problem, time) else { return Ok(Outcome::default()) };
    let Some(exact) = Exact::confirmed_at(problem, &[time])? else { return Ok(Outcome::default()) };
    let places: Vec<Place> = Mesh::uniform(problem, 16)?.places(problem).collect();
    let (inverted, summed) = (exact.values(time, &places)?, expansion.values(&places)?);
    let (low, high) = extent(exact.values(0.0, &places)?.into_iter().chain(inverted.iter().copied()));
    let gap = max_abs(inverted.iter().zip(summed).map(|(a, b)| a - b));
    let row = ExpansionRow { time, terms: expansion.rates().len(), difference: gap / (high - low) };
    let agrees = gap <= ACCURACY * (high - low) + 1e-12 * max_abs([low, high]);
    let doubt = "the eigenfunction expansion differs from the Laplace inversion by more than 1e-9; \
        errors are measured against the inversion";
    let warnings = (!agrees).then(|| study.place.saying(doubt)).into_iter().collect();
    Ok(Outcome { rows: Rows { expansion: vec![row], ..Rows::default() }, warnings, ..Outcome::default() })
}

/// Fills in each row's ratio to the row before it, and the order that this implies.
pub(super) fn fill_rates(rows: &mut [ConvergenceRow]) {
    for index in 1..rows.len() {
        let (before, row) = (rows[index - 1].clone(), &mut rows[index]);
        if (before.refine, before.scheme) == (row.refine, row.scheme) {
            let refinement = libm::log(before.h / row.h * (before.dt / row.dt));
            let rates = |ratio: f64| (Some(ratio), Some(libm::log(ratio) / refinement));
            (row.ratio_l2, row.order_l2) = rates(before.error_l2 / row.error_l2);
            (row.ratio_max, row.order_max) = rates(before.error_max / row.error_max);
        }
    }
}
