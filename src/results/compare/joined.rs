//! Joins each table on its keys, and finds what differs by more than rounding.

use std::collections::{BTreeSet, HashMap};

use super::{KEY_DIGITS, Rounding};
use crate::results::frame::{EXPERIMENT, Frame, View};
use crate::results::{Results, Row};
use crate::table::{AnyColumn, Cell, Scale, Table};

#[derive(Clone, Copy)]
pub(super) enum Difference<'a> {
    Cell {
        old: Row<'a>,
        new: Row<'a>,
        column: AnyColumn,
    },
    /// A cell of a column that both files have, and this release does not know.
    Undeclared {
        row: Row<'a>,
        name: &'a str,
        old: Cell<'a>,
        new: Cell<'a>,
    },
    Added(Row<'a>),
    Removed(Row<'a>),
}

impl<'a> Difference<'a> {
    /// The old row, unless there is only a new one.
    pub(super) fn row(self) -> Row<'a> {
        match self {
            Self::Cell { old: row, .. }
            | Self::Undeclared { row, .. }
            | Self::Added(row)
            | Self::Removed(row) => row,
        }
    }
}

#[derive(Default)]
pub(super) struct Joined<'a> {
    pub compared: usize,
    pub differences: Vec<Difference<'a>>,
    pub removed_columns: Vec<String>,
    /// Columns and tables that only the new side has.
    pub left_out: Vec<String>,
}

impl<'a> Joined<'a> {
    pub(super) fn of(
        old: &'a Results,
        new: &'a Results,
        rounding: &Rounding,
        skips_new_tables: bool,
    ) -> Self {
        let mut joined = Self::default();
        // Every experiment has layers, so they show which columns its release knew.
        let is_first_release =
            old.frames.get(&Table::Layers).is_some_and(|frame| !frame.has_every_column_of(2));
        for table in old.tables().chain(new.tables()).collect::<BTreeSet<_>>() {
            let every_row =
                |frame: &'a Frame| (0..frame.data.height()).map(move |index| Row { table, index, frame });
            match (old.frames.get(&table), new.frames.get(&table)) {
                (Some(old), Some(new)) => {
                    let first = joined.differences.len();
                    joined.add_table(table, old, new, rounding);
                    if is_first_release && matches!(table, Table::ProbeHistory | Table::BalanceHistory) {
                        joined.leave_out_peaks(table, first);
                    }
                }
                (Some(old), None) => joined.differences.extend(every_row(old).map(Difference::Removed)),
                (None, Some(_)) if skips_new_tables || (is_first_release && table.is_recent()) => {
                    joined.left_out.push(table.name().to_owned())
                }
                (None, Some(new)) => joined.differences.extend(every_row(new).map(Difference::Added)),
                (None, None) => {}
            }
        }
        joined
    }

    /// The first release sampled curves without their peaks. The table's differences start at `first`.
    fn leave_out_peaks(&mut self, table: Table, first: usize) {
        let is_added = |difference: &mut Difference| matches!(difference, Difference::Added(_));
        if self.differences.extract_if(first.., is_added).count() > 0 {
            self.left_out.push(format!("the peaks in {}", table.name()));
        }
    }

    fn add_table(&mut self, table: Table, old: &'a Frame, new: &'a Frame, rounding: &Rounding) {
        let old_row = |index| Row { table, index, frame: old };
        let new_row = |index| Row { table, index, frame: new };
        let mut pairs = Vec::new();
        for link in join(table, old, new) {
            match (link.old, link.new) {
                (Some(old_index), Some(new_index)) => pairs.push((old_index, new_index)),
                (Some(index), None) => self.differences.push(Difference::Removed(old_row(index))),
                (None, Some(index)) => self.differences.push(Difference::Added(new_row(index))),
                (None, None) => {}
            }
        }

        let old_columns = column_names(old);
        let new_columns = column_names(new);
        for name in old_columns.difference(&new_columns) {
            self.removed_columns.push(format!("{}: the column `{name}`", table.name()));
        }
        for name in new_columns.difference(&old_columns) {
            self.left_out.push(format!("{}.{name}", table.name()));
        }

        for &name in old_columns.intersection(&new_columns) {
            let column = table.find_column(name);
            let is_record = column.is_some_and(|column| column.scale() == Scale::Record);
            if name == EXPERIMENT || is_record {
                continue;
            }
            let old_view = old.view_named(name);
            let new_view = new.view_named(name);
            for &(old_index, new_index) in &pairs {
                let before = old_view.cell(old_index);
                let after = new_view.cell(new_index);
                if before != Cell::Empty {
                    self.compared += 1;
                }
                if before == after {
                    continue;
                }
                let row = old_row(old_index);
                if let Some(column) = column {
                    if !rounding.explains(row, column, after) {
                        self.differences.push(Difference::Cell { old: row, new: new_row(new_index), column });
                    }
                } else if !rounding.explains_without_scale(before, after) {
                    self.differences.push(Difference::Undeclared { row, name, old: before, new: after });
                }
            }
        }
    }
}

fn column_names(frame: &Frame) -> BTreeSet<&str> {
    frame.data.columns().iter().map(|column| column.name().as_str()).collect()
}

/// A row's number on each side that has it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    old: Option<usize>,
    new: Option<usize>,
}

/// The rows that go together, from a full outer join on the keys: the added ones, and then the old in their order.
fn join(table: Table, old: &Frame, new: &Frame) -> Vec<Link> {
    let mut unpaired: HashMap<Key, usize> = keys(table, new).into_iter().zip(0..).collect();
    let link = |(key, row)| Link { old: Some(row), new: unpaired.remove(&key) };
    let mut links: Vec<Link> = keys(table, old).into_iter().zip(0..).map(link).collect();
    links.extend(unpaired.into_values().map(|row| Link { old: None, new: Some(row) }));
    links.sort();
    links
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    /// Rounded, so that they survive another platform.
    cells: Vec<String>,
    /// How many earlier rows have the same cells.
    repeats: usize,
}

fn keys(table: Table, frame: &Frame) -> Vec<Key> {
    let mut views: Vec<View> = vec![frame.view_named(EXPERIMENT)];
    views.extend(table.all_keys().map(|key| frame.view(key)));
    let mut seen: HashMap<Vec<String>, usize> = HashMap::new();
    let mut keys = Vec::new();
    for row in 0..frame.data.height() {
        let cells: Vec<String> =
            views.iter().map(|view| format!("{:.KEY_DIGITS$}", view.cell(row))).collect();
        let repeats = seen.entry(cells.clone()).or_default();
        keys.push(Key { cells, repeats: *repeats });
        *repeats += 1;
    }
    keys
}
