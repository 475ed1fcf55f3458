//! Solves the implicit stages of an ESDIRK step, to a tolerance.
//!
//! With the operator's right side `f`, each stage asks for the increment `z` from the step's start `v`:
//!
//! ```text
//! M (z / γτ − known) = f(v + z, t).
//! ```
//!
//! All the stages share one matrix. A linear problem takes one solve for each. A smooth source in `u`
//! takes the simplified Newton iteration of Hairer and Wanner, with the Jacobian of the first stage. A
//! source with thresholds takes Newton's full method, with [`Holds`].

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::bands::{Bands, Transport};
use super::error::SolveError;
use super::field::Field;
use super::holds::Holds;
use super::lanes::Lanes;
use super::matrices::Matrices;
use super::operator::Operator;
use super::sweeps::Sweeps;
use crate::numeric::{UNDERFLOW_GUARD, flush_to_zero};
use crate::problem::Ends;

/// Empirical: a stage that needs more iterations is cheaper in two steps.
const MAX_ITERATIONS: usize = 10;
/// Empirical: the edge of a held region retreats by one cell in each iteration, so this gets more.
const MAX_ITERATIONS_WITH_HOLDS: usize = 30;
/// Empirical: the Jacobian is renewed once a correction is more than this share of the one before.
const STALE_CONTRACTION: f64 = 0.2;
/// Empirical: a contraction is trusted a little less at each stage that does not measure it.
const DISTRUST: f64 = 1.3;
const LEAST_CONTRACTION: f64 = 1e-4;
/// Empirical: a held cell's diagonal over its own, which moves it by less than rounding.
const PINNING: f64 = 1e20;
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

pub(super) struct StageSolver<'a> {
    operator: &'a Operator<'a>,
    is_linear: bool,
    bands: Bands,
    sweeps: Sweeps,
    /// The `storage` that the sweeps were made for.
    factorised: f64,
    /// Of a linear problem, the transport at the step's start.
    transport: Field,
    /// What the reaction and the drives bring, and the reaction's derivative where it was last taken.
    gains: Field,
    reaction_slopes: Field,
    in_order: InOrder,
    /// With the last correction, from which the holds learn what they supply.
    holds: Option<(Holds, Field)>,
    /// The ratio of two corrections, when it was last measured.
    contraction: f64,
}

/// The reaction and the holds take the cells in their order.
struct InOrder {
    state: Vec<f64>,
    gains: Vec<f64>,
    slopes: Vec<f64>,
    correction: Vec<f64>,
}

// The loops are inlined into the step, which is compiled for each width of vector.
impl<'a> StageSolver<'a> {
    pub(super) fn new(operator: &'a Operator) -> Self {
        let cells = operator.cells.count();
        let zeros = || vec![0.0; cells];
        Self {
            operator,
            is_linear: operator.problem().is_linear(),
            bands: Bands::new(&operator.matrices, &operator.steady_sources),
            sweeps: Sweeps::new(cells),
            factorised: f64::NAN,
            transport: Field::zeros(cells),
            gains: Field::zeros(cells),
            reaction_slopes: Field::zeros(cells),
            in_order: InOrder { state: zeros(), gains: zeros(), slopes: zeros(), correction: zeros() },
            holds: operator.reaction.has_thresholds().then(|| (Holds::new(operator), Field::zeros(cells))),
            contraction: 1.0,
        }
    }

    pub(super) fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// Whether a guess from the slopes helps. Near a threshold it does not.
    pub(super) fn wants_guess(&self) -> bool {
        self.holds.is_none()
    }

    pub(super) fn set_drives(&self, drives: Ends<f64>, state: &mut Field) {
        self.bands.set_drives(drives, state);
    }

    /// Prepares a step from `start`, and returns the `storage` to use for it.
    #[inline(always)]
    pub(super) fn begin_step<S: Simd>(&mut self, simd: S, start: &Field, storage: f64) -> f64 {
        if !self.is_linear {
            self.factorised = f64::NAN;
            return storage;
        }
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

    /// `dv/dt` at `state`. That of a drive, or of a held cell, is zero.
    pub(super) fn set_slopes(
        &mut self,
        state: &Field,
        time: f64,
        slopes: &mut Field,
    ) -> Result<(), SolveError> {
        let operator = self.operator;
        let in_order = &mut self.in_order;
        state.write(&mut in_order.state);
        operator.set_net_transport(&in_order.state, &mut in_order.gains);
        operator.add_reaction(&in_order.state, time, &mut in_order.gains)?;
        in_order.slopes.fill(0.0);
        for cell in operator.cells.unknowns() {
            if self.holds.as_ref().is_none_or(|(holds, _)| holds.cells[cell].is_none()) {
                in_order.slopes[cell] = in_order.gains[cell] / operator.capacity(cell);
            }
        }
        slopes.read(&in_order.slopes);
        Ok(())
    }

    /// Sets the `increment` of a linear problem.
    #[inline(always)]
    pub(super) fn solve_linear<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        increment: &mut Field,
    ) -> Result<(), SolveError> {
        if self.operator.has_reaction() {
            self.react(stage.time)?;
            self.gains.read(&self.in_order.gains);
        } else {
            self.bands.clear_drives(&mut self.gains);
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
        Ok(())
    }

    /// Turns the guess in `state` into `v + z`.
    #[inline(always)]
    pub(super) fn solve_nonlinear<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        state: &mut Field,
    ) -> Result<(), SolveError> {
        self.set_drives(stage.drives, state);
        let Some((mut holds, mut correction)) = self.holds.take() else {
            return self.iterate(simd, stage, state);
        };
        let outcome = self.iterate_with_holds(simd, &mut holds, &mut correction, stage, state);
        self.holds = Some((holds, correction));
        outcome
    }

