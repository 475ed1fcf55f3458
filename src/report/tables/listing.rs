//! Tables that list a frame's rows as they are.

use super::TableKind;
use super::grid::{Claims, Entry, Grid};
use super::specs::{Spec, specs};
use crate::figure::Subject;
use crate::results::Selection;
use crate::table::Cell;

/// The data files hold the rest.
const MOST_ROWS: usize = 60;

pub(super) fn grid(kind: TableKind, subjects: &[Subject], claims: &Claims) -> Grid {
    let data: Vec<Selection> = subjects.iter().map(|&subject| kind.data(subject)).collect();
    let says_something = |spec: &Spec| {
        let is_default = |cell: Cell| {
            cell == Cell::Empty
                || (kind == TableKind::Layers && (cell == Cell::Number(0.0) || cell == Cell::Text("0")))
        };
        !data.iter().all(|rows| rows.cells(spec.column).all(is_default))
    };
    let specs: Vec<Spec> = specs(kind, subjects).into_iter().filter(says_something).collect();

    let mut grid = Grid::default();
    if subjects.len() > 1 {
        grid.add_column("", "Experiment", false);
    }
    for spec in &specs {
        grid.add_column(spec.group, &spec.heading, spec.column.is_numeric());
    }
    for (subject, rows) in subjects.iter().zip(&data) {
        for (index, row) in rows.rows().take(MOST_ROWS).enumerate() {
            let title =
                (subjects.len() > 1).then(|| Entry::text(if index == 0 { subject.title } else { "" }));
            grid.rows.push(
                title
                    .into_iter()
                    .chain(specs.iter().map(|spec| claims.entry(row, spec.column, spec.notation)))
                    .collect(),
            );
        }
        grid.omitted += rows.len().saturating_sub(MOST_ROWS);
    }
    grid.finished()
}
