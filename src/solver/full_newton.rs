//! Newton's method on the full tridiagonal Jacobian, for an operator whose transport is not linear.
//!
//! It serves the θ-method's steps and the ESDIRK method's stages alike. The unknowns are the entries of
//! the state, so each correction moves content from cell to cell and loses none, converged or not.

use super::error::SolveError;
use super::front::fronts;
use super::holds::{Holds, PINNING};
use super::matrices::{Link, Matrices};
use super::newton::ImplicitStep;
use super::operator::{Nonlinear, Operator};
use super::skin::skin_link;
use super::tridiagonal::{Factors, Rates};
use crate::numeric::{UNDERFLOW_GUARD, flush_to_zero, max_abs, max_difference};
use crate::problem::{Ends, Side};

/// Empirical: the rounding of a correction, as a fraction of the largest value.
const ROUNDING: f64 = 256.0 * f64::EPSILON;

/// When an iteration ends.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// The error that `u` may have: this, and that share of the step's change.
    pub tolerance: f64,
    pub share: f64,
    pub iterations: usize,
    /// Otherwise the reaction is among what is known.
    pub has_reaction: bool,
}

pub(super) struct FullNewton<'a> {
    operator: &'a Operator<'a>,
    nonlinear: &'a Nonlinear,
    /// The cells' values, their derivatives by the entries, and the values before the last correction.
    values: Vec<f64>,
    compliances: Vec<f64>,
    previous: Vec<f64>,
    /// The values that the Jacobian led one to expect of it.
    foreseen: Vec<f64>,
    /// The Jacobian by the entries: its links, and its diagonal without them and the storage.
    links: Vec<Link>,
    diagonal: Vec<f64>,
    factors: Factors<f64>,
    /// The `storage` that the factors were made for.
    factorised: f64,
    reaction: Vec<f64>,
    residual: Rates,
    correction: Vec<f64>,
    holds: Option<Holds>,
    /// Whether only the storage is not linear. Values that come as foreseen are then the solution.
    is_linear_in_values: bool,
    /// The link past the skin at each end, and the flow along it that the last solution implies.
    skin_links: Ends<usize>,
    pub crossings: Ends<f64>,
}

impl<'a> FullNewton<'a> {
    /// `None` if the operator's transport is linear.
    pub(super) fn new(operator: &'a Operator) -> Option<Self> {
        let nonlinear = operator.nonlinear.as_deref()?;
        let cells = operator.cells.count();
        Some(Self {
            operator,
            nonlinear,
            values: vec![0.0; cells],
            compliances: vec![1.0; cells],
            previous: vec![0.0; cells],
            foreseen: vec![0.0; cells],
            links: operator.matrices.links.clone(),
            diagonal: vec![0.0; cells],
            factors: Factors::default(),
            factorised: f64::NAN,
            reaction: vec![0.0; cells],
            residual: Rates::zero(cells),
            correction: vec![0.0; cells],
            holds: operator.reaction.has_thresholds().then(|| Holds::new(operator)),
            is_linear_in_values: nonlinear.conduction.is_empty() && !operator.has_reaction(),
            skin_links: Ends::from_fn(|side| skin_link(operator, side)),
            crossings: Ends::default(),
        })
    }

    pub(super) fn has_holds(&self) -> bool {
        self.holds.is_some()
    }

    /// Iterates from the guess in `state`, whose drives are those at the step's time.
    pub(super) fn solve(
        &mut self,
        step: &ImplicitStep,
        goal: Goal,
        state: &mut [f64],
    ) -> Result<(), SolveError> {
        let failure = SolveError::NoConvergence { time: step.time };
        self.read(state);
        if let Some(holds) = &mut self.holds {
            self.previous.copy_from_slice(&self.values);
            holds.begin(self.operator, &mut self.values, step.time, goal.tolerance)?;
            self.write_moved_values(state);
        }
        let mut last_size = f64::NAN;
        let mut largest_size = 0.0_f64;
        for _ in 0..goal.iterations {
            self.linearise(step, goal.has_reaction, state)?;
            if !self.factorise(step.storage) {
                return Err(failure);
            }
            let (size, bend) = self.correct(state).ok_or_else(|| failure.clone())?;
            let has_changed = self.revise_holds(step, state)?;
            largest_size = largest_size.max(size);
            let rounding = ROUNDING * self.operator.range_of(&self.values).magnitude();
            let tolerance = goal.tolerance + goal.share * largest_size + rounding;
            // The corrections still to come are at most a geometric series, unless a cell has just passed a corner.
            let contraction = size / last_size;
            let is_closing_in =
                contraction < 1.0 && size * contraction / (1.0 - contraction) + bend <= tolerance;
            let is_foreseen = self.is_linear_in_values && bend <= tolerance;
            if !has_changed && (size <= tolerance || is_closing_in || is_foreseen) {
                return Ok(());
            }
            last_size = size;
        }
        Err(failure)
    }

