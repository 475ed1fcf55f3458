//! A series of times and values, read from a table.

use crate::experiment::fields::{Context, Entry};
use crate::experiment::log::{Checked, all};
use crate::experiment::table_files::{Role, TableFiles};
use crate::input::{DecimalMark, Record, Remark, plain_number};
use crate::problem::Series;

#[derive(Debug)]
pub(super) struct SeriesTable {
    pub series: Series,
    /// Where to say that the series stops too soon.
    pub last_row: Remark,
}

/// Reads `{ series = "file", … }`, and the file.
pub(super) fn read(entry: Entry, role: Role, files: &mut TableFiles) -> Checked<SeriesTable> {
    let fields = entry.fields(&["series", "repeat"])?;
    let repeat = fields.read_or("repeat", false, Entry::flag);
    let table = files.open(role, fields.require("series")?)?;
    let context = Context { source: &table.source, ..entry.context };

    let Layout { header, data } = Layout::of(context, &table.sheet.records);
    if let Some(header) = header {
        check_header(context, header)?;
    }
    let is_swapped = header.is_some_and(has_time_second);
    let rows = all(data.iter().map(|record| {
        let (first, second) = two_numbers(context, record, table.sheet.decimal_mark)?;
        Ok(if is_swapped { (second, first) } else { (first, second) })
    }))?;

    let line_of = |row: usize| match data.get(row) {
        Some(record) => record.line,
        None => 0,
    };
    let series =
        Series::checked(rows, repeat?).map_err(|(row, fault)| context.report(line_of(row), fault))?;
    Ok(SeriesTable { series, last_row: table.source.remark(line_of(data.len() - 1), "") })
}

/// The rows of a table that count.
struct Layout<'a> {
    header: Option<&'a Record>,
    data: Vec<&'a Record>,
}

impl<'a> Layout<'a> {
    /// Leaves a note on each title and comment.
    fn of(context: Context, records: &'a [Record]) -> Self {
        let (heading, rest) = records.split_at(heading_length(records));
        let (header, titles) = match heading.split_last() {
            Some((header, titles)) if header.cells.len() > 1 => (Some(header), titles),
            _ => (None, heading),
        };
        let (comments, data): (Vec<&Record>, Vec<&Record>) =
            rest.iter().partition(|record| record.is_comment());
        for record in titles.iter().chain(comments) {
            context.pass_over(record);
        }
        Self { header, data }
    }
}

/// How many rows stand above the data. A row with any number is data, unless a header follows it.
fn heading_length(records: &[Record]) -> usize {
    let mut length = 0;
    for (index, record) in records.iter().enumerate() {
        if record.starts_with_number() {
            break;
        }
        if !record.has_number() {
            length = index + 1;
        }
    }
    length
}

fn check_header(context: Context, header: &Record) -> Checked<()> {
    match header.cells.get(2) {
        Some(third) if !header.is_comment() => {
            let message = format!("unknown column `{third}`; a series has two, time and value");
            Err(context.report(header.line, message))
        }
        _ => Ok(()),
    }
}

fn has_time_second(header: &Record) -> bool {
    let first = &header.cells[0];
    let second = &header.cells[1];
    !names_time(first) && (names_time(second) || first.eq_ignore_ascii_case("value"))
}

fn names_time(cell: &str) -> bool {
    let first_word = cell.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty());
    // A capital T is more often a temperature.
    first_word == Some("t") || cell.to_lowercase().contains("time")
}

fn two_numbers(context: Context, record: &Record, mark: DecimalMark) -> Checked<(f64, f64)> {
    let [first, second] = &record.cells[..] else {
        let message =
            "a row needs two numbers, time and value; with decimal commas, separate them by a semicolon";
        return Err(context.report(record.line, message));
    };
    Ok((number(context, record.line, first, mark)?, number(context, record.line, second, mark)?))
}

fn number(context: Context, line: usize, cell: &str, mark: DecimalMark) -> Checked<f64> {
    plain_number(&context.cell(line, cell, mark)?).ok_or_else(|| {
        let message = format!("`{cell}` is not a number; give times as plain numbers from 0, and no units");
        context.report(line, message)
    })
}
