//! A listed cell as a reader wants it: in a unit that suits it, and with the digits that its error leaves.

use super::cells::Claims;
use super::estimate;
use super::grid::Entry;
use super::specs::{STATED_ERROR, Spec};
use crate::dataset::Subject;
use crate::markup::number::Notation;
use crate::numeric::max_abs;
use crate::results::Row;
use crate::table::{AnyColumn, Cell, Dimension, Role, Table, events, extremes, residuals};
use crate::text::STEADY;
use crate::trace::VAGUE;
use crate::units::Shown;

/// Empirical: one that has its error beside it keeps these, so that one of many equal peaks has its time of day.
const BESIDE_ERROR: Notation = Notation::Short(4);

pub(super) fn entry(row: Row, spec: &Spec, subject: Subject, claims: &Claims) -> Entry {
    let column = spec.column;
    if row.table == Table::Fit {
        return estimate::entry(row, column, subject, claims, spec.is_in_words);
    }
    let Some(number) = row.cell(column).number() else {
        let entry = claims.entry(row, column, spec.notation);
        return in_place_of_number(row, column, subject).map_or(entry, |text| Entry::text(&text));
    };
    if number == f64::INFINITY {
        return Entry::text(STEADY);
    }
    if number != 0.0 && number.abs() < subject.noise(column) && !claims.has_any_in(row) {
        return Entry::number(spec.notation.write(0.0));
    }
    let error = row.error_of(column);
    let known_to =
        |number: f64, error: f64| Notation::Short(known_digits(number, error).min(spec.most_digits));
    let notation =
        |number: f64, error: Option<f64>| error.map_or(spec.notation, |error| known_to(number, error));
    let plain = claims.entry(row, column, notation(number, error));
    let units = subject.experiment.units();
    let unit = if spec.is_in_words { units.label(column.dimension()) } else { "" };
    if error.is_none() && unit.is_empty() {
        return plain;
    }
    // One that a claim is about keeps the model's unit, and the digits that were printed.
    if !plain.claims.is_empty() {
        return if unit.is_empty() {
            plain
        } else {
            Entry { claims: plain.claims, ..with_unit(plain.text, unit) }
        };
    }

    let Shown { symbol, factor } =
        if unit.is_empty() { Shown::label("") } else { units.for_value(column.dimension(), number) };
    let is_noise = column.dimension() != Dimension::Time && error.is_some_and(|error| number.abs() < error);
    let shown = if is_noise { 0.0 } else { factor.apply(number) };
    let vague = error.filter(|&error| is_vague(row, column, error, subject));
    let text = match vague {
        Some(error) => {
            let error = STATED_ERROR.write(factor.apply(error));
            format!("{}\u{a0}±\u{a0}{error}", BESIDE_ERROR.write(shown))
        }
        // A time that was round as it was given may have no end in another unit.
        None if error.is_none() && !factor.is_one() && column.role() == Role::When => {
            Notation::Short(spec.most_digits).write(shown)
        }
        None => notation(shown, error.map(|error| factor.apply(error))).write(shown),
    };
    let is_dated = column.dimension() == Dimension::Time && error.is_some() && vague.is_none();
    match units.calendar.filter(|_| is_dated).and_then(|calendar| calendar.to_the_minute(number)) {
        Some(date) => with_unit(text, &format!("{symbol}, {date}")),
        None => with_unit(text, &symbol),
    }
}

fn with_unit(number: String, unit: &str) -> Entry {
    if unit.is_empty() { Entry::number(number) } else { Entry::text(&format!("{number}\u{a0}{unit}")) }
}

/// Whether an error that has no column of its own is large against the run, or against the row's other values.
fn is_vague(row: Row, column: AnyColumn, error: f64, subject: Subject) -> bool {
    let size = if column.dimension() == Dimension::Time {
        subject.setup.solution.as_ref().map_or(0.0, |study| study.request.end_time())
    } else {
        let peers = row.table.columns().iter().filter(|&&other| other.dimension() == column.dimension());
        max_abs(
            peers
                .filter(|&&other| row.error_of(other).is_some())
                .map(|&other| row.cell(other).number_or_nan()),
        )
    };
    matches!(row.table, Table::Balance | Table::Extremes) && error > VAGUE * size
}

/// The digits of a number up to the first that its error may have changed.
pub(super) fn known_digits(number: f64, error: f64) -> usize {
    let decade = |size: f64| libm::log10(size.abs()).floor();
    if error == 0.0 { usize::MAX } else { ((decade(number) - decade(error) + 1.0) as usize).max(1) }
}

/// What an empty cell means, where that is more than a dash says; and an output's name with its unit.
fn in_place_of_number(row: Row, column: AnyColumn, subject: Subject) -> Option<String> {
    let has = |time| row.cell(time) != Cell::Empty;
    if column == events::TIME {
        Some("never".to_owned())
    } else if (column == extremes::MIN && has(extremes::TIME_OF_MIN))
        || (column == extremes::MAX && has(extremes::TIME_OF_MAX))
    {
        Some("unbounded".to_owned())
    } else if matches!(row.table, Table::Outputs | Table::Extremes) {
        let name = row.cell(column).text()?;
        let output = subject.questions()?.outputs.iter().find(|output| output.name == name)?;
        (!output.unit().is_empty()).then(|| format!("{name} ({})", output.unit()))
    } else if column == residuals::NAME {
        let set =
            subject.experiment.measured.iter().find(|set| set.points.name == row.text(residuals::NAME))?;
        let unit = &set.measure.own().symbol;
        (!unit.is_empty()).then(|| format!("{} ({unit})", set.points.name))
    } else {
        None
    }
}
