//! What may differ between two solutions of one experiment, because the tool chose it.

use crate::results::Row;
use crate::table::{AnyColumn, Column, Role, Scale, Table, accuracy, claims};

#[derive(Clone, Copy)]
pub(super) struct Freedom {
    scheme: bool,
    pub mesh: bool,
    steps: bool,
    /// Whether either side's error is an estimate, which is the tool's choice too.
    is_estimated: bool,
    /// Whether one side has an exact solution that the other lacks.
    pub has_other_reference: bool,
    /// Whether the two sides made the same choices, and so have the same errors at all times.
    pub has_same_settings: bool,
}

impl Freedom {
    /// From the two sides' rows of `accuracy`.
    pub(super) fn of(old: Row, new: Row) -> Self {
        let is_chosen = |part: &str| {
            old.text(accuracy::CHOSEN).contains(part) && new.text(accuracy::CHOSEN).contains(part)
        };
        let is_estimate = |row: Row| row.text(accuracy::REFERENCE) == "estimate";
        let is_same_text = |column: Column<String>| old.text(column) == new.text(column);
        let is_same_count = |column: Column<usize>| old.cell(column) == new.cell(column);
        Self {
            // The same scheme on a given mesh and step leaves nothing open.
            scheme: is_chosen("scheme") && !is_same_text(accuracy::SCHEME),
            mesh: is_chosen("mesh"),
            steps: is_chosen("steps"),
            is_estimated: is_estimate(old) || is_estimate(new),
            has_other_reference: !is_same_text(accuracy::REFERENCE),
            has_same_settings: is_same_text(accuracy::SCHEME)
                && is_same_count(accuracy::NODES)
                && is_same_count(accuracy::STEPS),
        }
    }

    /// Whether the tool chose any setting.
    pub(super) fn is_any(self) -> bool {
        self.scheme || self.mesh || self.steps
    }

    /// Whether a whole table follows from what the tool chose, and has no errors to be held to.
    pub(super) fn covers_table(self, table: Table) -> bool {
        match table {
            Table::Mesh => self.mesh,
            Table::OutputHistory => !self.has_same_settings,
            _ => false,
        }
    }

    /// Whether a column only records what the tool chose, or how it went about it.
    pub(super) fn covers(self, column: AnyColumn) -> bool {
        if column == accuracy::SCHEME {
            self.scheme
        } else if column == accuracy::NODES || column.table() == Table::Mesh {
            self.mesh
        } else if column == accuracy::STEPS || column == accuracy::DT_MIN || column == accuracy::DT_MAX {
            self.steps
        } else if column == accuracy::TOLERANCE {
            self.is_any()
        } else if column == claims::BY_TOLERANCE {
            // Rounding can tip it, and the value and the verdict are compared themselves.
            true
        } else if [
            accuracy::ERROR,
            accuracy::FLUX_ERROR,
            accuracy::CONTENT_ERROR,
            accuracy::RESERVOIR_ERROR,
            accuracy::RANGE,
        ]
        .iter()
        .any(|&own| column == own)
        {
            self.is_any() || self.is_estimated
        } else if column.role() == Role::Method || column.scale() == Scale::Exact {
            self.has_other_reference
        } else {
            column == accuracy::REFERENCE
        }
    }
}
