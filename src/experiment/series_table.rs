//! A series of times and values, read from a table.

use super::fields::{Context, Entry, all};
use super::reader::{Reader, Role};
use crate::input::{DecimalMark, Record, plain_number};
use crate::problem::Series;

pub(super) fn read(reader: &Reader, role: Role, entry: Entry) -> Option<Series> {
    if let Some((series, _)) = reader.series.borrow().get(&role) {
        return Some(series.clone());
    }
    let fields = entry.fields(&["series", "repeat"])?;
    let repeat = fields.get("repeat").map_or(Some(false), Entry::flag);
    let table = reader.table(role, fields.require("series")?)?;
    let (context, records) = (Context { source: &table.source, ..entry.context }, &table.sheet.records);

    // A row with any number is data, unless a header follows it.
    let opening = records.iter().take_while(|record| !record.starts_with_number());
    let heading = opening
        .enumerate()
        .filter(|(_, record)| !record.has_number())
        .last()
        .map_or(0, |(index, _)| index + 1);
    let (heading, rest) = records.split_at(heading);
    let (header, titles) = match heading.split_last() {
        Some((header, titles)) if header.cells.len() > 1 => (Some(header), titles),
        _ => (None, heading),
    };
    let (comments, data): (Vec<&Record>, Vec<&Record>) = rest.iter().partition(|record| record.is_comment());
    titles.iter().chain(comments).for_each(|record| context.pass_over(record));
    if let Some(header) = header.filter(|header| header.cells.len() > 2 && !header.is_comment()) {
        return context.fail(
            header.line,
            format!("unknown column `{}`; a series has two, time and value", header.cells[2]),
        );
    }

    let is_swapped = header.is_some_and(has_time_second);
    let rows = all(data.iter().map(|record| {
        let [first, second] = pair(context, record, table.sheet.decimal_mark)?;
        Some(if is_swapped { (second, first) } else { (first, second) })
    }))?;
    let line = |row: usize| data.get(row).map_or(0, |record| record.line);
    let series =
        Series::checked(rows, repeat?).map_or_else(|(row, fault)| context.fail(line(row), fault), Some)?;
    reader.series.borrow_mut().insert(role, (series.clone(), table.source.remark(line(data.len() - 1), "")));
    Some(series)
}

fn has_time_second(header: &Record) -> bool {
    let first_word = |cell: &str| {
        cell.split(|c: char| !c.is_alphabetic()).find(|word| !word.is_empty()).unwrap_or_default().to_owned()
    };
    // A capital T is more often a temperature.
    let is_time = |cell: &str| first_word(cell) == "t" || cell.to_lowercase().contains("time");
    !is_time(&header.cells[0]) && (is_time(&header.cells[1]) || header.cells[0].eq_ignore_ascii_case("value"))
}

fn pair(context: Context, record: &Record, mark: DecimalMark) -> Option<[f64; 2]> {
    let [first, second] = &record.cells[..] else {
        let message =
            "a row needs two numbers, time and value; with decimal commas, separate them by a semicolon";
        return context.fail(record.line, message);
    };
    let number = |cell: &str| {
        let complaint = || {
            context.fail(
                record.line,
                format!("`{cell}` is not a number; give times as plain numbers from 0, and no units"),
            )
        };
        plain_number(&context.cell(record.line, cell, mark)?).or_else(complaint)
    };
    Some([number(first)?, number(second)?])
}
