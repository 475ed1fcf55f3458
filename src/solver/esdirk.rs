//! One operator stepped by the ESDIRK method of `tableau`, with an error estimate and dense output.
//!
//! With `kⱼ` for the slope `dv/dt` of the state at stage `j`, stage `i` is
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

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

use super::error::SolveError;
use super::field::Field;
use super::integrator::Integrator;
use super::lanes::Lanes;
use super::operator::Operator;
use super::schedule;
use super::stage_system::Stage;
use super::stages::StageSolver;
use super::tableau::{A, C, GAMMA, STAGES, error_weights};
use crate::numeric::{UNDERFLOW_RESIDUE, flush_to_zero, max_abs};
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
    pub start: Field,
    pub end: Field,
    pub span: Range<f64>,
    pub slopes: [Field; STAGES],
    /// The flows past the two skins at each stage, where the transport is not linear.
    pub crossings: [Ends<f64>; STAGES],
    /// Whether the last of the slopes is still the first slope of the step before.
    has_earlier_slope: bool,
    /// `Σ aᵢⱼ kⱼ / γ`, and in a linear problem `Vᵢ − v`.
    known: Field,
    increment: Field,
}

impl<'a> Esdirk<'a> {
    /// It must be restarted before its first step.
    pub(super) fn new(operator: &'a Operator, state: &[f64]) -> Self {
        let zeros = || Field::zeros(state.len());
        Self {
            operator,
            solver: StageSolver::new(operator),
            start: Field::of(state),
            end: Field::of(state),
            span: 0.0..0.0,
            slopes: from_fn(|_| zeros()),
            crossings: [Ends::default(); STAGES],
            has_earlier_slope: false,
            known: zeros(),
            increment: zeros(),
        }
    }

    /// Takes the first slope from the operator. That is needed where the data have jumped.
    pub(super) fn restart(&mut self, time: f64) -> Result<(), SolveError> {
        self.has_earlier_slope = false;
        self.solver.set_slopes(&self.start, time, &mut self.slopes[0])?;
        self.crossings[0] = self.solver.crossings();
        Ok(())
    }

    /// Makes the end of the last step the start of the next.
    pub(super) fn accept(&mut self) {
        swap(&mut self.start, &mut self.end);
        self.slopes.swap(0, STAGES - 1);
        self.crossings[0] = self.crossings[STAGES - 1];
        self.has_earlier_slope = true;
    }

    /// Makes the end of another's last step the start of this one's next.
    pub(super) fn follow(&mut self, other: &Self) {
        self.start.copy_from_slice(&other.end);
        self.slopes[0].copy_from_slice(&other.slopes[STAGES - 1]);
        self.slopes[STAGES - 1].copy_from_slice(&other.slopes[0]);
        self.crossings[0] = other.crossings[STAGES - 1];
        self.span = other.span.clone();
        self.has_earlier_slope = true;
    }

    /// Takes another's last step for its own.
    pub(super) fn stand_in_for(&mut self, other: &Self) {
        self.span = other.span.clone();
        self.slopes[0].copy_from_slice(&other.slopes[0]);
        self.crossings = other.crossings;
        self.start.copy_from_slice(&other.start);
        self.end.copy_from_slice(&other.end);
        self.slopes[STAGES - 1].copy_from_slice(&other.slopes[STAGES - 1]);
    }

    /// Computes the end of a step, with each stage solved to `tolerance`. The start is kept.
    pub(super) fn attempt(&mut self, step: &Step, tolerance: f64) -> Result<(), SolveError> {
        // Sums and products are never fused, so every width of vector gives the same bits.
        dispatch!(Level::new(), simd => self.take_stages(simd, step, tolerance))
    }

    #[inline(always)]
    fn take_stages<S: Simd>(&mut self, simd: S, step: &Step, tolerance: f64) -> Result<(), SolveError> {
        let dt = step.span.end - step.span.start;
        let last_share = (self.span.end - self.span.start) / dt;
        self.span = step.span.clone();
        let storage = self.solver.begin_step(simd, &self.start, (GAMMA * dt).recip());
        let is_linear = self.solver.is_linear();
        for index in 1..STAGES {
            match index {
                1 => self.combine_slopes::<S, 1>(simd, A[1], GAMMA.recip()),
                2 => self.combine_slopes::<S, 2>(simd, A[2], GAMMA.recip()),
                3 => self.combine_slopes::<S, 3>(simd, A[3], GAMMA.recip()),
                4 => self.combine_slopes::<S, 4>(simd, A[4], GAMMA.recip()),
                _ => self.combine_slopes::<S, 5>(simd, A[5], GAMMA.recip()),
            }
            if !is_linear {
                self.guess(simd, index, storage, last_share);
            }
            let stage = Stage {
                time: step.times[index],
                drives: step.drives[index],
                storage,
                start: &self.start,
                known: &self.known,
                tolerance,
            };
            let slopes = self.slopes[index].iter_mut().zip(self.known.rows());
            if is_linear {
                self.solver.solve_linear(simd, &stage, &mut self.increment)?;
                for ((slope, known), increment) in slopes.zip(self.increment.rows()) {
                    slope.set(increment.on(simd) * storage - known.on(simd));
                }
            } else {
                self.solver.solve_nonlinear(simd, &stage, &mut self.end)?;
                self.crossings[index] = self.solver.crossings();
                for ((slope, known), (end, start)) in slopes.zip(self.end.iter().zip(self.start.rows())) {
                    slope.set((end.on(simd) - start.on(simd)) * storage - known.on(simd));
                }
            }
        }
        for (end, (start, increment)) in self.end.iter_mut().zip(self.start.iter().zip(self.increment.rows()))
        {
            let value = if is_linear { start.on(simd) + increment.on(simd) } else { end.on(simd) };
            end.set(value.abs().simd_lt(UNDERFLOW_RESIDUE).select(f64x8::splat(simd, 0.0), value));
        }
        self.solver.set_drives(step.drives[STAGES - 1], &mut self.end);
        Ok(())
    }

