//! How far apart rounding alone may leave two numbers.

use std::collections::BTreeMap;

use crate::accuracy::Sizes;
use crate::results::frame::EXPERIMENT;
use crate::results::quantity::Quantity;
use crate::results::{Results, Row};
use crate::table::{Cell, Kind, Table};

/// Empirical: what another platform or engine may change, as a fraction of a column's scale.
const ROUNDING: f64 = 1e-11;
/// Empirical: a flux is a difference of nearly equal values, and carries this many times their rounding.
const FLUX_WEIGHT: f64 = 1e3;
/// Empirical: chosen steps follow from a measured error, and carry this many times its rounding.
const CHOSEN_STEP_WEIGHT: f64 = 1e5;

/// Two numbers agree if they differ by at most `relative` × the larger, plus an absolute allowance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub relative: f64,
    /// `None` takes the rounding of the column's own scale, which suits any units.
    pub absolute: Option<f64>,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { relative: 1e-9, absolute: None }
    }
}

/// A tolerance, with the scales of one comparison.
pub(super) struct Rounding<'a> {
    tolerance: Tolerance,
    /// The largest magnitude in each experiment, table and group of columns.
    largest: BTreeMap<(&'a str, Table, &'a str), f64>,
    natural_sizes: BTreeMap<&'a str, Sizes>,
}

impl<'a> Rounding<'a> {
    pub(super) fn new(old: &'a Results, new: &'a Results, tolerance: Tolerance) -> Self {
        let mut largest = BTreeMap::new();
        for (&table, frame) in old.frames.iter().chain(&new.frames) {
            let experiments = frame.view(EXPERIMENT);
            for &(column, _) in table.columns().iter().filter(|column| column.1 == Kind::Number) {
                let view = frame.view(column);
                for index in 0..frame.data.height() {
                    let own = own_scale(Row { table, index, frame }, column);
                    let size = own.or(view.cell(index).number()).filter(|size| size.is_finite());
                    let experiment = experiments.cell(index).text().unwrap_or_default();
                    let scale = largest.entry((experiment, table, group(table, column))).or_insert(0.0_f64);
                    *scale = scale.max(size.unwrap_or(0.0).abs());
                }
            }
        }
        let solved = new.frames.get(&Table::Accuracy).into_iter().flat_map(|frame| frame.spans.keys());
        let natural_sizes = solved.map(|name| (name.as_str(), new.natural_sizes(name))).collect();
        Self { tolerance, largest, natural_sizes }
    }

    /// Whether `new` is the cell of the `old` row but for rounding.
    pub(super) fn explains(&self, old: Row, column: &str, new: Cell) -> bool {
        let (Some(a), Some(b)) = (old.cell(column).number(), new.number()) else { return false };
        let absolute = self.tolerance.absolute.unwrap_or_else(|| ROUNDING * self.scale(old, column));
        (a - b).is_finite() && (a - b).abs() <= self.tolerance.relative * a.abs().max(b.abs()) + absolute
    }

    fn scale(&self, row: Row, column: &str) -> f64 {
        let (table, column) = subject(row, column);
        if let Some(own) = own_scale(row, column) {
            return own;
        }
        let experiment = row.experiment();
        let largest = self.largest.get(&(experiment, table, group(table, column))).copied().unwrap_or(0.0);
        let Some(quantity) = Quantity::of(table, column) else { return largest };
        let weight = if quantity == Quantity::Flux { FLUX_WEIGHT } else { 1.0 };
        // A solution that has decayed is all rounding, which keeps the size that it started with.
        let natural = self.natural_sizes.get(experiment).map_or(0.0, |&sizes| quantity.size_in(sizes));
        natural.max(weight * largest)
    }
}

/// The table and column that a cell's number comes from: its own, but for a claim's computed value.
pub(super) fn subject<'a>(row: Row<'a>, column: &'a str) -> (Table, &'a str) {
    if row.table != Table::Claims || column != "computed" {
        return (row.table, column);
    }
    match Table::named(row.text("table")) {
        Ok(table) => (table, row.text("column")),
        Err(_) => (row.table, column),
    }
}

/// The fluxes at the two ends share one scale.
fn group(table: Table, column: &str) -> &str {
    if Quantity::of(table, column) == Some(Quantity::Flux) { "flux" } else { column }
}

/// The scale of a relative error is 1, and a ratio of two inherits their rounding.
fn own_scale(row: Row, column: &str) -> Option<f64> {
    match column.split_once('_').unwrap_or((column, "")) {
        ("error" | "difference", _) => Some(1.0),
        ("flux", "error") => Some(FLUX_WEIGHT),
        ("ratio" | "order", norm) => Some(4.0 / row.cell(&format!("error_{norm}")).number()?),
        ("dt", "min" | "max") if row.text("chosen").contains("steps") => {
            Some(CHOSEN_STEP_WEIGHT * row.cell(column).number()?)
        }
        _ => None,
    }
}
