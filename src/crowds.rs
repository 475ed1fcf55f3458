//! Reads a solution with constant data at very many times, for the price of a few.
//!
//! Such a solution is made of modes `exp(−λ t)` with `λ ≥ 0`, which stay below 1 wherever `Re t > 0`.
//! In `ln t` it is therefore analytic and bounded on a strip of half-width `π/2`, whatever the `λ` are.
//! On times that span a factor `R`, the polynomial through `n` Chebyshev points then errs like
//!
//! ```text
//! ρ^−n,    ρ = b + √(1 + b²),    b = π / ln R.
//! ```
//!
//! It is evaluated by the barycentric formula, as in Berrut and Trefethen (2004).

use std::array::from_fn;
use std::f64::consts::PI;

use crate::problem::{Balance, Problem};

/// Derived: a crowd spans at most this factor, so `ρ` is 3.3, and this many anchors leave about 1e-12.
const GREATEST_SPAN: f64 = 8.0;
const ANCHORS: usize = 24;
/// Empirical: fewer times are as quickly computed one by one.
const LEAST_CROWD: usize = 2 * ANCHORS;
/// Derived: times that span less than this factor leave no room for distinct anchors.
const LEAST_SPAN: f64 = 1.0 + 1e-9;
/// Derived: the modes can be as many times larger than `u` as the partitions spread, and the exact
/// solution promises 1e-9.
const GREATEST_SPREAD: f64 = 1e3;

/// The spans of time in which the requested times are so many that they are interpolated.
pub(crate) struct Crowds {
    /// In order of time.
    crowds: Vec<Crowd>,
}

struct Crowd {
    /// The Chebyshev points in `ln t`, from the crowd's first time to its last.
    anchors: [f64; ANCHORS],
    /// `ln(anchor / first)`.
    logarithms: [f64; ANCHORS],
}

/// Numbers that are linear in the solution, and so can be interpolated like it.
pub(crate) trait Linear: Clone {
    /// Adds `weight × (anchor − base)`. Going by differences keeps a constant exact.
    fn add_difference(&mut self, weight: f64, anchor: &Self, base: &Self);
}

impl Crowds {
    pub(crate) fn among(problem: &Problem, times: &[f64]) -> Self {
        let mut crowds = Vec::new();
        if !problem.has_exact_solution() || problem.mode_spread() > GREATEST_SPREAD {
            return Self { crowds };
        }
        let mut times: Vec<f64> = times.iter().copied().filter(|time| time.is_normal()).collect();
        times.sort_by(f64::total_cmp);
        // Evenly spaced times are densest, in their logarithm, at the end.
        while let Some(&last) = times.last() {
            let first = times.partition_point(|&time| time < last / GREATEST_SPAN);
            if times.len() - first >= LEAST_CROWD && last > LEAST_SPAN * times[first] {
                crowds.push(Crowd::between(times[first], last));
                times.truncate(first);
            } else {
                times.pop();
            }
        }
        crowds.reverse();
        Self { crowds }
    }

    /// The times at which the solution is really computed, in order to read it at `times`.
    pub(crate) fn computed_times(&self, times: &[f64]) -> Vec<f64> {
        let lone = times.iter().copied().filter(|&time| self.index_at(time).is_none());
        lone.chain(self.crowds.iter().flat_map(|crowd| crowd.anchors)).collect()
    }

    /// `compute`, made cheap within the crowds.
    pub(crate) fn interpolating<T: Linear, E>(
        &self,
        compute: impl Fn(f64) -> Result<T, E>,
    ) -> impl FnMut(f64) -> Result<T, E> {
        let mut known: Vec<Vec<T>> = vec![Vec::new(); self.crowds.len()];
        move |time| {
            let Some(index) = self.index_at(time) else { return compute(time) };
            let crowd = &self.crowds[index];
            if known[index].is_empty() {
                known[index] = crowd.anchors.into_iter().map(&compute).collect::<Result<_, E>>()?;
            }
            Ok(crowd.interpolate(time, &known[index]))
        }
    }

