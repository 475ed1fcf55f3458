//! A set of experiments, from their files to their judged results.

pub(crate) mod builtin;
mod case;
mod inputs;

use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressState};
use rayon::prelude::*;

pub(crate) use case::{Case, Consulted};
pub(crate) use inputs::{ExperimentFile, Inputs, NOTEBOOK};

use crate::accuracy::Progress;
use crate::experiment::scheme_named;
use crate::results::Results;
use crate::solver::{Engine, Options};
use crate::study::{self, Plan};
use crate::table::{Column, balance_history, exact_curves, probe_history, profiles};

/// The node-steps that a rehearsal may take. Empirical: about a second for each experiment.
const REHEARSAL_WORK: f64 = 1e9;
/// How often the progress bar is redrawn.
const TICK: Duration = Duration::from_millis(200);

pub(crate) fn load(inputs: &Inputs) -> Vec<Case> {
    inputs.experiments.par_iter().map(Case::load).collect()
}

#[derive(Debug)]
pub(crate) struct Batch {
    pub cases: Vec<Case>,
    pub results: Results,
}

impl Batch {
    /// Runs in parallel, collects the frames, and checks the claims.
    pub(crate) fn run(mut cases: Vec<Case>, options: Options, progress: &ProgressBar) -> Result<Self> {
        let mut results = run_studies(&mut cases, options, progress)?;
        let findings = cases.par_iter_mut().flat_map_iter(|case| case.judge(&results)).collect();
        // Claims can ask for more runs, so the bar stays until they are judged.
        progress.finish_and_clear();
        results.record(findings)?;
        Ok(Self { cases, results })
    }

    /// Runs as much as takes little work, to learn what rows there are. Judges no claim.
    pub(crate) fn rehearse(mut cases: Vec<Case>, options: Options) -> Result<Self> {
        let options =
            Options { engine: Engine::Auto, max_work: options.max_work.min(REHEARSAL_WORK), ..options };
        let results = run_studies(&mut cases, options, &ProgressBar::hidden())?;
        Ok(Self { cases, results })
    }

    /// One experiment's solution at the positions and times at which `archived` samples it. With one of the
    /// paper's schemes named, the positions are left out, so that the search goes as it did for the archive.
    pub(crate) fn resample(
        &self,
        name: &str,
        scheme: Option<&str>,
        archived: &Results,
        options: Options,
    ) -> Option<Results> {
        let experiment = self.cases.iter().find(|case| case.name() == name)?.experiment.as_ref()?;
        let scheme = scheme.map(scheme_named).transpose().ok()?;
        let positions = match scheme {
            Some(_) => Vec::new(),
            None => distinct_numbers(archived, name, &[profiles::X, exact_curves::X]),
        };
        let mut times = distinct_numbers(archived, name, &[probe_history::TIME, balance_history::TIME]);
        let last_time = experiment.solution.as_ref()?.request.times.iter().copied().fold(0.0, f64::max);
        times.retain(|&time| time > 0.0 && time <= last_time);
        Results::collect(&[(name, study::resample(experiment, scheme, options, &positions, times)?)]).ok()
    }

    pub(crate) fn failed(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(|case| !case.failures.is_empty())
    }
}

/// The numbers in these columns for one experiment, ascending and each once.
fn distinct_numbers(results: &Results, experiment: &str, columns: &[Column<f64>]) -> Vec<f64> {
    let mut numbers = Vec::new();
    for &column in columns {
        numbers.extend(results.select(column.table(), experiment).numbers(column));
    }
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    numbers
}

/// Has the bar say, as `{passes}`, how far each long solve has come, and keeps it moving while they run.
fn show_passes(bar: &ProgressBar, solves: Vec<(String, Arc<Progress>)>) {
    if bar.is_hidden() {
        return;
    }
    let write = move |_: &ProgressState, line: &mut dyn Write| {
        for (name, progress) in &solves {
            if let Some(stage) = progress.describe() {
                // The line is a string, which takes anything.
                let _ = write!(line, " · {name}: {stage}");
            }
        }
    };
    bar.set_style(bar.style().with_key("passes", write));
    bar.enable_steady_tick(TICK);
}

/// Leaves in each case what went wrong, and gives every table but the claims.
fn run_studies(cases: &mut [Case], options: Options, progress: &ProgressBar) -> Result<Results> {
    let plans: Vec<Plan> =
        cases.par_iter().filter_map(|case| Some(Plan::new(case.experiment.as_ref()?, options))).collect();
    progress.set_length(plans.iter().map(Plan::runs).sum::<usize>() as u64);
    let names = cases.iter().filter(|case| case.experiment.is_some()).map(|case| case.name().to_owned());
    show_passes(progress, names.zip(plans.iter().map(|plan| Arc::clone(&plan.progress))).collect());
    let outcomes = study::run_all(plans, || progress.inc(1));

    let mut rows = Vec::new();
    let planned = cases.iter_mut().filter(|case| case.experiment.is_some());
    for (case, outcome) in planned.zip(outcomes) {
        case.failures.extend(outcome.failures);
        case.warnings.extend(outcome.warnings);
        case.solution = outcome.solution;
        rows.push((case.file.stem(), outcome.rows));
    }
    Results::collect(&rows)
}
