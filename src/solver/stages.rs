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

use super::error::SolveError;
use super::holds::Holds;
use super::matrices::Matrices;
use super::operator::{Jacobian, Operator};
use super::sweeps::Sweeps;
use super::tridiagonal::Factors;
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
    pub start: &'a [f64],
    pub known: &'a [f64],
    /// The error that the solution may have.
    pub tolerance: f64,
}

pub(super) struct StageSolver<'a> {
    operator: &'a Operator<'a>,
    is_linear: bool,
    jacobian: Jacobian,
    factors: Factors<f64>,
    sweeps: Sweeps,
    /// The `storage` that the sweeps were made for.
    factorised: f64,
    /// Of a linear problem, the net transport at the step's start.
    transport: Vec<f64>,
    reaction: Vec<f64>,
    /// A right side, and then its solution.
    correction: Vec<f64>,
    holds: Option<Holds>,
    /// The ratio of two corrections, when it was last measured.
    contraction: f64,
}

// The loops are inlined into the step, which is compiled for each width of vector.
impl<'a> StageSolver<'a> {
    pub(super) fn new(operator: &'a Operator) -> Self {
        let cells = operator.cells.count();
        Self {
            operator,
            is_linear: operator.problem().is_linear(),
            jacobian: operator.jacobian(),
            factors: Factors::default(),
            sweeps: Sweeps::new(cells),
            factorised: f64::NAN,
            transport: vec![0.0; cells],
            reaction: vec![0.0; cells],
            correction: vec![0.0; cells],
            holds: if operator.reaction.has_thresholds() { Some(Holds::new(operator)) } else { None },
            contraction: 1.0,
        }
    }

    /// Whether a guess from the slopes helps. Near a threshold it does not.
    pub(super) fn wants_guess(&self) -> bool {
        !self.is_linear && self.holds.is_none()
    }

    /// Prepares a step from `start`, and returns the `storage` to use for it.
    #[inline(always)]
    pub(super) fn begin_step(&mut self, start: &[f64], storage: f64) -> f64 {
        if !self.is_linear {
            self.factorised = f64::NAN;
            return storage;
        }
        self.operator.set_net_transport(start, &mut self.transport);
        let is_same_step = (self.factorised - storage).abs() <= SAME_STEP * storage;
        if !is_same_step {
            self.factorise(storage);
        }
        self.factorised
    }

    /// Sets `dv/dt` of the unknown cells at `state`.
    pub(super) fn set_slopes(
        &mut self,
        state: &[f64],
        time: f64,
        slopes: &mut [f64],
    ) -> Result<(), SolveError> {
        self.operator.set_net_transport(state, &mut self.correction);
        self.operator.add_reaction(state, time, &mut self.correction)?;
        for cell in self.operator.cells.unknowns() {
            let is_held = self.holds.as_ref().is_some_and(|holds| holds.cells[cell].is_some());
            slopes[cell] = if is_held { 0.0 } else { self.correction[cell] / self.operator.capacity(cell) };
        }
        Ok(())
    }

    /// Turns the guess in `increment` into the solution. `state` is workspace.
    #[inline(always)]
    pub(super) fn solve(
        &mut self,
        stage: &Stage,
        state: &mut [f64],
        increment: &mut [f64],
    ) -> Result<(), SolveError> {
        let last = state.len() - 1;
        if self.is_linear {
            self.solve_linear(stage, increment)?;
        } else {
            for ((value, start), increment) in state.iter_mut().zip(stage.start).zip(&*increment) {
                *value = start + increment;
            }
            state[0] = stage.drives.left;
            state[last] = stage.drives.right;
            match self.holds.take() {
                None => self.iterate(stage, state)?,
                Some(mut holds) => {
                    let outcome = self.iterate_with_holds(&mut holds, stage, state);
                    self.holds = Some(holds);
                    outcome?;
                }
            }
            for ((increment, value), start) in increment.iter_mut().zip(&*state).zip(stage.start) {
                *increment = value - start;
            }
        }
        increment[0] = stage.drives.left - stage.start[0];
        increment[last] = stage.drives.right - stage.start[last];
        Ok(())
    }

    #[inline(always)]
    fn solve_linear(&mut self, stage: &Stage, increment: &mut [f64]) -> Result<(), SolveError> {
        let Matrices { mass, links, .. } = &self.jacobian.matrices;
        let guard = UNDERFLOW_GUARD * stage.storage;
        for (((gain, transport), mass), known) in
            increment.iter_mut().zip(&self.transport).zip(mass).zip(stage.known)
        {
            *gain = transport + mass * (known + guard);
        }
        if self.operator.has_reaction() {
            self.operator.add_reaction(stage.start, stage.time, increment)?;
        }
        // Only the outer flows change with the drives.
        let last = links.len() - 1;
        increment[1] += links[0].left * (stage.drives.left - stage.start[0]);
        increment[last] += links[last].right * (stage.drives.right - stage.start[last + 1]);
        self.sweeps.solve(increment);
        Ok(())
    }

