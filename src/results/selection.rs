//! Some rows of a frame. They keep their row numbers, which is how a cell finds its claims.

use super::frame::{EXPERIMENT, Frame, View};
use crate::experiment::Wanted;
use crate::numeric::max_abs;
use crate::table::{Cell, Table};

#[derive(Clone)]
pub(crate) struct Selection<'a> {
    pub table: Table,
    pub(super) frame: Option<&'a Frame>,
    pub(super) rows: Vec<usize>,
}

/// One row of a frame.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    pub table: Table,
    pub index: usize,
    pub(super) frame: &'a Frame,
}

impl<'a> Row<'a> {
    pub(crate) fn cell(self, column: &str) -> Cell<'a> {
        self.frame.view(column).cell(self.index)
    }

    /// NaN for an empty cell.
    pub(crate) fn number(self, column: &str) -> f64 {
        self.cell(column).number().unwrap_or(f64::NAN)
    }

    pub(crate) fn text(self, column: &str) -> &'a str {
        self.cell(column).text().unwrap_or_default()
    }

    pub(crate) fn experiment(self) -> &'a str {
        self.text(EXPERIMENT)
    }

    /// The row's keys in words, such as "crank-nicolson, h = 0.125".
    pub(crate) fn label(self) -> String {
        label(self.table, |key| self.cell(key))
    }
}

fn label<'a>(table: Table, cell: impl Fn(&str) -> Cell<'a>) -> String {
    let parts = table.keys().iter().filter_map(|key| match cell(key) {
        Cell::Empty => None,
        Cell::Text(text) => Some(text.to_owned()),
        number => Some(format!("{key} = {number:.7}")),
    });
    parts.collect::<Vec<_>>().join(", ")
}

impl<'a> Selection<'a> {
    pub(super) fn of(table: Table, frame: Option<&'a Frame>, experiment: &str) -> Self {
        let spans = frame.and_then(|frame| frame.spans.get(experiment)).cloned().unwrap_or_default();
        Self { table, frame, rows: spans.into_iter().flatten().collect() }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub(crate) fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'a>> + '_ {
        self.rows.iter().filter_map(|&index| Some(Row { table: self.table, index, frame: self.frame? }))
    }

    pub(crate) fn first(&self) -> Option<Row<'a>> {
        self.rows().next()
    }

    fn view(&self, column: &str) -> View<'a> {
        self.frame.map_or(View::Missing, |frame| frame.view(column))
    }

    pub(crate) fn cells(&self, column: &str) -> impl Iterator<Item = Cell<'a>> + use<'a, '_> {
        let view = self.view(column);
        self.rows.iter().map(move |&row| view.cell(row))
    }

    /// A column's numbers, with NaN for empty cells.
    pub(crate) fn numbers(&self, column: &str) -> Vec<f64> {
        self.cells(column).map(|cell| cell.number().unwrap_or(f64::NAN)).collect()
    }

    pub(crate) fn points(&self, x: &str, y: &str) -> Vec<(f64, f64)> {
        self.numbers(x).into_iter().zip(self.numbers(y)).collect()
    }

    pub(crate) fn keep(&self, column: &str, test: impl Fn(Cell) -> bool) -> Self {
        let view = self.view(column);
        Self { rows: self.rows.iter().copied().filter(|&row| test(view.cell(row))).collect(), ..*self }
    }

    /// The rows whose cell in `column` is `wanted`, to within rounding.
    pub(crate) fn matching(&self, column: &str, wanted: Cell) -> Self {
        self.keep(column, |cell| cell.matches(wanted))
    }

    /// The rows that meet a condition of a claim or a notebook.
    pub(crate) fn meeting(&self, column: &str, wanted: &Wanted) -> Self {
        // A position that should be zero comes out as rounding of the others.
        let noise = if column == "x" { 1e-14 * max_abs(self.numbers(column)) } else { 0.0 };
        let is_near = |cell: Cell| {
            cell.number().zip(wanted.cell().number()).is_some_and(|(a, b)| (a - b).abs() <= noise)
        };
        self.keep(column, |cell| cell.matches(wanted.cell()) || is_near(cell))
    }

    /// Runs of rows that have the same cell in `column`.
    pub(crate) fn runs(&self, column: &str) -> Vec<(Cell<'a>, Self)> {
        let view = self.view(column);
        let runs = self.rows.chunk_by(|&a, &b| view.cell(a) == view.cell(b));
        runs.map(|rows| (view.cell(rows[0]), Self { rows: rows.to_vec(), ..*self })).collect()
    }
}
