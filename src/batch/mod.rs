//! A set of experiments, from their files to their judged results.

mod attachments;
pub(crate) mod builtin;
mod case;
mod inputs;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, bail};
use indicatif::{ProgressBar, ProgressState};

pub(crate) use attachments::{Attachments, Shelf};
pub(crate) use case::{Case, Consulted};
pub(crate) use inputs::{ExperimentFile, Inputs, NOTEBOOK, holds_experiments};

use crate::accuracy::Progress;
use crate::experiment::scheme_named;
use crate::formula::Parameters;
use crate::numeric::sort_distinct;
use crate::parallel;
use crate::results::{Results, Whose};
use crate::solver::{Engine, Options};
use crate::study::{self, Outcome, Plan};
use crate::table::{Column, Rows, balance_history, exact_curves, probe_history, profiles};
use crate::text::unknown;

/// The node-steps that a rehearsal may take. Empirical: about a second for each experiment.
const REHEARSAL_WORK: f64 = 1e9;
/// How often the progress bar is redrawn.
const TICK: Duration = Duration::from_millis(200);

/// Fails if a setting names a parameter that no experiment has.
pub(crate) fn load(inputs: &Inputs) -> Result<Vec<Case>> {
    let cases: Vec<Case> = parallel::map(&inputs.experiments, |file| Case::load(file, &inputs.settings));
    for setting in &inputs.settings {
        if cases.iter().all(|case| case.applied.as_ref().is_some_and(|applied| !applied.contains(setting))) {
            let experiments = cases.iter().filter_map(|case| case.experiment.as_ref());
            let names = experiments.flat_map(|experiment| experiment.vocabulary.parameters.keys());
            bail!(
                "--set: {}",
                unknown("parameter", &setting.name, names.map(String::as_str).collect::<BTreeSet<_>>())
            );
        }
    }
    Ok(cases)
}

#[derive(Debug)]
pub(crate) struct Batch {
    pub cases: Vec<Case>,
    pub results: Results,
    /// For any further run, as a map needs.
    pub options: Options,
}

impl Batch {
    /// Runs in parallel, collects the frames, and checks the claims.
    pub(crate) fn run(mut cases: Vec<Case>, options: Options, progress: &ProgressBar) -> Result<Self> {
        let mut results = run_studies(&mut cases, options, progress)?;
        let findings = parallel::map(&mut cases, |case| case.judge(&results)).into_iter().flatten().collect();
        // Claims can ask for more runs, so the bar stays until they are judged.
        progress.finish_and_clear();
        results.record(findings)?;
        Ok(Self { cases, results, options })
    }

    /// Runs as much as takes little work, to learn what rows there are. Claims are taken at face value.
    pub(crate) fn rehearse(mut cases: Vec<Case>, options: Options) -> Result<Self> {
        let brief =
            Options { engine: Engine::Auto, max_work: options.max_work.min(REHEARSAL_WORK), ..options };
        let mut results = run_studies(&mut cases, brief, &ProgressBar::hidden())?;
        let at_face_value = |case: &Case| {
            let claims = case.experiment.as_ref().map_or(&[][..], |experiment| &experiment.claims);
            results.judge(case.name(), claims, &BTreeMap::new(), false)
        };
        let findings = cases.iter().flat_map(at_face_value).collect();
        results.record(findings)?;
        Ok(Self { cases, results, options })
    }

    /// The same batch with the fitted values of `archived` in all its other studies, so that those can be compared.
    /// `None` unless some fit now ends elsewhere, within its error.
    pub(crate) fn with_fits_of(&self, archived: &Results, inputs: &Inputs) -> Result<Option<Self>> {
        let values_of = |case: &Case| -> BTreeMap<Option<usize>, Parameters> {
            let variants =
                case.experiment.iter().flat_map(|experiment| experiment.setups()).map(|(variant, _)| variant);
            let near = |variant| {
                archived.fitted_values_near(&self.results, Whose { experiment: case.name(), variant })
            };
            variants.filter_map(|variant| Some((variant, near(variant)?))).collect()
        };
        let values: Vec<_> = self.cases.iter().map(values_of).collect();
        if values.iter().all(BTreeMap::is_empty) {
            return Ok(None);
        }
        let mut cases = load(inputs)?;
        for (case, values) in cases.iter_mut().zip(values) {
            case.archived_fits = values;
        }
        Self::run(cases, self.options, &ProgressBar::hidden()).map(Some)
    }

