//! One run through planned steps: works out how to reach each output time, then does so.

use super::contour::{Shortcut, Steps, Target};
use super::error::SolveError;
use super::operator::Operator;
use super::options::{Engine, Options};
use super::profile::Profile;
use super::sampling::Sampling;
use super::schedule::{Mark, Schedule, Stage};
use super::scheme::{Method, Scheme};
use super::spectrum::{rate_bound, sharp_limit, within_limit};
use super::stepper::Stepper;
use crate::formula::Interval;
use crate::limits::MAX_ROWS;
use crate::numeric::extent;
use crate::problem::{Problem, ProblemError, ProblemErrorKind, Sign, check_reaches};

/// Empirical: up to this many steps, taking them is quicker than the short cut.
const FEW_STEPS: f64 = 200.0;
/// Empirical: a step costs at least as much as this many nodes do.
const STEP_OVERHEAD: usize = 64;
/// Empirical: a source in `t` or `u`, or a property in `u`, makes a node about this much dearer.
const REACTION_COST: f64 = 100.0;
/// Empirical: five solves that cannot use vectors make a node this much dearer.
const LINEAR_ESDIRK_COST: f64 = 30.0;
/// Empirical: and five solves by Newton's method on the full Jacobian.
const NONLINEAR_ESDIRK_COST: f64 = 400.0;

/// How a run reached its output times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Step,
    Contour,
    Mixed,
}

impl Route {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Step => "step",
            Self::Contour => "contour",
            Self::Mixed => "mixed",
        }
    }
}

/// How to reach one output time.
struct Stop {
    /// The time's index in the caller's list.
    index: usize,
    time: f64,
    /// The last whole step before it.
    mark: Mark,
    /// Leads from the initial state to the mark. Without one, the run steps on from the stop before.
    shortcut: Option<Shortcut>,
    short_step: Option<Stage>,
}

/// A run that has passed every check, and whose cost is known.
pub(crate) struct Run<'a> {
    operator: &'a Operator<'a>,
    scheme: Scheme,
    schedule: &'a Schedule,
    sampling: Sampling,
    stops: Vec<Stop>,
    /// The indices of the infinite times.
    steady: Vec<usize>,
    options: Options,
    /// Node-steps of literal stepping ahead.
    pub work: f64,
}

impl<'a> Run<'a> {
    /// `sampling` says how the initial data are put on the mesh.
    pub(crate) fn plan(
        operator: &'a Operator,
        scheme: Scheme,
        schedule: &'a Schedule,
        sampling: Sampling,
        times: &[f64],
        options: Options,
    ) -> Result<Self, SolveError> {
        let problem = operator.problem();
        check_times(problem, times)?;
        let stiffness = Stiffness::check(operator, scheme, schedule.longest_step(), options)?;
        let may_skip = options.engine == Engine::Auto && stiffness.is_stable && problem.is_sum_of_modes();
        let must_confirm = may_skip && problem.is_far_from_normal();
        let confirm_from = if must_confirm { Some(operator.initial_state(sampling)?) } else { None };

        let shortcut_to = |mark: Mark| {
            let Method::Theta(theta) = scheme.method() else { return None };
            if !may_skip || schedule.steps_between(Mark::START, mark) <= FEW_STEPS {
                return None;
            }
            let legs = schedule.legs(Mark::START, mark);
            let steps: Vec<Steps> =
                legs.map(|(stage, steps)| Steps { dt: stage.dt, count: steps.end }).collect();
            let target = Target { scheme, theta, steps: &steps, fastest: stiffness.fastest };
            match &confirm_from {
                Some(initial) => Shortcut::plan_and_confirm(&target, operator, initial),
                None => Shortcut::plan(&target),
            }
        };

        let mut order: Vec<usize> = (0..times.len()).collect();
        order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let mut stops = Vec::new();
        let mut reached = Mark::START;
        let mut literal_steps = 0.0;
        let steady = order.split_off(order.partition_point(|&index| times[index].is_finite()));
        for index in order {
            let (mark, short_step) = schedule.locate(times[index]);
            let shortcut = shortcut_to(mark);
            if shortcut.is_none() {
                literal_steps += schedule.steps_between(reached, mark);
            }
            reached = mark;
            stops.push(Stop { index, time: times[index], mark, shortcut, short_step });
        }

        let node_cost = match scheme.method() {
            Method::Theta(_) if operator.needs_newton() => REACTION_COST,
            Method::Theta(_) => 1.0,
            Method::Esdirk => esdirk_cost(operator),
            Method::Exponential => 0.0,
        };
        let work = literal_steps * node_cost * operator.unknown_count().max(STEP_OVERHEAD) as f64;
        options.check_work(work)?;
        Ok(Self { operator, scheme, schedule, sampling, stops, steady, options, work })
    }

    pub(crate) fn route(&self) -> Route {
        if self.stops.iter().all(|stop| stop.shortcut.is_none()) {
            Route::Step
        } else if self.work > 0.0 {
            Route::Mixed
        } else {
            Route::Contour
        }
    }

