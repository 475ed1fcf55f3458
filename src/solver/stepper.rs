//! Literal stepping with the weighted scheme, for linear and nonlinear problems alike.

use super::kernel::Kernel;
use super::schedule::Stage;
use super::{Scheme, SolveError, System, reaction};

/// Steps between two bases of the kernel, and between two looks for overflow.
const BLOCK: u64 = 4096;
/// A solution this large has blown up.
const OVERFLOW: f64 = 1e200;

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
                let times = (stage.time(from), stage.time(until));
                reaction::step(self.system, self.scheme.implicitness(), &mut trial, times, stage.dt)?;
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
        if system.problem.has_constant_ends() {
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
}
