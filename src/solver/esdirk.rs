//! One operator stepped by the ESDIRK method of `tableau`, with an error estimate and dense output.
//!
//! With `kⱼ` for the slope `dv/dt` at stage `j`, stage `i` is
//!
//! ```text
//! Vᵢ = v + τ Σ aᵢⱼ kⱼ + γ τ kᵢ.
//! ```
//!
//! Each `kᵢ` is read off that equation and never from the operator, whose stiffness would magnify any
//! error in `Vᵢ`. The drives are given slopes in the same way, so that they are interpolated just like
//! the cells beside them. All memory is allocated once, when the integrator is made.

use std::array::from_fn;
use std::mem::swap;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::error::SolveError;
use super::integrator::Integrator;
use super::operator::Operator;
use super::schedule;
use super::stages::{Stage, StageSolver};
use super::tableau::{A, C, GAMMA, STAGES, error_weights};
use crate::numeric::{flush_to_zero, max_abs};
use crate::problem::{Ends, Side};

/// Empirical: planned steps solve their stages to this share of the size of `u`.
const PLANNED_TOLERANCE: f64 = 1e-12;
/// Empirical: a straight line through two slopes is followed for up to this many times their distance.
const FURTHEST_GUESS: f64 = 3.0;

/// The stages' times and drives, which all meshes share.
pub(super) struct Step {
    pub span: Range<f64>,
    times: [f64; STAGES],
    drives: [Ends<f64>; STAGES],
}

impl Step {
    pub(super) fn over(span: Range<f64>, operator: &Operator) -> Result<Self, SolveError> {
        let mut times = C.map(|c| span.start + c * (span.end - span.start));
        // The last stage's time is exact, since an end may jump just there.
        times[STAGES - 1] = span.end;
        // The first stage is explicit, and needs no drives.
        let mut drives = [Ends::default(); STAGES];
        for stage in 1..STAGES {
            drives[stage] = operator.drives(times[stage])?;
        }
        Ok(Self { span, times, drives })
    }
}

pub(super) struct Esdirk<'a> {
    pub operator: &'a Operator<'a>,
    solver: StageSolver<'a>,
    /// The state at the step's start, and at its end.
    pub start: Vec<f64>,
    pub end: Vec<f64>,
    span: Range<f64>,
    slopes: [Vec<f64>; STAGES],
    /// Whether the last of them is still the first slope of the step before.
    has_earlier_slope: bool,
    /// `Σ aᵢⱼ kⱼ / γ`, and `Vᵢ − v`.
    known: Vec<f64>,
    increment: Vec<f64>,
}

impl<'a> Esdirk<'a> {
    /// It must be restarted before its first step.
    pub(super) fn new(operator: &'a Operator, state: Vec<f64>) -> Self {
        let zeros = vec![0.0; state.len()];
        Self {
            operator,
            solver: StageSolver::new(operator),
            end: state.clone(),
            start: state,
            span: 0.0..0.0,
            slopes: from_fn(|_| zeros.clone()),
            has_earlier_slope: false,
            known: zeros.clone(),
            increment: zeros,
        }
    }

    /// Takes the first slope from the operator. That is needed where the data have jumped.
    pub(super) fn restart(&mut self, time: f64) -> Result<(), SolveError> {
        self.slopes[0].fill(0.0);
        self.has_earlier_slope = false;
        self.solver.set_slopes(&self.start, time, &mut self.slopes[0])
    }

    /// Makes the end of the last step the start of the next.
    pub(super) fn accept(&mut self) {
        swap(&mut self.start, &mut self.end);
        self.slopes.swap(0, STAGES - 1);
        self.has_earlier_slope = true;
    }

    /// Makes the end of another's last step the start of this one's next.
    pub(super) fn follow(&mut self, other: &Self) {
        self.start.copy_from_slice(&other.end);
        self.slopes[0].copy_from_slice(&other.slopes[STAGES - 1]);
        self.slopes[STAGES - 1].copy_from_slice(&other.slopes[0]);
        self.span = other.span.clone();
        self.has_earlier_slope = true;
    }

    /// Takes another's last step for its own.
    pub(super) fn stand_in_for(&mut self, other: &Self) {
        self.span = other.span.clone();
        self.slopes[0].copy_from_slice(&other.slopes[0]);
        self.start.copy_from_slice(&other.start);
        self.end.copy_from_slice(&other.end);
        self.slopes[STAGES - 1].copy_from_slice(&other.slopes[STAGES - 1]);
    }

    /// Computes the end of a step, with each stage solved to `tolerance`. The start is kept.
    pub(super) fn attempt(&mut self, step: &Step, tolerance: f64) -> Result<(), SolveError> {
        // Sums and products are never fused, so every width of vector gives the same bits.
        dispatch!(Level::new(), _ => self.take_stages(step, tolerance))
    }

