//! The values of a field as a table's column: in one unit where they allow it, and with no digit that is noise.

use super::entry::known_digits;
use super::grid::Entry;
use crate::dataset::{Datum, Sample};
use crate::markup::escape_markdown;
use crate::markup::number::Notation;
use crate::numeric::max_abs;
use crate::text::STEADY;
use crate::units::Factor;

/// Empirical: the significant digits of a result, and of a value that the user set.
const RESULT_DIGITS: usize = 5;
const SET_DIGITS: usize = 7;

/// What an author has said of a column.
pub(super) struct Wishes {
    /// Markdown, without a unit.
    pub heading: Option<String>,
    pub unit: Option<String>,
    pub digits: Option<usize>,
    /// Whether its values were set, as times are, and not found.
    pub is_set: bool,
}

pub(super) struct WrittenColumn {
    pub entries: Vec<Entry>,
    /// That of all the entries. Where they have different ones, each says its own.
    pub unit: String,
    pub is_numeric: bool,
}

impl WrittenColumn {
    pub(super) fn of(name: &str, samples: &[&Sample], wishes: &Wishes) -> Result<Self, String> {
        let numbers: Vec<&Sample> =
            samples.iter().copied().filter(|sample| !sample.number().is_nan()).collect();
        let is_dated = wishes.unit.is_none() && numbers.iter().any(|sample| date_of(sample).is_some());
        let common = match &wishes.unit {
            Some(unit) => Some(unit.clone()),
            None if is_dated => None,
            None => common_unit(&numbers),
        };
        let entry = |sample: &Sample| -> Result<Entry, String> {
            let measure = &sample.quantity.measure;
            Ok(match (&sample.datum, &common) {
                (Datum::Empty, _) => Entry::dash(),
                (Datum::Text(text), _) => Entry::text(text),
                (Datum::Steady, _) => Entry::text(STEADY),
                (Datum::Number(_), Some(unit)) => number_in(
                    sample,
                    measure.in_unit(unit).map_err(|fault| format!("`{name}`: {fault}"))?.factor,
                    wishes,
                ),
                (Datum::Number(_), None) if let Some(date) = date_of(sample) => Entry::text(&date),
                (Datum::Number(number), None) => {
                    let shown = measure.for_value(*number);
                    let Entry { text, .. } = number_in(sample, shown.factor, wishes);
                    Entry::markdown(
                        format!("{text}\u{a0}{}", escape_markdown(&shown.typeset())).trim_end().to_owned(),
                    )
                }
            })
        };
        Ok(Self {
            entries: samples.iter().copied().map(entry).collect::<Result<_, _>>()?,
            unit: common.unwrap_or_default(),
            is_numeric: !numbers.is_empty() && !is_dated,
        })
    }
}

fn date_of(sample: &Sample) -> Option<String> {
    let calendar = sample.quantity.measure.calendar?;
    sample.written.as_deref().map(str::to_owned).or_else(|| calendar.in_words(sample.number()))
}

/// The unit that suits the first, if all can be shown in it.
fn common_unit(numbers: &[&Sample]) -> Option<String> {
    let Some(first) = numbers.first() else { return Some(String::new()) };
    let largest = max_abs(numbers.iter().map(|sample| sample.number()));
    let unit = first.quantity.measure.for_range(largest).symbol;
    numbers.iter().all(|sample| sample.quantity.measure.in_unit(&unit).is_ok()).then_some(unit)
}

fn number_in(sample: &Sample, factor: Factor, wishes: &Wishes) -> Entry {
    // The digits that an author wrote say how well a number is known.
    if let Some(written) = sample.written.as_deref().filter(|_| factor.is_one() && wishes.digits.is_none()) {
        return as_written(written.trim());
    }
    let number = sample.number();
    let error = sample.error.or(sample.quantity.resolution.filter(|_| wishes.digits.is_none()));
    let is_noise = number.abs() < sample.quantity.noise.max(error.unwrap_or(0.0));
    let shown = if is_noise && !sample.quantity.measure.is_time() { 0.0 } else { factor.apply(number) };
    let known = error.map_or(usize::MAX, |error| known_digits(shown, factor.apply(error)));
    let notation = match wishes.digits {
        _ if sample.quantity.is_count => Notation::Fixed(0),
        Some(digits) => Notation::Significant(digits.min(known)),
        None if wishes.is_set => Notation::Short(SET_DIGITS),
        None => Notation::Short(RESULT_DIGITS.min(known)),
    };
    Entry::number(notation.write(shown))
}

/// With a true minus sign and power of ten, if it is a plain number.
fn as_written(written: &str) -> Entry {
    match written.parse::<f64>() {
        Ok(_) => Entry::number(Notation::typeset(&written.to_lowercase())),
        Err(_) => Entry::text(written),
    }
}