    /// The rate of each entry at `state`. That of a drive, or of a held cell, is zero.
    pub(super) fn set_slopes(
        &mut self,
        state: &[f64],
        time: f64,
        slopes: &mut [f64],
    ) -> Result<(), SolveError> {
        let operator = self.operator;
        self.read(state);
        operator.set_rates(&self.values, time, &mut self.residual);
        operator.add_reaction(&self.values, time, &mut self.residual.gains)?;
        self.crossings = self.skin_links.map(|link| self.residual.flows[link]);
        slopes.fill(0.0);
        for cell in operator.cells.unknowns() {
            if self.holds.as_ref().is_none_or(|holds| holds.cells[cell].is_none()) {
                slopes[cell] = self.residual.net(cell) / operator.capacity(cell);
            }
        }
        Ok(())
    }

    /// The largest change of `u` outside the fronts that `(I − γτ J)⁻¹` makes of an `error` in the entries.
    pub(super) fn filtered_size(&mut self, state: &[f64], error: &[f64]) -> f64 {
        let operator = self.operator;
        self.residual.flows.fill(0.0);
        for ((gain, mass), error) in self.residual.gains.iter_mut().zip(&operator.matrices.mass).zip(error) {
            *gain = self.factorised * mass * (error + UNDERFLOW_GUARD);
        }
        self.factors.solve(&self.links, &self.residual, &mut self.correction);
        for cell in operator.cells.unknowns() {
            self.correction[cell] *= self.compliances[cell].max(self.compliance_across(cell, state));
        }
        let mut changes = operator.cells.node_values(&self.correction);
        for front in
            fronts(operator.problem(), operator.mesh(), &operator.cells.node_values(&self.values), &[])
        {
            changes[front.nodes].fill(0.0);
        }
        let in_baths = Side::BOTH.map(|side| self.correction[operator.cells.bath(side)]);
        flush_to_zero(max_abs(changes.into_iter().chain(in_baths)))
    }

    /// Within a peak of the capacity, an error hardly moves a cell's value. It moves the front, and that shows
    /// in how value and entry differ between the cell's neighbours.
    fn compliance_across(&self, cell: usize, state: &[f64]) -> f64 {
        let unknowns = self.operator.cells.unknowns();
        let [before, after] = [(cell - 1).max(unknowns.start), (cell + 1).min(unknowns.end - 1)];
        let secant = (self.values[after] - self.values[before]) / (state[after] - state[before]);
        // Across an interface the two have nothing to do with each other.
        secant.max(0.0).min(self.compliances[before].max(self.compliances[after]))
    }

    /// Whether some mode of the last Jacobian grows faster than `rate`. Its factors may be lost.
    pub(super) fn grows_faster_than(&mut self, rate: f64) -> bool {
        let mass = &self.operator.matrices.mass;
        let may_grow = self.operator.cells.unknowns().any(|cell| -self.diagonal[cell] > rate * mass[cell]);
        may_grow && !self.factorise(rate)
    }

    fn read(&mut self, state: &[f64]) {
        self.values.copy_from_slice(state);
        self.nonlinear.storage.for_each(state, |cell, value, compliance| {
            self.values[cell] = value;
            self.compliances[cell] = compliance;
        });
    }

    /// Gives `state` the entries of the cells whose values differ from the `previous` ones.
    fn write_moved_values(&mut self, state: &mut [f64]) {
        for cell in self.operator.cells.unknowns().filter(|&cell| self.values[cell] != self.previous[cell]) {
            let value = self.values[cell];
            state[cell] = self.nonlinear.storage.entry_of(cell, value);
            self.compliances[cell] = self.operator.capacity(cell) / self.operator.capacity_at(cell, value);
        }
    }

