//! Newton's method for one step of the θ-method, solved to rounding.
//!
//! Every iteration is one tridiagonal solve, and the factors are kept for as long as they serve.
//! All memory is allocated once, when the solver is made.

use super::error::SolveError;
use super::operator::{Jacobian, Operator};
use super::tridiagonal::{Factors, Rates};
use crate::numeric::max_abs;

/// Empirical: an iteration that converges at all has done so long before this.
const MAX_ITERATIONS: usize = 30;
/// Empirical: the error left in a step, as a fraction of its change. Far below that of any scheme.
const TOLERANCE: f64 = 1e-10;
/// Empirical: the rounding of a correction, as a fraction of the largest value.
const ROUNDING: f64 = 256.0 * f64::EPSILON;
/// Empirical: the Jacobian is renewed once a correction is more than this share of the one before.
const STALE_CONTRACTION: f64 = 0.01;
/// Empirical: beyond this share, the iterates are taken to straddle a jump or a cusp.
const STRADDLING_CONTRACTION: f64 = 0.6;
/// Empirical: iterates that still move by less than this share of the step's change are good enough.
const HARMLESS_CYCLE: f64 = 1e-2;

/// For each unknown cell, with the operator's content `S` and right side `f`:
///
/// ```text
/// storage × (S(v) − S(base)) = f(v, time) + known.
/// ```
pub(super) struct ImplicitStep<'a> {
    pub time: f64,
    /// One over the weight of `f` in the step: `1 / (θ τ)` for the θ-method.
    pub storage: f64,
    pub base: &'a [f64],
    pub known: &'a Rates,
}

/// How an iteration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ConvergenceStatus {
    Converged,
    /// The source grows faster than the step can follow: a pivot is not positive.
    Runaway,
    /// The iterates cycle, as they do about a jump or a cusp in the source.
    Cycling,
}

pub(super) struct Newton<'a> {
    operator: &'a Operator<'a>,
    is_linear: bool,
    jacobian: Jacobian,
    factors: Factors<f64>,
    /// The reaction at the current iterate.
    reaction: Vec<f64>,
    residual: Rates,
    correction: Vec<f64>,
    /// The iterate before the current one, and its reaction.
    previous_state: Vec<f64>,
    previous_reaction: Vec<f64>,
}

impl<'a> Newton<'a> {
    pub(super) fn new(operator: &'a Operator) -> Self {
        let cells = operator.cells.count();
        Self {
            operator,
            is_linear: operator.problem().is_linear(),
            jacobian: operator.jacobian(),
            factors: Factors::default(),
            reaction: vec![0.0; cells],
            residual: Rates::zero(cells),
            correction: vec![0.0; cells],
            previous_state: vec![0.0; cells],
            previous_reaction: vec![0.0; cells],
        }
    }

    /// Iterates from the guess in `state`, whose drives are those at the step's time.
    pub(super) fn solve(
        &mut self,
        step: &ImplicitStep,
        state: &mut [f64],
    ) -> Result<ConvergenceStatus, SolveError> {
        let mut needs_jacobian = true;
        let mut is_straddling = false;
        let mut largest_correction = 0.0_f64;
        let mut last_correction = 0.0;
        for _ in 0..MAX_ITERATIONS {
            if needs_jacobian {
                self.renew_jacobian(step, state, is_straddling)?;
                if !self.factors.are_positive() {
                    return Ok(ConvergenceStatus::Runaway);
                }
            } else {
                self.evaluate_reaction(state, step.time)?;
            }
            self.previous_state.copy_from_slice(state);
            let correction = self.correct(step, state);
            largest_correction = largest_correction.max(correction);

            // The next correction would be about `contraction` times this one. At first that is taken as 1.
            let contraction = (correction / last_correction).min(1.0);
            let rounding = ROUNDING * max_abs(state[self.operator.cells.unknowns()].iter().copied());
            if self.is_linear || correction * contraction <= TOLERANCE * largest_correction + rounding {
                return Ok(ConvergenceStatus::Converged);
            }
            needs_jacobian = last_correction > 0.0 && contraction > STALE_CONTRACTION;
            is_straddling = contraction > STRADDLING_CONTRACTION;
            last_correction = correction;
            std::mem::swap(&mut self.reaction, &mut self.previous_reaction);
        }
        if last_correction > HARMLESS_CYCLE * largest_correction {
            Ok(ConvergenceStatus::Cycling)
        } else {
            Ok(ConvergenceStatus::Converged)
        }
    }

    /// Two fixed-point iterations from the step's base, with the reaction taken as known: a predictor
    /// and a corrector. They need no root. Returns how far the second moved, over how far the first did.
    pub(super) fn predict_and_correct(
        &mut self,
        step: &ImplicitStep,
        state: &mut [f64],
    ) -> Result<f64, SolveError> {
        state.copy_from_slice(step.base);
        self.jacobian.reaction_slopes.fill(0.0);
        self.jacobian.factorise(step.storage, &mut self.factors);
        self.evaluate_reaction(state, step.time)?;
        let predicted = self.correct(step, state);
        self.evaluate_reaction(state, step.time)?;
        let corrected = self.correct(step, state);
        Ok(corrected / predicted)
    }

