//! The linear algebra of an ESDIRK stage: its matrix, and the solves that are made with it.
//!
//! With the operator's right side `f`, each stage asks for the increment `z` from the step's start `v`:
//!
//! ```text
//! M (z / γτ − known) = f(v + z, t).
//! ```
//!
//! The reaction and its slopes are handed in, with the cells in their order.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::bands::{Bands, Transport};
use super::error::SolveError;
use super::field::Field;
use super::lanes::Lanes;
use super::operator::Operator;
use super::sweeps::Sweeps;
use crate::numeric::{UNDERFLOW_GUARD, flush_to_zero};
use crate::problem::Ends;

/// Empirical: steps that differ by less than this share are equal but for the rounding of their times.
const SAME_STEP: f64 = 1e-10;

/// One stage's equations.
pub(super) struct Stage<'a> {
    pub time: f64,
    pub drives: Ends<f64>,
    /// `1 / γτ`.
    pub storage: f64,
    pub start: &'a Field,
    pub known: &'a Field,
    /// The error that the solution may have.
    pub tolerance: f64,
}

pub(super) struct StageSystem {
    bands: Bands,
    sweeps: Sweeps,
    /// The `storage` that the sweeps were made for.
    factorised: f64,
    /// Of a linear problem, the transport at the step's start.
    transport: Field,
    /// What the reaction and the drives bring, and the reaction's derivative where it was last taken.
    gains: Field,
    reaction_slopes: Field,
}

// The loops are inlined into the step, which is compiled for each width of vector.
impl StageSystem {
    pub(super) fn new(operator: &Operator) -> Self {
        let cells = operator.cells.count();
        Self {
            bands: Bands::new(&operator.matrices, &operator.steady_sources),
            sweeps: Sweeps::new(cells),
            factorised: f64::NAN,
            transport: Field::zeros(cells),
            gains: Field::zeros(cells),
            reaction_slopes: Field::zeros(cells),
        }
    }

    pub(super) fn set_drives(&self, drives: Ends<f64>, state: &mut Field) {
        self.bands.set_drives(drives, state);
    }

    pub(super) fn is_factorised_for(&self, stage: &Stage) -> bool {
        self.factorised == stage.storage
    }

    pub(super) fn forget_factors(&mut self) {
        self.factorised = f64::NAN;
    }

    /// Prepares a linear problem's step from `start`, and returns the `storage` to use for it.
    #[inline(always)]
    pub(super) fn begin_linear_step<S: Simd>(&mut self, simd: S, start: &Field, storage: f64) -> f64 {
        let mut transport = Transport::new(simd, &self.bands, start);
        for (row, (gain, band)) in self.transport.iter_mut().zip(&self.bands.rows).enumerate() {
            gain.set(transport.next(simd, row, band));
        }
        let is_same_step = (self.factorised - storage).abs() <= SAME_STEP * storage;
        if !is_same_step {
            self.sweeps.factorise(simd, &self.bands, storage, &self.reaction_slopes);
            self.factorised = storage;
        }
        self.factorised
    }

