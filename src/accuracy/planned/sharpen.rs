//! Single numbers to more digits than an answer has, by Richardson extrapolation.
//!
//! Each level halves the steps, and the spacing too unless the mesh is given. Crank-Nicolson's
//! error falls fourfold from one level to the next, so two levels `v` extrapolate to
//! `v₁ + (v₁ − v₀) / 3`. Three levels give two such values, and their difference bounds the error.

use super::steps::graded_steps;
use crate::accuracy::answer::{Answer, Plan};
use crate::accuracy::features::Features;
use crate::accuracy::observable::Question;
use crate::accuracy::request::Request;
use crate::accuracy::timeline::Timeline;
use crate::numeric::{Bounded, max_abs, sort_distinct};
use crate::problem::{Place, Problem};
use crate::solver::{Mesh, Operator, Options, Run, Schedule, Scheme, SolveError};

/// Steps for each doubling of time at the first level. Empirical: about what the default tolerance takes.
const FIRST_STEPS_PER_DOUBLING: f64 = 32.0;
/// Derived: the bound is just met by an error of first order, so this leaves a margin even there.
const SAFETY: f64 = 2.0;
/// Empirical: rounding on the finest meshes, as a fraction of a quantity's scale.
const ROUNDING: f64 = 1e-11;
/// Empirical: node-steps worth spending on more digits: a few seconds.
const WORK_BUDGET: f64 = 5e9;
/// Derived: the first three levels cost 1 + 4 + 16 times the first, and are always worth it.
const LEAST_BUDGET_IN_FIRST_RUNS: f64 = 32.0;
/// Empirical: these two bound a refinement whose steps are skipped, and so cost nothing.
const MAX_LEVELS: usize = 12;
const MAX_NODES: usize = 500_000;

/// What one run gives.
struct Level {
    /// One for each question.
    answers: Vec<f64>,
    /// For each time, `u` at the first level's nodes.
    profiles: Vec<Vec<f64>>,
}

/// Ever better answers to the same questions, until the budget is spent or a run fails.
pub(in crate::accuracy) struct Refinement<'a> {
    problem: &'a Problem,
    answer: &'a Answer,
    plan: &'a Plan,
    questions: &'a [Question],
    /// The questions' times, sorted, each once.
    times: Vec<f64>,
    is_mesh_given: bool,
    /// The settings of the next level. Its `max_work` is what is left of the budget.
    mesh: Mesh,
    schedule: Schedule,
    options: Options,
    levels: Vec<Level>,
}

impl<'a> Refinement<'a> {
    /// `answer` is the one found for `request`.
    pub(in crate::accuracy) fn new(
        problem: &'a Problem,
        request: &Request,
        answer: &'a Answer,
        plan: &'a Plan,
        questions: &'a [Question],
    ) -> Result<Self, SolveError> {
        let mut times: Vec<f64> = questions.iter().map(|question| question.time).collect();
        sort_distinct(&mut times);

        // The answer's steps are known to be short enough for a source in `u`.
        let longest = if problem.is_linear() { f64::INFINITY } else { plan.schedule.longest_step() };
        let features = Features::of(problem, request.end_time())?;
        let timeline = Timeline::new(problem, &times)?.with_stops(&features.times);
        let operator = Operator::new(problem, &answer.mesh)?;
        let schedule = graded_steps(&timeline, &operator, FIRST_STEPS_PER_DOUBLING, longest);

        let mut options = request.options;
        let first = Run::plan(&operator, Scheme::CrankNicolson, &schedule, plan.sampling, &times, options)?;
        options.max_work = options.max_work.min(WORK_BUDGET.max(LEAST_BUDGET_IN_FIRST_RUNS * first.work));
        Ok(Self {
            problem,
            answer,
            plan,
            questions,
            times,
            is_mesh_given: request.mesh.is_some(),
            mesh: answer.mesh.clone(),
            schedule,
            options,
            levels: Vec::new(),
        })
    }

    fn add_level(&mut self) -> Result<(), SolveError> {
        let operator = Operator::new(self.problem, &self.mesh)?;
        let sampling = self.plan.sampling;
        let run =
            Run::plan(&operator, Scheme::CrankNicolson, &self.schedule, sampling, &self.times, self.options)?;
        let mut level = Level { answers: vec![f64::NAN; self.questions.len()], profiles: Vec::new() };
        run.visit(|index, profile| {
            // On a given mesh, a probe is by definition the straight line between two nodes.
            let value_at = |place: Place| {
                if self.is_mesh_given {
                    self.mesh.interpolate(&profile.values, place)
                } else {
                    self.mesh.cubic_at(place).apply(&profile.values)
                }
            };
            level.profiles.push(self.answer.mesh.places(self.problem).map(value_at).collect());
            for (answer, question) in level.answers.iter_mut().zip(self.questions) {
                if question.time == self.times[index] {
                    *answer = question.observable.read(profile.balance, value_at);
                }
            }
        })?;
        self.levels.push(level);

        self.options.max_work -= run.work;
        self.schedule = self.schedule.halved();
        if !self.is_mesh_given {
            self.mesh = self.mesh.bisected()?;
        }
        Ok(())
    }

    fn extrapolate(&self, [coarse, middle, fine]: &[Level; 3]) -> Vec<Bounded> {
        let richardson = |coarse: f64, fine: f64| fine + (fine - coarse) / 3.0;
        let bounded = |coarse: f64, middle: f64, fine: f64| {
            let value = richardson(middle, fine);
            Bounded { value, error: SAFETY * (value - richardson(coarse, middle)).abs() }
        };

        // One number can stand still by chance, so none is trusted further than the profile of its time.
        let profile_error = |time: usize| {
            let at = |level: &Level, node: usize| level.profiles[time][node];
            let error = |node: usize| bounded(at(coarse, node), at(middle, node), at(fine, node)).error;
            max_abs((0..fine.profiles[time].len()).map(error))
        };
        let profile_errors: Vec<f64> = (0..self.times.len()).map(profile_error).collect();
        let halvings = self.levels.len() as i32 - 1;
        let switching = self.plan.switching * 0.5_f64.powi(halvings);

        let mut answers = Vec::new();
        for (i, question) in self.questions.iter().enumerate() {
            let own = bounded(coarse.answers[i], middle.answers[i], fine.answers[i]);
            let time = self.times.partition_point(|&time| time < question.time);
            let least_fraction = (profile_errors[time] + self.problem.start_error) / self.answer.scales.value
                + switching
                + ROUNDING;
            let least_error = least_fraction * self.answer.scales.of(question.observable);
            answers.push(Bounded { value: own.value, error: own.error.max(least_error) });
        }
        answers
    }
}

impl Iterator for Refinement<'_> {
    type Item = Vec<Bounded>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.levels.len() < MAX_LEVELS && (self.is_mesh_given || self.mesh.node_count() <= MAX_NODES) {
            self.add_level().ok()?;
            if let Some(last_three) = self.levels.last_chunk() {
                return Some(self.extrapolate(last_three));
            }
        }
        None
    }
}
