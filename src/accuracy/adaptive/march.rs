//! Chooses each step of a convoy from the error of the one before.
//!
//! Steps land on every landmark of the data, and on output times that are far enough apart.
//! The age of a time is how long ago the data last jumped.

use super::breakdown::{NEAR_INVALID, explain};
use super::budget::Budget;
use super::job::Job;
use crate::accuracy::answer::Tally;
use crate::accuracy::scales::FADED_SHARE;
use crate::accuracy::timeline::Onset;
use crate::formula::Interval;
use crate::solver::{Convoy, OVERFLOW, Shape, SolveError, Stride, esdirk_cost, rate_bound};

/// The usual controller of Hairer and Wanner: a margin on the predicted step, and bounds on its change.
const SAFETY: f64 = 0.9;
const GREATEST_GROWTH: f64 = 5.0;
const GREATEST_CUT: f64 = 0.1;
/// Where the factors can be kept, a step that passes is only lengthened, and by at least this.
const LEAST_GROWTH: f64 = 1.2;
/// Empirical: the cut after a step whose stages could not be solved.
const CUT_AFTER_FAILURE: f64 = 0.3;
/// Empirical: an error counts as at least this share of the one before, since it can be small by chance.
const ERROR_MEMORY: f64 = 0.7;
/// Empirical: the share of a step's tolerance that each stage's iteration may take.
const STAGE_SHARE: f64 = 0.03;
/// Empirical: a step is stretched by up to this factor to reach a landmark.
const STRETCH: f64 = 1.1;
/// Empirical: within this many steps of a landmark, the steps are made equal.
const EQUAL_STEPS: f64 = 8.0;
/// Empirical: the rounding of a step's error, as a fraction of the size of `u`.
const ROUNDING: f64 = 32.0 * f64::EPSILON;
/// Empirical: the shortest step, as a fraction of the time; and at time 0, of the horizon.
const SHORTEST: f64 = 16.0 * f64::EPSILON;
const SHORTEST_AT_START: f64 = 1e-30;
/// Empirical: this many such steps in a row cross any jump. More mean that the solution itself has none left.
const MOST_FORCED_STEPS: usize = 300;
/// Empirical: so many steps in a row, of this share of the age, are a sign that a property is about to turn negative.
const STALLED: f64 = 1e-8;
const MOST_STALLED_STEPS: usize = 60;
/// Empirical: slopes are taken afresh for a step this many times the last, which would magnify their rounding.
const STALE_SLOPES: f64 = 1e3;

/// Empirical: over a step shorter than this share of the time, rates of change are mostly rounding.
const LEAST_READ_STEP: f64 = 1e-12;

/// Empirical: the solution is of interest from this share of the run on, for its curves, or from the next output.
const INTEREST: f64 = 1.0 / 30.0;
/// Empirical: the first step after a jump, as a share of the age of interest, unless the mesh is slower.
const FIRST_STEP: f64 = 1e-6;
/// Empirical: the most that the tolerance is relaxed by at an early age.
const GREATEST_RELAXATION: f64 = 1e3;
/// Empirical: in a run of more than this many steps, an error fades over that many, and may be this much larger.
const MANY_STEPS: f64 = 1e4;
const FADING_STEPS: f64 = 6.0;
const GREATEST_OBSCURITY: f64 = 60.0;
/// Empirical: what a step costs beside its cells, in node-steps.
const STEP_OVERHEAD: f64 = 3e3;
/// Empirical: a growing mode may gain `exp(this × tolerance^¼)` in a step, and never more than `e`.
const GROWTH_PER_TOLERANCE: f64 = 10.0;

/// What a step's error is held to.
#[derive(Clone, Copy, Debug)]
pub(super) struct StepControl {
    /// As a fraction of the range of `u` so far.
    pub tolerance: f64,
    /// That range counts as at least this.
    pub least_range: f64,
    /// And as at most the range at the output times, once that is known, but for a share of a faded pulse.
    pub final_range: Option<f64>,
}

impl StepControl {
    /// What errors are fractions of, once the values have had the range `seen`.
    pub(super) fn scale(self, seen: Interval) -> f64 {
        let so_far = seen.width().max(self.least_range);
        match self.final_range {
            Some(range) => so_far.min(range.max(FADED_SHARE * seen.width())),
            None => so_far,
        }
    }
}

