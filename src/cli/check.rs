//! `check`: validates, and says what a run would involve.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::arguments::{Effort, EngineFlag, Folder};
use super::console;
use super::status::Status;
use crate::batch::{self, Batch, Case, Inputs};
use crate::experiment::Experiment;
use crate::report;
use crate::solver::{Mesh, System};
use crate::stability::Stability;
use crate::study::Plan;
use crate::text::{counted, significant};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Experiment files [default: those that `all` would run]
    #[arg(value_name = "FILE", conflicts_with = "experiments")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    engine: EngineFlag,
    #[command(flatten)]
    effort: Effort,
}

pub(super) fn main(arguments: &Arguments) -> Result<Status> {
    let options = arguments.effort.apply(arguments.engine.get());
    let inputs = if arguments.files.is_empty() {
        arguments.folder.announce();
        arguments.folder.inputs()?
    } else {
        Inputs::from_files(&arguments.files)?
    };
    let mut status = Status::Success;
    let mut cases = batch::load(&inputs);
    for case in &mut cases {
        if let Some(experiment) = &case.experiment {
            let plan = Plan::new(experiment, options);
            show_plan(case.name(), experiment, &plan);
            case.failures = plan.refusals;
        }
        console::show_remarks(case);
        if !case.failures.is_empty() {
            status = Status::Failure;
        }
    }

    // Claims and the notebook speak of rows, so they can be checked only against a run.
    let has_claims = |case: &Case| case.experiment.as_ref().is_some_and(|found| !found.claims.is_empty());
    cases.retain(|case| inputs.notebook.is_some() || has_claims(case));
    let was_sound: Vec<bool> = cases.iter().map(|case| case.failures.is_empty()).collect();
    let batch = Arc::new(Batch::rehearse(cases, options)?);
    for (case, _) in batch.cases.iter().zip(was_sound).filter(|(_, was_sound)| *was_sound) {
        status = status.max(check_claims(&batch, case));
    }
    if inputs.notebook.is_some() {
        let folder = arguments.folder.path().unwrap_or(Path::new(""));
        match report::check_notebook(&batch, &inputs) {
            Ok(warnings) => {
                warnings.iter().for_each(|warning| console::alert("warning", warning.within(folder)))
            }
            Err(fault) => {
                console::alert("error", fault.within(folder));
                status = Status::Failure;
            }
        }
    }
    Ok(status)
}

fn check_claims(batch: &Batch, case: &Case) -> Status {
    let Some(experiment) = case.experiment.as_ref().filter(|_| case.failures.is_empty()) else {
        console::say(format_args!(
            "{}: a short trial run did not finish, so the rows that claims and the notebook name are not checked",
            case.name()
        ));
        return Status::Success;
    };
    let mistakes = batch.results.mismatches(case.name(), &experiment.claims);
    for mistake in &mistakes {
        console::alert("error", mistake.within(&case.file.folder));
    }
    if mistakes.is_empty() { Status::Success } else { Status::Failure }
}

fn show_plan(name: &str, experiment: &Experiment, plan: &Plan) {
    let layers = counted(experiment.problem.layers.len(), "layer");
    let numbers = experiment.claims.iter().map(|claim| claim.numbers.len()).sum();
    console::say(format_args!("{name}: {layers}, {}", counted(numbers, "printed number")));
    let runs = counted(plan.runs(), "run");
    console::say(format_args!("  work ahead: {runs}, about {} node-steps", significant(plan.work(), 1)));
    show_limits(experiment);
}

fn show_limits(experiment: &Experiment) {
    let solution = experiment.solution.as_ref().map(|study| study.request.mesh.as_ref());
    if solution == Some(None) {
        console::say("  [solution]: the mesh, and so its step limits, will be chosen to meet the tolerance");
    }
    let finest = experiment.convergence.iter().filter_map(|study| {
        let mesh = study.levels.iter().map(|level| &level.0).max_by_key(|mesh| mesh.node_count())?;
        Some((study.refine.section(), mesh))
    });
    let stability = experiment.stability.as_ref().map(|study| ("stability", &study.mesh));
    let meshes: Vec<(&str, &Mesh)> = solution
        .flatten()
        .map(|mesh| ("solution", mesh))
        .into_iter()
        .chain(finest)
        .chain(stability)
        .collect();
    for (study, system) in meshes
        .into_iter()
        .filter_map(|(study, mesh)| Some((study, System::new(&experiment.problem, mesh).ok()?)))
    {
        let Stability { dt_classical, dt_sufficient, dt_sharp, .. } = Stability::of(&system);
        console::say(format_args!(
            "  [{study}], {}: forward Euler's step limits are {dt_classical:.4e} classical, \
             {dt_sufficient:.4e} sufficient, {dt_sharp:.4e} sharp",
            counted(system.mesh().node_count(), "node")
        ));
    }
}
