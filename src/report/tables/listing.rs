//! Tables that list a frame's rows as they are.

use super::TableKind;
use super::cells::Claims;
use super::grid::{Entry, Grid};
use super::specs::{Spec, specs};
use crate::figure::Subject;
use crate::results::{Row, Selection};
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
        grid.add_column(&spec.group, &spec.heading, spec.column.is_numeric());
    }
    for (subject, rows) in subjects.iter().zip(&data) {
        for (index, row) in rows.rows().take(MOST_ROWS).enumerate() {
            let mut entries = Vec::new();
            if has_titles {
                entries.push(Entry::text(if index == 0 { subject.title } else { "" }));
            }
            for spec in &specs {
                let entry = claims.entry(row, spec.column, spec.notation);
                entries.push(if spec.is_in_words { in_words(entry, row, spec, *subject) } else { entry });
            }
            grid.rows.push(entries);
        }
        grid.omitted += rows.len().saturating_sub(MOST_ROWS);
    }
    grid.finished()
}

/// The entry with the unit that suits it. One that a claim is about keeps the model's.
fn in_words(entry: Entry, row: Row, spec: &Spec, subject: Subject) -> Entry {
    let units = subject.experiment.units();
    let dimension = spec.column.dimension();
    let Some(number) = row.cell(spec.column).number().filter(|_| !units.label(dimension).is_empty()) else {
        return entry;
    };
    let text = if entry.claims.is_empty() {
        let shown = units.for_value(dimension, number);
        format!("{}\u{a0}{}", spec.notation.write(shown.factor.apply(number)), shown.symbol)
    } else {
        format!("{}\u{a0}{}", entry.text, units.label(dimension))
    };
    Entry { claims: entry.claims, ..Entry::text(&text) }
}

/// A layer's property that is zero is one that the user left out.
fn says_something(rows: &Selection, column: AnyColumn) -> bool {
    rows.cells(column).any(|cell| {
        let is_zero = cell == Cell::Number(0.0) || cell == Cell::Text("0");
        let is_left_out = cell == Cell::Empty || (rows.table == Table::Layers && is_zero);
        !is_left_out
    })
}