pub(super) struct March<'a> {
    job: &'a Job<'a>,
    pub convoy: Convoy<'a>,
    pub control: StepControl,
    /// The end of the step that the convoy holds.
    pub time: f64,
    /// Whether the data are smooth at its start.
    pub is_start_smooth: bool,
    /// The range of the values so far.
    pub seen: Interval,
    pub tally: Tally,
    /// The next time, besides the outputs, at which the solution will be read.
    pub next_look: f64,
    /// The index of the first landmark not yet passed.
    next_landmark: usize,
    last_jump: f64,
    /// The step to try next, and the one last taken with its error over its tolerance.
    dt: f64,
    last_dt: f64,
    last_misfit: f64,
    /// Whether that step began with fresh slopes, and what its stages were held to.
    has_fresh_slopes: bool,
    stage_tolerance: f64,
    forced_steps: usize,
    stalled_steps: usize,
    fastest_rate: f64,
    step_work: f64,
    is_linear: bool,
}

impl<'a> March<'a> {
    pub(super) fn new(job: &'a Job, convoy: Convoy<'a>, control: StepControl) -> Self {
        let finest = convoy.finest();
        Self {
            job,
            control,
            time: 0.0,
            is_start_smooth: false,
            seen: finest.range_of(convoy.start()),
            tally: Tally::NONE,
            next_look: 0.0,
            next_landmark: 0,
            last_jump: 0.0,
            dt: f64::INFINITY,
            last_dt: f64::INFINITY,
            last_misfit: 0.0,
            has_fresh_slopes: false,
            stage_tolerance: 0.0,
            forced_steps: 0,
            stalled_steps: 0,
            fastest_rate: rate_bound(finest),
            step_work: esdirk_cost(finest) * convoy.cell_count() as f64 + STEP_OVERHEAD,
            is_linear: job.problem.is_linear(),
            convoy,
        }
    }

    /// The age of the current time over that from which the solution is of interest, and at most 1.
    pub(super) fn maturity(&self) -> f64 {
        ((self.time - self.last_jump) / self.age_of_interest(self.time - self.last_dt)).min(1.0)
    }

    /// Whether the current time is no sooner after a jump than some output time is, or than half the run so far.
    pub(super) fn has_settled(&self) -> bool {
        self.time - self.last_jump >= self.job.youngest_age.min(self.time / 2.0)
    }

    /// How the step that the convoy holds is to be read.
    pub(super) fn shape(&self) -> Shape {
        let start = self.convoy.span().start;
        let is_within_jump = self.job.timeline.landmarks[self.next_landmark].onset == Onset::Jump;
        if is_within_jump || self.last_dt < LEAST_READ_STEP * self.time {
            Shape::Sliver
        } else if start - self.last_jump <= LEAST_READ_STEP * start {
            Shape::Line
        } else if self.is_start_smooth {
            Shape::Cubic
        } else {
            Shape::Parabola
        }
    }

    /// The step that the convoy holds.
    pub(super) fn stride(&self) -> Stride {
        Stride {
            span: self.convoy.span(),
            restarts: self.has_fresh_slopes,
            shape: self.shape(),
            stage_tolerance: self.stage_tolerance,
        }
    }

    fn age_of_interest(&self, time: f64) -> f64 {
        (self.job.timeline.next_output(time) - self.last_jump).min(INTEREST * self.job.end)
    }

    /// Takes one more step.
    pub(super) fn advance(&mut self, budget: &mut Budget) -> Result<(), SolveError> {
        if self.tally.count > 0 {
            self.convoy.accept();
        }
        self.has_fresh_slopes = self.pass_landmark()?;
        let shortest = (SHORTEST * self.time).max(SHORTEST_AT_START * self.age_of_interest(self.time));
        let mut greatest_growth = GREATEST_GROWTH;
        loop {
            self.dt = self.dt.max(shortest);
            let end = self.step_end();
            let dt = end - self.time;
            let is_forced = dt.min(self.dt) <= shortest;
            if !self.has_fresh_slopes && dt > STALE_SLOPES * self.last_dt {
                self.convoy.restart(self.time)?;
                self.is_start_smooth = false;
                self.has_fresh_slopes = true;
                continue;
            }
            budget.spend(self.step_work)?;
            let (misfit, seen) = match self.attempt(end, is_forced) {
                Ok(outcome) => outcome,
                Err(failure) if is_forced => return Err(self.breakdown(Some(failure))),
                Err(_) => {
                    self.dt = CUT_AFTER_FAILURE * dt;
                    greatest_growth = 1.0;
                    continue;
                }
            };
            // The embedded method's error goes with the fourth power of the step.
            let factor = |misfit: f64| (SAFETY / misfit.sqrt().sqrt()).clamp(GREATEST_CUT, greatest_growth);
            if misfit > 1.0 && !is_forced {
                self.dt = factor(misfit) * dt;
                greatest_growth = 1.0;
                continue;
            }

            self.forced_steps = if misfit > 1.0 { self.forced_steps + 1 } else { 0 };
            if self.forced_steps > MOST_FORCED_STEPS {
                return Err(self.breakdown(None));
            }
            if seen.magnitude() >= OVERFLOW {
                return Err(SolveError::BlowUp { time: end });
            }
            let is_stalled = dt < STALLED * (self.time - self.last_jump);
            self.stalled_steps = if is_stalled { self.stalled_steps + 1 } else { 0 };
            if self.stalled_steps > MOST_STALLED_STEPS {
                self.convoy.check_margin(NEAR_INVALID)?;
            }
            let misfit = misfit.max(ERROR_MEMORY * self.last_misfit);
            let is_worth_changing = misfit > 1.0 || factor(misfit) > LEAST_GROWTH || !self.is_linear;
            let proposal = if is_worth_changing { factor(misfit) * dt } else { dt };
            // A step that was cut short to land says nothing against the one that was planned.
            let was_cut_short = dt < self.dt && proposal > dt;
            self.dt = if was_cut_short { proposal.max(self.dt) } else { proposal };
            self.last_misfit = misfit.min(1.0);
            self.last_dt = dt;
            self.time = end;
            self.seen = seen;
            self.tally.add(dt);
            return budget.review(self.time, self.tally.count, self.job.end);
        }
    }

