//! One table as a dataframe, and its cells.

use std::collections::BTreeMap;
use std::ops::Range;

use polars::prelude::*;

use super::Whose;
use crate::table::{AnyColumn, Cell, Kind, RowList, Table};

pub(super) const EXPERIMENT: &str = "experiment";

#[derive(Debug)]
pub(super) struct Frame {
    pub data: DataFrame,
    pub spans: Spans,
    table: Table,
    /// Where each of the table's columns is in `data`. A frame read from a file may lack some.
    places: Vec<Option<usize>>,
}

/// The runs of rows of each experiment and variant. A frame read from a file may have several.
#[derive(Debug, Default)]
pub(super) struct Spans(BTreeMap<String, BTreeMap<Option<usize>, Vec<Range<usize>>>>);

impl Spans {
    fn add(&mut self, whose: Whose, rows: Range<usize>) {
        self.0.entry(whose.experiment.to_owned()).or_default().entry(whose.variant).or_default().push(rows);
    }

    /// Ascending.
    pub(super) fn rows(&self, whose: Whose) -> Vec<usize> {
        let Some(variants) = self.0.get(whose.experiment) else { return Vec::new() };
        let mut spans: Vec<Range<usize>> = match whose.variant {
            Some(_) => variants.get(&whose.variant).cloned().unwrap_or_default(),
            None => variants.values().flatten().cloned().collect(),
        };
        spans.sort_by_key(|span| span.start);
        spans.into_iter().flatten().collect()
    }

    pub(super) fn owners(&self) -> impl Iterator<Item = Whose<'_>> {
        self.0
            .iter()
            .flat_map(|(experiment, variants)| variants.keys().map(|&variant| Whose { experiment, variant }))
    }
}

/// One variant's rows of a table.
pub(super) struct Part<'a> {
    pub whose: Whose<'a>,
    pub rows: &'a dyn RowList,
}

impl Part<'_> {
    fn names(&self) -> impl Iterator<Item = Cell<'_>> {
        std::iter::repeat_n(Cell::Text(self.whose.experiment), self.rows.count())
    }

    fn cells(&self, column: AnyColumn) -> impl Iterator<Item = Cell<'_>> {
        let variant = self.whose.variant.map_or(Cell::Empty, |number| Cell::Count(number as i64));
        let is_variant = column == column.table().variant();
        (0..self.rows.count()).map(move |row| if is_variant { variant } else { self.rows.cell(row, column) })
    }
}

impl Frame {
    pub(super) fn build(table: Table, parts: &[Part]) -> PolarsResult<Self> {
        let mut spans = Spans::default();
        let mut height = 0;
        for &Part { whose, rows } in parts {
            spans.add(whose, height..height + rows.count());
            height += rows.count();
        }

        let mut names = parts.iter().flat_map(|part| part.names());
        let mut columns = vec![polars_column(EXPERIMENT, Kind::Text, &mut names)];
        for column in table.written_columns() {
            let mut cells = parts.iter().flat_map(|part| part.cells(column));
            columns.push(polars_column(column.name(), column.kind(), &mut cells));
        }
        Ok(Self::new(table, DataFrame::new(height, columns)?, spans))
    }

    /// A frame whose rows and columns may be in any order.
    pub(super) fn of(table: Table, data: DataFrame) -> Self {
        let mut frame = Self::new(table, data, Spans::default());
        let mut spans = Spans::default();
        let mut start = 0;
        for end in 1..=frame.data.height() {
            if end == frame.data.height() || frame.whose(end) != frame.whose(start) {
                spans.add(frame.whose(start), start..end);
                start = end;
            }
        }
        frame.spans = spans;
        frame
    }

    pub(super) fn whose(&self, row: usize) -> Whose<'_> {
        Whose {
            experiment: self.view_named(EXPERIMENT).cell(row).text().unwrap_or_default(),
            variant: self.view(self.table.variant()).cell(row).number().map(|number| number as usize),
        }
    }

    fn new(table: Table, data: DataFrame, spans: Spans) -> Self {
        let places = table.columns().iter().map(|column| data.get_column_index(column.name())).collect();
        Self { data, spans, table, places }
    }

    pub(super) fn has_every_column_of(&self, release: u8) -> bool {
        self.table
            .columns()
            .iter()
            .all(|column| column.release() > release || self.places[column.index()].is_some())
    }

    pub(super) fn view(&self, column: AnyColumn) -> View<'_> {
        assert_eq!(column.table(), self.table, "`{}` is a column of another table", column.name());
        match self.places[column.index()] {
            Some(place) => View::of(&self.data.columns()[place]),
            None => View::Missing,
        }
    }

    /// For `experiment`, and for a file's columns, which this release may not declare.
    pub(super) fn view_named(&self, name: &str) -> View<'_> {
        View::named(&self.data, name)
    }
}

pub(super) fn polars_column(name: &str, kind: Kind, cells: &mut dyn Iterator<Item = Cell>) -> Column {
    let name = name.into();
    match kind {
        Kind::Number => Float64Chunked::from_iter_options(name, cells.map(Cell::number)).into_column(),
        Kind::Count => {
            let counts = cells.map(|cell| cell.number().map(|count| count as i64));
            Int64Chunked::from_iter_options(name, counts).into_column()
        }
        Kind::Text => StringChunked::from_iter_options(name, cells.map(Cell::text)).into_column(),
        Kind::Flag => BooleanChunked::from_iter_options(name, cells.map(Cell::flag)).into_column(),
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
    fn named(data: &'a DataFrame, name: &str) -> Self {
        match data.column(name) {
            Ok(column) => Self::of(column),
            Err(_) => Self::Missing,
        }
    }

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
