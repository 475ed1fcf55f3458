//! From the problem to the vector of cell values, and from that vector back to a profile.

use super::ladder::Ladder;
use super::{Sampling, SolveError, System};
use crate::problem::{Balance, Ends, Side};

/// The solution at one time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// `u` at every node, in the order of [`Mesh::places`](super::Mesh::places).
    pub values: Vec<f64>,
    /// The end fluxes and the content.
    pub balance: Balance,
}

impl System<'_> {
    /// The discrete steady state, `−A⁻¹ b`, if the data are constant and it is unique.
    pub fn steady_state(&self) -> Option<Profile> {
        // At a late enough time, the fluxes are read as the steady ones.
        self.profile(&self.steady_cells()?, 1e100, 1.0).ok()
    }

    pub(crate) fn steady_cells(&self) -> Option<Vec<f64>> {
        if !self.problem.is_linear() || !self.problem.is_autonomous() || self.problem.has_zero_eigenvalue() {
            return None;
        }
        let mut state = vec![0.0; self.mass.len()];
        self.set_drives(&mut state, 0.0).ok()?;
        let mut change = state.clone();
        let ladder = Ladder::factor(self, |cell| self.loss[cell]);
        ladder.solve(&self.gains(&state), &self.flows(&state), &mut change);
        state[self.unknown_cells()].copy_from_slice(&change[self.unknown_cells()]);
        Some(state)
    }

    /// The cell values at time 0. A shared cell starts at the value that keeps its content.
    pub(crate) fn initial_cells(&self, sampling: Sampling) -> Result<Vec<f64>, SolveError> {
        // Averaging departures from each cell's first sample leaves data that agree untouched.
        let mut state = vec![0.0; self.mass.len()];
        let mut current = (usize::MAX, 0.0);
        for (index, layer) in self.problem.layers.iter().enumerate() {
            self.sample(index, sampling, |sample| {
                let value = layer.initial.eval(sample.x, 0.0, 0.0) / sample.weight;
                if sample.cell != current.0 {
                    current = (sample.cell, value);
                    state[sample.cell] = value;
                }
                state[sample.cell] +=
                    (value - current.1) * (sample.mass * sample.weight / self.mass[sample.cell]);
            });
        }
        self.set_drives(&mut state, 0.0)?;
        if state.iter().all(|value| value.is_finite()) {
            Ok(state)
        } else {
            Err(SolveError::InitialUndefined)
        }
    }

    pub(super) fn drives(&self, time: f64) -> Result<[f64; 2], SolveError> {
        let drives = Side::BOTH.map(|side| self.problem.ends[side].drive(time));
        if drives.iter().all(|drive| drive.is_finite()) {
            Ok(drives)
        } else {
            Err(SolveError::EndUndefined { time })
        }
    }

    pub(super) fn set_drives(&self, state: &mut [f64], time: f64) -> Result<(), SolveError> {
        [state[0], state[self.unknowns() + 1]] = self.drives(time)?;
        Ok(())
    }

    /// `u` at every node.
    pub(crate) fn node_values(&self, state: &[f64]) -> Vec<f64> {
        let cells = self.mesh.nodes().map(|(layer, node)| self.cell_of(layer, node));
        cells.map(|(cell, weight)| weight * state[cell]).collect()
    }

    /// `step` is the time step in use, which sets the scale for an end's rate of change.
    pub(super) fn profile(&self, state: &[f64], time: f64, step: f64) -> Result<Profile, SolveError> {
        let (outer_cells, rates) =
            ([0, self.unknowns() + 1], Side::BOTH.map(|side| self.problem.ends[side].drive_rate(time, step)));
        let mut gains = self.gains(state);
        self.add_sources(&mut gains, None, state, time)?;
        let links = self.end_flows(state, &gains, rates, time);
        // A fixed end's half volume also stores, loses and produces. Counting that makes the flux
        // second order, and closes the balance.
        let kept = [0, 1].map(|side| self.mass[outer_cells[side]] * rates[side] - gains[outer_cells[side]]);
        let fluxes =
            self.problem.end_fluxes(Ends { left: links[0] + kept[0], right: links[1] - kept[1] }, time);
        let content = self.mass.iter().zip(state).map(|(mass, value)| mass * value).sum();
        Ok(Profile { values: self.node_values(state), balance: Balance::new(fluxes, content) })
    }

    /// The flows through the first link and the last.
    ///
    /// Across a thin metal film at an end, the drop in `u` is lost in the rounding of `u`. The flow
    /// is then read after an implicit step too short to matter, in which that noise dies away.
    fn end_flows(&self, state: &[f64], gains: &[f64], rates: [f64; 2], time: f64) -> [f64; 2] {
        const NEGLIGIBLE: f64 = 1e-8;
        let (last, mut flows) = (self.unknowns(), self.flows(state));
        let direct = [flows[0], flows[last]];
        let noise = [self.links[0].right * state[1], self.links[last].left * state[last]]
            .map(|flow| f64::EPSILON * flow.abs());
        let is_noisy = [0, 1].map(|side| noise[side] > NEGLIGIBLE * direct[side].abs());
        if is_noisy == [false; 2] || time == 0.0 || last == 0 {
            return direct;
        }
        let instant = NEGLIGIBLE * time;
        flows[0] += self.links[0].left * rates[0] * instant;
        flows[last] -= self.links[last].right * rates[1] * instant;
        let mut change = vec![0.0; state.len()];
        Ladder::factor(self, |cell| self.mass[cell] / instant + self.loss[cell]).solve(
            gains,
            &flows,
            &mut change,
        );
        let settled =
            [flows[0] - self.links[0].right * change[1], flows[last] + self.links[last].left * change[last]];
        [0, 1].map(|side| if is_noisy[side] { settled[side] } else { direct[side] })
    }
}
