//! Layers read from a table, one a row.

use super::interface::{self, InterfaceModel};
use super::layer::{self, LayerModel};
use super::stack::StackModel;
use crate::experiment::fields::{Context, Entry, Fields};
use crate::experiment::log::{Checked, all, borrowed};
use crate::experiment::table_files::{Role, TableFiles};
use crate::input::{DecimalMark, Item, Record, Value};
use crate::limits::MAX_LAYERS;
use crate::text::unknown;

/// Columns beyond this are refused unread. Chosen: ten times the number that have a meaning.
const MAX_COLUMNS: usize = 100;

/// The entry that names the table, if the layers come from one.
pub(super) fn path(root: Fields<'_>) -> Checked<Option<Entry<'_>>> {
    let Some(path) = root.get("layers") else { return Ok(None) };
    if path.items().any(Entry::is_table) {
        return Err(path.report("write each layer as [[layer]]; `layers` names a CSV file"));
    }
    if root.has("layer") || root.has("interface") {
        return Err(path.report("`layers` replaces [[layer]] and [[interface]]; keep one or the other"));
    }
    Ok(Some(path))
}

pub(super) fn read(path: Entry, files: &mut TableFiles) -> Checked<StackModel> {
    let table = files.open(Role::Layers, path)?;
    let context = Context { source: &table.source, ..path.context };
    let records = &table.sheet.records;
    let keys = [&layer::KEYS[..], &interface::KEYS].concat();

    let header = find_header(context, records, &keys)?;
    let columns = columns(context, &records[header], &keys)?;
    let rows = data_rows(context, records, header)?;

    let mut layers = Vec::with_capacity(rows.len());
    let mut interfaces = Vec::with_capacity(rows.len());
    for record in &rows {
        let item = row_as_table(context, record, &columns, table.sheet.decimal_mark);
        let fields = borrowed(&item).and_then(|item| context.fields(item, "layer", &keys));
        layers.push(fields.map(LayerModel::read));
        interfaces.push(fields.map(InterfaceModel::read));
    }
    let last_row = rows.last().map(|record| context.line(record.line));
    Ok(StackModel { layers, interfaces, last_row })
}

/// The index of the header among the records.
fn find_header(context: Context, records: &[Record], keys: &[&str]) -> Checked<usize> {
    for (index, record) in records.iter().enumerate() {
        if record.starts_with_number() {
            break;
        }
        let known_names = record.cells.iter().filter(|cell| keys.contains(&column_name(cell).as_str()));
        if known_names.count() > 1 {
            return Ok(index);
        }
    }
    // Without a row of known names, the one above the numbers is the header, and its faults are named.
    let first_with_number = records.iter().position(Record::has_number).unwrap_or(records.len());
    if first_with_number > 0 {
        return Ok(first_with_number - 1);
    }
    let line = match records.first() {
        Some(first) => first.line,
        None => 0,
    };
    Err(context
        .report(line, "the table needs a header row above its numbers, such as `thickness,diffusivity`"))
}

fn column_name(cell: &str) -> String {
    cell.trim_start_matches('#').trim().to_lowercase()
}

/// The key of each column; empty for one without a header.
fn columns(context: Context, header: &Record, keys: &[&str]) -> Checked<Vec<String>> {
    let names: Vec<String> = header.cells.iter().map(|cell| column_name(cell)).collect();
    all((0..names.len().min(MAX_COLUMNS)).map(|index| {
        check_column(&header.cells[index], &names[..index], keys)
            .map_err(|fault| context.report(header.line, fault))
    }))?;
    if names.len() > MAX_COLUMNS {
        return Err(context.report(header.line, "the header has too many columns"));
    }
    Ok(names)
}

fn check_column(cell: &str, earlier: &[String], keys: &[&str]) -> Result<(), String> {
    let name = column_name(cell);
    if name.is_empty() {
        return Ok(());
    }
    if earlier.contains(&name) {
        return Err(format!("the column `{name}` comes twice; remove one"));
    }
    if keys.contains(&name.as_str()) {
        return Ok(());
    }
    match name.split_once(['(', '[', '/']) {
        Some((key, _unit)) if keys.contains(&key.trim()) => Err(format!(
            "unknown column `{name}`; units are never converted, so use consistent ones and call it `{}`",
            key.trim()
        )),
        _ => Err(unknown("column", cell, keys.iter().copied())),
    }
}

/// The rows below the header. Leaves a note on each title and comment.
fn data_rows<'a>(context: Context, records: &'a [Record], header: usize) -> Checked<Vec<&'a Record>> {
    let titles = &records[..header];
    let (comments, rows): (Vec<&Record>, Vec<&Record>) =
        records[header + 1..].iter().partition(|record| record.is_comment());
    for record in titles.iter().chain(comments) {
        context.pass_over(record);
    }
    if !(1..=MAX_LAYERS).contains(&rows.len()) {
        let message =
            format!("there must be at least one row of data, and at most the limit of {MAX_LAYERS} layers");
        return Err(context.report(0, message));
    }
    Ok(rows)
}

/// A row as the table that `[[layer]]` would give.
fn row_as_table(context: Context, record: &Record, columns: &[String], mark: DecimalMark) -> Checked<Item> {
    let line = record.line;
    let mut entries = Vec::new();
    for (index, cell) in record.cells.iter().enumerate() {
        if cell.is_empty() {
            continue;
        }
        let Some(key) = columns.get(index).filter(|key| !key.is_empty()) else {
            let message = format!(
                "`{cell}` is in a column with no header; with decimal commas, separate the columns by \
                 semicolons, and quote any formula that has a comma"
            );
            return Err(context.report(line, message));
        };
        let text = if key == "name" { cell.clone() } else { context.cell(line, cell, mark)? };
        entries.push((key.clone(), Item { line, value: Value::Text(text) }));
    }
    Ok(Item { line, value: Value::Table(entries) })
}
