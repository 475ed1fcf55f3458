//! One run through time: plans how to reach each output time, then does so.

use super::contour::{Shortcut, Steps, evolve};
use super::schedule::{Mark, Schedule, Stage};
use super::stepper::Stepper;
use super::{Engine, Options, Profile, Sampling, Scheme, SolveError, System, within_limit};
use crate::limits::MAX_ROWS;
use crate::numeric::extent;
use crate::problem::{Problem, ProblemError, ProblemErrorKind, Sign, Signal};

/// Up to this many steps, taking them is quicker than the short cut.
const FEW_STEPS: f64 = 200.0;
/// A step costs at least as much as this many nodes do.
const STEP_OVERHEAD: usize = 64;
/// A source in `t` or `u` makes a node about this much dearer.
const REACTION_COST: f64 = 100.0;

/// How a run reached its output times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Step,
    Contour,
    Mixed,
}

impl Route {
    pub(crate) fn name(self) -> &'static str {
        ["step", "contour", "mixed"][self as usize]
    }
}

/// How to reach one output time.
struct Stop {
    /// The time's index in the caller's list.
    index: usize,
    time: f64,
    mark: Mark,
    shortcut: Option<Shortcut>,
    short_step: Option<Stage>,
}

/// A run that has passed every check, and whose cost is known.
pub(crate) struct Run<'a> {
    system: &'a System<'a>,
    scheme: Scheme,
    schedule: &'a Schedule,
    sampling: Sampling,
    stops: Vec<Stop>,
    /// Node-steps of literal stepping ahead.
    pub work: f64,
}

impl<'a> Run<'a> {
    /// `sampling` says how the initial data are put on the mesh.
    pub(crate) fn plan(
        system: &'a System,
        scheme: Scheme,
        schedule: &'a Schedule,
        sampling: Sampling,
        times: &[f64],
        options: Options,
    ) -> Result<Self, SolveError> {
        check_times(system.problem, times)?;
        let (mut fastest, mut is_stable) = (system.rate_bound(), true);
        let dt = schedule.step_range().1;
        if scheme == Scheme::ForwardEuler && dt * fastest > 2.0 {
            let limit = system.sharp_limit().unwrap_or(f64::INFINITY);
            (fastest, is_stable) = (2.0 / limit, within_limit(dt, limit));
            if !is_stable && !options.allow_unstable {
                return Err(SolveError::Unstable { dt, limit });
            }
        }
        let may_skip = options.engine == Engine::Auto
            && is_stable
            && system.problem.is_linear()
            && system.problem.is_autonomous();

        let mut order: Vec<usize> = (0..times.len()).collect();
        order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
        let (mut reached, mut steps) = (Mark::default(), 0.0);
        let must_confirm = may_skip && system.problem.is_far_from_normal();
        let initial = if must_confirm { Some(system.initial_cells(sampling)?) } else { None };
        let shortcut_to = |mark: Mark| {
            if !may_skip || schedule.steps_between(Mark::default(), mark) <= FEW_STEPS {
                return None;
            }
            let legs = schedule.legs(Mark::default(), mark);
            let legs: Vec<Steps> = legs.map(|(stage, _, count)| Steps { dt: stage.dt, count }).collect();
            let shortcut = Shortcut::plan(scheme, &legs, fastest)?;
            match &initial {
                Some(initial) if !shortcut.is_confirmed(system, initial, scheme, &legs, fastest) => None,
                _ => Some(shortcut),
            }
        };
        let mut stops = Vec::new();
        for index in order {
            let (mark, short_step) = schedule.locate(times[index]);
            let shortcut = shortcut_to(mark);
            if shortcut.is_none() {
                steps += schedule.steps_between(reached, mark);
            }
            reached = mark;
            stops.push(Stop { index, time: times[index], mark, shortcut, short_step });
        }

        let node_cost = if system.sources.varying.is_empty() { 1.0 } else { REACTION_COST };
        let work = steps * node_cost * system.unknowns().max(STEP_OVERHEAD) as f64;
        options.check_work(work)?;
        Ok(Self { system, scheme, schedule, sampling, stops, work })
    }

