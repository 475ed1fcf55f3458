//! What the columns of a solution measure, and how large those things naturally are.

use super::{Results, Row, Whose};
use crate::accuracy::{LEAST_CONTENT_SCALE, Sizes};
use crate::numeric::max_abs;
use crate::table::{AnyColumn, Dimension, Role, Scale, Table, accuracy, ends, layers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    Value,
    Flux,
    Content,
    Reservoir,
}

impl Quantity {
    /// `None` for a column that is no part of the solution.
    pub(super) fn of(column: AnyColumn) -> Option<Self> {
        if !column.scale().is_of_solution() {
            return None;
        }
        match column.dimension() {
            Dimension::Value => Some(Self::Value),
            Dimension::Flux => Some(Self::Flux),
            Dimension::Content => Some(Self::Content),
            _ => column.role().is_reservoir().then_some(Self::Reservoir),
        }
    }

    pub(super) fn size_in(self, sizes: Sizes) -> f64 {
        match self {
            Self::Value => sizes.value,
            Self::Flux => sizes.flux,
            Self::Content => sizes.content,
            Self::Reservoir => sizes.reservoir,
        }
    }
}

impl<'a> Row<'a> {
    /// Whether this cell of the solution owes nothing to the mesh.
    pub(super) fn is_exact(self, column: AnyColumn) -> bool {
        matches!(column.scale(), Scale::Exact | Scale::Steady) || self.method() == Some("exact")
    }

    /// How a row of a history was computed.
    pub(super) fn method(self) -> Option<&'a str> {
        self.cell_with(Role::Method).text()
    }

    /// The time of a sample of the solution.
    pub(super) fn time(self) -> Option<f64> {
        self.cell_with(Role::When).number()
    }
}

impl Results {
    /// The range of `u`, the flux that it would drive through the layers, and the content that it
    /// would amount to. Unlike the results themselves, these do not fade as the solution decays.
    pub(super) fn natural_sizes(&self, whose: Whose) -> Sizes {
        let Some(row) = self.select(Table::Accuracy, whose).first() else {
            return Sizes::default();
        };
        let range = row.number(accuracy::RANGE);
        let mut resistance = 0.0;
        let mut capacity = 0.0;
        for layer in self.select(Table::Layers, whose).rows() {
            let thickness = layer.number(layers::THICKNESS);
            resistance += thickness / layer.number(layers::CONDUCTIVITY);
            // Release 1 wrote no volumes. In a slab they are the thicknesses.
            capacity +=
                layer.number(layers::CAPACITY) * layer.cell(layers::VOLUME).number().unwrap_or(thickness);
        }
        // A reservoir's value at the start, or a small part of what the range of `u` would fill it to.
        let ends = self.select(Table::Ends, whose);
        let of_reservoirs = ends.rows().filter_map(|end| {
            let least = LEAST_CONTENT_SCALE * range / end.cell(ends::PARTITION).number()?;
            Some(least.max(end.number(ends::VALUE).abs()))
        });
        let reservoir = max_abs(of_reservoirs);
        let or_zero = |size: f64| if size.is_finite() { size } else { 0.0 };
        Sizes {
            value: or_zero(range),
            flux: or_zero(range / resistance),
            content: or_zero(range * capacity),
            reservoir,
        }
    }
}
