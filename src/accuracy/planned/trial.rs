//! An answer beside the best reference there is, and the errors between them.

use super::switching::largest_jump;
use crate::accuracy::answer::{Answer, Plan, Reading};
use crate::accuracy::observable::Sizes;
use crate::accuracy::scales::{all_values, scales, shown_at_start};
use crate::formula::Interval;
use crate::numeric::{max_abs, max_difference};
use crate::problem::{Balance, Place, Problem};

/// Derived: halving both spacing and step leaves a quarter of the error, so the change is three quarters of it.
pub(crate) const REFINEMENT_GAIN: f64 = 4.0 / 3.0;
/// Empirical: allows for a mesh on which the error does not yet fall quite fourfold.
const SAFETY: f64 = 1.125;

pub(super) struct Trial {
    pub answer: Answer,
    pub plan: Plan,
    /// The finer run's readings, where there is no exact solution.
    refined: Vec<Reading>,
    /// For each time, whether the data are continuous at it.
    is_settled: Vec<bool>,
}

/// A time at which no data jump, with the reference for it.
pub(super) struct Settled<'a> {
    pub time: f64,
    pub reference: &'a Reading,
}

impl Trial {
    /// Measures an answer, whose nodes are at `places`, and fills in its scales and errors.
    /// `seen` bounds the values between the output times.
    pub(super) fn measure(
        problem: &Problem,
        answer: Answer,
        plan: Plan,
        places: &[Place],
        refined: Vec<Reading>,
        is_settled: Vec<bool>,
        seen: Interval,
    ) -> Self {
        let mut trial = Self { answer, plan, refined, is_settled };
        let references = trial.positive_times().map(|index| trial.reference(index));
        let later = references.flat_map(|reading| reading.nodes.iter().chain(&reading.probes));
        let times: Vec<f64> = trial.answer.snapshots.iter().map(|snapshot| snapshot.time).collect();
        let shown = Interval::around(later.copied()).joined(shown_at_start(problem, places, &times));
        let all = all_values(problem, shown, seen);
        let balances: Vec<Balance> = trial.settled().map(|settled| settled.reference.balance).collect();
        trial.answer.scales = scales(problem, shown, all, &balances);

        // A step across a jump in the source errs erratically, so two runs can agree by chance.
        let longest = trial.plan.schedule.longest_step();
        let end = max_abs(times.into_iter().filter(|time| time.is_finite()));
        let jump = largest_jump(problem, end, longest, all);
        trial.plan.switching = longest * jump / 2.0 / trial.answer.range();

        let errors = trial.errors();
        trial.answer.error = errors.value + problem.start_error / trial.answer.range();
        trial.answer.flux_error = errors.flux;
        trial.answer.content_error = errors.content;
        trial.answer.reservoir_error = errors.reservoir;
        trial
    }

    pub(super) fn computed(&self, index: usize) -> &Reading {
        &self.answer.snapshots[index].computed
    }

    pub(super) fn reference(&self, index: usize) -> &Reading {
        match &self.answer.snapshots[index].exact {
            Some(exact) => exact,
            None => &self.refined[index],
        }
    }

    /// What a difference from the reference must be multiplied by to give the error.
    pub(super) fn gain(&self) -> f64 {
        if self.answer.is_estimate { REFINEMENT_GAIN * SAFETY } else { 1.0 }
    }

    pub(super) fn settled(&self) -> impl Iterator<Item = Settled<'_>> {
        let indices = (0..self.is_settled.len()).filter(|&index| self.is_settled[index]);
        indices.map(|index| Settled {
            time: self.answer.snapshots[index].time,
            reference: self.reference(index),
        })
    }

    /// The indices of the snapshots after time 0.
    fn positive_times(&self) -> impl Iterator<Item = usize> {
        (0..self.is_settled.len()).filter(|&index| self.answer.snapshots[index].time > 0.0)
    }

    /// The errors, each as a fraction of its scale.
    pub(super) fn errors(&self) -> Sizes {
        let mut errors =
            self.compare(|index| self.computed(index), |index| self.reference(index), self.gain());
        errors.value += self.plan.switching;
        errors
    }

    /// `gain` times the largest differences between two sets of readings, each as a fraction of its scale.
    pub(super) fn compare<'a>(
        &self,
        first: impl Fn(usize) -> &'a Reading,
        second: impl Fn(usize) -> &'a Reading,
        gain: f64,
    ) -> Sizes {
        let mut largest = Sizes::default();
        for index in self.positive_times() {
            let a = first(index);
            let b = second(index);
            let at_nodes = max_difference(&a.nodes, &b.nodes);
            let at_probes = max_difference(&a.probes, &b.probes);
            largest.value = max_abs([largest.value, at_nodes, at_probes]);
            if self.is_settled[index] {
                largest.include(a.balance, b.balance);
            }
        }
        largest.map(|difference| gain * difference).over(self.answer.scales)
    }
}
