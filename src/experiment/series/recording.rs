//! One series as its file gives it, before the experiment's time 0 is known.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::argument::{self, Argument, Basis};
use super::columns;
use super::keys::Along;
use super::layout::Layout;
use super::values::{self, Values};
use super::weather::Weather;
use crate::experiment::expression::Expression;
use crate::experiment::fields::{Context, Entry, Fields};
use crate::experiment::log::Checked;
use crate::experiment::place::Line;
use crate::experiment::table_files::{Role, TableFiles};
use crate::input::{HOUR, Source, is_blank};
use crate::text::{brief, counted};
use crate::units::Dimension;

/// Reads the series of an experiment, and holds them until all are read.
pub(in crate::experiment) struct Recordings<'a, 'f> {
    pub files: &'a mut TableFiles<'f>,
    pub read: BTreeMap<Role, Checked<Recording>>,
}

pub(in crate::experiment) struct Recording {
    /// Where the experiment asks for it.
    pub(super) asked_at: Line,
    pub(super) source: Arc<Source>,
    /// With the name of the sheet, if it has one.
    pub(super) file: String,
    pub(super) along: Along,
    pub(super) header_line: usize,
    /// The line of each row. Those of a series run forwards.
    pub(super) lines: Vec<usize>,
    pub(super) argument: Argument,
    pub(super) values: Values,
    pub(super) column: String,
    /// The standard deviations of measurements, if a column gives them.
    pub(super) sigmas: Option<Values>,
    pub(super) repeat: bool,
    pub(super) period: Option<Box<Expression>>,
    /// Whether a weather file starts at the day and hour of the origin.
    pub(super) from_origin: bool,
}

impl Recordings<'_, '_> {
    /// Reads `{ series = "file", … }`, or `{ file = "file", … }` for a named series. Its values are of `dimension`.
    pub(in crate::experiment) fn add(
        &mut self,
        entry: Entry,
        role: &Role,
        along: Along,
        dimension: Dimension,
    ) {
        let recording = self.record(entry, role, along, dimension);
        self.read.insert(role.clone(), recording);
    }

    fn record(
        &mut self,
        entry: Entry,
        role: &Role,
        along: Along,
        dimension: Dimension,
    ) -> Checked<Recording> {
        let path_key = if matches!(role, Role::Series(_)) { "file" } else { "series" };
        let mut recording =
            self.as_written(along.fields(entry, path_key)?, path_key, role, along, dimension)?;
        let source = Arc::clone(&recording.source);
        recording.put_in_order(Context { source: &source, ..entry.context })?;
        Ok(recording)
    }

    /// Reads a set of measurements. Their unit is left as it is, until what they measure is known.
    pub(in crate::experiment) fn add_measured(&mut self, fields: Fields, role: &Role, along: Along) {
        let recording = self.as_written(fields, "file", role, along, Dimension::Count);
        self.read.insert(role.clone(), recording);
    }

    fn as_written(
        &mut self,
        fields: Fields,
        path_key: &str,
        role: &Role,
        along: Along,
        dimension: Dimension,
    ) -> Checked<Recording> {
        let repeat = fields.read_or("repeat", false, Entry::flag);
        let from_origin = fields.read_or("from_origin", false, Entry::flag);
        let table = self.files.open(role, fields.require(path_key)?, fields.get("sheet"))?;
        // A misspelt `column` would be reported a second time, as missing.
        fields.check_keys()?;
        let context = Context { source: &table.source, ..fields.context };

        let weather = Weather::of(&table.sheet).filter(|_| along == Along::Time);
        check_keys_suit(fields, weather.is_some())?;
        let (layout, column, argument, values) = match weather {
            Some(weather) => {
                let layout = weather.layout(context, &table.sheet)?;
                let column = weather.column(&layout, fields)?;
                let argument = weather.times(&layout, fields);
                let is_missing = |value| weather.is_missing(column, value);
                let values = values::read(&layout, fields, column, dimension, Some(&is_missing));
                (layout, column, argument, values)
            }
            None => {
                let mut layout = Layout::of(context, &table.sheet)?;
                let columns = columns::of_argument(&layout, fields, along)?;
                let column = columns::of_value(&layout, fields, &columns, along)?;
                // Other columns may run on below these.
                layout
                    .rows
                    .retain(|row| columns.iter().chain([&column]).any(|&used| !is_blank(row.cell(used))));
                if layout.rows.is_empty() {
                    return Err(
                        context.report(layout.header_line, "the columns that are asked for are empty")
                    );
                }
                let argument = argument::read(&layout, fields, &columns, along);
                let values = values::read(&layout, fields, column, dimension, None);
                (layout, column, argument, values)
            }
        };
        let sigmas = columns::of_sigma(&layout, fields)?
            .map(|column| values::read(&layout, fields, column, dimension, None));
        Ok(Recording {
            sigmas: sigmas.transpose()?,
            header_line: layout.header_line,
            asked_at: fields.heading().line,
            source: Arc::clone(&table.source),
            file: table.name(),
            along,
            lines: layout.rows.iter().map(|row| row.line).collect(),
            argument: argument?,
            values: values?,
            column: layout.name(column),
            repeat: repeat?,
            period: fields.expression("period", Dimension::Time),
            from_origin: from_origin?,
        })
    }
}

