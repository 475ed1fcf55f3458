//! Layers read from a table, one a row.

use super::interface::{self, InterfaceModel};
use super::layer::{self, LayerModel};
use super::layer_columns::{self, Column};
use super::stack::StackModel;
use crate::experiment::fields::{Context, Entry, Fields};
use crate::experiment::log::{Checked, all, borrowed};
use crate::experiment::series::Recordings;
use crate::experiment::table_files::Role;
use crate::input::{Item, Record, Sheet, Value, is_blank};
use crate::limits::MAX_LAYERS;
use crate::table::FileRow;
use crate::text::{counted, listed};
use crate::units::{Header, letters};

/// How a row that sums up the layers is labelled, in English, German, French and Dutch.
const TOTALS: [&str; 8] = ["total", "totals", "totalthickness", "sum", "summe", "gesamt", "somme", "totaal"];
/// Empirical: how far a total may be from the sum of the thicknesses, as a fraction, since both are rounded.
const TOTAL_ROUNDING: f64 = 0.01;

/// Where the layers are.
pub(super) struct Location<'a> {
    path: Entry<'a>,
    sheet: Option<Entry<'a>>,
}

/// `None` if the layers come from no table.
pub(super) fn location(root: Fields<'_>) -> Checked<Option<Location<'_>>> {
    let Some(entry) = root.get("layers") else {
        return match root.get("sheet") {
            Some(sheet) => Err(sheet.report("`sheet` goes beside `layers`, or among the keys of a series")),
            None => Ok(None),
        };
    };
    if root.has("layer") || root.has("interface") {
        return Err(entry.report("`layers` replaces [[layer]] and [[interface]]; keep one or the other"));
    }
    if !entry.items().any(Entry::is_table) {
        return Ok(Some(Location { path: entry, sheet: root.get("sheet") }));
    }
    if !entry.is_table() || entry.entries()?.all(|inner| inner.key != "file") {
        return Err(entry.report("write each layer as [[layer]]; `layers` names a CSV file or a workbook"));
    }
    let fields = entry.fields(&["file", "sheet"])?;
    Ok(Some(Location { path: fields.require("file")?, sheet: fields.get("sheet").or(root.get("sheet")) }))
}

pub(super) fn read(Location { path, sheet }: Location, recordings: &mut Recordings) -> Checked<StackModel> {
    let table = recordings.files.open(&Role::Layers, path, sheet)?;
    let context = Context { source: &table.source, ..path.context };
    let records: Vec<Record> = table.sheet.records().collect();
    let header = find_header(context, &records)?;
    let names = records[header];
    let units = records.get(header + 1).copied().filter(|&row| is_row_of_units(context, row));
    let mut rows =
        data_rows(context, &records[..header], &records[header + 1 + usize::from(units.is_some())..])?;
    let mut columns = layer_columns::read(context, names, units, &rows)?;
    if table.sheet.is_spaced {
        check_spaced_rows(context, &rows, &mut columns)?;
    }
    remove_total(context, &table.sheet, &columns, &mut rows)?;

    let keys = [&layer::KEYS[..], &interface::KEYS].concat();
    let mut layers = Vec::with_capacity(rows.len());
    let mut interfaces = Vec::with_capacity(rows.len());
    for (index, &record) in rows.iter().enumerate() {
        let item = row_as_table(context, &table.sheet, record, &columns);
        let fields = borrowed(&item).and_then(|item| context.fields(item, "layer", &keys));
        layers.push(fields.map(|fields| LayerModel::read(fields, index, recordings)));
        interfaces.push(fields.map(InterfaceModel::read));
    }
    let last_row = rows.last().map(|record| context.line(record.line));
    let account = FileRow {
        role: Role::Layers.to_string(),
        file: table.name(),
        rows: rows.len(),
        summary: format!("{}; {}", counted(rows.len(), "layer"), columns_in_words(&columns)),
        ..FileRow::default()
    };
    Ok(StackModel { layers, interfaces, last_row, account: Some(account) })
}

/// The index of the header among the records.
fn find_header(context: Context, records: &[Record]) -> Checked<usize> {
    let mut heading = records.iter().take_while(|record| !record.starts_with_number());
    let has_known_names =
        |record: &Record| record.cells().filter(|cell| layer_columns::is_known(cell)).nth(1).is_some();
    // Without a row of known names, the one above the numbers is the header, and its faults are named.
    let above_numbers = || records.iter().take_while(|record| !record.has_number()).count().checked_sub(1);
    heading.position(has_known_names).or_else(above_numbers).ok_or_else(|| {
        let line = records.first().map_or(0, |first| first.line);
        context
            .report(line, "the table needs a header row above its numbers, such as `thickness,diffusivity`")
    })
}

/// A layer's row could hold nothing but parameters, such as `L` and `d`.
fn is_row_of_units(context: Context, row: Record) -> bool {
    let units =
        row.filled_cells().filter(|cell| Header::is_unit(cell) && !context.vocabulary.is_name(cell)).count();
    !row.has_number() && 2 * units > row.filled_cells().count()
        || units > 0
            && row.filled_cells().all(Header::is_unit)
            && row.cells().any(|cell| cell.starts_with(['(', '[']))
}

/// Leaves a note on each title and comment.
fn data_rows<'a>(context: Context, titles: &[Record], below: &[Record<'a>]) -> Checked<Vec<Record<'a>>> {
    // Markdown puts a rule of dashes below the header.
    let is_rule = |record: &Record| record.cells().all(|cell| cell.chars().all(|c| "-:= ".contains(c)));
    let (comments, rows): (Vec<Record>, Vec<Record>) =
        below.iter().filter(|record| !is_rule(record)).partition(|record| record.is_comment());
    for &record in titles.iter().chain(&comments) {
        context.pass_over(record);
    }
    if !(1..=MAX_LAYERS).contains(&rows.len()) {
        let message =
            format!("there must be at least one row of data, and at most the limit of {MAX_LAYERS} layers");
        return Err(context.report(0, message));
    }
    Ok(rows)
}

