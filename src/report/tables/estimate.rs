//! A fitted parameter's cells: in the unit that it was given in, and rounded to its uncertainty.

use super::cells::Claims;
use super::grid::Entry;
use crate::dataset::Subject;
use crate::markup::number::{Notation, UNCERTAINTY_DIGITS, to_uncertainty};
use crate::results::Row;
use crate::table::{AnyColumn, Cell, fit};
use crate::units::Shown;

/// Empirical: for a number that has no uncertainty to go by.
const ROUGH: Notation = Notation::Short(3);

/// `with_unit` says whether a number has its unit beside it, as it must without the cell of the name.
pub(super) fn entry(
    row: Row,
    column: AnyColumn,
    subject: Subject,
    claims: &Claims,
    with_unit: bool,
) -> Entry {
    let name = row.text(fit::PARAMETER);
    // A row that a claim is about keeps the model's unit, and the digits that were printed.
    let shown = match claims.has_any_in(row) {
        true => Shown::label(""),
        false => subject.experiment.vocabulary.measure_of(name).for_value(row.number(fit::VALUE)),
    };
    let unit = shown.typeset();
    if column == fit::PARAMETER {
        return Entry::text(&if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") });
    }
    let Some(number) = row.cell(column).number() else {
        return Entry::text(in_place_of_number(row, column));
    };
    let plain = claims.entry(row, column, Notation::Significant(UNCERTAINTY_DIGITS));
    if !plain.claims.is_empty() {
        return plain;
    }

    let [number, value] = [number, row.number(fit::VALUE)].map(|number| shown.factor.apply(number));
    let uncertainty = shown.factor.apply(row.number(fit::STANDARD_ERROR).max(row.number(fit::ERROR)));
    let text = if column == fit::STANDARD_ERROR {
        Notation::Significant(UNCERTAINTY_DIGITS).write(number)
    } else if row.cell(fit::STANDARD_ERROR) == Cell::Empty {
        ROUGH.write(number)
    } else if column == fit::VALUE && !has_open_end(row) {
        to_uncertainty(number, uncertainty)
    } else {
        // An end that lies near the estimate, or near zero, is known better than the standard error says.
        let gap = if column == fit::VALUE { f64::INFINITY } else { (number - value).abs() };
        to_uncertainty(
            number,
            [gap, number.abs()].into_iter().filter(|size| *size > 0.0).fold(uncertainty, f64::min),
        )
    };
    if with_unit && !unit.is_empty() {
        Entry::text(&format!("{text}\u{a0}{unit}"))
    } else {
        Entry::number(text)
    }
}

fn has_open_end(row: Row) -> bool {
    [fit::LOWER, fit::UPPER].into_iter().any(|end| row.cell(end) == Cell::Empty)
}

fn in_place_of_number(row: Row, column: AnyColumn) -> &'static str {
    let has_interval =
        [fit::STANDARD_ERROR, fit::LOWER, fit::UPPER].into_iter().any(|own| row.cell(own) != Cell::Empty);
    match column == fit::STANDARD_ERROR {
        true => "not determined",
        false if has_interval => "open",
        false => "–",
    }
}