    fn index_at(&self, time: f64) -> Option<usize> {
        self.crowds.iter().position(|crowd| (crowd.anchors[0]..=crowd.anchors[ANCHORS - 1]).contains(&time))
    }
}

impl Crowd {
    fn between(first: f64, last: f64) -> Self {
        let mut anchors: [f64; ANCHORS] = from_fn(|index| {
            let angle = PI * index as f64 / (ANCHORS - 1) as f64;
            first * libm::pow(last / first, (1.0 - libm::cos(angle)) / 2.0)
        });
        anchors[ANCHORS - 1] = last;
        Self { anchors, logarithms: anchors.map(|anchor| libm::log(anchor / first)) }
    }

    /// `known` holds the values at the anchors.
    fn interpolate<T: Linear>(&self, time: f64, known: &[T]) -> T {
        let logarithm = libm::log(time / self.anchors[0]);
        if let Some(index) = self.logarithms.iter().position(|&own| own == logarithm) {
            return known[index].clone();
        }
        let weights: [f64; ANCHORS] = from_fn(|index| {
            let sign = if index % 2 == 0 { 1.0 } else { -1.0 };
            let is_outermost = index == 0 || index == ANCHORS - 1;
            let share = if is_outermost { 0.5 } else { 1.0 };
            sign * share / (logarithm - self.logarithms[index])
        });
        let scale = weights.iter().sum::<f64>().recip();
        let base = &known[0];
        let mut value = base.clone();
        for (weight, anchor) in weights.into_iter().zip(known) {
            value.add_difference(scale * weight, anchor, base);
        }
        value
    }
}

impl Linear for f64 {
    fn add_difference(&mut self, weight: f64, anchor: &Self, base: &Self) {
        *self += weight * (anchor - base);
    }
}

impl<T: Linear> Linear for Vec<T> {
    fn add_difference(&mut self, weight: f64, anchor: &Self, base: &Self) {
        for ((own, anchor), base) in self.iter_mut().zip(anchor).zip(base) {
            own.add_difference(weight, anchor, base);
        }
    }
}

impl Linear for Balance {
    fn add_difference(&mut self, weight: f64, anchor: &Self, base: &Self) {
        let difference = anchor.combined(*base, |anchor, base| anchor - base);
        *self = self.combined(difference, |own, difference| own + weight * difference);
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::problem::{End, Layer};

    fn crowds_among(times: &[f64]) -> Crowds {
        let slab = Problem::builder().layer(Layer::new(1.0, 1.0)).left(End::value(1.0)).right(End::flux(0.0));
        Crowds::among(&slab.build().unwrap(), times)
    }

    #[test]
    fn every_mode_is_read_to_twelve_digits_from_a_few_times() {
        let times: Vec<f64> = (0..=8760).map(f64::from).collect();
        let rates: Vec<f64> = (-80..20).map(|tenths| libm::pow(10.0, f64::from(tenths) / 10.0)).collect();
        let modes = |time: f64| -> Vec<f64> { rates.iter().map(|rate| libm::exp(-rate * time)).collect() };
        let calls = Cell::new(0);
        let crowds = crowds_among(&times);
        let mut read = crowds.interpolating(|time| {
            calls.set(calls.get() + 1);
            Ok::<_, ()>(modes(time))
        });
        for &time in &times {
            let error = crate::numeric::max_difference(&read(time).unwrap(), &modes(time));
            assert!(error < 1e-12, "{error:e} at {time}");
        }
        assert_eq!(calls.get(), crowds.computed_times(&times).len());
        assert!(calls.get() < 100, "{}", calls.get());
    }

    #[test]
    fn few_times_and_times_that_are_all_but_equal_are_computed_one_by_one() {
        let few: Vec<f64> = (0..LEAST_CROWD).map(|index| index as f64).collect();
        let alike: Vec<f64> = (0..100).map(|index| 1.0 + f64::from(index) * f64::EPSILON).collect();
        for times in [few, alike] {
            assert_eq!(crowds_among(&times).computed_times(&times), times);
        }
    }
}