    /// Hands each profile to `visit` with its time's index, earliest first. Returns the range of
    /// the values seen between stages, which may lie outside all the profiles.
    pub(crate) fn visit(&self, mut visit: impl FnMut(usize, Profile)) -> Result<Interval, SolveError> {
        let operator = self.operator;
        let initial = operator.initial_state(self.sampling)?;
        let mut state = initial.clone();
        let mut reached = Mark::START;
        let mut stepper = Stepper::new(operator, self.scheme);
        let mut extremes = Vec::new();
        for stop in &self.stops {
            if let Some(shortcut) = &stop.shortcut {
                state = shortcut.apply(operator, &initial);
            } else {
                for (stage, steps) in self.schedule.legs(reached, stop.mark) {
                    stepper.advance(&mut state, stage, steps)?;
                    let (least, most) =
                        extent(operator.values(&state)[operator.cells.unknowns()].iter().copied());
                    extremes.extend([least, most]);
                }
            }
            reached = stop.mark;
            visit(stop.index, self.finish(stop, state.clone())?);
        }
        for &index in &self.steady {
            visit(index, Profile::steady(operator, &initial, self.options)?);
        }
        Ok(Interval::around(extremes.into_iter().filter(|value| value.is_finite())))
    }

    /// The profile at a stop, from a copy of the state at its mark: a shorter step must not affect later times.
    fn finish(&self, stop: &Stop, mut state: Vec<f64>) -> Result<Profile, SolveError> {
        let operator = self.operator;
        if let Some(stage) = &stop.short_step {
            Stepper::new(operator, self.scheme).advance(&mut state, stage, 0..1)?;
        }
        operator.set_drives(&mut state, stop.time)?;
        let profile = Profile::read(operator, &state, stop.time, self.schedule.stages[stop.mark.stage].dt)?;
        if profile.values.iter().all(|value| value.is_finite()) {
            Ok(profile)
        } else {
            Err(SolveError::OutOfRange)
        }
    }

    /// The profiles, in the order of the times.
    pub(crate) fn profiles(&self) -> Result<Vec<Profile>, SolveError> {
        let count = self.stops.len() + self.steady.len();
        check_rows(self.operator.mesh().node_count(), count)?;
        let mut profiles = vec![None; count];
        self.visit(|index, profile| profiles[index] = Some(profile))?;
        Ok(profiles.into_iter().flatten().collect())
    }
}

/// How a scheme's longest step stands to the fastest mode.
struct Stiffness {
    /// No mode decays faster than this.
    fastest: f64,
    is_stable: bool,
}

impl Stiffness {
    /// Refuses an unstable step, unless the options allow it.
    fn check(operator: &Operator, scheme: Scheme, dt: f64, options: Options) -> Result<Self, SolveError> {
        let bound = rate_bound(operator);
        // Only where the cheap bound cannot show stability is the eigenvalue itself needed.
        if scheme != Scheme::ForwardEuler || dt * bound <= 2.0 {
            return Ok(Self { fastest: bound, is_stable: true });
        }
        let limit = sharp_limit(operator).unwrap_or(f64::INFINITY);
        let is_stable = within_limit(dt, limit);
        if !is_stable && !options.allow_unstable {
            return Err(SolveError::Unstable { dt, limit });
        }
        Ok(Self { fastest: 2.0 / limit, is_stable })
    }
}

/// What one cell costs in one step of the ESDIRK method, in node-steps.
pub(crate) fn esdirk_cost(operator: &Operator) -> f64 {
    let solves = if operator.nonlinear.is_some() { NONLINEAR_ESDIRK_COST } else { LINEAR_ESDIRK_COST };
    solves + operator.reaction.cost() / operator.cells.count() as f64
}

/// Returns the last finite one of `times`, once they are known to be valid and covered by every series.
pub(crate) fn check_times(problem: &Problem, times: &[f64]) -> Result<f64, ProblemError> {
    let mut last = 0.0;
    for &time in times {
        if time != f64::INFINITY {
            last = Sign::NotNegative.check("time", time)?.max(last);
        } else if !problem.is_autonomous() {
            let message = "an infinite time asks for the steady state, but an end or a source changes with t; \
                           make them constant, or ask for finite times";
            return Err(ProblemError::new(ProblemErrorKind::InvalidValue, message));
        }
    }
    for series in problem.series() {
        check_reaches(series, last)?;
    }
    Ok(last)
}

pub(crate) fn check_rows(nodes: usize, times: usize) -> Result<(), ProblemError> {
    if nodes.saturating_mul(times) <= MAX_ROWS {
        return Ok(());
    }
    let message =
        format!("{times} times of {nodes} values each are beyond the limit of {MAX_ROWS} output rows");
    Err(ProblemError::new(ProblemErrorKind::BeyondLimit, message))
}