    /// Deals with the landmark at the current time, if there is one. Returns whether it took fresh slopes.
    fn pass_landmark(&mut self) -> Result<bool, SolveError> {
        let landmark = self.job.timeline.landmarks[self.next_landmark];
        self.is_start_smooth = true;
        if landmark.time > self.time {
            return Ok(false);
        }
        self.next_landmark += 1;
        self.is_start_smooth = landmark.onset == Onset::Smooth;
        if landmark.onset != Onset::Jump {
            return Ok(false);
        }
        self.last_jump = self.time;
        let age = self.age_of_interest(self.time);
        self.dt = self.dt.min(age).min((FIRST_STEP * age).max(self.fastest_rate.recip()));
        self.convoy.restart(self.time)?;
        Ok(true)
    }

    /// Where a step of about `dt` should end.
    fn step_end(&self) -> f64 {
        let timeline = &self.job.timeline;
        let mut stop = timeline.landmarks[self.next_landmark].time;
        let output = timeline.next_output(self.time);
        // Output times that crowd into one step are read between its ends, unless it starts at a corner
        // or a front may pass several cells within it.
        let is_readable = self.is_start_smooth && !self.job.may_have_kinks;
        if output < stop && (!is_readable || timeline.next_output(output) - output >= self.dt) {
            stop = output;
        }
        let steps = ((stop - self.time) / (STRETCH * self.dt)).ceil();
        if steps <= 1.0 {
            stop
        } else if steps <= EQUAL_STEPS {
            self.time + (stop - self.time) / steps
        } else {
            self.time + self.dt
        }
    }

    /// The error of a step over its tolerance, and the range of the values with it.
    /// The other meshes take the step only if it will do, or must.
    fn attempt(&mut self, end: f64, is_forced: bool) -> Result<(f64, Interval), SolveError> {
        // An error made at an early age lies in a thin layer, and spreads out before anyone looks.
        let youth = self.age_of_interest(self.time) / (end - self.last_jump);
        let relaxation = youth.sqrt().clamp(1.0, GREATEST_RELAXATION).max(self.obscurity(end));
        let control = self.control;
        let finest = self.convoy.finest();
        let mut seen = self.seen;
        let rounding = ROUNDING * seen.magnitude();
        self.stage_tolerance = (STAGE_SHARE * control.tolerance * control.scale(seen)).max(rounding);
        let greatest_growth = (GROWTH_PER_TOLERANCE * control.tolerance.sqrt().sqrt()).min(1.0);

        let mut misfit = 0.0;
        self.convoy.attempt(self.time..end, self.stage_tolerance, greatest_growth, |error, state| {
            seen = seen.joined(finest.range_of(state));
            let allowed = control.tolerance * control.scale(seen) + ROUNDING * seen.magnitude();
            if error > 0.0 {
                misfit = (error / (relaxation * allowed)).min(f64::MAX);
            }
            misfit <= 1.0 || is_forced
        })?;
        Ok((misfit, seen))
    }

    /// In a linear problem that takes very many steps, an error fades unseen if it is made many steps before
    /// anyone looks. This is how much larger it may be. The shadow still measures whatever is left of it.
    fn obscurity(&self, end: f64) -> f64 {
        let dt = end - self.time;
        if !self.is_linear || dt * MANY_STEPS > self.job.end {
            return 1.0;
        }
        let timeline = &self.job.timeline;
        let next_look = self
            .next_look
            .min(timeline.next_output(self.time))
            .min(timeline.landmarks[self.next_landmark].time);
        ((next_look - end).max(0.0) / (FADING_STEPS * dt)).powi(2).clamp(1.0, GREATEST_OBSCURITY)
    }

    fn breakdown(&self, failure: Option<SolveError>) -> SolveError {
        explain(self.convoy.finest(), self.convoy.start(), self.time, failure)
    }
}
