//! What the columns of a solution measure, and how large those things naturally are.

use super::{Results, Row};
use crate::accuracy::Sizes;
use crate::table::Table;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    Value,
    Flux,
    Content,
}

impl Quantity {
    /// `None` for a column that is no part of the solution.
    pub(super) fn of(table: Table, column: &str) -> Option<Self> {
        match table {
            Table::Profiles | Table::Probes | Table::ExactCurves | Table::ProbeHistory => match column {
                "u" | "exact" => Some(Self::Value),
                _ => None,
            },
            Table::Balance | Table::BalanceHistory | Table::Steady => {
                match column.strip_suffix("_exact").unwrap_or(column) {
                    "flux_left" | "flux_right" => Some(Self::Flux),
                    "content" => Some(Self::Content),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    pub(super) fn size_in(self, sizes: Sizes) -> f64 {
        match self {
            Self::Value => sizes.value,
            Self::Flux => sizes.flux,
            Self::Content => sizes.content,
        }
    }
}

pub(super) fn is_exact_column(column: &str) -> bool {
    column == "exact" || column.ends_with("_exact")
}

impl Row<'_> {
    /// Whether this cell of the solution owes nothing to the mesh.
    pub(super) fn is_exact(self, column: &str) -> bool {
        self.table == Table::Steady || is_exact_column(column) || self.text("method") == "exact"
    }
}

impl Results {
    /// The range of `u`, the flux that it would drive through the layers, and the content that it
    /// would amount to. Unlike the results themselves, these do not fade as the solution decays.
    pub(super) fn natural_sizes(&self, experiment: &str) -> Sizes {
        let Some(accuracy) = self.select(Table::Accuracy, experiment).first() else {
            return Sizes::default();
        };
        let range = accuracy.number("range");
        let mut resistance = 0.0;
        let mut capacity = 0.0;
        for layer in self.select(Table::Layers, experiment).rows() {
            let thickness = layer.number("thickness");
            resistance += thickness / layer.number("conductivity");
            // Release 1 wrote no volumes. In a slab they are the thicknesses.
            capacity += layer.number("capacity") * layer.cell("volume").number().unwrap_or(thickness);
        }
        let or_zero = |size: f64| if size.is_finite() { size } else { 0.0 };
        Sizes { value: or_zero(range), flux: or_zero(range / resistance), content: or_zero(range * capacity) }
    }
}
