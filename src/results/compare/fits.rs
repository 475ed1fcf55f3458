//! Weighs the differences in a fit. Where its search ends is the tool's choice, within the errors that it states.

use super::joined::Difference;
use super::rounding::subject;
use crate::formula::Parameters;
use crate::results::{Results, Row, Whose};
use crate::table::{AnyColumn, Scale, Table, fit};

/// Whether a number that has its error in its row has moved by no more than the two sides allow.
/// A claim on one is covered by that row and by its verdict.
pub(super) fn is_within_own_errors(old: Row, new: Row, column: AnyColumn) -> bool {
    let Some(Scale::Within(errors)) = subject(old, column).map(AnyColumn::scale) else { return false };
    if old.table == Table::Claims {
        return true;
    }
    let difference = old.cell(column).number_or_nan() - new.cell(column).number_or_nan();
    difference.abs() <= old.cell(errors).error_bound() + new.cell(errors).error_bound()
}

/// Removes the differences that one fit's stated errors explain, and returns whether there were any.
/// Its curves state none, and go with them.
pub(super) fn remove_explained(differences: &mut Vec<Difference>) -> bool {
    let count = differences.len();
    differences.retain(|difference| {
        let &Difference::Cell { old, new, column } = difference else { return true };
        let is_of_fit = subject(old, column).is_some_and(|column| column.table().is_of_measurements());
        !(is_of_fit && is_within_own_errors(old, new, column))
    });
    let has_moved = differences.len() < count;
    differences.retain(|difference| !has_moved || difference.row().table != Table::FitCurves);
    has_moved
}

impl Results {
    /// One variant's fitted values, if they are not those of `new` and yet lie within the stated errors of them.
    pub(crate) fn fitted_values_near(&self, new: &Self, whose: Whose) -> Option<Parameters> {
        let [old, new] = [self, new].map(|side| side.select(Table::Fit, whose));
        let is_near = |(old, new): (Row, Row)| {
            old.text(fit::PARAMETER) == new.text(fit::PARAMETER)
                && is_within_own_errors(old, new, fit::VALUE.any())
        };
        let has_moved = old.len() == new.len() && old.numbers(fit::VALUE) != new.numbers(fit::VALUE);
        let value = |row: Row| (row.text(fit::PARAMETER).to_owned(), row.number(fit::VALUE));
        (has_moved && old.rows().zip(new.rows()).all(is_near)).then(|| old.rows().map(value).collect())
    }
}
