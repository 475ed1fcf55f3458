//! Frames to and from the data files, and the CSV among them.

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Context, Result, anyhow, bail};
use polars::prelude::*;

use super::frame::{EXPERIMENT, Frame, View, polars_column};
use super::{Results, Selection, parquet};
use crate::parallel;
use crate::table::{Cell, Kind, Table};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum DataFormat {
    Csv,
    Parquet,
}

impl DataFormat {
    pub(crate) const ALL: [Self; 2] = [Self::Csv, Self::Parquet];

    /// Where a table lies in an output folder.
    pub(crate) fn path(self, table: Table) -> String {
        let extension = match self {
            Self::Csv => "csv",
            Self::Parquet => "parquet",
        };
        format!("data/{}.{extension}", table.name())
    }
}

impl Results {
    pub(crate) fn export(&self, table: Table, format: DataFormat) -> Result<Vec<u8>> {
        let frame = self.frames.get(&table).context("the table has no rows")?;
        match format {
            DataFormat::Csv => whole_csv(frame),
            DataFormat::Parquet => parquet::write(&frame.data),
        }
    }

    /// Adds a table from the bytes of a data file.
    pub(crate) fn import(&mut self, table: Table, format: DataFormat, bytes: &[u8]) -> Result<()> {
        let read = || match format {
            DataFormat::Csv => from_csv(table, bytes),
            DataFormat::Parquet => parquet::read(bytes),
        };
        // The file may come from anyone, and Polars can panic on a malformed one.
        let data = catch_unwind(AssertUnwindSafe(read)).map_err(|_| anyhow!("the file is malformed"))??;
        if data.column(EXPERIMENT).is_err() {
            bail!("there is no `{EXPERIMENT}` column");
        }
        self.frames.insert(table, Frame::of(table, data));
        Ok(())
    }
}

impl Selection<'_> {
    /// These rows as CSV.
    pub(crate) fn to_csv(&self, with_header: bool) -> Result<Vec<u8>> {
        let Some(frame) = self.frame else { return Ok(Vec::new()) };
        csv(frame, self.rows.iter().copied(), with_header)
    }
}

/// Writes blocks of rows side by side.
fn whole_csv(frame: &Frame) -> Result<Vec<u8>> {
    /// Empirical: enough rows to be worth a thread's while.
    const BLOCK: usize = 10_000;
    let height = frame.data.height();
    let block = |number: usize| csv(frame, number * BLOCK..height.min((number + 1) * BLOCK), number == 0);
    let blocks: Vec<Vec<u8>> =
        parallel::map(0..height.div_ceil(BLOCK), block).into_iter().collect::<Result<_>>()?;
    Ok(blocks.concat())
}

/// Polars' own writer cannot guard text cell by cell, and is slow unless Polars is optimised.
fn csv(frame: &Frame, rows: impl Iterator<Item = usize>, with_header: bool) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    if with_header {
        writer.write_record(frame.data.columns().iter().map(|column| column.name().as_str()))?;
    }
    let views: Vec<View> = frame.data.columns().iter().map(View::of).collect();
    let mut floats = ryu::Buffer::new();
    let mut integers = itoa::Buffer::new();
    for row in rows {
        for view in &views {
            match view.cell(row) {
                Cell::Number(number) => writer.write_field(floats.format(number)),
                Cell::Count(count) => writer.write_field(integers.format(count)),
                Cell::Text(text) => writer.write_field(&*guarded(text)),
                Cell::Empty => writer.write_field(""),
                other => writer.write_field(other.to_string()),
            }?;
        }
        writer.write_record(None::<&[u8]>)?;
    }
    Ok(writer.into_inner()?)
}

/// Whether a spreadsheet would run this text as a formula, or it looks like text guarded from that.
fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches('\'');
    bare.starts_with(['=', '+', '-', '@', '\t', '\r']) && bare.parse::<f64>().is_err()
}

pub(super) fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

fn unguarded(text: &str) -> &str {
    match text.strip_prefix('\'') {
        Some(rest) if needs_guard(rest) => rest,
        _ => text,
    }
}

fn from_csv(table: Table, bytes: &[u8]) -> Result<DataFrame> {
    let text = crate::input::decode(bytes).map_err(anyhow::Error::msg)?;
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let names = reader.headers()?.clone();
    let records = reader.records().collect::<Result<Vec<_>, _>>()?;
    let mut columns = Vec::new();
    for (index, name) in names.iter().enumerate() {
        let kind = match table.find_column(name) {
            Some(column) => column.kind(),
            None => Kind::Text,
        };
        let mut cells = Vec::with_capacity(records.len());
        for (row, record) in records.iter().enumerate() {
            let text = &record[index];
            let Some(cell) = parse_cell(text, kind) else {
                // Lines count from 1, and the first is the header.
                bail!("line {}: `{text}` cannot be a value of `{name}`", row + 2);
            };
            cells.push(cell);
        }
        columns.push(polars_column(name, kind, &mut cells.into_iter()));
    }
    Ok(DataFrame::new(records.len(), columns)?)
}

fn parse_cell(text: &str, kind: Kind) -> Option<Cell<'_>> {
    if text.is_empty() {
        return Some(Cell::Empty);
    }
    match kind {
        Kind::Number => text.parse().ok().map(Cell::Number),
        Kind::Count => text.parse().ok().filter(|count: &f64| count.fract() == 0.0).map(Cell::Number),
        Kind::Flag => text.to_lowercase().parse().ok().map(Cell::Flag),
        Kind::Text => Some(Cell::Text(unguarded(text))),
    }
}