    #[inline(always)]
    fn iterate<S: Simd>(&mut self, simd: S, stage: &Stage, state: &mut Field) -> Result<(), SolveError> {
        let mut last_size = f64::NAN;
        self.contraction = (DISTRUST * self.contraction).clamp(LEAST_CONTRACTION, 1.0);
        for iteration in 0..MAX_ITERATIONS {
            state.write(&mut self.in_order.state);
            if self.factorised == stage.storage {
                self.react(stage.time)?;
            } else {
                self.linearise(stage.time)?;
                self.factorise(simd, stage)?;
            }
            let size = self.correct(simd, stage, state, |_, _| {});
            if iteration > 0 {
                self.contraction = size / last_size;
            }
            // The corrections still to come form a geometric series.
            let remaining = size * self.contraction / (1.0 - self.contraction);
            if size <= LEAST_CONTRACTION * stage.tolerance
                || (self.contraction < 1.0 && remaining <= stage.tolerance)
            {
                self.contraction = self.contraction.min(1.0);
                return Ok(());
            }
            if iteration > 0 && self.contraction > STALE_CONTRACTION {
                self.factorised = f64::NAN;
            }
            last_size = size;
        }
        self.contraction = 1.0;
        Err(SolveError::NoConvergence { time: stage.time })
    }

    #[inline(always)]
    fn iterate_with_holds<S: Simd>(
        &mut self,
        simd: S,
        holds: &mut Holds,
        last_correction: &mut Field,
        stage: &Stage,
        state: &mut Field,
    ) -> Result<(), SolveError> {
        let operator = self.operator;
        state.write(&mut self.in_order.state);
        holds.begin(operator, &mut self.in_order.state, stage.time, stage.tolerance)?;
        state.read(&self.in_order.state);
        for _ in 0..MAX_ITERATIONS_WITH_HOLDS {
            holds.note_branches(operator, &self.in_order.state, stage.time);
            self.linearise(stage.time)?;
            for (cell, hold) in holds.cells.iter().enumerate() {
                if let Some(hold) = hold {
                    let Matrices { mass, links, .. } = &operator.matrices;
                    let diagonal = stage.storage * mass[cell] + links[cell - 1].right + links[cell].left;
                    self.in_order.slopes[cell] = -PINNING * diagonal;
                    self.in_order.gains[cell] = hold.gain;
                }
            }
            self.factorise(simd, stage)?;
            let size = self.correct(simd, stage, state, |row, values| last_correction[row].set(values));

            let InOrder { state: values, slopes, correction, .. } = &mut self.in_order;
            state.write(values);
            last_correction.write(correction);
            // What the pinning supplies is the change in the gain that the cell needs.
            for (cell, hold) in holds.cells.iter_mut().enumerate() {
                if let Some(hold) = hold {
                    hold.gain += slopes[cell] * correction[cell];
                }
            }
            let has_changed = holds.revise(operator, values, correction, stage.time, stage.storage)?;
            state.read(values);
            if !has_changed && size <= stage.tolerance {
                return Ok(());
            }
        }
        Err(SolveError::NoConvergence { time: stage.time })
    }

    /// Takes the reaction at the state that is held in order.
    #[inline(always)]
    fn react(&mut self, time: f64) -> Result<(), SolveError> {
        let InOrder { state, gains, .. } = &mut self.in_order;
        gains.fill(0.0);
        self.operator.add_reaction(state, time, gains)
    }

    /// The same with its slopes.
    #[inline(always)]
    fn linearise(&mut self, time: f64) -> Result<(), SolveError> {
        let InOrder { state, gains, slopes, .. } = &mut self.in_order;
        gains.fill(0.0);
        self.operator.reaction.add(state, time, gains, Some(slopes))
    }

    /// A pivot that is not positive belongs to a mode that grows too fast for the step.
    #[inline(always)]
    fn factorise<S: Simd>(&mut self, simd: S, stage: &Stage) -> Result<(), SolveError> {
        self.reaction_slopes.read(&self.in_order.slopes);
        self.bands.set_drives(Ends::default(), &mut self.reaction_slopes);
        self.factorised = stage.storage;
        if self.sweeps.factorise(simd, &self.bands, stage.storage, &self.reaction_slopes) {
            Ok(())
        } else {
            Err(SolveError::NoConvergence { time: stage.time })
        }
    }

    /// With the reaction taken at `state`, moves that state towards the root, and returns how far.
    /// `keep` is given each row of the correction.
    #[inline(always)]
    fn correct<S: Simd>(
        &mut self,
        simd: S,
        stage: &Stage,
        state: &mut Field,
        mut keep: impl FnMut(usize, f64x8<S>),
    ) -> f64 {
        let Self { bands, sweeps, gains, in_order, .. } = self;
        gains.read(&in_order.gains);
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
        if self.is_linear {
            return false;
        }
        for (slopes, band) in self.reaction_slopes.iter().zip(&self.bands.rows) {
            if slopes.on(simd).simd_gt(band.mass.on(simd) * rate).any_true() {
                self.factorised = f64::NAN;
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