/// Between spaces an empty cell leaves no trace, so only the last row's interface may be left out.
fn check_spaced_rows(context: Context, rows: &[Record], columns: &mut Vec<Column>) -> Checked<()> {
    // R numbers its rows, and gives that column no name.
    if rows
        .iter()
        .zip(1..)
        .all(|(row, number)| row.width() == columns.len() + 1 && row.cell(0) == number.to_string())
    {
        columns.insert(0, Column::PassedOver);
    }
    let is_of_interface =
        |column: &&Column| matches!(column, Column::Used { key, .. } if interface::KEYS.contains(key));
    let without_interface = columns.len() - columns.iter().rev().take_while(is_of_interface).count();
    let check = |row: &Record| {
        if row.width() == columns.len() || row.width() == without_interface || is_total(*row) {
            return Ok(());
        }
        let message = format!(
            "this row has {} for {}; between spaces, write NA for an empty cell, and put a name in quotes",
            counted(row.width(), "cell"),
            counted(columns.len(), "column")
        );
        Err(context.report(row.line, message))
    };
    all(rows.iter().map(check)).map(drop)
}

fn is_total(row: Record) -> bool {
    row.cells().any(|cell| TOTALS.contains(&letters(&Header::parse(cell).name).as_str()))
}

/// The last row is no layer if it is labelled as a total, or gives nothing but the whole thickness.
fn remove_total(context: Context, sheet: &Sheet, columns: &[Column], rows: &mut Vec<Record>) -> Checked<()> {
    let Some((&last, above)) = rows.split_last().filter(|(_, above)| !above.is_empty()) else {
        return Ok(());
    };
    let Some(column) =
        columns.iter().position(|column| matches!(column, Column::Used { key: "thickness", .. }))
    else {
        return Ok(());
    };
    let thickness = |row: &Record| sheet.decimal_mark.number(row.cell(column)).ok().flatten();
    let sum: Option<f64> = above.iter().map(thickness).sum();
    let is_sum = sum.zip(thickness(&last)).map(|(sum, own)| (own - sum).abs() <= TOTAL_ROUNDING * sum);
    let is_bare = last.cells().filter(|cell| !is_blank(cell)).count() == 1;
    match (is_total(last), is_sum) {
        (true, Some(false)) => {
            let message = "this row is called a total, but its thickness is not the sum of those above; is a layer \
                missing? Mend or remove it, or rename it if it is a layer";
            return Err(context.report(last.line, message));
        }
        (true, _) => {}
        (false, Some(true)) if is_bare => {}
        (false, _) => return Ok(()),
    }
    context.note(last.line, "this row is read as the total, and is left out");
    rows.pop();
    Ok(())
}

/// A row as the table that `[[layer]]` would give.
fn row_as_table(context: Context, sheet: &Sheet, record: Record, columns: &[Column]) -> Checked<Item> {
    let line = record.line;
    let mut entries = Vec::new();
    for (index, cell) in record.cells().enumerate() {
        let column = columns.get(index).unwrap_or(&Column::Unheaded);
        let entry =
            column.entry(context, cell, sheet.decimal_mark).map_err(|fault| context.report(line, fault))?;
        entries.extend(entry.map(|(key, text)| (key.to_owned(), Item { line, value: Value::Text(text) })));
    }
    Ok(Item { line, value: Value::Table(entries) })
}

/// "name from "Material" and thickness in mm".
fn columns_in_words(columns: &[Column]) -> String {
    let in_words = |column: &Column| {
        let Column::Used { key, header, unit } = column else { return None };
        let mut words = (*key).to_owned();
        if !letters(header).starts_with(&letters(key)) && !header.is_empty() {
            words += &format!(" from \"{header}\"");
        }
        if let Some((unit, _)) = unit {
            words += &format!(" in {}", unit.text);
        }
        Some(words)
    };
    listed(&columns.iter().filter_map(in_words).collect::<Vec<_>>())
}
