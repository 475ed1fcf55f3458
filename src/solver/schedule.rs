//! A planned sequence of time steps.

use std::ops::Range;

use super::error::SolveError;
use crate::limits::MAX_STEPS;
use crate::numeric::extent;
use crate::problem::{ProblemError, ProblemErrorKind, Sign};
use crate::text::brief;

/// Empirical: a time this close to a whole number of steps, as a fraction of itself, takes exactly that number.
const ROUNDING: f64 = 1e-13;

/// A run of equal steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    pub start: f64,
    pub end: f64,
    pub dt: f64,
    pub steps: u64,
}

impl Stage {
    pub(crate) fn between(start: f64, end: f64, steps: u64) -> Self {
        Self { start, end, dt: (end - start) / steps as f64, steps }
    }

    /// The time after `step` steps. The last is exact, since an end may jump just there.
    pub(super) fn time(&self, step: u64) -> f64 {
        if step == self.steps { self.end } else { self.start + step as f64 * self.dt }
    }
}

/// Stages that follow one another from time 0. There is at least one.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub stages: Vec<Stage>,
}

/// A number of whole steps into one stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mark {
    pub stage: usize,
    pub step: u64,
}

impl Mark {
    pub(super) const START: Self = Self { stage: 0, step: 0 };
}

impl Schedule {
    /// Equal steps of `dt` that reach past `until`.
    pub(crate) fn uniform(dt: f64, until: f64) -> Result<Self, SolveError> {
        Sign::Positive.check("dt", dt)?;
        let steps = (until / dt).ceil() + 1.0;
        if steps > MAX_STEPS {
            let message = format!(
                "{} steps are beyond the limit of {} steps; use a larger `dt`",
                brief(steps),
                brief(MAX_STEPS)
            );
            return Err(ProblemError::new(ProblemErrorKind::BeyondLimit, message).into());
        }
        Ok(Self { stages: vec![Stage { start: 0.0, end: steps * dt, dt, steps: steps as u64 }] })
    }

    /// The same stages with steps half as long.
    pub(crate) fn halved(&self) -> Self {
        let halve = |stage: &Stage| Stage { dt: stage.dt / 2.0, steps: 2 * stage.steps, ..*stage };
        Self { stages: self.stages.iter().map(halve).collect() }
    }

    /// The last whole step at or before `time`, and the shorter step from there, if one is needed.
    pub(super) fn locate(&self, time: f64) -> (Mark, Option<Stage>) {
        let index = self.stages.partition_point(|stage| stage.end < time).min(self.stages.len() - 1);
        let stage = &self.stages[index];
        let exact = (time - stage.start) / stage.dt;
        let nearest = (exact.round() as u64).min(stage.steps);
        if (stage.time(nearest) - time).abs() <= ROUNDING * time {
            return (Mark { stage: index, step: nearest }, None);
        }
        let before = (exact.floor() as u64).min(stage.steps);
        (Mark { stage: index, step: before }, Some(Stage::between(stage.time(before), time, 1)))
    }

    /// Each stage from one mark to a later one, with the steps of it that lie between them.
    pub(super) fn legs(&self, from: Mark, to: Mark) -> impl Iterator<Item = (&Stage, Range<u64>)> {
        (from.stage..=to.stage).map(move |index| {
            let stage = &self.stages[index];
            let first = if index == from.stage { from.step } else { 0 };
            let last = if index == to.stage { to.step } else { stage.steps };
            (stage, first..last)
        })
    }

    pub(super) fn steps_between(&self, from: Mark, to: Mark) -> f64 {
        self.legs(from, to).map(|(_, steps)| (steps.end - steps.start) as f64).sum()
    }

    /// The number of steps to `time`, a shorter last one included.
    pub(crate) fn steps_to(&self, time: f64) -> f64 {
        let (mark, short_step) = self.locate(time);
        self.steps_between(Mark::START, mark) + f64::from(short_step.is_some())
    }

    /// The shortest step and the longest.
    pub(crate) fn step_range(&self) -> (f64, f64) {
        extent(self.stages.iter().map(|stage| stage.dt))
    }

    pub(crate) fn longest_step(&self) -> f64 {
        let (_, longest) = self.step_range();
        longest
    }
}
