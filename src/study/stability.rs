//! The `[stability]` study.

use super::{NODE_WORK, Outcome, Task, growth};
use crate::experiment::StabilityStudy;
use crate::problem::Problem;
use crate::solver::{Mesh, SolveError, System};
use crate::stability::Stability;
use crate::table::{ConditionRow, EigenvalueRow, LimitRow, RadiusRow, Rows, SweepRow};

/// Eigenvalues times unknowns worth computing for a picture of the spectrum.
const SPECTRUM_BUDGET: usize = 20_000;

pub(super) fn tasks<'a>(problem: &'a Problem, study: &'a StabilityStudy) -> Vec<Task<'a>> {
    let work = |mesh: &Mesh| NODE_WORK * mesh.node_count() as f64;
    let mut tasks = vec![Task::new(&study.place, 2.0 * work(&study.mesh), move || analyse(problem, study))];
    for sweep in study.sweep.iter() {
        tasks.extend(sweep.points.iter().map(|(value, problem, mesh)| {
            Task::new(&study.place, work(mesh), move || {
                let Stability { dt_classical, dt_sufficient, dt_sharp, .. } =
                    Stability::of(&System::new(problem, mesh)?);
                let row = SweepRow {
                    parameter: sweep.parameter.clone(),
                    value: *value,
                    dt_classical,
                    dt_sufficient,
                    dt_sharp,
                };
                Ok(Rows { sweep: vec![row], ..Rows::default() }.into())
            })
        }));
    }
    tasks
}

fn analyse(problem: &Problem, study: &StabilityStudy) -> Result<Outcome, SolveError> {
    let system = System::new(problem, &study.mesh)?;
    let stability = Stability::of(&system);
    let Stability { dt_classical, dt_sufficient, dt_sharp, .. } = stability;
    let limits = LimitRow {
        dt_classical,
        dt_sufficient,
        dt_sharp,
        binding: stability.binding(),
        classical_over_sufficient: dt_classical / dt_sufficient,
    };
    let conditions = stability.conditions.iter().map(|condition| ConditionRow {
        layer: condition.layer + 1,
        node: condition.node,
        condition: condition.kind.to_string(),
        centre: condition.centre,
        radius: condition.radius,
        dt: condition.dt,
    });
    let radii = study.schemes.iter().flat_map(|&scheme| study.steps.iter().map(move |&dt| (scheme, dt))).map(
        |(scheme, dt)| RadiusRow {
            scheme: scheme.name(),
            dt,
            radius: stability.spectral_radius(scheme, dt),
            stable: stability.is_stable(scheme, dt),
        },
    );
    let rows = Rows {
        limits: vec![limits],
        conditions: conditions.collect(),
        eigenvalues: spectrum(&system),
        spectral_radius: radii.collect(),
        growth: growth::rows(&system.operator, &stability, &study.steps)?,
        ..Rows::default()
    };
    let caution =
        "the source depends on u, which these step limits leave out, so they carry no guarantee of stability";
    let warnings = (!problem.is_linear()).then(|| study.place.saying(caution)).into_iter().collect();
    Ok(Outcome { rows, warnings, ..Outcome::default() })
}

/// Every eigenvalue of a small system; of a large one, an even selection with both extremes.
fn spectrum(system: &System) -> Vec<EigenvalueRow> {
    let unknowns = system.unknowns();
    let count = (SPECTRUM_BUDGET / unknowns.max(1)).max(2).min(unknowns);
    let indices = (0..count).map(|pick| pick * (unknowns - 1) / (count - 1).max(1));
    indices
        .filter_map(|index| Some(EigenvalueRow { index: index + 1, eigenvalue: system.eigenvalue(index)? }))
        .collect()
}