    pub(crate) fn route(&self) -> Route {
        match (self.stops.iter().any(|stop| stop.shortcut.is_some()), self.work > 0.0) {
            (false, _) => Route::Step,
            (true, false) => Route::Contour,
            (true, true) => Route::Mixed,
        }
    }

    /// Hands each profile to `visit` with its time's index, earliest first. Returns the least and
    /// greatest values seen between stages, which may lie outside all the profiles.
    pub(crate) fn visit(&self, mut visit: impl FnMut(usize, Profile)) -> Result<(f64, f64), SolveError> {
        let system = self.system;
        let initial = system.initial_cells(self.sampling)?;
        let mut state = initial.clone();
        let mut reached = Mark::default();
        let (mut stepper, mut seen) = (Stepper::new(system, self.scheme), Vec::new());
        for stop in &self.stops {
            if let Some(shortcut) = &stop.shortcut {
                state = shortcut.apply(system, &initial);
            } else {
                for (stage, from, to) in self.schedule.legs(reached, stop.mark) {
                    stepper.advance(&mut state, stage, from, to)?;
                    seen.extend(<[f64; 2]>::from(extent(state[system.unknown_cells()].iter().copied())));
                }
            }
            reached = stop.mark;

            // The shorter step starts from a copy, so that it does not affect later times.
            let mut aside = state.clone();
            if let Some(stage) = &stop.short_step {
                Stepper::new(system, self.scheme).advance(&mut aside, stage, 0, 1)?;
            }
            system.set_drives(&mut aside, stop.time)?;
            let profile = system.profile(&aside, stop.time, self.schedule.0[reached.stage].dt)?;
            if !profile.values.iter().all(|value| value.is_finite()) {
                return Err(SolveError::OutOfRange);
            }
            visit(stop.index, profile);
        }
        Ok(extent(seen.into_iter().filter(|value| value.is_finite())))
    }

    /// The profiles, in the order of the times.
    pub(crate) fn profiles(&self) -> Result<Vec<Profile>, SolveError> {
        check_rows(self.system.mesh.node_count(), self.stops.len())?;
        let mut profiles = vec![None; self.stops.len()];
        self.visit(|index, profile| profiles[index] = Some(profile))?;
        Ok(profiles.into_iter().flatten().collect())
    }
}

impl System<'_> {
    /// The scheme's own iterates at `times`, in the order given.
    ///
    /// A time that is not a whole number of steps takes the whole steps and one shorter step,
    /// which does not affect later times.
    ///
    /// # Errors
    /// If forward Euler would be unstable, a limit would be passed, or the solution blows up.
    pub fn solve(
        &self,
        scheme: Scheme,
        dt: f64,
        times: &[f64],
        options: Options,
    ) -> Result<Vec<Profile>, SolveError> {
        let schedule = Schedule::uniform(dt, check_times(self.problem, times)?)?;
        Run::plan(self, scheme, &schedule, Sampling::Nodes, times, options)?.profiles()
    }

    /// The profile at a positive `time` with no time error at all, if the data are constant
    /// and the result can be confirmed.
    pub fn solve_exactly_in_time(&self, time: f64) -> Option<Profile> {
        let applies =
            self.problem.is_linear() && self.problem.is_autonomous() && time > 0.0 && time.is_finite();
        let initial = self.initial_cells(Sampling::Nodes).ok().filter(|_| applies)?;
        self.profile(&evolve(self, initial, time)?, time, time).ok()
    }
}

/// Returns the last of `times`, once they are known to be valid and covered by every series.
pub(crate) fn check_times(problem: &Problem, times: &[f64]) -> Result<f64, ProblemError> {
    let last = times
        .iter()
        .try_fold(0.0, |last, &time| Sign::NotNegative.check("time", time).map(|time| time.max(last)))?;
    for end in problem.ends.iter() {
        if let Signal::Series(series) = &end.signal {
            series.check_reaches(last)?;
        }
    }
    Ok(last)
}

pub(crate) fn check_rows(nodes: usize, times: usize) -> Result<(), ProblemError> {
    if nodes.saturating_mul(times) <= MAX_ROWS {
        return Ok(());
    }
    Err(ProblemError::new(
        ProblemErrorKind::BeyondLimit,
        format!("{times} times of {nodes} values each are beyond the limit of {MAX_ROWS} output rows"),
    ))
}
