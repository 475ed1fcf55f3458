//! A set of experiments, from their files to their judged results.

pub(crate) mod builtin;
mod inputs;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use anyhow::Result;
use indicatif::ProgressBar;
use rayon::prelude::*;

pub(crate) use inputs::{ExperimentFile, Inputs, NOTEBOOK};

use crate::accuracy::{Answer, Request};
use crate::experiment::{self, DataFile, Experiment, Role};
use crate::input::{Bytes, Remark, read_file};
use crate::results::{Finding, Results, Solved};
use crate::solver::{Engine, Options};
use crate::study::{self, Plan};
use crate::table::{Column, balance_history, exact_curves, probe_history, profiles};

/// One experiment file and all that is known about it.
#[derive(Debug)]
pub(crate) struct Case {
    pub file: ExperimentFile,
    /// `None` if the file has mistakes.
    pub experiment: Option<Experiment>,
    pub data_files: BTreeMap<Role, DataFile>,
    /// Every table path that was tried, with what was found there.
    pub consulted: Vec<(PathBuf, Option<Bytes>)>,
    pub failures: Vec<Remark>,
    pub warnings: Vec<Remark>,
    /// What `[solution]` was asked and what it found, once it has run.
    solution: Option<(Request, Answer)>,
}

impl Case {
    pub(crate) fn load(file: &ExperimentFile) -> Self {
        let consulted = RefCell::new(Vec::new());
        let mut fetch = |role: Role, written: &str| match &file.tables {
            Some(tables) => {
                tables.get(&role).cloned().ok_or_else(|| io::Error::other("it is not in the archive"))
            }
            None => {
                let path = file.folder.join(written);
                let bytes = read_file(&path);
                consulted.borrow_mut().push((path, bytes.as_ref().ok().cloned()));
                bytes
            }
        };
        let loaded = match &file.contents {
            Ok(bytes) => experiment::load(&file.file_name, bytes, &mut fetch),
            Err(fault) => experiment::Loaded::refused(vec![Remark::on_file(&file.file_name, fault)]),
        };
        let experiment::Loaded { experiment, mistakes, notes, data_files } = loaded;
        Self {
            file: file.clone(),
            experiment,
            data_files,
            consulted: consulted.into_inner(),
            failures: mistakes,
            warnings: notes,
            solution: None,
        }
    }

    pub(crate) fn name(&self) -> &str {
        self.file.stem()
    }

    pub(crate) fn title(&self) -> &str {
        self.experiment.as_ref().and_then(|experiment| experiment.title.as_deref()).unwrap_or(self.name())
    }

    /// The findings on the claims. Claims that do not pair off with their rows join the failures.
    fn judge(&mut self, results: &Results) -> Vec<Finding> {
        let Some(experiment) = &self.experiment else { return Vec::new() };
        let name = self.file.stem();
        let ran_in_full = self.failures.is_empty();
        if ran_in_full {
            self.failures = results.mismatches(name, &experiment.claims);
        }
        let solved = self.solution.as_ref().map(|(request, answer)| Solved {
            problem: &experiment.problem,
            request,
            answer,
        });
        results.judge(name, &experiment.claims, solved, ran_in_full)
    }
}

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
        results.record(findings)?;
        Ok(Self { cases, results })
    }

    /// Runs as much as takes little work, to learn what rows there are. Judges no claim.
    pub(crate) fn rehearse(mut cases: Vec<Case>, options: Options) -> Result<Self> {
        /// About a second for each experiment.
        const REHEARSAL_WORK: f64 = 1e9;
        let options =
            Options { engine: Engine::Auto, max_work: options.max_work.min(REHEARSAL_WORK), ..options };
        let results = run_studies(&mut cases, options, &ProgressBar::hidden())?;
        Ok(Self { cases, results })
    }

    /// One experiment's solution at the positions and times at which `archived` samples it.
    pub(crate) fn resample(&self, name: &str, archived: &Results, options: Options) -> Option<Results> {
        let experiment = self.cases.iter().find(|case| case.name() == name)?.experiment.as_ref()?;
        let distinct = |columns: [Column<f64>; 2]| {
            let mut numbers =
                columns.map(|column| archived.select(column.table(), name).numbers(column)).concat();
            numbers.sort_by(f64::total_cmp);
            numbers.dedup();
            numbers
        };
        let positions = distinct([profiles::X, exact_curves::X]);
        let mut times = distinct([probe_history::TIME, balance_history::TIME]);
        let last_time = experiment.solution.as_ref()?.request.times.iter().copied().fold(0.0, f64::max);
        times.retain(|&time| time > 0.0 && time <= last_time);
        Results::collect(&[(name, study::resample(experiment, options, &positions, times)?)]).ok()
    }

    pub(crate) fn failed(&self) -> impl Iterator<Item = &Case> {
        self.cases.iter().filter(|case| !case.failures.is_empty())
    }
}

/// Leaves in each case what went wrong, and gives every table but the claims.
fn run_studies(cases: &mut [Case], options: Options, progress: &ProgressBar) -> Result<Results> {
    let plans: Vec<Plan> =
        cases.par_iter().filter_map(|case| Some(Plan::new(case.experiment.as_ref()?, options))).collect();
    progress.set_length(plans.iter().map(Plan::runs).sum::<usize>() as u64);
    let outcomes = study::run_all(plans, || progress.inc(1));
    progress.finish_and_clear();

    let mut rows = Vec::new();
    for (case, outcome) in cases.iter_mut().filter(|case| case.experiment.is_some()).zip(outcomes) {
        case.failures.extend(outcome.failures);
        case.warnings.extend(outcome.warnings);
        case.solution = outcome.solution;
        rows.push((case.file.stem(), outcome.rows));
    }
    Results::collect(&rows)
}
