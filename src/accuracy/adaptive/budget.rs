//! Counts the work of a search, and foresees a run that would pass the limit.

use crate::solver::{Options, SolveError};

/// Empirical: the work, about a second's, after which a run's pace is first judged.
const FIRST_REVIEW: f64 = 1e9;
/// Derived: at a steady pace, twice the work covers twice the time. A run that covers this many times
/// more is still lengthening its steps, and says nothing of what is to come.
const ACCELERATION: f64 = 4.0;
/// Empirical: a front slows a run only while it passes a fine part of the mesh, by up to this factor.
const DOUBT_WITH_FRONTS: f64 = 1e3;

pub(super) struct Budget {
    options: Options,
    /// How many times too much work a run's pace may foretell.
    doubt: f64,
    /// The work of all passes so far, and of those before this one.
    pub spent: f64,
    spent_before: f64,
    /// The work of this pass at which to look next.
    next_review: f64,
    /// The time and the steps reached at the last review, and the time covered since the one before.
    last_time: f64,
    last_steps: u64,
    last_advance: f64,
}

impl Budget {
    pub(super) fn new(options: Options, may_have_fronts: bool) -> Self {
        Self {
            options,
            doubt: if may_have_fronts { DOUBT_WITH_FRONTS } else { 1.0 },
            spent: 0.0,
            spent_before: 0.0,
            next_review: 0.0,
            last_time: 0.0,
            last_steps: 0,
            last_advance: 0.0,
        }
    }

    pub(super) fn begin_pass(&mut self) {
        // The pace is known from the third review on.
        *self = Self {
            spent_before: self.spent,
            next_review: FIRST_REVIEW / 4.0,
            last_time: 0.0,
            last_steps: 0,
            last_advance: 0.0,
            ..*self
        };
    }

    pub(super) fn spent_on_pass(&self) -> f64 {
        self.spent - self.spent_before
    }

    /// Refuses work that would pass the limit.
    pub(super) fn check_room(&self, work: f64) -> Result<(), SolveError> {
        self.options.check_work(self.spent + work)
    }

    pub(super) fn spend(&mut self, work: f64) -> Result<(), SolveError> {
        self.check_room(work)?;
        self.spent += work;
        Ok(())
    }

    /// Each time the pass's work has doubled, sets its pace against the way that is left to `end`.
    pub(super) fn review(&mut self, time: f64, steps: u64, end: f64) -> Result<(), SolveError> {
        let work = self.spent_on_pass();
        if work < self.next_review {
            return Ok(());
        }
        let advance = time - self.last_time;
        let foreseen = self.spent + work / 2.0 * (end - time) / advance;
        if work >= FIRST_REVIEW
            && advance <= ACCELERATION * self.last_advance
            && foreseen > self.doubt * self.options.max_work
        {
            let dt = advance / (steps - self.last_steps) as f64;
            return Err(SolveError::Hopeless { dt, end, work: foreseen, limit: self.options.max_work });
        }
        self.next_review = 2.0 * work;
        self.last_time = time;
        self.last_steps = steps;
        self.last_advance = advance;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The work spent when a run to time 1, which reaches `time(steps)` at a million node-steps each, is refused.
    fn refused_after(time: impl Fn(f64) -> f64) -> Option<f64> {
        let mut budget = Budget::new(Options::default(), false);
        budget.begin_pass();
        for steps in (1..).take_while(|&steps| time(steps as f64) < 1.0) {
            if budget.spend(1e6).and_then(|()| budget.review(time(steps as f64), steps, 1.0)).is_err() {
                return Some(budget.spent);
            }
        }
        None
    }

    #[test]
    fn a_steady_pace_is_refused_early_and_only_if_it_would_pass_the_limit() {
        assert_eq!(refused_after(|steps| steps / 2e5), Some(FIRST_REVIEW));
        assert_eq!(refused_after(|steps| steps / 5e4), None);
    }

    #[test]
    fn steps_that_still_lengthen_are_given_time() {
        assert_eq!(refused_after(|steps| 1e-30 * libm::exp(steps / 100.0)), None);
    }
}
