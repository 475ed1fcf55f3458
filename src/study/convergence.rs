//! The `[convergence]` and `[time_convergence]` studies.

use super::task::{NODE_WORK, Outcome, Task, reference_name};
use crate::accuracy::{REFINEMENT_GAIN, refined_profile};
use crate::exact::{ACCURACY, Exact, Expansion};
use crate::experiment::{Convergence, Refine};
use crate::formula::Interval;
use crate::numeric::{euclidean_norm, max_abs, max_difference};
use crate::problem::{Place, Problem};
use crate::solver::{Mesh, Operator, Options, Run, Sampling, Schedule, Scheme, SolveError, System};
use crate::table::{ConvergenceRow, ExpansionRow, Rows};

/// Empirical: a relative error below this may be mostly rounding, in the run or in its reference.
const NOISE: f64 = 1e-11;
/// Derived: steps this many times shorter leave a thousandth of Crank-Nicolson's error in the reference.
const TIME_REFINEMENT: f64 = 32.0;
/// Empirical: the intervals in each layer at whose nodes the two exact solutions are compared.
const COMPARED_INTERVALS: usize = 16;
/// Empirical: what rounding alone leaves between them, as a fraction of the size of `u`.
const ROUNDING: f64 = 1e-12;

pub(super) fn tasks<'a>(
    problem: &'a Problem,
    study: &'a Convergence,
    options: Options,
) -> Result<Vec<Task<'a>>, SolveError> {
    let options = Options { allow_unstable: study.allow_unstable, ..options };
    let mut tasks = Vec::new();
    let mut total_work = 0.0;
    for &scheme in &study.schemes {
        for &(ref mesh, dt) in &study.levels {
            let operator = Operator::new(problem, mesh)?;
            let schedule = Schedule::uniform(dt, study.time)?;
            let run = Run::plan(&operator, scheme, &schedule, Sampling::Nodes, &[study.time], options)?;
            let work = run.work + NODE_WORK * mesh.node_count() as f64;
            total_work += work;
            options.check_work(total_work)?;
            tasks.push(Task::new(&study.place, work, move || {
                measure(problem, study, scheme, mesh, dt, options)
            }));
        }
    }
    if study.refine == Refine::Space {
        tasks.push(Task::new(&study.place, 0.0, move || compare_references(problem, study)));
    }
    Ok(tasks)
}

/// One row: the error of one scheme with one mesh and step.
fn measure(
    problem: &Problem,
    study: &Convergence,
    scheme: Scheme,
    mesh: &Mesh,
    dt: f64,
    options: Options,
) -> Result<Outcome, SolveError> {
    let time = study.time;
    let system = System::new(problem, mesh)?;
    let schedule = Schedule::uniform(dt, time)?;
    let run = Run::plan(&system.operator, scheme, &schedule, Sampling::Nodes, &[time], options)?;
    let values = run.profiles()?.swap_remove(0).values;

    let reference = Reference::of(&system, study, dt, options)?;
    let error = |(value, expected): (&f64, &f64)| reference.gain * (value - expected);
    let errors: Vec<f64> = values.iter().zip(&reference.values).map(error).collect();
    let largest_error = max_abs(errors.iter().copied());
    let row = ConvergenceRow {
        refine: study.refine.name(),
        scheme: scheme.name(),
        h: max_abs((0..problem.layers.len()).map(|layer| mesh.spacing(layer))),
        dt,
        unknowns: system.unknowns(),
        error_l2: euclidean_norm(&errors) / euclidean_norm(&reference.values),
        error_max: largest_error / max_abs(reference.values.iter().copied()),
        time,
        steps: schedule.steps_to(time) as usize,
        reference: reference_name(reference.is_estimate),
        engine: run.route().name(),
        ..ConvergenceRow::default()
    };

    // Rounding keeps the size of the initial data, however far the solution has decayed.
    let initial = mesh.places(problem).map(|place| problem.initial_value(place.layer, place.offset));
    let rounding = NOISE * max_abs(initial.chain(reference.values));
    let is_meaningful = row.error_max.is_finite() && row.error_max > 0.0 && largest_error >= rounding;
    let mut outcome = Outcome::from(Rows { convergence: vec![row], ..Rows::default() });
    if !is_meaningful {
        outcome.warnings.push(study.place.saying(
            "some errors here are as small as rounding, or the solution is zero, so their \
             ratios mean nothing; choose an earlier time or a coarser sequence",
        ));
    }
    Ok(outcome)
}

