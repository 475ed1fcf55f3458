//! How far apart rounding alone may leave two numbers.

use std::collections::BTreeMap;

use crate::accuracy::Sizes;
use crate::numeric::max_abs;
use crate::results::quantity::Quantity;
use crate::results::{Results, Row, Whose};
use crate::table::{AnyColumn, Cell, Kind, Scale, Table, accuracy, claims};

/// Empirical: what another platform or engine may change, as a fraction of a column's scale.
const ROUNDING: f64 = 1e-11;
/// Empirical: a flux is a difference of nearly equal values, and carries this many times their rounding.
const FLUX_WEIGHT: f64 = 1e3;
/// Empirical: chosen steps follow from a measured error, and carry this many times its rounding.
const CHOSEN_STEP_WEIGHT: f64 = 1e5;
/// Derived: at second order, the ratio of two errors is about this. It inherits their relative rounding.
const USUAL_RATIO: f64 = 4.0;
/// Empirical: the relative difference that is allowed unless the user gives another.
const USUAL_RELATIVE: f64 = 1e-9;

/// Two numbers agree if they differ by at most `relative` × the larger, plus an absolute allowance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub relative: f64,
    /// `None` takes the rounding of the column's own scale, which suits any units.
    pub absolute: Option<f64>,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { relative: USUAL_RELATIVE, absolute: None }
    }
}

/// Columns that share one scale.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    /// The fluxes at the two ends.
    Fluxes(Table),
    Single(AnyColumn),
}

impl Group {
    fn of(column: AnyColumn) -> Self {
        if Quantity::of(column) == Some(Quantity::Flux) {
            Self::Fluxes(column.table())
        } else {
            Self::Single(column)
        }
    }
}

/// A tolerance, with the scales of one comparison.
pub(super) struct Rounding<'a> {
    tolerance: Tolerance,
    /// The largest magnitude in each experiment and group of columns.
    largest: BTreeMap<(Whose<'a>, Group), f64>,
    natural_sizes: BTreeMap<Whose<'a>, Sizes>,
}

impl<'a> Rounding<'a> {
    pub(super) fn new(old: &'a Results, new: &'a Results, tolerance: Tolerance) -> Self {
        let mut largest = BTreeMap::new();
        for (&table, frame) in old.frames.iter().chain(&new.frames) {
            for whose in frame.spans.owners() {
                let rows = frame.spans.rows(whose);
                for &column in table.columns().iter().filter(|column| column.kind() == Kind::Number) {
                    let view = frame.view(column);
                    let size = |&index: &usize| {
                        let own = own_scale(Row { table, index, frame }, column);
                        own.or(view.cell(index).number()).filter(|size| size.is_finite())
                    };
                    let scale = largest.entry((whose, Group::of(column))).or_insert(0.0_f64);
                    *scale = scale.max(max_abs(rows.iter().filter_map(size)));
                }
            }
        }
        let mut natural_sizes = BTreeMap::new();
        if let Some(solved) = new.frames.get(&Table::Accuracy) {
            for whose in solved.spans.owners() {
                natural_sizes.insert(whose, new.natural_sizes(whose));
            }
        }
        Self { tolerance, largest, natural_sizes }
    }

    /// Whether `new` is the cell of the `old` row but for rounding.
    pub(super) fn explains(&self, old: Row, column: AnyColumn, new: Cell) -> bool {
        self.are_close(old.cell(column), new, self.scale(old, column))
    }

    /// The same, for a column of which nothing is known.
    pub(super) fn explains_without_scale(&self, old: Cell, new: Cell) -> bool {
        self.are_close(old, new, 0.0)
    }

    fn are_close(&self, old: Cell, new: Cell, scale: f64) -> bool {
        let Some(a) = old.number() else { return false };
        let Some(b) = new.number() else { return false };
        let absolute = self.tolerance.absolute.unwrap_or(ROUNDING * scale);
        (a - b).is_finite() && (a - b).abs() <= self.tolerance.relative * a.abs().max(b.abs()) + absolute
    }

    fn scale(&self, row: Row, column: AnyColumn) -> f64 {
        let Some(column) = subject(row, column) else { return 0.0 };
        if let Some(own) = own_scale(row, column) {
            return own;
        }
        let whose = row.whose();
        let largest = self.largest.get(&(whose, Group::of(column))).copied().unwrap_or(0.0);
        let Some(quantity) = Quantity::of(column) else { return largest };
        let weight = if quantity == Quantity::Flux { FLUX_WEIGHT } else { 1.0 };
        // A solution that has decayed is all rounding, which keeps the size that it started with.
        let natural = self.natural_sizes.get(&whose).copied().unwrap_or_default();
        quantity.size_in(natural).max(weight * largest)
    }
}

/// The column that a cell's number comes from: its own, but for a claim's computed value.
/// `None` if that is a column which this release does not know.
pub(super) fn subject(row: Row, column: AnyColumn) -> Option<AnyColumn> {
    if column.scale() != Scale::Claimed {
        return Some(column);
    }
    match Table::named(row.text(claims::TABLE)) {
        Ok(table) => table.find_column(row.text(claims::COLUMN)),
        Err(_) => Some(column),
    }
}

/// The scale of one cell, where it is not that of its column.
fn own_scale(row: Row, column: AnyColumn) -> Option<f64> {
    // A claim's row has none of the cells that stand beside the claimed one.
    let has_neighbours = row.table == column.table();
    match column.scale() {
        Scale::Error => Some(1.0),
        Scale::FluxError => Some(FLUX_WEIGHT),
        Scale::RateOf(error) if has_neighbours => Some(USUAL_RATIO / row.cell(error).number()?),
        Scale::Step if has_neighbours && row.text(accuracy::CHOSEN).contains("steps") => {
            Some(CHOSEN_STEP_WEIGHT * row.cell(column).number()?)
        }
        _ => None,
    }
}