    /// One variant's solution at the positions and times at which `archived` samples it. With one of the
    /// paper's schemes named, the positions are left out, so that the search goes as it did for the archive.
    pub(crate) fn resample(
        &self,
        whose: Whose,
        scheme: Option<&str>,
        archived: &Results,
        options: Options,
    ) -> Option<Results> {
        let experiment =
            self.cases.iter().find(|case| case.name() == whose.experiment)?.experiment.as_ref()?;
        let (_, setup) = experiment.setups().find(|&(number, _)| number == whose.variant)?;
        let scheme = scheme.map(scheme_named).transpose().ok()?;
        let positions = match scheme {
            Some(_) => Vec::new(),
            None => distinct_numbers(archived, whose, &[profiles::X, exact_curves::X]),
        };
        let mut times = distinct_numbers(archived, whose, &[probe_history::TIME, balance_history::TIME]);
        let last_time = setup.solution.as_ref()?.request.end_time();
        times.retain(|&time| time > 0.0 && time <= last_time);
        Results::collect(&[(whose, study::resample(setup, scheme, options, &positions, times)?)]).ok()
    }

    pub(crate) fn failed(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(|case| !case.failures.is_empty())
    }
}

/// The numbers in these columns for one variant, ascending and each once.
fn distinct_numbers(results: &Results, whose: Whose, columns: &[Column<f64>]) -> Vec<f64> {
    let mut numbers = Vec::new();
    for &column in columns {
        numbers.extend(results.select(column.table(), whose).numbers(column));
    }
    sort_distinct(&mut numbers);
    numbers
}

/// Has the bar say, as `{passes}`, how far each long solve has come.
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
}

/// For each case, what came of setting each variant against its measurements. It has the fitted values after this.
fn run_fits(cases: &mut [Case], options: Options, progress: &ProgressBar) -> Vec<Vec<Outcome>> {
    let measured = cases.iter().flat_map(|case| &case.experiment).filter(|own| !own.measured.is_empty());
    progress.set_length(measured.map(|experiment| experiment.setups().count() as u64).sum());
    if !progress.is_hidden() {
        progress.enable_steady_tick(TICK);
    }
    let fit = |Case { experiment, archived_fits, .. }: &mut Case| match experiment {
        Some(experiment) => study::fit_all(experiment, archived_fits, options, || progress.inc(1)),
        None => Vec::new(),
    };
    parallel::map(cases, fit)
}

/// Leaves in each case what went wrong, and gives every table but the claims.
fn run_studies(cases: &mut [Case], options: Options, progress: &ProgressBar) -> Result<Results> {
    let fits = run_fits(cases, options, progress);
    let plans: Vec<Vec<Plan>> = parallel::map(&*cases, |case| {
        case.experiment.iter().flat_map(|experiment| Plan::all_of(experiment, options)).collect()
    });
    progress.inc_length(plans.iter().flatten().map(Plan::runs).sum::<usize>() as u64);
    let solves = cases.iter().zip(&plans).flat_map(|(case, plans)| {
        plans.iter().map(|plan| (case.name().to_owned(), Arc::clone(&plan.progress)))
    });
    show_passes(progress, solves.collect());
    let mut outcomes = study::run_all(plans.into_iter().flatten().collect(), || progress.inc(1)).into_iter();

    let mut parts = Vec::new();
    for (case, fits) in cases.iter_mut().zip(fits) {
        let Some(experiment) = &case.experiment else { continue };
        let mut own: Vec<Outcome> = outcomes.by_ref().take(experiment.variants.len()).collect();
        own.iter_mut().zip(fits).for_each(|(outcome, fit)| outcome.append(fit));
        case.failures.extend(experiment.variation.gathered(own.iter().map(|outcome| &outcome.failures[..])));
        case.warnings.extend(experiment.variation.gathered(own.iter().map(|outcome| &outcome.warnings[..])));
        let name = case.file.stem();
        parts.push((Whose::from(name), Rows { files: experiment.files.clone(), ..Rows::default() }));
        for (variant, outcome) in experiment.variants.iter().zip(own) {
            case.solutions.extend(outcome.solution.map(|solved| (variant.number, solved)));
            parts.push((Whose { experiment: name, variant: variant.number }, outcome.rows));
        }
    }
    Results::collect(&parts)
}
