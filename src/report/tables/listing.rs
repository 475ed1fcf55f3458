//! Tables that list a frame's rows as they are.

use super::cells::Claims;
use super::entry::entry;
use super::grid::{Entry, Grid};
use super::shown::shown;
use super::specs::{PARAMETER, specs};
use super::{TableKind, TableOptions};
use crate::dataset::{Subject, by_experiment};
use crate::markup::escape_markdown;
use crate::results::Row;
use crate::table::{AnyColumn, Cell, Table, events, extremes, layers};

pub(super) fn grid(kind: TableKind, subjects: &[Subject], options: TableOptions, claims: &Claims) -> Grid {
    let mut grid = Grid::default();
    let mut groups = Vec::new();
    for variants in by_experiment(subjects) {
        let (rows, omitted) = shown(kind, variants, options, claims);
        groups.extend(rows);
        grid.omitted += omitted;
    }
    let mut specs = specs(kind, subjects);
    specs
        .retain(|spec| groups.iter().flat_map(|(_, rows)| rows).any(|&row| says_something(row, spec.column)));

    let has_titles = by_experiment(subjects).count() > 1;
    let has_variants = subjects.iter().any(|subject| subject.variant.is_some());
    if has_titles {
        grid.add_column("", "Experiment", false);
    }
    if has_variants {
        add_variant_columns(&mut grid, subjects[0], has_titles);
    }
    for spec in &specs {
        grid.add_column(&spec.group, &spec.heading, spec.column.is_numeric());
    }
    let mut last_name = None;
    for (subject, rows) in groups {
        // The columns for the variant say all that its own table does.
        let count = if kind == TableKind::Variants { 1 } else { rows.len() };
        for (index, &row) in rows.iter().take(count).enumerate() {
            let mut entries = Vec::new();
            if has_titles {
                let is_first = last_name.replace(subject.name) != Some(subject.name);
                entries.push(Entry::text(if is_first { subject.title } else { "" }));
            }
            if has_variants {
                let own = variant_entries(subject, has_titles);
                entries
                    .extend(own.into_iter().map(|entry| if index == 0 { entry } else { Entry::default() }));
            }
            entries.extend(specs.iter().map(|spec| entry(row, spec, subject, claims)));
            grid.rows.push(entries);
        }
    }
    grid.finished()
}

/// The variant's number and each of its values; or one column in words, since experiments vary different things.
fn add_variant_columns(grid: &mut Grid, subject: Subject, is_in_words: bool) {
    grid.add_column("", "Variant", !is_in_words);
    for parameter in subject.experiment.variation.0.iter().filter(|_| !is_in_words) {
        let heading = match parameter.shown.symbol.as_str() {
            "" => parameter.name.clone(),
            unit => format!("{} ({unit})", parameter.name),
        };
        grid.add_column("", &escape_markdown(&heading), true);
    }
}

fn variant_entries(subject: Subject, is_in_words: bool) -> Vec<Entry> {
    let Some(number) = subject.variant.filter(|_| !is_in_words) else {
        return vec![Entry::text(&subject.variant_in_words())];
    };
    let values = subject.experiment.variation.values(number);
    let written = values.map(|(parameter, value)| PARAMETER.write(parameter.shown.factor.apply(value)));
    [number.to_string()].into_iter().chain(written).map(Entry::number).collect()
}

/// A layer's property that is zero, or a partition of 1, is one that the user left out.
/// An event that never happens is an answer.
fn says_something(row: Row, column: AnyColumn) -> bool {
    match row.cell(column) {
        Cell::Empty => {
            row.table == Table::Fit
                || column == events::TIME
                || column == extremes::MIN
                || column == extremes::MAX
        }
        Cell::Number(0.0) | Cell::Text("0") => row.table != Table::Layers,
        Cell::Number(1.0) => column != layers::PARTITION,
        _ => true,
    }
}
