//! The problem discretised in space: all that an integrator needs to know of it.
//!
//! Each unknown cell `p` stores a content `S(v[p])`, which changes at the rate
//!
//! ```text
//! dS/dt = gains[p] + flows[p−1] − flows[p].
//! ```
//!
//! The operator gives that right side as [`Rates`], the slope of `S` as a capacity, and the
//! derivatives of both as a tridiagonal [`Jacobian`]. It knows nothing of time steps.

use super::care::Care;
use super::cells::Cells;
use super::error::SolveError;
use super::matrices::Matrices;
use super::mesh::Mesh;
use super::reaction::Reaction;
use super::sampling::{Sampling, initial_values, steady_sources};
use super::tridiagonal::{Factors, Rates};
use crate::problem::{Ends, Problem, ProblemError, ProblemErrorKind, Side};

#[derive(Clone, Debug)]
pub(crate) struct Operator<'a> {
    pub cells: Cells<'a>,
    /// The linear part, which is all of a problem without a reaction.
    pub matrices: Matrices,
    /// What each cell gains from sources that depend on `x` at most.
    pub(super) steady_sources: Vec<f64>,
    pub(super) reaction: Reaction,
}

/// The operator's derivatives by the cell values, at one state.
pub(super) struct Jacobian {
    pub matrices: Matrices,
    /// The derivative of each cell's reaction.
    pub reaction_slopes: Vec<f64>,
}

impl Jacobian {
    /// Factorises the matrix of an implicit step, `storage · M + L + K − diag(slopes)`.
    pub(super) fn factorise(&self, storage: f64, factors: &mut Factors<f64>) {
        let Matrices { mass, loss, links } = &self.matrices;
        factors.factorise(links, |cell| storage * mass[cell] + loss[cell] - self.reaction_slopes[cell]);
    }
}

/// One row of `du/dt = A u + b`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The coefficient of the unknown before; 0 in the first row.
    pub lower: f64,
    /// The coefficient of the row's own unknown.
    pub diagonal: f64,
    /// The coefficient of the unknown after; 0 in the last row.
    pub upper: f64,
    /// The entry of `b` at time 0, without sources that depend on `t` or `u`.
    pub constant: f64,
}

impl<'a> Operator<'a> {
    /// The paper's equations, with sources in `t` and `u` sampled at the nodes.
    pub(crate) fn new(problem: &'a Problem, mesh: &Mesh) -> Result<Self, SolveError> {
        Self::assemble(problem, mesh, None)
    }

    /// The same, with the [`Care`] that an answer to a tolerance needs.
    pub(crate) fn with_care(problem: &'a Problem, mesh: &Mesh, care: &Care) -> Result<Self, SolveError> {
        Self::assemble(problem, mesh, Some(care))
    }

    fn assemble(problem: &'a Problem, mesh: &Mesh, care: Option<&Care>) -> Result<Self, SolveError> {
        if !mesh.fits(problem) {
            let message = "the mesh was made for a different stack of layers";
            return Err(ProblemError::new(ProblemErrorKind::OutsideStack, message).into());
        }
        let cells = Cells::new(problem, mesh.clone());
        let operator = Self {
            matrices: Matrices::assemble(&cells),
            steady_sources: steady_sources(&cells),
            reaction: Reaction::new(&cells, care),
            cells,
        };
        let is_sound = operator.rows().all(|row| row.diagonal.is_normal() && row.constant.is_finite());
        if is_sound { Ok(operator) } else { Err(SolveError::OutOfRange) }
    }

