//! The times or the positions of a table's rows.

use chrono::{FixedOffset, NaiveDate};

use super::dates::{self, Dated};
use super::keys::Along;
use super::layout::{Holds, Layout, number_in};
use crate::experiment::fields::Fields;
use crate::experiment::log::Checked;
use crate::input::{DecimalMark, Sheet, clock_seconds};
use crate::text::{LONGEST_QUOTE, clipped, listed};
use crate::units::{Dimension, Factor, Unit};

pub(super) struct Argument {
    /// One for each row, as the file gives it; for dates, the seconds since the earliest.
    pub numbers: Vec<f64>,
    /// From those into the model's unit.
    pub factor: Factor,
    pub basis: Basis,
    /// Which columns, and how they were understood.
    pub in_words: String,
}

/// Where the numbers count from.
pub(super) enum Basis {
    /// The model's own zero.
    Model,
    Dates(Dated),
    /// The midnight that starts this day of a typical year. The file repeats after so many seconds.
    Typical {
        first_day: NaiveDate,
        length: f64,
    },
}

pub(super) fn read(layout: &Layout, fields: Fields, columns: &[usize], along: Along) -> Checked<Argument> {
    let names: Vec<String> = columns.iter().map(|&column| layout.name(column)).collect();
    let names = listed(&names);
    let holds = layout.holds(columns[0]);
    // With a unit, digits that could be a date are a count.
    let is_date = holds == Holds::Date && !fields.has("time_unit");
    if along == Along::Time && (is_date || columns.len() > 1 || fields.has("time_format")) {
        let factor = per_second(layout, "dates")?;
        let (numbers, dated) = dates::read(layout, fields, columns)?;
        let offset = dated.first.offset.and_then(FixedOffset::east_opt);
        let clock = offset.map_or(String::new(), |offset| format!(" at UTC{offset}"));
        let in_words = format!("{names}, with dates as {}{clock}", dated.pattern);
        return Ok(Argument { numbers, factor, basis: Basis::Dates(dated), in_words });
    }
    let column = columns[0];
    if along == Along::Time && holds == Holds::Clock {
        let factor = per_second(layout, "a clock")?;
        if let Some(entry) = fields.get("time_unit") {
            return Err(
                entry.report("the column holds hours and minutes, so it takes no unit; remove `time_unit`")
            );
        }
        let numbers = layout.read_rows(|row| {
            clock_seconds(row.cell(column))
                .ok_or_else(|| format!("`{}` is not a time such as 06:30", row.cell(column)))
        })?;
        return Ok(Argument {
            numbers,
            factor,
            basis: Basis::Model,
            in_words: format!("{names}, as hours:minutes"),
        });
    }
    let unit = unit(layout, fields, column, along);
    let mark = layout.decimal_mark(fields, column)?;
    let numbers = layout.read_rows(|row| number(row.cell(column), mark, along))?;
    let (factor, in_words) = match unit? {
        Some((unit, factor)) => (factor, format!("{names}, in {}", unit.text)),
        None => match layout.context.vocabulary.units.label(along.dimension()) {
            "" => (Factor::ONE, names),
            own => (Factor::ONE, format!("{names}, taken to be in {own}")),
        },
    };
    Ok(Argument { numbers, factor, basis: Basis::Model, in_words })
}

/// What turns seconds into the model's time, which `what` needs.
pub(super) fn per_second(layout: &Layout, what: &str) -> Checked<Factor> {
    let units = &layout.context.vocabulary.units;
    units
        .per_second()
        .ok_or_else(|| layout.context.report(layout.rows[0].line, units.lacking(what, Dimension::Time)))
}

fn number(cell: &str, mark: DecimalMark, along: Along) -> Result<f64, String> {
    match number_in(cell, mark)? {
        Some(number) if number.is_finite() => Ok(number),
        _ if cell.is_empty() => Err(format!("this row has no {}", along.key())),
        _ => Err(Sheet::fault_of_computed(cell).unwrap_or_else(|| {
            let remedy = match along {
                Along::Time => "nor a date in a form that is known; name the column with `time`, or the form with `time_format`",
                Along::Position => "and a unit belongs in the header; name the column with `position`",
            };
            format!("`{}` is not a number, {remedy}", clipped(cell, LONGEST_QUOTE))
        })),
    }
}

/// The unit that the key gives, or else the header. A model without units takes the numbers as they are.
fn unit(layout: &Layout, fields: Fields, column: usize, along: Along) -> Checked<Option<(Unit, Factor)>> {
    let units = &layout.context.vocabulary.units;
    let dimension = along.dimension();
    let key = along.unit_key();
    if let Some(entry) = fields.get(key) {
        let text = entry.text()?;
        let unit =
            Unit::parse(text).ok_or_else(|| entry.report(format!("`{text}` is not a unit that is known")))?;
        let factor = entry.accept(units.factor(&unit, dimension))?;
        return Ok(Some((unit, factor)));
    }
    if !units.has(dimension) {
        return Ok(None);
    }
    let header = layout.header(column);
    let Some(unit) = header.unit_or_ending(dimension) else {
        if let Some(label) = header.label {
            let own = units.label(dimension);
            let message =
                format!("`{label}` is not a unit that is known, so {own} is assumed; settle it with `{key}`");
            layout.context.note(layout.header_line, message);
        }
        return Ok(None);
    };
    match units.factor(&unit, dimension) {
        Ok(factor) => Ok(Some((unit, factor))),
        Err(fault) => {
            let message = format!("{fault}; name the right column with `{}`, or give `{key}`", along.key());
            Err(layout.context.report(layout.header_line, message))
        }
    }
}
