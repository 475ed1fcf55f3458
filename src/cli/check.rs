//! `check`: validates, and says what a run would involve.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;

use super::arguments::{Effort, EngineFlag, Folder, Settings};
use super::console;
use super::status::Status;
use crate::batch::{self, Batch, Case, Inputs};
use crate::experiment::Experiment;
use crate::problem::Problem;
use crate::report;
use crate::solver::{Mesh, Options, System};
use crate::stability::Stability;
use crate::study::Plan;
use crate::table::{Dimension, FileRow};
use crate::text::{LONGEST_QUOTE, clipped, counted, listed, listed_in_part, significant};

/// The layers that are listed, and the characters said of a file. Chosen: a few lines of each.
const MOST_LAYERS: usize = 20;
const LONGEST_LINE: usize = 600;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Experiment files [default: those that `all` would run]
    #[arg(value_name = "FILE", conflicts_with = "experiments")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    settings: Settings,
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
    let inputs = inputs.with_settings(&arguments.settings.set);
    let mut cases = batch::load(&inputs)?;
    let mut status = Status::Success;
    for case in &mut cases {
        status = status.max(check_plan(case, options));
    }

    // Claims and the notebook speak of rows, so they can be checked only against a run.
    cases.retain(|case| inputs.notebook.is_some() || has_claims(case));
    let was_sound: Vec<bool> = cases.iter().map(|case| case.failures.is_empty()).collect();
    let batch = Arc::new(Batch::rehearse(cases, options)?);
    for (case, was_sound) in batch.cases.iter().zip(was_sound) {
        if was_sound {
            status = status.max(check_claims(&batch, case));
        }
    }
    if inputs.notebook.is_some() {
        let folder = arguments.folder.path().unwrap_or(Path::new(""));
        status = status.max(check_notebook(&batch, &inputs, folder));
    }
    Ok(status)
}

/// Shows what a run would do, and leaves what it would refuse among the case's failures.
fn check_plan(case: &mut Case, options: Options) -> Status {
    if let Some(experiment) = &case.experiment {
        let plans = Plan::all_of(experiment, options);
        show_plan(case.name(), experiment, &plans);
        case.failures.extend(experiment.variation.gathered(plans.iter().map(|plan| &plan.refusals[..])));
    }
    console::show_remarks(case);
    if case.failures.is_empty() { Status::Success } else { Status::Failure }
}

fn has_claims(case: &Case) -> bool {
    case.experiment.as_ref().is_some_and(|experiment| !experiment.claims.is_empty())
}

fn check_claims(batch: &Batch, case: &Case) -> Status {
    let experiment = match &case.experiment {
        Some(experiment) if case.failures.is_empty() => experiment,
        _ => {
            console::say(format_args!(
                "{}: a short trial run did not finish, so the rows that claims and the notebook name are not checked",
                case.name()
            ));
            return Status::Success;
        }
    };
    let mistakes = batch.results.mismatches(case.name(), &experiment.claims);
    for mistake in &mistakes {
        console::alert("error", mistake.within(&case.file.folder));
    }
    if mistakes.is_empty() { Status::Success } else { Status::Failure }
}

fn check_notebook(batch: &Arc<Batch>, inputs: &Inputs, folder: &Path) -> Status {
    match report::check_notebook(batch, inputs) {
        Ok(warnings) => {
            for warning in &warnings {
                console::alert("warning", warning.within(folder));
            }
            Status::Success
        }
        Err(fault) => {
            console::alert("error", fault.within(folder));
            Status::Failure
        }
    }
}

/// The details are those of the first variant that can run.
fn show_plan(name: &str, experiment: &Experiment, plans: &[Plan]) {
    let Some((number, setup)) = experiment.setups().next() else { return };
    let problem = &setup.problem;
    let layers = counted(problem.layers.len(), "layer");
    let numbers = experiment.claims.iter().map(|claim| claim.numbers.len()).sum();
    console::say(format_args!("{name}: {layers}, {}", counted(numbers, "printed number")));
    if let Some(number) = number {
        let values = clipped(&experiment.variation.in_words(number), LONGEST_LINE);
        console::say(format_args!("  {}; what follows is for {values}", counted(plans.len(), "variant")));
    }
    show_inputs(experiment, problem);
    let runs = counted(plans.iter().map(Plan::runs).sum(), "run");
    let work = significant(plans.iter().map(Plan::work).sum(), 1);
    console::say(format_args!("  work ahead: {runs}, about {work} node-steps"));

    if let Some(study) = &setup.fit {
        let names: Vec<&str> = study.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let points = counted(experiment.measured.iter().map(|set| set.points.len()).sum(), "point");
        console::say(format_args!("  [fit]: {} to {points}, whose work comes on top", listed(&names)));
    }
    if let Some(study) = &setup.solution {
        if study.has_history() {
            console::say(format_args!(
                "  [solution]: rows at {}",
                counted(study.request.times.len(), "time")
            ));
        }
        match &study.request.mesh {
            Some(mesh) => show_limits("solution", problem, mesh),
            None => console::say(
                "  [solution]: the mesh, and so its step limits, will be chosen to meet the tolerance",
            ),
        }
    }
    for study in &setup.convergence {
        let meshes = study.levels.iter().map(|(mesh, _)| mesh);
        if let Some(finest) = meshes.max_by_key(|mesh| mesh.node_count()) {
            show_limits(study.refine.section(), problem, finest);
        }
    }
    if let Some(study) = &setup.stability {
        show_limits("stability", problem, &study.mesh);
    }
}

/// How the files were read, and the layers' time scales, which show a slip of 1000 or 3600 at a glance.
fn show_inputs(experiment: &Experiment, problem: &Problem) {
    for FileRow { file, role, summary, .. } in &experiment.files {
        console::say(format_args!("  {}", clipped(&format!("{file} ({role}): {summary}"), LONGEST_LINE)));
    }
    let mut times = Vec::new();
    for (index, (layer, name)) in problem.layers.iter().zip(&experiment.layer_names).enumerate() {
        let name =
            if name.is_empty() { format!("layer {}", index + 1) } else { clipped(name, LONGEST_QUOTE) };
        times.push(format!(
            "{name} {}",
            experiment.units().in_words(Dimension::Time, layer.diffusion_time(), 3)
        ));
    }
    console::say(format_args!("  diffusion time, L²/D: {}", listed_in_part(&times, MOST_LAYERS)));
}

fn show_limits(section: &str, problem: &Problem, mesh: &Mesh) {
    let Ok(system) = System::new(problem, mesh) else { return };
    let Stability { dt_classical, dt_sufficient, dt_sharp, .. } = Stability::of(&system);
    console::say(format_args!(
        "  [{section}], {}: forward Euler's step limits are {dt_classical:.4e} classical, \
         {dt_sufficient:.4e} sufficient, {dt_sharp:.4e} sharp",
        counted(mesh.node_count(), "node")
    ));
}