fn check_keys_suit(fields: Fields, is_weather: bool) -> Checked<()> {
    if let Some(entry) = fields.get("from_origin").filter(|_| !is_weather) {
        return Err(
            entry.report("`from_origin` is for EPW and TMY3 files; other dates always count from the origin")
        );
    }
    match fields.get("repeat") {
        Some(entry) if !entry.flag()? && (is_weather || fields.has("period")) => {
            Err(entry.report("this series has a period, so it repeats; remove `repeat`"))
        }
        _ => Ok(()),
    }
}

impl Recording {
    /// Each row's time or position in the model. `shift` is what the file's numbers lack to count from its zero.
    pub(super) fn arguments(&self, shift: f64) -> Vec<f64> {
        self.argument.numbers.iter().map(|number| self.argument.factor.apply(number + shift)).collect()
    }

    /// The rows that have a value.
    pub(super) fn filled_rows(&self) -> Vec<usize> {
        (0..self.argument.numbers.len()).filter(|&row| !self.values.numbers[row].is_nan()).collect()
    }

    /// Dates and positions may be listed from the far end. Any other disorder is a mistake.
    fn put_in_order(&mut self, context: Context) -> Checked<()> {
        let is_dated = matches!(self.argument.basis, Basis::Dates(_));
        let numbers = &mut self.argument.numbers;
        let falls = numbers.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let rises = numbers.windows(2).filter(|pair| pair[1] > pair[0]).count();
        if (is_dated || self.along == Along::Position) && falls > rises {
            numbers.reverse();
            self.values.numbers.reverse();
            self.lines.reverse();
        }
        let key = self.along.key();
        if let Some(row) = numbers.windows(2).position(|pair| pair[1] < pair[0]) {
            let message = if is_dated && numbers[row] - numbers[row + 1] <= HOUR {
                "the time goes backwards; if the clock was put back from summer time, give each date its offset".to_owned()
            } else if matches!(self.argument.basis, Basis::Model) {
                format!(
                    "the {key} goes backwards, from {} to {}, in {}; sort the rows, or name another column with `{key}`",
                    brief(numbers[row]),
                    brief(numbers[row + 1]),
                    self.argument.in_words
                )
            } else {
                "the time goes backwards; sort the rows by time. For a typical year, use its EPW or TMY3 file"
                    .to_owned()
            };
            return Err(context.report(self.lines[row + 1], message));
        }
        if is_dated { self.check_repeated_dates(context) } else { Ok(()) }
    }

    /// Two rows at one time make a jump, which a logger seldom means.
    fn check_repeated_dates(&self, context: Context) -> Checked<()> {
        let times = &self.argument.numbers;
        let values = &self.values.numbers;
        let jumps =
            |&row: &usize| times[row] == times[row - 1] && (values[row] - values[row - 1]).abs() > 0.0;
        let mut rows = (1..times.len()).filter(jumps);
        let Some(first) = rows.next() else { return Ok(()) };
        let count = 1 + rows.count();
        let cause =
            format!("the date is that of the row before, with another value, in {}", counted(count, "row"));
        if 2 * count > times.len() {
            let remedy =
                "if the time of day has a column of its own, list both, as in `time = [\"date\", \"hour\"]`";
            return Err(context.report(self.lines[first], format!("{cause}; {remedy}")));
        }
        context.note(self.lines[first], format!("{cause}; each makes a jump. Was the clock put back?"));
        Ok(())
    }

    pub(super) fn line(&self, row: usize) -> Line {
        Line { source: Arc::clone(&self.source), number: self.lines[row] }
    }
}
