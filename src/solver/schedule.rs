//! The sequence of time steps.

use super::SolveError;
use crate::limits::MAX_STEPS;
use crate::problem::{ProblemError, ProblemErrorKind, Sign};
use crate::text::brief;

/// A time this close to a whole number of steps, as a fraction of itself, takes exactly that number.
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
pub(crate) struct Schedule(pub Vec<Stage>);

/// A number of whole steps into one stage.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Mark {
    pub stage: usize,
    pub step: u64,
}

impl Schedule {
    /// Equal steps of `dt` that reach past `until`.
    pub(crate) fn uniform(dt: f64, until: f64) -> Result<Self, SolveError> {
        let steps = (until / Sign::Positive.check("dt", dt)?).ceil() + 1.0;
        if steps > MAX_STEPS {
            let [steps, limit] = [steps, MAX_STEPS].map(brief);
            return Err(ProblemError::new(
                ProblemErrorKind::BeyondLimit,
                format!("{steps} steps are beyond the limit of {limit} steps; use a larger `dt`"),
            )
            .into());
        }
        Ok(Self(vec![Stage { start: 0.0, end: steps * dt, dt, steps: steps as u64 }]))
    }

    /// The same stages with steps half as long.
    pub(crate) fn halved(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|stage| Stage { dt: stage.dt / 2.0, steps: 2 * stage.steps, ..*stage })
                .collect(),
        )
    }

    /// The last whole step at or before `time`, and the shorter step from there, if one is needed.
    pub(super) fn locate(&self, time: f64) -> (Mark, Option<Stage>) {
        let index = self.0.partition_point(|stage| stage.end < time).min(self.0.len() - 1);
        let stage = &self.0[index];
        let exact = (time - stage.start) / stage.dt;
        let [nearest, before] = [exact.round(), exact.floor()].map(|step| (step as u64).min(stage.steps));
        if (stage.time(nearest) - time).abs() <= ROUNDING * time {
            (Mark { stage: index, step: nearest }, None)
        } else {
            (Mark { stage: index, step: before }, Some(Stage::between(stage.time(before), time, 1)))
        }
    }

    /// Each stage from one mark to a later one, with the numbers of its first and last step there.
    pub(super) fn legs(&self, from: Mark, to: Mark) -> impl Iterator<Item = (&Stage, u64, u64)> + Clone {
        (from.stage..=to.stage).map(move |index| {
            let stage = &self.0[index];
            let first = if index == from.stage { from.step } else { 0 };
            (stage, first, if index == to.stage { to.step } else { stage.steps })
        })
    }

    pub(super) fn steps_between(&self, from: Mark, to: Mark) -> f64 {
        self.legs(from, to).map(|(_, first, last)| (last - first) as f64).sum()
    }

    /// The number of steps to `time`, a shorter last one included.
    pub(crate) fn steps_to(&self, time: f64) -> f64 {
        let (mark, short) = self.locate(time);
        self.steps_between(Mark::default(), mark) + f64::from(short.is_some())
    }

    /// The shortest step and the longest.
    pub(crate) fn step_range(&self) -> (f64, f64) {
        crate::numeric::extent(self.0.iter().map(|stage| stage.dt))
    }
}
