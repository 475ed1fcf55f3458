//! Layers read from a table, one a row.

use super::fields::{Context, Entry, all};
use super::layers::{INTERFACE_KEYS, LAYER_KEYS, Stack, interface};
use super::reader::{Reader, Role};
use crate::input::{DecimalMark, Item, Record, Value};
use crate::limits::MAX_LAYERS;
use crate::problem::Interface;
use crate::text::unknown;

pub(super) fn read(reader: &Reader, path: Entry) -> Option<Stack> {
    let table = reader.table(Role::Layers, path)?;
    let (context, records) = (Context { source: &table.source, ..path.context }, &table.sheet.records);
    let keys = [&LAYER_KEYS[..], &INTERFACE_KEYS].concat();

    // Without a row of known names, the one above the numbers is the header, and its faults are named.
    let is_header = |record: &Record| {
        record.cells.iter().filter(|cell| keys.contains(&column_name(cell).as_str())).count() > 1
    };
    let first_number = records.iter().position(Record::has_number).unwrap_or(records.len());
    let start = records
        .iter()
        .take_while(|record| !record.starts_with_number())
        .position(is_header)
        .or(first_number.checked_sub(1));
    let Some(start) = start else {
        let line = records.first().map_or(0, |record| record.line);
        return context
            .fail(line, "the table needs a header row above its numbers, such as `thickness,diffusivity`");
    };
    let columns = columns(context, &records[start], &keys)?;

    let (skipped, rows): (Vec<&Record>, Vec<&Record>) =
        records[start + 1..].iter().partition(|record| record.is_comment());
    records[..start].iter().chain(skipped).for_each(|record| context.pass_over(record));
    if !(1..=MAX_LAYERS).contains(&rows.len()) {
        return context.fail(
            0,
            format!("there must be at least one row of data, and at most the limit of {MAX_LAYERS} layers"),
        );
    }
    let items: Vec<_> =
        rows.iter().map(|record| row(context, record, &columns, table.sheet.decimal_mark)).collect();
    let fields = || items.iter().map(|item| context.fields(item.as_ref()?, "layer", &keys));
    let (stack, interfaces) = (Stack::of(fields()), all(fields().map(|fields| interface(fields?))));
    let mut interfaces = interfaces?;
    if interfaces.pop() != Some(Interface::PERFECT) {
        let message = "`transfer` and `partition` describe the interface after a row, and the last \
            row has none; leave them empty";
        return context.fail(rows[rows.len() - 1].line, message);
    }
    Some(Stack { interfaces, ..stack? })
}

fn column_name(cell: &str) -> String {
    cell.trim_start_matches('#').trim().to_lowercase()
}

fn columns(context: Context, header: &Record, keys: &[&str]) -> Option<Vec<String>> {
    let names: Vec<String> = header.cells.iter().map(|cell| column_name(cell)).collect();
    let check = |(index, name): (usize, &String)| match name.split_once(['(', '[', '/']) {
        _ if name.is_empty() => Some(()),
        _ if names[..index].contains(name) => {
            context.fail(header.line, format!("the column `{name}` comes twice; remove one"))
        }
        _ if keys.contains(&name.as_str()) => Some(()),
        Some((key, _)) if keys.contains(&key.trim()) => context.fail(
            header.line,
            format!(
                "unknown column `{name}`; units are never converted, so use consistent ones and call it `{}`",
                key.trim()
            ),
        ),
        _ => context.fail(header.line, unknown("column", &header.cells[index], keys.iter().copied())),
    };
    all(names.iter().enumerate().take(100).map(check))?;
    if names.len() > 100 { context.fail(header.line, "the header has too many columns") } else { Some(names) }
}

/// A row as the table that `[[layer]]` would give.
fn row(context: Context, record: &Record, columns: &[String], mark: DecimalMark) -> Option<Item> {
    let line = record.line;
    let filled = record.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty());
    let entries = filled.map(|(index, cell)| {
        let Some(key) = columns.get(index).filter(|key| !key.is_empty()) else {
            return context.fail(
                line,
                format!(
                    "`{cell}` is in a column with no header; with decimal commas, separate the columns \
                 by semicolons, \
                 and quote any formula that has a comma"
                ),
            );
        };
        let text = if key == "name" { cell.clone() } else { context.cell(line, cell, mark)? };
        Some((key.clone(), Item { line, value: Value::Text(text) }))
    });
    Some(Item { line, value: Value::Table(entries.collect::<Option<_>>()?) })
}
