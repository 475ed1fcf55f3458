//! A series in the model's units, ready for any values of the parameters.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::account::Account;
use super::argument::Basis;
use super::keys::Along;
use super::recording::Recording;
use crate::experiment::expression::{Expression, Scope};
use crate::experiment::log::{Checked, Log, borrowed};
use crate::experiment::place::Line;
use crate::experiment::table_files::Role;
use crate::formula::{Interval, Polyline};
use crate::problem::{Sign, reaches};
use crate::table::FileRow;
use crate::text::significant;
use crate::units::{Dimension, Unit, Units};

/// Empirical: two times or positions that differ by this fraction of the span are one but for rounding.
const ROUNDING: f64 = 1e-9;
const DIGITS: usize = 10;
/// Empirical: a first time between these is more likely the seconds since 1970 than a late start.
const UNIX_TIMES: std::ops::Range<f64> = 5e8..5e9;
/// The same for the days since 1900.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 25e3..75e3;

/// All the series of an experiment.
#[derive(Debug, Default)]
pub(in crate::experiment) struct SeriesSet(pub BTreeMap<Role, Checked<SeriesModel>>);

impl SeriesSet {
    pub(in crate::experiment) fn get(&self, role: &Role) -> Checked<&SeriesModel> {
        borrowed(&self.0[role])
    }
}

#[derive(Debug)]
pub(in crate::experiment) struct SeriesModel {
    /// Without the gaps, and with its own period if it has one.
    line: Polyline,
    /// A period that the experiment gives, which may use parameters.
    period: Option<Box<Expression>>,
    is_dated: bool,
    first_row: Line,
    last_row: Line,
    /// The unit of the values, if they were converted from one.
    pub unit: Option<Unit>,
    pub account: FileRow,
}

impl SeriesModel {
    /// `shift` is what the recording's own numbers lack to count from the model's zero.
    pub(super) fn new(
        role: &Role,
        recording: Recording,
        shift: f64,
        units: &Units,
        log: &Log,
    ) -> Checked<Self> {
        let Recording { argument, values, .. } = &recording;
        let arguments = recording.arguments(shift);
        let filled = recording.filled_rows();
        let (first, last) = match filled[..] {
            [first, .., last] if arguments[first] < arguments[last] => (first, last),
            _ => {
                let message = format!(
                    "a series needs values in at least two rows with different {}s",
                    recording.along.key()
                );
                return Err(recording.line(0).report(log, message));
            }
        };
        let rows = filled.iter().map(|&row| (arguments[row], values.factor.apply(values.numbers[row])));
        let mut line = Polyline { rows: rows.collect(), repeat: false };
        if recording.period.is_none() {
            if let Basis::Typical { length, .. } = argument.basis {
                line = repeating(&line, argument.factor.apply(length));
            } else if recording.repeat {
                warn_of_short_period(&recording, &arguments, log);
                line = repeating(&line, arguments[arguments.len() - 1] - arguments[0]);
            }
        }
        let repeats = line.repeat || recording.period.is_some();
        let series = Self {
            line,
            is_dated: matches!(argument.basis, Basis::Dates(_)),
            first_row: recording.line(first),
            last_row: recording.line(last),
            account: Account { recording: &recording, arguments: &arguments, repeats, units }.row(role, log),
            unit: recording.values.unit,
            period: recording.period,
        };
        if recording.along == Along::Time && !repeats {
            series.check_start(recording.argument.numbers[first], units, log)?;
        }
        Ok(series)
    }

    /// `written` is the first time as the file gives it.
    fn check_start(&self, written: f64, units: &Units, log: &Log) -> Checked<()> {
        let start = self.line.first();
        if start <= 0.0 {
            return Ok(());
        }
        let message = match units
            .calendar
            .filter(|_| self.is_dated)
            .and_then(|calendar| calendar.date_of(start))
        {
            Some(date) => format!(
                "the values start at {}, after time 0, which is {}; set `origin = {}`",
                self.when(units, start),
                self.when(units, 0.0),
                date.format("%Y-%m-%dT%H:%M:%S%.f")
            ),
            None if UNIX_TIMES.contains(&written) => format!(
                "the series starts at {written}, after time 0; if these are seconds since 1970, add `time_format = \"%s\"`"
            ),
            None if SPREADSHEET_DAYS.contains(&written) => format!(
                "the series starts at {written}, after time 0; if these are a spreadsheet's days, format the \
                 cells as dates, and save it again"
            ),
            None => format!(
                "the series starts at {}, after time 0; add a row for time 0, or a `period` if it repeats",
                self.when(units, start)
            ),
        };
        Err(self.first_row.report(log, message))
    }