    fn evaluate_reaction(&mut self, state: &[f64], time: f64) -> Result<(), SolveError> {
        self.reaction.fill(0.0);
        self.operator.add_reaction(state, time, &mut self.reaction)
    }

    /// Evaluates the reaction and the Jacobian at `state`, and factorises.
    fn renew_jacobian(
        &mut self,
        step: &ImplicitStep,
        state: &[f64],
        is_straddling: bool,
    ) -> Result<(), SolveError> {
        if self.is_linear {
            self.evaluate_reaction(state, step.time)?;
        } else {
            self.reaction.fill(0.0);
            self.operator.linearise(state, step.time, &mut self.reaction, &mut self.jacobian)?;
        }
        // Tangents overshoot at a jump or a cusp in the source. Secants across it do not.
        if is_straddling {
            for (cell, slope) in self.jacobian.reaction_slopes.iter_mut().enumerate() {
                let moved = state[cell] - self.previous_state[cell];
                if moved != 0.0 {
                    *slope = slope.min((self.reaction[cell] - self.previous_reaction[cell]) / moved);
                }
            }
        }
        self.jacobian.factorise(step.storage, &mut self.factors);
        Ok(())
    }

    /// Moves `state` towards the root, and returns how far.
    fn correct(&mut self, step: &ImplicitStep, state: &mut [f64]) -> f64 {
        self.operator.set_transport(state, &mut self.residual);
        for (cell, gain) in self.residual.gains.iter_mut().enumerate() {
            let stored = step.storage * self.operator.capacity(cell) * (state[cell] - step.base[cell]);
            *gain += self.reaction[cell] + step.known.gains[cell] - stored;
        }
        for (flow, known) in self.residual.flows.iter_mut().zip(&step.known.flows) {
            *flow += known;
        }
        self.factors.solve(&self.jacobian.matrices.links, &self.residual, &mut self.correction);
        for (value, change) in state.iter_mut().zip(&self.correction) {
            *value += change;
        }
        max_abs(self.correction.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Formula;
    use crate::problem::{End, Layer, Problem};
    use crate::solver::{Mesh, Sampling};

    /// One backward Euler step of a sealed, even layer, which solves `u − initial = dt × source(u)`.
    fn step_with<T>(
        source: &str,
        initial: f64,
        dt: f64,
        method: impl FnOnce(&mut Newton, &ImplicitStep, &mut [f64]) -> T,
    ) -> (T, f64) {
        let layer = Layer::new(1.0, 1.0).initial(initial).source(source.parse::<Formula>().unwrap());
        let problem =
            Problem::builder().layer(layer).left(End::flux(0.0)).right(End::flux(0.0)).build().unwrap();
        let operator = Operator::new(&problem, &Mesh::uniform(&problem, 4).unwrap()).unwrap();
        let base = operator.initial_state(Sampling::Nodes).unwrap();
        let step =
            ImplicitStep { time: dt, storage: dt.recip(), base: &base, known: &Rates::zero(base.len()) };
        let mut state = base.clone();
        let outcome = method(&mut Newton::new(&operator), &step, &mut state);
        (outcome, state[3])
    }

    fn solve(source: &str, initial: f64, dt: f64) -> (Result<ConvergenceStatus, SolveError>, f64) {
        step_with(source, initial, dt, |newton, step, state| newton.solve(step, state))
    }

    #[test]
    fn it_finds_the_root_of_a_mild_source_and_of_a_stiff_one() {
        for rate in [1.0_f64, 1e6] {
            let (status, u) = solve(&format!("-{rate} * u^2"), 1.0, 1.0);
            let root = ((1.0 + 4.0 * rate).sqrt() - 1.0) / (2.0 * rate);
            assert_eq!(status, Ok(ConvergenceStatus::Converged));
            assert!((u - root).abs() < 1e-10, "{u} against {root}");
        }
    }

    #[test]
    fn a_source_in_t_alone_is_taken_at_the_end_of_the_step() {
        let (status, u) = solve("3 * t", 1.0, 2.0);
        assert_eq!(status, Ok(ConvergenceStatus::Converged));
        assert!((u - 13.0).abs() < 1e-13, "{u}");
    }

    #[test]
    fn a_source_that_outgrows_the_step_runs_away() {
        assert_eq!(solve("u^2", 1.0, 1.0).0, Ok(ConvergenceStatus::Runaway));
    }

    #[test]
    fn a_jump_with_no_root_leaves_the_iterate_near_it_or_cycles() {
        let (status, u) = solve("if(u < 0.5, 1, -1)", 0.4, 1.0);
        assert!(status == Ok(ConvergenceStatus::Cycling) || (u - 0.5).abs() < 0.01, "{status:?} at {u}");
    }

    #[test]
    fn an_undefined_source_is_an_error_and_not_a_status() {
        assert!(matches!(solve("ln(u - 2)", 1.0, 0.1).0, Err(SolveError::SourceUndefined { u: 1.0, .. })));
    }

    #[test]
    fn the_predictor_and_corrector_are_two_fixed_point_iterations() {
        let (contraction, u) =
            step_with("-u", 1.0, 0.1, |newton, step, state| newton.predict_and_correct(step, state));
        assert!((u - 0.91).abs() < 1e-14, "{u}");
        assert!((contraction.unwrap() - 0.1).abs() < 1e-13);
    }
}