    #[inline(always)]
    fn take_stages(&mut self, step: &Step, tolerance: f64) -> Result<(), SolveError> {
        let dt = step.span.end - step.span.start;
        let last_share = (self.span.end - self.span.start) / dt;
        self.span = step.span.clone();
        let storage = self.solver.begin_step(&self.start, (GAMMA * dt).recip());
        for index in 1..STAGES {
            match index {
                1 => self.combine_slopes::<1>(A[1], GAMMA.recip()),
                2 => self.combine_slopes::<2>(A[2], GAMMA.recip()),
                3 => self.combine_slopes::<3>(A[3], GAMMA.recip()),
                4 => self.combine_slopes::<4>(A[4], GAMMA.recip()),
                _ => self.combine_slopes::<5>(A[5], GAMMA.recip()),
            }
            if self.solver.wants_guess() {
                self.guess(index, storage, last_share);
            } else if index == 1 {
                self.increment.fill(0.0);
            }
            let stage = Stage {
                time: step.times[index],
                drives: step.drives[index],
                storage,
                start: &self.start,
                known: &self.known,
                tolerance,
            };
            self.solver.solve(&stage, &mut self.end, &mut self.increment)?;
            for ((slope, increment), known) in
                self.slopes[index].iter_mut().zip(&self.increment).zip(&self.known)
            {
                *slope = storage * increment - known;
            }
        }
        for ((value, start), increment) in self.end.iter_mut().zip(&self.start).zip(&self.increment) {
            *value = flush_to_zero(start + increment);
        }
        for side in Side::BOTH {
            self.end[self.operator.cells.drive(side)] = step.drives[STAGES - 1][side];
        }
        Ok(())
    }

    /// Guesses a stage's increment from its slope, on the straight line through the first slope and the
    /// one before. `last_share` is the last step over this one: its first slope serves the first stage.
    #[inline(always)]
    fn guess(&mut self, index: usize, storage: f64, last_share: f64) {
        let (other, reach) = match index {
            1 if self.has_earlier_slope => (STAGES - 1, (-C[1] / last_share).max(-FURTHEST_GUESS)),
            1 => (0, 0.0),
            _ => (index - 1, C[index] / C[index - 1]),
        };
        self.has_earlier_slope = false;
        let weight = storage.recip();
        let slopes = self.slopes[0].iter().zip(&self.slopes[other]);
        for ((increment, known), (first, other)) in self.increment.iter_mut().zip(&self.known).zip(slopes) {
            *increment = weight * (known + first + reach * (other - first));
        }
    }

    /// Sets `known` to `factor × Σ weights[j] kⱼ` over the first `COUNT` slopes.
    #[inline(always)]
    fn combine_slopes<const COUNT: usize>(&mut self, weights: &[f64], factor: f64) {
        let cells = self.known.len();
        let weights: [f64; COUNT] = from_fn(|stage| factor * weights[stage]);
        let slopes: [&[f64]; COUNT] = from_fn(|stage| &self.slopes[stage][..cells]);
        for (cell, known) in self.known.iter_mut().enumerate() {
            let mut sum = weights[0] * slopes[0][cell];
            for stage in 1..COUNT {
                sum += weights[stage] * slopes[stage][cell];
            }
            *known = sum;
        }
    }

    /// The largest error of the embedded method in the last attempt.
    pub(super) fn error(&mut self) -> f64 {
        dispatch!(Level::new(), _ => self.estimate_error())
    }

    #[inline(always)]
    fn estimate_error(&mut self) -> f64 {
        self.combine_slopes::<STAGES>(&error_weights(), self.span.end - self.span.start);
        self.solver.filtered_size(&self.known)
    }

    /// Whether some mode grows by more than `exp(growth)` within the last attempt. Call it after [`Self::error`].
    pub(super) fn is_outgrown(&mut self, growth: f64) -> bool {
        self.solver.grows_faster_than(growth / (self.span.end - self.span.start))
    }

    /// The state at a time within the last attempt, on Hermite's cubic. If the data bend or jump at the
    /// start, the slope there says nothing of the step, and a parabola serves.
    pub(super) fn interpolate(&self, time: f64, is_start_smooth: bool, state: &mut [f64]) {
        if time >= self.span.end {
            return state.copy_from_slice(&self.end);
        }
        let dt = self.span.end - self.span.start;
        let s = (time - self.span.start) / dt;
        for (cell, value) in state.iter_mut().enumerate() {
            let rise = self.end[cell] - self.start[cell];
            // How far each end's tangent departs from the chord.
            let at_end = rise - dt * self.slopes[STAGES - 1][cell];
            let at_start = if is_start_smooth { dt * self.slopes[0][cell] - rise } else { at_end };
            *value = self.start[cell] + s * (rise + (1.0 - s) * ((1.0 - s) * at_start + s * at_end));
        }
    }
}

impl Integrator for Esdirk<'_> {
    fn batch(&self) -> u64 {
        1
    }

    fn take_steps(
        &mut self,
        state: &mut [f64],
        stage: &schedule::Stage,
        steps: Range<u64>,
    ) -> Result<(), SolveError> {
        for step in steps {
            let span = stage.time(step)..stage.time(step + 1);
            let drives = self.operator.drives(span.end)?;
            let size = max_abs(state.iter().copied().chain(Side::BOTH.map(|side| drives[side])));
            self.start.copy_from_slice(state);
            self.restart(span.start)?;
            self.attempt(&Step::over(span, self.operator)?, PLANNED_TOLERANCE * size)?;
            state.copy_from_slice(&self.end);
        }
        Ok(())
    }
}
