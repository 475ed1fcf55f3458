//! `check`: validates, and says what a run would involve.

use std::path::PathBuf;

use anyhow::Result;

use super::arguments::{Effort, EngineFlag, Folder};
use super::{Status, console};
use crate::batch::{self, Inputs};
use crate::experiment::Experiment;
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
    for mut case in batch::load(&inputs) {
        if let Some(experiment) = &case.experiment {
            let plan = Plan::new(experiment, options);
            let claims: usize = experiment.claims.iter().map(|claim| claim.numbers.len()).sum();
            let (layers, runs) =
                (counted(experiment.problem.layers.len(), "layer"), counted(plan.runs(), "run"));
            console::say(format_args!("{}: {layers}, {}", case.name(), counted(claims, "printed number")));
            console::say(format_args!(
                "  work ahead: {runs}, about {} node-steps",
                significant(plan.work(), 1)
            ));
            show_limits(experiment);
            case.failures = plan.refusals;
        }
        console::show_remarks(&case);
        status = status.max(if case.failures.is_empty() { Status::Success } else { Status::Failure });
    }
    Ok(status)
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
            counted(system.mesh.node_count(), "node")
        ));
    }
}
