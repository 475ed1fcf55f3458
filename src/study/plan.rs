//! Splits experiments into independent runs, and gathers their rows.

use std::sync::Arc;

use rayon::prelude::*;

use super::task::{Outcome, Task, failure_at};
use super::{convergence, description, solution, stability};
use crate::accuracy::Progress;
use crate::experiment::{Experiment, Variant};
use crate::input::Remark;
use crate::numeric::without_negative_zero;
use crate::parallel;
use crate::solver::{Options, SolveError};

/// The runs that one variant of an experiment needs, and the ones that are refused outright.
pub(crate) struct Plan<'a> {
    experiment: &'a Experiment,
    variant: &'a Variant,
    tasks: Vec<Task<'a>>,
    pub refusals: Vec<Remark>,
    /// How far its `[solution]` has come.
    pub progress: Arc<Progress>,
}

impl<'a> Plan<'a> {
    /// One for each variant.
    pub(crate) fn all_of(experiment: &'a Experiment, options: Options) -> Vec<Self> {
        parallel::map(&experiment.variants, |variant| Self::new(experiment, variant, options))
    }

    fn new(experiment: &'a Experiment, variant: &'a Variant, options: Options) -> Self {
        let mut plan =
            Self { experiment, variant, tasks: Vec::new(), refusals: Vec::new(), progress: Arc::default() };
        let Some(setup) = &variant.setup else { return plan };
        let problem = &setup.problem;
        if let Some(study) = &setup.solution {
            plan.add(&study.place, solution::tasks(problem, study, options, &plan.progress));
        }
        for study in &setup.convergence {
            plan.add(&study.place, convergence::tasks(problem, study, options));
        }
        if let Some(study) = &setup.stability {
            plan.add(&study.place, Ok(stability::tasks(problem, study)));
        }
        if let Err(refusal) = options.check_work(plan.work())
            && let Some(largest) = plan.tasks.iter().max_by(|a, b| a.work.total_cmp(&b.work))
        {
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
        without_negative_zero(self.tasks.iter().map(|task| task.work).sum())
    }
}

/// Where a task stands among all those of a batch.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ticket {
    plan: usize,
    task: usize,
}

/// Runs every plan's tasks in parallel, the longest first, and calls `on_finish` after each.
/// The outcomes do not depend on the number of threads.
pub(crate) fn run_all(plans: Vec<Plan>, on_finish: impl Fn() + Sync) -> Vec<Outcome> {
    let mut outcomes = Vec::new();
    let mut queue = Vec::new();
    for (plan, Plan { experiment, variant, tasks, refusals, .. }) in plans.into_iter().enumerate() {
        outcomes.push(Outcome {
            rows: description::rows(experiment, variant),
            failures: refusals,
            ..Outcome::default()
        });
        for (index, task) in tasks.into_iter().enumerate() {
            queue.push((Ticket { plan, task: index }, task));
        }
    }
    queue.sort_by(|(_, a), (_, b)| b.work.total_cmp(&a.work));

    let run = |(ticket, task): (Ticket, Task)| {
        let outcome = task.finish();
        on_finish();
        (ticket, outcome)
    };
    let mut finished: Vec<(Ticket, Outcome)> = queue.into_iter().par_bridge().map(run).collect();
    finished.sort_by_key(|&(ticket, _)| ticket);
    for (ticket, part) in finished {
        outcomes[ticket.plan].append(part);
    }
    for outcome in &mut outcomes {
        convergence::fill_rates(&mut outcome.rows.convergence);
        outcome.failures.dedup();
        outcome.warnings.dedup();
    }
    outcomes
}