    #[inline(always)]
    fn iterate(&mut self, stage: &Stage, state: &mut [f64]) -> Result<(), SolveError> {
        let mut last_size = f64::NAN;
        self.contraction = (DISTRUST * self.contraction).clamp(LEAST_CONTRACTION, 1.0);
        for iteration in 0..MAX_ITERATIONS {
            self.operator.set_net_transport(state, &mut self.correction);
            if self.factorised == stage.storage {
                self.operator.add_reaction(state, stage.time, &mut self.correction)?;
            } else {
                self.operator.linearise(state, stage.time, &mut self.correction, &mut self.jacobian)?;
                self.factorise(stage.storage);
                self.check_pivots(stage)?;
            }
            let size = self.correct(stage, state);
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

    fn iterate_with_holds(
        &mut self,
        holds: &mut Holds,
        stage: &Stage,
        state: &mut [f64],
    ) -> Result<(), SolveError> {
        let operator = self.operator;
        holds.begin(operator, state, stage.time, stage.tolerance)?;
        for _ in 0..MAX_ITERATIONS_WITH_HOLDS {
            holds.note_branches(operator, state, stage.time);
            self.reaction.fill(0.0);
            operator.linearise(state, stage.time, &mut self.reaction, &mut self.jacobian)?;
            operator.set_net_transport(state, &mut self.correction);
            for (cell, hold) in holds.cells.iter().enumerate() {
                if let Some(hold) = hold {
                    let links = &self.jacobian.matrices.links;
                    let diagonal =
                        stage.storage * operator.capacity(cell) + links[cell - 1].right + links[cell].left;
                    self.jacobian.reaction_slopes[cell] = -PINNING * diagonal;
                    self.reaction[cell] = hold.gain;
                }
                self.correction[cell] += self.reaction[cell];
            }
            self.factorise(stage.storage);
            self.check_pivots(stage)?;
            let size = self.correct(stage, state);

            // What the pinning supplies is the change in the gain that the cell needs.
            for (cell, hold) in holds.cells.iter_mut().enumerate() {
                if let Some(hold) = hold {
                    hold.gain += self.jacobian.reaction_slopes[cell] * self.correction[cell];
                }
            }
            let has_changed = holds.revise(operator, state, &self.correction, stage.time, stage.storage)?;
            if !has_changed && size <= stage.tolerance {
                return Ok(());
            }
        }
        Err(SolveError::NoConvergence { time: stage.time })
    }

    fn factorise(&mut self, storage: f64) {
        self.jacobian.factorise(storage, &mut self.factors);
        self.sweeps.load(&self.factors, &self.jacobian.matrices.links);
        self.factorised = storage;
    }

    /// A pivot that is not positive belongs to a mode that grows too fast for the step.
    fn check_pivots(&self, stage: &Stage) -> Result<(), SolveError> {
        if self.factors.are_positive() { Ok(()) } else { Err(SolveError::NoConvergence { time: stage.time }) }
    }

    /// With the operator's right side at `state` in `correction`, moves that towards the root, and returns how far.
    #[inline(always)]
    fn correct(&mut self, stage: &Stage, state: &mut [f64]) -> f64 {
        let guard = UNDERFLOW_GUARD * stage.storage;
        let terms = self.jacobian.matrices.mass.iter().zip(state.iter().zip(stage.start)).zip(stage.known);
        for (gain, ((mass, (value, start)), known)) in self.correction.iter_mut().zip(terms) {
            *gain += mass * (known + guard - stage.storage * (value - start));
        }
        self.sweeps.solve(&mut self.correction);
        for (value, change) in state.iter_mut().zip(&self.correction) {
            *value += change;
        }
        largest(&self.correction)
    }

    /// The largest entry of `(I − γτ J)⁻¹ error`. As Shampine advises, that damps the stiff part of an
    /// error estimate, just as the step damps the error itself.
    #[inline(always)]
    pub(super) fn filtered_size(&mut self, error: &[f64]) -> f64 {
        let mass = &self.jacobian.matrices.mass;
        for ((gain, mass), error) in self.correction.iter_mut().zip(mass).zip(error) {
            *gain = self.factorised * mass * (error + UNDERFLOW_GUARD);
        }
        self.sweeps.solve(&mut self.correction);
        largest(&self.correction)
    }

    /// Whether some mode of the last Jacobian grows faster than `rate`.
    pub(super) fn grows_faster_than(&mut self, rate: f64) -> bool {
        let Jacobian { matrices, reaction_slopes } = &self.jacobian;
        if self.is_linear
            || reaction_slopes.iter().zip(&matrices.mass).all(|(slope, mass)| *slope <= rate * mass)
        {
            return false;
        }
        self.jacobian.factorise(rate, &mut self.factors);
        !self.factors.are_positive()
    }
}

/// The largest magnitude in a solution, or NaN.
#[inline(always)]
fn largest(solution: &[f64]) -> f64 {
    // Magnitudes sort like their bits, with NaN above all, and whole numbers can be compared in any order.
    let magnitude = |value: &f64| value.abs().to_bits() as i64;
    flush_to_zero(f64::from_bits(solution.iter().map(magnitude).fold(0, i64::max) as u64))
}
