//! One table as a dataframe, and its cells.

use std::collections::BTreeMap;
use std::ops::Range;

use polars::prelude::*;

use crate::table::{Cell, Kind, RowList, Table};

pub(super) const EXPERIMENT: &str = "experiment";

#[derive(Debug)]
pub(super) struct Frame {
    pub data: DataFrame,
    /// The runs of rows of each experiment. A frame read from a file may have several.
    pub spans: BTreeMap<String, Vec<Range<usize>>>,
}

impl Frame {
    pub(super) fn build(table: Table, parts: &[(&str, &dyn RowList)]) -> PolarsResult<Self> {
        let (mut spans, mut height) = (BTreeMap::new(), 0);
        for (name, rows) in parts {
            spans.entry((*name).to_owned()).or_insert_with(Vec::new).push(height..height + rows.count());
            height += rows.count();
        }
        let names = parts.iter().flat_map(|(name, rows)| std::iter::repeat_n(Cell::Text(name), rows.count()));
        let columns = table.columns().iter().enumerate().map(|(index, &(name, kind))| {
            column(
                name,
                kind,
                &mut parts
                    .iter()
                    .flat_map(|(_, rows)| (0..rows.count()).map(move |row| rows.cell(row, index))),
            )
        });
        let columns = [column(EXPERIMENT, Kind::Text, &mut { names })].into_iter().chain(columns).collect();
        Ok(Self { data: DataFrame::new(height, columns)?, spans })
    }

    /// A frame whose rows may be in any order.
    pub(super) fn of(data: DataFrame) -> Self {
        let names = data.column(EXPERIMENT).map_or(View::Missing, View::of);
        let mut spans: BTreeMap<String, Vec<Range<usize>>> = BTreeMap::new();
        let mut start = 0;
        for end in 1..=data.height() {
            if end == data.height() || names.cell(end) != names.cell(start) {
                spans.entry(names.cell(start).to_string()).or_default().push(start..end);
                start = end;
            }
        }
        Self { data, spans }
    }

    pub(super) fn view(&self, name: &str) -> View<'_> {
        self.data.column(name).map_or(View::Missing, View::of)
    }
}

pub(super) fn column(name: &str, kind: Kind, cells: &mut dyn Iterator<Item = Cell>) -> Column {
    let name = name.into();
    match kind {
        Kind::Number => Float64Chunked::from_iter_options(name, cells.map(Cell::number)).into_column(),
        Kind::Count => {
            Int64Chunked::from_iter_options(name, cells.map(|cell| cell.number().map(|count| count as i64)))
                .into_column()
        }
        Kind::Text => StringChunked::from_iter_options(name, cells.map(Cell::text)).into_column(),
        Kind::Flag => {
            let flags = cells.map(|cell| if let Cell::Flag(flag) = cell { Some(flag) } else { None });
            BooleanChunked::from_iter_options(name, flags).into_column()
        }
    }
}

/// A column whose type has been looked up once.
#[derive(Clone, Copy)]
pub(super) enum View<'a> {
    Missing,
    Number(&'a Float64Chunked),
    Count(&'a Int64Chunked),
    Text(&'a StringChunked),
    Flag(&'a BooleanChunked),
}

impl<'a> View<'a> {
    pub(super) fn of(column: &'a Column) -> Self {
        let view = match column.dtype() {
            DataType::Float64 => column.f64().map(Self::Number),
            DataType::Int64 => column.i64().map(Self::Count),
            DataType::Boolean => column.bool().map(Self::Flag),
            _ => column.str().map(Self::Text),
        };
        view.unwrap_or(Self::Missing)
    }

    pub(super) fn cell(self, row: usize) -> Cell<'a> {
        let cell = match self {
            Self::Missing => None,
            Self::Number(numbers) => numbers.get(row).map(Cell::Number),
            Self::Count(counts) => counts.get(row).map(Cell::Count),
            Self::Text(texts) => texts.get(row).map(Cell::Text),
            Self::Flag(flags) => flags.get(row).map(Cell::Flag),
        };
        cell.unwrap_or(Cell::Empty)
    }
}