    pub(crate) fn problem(&self) -> &'a Problem {
        self.cells.problem
    }

    pub(crate) fn mesh(&self) -> &Mesh {
        &self.cells.mesh
    }

    pub(crate) fn unknown_count(&self) -> usize {
        self.cells.unknowns().len()
    }

    /// Whether a source depends on `t` or `u`.
    pub(crate) fn has_reaction(&self) -> bool {
        !self.reaction.is_empty()
    }

    /// The state at time 0.
    pub(crate) fn initial_state(&self, sampling: Sampling) -> Result<Vec<f64>, SolveError> {
        let mut state = initial_values(&self.cells, &self.matrices.mass, sampling);
        self.set_drives(&mut state, 0.0)?;
        if state.iter().all(|value| value.is_finite()) {
            Ok(state)
        } else {
            Err(SolveError::InitialUndefined)
        }
    }

    /// The state at rest, `−A⁻¹ b`, if the problem is linear and autonomous, and has just one.
    pub(crate) fn steady_state(&self) -> Option<Vec<f64>> {
        let problem = self.problem();
        if !problem.is_linear() || !problem.is_autonomous() || problem.has_zero_eigenvalue() {
            return None;
        }
        let mut state = vec![0.0; self.cells.count()];
        self.set_drives(&mut state, 0.0).ok()?;
        let rates = self.transport(&state);
        let Matrices { loss, links, .. } = &self.matrices;
        Factors::new(links, |cell| loss[cell]).solve(links, &rates, &mut state);
        Some(state)
    }

    pub(super) fn drives(&self, time: f64) -> Result<Ends<f64>, SolveError> {
        let drives = self.problem().drives(time);
        if drives.iter().all(|drive| drive.is_finite()) {
            Ok(drives)
        } else {
            Err(SolveError::EndUndefined { time })
        }
    }

    /// Gives the two outer cells their values at `time`.
    pub(super) fn set_drives(&self, state: &mut [f64], time: f64) -> Result<(), SolveError> {
        let drives = self.drives(time)?;
        for side in Side::BOTH {
            state[self.cells.drive(side)] = drives[side];
        }
        Ok(())
    }

    /// The rates from all but the reaction: conduction, decay and the steady sources.
    pub(super) fn transport(&self, state: &[f64]) -> Rates {
        let mut rates = Rates::zero(state.len());
        self.set_transport(state, &mut rates);
        rates
    }

    /// As [`Self::transport`], into memory that is used again.
    pub(super) fn set_transport(&self, state: &[f64], rates: &mut Rates) {
        let Matrices { loss, links, .. } = &self.matrices;
        for (((gain, source), loss), value) in
            rates.gains.iter_mut().zip(&self.steady_sources).zip(loss).zip(state)
        {
            *gain = source - loss * value;
        }
        for (((flow, link), before), after) in rates.flows.iter_mut().zip(links).zip(state).zip(&state[1..]) {
            *flow = link.flow(*before, *after);
        }
    }

    /// The same as one net gain for each cell. That of a drive means nothing.
    #[inline(always)]
    pub(super) fn set_net_transport(&self, state: &[f64], net: &mut [f64]) {
        let Matrices { loss, links, .. } = &self.matrices;
        let sources = &self.steady_sources;
        let neighbours = links.iter().zip(&links[1..]).zip(state.iter().zip(&state[1..]).zip(&state[2..]));
        let own = net[1..].iter_mut().zip(&sources[1..]).zip(&loss[1..]);
        for (((net, source), loss), ((before, after), ((&left, &value), &right))) in own.zip(neighbours) {
            *net = source - loss * value + (before.flow(left, value) - after.flow(value, right));
        }
    }

    /// Adds what each cell gains from the sources in `t` and `u`.
    #[inline(always)]
    pub(super) fn add_reaction(&self, state: &[f64], time: f64, gains: &mut [f64]) -> Result<(), SolveError> {
        self.reaction.add(state, time, gains, None)
    }

    /// What a cell stores for a unit rise in its value.
    pub(super) fn capacity(&self, cell: usize) -> f64 {
        self.matrices.mass[cell]
    }

    /// What all the cells store, `∫ C u dV`.
    pub(super) fn content(&self, state: &[f64]) -> f64 {
        self.matrices.mass.iter().zip(state).map(|(mass, value)| mass * value).sum()
    }

    /// The Jacobian without the reaction, for [`Self::linearise`] to complete.
    pub(super) fn jacobian(&self) -> Jacobian {
        Jacobian { matrices: self.matrices.clone(), reaction_slopes: vec![0.0; self.cells.count()] }
    }

    /// As [`Self::add_reaction`], and brings every entry of `jacobian` that depends on the state up to date.
    #[inline(always)]
    pub(super) fn linearise(
        &self,
        state: &[f64],
        time: f64,
        gains: &mut [f64],
        jacobian: &mut Jacobian,
    ) -> Result<(), SolveError> {
        self.reaction.add(state, time, gains, Some(&mut jacobian.reaction_slopes))
    }

    /// The paper's rows, one for each unknown.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        let Matrices { mass, loss, links } = &self.matrices;
        let unknowns = self.cells.unknowns();
        let drives = self.problem().drives(0.0);
        unknowns.clone().map(move |cell| {
            let before = links[cell - 1];
            let after = links[cell];
            let mut lower = before.left;
            let mut upper = after.right;
            // A neighbour that holds a drive is known, and moves into `b`.
            let mut from_drives = 0.0;
            if cell == unknowns.start {
                from_drives = lower * drives.left;
                lower = 0.0;
            }
            if cell + 1 == unknowns.end {
                from_drives += upper * drives.right;
                upper = 0.0;
            }
            Row {
                lower: lower / mass[cell],
                diagonal: -(before.right + after.left + loss[cell]) / mass[cell],
                upper: upper / mass[cell],
                constant: (from_drives + self.steady_sources[cell]) / mass[cell],
            }
        })
    }
}
