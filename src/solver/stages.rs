//! Solves the implicit stages of an ESDIRK step, to a tolerance.
//!
//! All the stages share one [`StageSystem`]. A linear problem takes one solve for each. A smooth source in `u`
//! takes the simplified Newton iteration of Hairer and Wanner, with the Jacobian of the first stage. A
//! source with thresholds takes Newton's full method, with [`Holds`]. Properties in `u` take [`FullNewton`].

use fearless_simd::Simd;

use super::error::SolveError;
use super::field::Field;
use super::full_newton::{FullNewton, Goal};
use super::holds::{Holds, PINNING};
use super::matrices::Matrices;
use super::newton::ImplicitStep;
use super::operator::Operator;
use super::stage_system::{Stage, StageSystem};
use super::tridiagonal::Rates;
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

pub(super) struct StageSolver<'a> {
    operator: &'a Operator<'a>,
    is_linear: bool,
    system: StageSystem,
    in_order: InOrder,
    /// With the last correction, from which the holds learn what they supply.
    holds: Option<(Holds, Field)>,
    /// The ratio of two corrections, when it was last measured.
    contraction: f64,
    /// It takes over where the transport is not linear, and needs what is known of a stage as rates.
    full: Option<Box<(FullNewton<'a>, Rates)>>,
}

/// The reaction and the holds take the cells in their order.
struct InOrder {
    start: Vec<f64>,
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
            system: StageSystem::new(operator),
            in_order: InOrder {
                start: zeros(),
                state: zeros(),
                gains: zeros(),
                slopes: zeros(),
                correction: zeros(),
            },
            holds: operator.reaction.has_thresholds().then(|| (Holds::new(operator), Field::zeros(cells))),
            contraction: 1.0,
            full: FullNewton::new(operator).map(|newton| Box::new((newton, Rates::zero(cells)))),
        }
    }

    pub(super) fn is_linear(&self) -> bool {
        self.is_linear
    }

    /// Whether a guess from the slopes helps. Near a threshold it does not.
    pub(super) fn wants_guess(&self) -> bool {
        self.holds.is_none()
    }

    /// The flows past the two skins at the state last solved for, where the transport is not linear.
    pub(super) fn crossings(&self) -> Ends<f64> {
        self.full.as_deref().map_or(Ends::default(), |(newton, _)| newton.crossings)
    }

    pub(super) fn set_drives(&self, drives: Ends<f64>, state: &mut Field) {
        self.system.set_drives(drives, state);
    }

    /// Prepares a step from `start`, and returns the `storage` to use for it.
    #[inline(always)]
    pub(super) fn begin_step<S: Simd>(&mut self, simd: S, start: &Field, storage: f64) -> f64 {
        if !self.is_linear {
            self.system.forget_factors();
            return storage;
        }
        self.system.begin_linear_step(simd, start, storage)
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
        if let Some((newton, _)) = self.full.as_deref_mut() {
            newton.set_slopes(&in_order.state, time, &mut in_order.slopes)?;
            slopes.read(&in_order.slopes);
            return Ok(());
        }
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
        let mut reaction = None;
        if self.operator.has_reaction() {
            self.react(stage.time)?;
            reaction = Some(&self.in_order.gains[..]);
        }
        self.system.solve_linear(simd, stage, reaction, increment);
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
        if let Some((newton, known)) = self.full.as_deref_mut() {
            return solve_in_full(newton, known, self.operator, &mut self.in_order, stage, state);
        }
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
            if self.system.is_factorised_for(stage) {
                self.react(stage.time)?;
            } else {
                self.linearise(stage.time)?;
                self.system.factorise(simd, stage, &self.in_order.slopes)?;
            }
            let size = self.system.correct(simd, stage, &self.in_order.gains, state, |_, _| {});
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
                self.system.forget_factors();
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
            self.system.factorise(simd, stage, &self.in_order.slopes)?;
            let size = self.system.correct(simd, stage, &self.in_order.gains, state, |row, values| {
                last_correction[row].set(values)
            });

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

    /// The size of a step's `error`, or infinity if some mode grows faster than `greatest_rate`.
    #[inline(always)]
    pub(super) fn error_size<S: Simd>(&mut self, simd: S, error: &Field, greatest_rate: f64) -> f64 {
        if let Some((newton, _)) = self.full.as_deref_mut() {
            error.write(&mut self.in_order.correction);
            let size = newton.filtered_size(&self.in_order.state, &self.in_order.correction);
            return if newton.grows_faster_than(greatest_rate) { f64::INFINITY } else { size };
        }
        let size = self.system.filtered_size(simd, error);
        let is_outgrown = !self.is_linear && self.system.grows_faster_than(simd, greatest_rate);
        if is_outgrown { f64::INFINITY } else { size }
    }
}

/// It takes the cells in their order, and has no use for vectors.
#[inline(never)]
fn solve_in_full(
    newton: &mut FullNewton,
    known: &mut Rates,
    operator: &Operator,
    in_order: &mut InOrder,
    stage: &Stage,
    state: &mut Field,
) -> Result<(), SolveError> {
    stage.known.write(&mut known.gains);
    for (gain, mass) in known.gains.iter_mut().zip(&operator.matrices.mass) {
        *gain *= mass;
    }
    stage.start.write(&mut in_order.start);
    state.write(&mut in_order.state);
    let step = ImplicitStep { time: stage.time, storage: stage.storage, base: &in_order.start, known };
    let iterations = if newton.has_holds() { MAX_ITERATIONS_WITH_HOLDS } else { MAX_ITERATIONS };
    let goal = Goal { tolerance: stage.tolerance, share: 0.0, iterations, has_reaction: true };
    newton.solve(&step, goal, &mut in_order.state)?;
    state.read(&in_order.state);
    Ok(())
}
