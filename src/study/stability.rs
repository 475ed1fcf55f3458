//! The `[stability]` study.

use super::growth;
use super::task::{NODE_WORK, Outcome, Task};
use crate::experiment::{StabilityStudy, SweepPoint};
use crate::problem::Problem;
use crate::solver::{Mesh, SolveError, System};
use crate::stability::{Condition, Stability};
use crate::table::{ConditionRow, EigenvalueRow, LimitRow, RadiusRow, Rows, SweepRow};

/// Empirical: eigenvalues times unknowns worth computing for a picture of the spectrum.
const SPECTRUM_BUDGET: usize = 20_000;

pub(super) fn tasks<'a>(problem: &'a Problem, study: &'a StabilityStudy) -> Vec<Task<'a>> {
    let work = |mesh: &Mesh| NODE_WORK * mesh.node_count() as f64;
    let mut tasks = vec![Task::new(&study.place, 2.0 * work(&study.mesh), move || analyse(problem, study))];
    if let Some(sweep) = &study.sweep {
        for SweepPoint { value, problem, mesh } in &sweep.points {
            tasks.push(Task::new(&study.place, work(mesh), move || {
                sweep_point(&sweep.parameter, *value, problem, mesh)
            }));
        }
    }
    tasks
}

fn sweep_point(parameter: &str, value: f64, problem: &Problem, mesh: &Mesh) -> Result<Outcome, SolveError> {
    let Stability { dt_classical, dt_sufficient, dt_sharp, .. } = Stability::of(&System::new(problem, mesh)?);
    let row = SweepRow { parameter: parameter.to_owned(), value, dt_classical, dt_sufficient, dt_sharp };
    Ok(Rows { sweep: vec![row], ..Rows::default() }.into())
}

fn analyse(problem: &Problem, study: &StabilityStudy) -> Result<Outcome, SolveError> {
    let system = System::new(problem, &study.mesh)?;
    let stability = Stability::of(&system);
    let mut outcome = Outcome::from(Rows {
        limits: vec![limit_row(&stability)],
        conditions: stability.conditions.iter().map(condition_row).collect(),
        eigenvalues: spectrum(&system),
        spectral_radius: radii(&stability, study),
        growth: growth::rows(&system.operator, &stability, &study.steps)?,
        ..Rows::default()
    });
    outcome.warnings.extend(stability.caveats.iter().map(|caveat| study.place.saying(caveat)));
    Ok(outcome)
}

fn limit_row(stability: &Stability) -> LimitRow {
    let &Stability { dt_classical, dt_sufficient, dt_sharp, .. } = stability;
    LimitRow {
        dt_classical,
        dt_sufficient,
        dt_sharp,
        binding: stability.binding(),
        classical_over_sufficient: dt_classical / dt_sufficient,
        caveat: stability.caveats.iter().map(ToString::to_string).collect::<Vec<_>>().join("; "),
    }
}

fn condition_row(condition: &Condition) -> ConditionRow {
    ConditionRow {
        layer: condition.layer + 1,
        node: condition.node,
        condition: condition.kind.to_string(),
        centre: condition.centre,
        radius: condition.radius,
        dt: condition.dt,
    }
}

fn radii(stability: &Stability, study: &StabilityStudy) -> Vec<RadiusRow> {
    let mut rows = Vec::new();
    for &scheme in &study.schemes {
        for &dt in &study.steps {
            let radius = stability.spectral_radius(scheme, dt);
            rows.push(RadiusRow {
                scheme: scheme.name(),
                dt,
                radius,
                stable: stability.is_stable(scheme, dt),
            });
        }
    }
    rows
}

/// Every eigenvalue of a small system; of a large one, an even selection with both extremes.
fn spectrum(system: &System) -> Vec<EigenvalueRow> {
    let unknowns = system.unknowns();
    let count = (SPECTRUM_BUDGET / unknowns.max(1)).max(2).min(unknowns);
    let mut rows = Vec::new();
    for pick in 0..count {
        let index = pick * (unknowns - 1) / (count - 1).max(1);
        if let Some(eigenvalue) = system.eigenvalue(index) {
            rows.push(EigenvalueRow { index: index + 1, eigenvalue });
        }
    }
    rows
}
