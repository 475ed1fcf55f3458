//! One step of the weighted scheme with a source in `t` or `u`.
//!
//! Newton's method only changes the diagonal, so every iteration is one tridiagonal solve.

use super::ladder::Ladder;
use super::{SolveError, System};
use crate::numeric::max_abs;

const MAX_ITERATIONS: usize = 30;

/// The equations of one implicit step, divided by the weight of its end.
struct Step<'a> {
    system: &'a System<'a>,
    end: f64,
    /// Times a cell's mass and change, this is what the cell stores.
    storage: f64,
    /// The state at the start, and its share of the gains and the flows.
    old: Vec<f64>,
    gains: Vec<f64>,
    flows: Vec<f64>,
}

enum Failure {
    /// The source grows faster than the step can follow.
    Runaway,
    /// The iterates cycle, as they do about a jump or a cusp in the source.
    Cycle,
}

/// Advances `state` from `start` to `end`, which are `dt` apart but for rounding.
pub(super) fn step(
    system: &System,
    weight: f64,
    state: &mut [f64],
    (start, end): (f64, f64),
    dt: f64,
) -> Result<(), SolveError> {
    let (mut gains, mut flows) = (system.gains(state), system.flows(state));
    if weight < 1.0 {
        system.add_sources(&mut gains, None, state, start)?;
    }
    system.set_drives(state, end)?;
    if weight == 0.0 {
        for cell in system.unknown_cells() {
            state[cell] += dt * (gains[cell] + (flows[cell - 1] - flows[cell])) / system.mass[cell];
        }
        return Ok(());
    }

    gains.iter_mut().chain(&mut flows).for_each(|share| *share *= (1.0 - weight) / weight);
    let step = Step { system, end, storage: (weight * dt).recip(), old: state.to_vec(), gains, flows };
    let Some(failure) = step.newton(state)? else { return Ok(()) };

    // Predicting the source and correcting it once keeps the scheme's order, and needs no root.
    state.copy_from_slice(&step.old);
    let ladder = step.ladder(None);
    let [predicted, corrected] =
        [(); 2].map(|()| step.sources(state, None).map(|sources| step.correct(&ladder, &sources, state)));
    match (failure, predicted?, corrected?) {
        (Failure::Runaway, predicted, corrected) if corrected > predicted / 2.0 => {
            Err(SolveError::NoConvergence { time: start })
        }
        _ => Ok(()),
    }
}

impl Step<'_> {
    fn newton(&self, state: &mut [f64]) -> Result<Option<Failure>, SolveError> {
        let is_nonlinear = !self.system.problem.is_linear();
        let (mut ladder, mut slopes) = (None, vec![0.0; state.len()]);
        let (mut moved, mut last_size) = (0.0_f64, 0.0);
        let mut last: Option<(Vec<f64>, Vec<f64>)> = None;
        for _ in 0..MAX_ITERATIONS {
            let sources = self.sources(state, (is_nonlinear && ladder.is_none()).then_some(&mut slopes))?;
            // Tangents overshoot at a jump or a cusp in the source. Chords across it do not.
            if let Some((before, sources_before)) = last.take_if(|_| ladder.is_none()) {
                for (cell, slope) in
                    slopes.iter_mut().enumerate().filter(|&(cell, _)| state[cell] != before[cell])
                {
                    *slope = slope.min((sources[cell] - sources_before[cell]) / (state[cell] - before[cell]));
                }
            }
            let factors = ladder.get_or_insert_with(|| self.ladder(Some(&slopes)));
            if !factors.pivots.iter().all(|pivot| pivot.inverse > 0.0) {
                return Ok(Some(Failure::Runaway));
            }
            let before = state.to_vec();
            let size = self.correct(factors, &sources, state);

            // The next correction would be about `contraction` times this one.
            let contraction = (size / last_size).min(1.0);
            let rounding = 256.0 * f64::EPSILON * max_abs(state[self.system.unknown_cells()].iter().copied());
            moved = moved.max(size);
            if !is_nonlinear || size * contraction <= 1e-10 * moved + rounding {
                return Ok(None);
            }
            // The slopes are kept for as long as they serve.
            ladder.take_if(|_| last_size > 0.0 && contraction > 0.01);
            (last, last_size) = ((contraction > 0.6).then_some((before, sources)), size);
        }
        Ok((last_size > 1e-2 * moved).then_some(Failure::Cycle))
    }

    fn ladder(&self, slopes: Option<&[f64]>) -> Ladder<'_, f64> {
        let System { mass, loss, .. } = self.system;
        Ladder::factor(self.system, |cell| {
            self.storage * mass[cell] + loss[cell] - slopes.map_or(0.0, |slopes| slopes[cell])
        })
    }

    fn sources(&self, state: &[f64], slopes: Option<&mut [f64]>) -> Result<Vec<f64>, SolveError> {
        let mut sources = vec![0.0; state.len()];
        self.system.add_sources(&mut sources, slopes, state, self.end)?;
        Ok(sources)
    }

    /// Moves `state` towards balance, and returns how far.
    fn correct(&self, ladder: &Ladder<f64>, sources: &[f64], state: &mut [f64]) -> f64 {
        let (mut gains, mut flows, mut correction) =
            (self.system.gains(state), self.system.flows(state), vec![0.0; state.len()]);
        for (cell, gain) in gains.iter_mut().enumerate() {
            *gain += sources[cell] + self.gains[cell]
                - self.storage * self.system.mass[cell] * (state[cell] - self.old[cell]);
        }
        flows.iter_mut().zip(&self.flows).for_each(|(flow, old)| *flow += old);
        ladder.solve(&gains, &flows, &mut correction);
        state.iter_mut().zip(&correction).for_each(|(value, change)| *value += change);
        max_abs(correction)
    }
}