    /// Sets the `increment` of a linear problem.
    #[inline(always)]
    pub(super) fn solve_linear<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        reaction: Option<&[f64]>,
        increment: &mut Field,
    ) {
        match reaction {
            Some(reaction) => self.gains.read(reaction),
            None => self.bands.clear_drives(&mut self.gains),
        }
        self.bands.add_drives(stage.drives, &mut self.gains);
        let guard = UNDERFLOW_GUARD * stage.storage;
        let known = stage.known.rows();
        let transport = self.transport.rows();
        let gains = self.gains.rows();
        self.sweeps.eliminate(
            simd,
            &self.bands,
            #[inline(always)]
            |row, band| {
                let stored = band.mass.on(simd) * (known[row].on(simd) + guard);
                (transport[row].on(simd) + gains[row].on(simd)) + stored
            },
        );
        let increment = increment.rows_mut();
        self.sweeps.substitute(
            simd,
            &self.bands,
            #[inline(always)]
            |row, values| increment[row].set(values),
        );
    }

    /// A pivot that is not positive belongs to a mode that grows too fast for the step.
    #[inline(always)]
    pub(super) fn factorise<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        reaction_slopes: &[f64],
    ) -> Result<(), SolveError> {
        self.reaction_slopes.read(reaction_slopes);
        self.bands.set_drives(Ends::default(), &mut self.reaction_slopes);
        self.factorised = stage.storage;
        if self.sweeps.factorise(simd, &self.bands, stage.storage, &self.reaction_slopes) {
            Ok(())
        } else {
            Err(SolveError::NoConvergence { time: stage.time })
        }
    }

    /// With the `reaction` taken at `state`, moves that state towards the root, and returns how far.
    /// `keep` is given each row of the correction.
    #[inline(always)]
    pub(super) fn correct<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        reaction: &[f64],
        state: &mut Field,
        mut keep: impl FnMut(usize, f64x8<S>),
    ) -> f64 {
        let Self { bands, sweeps, gains, .. } = self;
        gains.read(reaction);
        bands.add_drives(stage.drives, gains);
        let storage = stage.storage;
        let guard = UNDERFLOW_GUARD * storage;
        let start = stage.start.rows();
        let known = stage.known.rows();
        let gains = gains.rows();
        let state = state.rows_mut();
        let mut transport = Transport::new(simd, bands, state);
        sweeps.eliminate(
            simd,
            bands,
            #[inline(always)]
            |row, band| {
                let increment = state[row].on(simd) - start[row].on(simd);
                let slope = increment * storage - (known[row].on(simd) + guard);
                (transport.next(simd, row, band) + gains[row].on(simd)) - band.mass.on(simd) * slope
            },
        );
        largest(
            simd,
            sweeps,
            bands,
            #[inline(always)]
            |row, correction| {
                let corrected = state[row].on(simd) + correction;
                state[row].set(corrected);
                keep(row, correction);
            },
        )
    }

    /// The largest entry of `(I − γτ J)⁻¹ error`. As Shampine advises, that damps the stiff part of an
    /// error estimate, just as the step damps the error itself.
    #[inline(always)]
    pub(super) fn filtered_size<S: Simd>(&mut self, simd: S, error: &[Lanes]) -> f64 {
        let storage = self.factorised;
        let Self { bands, sweeps, .. } = self;
        sweeps.eliminate(
            simd,
            bands,
            #[inline(always)]
            |row, band| band.mass.on(simd) * storage * (error[row].on(simd) + UNDERFLOW_GUARD),
        );
        largest(simd, sweeps, bands, |_, _| {})
    }

    /// Whether some mode of the last Jacobian grows faster than `rate`. Its factors may be lost.
    #[inline(always)]
    pub(super) fn grows_faster_than<S: Simd>(&mut self, simd: S, rate: f64) -> bool {
        for (slopes, band) in self.reaction_slopes.iter().zip(&self.bands.rows) {
            if slopes.on(simd).simd_gt(band.mass.on(simd) * rate).any_true() {
                self.forget_factors();
                return !self.sweeps.factorise(simd, &self.bands, rate, &self.reaction_slopes);
            }
        }
        false
    }
}

/// Ends a solve, giving each row to `take`. Returns the largest magnitude in the solution, or NaN.
#[inline(always)]
fn largest<S: Simd>(simd: S, sweeps: &Sweeps, bands: &Bands, mut take: impl FnMut(usize, f64x8<S>)) -> f64 {
    let mut largest = f64x8::splat(simd, 0.0);
    sweeps.substitute(
        simd,
        bands,
        #[inline(always)]
        |row, values| {
            largest = largest.max(values.abs());
            take(row, values);
        },
    );
    if sweeps.has_met_nan() { f64::NAN } else { flush_to_zero(largest.reduce_max()) }
}
