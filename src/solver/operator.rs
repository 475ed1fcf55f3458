//! The problem discretised in space: all that an integrator needs to know of it.
//!
//! Each unknown cell `p` stores a content `S(v[p])`, which changes at the rate
//!
//! ```text
//! dS/dt = gains[p] + flows[p−1] − flows[p].
//! ```
//!
//! The operator gives that right side as [`Rates`], and its derivatives as a tridiagonal [`Jacobian`].
//! It knows nothing of time steps. A state has an entry for each cell, which is `S` over the cell's mass.
//! That is the cell's value too, unless its capacity depends on `u`.

use std::borrow::Cow;

use super::care::Care;
use super::cells::Cells;
use super::conduction::Conduction;
use super::error::SolveError;
use super::grading::Grading;
use super::matrices::{Lump, Matrices};
use super::mesh::Mesh;
use super::reaction::Reaction;
use super::rows::Row;
use super::sampling::{Sampling, initial_values, steady_sources};
use super::storage::Storage;
use super::tridiagonal::{Factors, Rates};
use crate::formula::Interval;
use crate::problem::{Ends, Problem, ProblemError, ProblemErrorKind, Side};

#[derive(Clone, Debug)]
pub(crate) struct Operator<'a> {
    pub cells: Cells<'a>,
    /// The linear part, which is all of a linear problem but its sources.
    pub matrices: Matrices,
    /// What each cell gains from sources that depend on `x` at most.
    pub(super) steady_sources: Vec<f64>,
    pub(super) reaction: Reaction,
    /// What takes the place of some of the links and masses.
    pub(super) nonlinear: Option<Box<Nonlinear>>,
    /// The masses without the baths and the capacities in `u`, if there are any such.
    plain_mass: Option<Vec<f64>>,
    /// That of its [`Care`], or zero.
    pub(super) slack: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Nonlinear {
    pub conduction: Conduction,
    pub storage: Storage,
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
        let matrices = Matrices::assemble(&cells);
        let nonlinear = problem.has_nonlinear_transport().then(|| {
            Box::new(Nonlinear {
                conduction: Conduction::new(&cells),
                storage: Storage::new(&cells, &matrices.mass),
            })
        });
        let operator = Self {
            plain_mass: (nonlinear.is_some() || problem.has_reservoir()).then(|| plain_mass(&cells)),
            slack: care.map_or(0.0, |care| care.slack),
            nonlinear,
            matrices,
            steady_sources: steady_sources(&cells),
            reaction: Reaction::new(&cells, care),
            cells,
        };
        // A flow can pile up in a cell, and a bath can start with no transfer.
        let may_be_idle = problem.flow != 0.0 || problem.has_reservoir();
        let has_rate = |row: &Row| row.diagonal.is_normal() || (may_be_idle && row.diagonal == 0.0);
        let is_sound = operator.rows().all(|row| has_rate(&row) && row.constant.is_finite());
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

    /// Whether a source depends on `t` or `u`, or an end has a law.
    pub(crate) fn has_reaction(&self) -> bool {
        !self.reaction.is_empty()
    }

    /// Whether a step needs more than the matrices.
    pub(super) fn needs_newton(&self) -> bool {
        self.has_reaction() || self.nonlinear.is_some()
    }

    /// The state at time 0.
    pub(crate) fn initial_state(&self, sampling: Sampling) -> Result<Vec<f64>, SolveError> {
        // Averages over the volumes at the edges would disturb a steady start.
        let sampling = if self.problem().starts_steady() { Sampling::Nodes } else { sampling };
        let mut state = initial_values(&self.cells, &self.matrices.mass, sampling);
        self.set_drives(&mut state, 0.0)?;
        if !state.iter().all(|value| value.is_finite()) {
            return Err(SolveError::InitialUndefined);
        }
        self.check_properties(&state, 0.0)?;
        if let Some(nonlinear) = &self.nonlinear {
            nonlinear.storage.set_initial(&self.cells, sampling, &mut state);
        }
        Ok(state)
    }

    /// The value of each cell in a state.
    pub(crate) fn values<'s>(&self, state: &'s [f64]) -> Cow<'s, [f64]> {
        let mut values = Cow::Borrowed(state);
        if let Some(nonlinear) = &self.nonlinear {
            nonlinear.storage.for_each(state, |cell, value, _| values.to_mut()[cell] = value);
        }
        values
    }

    /// The range of `u` among the cells' `values`. Only a fixed end's drive is a value of `u`.
    pub(crate) fn range_of(&self, values: &[f64]) -> Interval {
        let outer = Ends::from_fn(|side| usize::from(!self.problem().ends[side].is_fixed()));
        Interval::of_slice(&values[outer.left..values.len() - outer.right])
    }

    /// The state at rest, `−A⁻¹ b`, if the problem is linear and autonomous, and has just one.
    pub(crate) fn steady_state(&self) -> Option<Vec<f64>> {
        let problem = self.problem();
        if !problem.is_sum_of_modes() || problem.has_zero_eigenvalue() {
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

    /// The rates from all but the reaction, at these `values` of the cells.
    pub(super) fn set_rates(&self, values: &[f64], time: f64, rates: &mut Rates) {
        self.set_transport(values, rates);
        if let Some(nonlinear) = &self.nonlinear {
            nonlinear.conduction.for_each(values, time, |link, tangent| rates.flows[link] = tangent.flow);
        }
    }

    /// The flow along one link, between cells of these values.
    pub(super) fn flow(&self, link: usize, before: f64, after: f64, time: f64) -> f64 {
        let own = self
            .nonlinear
            .as_ref()
            .and_then(|nonlinear| nonlinear.conduction.flow(link, before, after, time));
        own.unwrap_or_else(|| self.matrices.links[link].flow(before, after))
    }

    /// The rates from the linear part: conduction, decay and the steady sources.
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

    /// What a cell stores for a unit rise in its entry.
    pub(super) fn capacity(&self, cell: usize) -> f64 {
        self.matrices.mass[cell]
    }

    /// The same for a unit rise in its value, from `value`.
    pub(super) fn capacity_at(&self, cell: usize, value: f64) -> f64 {
        let own = self.storage().and_then(|storage| storage.capacity(cell, value));
        own.unwrap_or(self.capacity(cell))
    }

    /// The mass of the cell at an end, or that of its bath if that is less.
    pub(crate) fn least_mass_at(&self, side: Side) -> f64 {
        let own = self.capacity(self.cells.end(side));
        if self.problem().ends[side].bath().is_some() {
            own.min(self.capacity(self.cells.bath(side)))
        } else {
            own
        }
    }

    pub(super) fn storage(&self) -> Option<&Storage> {
        Some(&self.nonlinear.as_ref()?.storage)
    }

    /// What a cell has of the layers whose capacity does not depend on `u`.
    pub(super) fn plain_lump(&self, cell: usize) -> Lump {
        let Matrices { mass, loss, .. } = &self.matrices;
        let problem = self.problem();
        let mass = self.plain_mass.as_ref().unwrap_or(mass)[cell];
        let has_bath = |side: &Side| problem.ends[*side].bath().is_some() && self.cells.bath(*side) == cell;
        match Side::BOTH.into_iter().find(has_bath) {
            Some(side) => Lump { mass, loss: mass * problem.layers[problem.end_layer(side)].decay },
            None => Lump { mass, loss: loss[cell] },
        }
    }

    /// What all the layers store, at these `values` of the cells.
    pub(super) fn content(&self, values: &[f64]) -> f64 {
        let masses = self.plain_mass.as_ref().unwrap_or(&self.matrices.mass);
        let plain: f64 = masses.iter().zip(values).map(|(mass, value)| mass * value).sum();
        self.storage().map_or(plain, |storage| plain + storage.content(values))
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
}

fn plain_mass(cells: &Cells) -> Vec<f64> {
    let mut masses = vec![0.0; cells.count()];
    for (index, _) in
        cells.problem.layers.iter().enumerate().filter(|(_, layer)| layer.capacity_in_u().is_none())
    {
        let grading = Grading::new(cells.problem, index);
        for node in 0..=cells.mesh.intervals_in(index) {
            let own = cells.of(index, node);
            masses[own.cell] += own.weight * grading.mass(cells, node);
        }
    }
    masses
}
