//! Literal stepping with the weighted scheme, for linear and nonlinear problems alike.

use super::kernel::Kernel;
use super::ladder::Ladder;
use super::schedule::Stage;
use super::{Scheme, SolveError, System};
use crate::formula::Variable;
use crate::numeric::max_abs;

/// Steps between two bases of the kernel, and between two looks for overflow.
const BLOCK: u64 = 4096;
/// A solution this large has blown up.
const OVERFLOW: f64 = 1e200;
const MAX_NEWTON_ITERATIONS: usize = 40;

pub(crate) struct Stepper<'a> {
    system: &'a System<'a>,
    scheme: Scheme,
    kernel: Option<Kernel<'a>>,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(system: &'a System, scheme: Scheme) -> Self {
        Self { system, scheme, kernel: None }
    }

    /// Takes the steps of `stage` from number `from` up to number `to`.
    pub(crate) fn advance(
        &mut self,
        state: &mut [f64],
        stage: &Stage,
        mut from: u64,
        to: u64,
    ) -> Result<(), SolveError> {
        if self.system.unknowns() == 0 {
            return self.system.set_drives(state, stage.time(to));
        }
        let is_linear = self.system.sources.varying.is_empty();
        let mut block = if is_linear { BLOCK } else { 1 };
        let mut trial = state.to_vec();
        while from < to {
            let until = to.min(from + block);
            if is_linear {
                self.linear_steps(&mut trial, stage, from, until)?;
            } else {
                self.reacting_step(&mut trial, stage, from)?;
            }
            if trial.iter().all(|value| value.abs() < OVERFLOW) {
                state.copy_from_slice(&trial);
                from = until;
            } else if block > 1 {
                // Go back and take single steps, to name the time.
                trial.copy_from_slice(state);
                block = 1;
            } else {
                return Err(SolveError::BlowUp { time: stage.time(until) });
            }
        }
        Ok(())
    }

    fn linear_steps(
        &mut self,
        state: &mut [f64],
        stage: &Stage,
        from: u64,
        to: u64,
    ) -> Result<(), SolveError> {
        let system = self.system;
        self.kernel.take_if(|kernel| kernel.dt != stage.dt);
        let kernel = self.kernel.get_or_insert_with(|| Kernel::new(system, self.scheme, stage.dt));
        kernel.load(state);
        if system.problem.ends.iter().all(|end| end.signal.constant().is_some()) {
            kernel.step(to - from);
        } else {
            let (base, weight) = ([state[0], state[state.len() - 1]], self.scheme.implicitness());
            let mut before = base;
            for step in from..to {
                let after = system.drives(stage.time(step + 1))?;
                kernel.shift_drives(
                    [0, 1].map(|side| before[side] - base[side] + weight * (after[side] - before[side])),
                );
                kernel.step(1);
                before = after;
            }
        }
        kernel.unload(state);
        system.set_drives(state, stage.time(to))
    }

    /// One step with a source in `t` or `u`. Newton's method only changes the diagonal.
    fn reacting_step(&self, state: &mut [f64], stage: &Stage, step: u64) -> Result<(), SolveError> {
        let (system, weight) = (self.system, self.scheme.implicitness());
        let (start, end) = (stage.time(step), stage.time(step + 1));
        let (old, old_flows, mut old_gains) = (state.to_vec(), system.flows(state), system.gains(state));
        if weight < 1.0 {
            self.add_sources(&mut old_gains, None, state, start)?;
        }
        system.set_drives(state, end)?;
        if weight == 0.0 {
            for cell in system.unknown_cells() {
                state[cell] += stage.dt * (old_gains[cell] + (old_flows[cell - 1] - old_flows[cell]))
                    / system.mass[cell];
            }
            return Ok(());
        }

        let (storage, lag) = ((weight * stage.dt).recip(), (1.0 - weight) / weight);
        let is_nonlinear = system.problem.source_uses(Variable::U);
        let (mut correction, mut slopes) = (vec![0.0; state.len()], vec![0.0; state.len()]);
        let (mut moved, mut last_size, mut slopes_are_stale) = (0.0_f64, 0.0, is_nonlinear);
        for _ in 0..MAX_NEWTON_ITERATIONS {
            let (mut gains, mut flows) = (system.gains(state), system.flows(state));
            self.add_sources(&mut gains, slopes_are_stale.then_some(&mut slopes), state, end)?;
            for (cell, gain) in gains.iter_mut().enumerate() {
                *gain += lag * old_gains[cell] - storage * system.mass[cell] * (state[cell] - old[cell]);
            }
            flows.iter_mut().zip(&old_flows).for_each(|(flow, old)| *flow += lag * old);

            let ladder =
                Ladder::factor(system, |cell| storage * system.mass[cell] + system.loss[cell] - slopes[cell]);
            // A pivot that is not positive means growth faster than the step can follow.
            if !ladder.pivots.iter().all(|pivot| pivot.inverse > 0.0) {
                break;
            }
            ladder.solve(&gains, &flows, &mut correction);
            state.iter_mut().zip(&correction).for_each(|(value, change)| *value += change);

            // The next correction would be about `contraction` times this one.
            let size = max_abs(correction.iter().copied());
            let contraction = (size / last_size).min(1.0);
            let rounding = 256.0 * f64::EPSILON * max_abs(state[system.unknown_cells()].iter().copied());
            moved = moved.max(size);
            if !is_nonlinear || size * contraction <= 1e-10 * moved + rounding {
                return Ok(());
            }
            (slopes_are_stale, last_size) = (last_size > 0.0 && contraction > 0.01, size);
        }
        Err(SolveError::NoConvergence { time: start })
    }

    /// Adds the varying sources to `gains`, and sets `slopes` to their derivatives by the cell values.
    fn add_sources(
        &self,
        gains: &mut [f64],
        mut slopes: Option<&mut [f64]>,
        state: &[f64],
        time: f64,
    ) -> Result<(), SolveError> {
        let system = self.system;
        slopes.iter_mut().for_each(|slopes| slopes.fill(0.0));
        let least_nudge = (1e-14 * max_abs(state[system.unknown_cells()].iter().copied())).max(1e-30);
        for sample in
            system.sources.varying.iter().filter(|sample| system.unknown_cells().contains(&sample.cell))
        {
            let value = state[sample.cell];
            let source = system.source_at(sample, time, value)?;
            gains[sample.cell] += sample.mass * source;
            if let Some(slopes) = &mut slopes {
                let nudge = (1e-8 * value.abs()).max(least_nudge);
                let slope = |nudge: f64| {
                    system.source_at(sample, time, value + nudge).map(|near| (near - source) / nudge)
                };
                slopes[sample.cell] += sample.mass * slope(nudge).or_else(|_| slope(-nudge))?;
            }
        }
        Ok(())
    }
}
