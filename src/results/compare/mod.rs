//! Compares two sets of results.
//!
//! Every table is first joined on its keys and compared to rounding. On request, the differences in
//! a solution are then weighed again, against the errors that the two sides state.

mod curve;
mod fits;
mod freedom;
mod joined;
mod rounding;
mod stated;

use std::collections::BTreeMap;

use joined::{Difference, Joined};
use rounding::Rounding;
pub(crate) use rounding::Tolerance;
use stated::StatedErrors;

use super::quantity::Quantity;
use super::{Results, Row, Whose};
use crate::table::{AnyColumn, Cell, Table, claims, ends};

/// Empirical: keys rounded to this many significant digits are the same on every platform.
const KEY_DIGITS: usize = 10;

/// Given an experiment or a variant, its solution computed anew: at the old side's own positions and times, or,
/// if a scheme is named, with that scheme at the old side's times alone.
pub(crate) type Resample<'a> = dyn Fn(Whose, Option<&str>) -> Option<Results> + 'a;

/// When two sets of results count as the same.
#[derive(Clone, Copy)]
pub(crate) enum Rule<'a> {
    /// Every number agrees to rounding.
    Rounding,
    /// What the tool chose need only agree within the stated errors, and new tables are left out.
    /// Without a way to resample, the new side is interpolated.
    StatedErrors(Option<&'a Resample<'a>>),
}

#[derive(Debug)]
pub(crate) struct Change {
    /// The table, the row and the column, in words.
    pub place: String,
    pub old: String,
    pub new: String,
    /// The relative difference; infinite for text, and for a value that came or went.
    pub size: f64,
    /// The difference that the stated errors would allow, where they apply.
    pub allowed: Option<f64>,
}

/// How one experiment agrees, if not to rounding.
#[derive(Debug)]
pub(crate) struct Agreement {
    pub experiment: String,
    /// What the tool chose, in words; empty if it only estimated the error or sampled the curves.
    pub chosen: String,
    /// The largest difference, and what the stated errors allow there, as fractions of its scale.
    pub largest: f64,
    pub allowed: f64,
    /// Values that differ by more, but have no stated error; and the most, as a fraction of their scale.
    pub unconfirmed: usize,
    pub largest_unconfirmed: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Comparison {
    pub compared: usize,
    /// Largest first.
    pub values: Vec<Change>,
    pub verdicts: Vec<Change>,
    /// Rows that only one side has, and columns that only the old side has.
    pub added: Vec<String>,
    pub removed: Vec<String>,
    /// What only the new side has, and is not held against it.
    pub left_out: Vec<String>,
    pub within_errors: Vec<Agreement>,
    /// The experiments or variants whose fits agree within their errors, and not to rounding.
    pub refitted: Vec<String>,
    /// Passing verdicts that changed with a value that moved within its errors.
    pub shifted_verdicts: Vec<Change>,
    /// Cells that an earlier release got wrong.
    pub corrections: Vec<Change>,
}

impl Comparison {
    pub(crate) fn of(old: &Results, new: &Results, tolerance: Tolerance, rule: Rule) -> Self {
        let rounding = Rounding::new(old, new, tolerance);
        let skips_new_tables = matches!(rule, Rule::StatedErrors(_));
        let joined = Joined::of(old, new, &rounding, skips_new_tables);
        let mut comparison = Self {
            compared: joined.compared,
            removed: joined.removed_columns,
            left_out: joined.left_out,
            ..Self::default()
        };

        let mut by_experiment: BTreeMap<Whose, Vec<Difference>> = BTreeMap::new();
        for difference in joined.differences {
            by_experiment.entry(difference.row().whose()).or_default().push(difference);
        }
        for (experiment, mut differences) in by_experiment {
            if let Rule::StatedErrors(resample) = rule {
                comparison.take_corrections(&mut differences);
                if fits::remove_explained(&mut differences) {
                    comparison.refitted.push(experiment.to_string());
                }
                if let Some(errors) = StatedErrors::of(experiment, old, new, &rounding) {
                    differences = errors.weigh(differences, resample, &mut comparison);
                }
            }
            for difference in differences {
                comparison.add(difference);
            }
        }
        // Numbers come first: they say more than a changed word does.
        comparison
            .values
            .sort_by(|a, b| b.size.is_finite().cmp(&a.size.is_finite()).then(b.size.total_cmp(&a.size)));
        comparison
    }

    pub(crate) fn agrees(&self) -> bool {
        self.values.is_empty() && self.verdicts.is_empty() && self.added.is_empty() && self.removed.is_empty()
    }

    pub(crate) fn is_to_rounding(&self) -> bool {
        self.within_errors.is_empty() && self.refitted.is_empty()
    }

    fn add(&mut self, difference: Difference) {
        match difference {
            Difference::Added(row) => self.added.push(describe(row)),
            Difference::Removed(row) => self.removed.push(describe(row)),
            Difference::Cell { old, new, column } => {
                let change = Change::of(old, column, new.cell(column));
                if column == claims::VERDICT { self.verdicts.push(change) } else { self.values.push(change) }
            }
            Difference::Undeclared { row, name, old, new } => {
                self.values.push(Change::between(row, name, old, new))
            }
        }
    }

    fn take_corrections(&mut self, differences: &mut Vec<Difference>) {
        differences.retain(|difference| {
            let &Difference::Cell { old, new, column } = difference else { return true };
            let is_correction = is_divided_signal(old, new, column) || is_initial_flux_of_a_mesh(old, column);
            if is_correction {
                self.corrections.push(Change::of(old, column, new.cell(column)));
            }
            !is_correction
        });
    }
}

/// Release 1 gave `c` itself as the signal of an a, b, c end, where it is `c` over a constant.
fn is_divided_signal(old: Row, new: Row, column: AnyColumn) -> bool {
    column == ends::SIGNAL && new.text(ends::SIGNAL).starts_with(&format!("({}) / ", old.text(ends::SIGNAL)))
}

/// Before release 3, the fluxes at time 0 came from the mesh and not from the data, even the exact ones.
fn is_initial_flux_of_a_mesh(old: Row, column: AnyColumn) -> bool {
    old.table == Table::Balance
        && Quantity::of(column) == Some(Quantity::Flux)
        && old.time() == Some(0.0)
        && !old.frame.has_every_column_of(3)
}

impl Change {
    fn of(old_row: Row, column: AnyColumn, new: Cell) -> Self {
        Self::between(old_row, column.name(), old_row.cell(column), new)
    }

    fn between(old_row: Row, column: &str, old: Cell, new: Cell) -> Self {
        let size = match (old.number(), new.number()) {
            (Some(a), Some(b)) if a.is_finite() && b.is_finite() => (a - b).abs() / a.abs().max(b.abs()),
            _ => f64::INFINITY,
        };
        let place = format!("{}: {column}", describe(old_row));
        Self { place, old: old.to_string(), new: new.to_string(), size, allowed: None }
    }
}

/// "probes: wall, time = 0.1, x = 0.5, layer = 1".
fn describe(row: Row) -> String {
    let keys = row.label();
    let separator = if keys.is_empty() { "" } else { ", " };
    format!("{}: {}{separator}{keys}", row.table.name(), row.whose().experiment)
}