    fn when(&self, units: &Units, time: f64) -> String {
        let date = units.calendar.filter(|_| self.is_dated).and_then(|calendar| calendar.in_words(time));
        date.unwrap_or_else(|| units.in_words(Dimension::Time, time, DIGITS))
    }

    pub(in crate::experiment) fn instantiate(&self, scope: Scope) -> Checked<Polyline> {
        let Some(expression) = &self.period else { return Ok(self.line.clone()) };
        let period = expression.number(scope, Sign::Positive)?;
        let span = self.line.last() - self.line.first();
        if period < span * (1.0 - ROUNDING) {
            let words = |time| scope.vocabulary.units.in_words(Dimension::Time, time, DIGITS);
            let message = format!(
                "`period` is {}, but the rows span {}; it must hold them all",
                words(period),
                words(span)
            );
            return Err(expression.report(scope.log, message));
        }
        Ok(repeating(&self.line, period))
    }

    /// Reports it, if it is `used` and stops before `time`.
    pub(in crate::experiment) fn check_reach(&self, used: &[&Polyline], time: f64, scope: Scope) {
        if !used.contains(&&self.line) || reaches(&self.line, time) {
            return;
        }
        let units = &scope.vocabulary.units;
        let question = match units.label(Dimension::Time) {
            _ if self.is_dated => "ask for earlier times, add rows,".to_owned(),
            "" => "is its unit of time the model's? If not, give `units.t` and `time_unit`. If so, add rows,"
                .to_owned(),
            own => {
                format!("is its unit of time the model's, {own}? If not, give `time_unit`. If so, add rows,")
            }
        };
        let message = format!(
            "the series ends at {}, before the last time asked for, {}; {question} or let it repeat with `period`",
            self.when(units, self.line.last()),
            self.when(units, time),
        );
        self.last_row.report(scope.log, message);
    }

    /// The part of a profile that lies in one layer. At a jump on an edge, that is the layer's own side.
    pub(in crate::experiment) fn within(&self, layer: Interval, scope: Scope) -> Checked<Polyline> {
        let slack = ROUNDING * layer.width();
        let words = |x| scope.vocabulary.units.in_words(Dimension::Length, x, DIGITS);
        if self.line.first() > layer.low + slack || self.line.last() < layer.high - slack {
            let row = if self.line.first() > layer.low + slack { &self.first_row } else { &self.last_row };
            let message = format!(
                "the profile runs from {} to {}, and so does not cover the layer from {} to {}; is its unit the \
                 model's? If not, give `position_unit`. If so, add rows",
                words(self.line.first()),
                words(self.line.last()),
                words(layer.low),
                words(layer.high)
            );
            return Err(row.report(scope.log, message));
        }
        // One row on or beyond each edge is kept.
        let rows = &self.line.rows;
        let first = rows.partition_point(|&(x, _)| x <= layer.low + slack) - 1;
        let last = rows.partition_point(|&(x, _)| x < layer.high - slack);
        Ok(Polyline { rows: rows[first..=last].into(), repeat: false })
    }
}

/// The last row leads back to the first, unless it stands a whole period after it already.
fn repeating(line: &Polyline, period: f64) -> Polyline {
    let (first, first_value) = line.rows[0];
    if line.last() - first >= period * (1.0 - ROUNDING) {
        return Polyline { rows: Arc::clone(&line.rows), repeat: true };
    }
    Polyline {
        rows: line.rows.iter().copied().chain([(first + period, first_value)]).collect(),
        repeat: true,
    }
}

/// Hours 1 to 24 repeat every 23, which is seldom meant.
fn warn_of_short_period(recording: &Recording, times: &[f64], log: &Log) {
    let values = &recording.values.numbers;
    let last = times.len() - 1;
    let span = times[last] - times[0];
    let step = span / last as f64;
    let is_even =
        last > 1 && times.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() <= ROUNDING * span);
    let counts_from_one = (times[0] - step).abs() <= ROUNDING * span;
    if is_even && (values[0] != values[last] || counts_from_one) {
        log.note(recording.line(last).remark(format!(
            "with `repeat`, the period is {}, and this row stands in the place of the first; if it should lead \
             back to the first, write `period = {}` instead",
            significant(span, DIGITS),
            significant(span + step, DIGITS)
        )));
    }
}
