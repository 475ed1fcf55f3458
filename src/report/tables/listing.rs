//! Tables that list a frame's rows as they are.

use super::TableKind;
use super::cells::Claims;
use super::grid::{Entry, Grid};
use super::specs::specs;
use crate::figure::Subject;
use crate::results::Selection;
use crate::table::{AnyColumn, Cell, Table};

/// Empirical: the most rows for one experiment. The data files hold the rest.
const MOST_ROWS: usize = 60;

pub(super) fn grid(kind: TableKind, subjects: &[Subject], claims: &Claims) -> Grid {
    let data: Vec<Selection> = subjects.iter().map(|&subject| kind.data(subject)).collect();
    let mut specs = specs(kind, subjects);
    specs.retain(|spec| data.iter().any(|rows| says_something(rows, spec.column)));
    let has_titles = subjects.len() > 1;

    let mut grid = Grid::default();
    if has_titles {
        grid.add_column("", "Experiment", false);
    }
    for spec in &specs {
        grid.add_column(spec.group, &spec.heading, spec.column.is_numeric());
    }
    for (subject, rows) in subjects.iter().zip(&data) {
        for (index, row) in rows.rows().take(MOST_ROWS).enumerate() {
            let mut entries = Vec::new();
            if has_titles {
                entries.push(Entry::text(if index == 0 { subject.title } else { "" }));
            }
            for spec in &specs {
                entries.push(claims.entry(row, spec.column, spec.notation));
            }
            grid.rows.push(entries);
        }
        grid.omitted += rows.len().saturating_sub(MOST_ROWS);
    }
    grid.finished()
}

/// A layer's property that is zero is one that the user left out.
fn says_something(rows: &Selection, column: AnyColumn) -> bool {
    rows.cells(column).any(|cell| {
        let is_zero = cell == Cell::Number(0.0) || cell == Cell::Text("0");
        let is_left_out = cell == Cell::Empty || (rows.table == Table::Layers && is_zero);
        !is_left_out
    })
}