    /// Sets the residual and the Jacobian at the values that were last read.
    fn linearise(
        &mut self,
        step: &ImplicitStep,
        has_reaction: bool,
        state: &[f64],
    ) -> Result<(), SolveError> {
        let Self { operator, values, compliances, links, diagonal, reaction, residual, .. } = self;
        let Matrices { mass, loss, .. } = &operator.matrices;
        operator.set_transport(values, residual);
        links.copy_from_slice(&operator.matrices.links);
        self.nonlinear.conduction.for_each(values, step.time, |link, tangent| {
            residual.flows[link] = tangent.flow;
            links[link] = tangent.link;
        });
        for (link, pair) in links.iter_mut().zip(compliances.windows(2)) {
            *link = link.weighted(Ends { left: pair[0], right: pair[1] });
        }
        self.crossings = self.skin_links.map(|link| residual.flows[link]);

        reaction.fill(0.0);
        if has_reaction && operator.has_reaction() {
            operator.reaction.add(values, step.time, reaction, Some(diagonal))?;
        } else {
            diagonal.fill(0.0);
        }
        for ((diagonal, loss), compliance) in diagonal.iter_mut().zip(loss).zip(&*compliances) {
            *diagonal = (loss - *diagonal) * compliance;
        }
        if let Some(holds) = &mut self.holds {
            holds.note_branches(operator, values, step.time);
            for (cell, hold) in holds.cells.iter().enumerate() {
                if let Some(hold) = hold {
                    diagonal[cell] =
                        PINNING * (step.storage * mass[cell] + links[cell - 1].right + links[cell].left);
                    reaction[cell] = hold.gain;
                }
            }
        }

        for (cell, gain) in residual.gains.iter_mut().enumerate() {
            let stored = step.storage * mass[cell] * (state[cell] - step.base[cell] - UNDERFLOW_GUARD);
            *gain += reaction[cell] + step.known.gains[cell] - stored;
        }
        for (flow, known) in residual.flows.iter_mut().zip(&step.known.flows) {
            *flow += known;
        }
        Ok(())
    }

    /// Returns whether every pivot is positive. If not, some mode grows too fast for the step.
    fn factorise(&mut self, storage: f64) -> bool {
        let mass = &self.operator.matrices.mass;
        self.factorised = storage;
        self.factors.factorise(&self.links, |cell| storage * mass[cell] + self.diagonal[cell]);
        self.factors.are_positive()
    }

    /// Moves `state` towards the root. Returns how far `u` moved, and how much of that the Jacobian did not
    /// foresee; `None` if the state is no longer finite.
    fn correct(&mut self, state: &mut [f64]) -> Option<(f64, f64)> {
        self.factors.solve(&self.links, &self.residual, &mut self.correction);
        for side in Side::BOTH {
            let link = self.skin_links[side];
            self.crossings[side] += self.links[link].flow(self.correction[link], self.correction[link + 1]);
        }
        let mut sum = 0.0;
        for (cell, (entry, change)) in state.iter_mut().zip(&self.correction).enumerate() {
            *entry += change;
            sum += change;
            self.foreseen[cell] = self.values[cell] + change * self.compliances[cell];
        }
        if !sum.is_finite() {
            return None;
        }
        std::mem::swap(&mut self.values, &mut self.previous);
        self.read(state);
        let size = flush_to_zero(max_difference(&self.values, &self.previous));
        Some((size, max_difference(&self.values, &self.foreseen)))
    }

    /// Returns whether a hold has changed.
    fn revise_holds(&mut self, step: &ImplicitStep, state: &mut [f64]) -> Result<bool, SolveError> {
        let Some(holds) = &mut self.holds else { return Ok(false) };
        for (cell, hold) in holds.cells.iter_mut().enumerate() {
            // What the pinning supplies is the change in the gain that the cell needs.
            if let Some(hold) = hold {
                hold.gain -= self.diagonal[cell] * self.correction[cell];
            }
            self.correction[cell] = self.values[cell] - self.previous[cell];
        }
        self.previous.copy_from_slice(&self.values);
        let has_changed =
            holds.revise(self.operator, &mut self.values, &self.correction, step.time, step.storage)?;
        self.write_moved_values(state);
        Ok(has_changed)
    }
}