/// The profile without the error that a study measures.
struct Reference {
    values: Vec<f64>,
    /// What a difference from it must be multiplied by to give the error.
    gain: f64,
    is_estimate: bool,
}

impl Reference {
    /// An exact one where that can be had, and otherwise a finer run than the one with step `dt`.
    fn of(system: &System, study: &Convergence, dt: f64, options: Options) -> Result<Self, SolveError> {
        let problem = system.problem();
        let mesh = system.mesh();
        let time = study.time;
        let exact = |values| Self { values, gain: 1.0, is_estimate: false };
        match study.refine {
            Refine::Space => {
                if let Some(solution) = Exact::confirmed_at(problem, &[time])? {
                    let places: Vec<Place> = mesh.places(problem).collect();
                    let (values, _) = solution.sample(time, &places)?;
                    return Ok(exact(values));
                }
                let fine = mesh.bisected()?;
                let values = fine.coarsen(&refined_profile(problem, &fine, time, dt / 2.0, options)?);
                Ok(Self { values, gain: REFINEMENT_GAIN, is_estimate: true })
            }
            Refine::Time => {
                if let Some(profile) = system.solve_exactly_in_time(time) {
                    return Ok(exact(profile.values));
                }
                let values = refined_profile(problem, mesh, time, dt / TIME_REFINEMENT, options)?;
                Ok(Self { values, gain: 1.0, is_estimate: true })
            }
        }
    }
}

/// Checks the Laplace inversion against the paper's own reference, wherever that can be had.
fn compare_references(problem: &Problem, study: &Convergence) -> Result<Outcome, SolveError> {
    let time = study.time;
    let Ok(expansion) = Expansion::new(problem, time) else { return Ok(Outcome::default()) };
    let Some(exact) = Exact::confirmed_at(problem, &[time])? else { return Ok(Outcome::default()) };
    let places: Vec<Place> = Mesh::uniform(problem, COMPARED_INTERVALS)?.places(problem).collect();
    let inverted = exact.values(time, &places)?;
    let gap = max_difference(&inverted, &expansion.values(&places)?);
    let range = Interval::around(problem.initial_values(&places).into_iter().chain(inverted));

    let row = ExpansionRow { time, terms: expansion.rates().len(), difference: gap / range.width() };
    let mut outcome = Outcome::from(Rows { expansion: vec![row], ..Rows::default() });
    let agrees = gap <= ACCURACY * range.width() + ROUNDING * range.magnitude();
    if !agrees {
        outcome.warnings.push(study.place.saying(
            "the eigenfunction expansion differs from the Laplace inversion by more than 1e-9; \
             errors are measured against the inversion",
        ));
    }
    Ok(outcome)
}

/// Fills in each row's ratio to the row before it, and the order that this implies.
pub(super) fn fill_rates(rows: &mut [ConvergenceRow]) {
    for index in 1..rows.len() {
        let before = rows[index - 1].clone();
        let row = &mut rows[index];
        if before.refine != row.refine || before.scheme != row.scheme {
            continue;
        }
        // Only one of the spacing and the step changes in a study.
        let refinement = libm::log(before.h / row.h * (before.dt / row.dt));
        let ratio_l2 = before.error_l2 / row.error_l2;
        let ratio_max = before.error_max / row.error_max;
        row.ratio_l2 = Some(ratio_l2);
        row.ratio_max = Some(ratio_max);
        row.order_l2 = Some(libm::log(ratio_l2) / refinement);
        row.order_max = Some(libm::log(ratio_max) / refinement);
    }
}
