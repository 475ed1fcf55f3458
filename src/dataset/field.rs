//! One column of a dataset.

use std::collections::HashMap;
use std::sync::Arc;

use super::words::Words;
use crate::markup::escape_markdown;
use crate::markup::number::Notation;
use crate::numeric::{max_abs, sort_distinct};
use crate::text::{EXACT_DIGITS, STEADY, is_letter};
use crate::units::Measure;

/// Empirical: the significant digits of a number in words, unless more are needed to tell two apart.
const LEAST_DIGITS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Datum {
    Empty,
    Number(f64),
    Text(Arc<str>),
    /// The time of a steady state, which has a name but no place on an axis.
    Steady,
}

/// What a column holds. In `outputs`, and from one experiment to the next, that differs from row to row.
#[derive(Clone, Debug)]
pub(crate) struct Quantity {
    /// Markdown, such as `$t$`.
    pub symbol: String,
    pub measure: Measure,
    /// Whether the tool computed it, so that no user can know its unit better.
    pub is_result: bool,
    /// Whether it counts things.
    pub is_count: bool,
    /// A smaller number is only rounding.
    pub noise: f64,
    /// For a scheme's values of `u`, the size of the last digit that a table shows unless it is told.
    pub resolution: Option<f64>,
}

impl Quantity {
    /// With a name that a user chose.
    pub(super) fn named(name: &str, measure: Measure) -> Self {
        let symbol = if is_letter(name) { format!("${name}$") } else { escape_markdown(name) };
        Self { symbol, measure, is_result: false, is_count: false, noise: 0.0, resolution: None }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub datum: Datum,
    pub quantity: Arc<Quantity>,
    /// The most that a number is off by, where its row says.
    pub error: Option<f64>,
    /// The cell of a file, as it is written.
    pub written: Option<Box<str>>,
}

impl Sample {
    pub(super) fn new(datum: Datum, quantity: &Arc<Quantity>) -> Self {
        Self { datum, quantity: Arc::clone(quantity), error: None, written: None }
    }

    /// NaN unless it is a number.
    pub(crate) fn number(&self) -> f64 {
        if let Datum::Number(number) = self.datum { number } else { f64::NAN }
    }

    pub(crate) fn text(&self) -> Option<&str> {
        if let Datum::Text(text) = &self.datum { Some(text) } else { None }
    }
}

impl From<f64> for Datum {
    fn from(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::Empty }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// As the notebook asked for it.
    pub name: String,
    /// One for each row.
    pub samples: Vec<Sample>,
}

impl Field {
    pub(crate) fn has_text(&self) -> bool {
        self.samples.iter().any(|sample| sample.text().is_some())
    }

    /// The same numbers, to be put into words in this unit.
    pub(crate) fn shown_in(mut self, unit: &str) -> Result<Self, String> {
        for run in self.samples.chunk_by_mut(|a, b| Arc::ptr_eq(&a.quantity, &b.quantity)) {
            let measure = Measure::shown_as(run[0].quantity.measure.in_unit(unit)?);
            let quantity = Arc::new(Quantity { measure, ..Quantity::clone(&run[0].quantity) });
            run.iter_mut().for_each(|sample| sample.quantity = Arc::clone(&quantity));
        }
        Ok(self)
    }

    /// Each row's value as Markdown, such as "$t$ = 6 h". Different values get different words.
    pub(crate) fn in_words(&self) -> Words {
        let mut distinct: Vec<f64> =
            self.samples.iter().map(Sample::number).filter(|number| !number.is_nan()).collect();
        sort_distinct(&mut distinct);
        let largest = max_abs(distinct.iter().copied());
        let digits = digits_to_tell_apart(&distinct);

        let mut known: HashMap<(u64, *const Quantity), Arc<str>> = HashMap::new();
        let words_of = |sample: &Sample| match &sample.datum {
            Datum::Empty => Arc::from(""),
            Datum::Steady => Arc::from(STEADY),
            Datum::Text(text) => escape_markdown(text).into(),
            Datum::Number(number) => {
                let entry = known.entry((number.to_bits(), Arc::as_ptr(&sample.quantity)));
                Arc::clone(
                    entry.or_insert_with(|| assignment(*number, &sample.quantity, largest, digits).into()),
                )
            }
        };
        self.samples.iter().map(words_of).collect()
    }
}

/// For ascending numbers, in any unit. Those that differ only by rounding are one.
fn digits_to_tell_apart(numbers: &[f64]) -> usize {
    /// Empirical: the relative gap below which two numbers were meant to be the same.
    const ROUNDING: f64 = 1e-11;
    let gaps = numbers.windows(2).map(|pair| (pair[1] - pair[0]) / max_abs([pair[0], pair[1]]));
    let least_gap = gaps.filter(|&gap| gap > ROUNDING).fold(1.0, f64::min);
    // A unit of the last digit is at most 10^(1 - digits) of a number.
    ((1.0 - libm::log10(least_gap)).ceil() as usize).clamp(LEAST_DIGITS, EXACT_DIGITS)
}

fn assignment(number: f64, quantity: &Quantity, largest: f64, digits: usize) -> String {
    let measure = &quantity.measure;
    if let Some(date) = measure.calendar.and_then(|calendar| calendar.in_words(number)) {
        return date;
    }
    let shown = if measure.is_time() { measure.for_value(number) } else { measure.for_range(largest) };
    let written = Notation::Short(digits).write(shown.factor.apply(number));
    format!("{} = {written} {}", quantity.symbol, escape_markdown(&shown.typeset())).trim_end().to_owned()
}
