//! Splits experiments into independent runs, and gathers their typed rows.

mod convergence;
mod description;
mod growth;
mod history;
mod resample;
mod solution;
mod stability;

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use rayon::iter::{ParallelBridge, ParallelIterator};

pub(crate) use history::WIDE_SPAN;
pub(crate) use resample::resample;

use crate::accuracy::{Answer, Request};
use crate::experiment::Experiment;
use crate::input::Remark;
use crate::solver::{MAX_WORK_SETTING, Options, SolveError};
use crate::table::Rows;

/// What came of running an experiment, or part of one.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    pub rows: Rows,
    pub failures: Vec<Remark>,
    pub warnings: Vec<Remark>,
    /// What `[solution]` was asked and what it found, from which claims can have more digits.
    pub solution: Option<(Request, Answer)>,
}

impl From<Rows> for Outcome {
    fn from(rows: Rows) -> Self {
        Self { rows, ..Self::default() }
    }
}

/// One run, which shares nothing with any other.
struct Task<'a> {
    /// The study that it belongs to.
    place: &'a Remark,
    /// Node-steps of literal stepping, or their like, as far as they are known beforehand.
    work: f64,
    run: Box<dyn FnOnce() -> Result<Outcome, SolveError> + Send + 'a>,
}

impl<'a> Task<'a> {
    fn new(
        place: &'a Remark,
        work: f64,
        run: impl FnOnce() -> Result<Outcome, SolveError> + Send + 'a,
    ) -> Self {
        Self { place, work, run: Box::new(run) }
    }

    fn finish(self) -> Outcome {
        let message = match catch_unwind(AssertUnwindSafe(self.run)) {
            Ok(Ok(outcome)) => return outcome,
            Ok(Err(error)) => error.to_string(),
            Err(_) => {
                "an internal error stopped this study; please report it with the experiment file".to_owned()
            }
        };
        Outcome { failures: vec![failure_at(self.place, message)], ..Outcome::default() }
    }
}

/// The runs that one experiment needs, and the ones that are refused outright.
pub(crate) struct Plan<'a> {
    experiment: &'a Experiment,
    tasks: Vec<Task<'a>>,
    pub refusals: Vec<Remark>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(experiment: &'a Experiment, options: Options) -> Self {
        let mut plan = Self { experiment, tasks: Vec::new(), refusals: Vec::new() };
        let problem = &experiment.problem;
        if let Some(study) = &experiment.solution {
            plan.add(&study.place, solution::tasks(problem, study, options));
        }
        for study in &experiment.convergence {
            plan.add(&study.place, convergence::tasks(problem, study, options));
        }
        if let Some(study) = &experiment.stability {
            plan.add(&study.place, Ok(stability::tasks(problem, study)));
        }
        let largest = plan.tasks.iter().max_by(|a, b| a.work.total_cmp(&b.work));
        if let (Some(largest), Err(refusal)) = (largest, options.check_work(plan.work())) {
            plan.refusals.push(failure_at(largest.place, refusal));
            plan.tasks.clear();
        }
        plan
    }

    fn add(&mut self, place: &Remark, tasks: Result<Vec<Task<'a>>, SolveError>) {
        match tasks {
            Ok(tasks) => self.tasks.extend(tasks),
            Err(refusal) => self.refusals.push(failure_at(place, refusal)),
        }
    }

    pub(crate) fn runs(&self) -> usize {
        self.tasks.len()
    }

    pub(crate) fn work(&self) -> f64 {
        self.tasks.iter().map(|task| task.work).sum::<f64>() + 0.0
    }
}

/// Runs every plan's tasks in parallel, the longest first, and calls `on_finish` after each.
/// The outcomes do not depend on the number of threads.
pub(crate) fn run_all(plans: Vec<Plan>, on_finish: impl Fn() + Sync) -> Vec<Outcome> {
    let (mut outcomes, mut queue) = (Vec::new(), Vec::new());
    for (owner, Plan { experiment, tasks, refusals }) in plans.into_iter().enumerate() {
        outcomes.push(Outcome {
            rows: description::rows(experiment),
            failures: refusals,
            ..Outcome::default()
        });
        queue.extend(tasks.into_iter().enumerate().map(|(index, task)| ((owner, index), task)));
    }
    queue.sort_by(|a, b| b.1.work.total_cmp(&a.1.work));
    let finished =
        queue.into_iter().par_bridge().map(|(id, task)| (id, task.finish())).inspect(|_| on_finish());
    let mut finished: Vec<_> = finished.collect();
    finished.sort_by_key(|(id, _)| *id);

    for ((owner, _), part) in finished {
        outcomes[owner].rows.append(part.rows);
        outcomes[owner].failures.extend(part.failures);
        outcomes[owner].warnings.extend(part.warnings);
        if part.solution.is_some() {
            outcomes[owner].solution = part.solution;
        }
    }
    for outcome in &mut outcomes {
        convergence::fill_rates(&mut outcome.rows.convergence);
        outcome.failures.dedup();
        outcome.warnings.dedup();
    }
    outcomes
}

/// What one node costs, in node-steps, in a contour integral, an exact solution or an eigenvalue.
const NODE_WORK: f64 = 500.0;

/// A message of the library's about the study at `place`, in the terms of the command line.
fn failure_at(place: &Remark, error: impl Display) -> Remark {
    place.saying(error.to_string().replace(MAX_WORK_SETTING, "--max-work"))
}

/// The name of a reference in the tables.
fn reference_name(is_estimate: bool) -> &'static str {
    if is_estimate { "estimate" } else { "exact" }
}