    /// Guesses a stage from its slope, on the straight line through the first slope and the one before.
    /// `last_share` is the last step over this one: its first slope serves the first stage.
    #[inline(always)]
    fn guess<S: Simd>(&mut self, simd: S, index: usize, storage: f64, last_share: f64) {
        if !self.solver.wants_guess() {
            // Each stage then starts from the one before.
            if index == 1 {
                self.end.copy_from_slice(&self.start);
            }
            return;
        }
        let (other, reach) = match index {
            1 if self.has_earlier_slope => (STAGES - 1, (-C[1] / last_share).max(-FURTHEST_GUESS)),
            1 => (0, 0.0),
            _ => (index - 1, C[index] / C[index - 1]),
        };
        self.has_earlier_slope = false;
        let weight = storage.recip();
        let slopes = self.slopes[0].iter().zip(self.slopes[other].rows());
        let givens = self.start.iter().zip(self.known.rows());
        for (end, ((first, other), (start, known))) in self.end.iter_mut().zip(slopes.zip(givens)) {
            let slope = first.on(simd) + (other.on(simd) - first.on(simd)) * reach;
            end.set(start.on(simd) + (known.on(simd) + slope) * weight);
        }
    }

    /// Sets `known` to `factor × Σ weights[j] kⱼ` over the first `COUNT` slopes.
    #[inline(always)]
    fn combine_slopes<S: Simd, const COUNT: usize>(&mut self, simd: S, weights: &[f64], factor: f64) {
        let weights: [f64; COUNT] = from_fn(|stage| factor * weights[stage]);
        let known = self.known.rows_mut();
        let slopes: [&[Lanes]; COUNT] = from_fn(|stage| &self.slopes[stage][..known.len()]);
        for row in 0..known.len() {
            let mut sum = slopes[0][row].on(simd) * weights[0];
            for stage in 1..COUNT {
                sum += slopes[stage][row].on(simd) * weights[stage];
            }
            known[row].set(sum);
        }
    }

    /// The largest error of the embedded method in the last attempt. It is infinite if some mode gains more
    /// than `exp(greatest_growth)`: an L-stable method would damp a fast-growing mode without a trace.
    pub(super) fn error(&mut self, greatest_growth: f64) -> f64 {
        dispatch!(Level::new(), simd => self.estimate_error(simd, greatest_growth))
    }

    #[inline(always)]
    fn estimate_error<S: Simd>(&mut self, simd: S, greatest_growth: f64) -> f64 {
        let dt = self.span.end - self.span.start;
        self.combine_slopes::<S, STAGES>(simd, &error_weights(), dt);
        self.solver.error_size(simd, &self.known, greatest_growth / dt)
    }

    /// The state at a time within the last attempt, on Hermite's cubic. If the data bend or jump at the
    /// start, the slope there says nothing of the step, and a parabola serves.
    pub(super) fn interpolate(&self, time: f64, is_start_smooth: bool, state: &mut [f64]) {
        if time >= self.span.end {
            return self.end.write(state);
        }
        let dt = self.span.end - self.span.start;
        let s = (time - self.span.start) / dt;
        for (lane, stretch) in state.chunks_mut(self.start.len()).enumerate() {
            for (row, value) in stretch.iter_mut().enumerate() {
                let of = |field: &Field| field[row].0[lane];
                let rise = of(&self.end) - of(&self.start);
                let mut tangents = [0, STAGES - 1].map(|stage| dt * of(&self.slopes[stage]));
                if self.operator.nonlinear.is_some() {
                    tangents = without_jerk(rise, tangents);
                }
                // How far each end's tangent departs from the chord.
                let at_end = rise - tangents[1];
                let at_start = if is_start_smooth { tangents[0] - rise } else { at_end };
                let change = s * (rise + (1.0 - s) * ((1.0 - s) * at_start + s * at_end));
                *value = flush_to_zero(of(&self.start) + change);
            }
        }
    }
}

/// The `tangents` at the two ends of a step, as rises over it. A cell that a front has just reached or left
/// changes its rate at once, and a cubic with that rate would swing far outside the step. It is then kept monotone.
pub(super) fn without_jerk(rise: f64, tangents: [f64; 2]) -> [f64; 2] {
    let [at_start, at_end] = [tangents[0] - rise, rise - tangents[1]];
    let is_smooth = (at_start - at_end).abs() <= rise.abs() + at_start.abs().min(at_end.abs());
    if is_smooth {
        tangents
    } else {
        tangents.map(|tangent| tangent.max(rise - rise.abs()).min(rise + rise.abs()))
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
            self.start.read(state);
            self.restart(span.start)?;
            self.attempt(&Step::over(span, self.operator)?, PLANNED_TOLERANCE * size)?;
            self.end.write(state);
        }
        Ok(())
    }
}
