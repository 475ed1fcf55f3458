//! The parts of a gauge that are not linear in the entries of a state.

use super::operator::Operator;
use crate::problem::Side;

#[derive(Clone, Copy)]
pub(super) enum Term {
    /// That of a cell whose entry is its enthalpy.
    Value { cell: usize },
    /// Along a link. `crossing` names the end whose skin it leads past, if the stages' own flows are wanted.
    Flow { link: usize, crossing: Option<Side> },
    /// What a layer with a capacity in `u` stores in a cell.
    Stored { layer: usize, cell: usize },
}

impl Term {
    /// The first cell that it reads. A flow reads the next too.
    pub(super) fn cell(self) -> usize {
        match self {
            Self::Value { cell } | Self::Stored { cell, .. } | Self::Flow { link: cell, .. } => cell,
        }
    }

    /// With the entries of its cell and of the next, and the size of what it is made of.
    pub(super) fn at(self, operator: &Operator, entries: [f64; 2], time: f64) -> (f64, f64) {
        let Some(storage) = operator.storage() else { return (f64::NAN, f64::NAN) };
        let value = storage.value_of(self.cell(), entries[0]);
        match self {
            Self::Value { .. } => (value, value.abs()),
            Self::Stored { layer, cell } => {
                let stored = storage.stored_in(layer, cell, value);
                (stored, stored.abs() + (operator.capacity(cell) * value).abs())
            }
            Self::Flow { link, .. } => {
                let next = storage.value_of(link + 1, entries[1]);
                let typical = operator.matrices.links[link];
                (
                    operator.flow(link, value, next, time),
                    (typical.left * value).abs() + (typical.right * next).abs(),
                )
            }
        }
    }
}
