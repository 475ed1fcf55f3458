//! Measures an answer against the best reference there is.

use super::search::Search;
use super::switching::largest_jump;
use super::{Answer, Reading, Sizes};
use crate::exact::integrate;
use crate::formula::Interval;
use crate::numeric::{extent, max_abs};
use crate::problem::{Place, Problem};

/// Halving both spacing and step leaves a quarter of the error, so the change is three quarters of it.
pub(crate) const REFINEMENT_GAIN: f64 = 4.0 / 3.0;
/// Empirical: a flux below this share of what the range of `u` would drive has all but vanished.
pub(crate) const LEAST_FLUX_SCALE: f64 = 1e-6;
/// Empirical: about one estimated error in a hundred falls short of the true one, and none found by this factor.
pub(crate) const ESTIMATE_MARGIN: f64 = 2.0;
/// Allows for a mesh on which the error does not yet fall quite fourfold.
const SAFETY: f64 = 1.125;

pub(super) struct Trial {
    pub answer: Answer,
    /// The finer run's readings, where there is no exact solution.
    refined: Vec<Reading>,
    /// For each time, whether the data are continuous at it.
    is_settled: Vec<bool>,
}

/// The largest differences between two sets of readings, each as a fraction of its scale.
#[derive(Clone, Copy, Debug)]
pub(super) struct Errors {
    pub values: f64,
    pub flux: f64,
    pub content: f64,
}

impl Trial {
    /// Measures an answer, and fills in its errors. `seen` bounds the values between the output times.
    pub(super) fn of(
        search: &Search,
        answer: Answer,
        refined: Vec<Reading>,
        places: &[Place],
        seen: (f64, f64),
    ) -> Self {
        let is_settled = search.request.times.iter().map(|&time| !search.timeline.jumps_at(time)).collect();
        let mut trial = Self { answer, refined, is_settled };
        trial.set_scales(search.problem, places, seen);
        let errors = trial.errors();
        trial.answer.error = errors.values;
        trial.answer.flux_error = errors.flux;
        trial.answer.content_error = errors.content;
        trial
    }

    pub(super) fn reference(&self, index: usize) -> &Reading {
        self.answer.snapshots[index].exact.as_ref().unwrap_or_else(|| &self.refined[index])
    }

    /// What a difference from the reference must be multiplied by to give the error.
    pub(super) fn gain(&self) -> f64 {
        if self.answer.is_estimate { REFINEMENT_GAIN * SAFETY } else { 1.0 }
    }

    /// The time, the computed reading and the reference, for each time at which no data jump.
    pub(super) fn settled(&self) -> impl Iterator<Item = (f64, &Reading, &Reading)> {
        let settled = self.answer.snapshots.iter().enumerate().filter(|(index, _)| self.is_settled[*index]);
        settled.map(|(index, snapshot)| (snapshot.time, &snapshot.computed, self.reference(index)))
    }

    pub(super) fn errors(&self) -> Errors {
        let computed = |index: usize| &self.answer.snapshots[index].computed;
        let errors = self.compare(computed, |index| self.reference(index), self.gain());
        Errors { values: errors.values + self.answer.switching, ..errors }
    }

    pub(super) fn compare<'a>(
        &self,
        first: impl Fn(usize) -> &'a Reading,
        second: impl Fn(usize) -> &'a Reading,
        gain: f64,
    ) -> Errors {
        let (mut values, mut flux, mut content) = (0.0_f64, 0.0_f64, 0.0_f64);
        for index in (0..self.is_settled.len()).filter(|&index| self.answer.snapshots[index].time > 0.0) {
            let (a, b) = (first(index), second(index));
            values = values.max(max_abs(
                a.nodes.iter().zip(&b.nodes).chain(a.probes.iter().zip(&b.probes)).map(|(a, b)| a - b),
            ));
            if self.is_settled[index] {
                let (a, b) = (a.balance, b.balance);
                flux = max_abs([flux, a.flux_left - b.flux_left, a.flux_right - b.flux_right]);
                content = max_abs([content, a.content - b.content]);
            }
        }
        let relative =
            |difference: f64, scale: f64| if difference == 0.0 { 0.0 } else { gain * difference / scale };
        Errors {
            values: relative(values, self.answer.scales.value),
            flux: relative(flux, self.answer.scales.flux),
            content: relative(content, self.answer.scales.content),
        }
    }

    fn set_scales(&mut self, problem: &Problem, places: &[Place], seen: (f64, f64)) {
        let later = (0..self.is_settled.len()).filter(|&index| self.answer.snapshots[index].time > 0.0);
        let later = later
            .map(|index| self.reference(index))
            .flat_map(|reading| reading.nodes.iter().chain(&reading.probes));
        let initial = places.iter().map(|place| problem.initial_value(place.layer, place.offset));
        let (low, high) = extent(later.copied().chain(initial));
        // A pulse in time or between the nodes belongs to the range too, even once it has faded.
        // Counting only a little of it keeps the tolerance on the strict side, yet within reach.
        let between = problem.layers.iter().flat_map(|layer| {
            layer.pieces.iter().map(|piece| layer.initial.eval(piece.from.midpoint(piece.to), 0.0, 0.0))
        });
        let seen = [seen.0, seen.1]
            .into_iter()
            .filter(|value| value.is_finite() && !(problem.is_linear() && problem.is_autonomous()));
        let (least, most) = extent(between.chain(seen).chain([low, high]));
        let passing = 1e-3 * (most - least);
        let (range, size) = ((high - low).max(passing), max_abs([low, high]));
        // A constant solution has no range, and its errors are rounding of its size.
        let range = if range > 1e-13 * size { range } else { size.max(f64::MIN_POSITIVE) };

        // Fluxes and contents that have all but vanished are not worth chasing to the last digit.
        let resistance: f64 = problem.layers.iter().map(|layer| layer.thickness / layer.conductivity).sum();
        let balances = || self.settled().map(|(_, _, reference)| reference.balance);
        let flux = max_abs(balances().flat_map(|balance| [balance.flux_left, balance.flux_right]));
        let content = max_abs(balances().map(|balance| balance.content));
        self.answer.scales = Sizes {
            value: range,
            flux: flux.max(LEAST_FLUX_SCALE * range / resistance),
            content: content.max(1e-3 * range * integrate(problem, |_, _| 1.0)),
        };

        // A step across a jump in the source errs erratically, so two runs can agree by chance.
        let longest = self.answer.schedule.step_range().1;
        let end = max_abs(self.answer.snapshots.iter().map(|snapshot| snapshot.time));
        let jump = largest_jump(problem, end, longest, Interval::new(least, most));
        self.answer.switching = longest * jump / 2.0 / range;
    }
}
