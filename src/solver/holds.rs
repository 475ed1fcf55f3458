//! Cells that rest on a threshold of their source.
//!
//! Where a source falls as `u` rises through a threshold, as a thermostat's does, the equations have no
//! root on either side: the cell stays on the threshold, and gains whatever keeps it there. That is a
//! constraint, and this is the primal-dual active set method for it. A cell that crosses a threshold is
//! held, and is let go when the gain that it needs lies outside those just below and just above.
//! A cusp or a corner is passed in the same way, which keeps Newton's method from cycling about it.

use super::error::SolveError;
use super::operator::Operator;
use crate::formula::is_same_branch;

/// Empirical: a threshold is located to this share of the margin.
const PRECISION: f64 = 1e-3;
/// Empirical: a held cell's diagonal over its own, which moves it by less than rounding.
pub(super) const PINNING: f64 = 1e20;

#[derive(Clone, Copy, Debug)]
pub(super) struct Hold {
    threshold: f64,
    /// The cell's gain from its source, one margin below the threshold and one above.
    below: f64,
    above: f64,
    /// The gain that keeps it in place.
    pub gain: f64,
}

pub(super) struct Holds {
    pub cells: Vec<Option<Hold>>,
    /// The branch of each cell before a correction, and after it.
    before: Vec<f64>,
    after: Vec<f64>,
    /// The margin that the holds were measured with.
    margin: f64,
    is_autonomous: bool,
}

impl Holds {
    pub(super) fn new(operator: &Operator) -> Self {
        let count = operator.cells.count();
        Self {
            cells: vec![None; count],
            before: vec![0.0; count],
            after: vec![0.0; count],
            margin: 0.0,
            is_autonomous: operator.problem().is_autonomous(),
        }
    }

    /// Starts a stage with the holds of the one before, as far as their thresholds are still there.
    /// `margin` is a change in `u` that does not matter.
    pub(super) fn begin(
        &mut self,
        operator: &Operator,
        state: &mut [f64],
        time: f64,
        margin: f64,
    ) -> Result<(), SolveError> {
        let are_current = self.is_autonomous && margin == self.margin;
        self.margin = margin;
        for (cell, slot) in self.cells.iter_mut().enumerate() {
            let Some(hold) = *slot else { continue };
            state[cell] = hold.threshold;
            if !are_current {
                *slot = hold_at(operator, cell, hold.threshold, time, margin)?;
            }
        }
        Ok(())
    }

    /// Notes the branches that a correction starts from.
    pub(super) fn note_branches(&mut self, operator: &Operator, state: &[f64], time: f64) {
        operator.reaction.set_branches(state, time, &mut self.before);
    }

    /// Holds the cells that `correction` has carried across a threshold, and lets go of those that pull
    /// away from theirs. Returns whether anything changed.
    pub(super) fn revise(
        &mut self,
        operator: &Operator,
        state: &mut [f64],
        correction: &[f64],
        time: f64,
        storage: f64,
    ) -> Result<bool, SolveError> {
        operator.reaction.set_branches(state, time, &mut self.after);
        let mut has_changed = false;
        for cell in operator.cells.unknowns() {
            if let Some(hold) = self.cells[cell] {
                state[cell] = hold.threshold;
                // A cell that would not even move by half the margin stays.
                let slack = storage * operator.capacity(cell) * self.margin / 2.0;
                if hold.gain > hold.below + slack || hold.gain < hold.above - slack {
                    state[cell] += if hold.gain > hold.below { -self.margin } else { self.margin };
                    self.cells[cell] = None;
                    has_changed = true;
                }
            } else if !is_same_branch(self.before[cell], self.after[cell]) {
                let from = state[cell] - correction[cell];
                let is_before = |value: f64| {
                    is_same_branch(operator.reaction.branch_of(cell, value, time), self.before[cell])
                };
                let threshold = find_threshold(is_before, from, state[cell], PRECISION * self.margin);
                self.cells[cell] = hold_at(operator, cell, threshold, time, self.margin)?;
                if self.cells[cell].is_some() {
                    state[cell] = threshold;
                }
                has_changed |= correction[cell].abs() > PRECISION * self.margin;
            }
        }
        Ok(has_changed)
    }
}

/// A hold on `threshold`, if the source changes branch there and pushes back from both sides.
fn hold_at(
    operator: &Operator,
    cell: usize,
    threshold: f64,
    time: f64,
    margin: f64,
) -> Result<Option<Hold>, SolveError> {
    let reaction = &operator.reaction;
    let low = threshold - margin;
    let high = threshold + margin;
    if is_same_branch(reaction.branch_of(cell, low, time), reaction.branch_of(cell, high, time)) {
        return Ok(None);
    }
    let below = reaction.gain_of(cell, low, time)?;
    let above = reaction.gain_of(cell, high, time)?;
    Ok(if below > above { Some(Hold { threshold, below, above, gain: below.midpoint(above) }) } else { None })
}

/// Where `is_before` stops holding on the way from one value to another.
fn find_threshold(is_before: impl Fn(f64) -> bool, mut from: f64, mut to: f64, precision: f64) -> f64 {
    // Most thresholds are at zero, and a cell that rests there should show no rounding.
    let towards = (to - from).signum();
    let passes_zero = from.min(to) <= precision && from.max(to) >= -precision;
    if passes_zero && is_before(-towards * precision) && !is_before(towards * precision) {
        return 0.0;
    }
    loop {
        let middle = from.midpoint(to);
        if (to - from).abs() <= precision || middle == from || middle == to {
            return middle;
        }
        if is_before(middle) {
            from = middle;
        } else {
            to = middle;
        }
    }
}
