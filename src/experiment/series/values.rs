//! A column of values: its gaps, its markers and its unit.

use super::layout::{Layout, number_in};
use super::marker::likely_marker;
use crate::experiment::fields::Fields;
use crate::experiment::log::{Checked, all};
use crate::input::{Sheet, is_blank, plain_number};
use crate::text::{LONGEST_QUOTE, clipped, counted, significant};
use crate::units::{Dimension, Factor, Header, Unit};

/// Enough to quote a marker as it was written.
const DIGITS: usize = 15;

pub(super) struct Values {
    /// One for each row, as the file gives it; NaN in a gap.
    pub numbers: Vec<f64>,
    /// The unit that the header states, if it counts.
    pub unit: Option<Unit>,
    /// From that into the model's units.
    pub factor: Factor,
    pub header: Header,
}

/// What marks a gap.
#[derive(Default)]
struct Missing {
    numbers: Vec<f64>,
    words: Vec<String>,
}

/// `is_marker` knows the markers of the file's own format, if it has any.
pub(super) fn read(
    layout: &Layout,
    fields: Fields,
    column: usize,
    dimension: Dimension,
    is_marker: Option<&(dyn Fn(f64) -> bool + Sync)>,
) -> Checked<Values> {
    let conversion = conversion(layout, column, dimension);
    let missing = missing(fields)?;
    let mark = layout.decimal_mark(fields, column)?;
    warn_of_tenths(layout, column);
    let numbers = layout.read_rows(|row| {
        let cell = row.cell(column);
        if is_blank(cell) || missing.words.iter().any(|word| word == cell) {
            return Ok(f64::NAN);
        }
        match number_in(cell, mark)? {
            Some(number) if missing.numbers.contains(&number) => Ok(f64::NAN),
            Some(number) if is_marker.is_some_and(|is_marker| is_marker(number)) => Ok(f64::NAN),
            Some(number) if number.is_finite() => Ok(number),
            _ => Err(Sheet::fault_of_computed(cell).unwrap_or_else(|| {
                let cell = clipped(cell, LONGEST_QUOTE);
                format!("`{cell}` is not a number; if it marks a gap, add `missing = [\"{cell}\"]`")
            })),
        }
    })?;
    // An empty list says that every number is meant.
    let is_waived = fields.get("missing").is_some_and(|list| list.items().len() == 0);
    if is_marker.is_none() && !is_waived {
        check_for_marker(layout, &numbers, fields.has("missing"))?;
    }
    let (unit, factor) = conversion?;
    Ok(Values { numbers, unit, factor, header: layout.header(column) })
}

fn missing(fields: Fields) -> Checked<Missing> {
    let Some(list) = fields.get("missing") else { return Ok(Missing::default()) };
    let words = all(list.items().map(|entry| Ok(entry.text()?.trim().to_owned())))?;
    Ok(Missing { numbers: words.iter().filter_map(|word| plain_number(word)).collect(), words })
}

/// Some weather services give whole tenths, and say so only in a legend above the table, as in "T = … 0.1 °C".
fn warn_of_tenths(layout: &Layout, column: usize) {
    let name = layout.header(column).name;
    for title in &layout.titles {
        let legend = title.cell(0).trim_start_matches(['#', ' ']).strip_prefix(&name).map(str::trim_start);
        if legend.is_some_and(|legend| legend.starts_with(['=', ':']) && legend.contains(" 0.1 ")) {
            let remedy = "name it under [series], and use a formula such as \"0.1 * NAME\"";
            layout.context.note(
                title.line,
                format!("`{name}` seems to be in tenths, and is not scaled; if so, {remedy}"),
            );
        }
    }
}

fn check_for_marker(layout: &Layout, numbers: &[f64], has_others: bool) -> Checked<()> {
    let Some(marker) = likely_marker(numbers) else { return Ok(()) };
    let mut rows = layout.rows.iter().zip(numbers).filter(|&(_, &number)| number == marker);
    let line = rows.next().map_or(0, |(row, _)| row.line);
    let marker = significant(marker, DIGITS);
    let cause = format!(
        "{marker}, in {}, is far from the other values, and looks like a marker for a gap",
        counted(1 + rows.count(), "row")
    );
    if has_others {
        layout.context.note(line, format!("{cause}; if it is one, add it to `missing`"));
        return Ok(());
    }
    Err(layout
        .context
        .report(line, format!("{cause}; add `missing = [{marker}]`, or `missing = []` if it is meant")))
}

/// Values of u are never converted, and a model without units takes all as they are.
fn conversion(layout: &Layout, column: usize, dimension: Dimension) -> Checked<(Option<Unit>, Factor)> {
    let units = &layout.context.vocabulary.units;
    let header = layout.header(column);
    let unit = header.unit(dimension);
    let as_it_is = Ok((None, Factor::ONE));
    let is_value = match dimension {
        Dimension::Mixed => unit.as_ref().is_some_and(|unit| units.is_like_u(unit)),
        _ => dimension == Dimension::Value,
    };
    if is_value {
        if let Some(warning) = units.other_than_u(&header) {
            layout.context.note(layout.header_line, warning);
        }
        return as_it_is;
    }
    if dimension == Dimension::Count || !(units.has(Dimension::Time) || units.has(Dimension::Length)) {
        return as_it_is;
    }
    let Some(unit) = unit else {
        if let Some(label) = header.label.filter(|_| dimension == Dimension::Flux) {
            let message = format!("`{label}` is not a unit that is known, so the values are not converted");
            layout.context.note(layout.header_line, message);
        }
        return as_it_is;
    };
    // A formula expects a humidity in per cent as it stands, and `(min)` more often means the least.
    if dimension == Dimension::Mixed && (Dimension::Ratio.suits(&unit) || unit.is_time()) {
        return as_it_is;
    }
    match units.factor(&unit, dimension) {
        Ok(factor) => Ok((Some(unit), factor)),
        Err(fault) if dimension.suits(&unit) => {
            layout.context.note(layout.header_line, format!("the values are not converted: {fault}"));
            as_it_is
        }
        Err(fault) => Err(layout.context.report(layout.header_line, fault)),
    }
}
