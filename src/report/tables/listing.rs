//! Tables that list a frame's rows as they are.

use super::cells::Claims;
use super::grid::{Entry, Grid};
use super::shown::shown;
use super::specs::{PARAMETER, Spec, specs};
use super::{TableKind, TableOptions};
use crate::figure::{Subject, by_experiment};
use crate::markup::escape_markdown;
use crate::markup::number::Notation;
use crate::results::Row;
use crate::table::{AnyColumn, Cell, Dimension, Scale, Table, events, extremes};

/// Empirical: however small its error, a number shows no more significant digits than this.
const MOST_DIGITS: usize = 6;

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

fn entry(row: Row, spec: &Spec, subject: Subject, claims: &Claims) -> Entry {
    let Some(number) = row.cell(spec.column).number() else {
        let entry = claims.entry(row, spec.column, spec.notation);
        return in_place_of_number(row, spec.column, subject).map_or(entry, |text| Entry::text(&text));
    };
    let error = match spec.column.scale() {
        Scale::Within(errors) => row.cell(errors).number(),
        _ => None,
    };
    let notation =
        |factor: f64| error.map_or(spec.notation, |error| known_to(factor * number, factor * error));
    let entry = claims.entry(row, spec.column, notation(1.0));
    let units = subject.experiment.units();
    let dimension = spec.column.dimension();
    if !spec.is_in_words || units.label(dimension).is_empty() {
        let is_noise = entry.claims.is_empty() && error.is_some_and(|error| number.abs() < error);
        return if is_noise { Entry::number("0".to_owned()) } else { entry };
    }

    // An entry in words has the unit that suits it. One that a claim is about keeps the model's.
    let mut text = if entry.claims.is_empty() {
        let shown = units.for_value(dimension, number);
        let written = notation(shown.factor.apply(1.0)).write(shown.factor.apply(number));
        format!("{written}\u{a0}{}", shown.symbol)
    } else {
        format!("{}\u{a0}{}", entry.text, units.label(dimension))
    };
    if let Some(date) = units
        .calendar
        .filter(|_| error.is_some() && dimension == Dimension::Time)
        .and_then(|calendar| calendar.to_the_minute(number))
    {
        text += &format!(", {date}");
    }
    Entry { claims: entry.claims, ..Entry::text(&text) }
}

/// The digits of a number up to the first that its error may have changed.
fn known_to(number: f64, error: f64) -> Notation {
    let decade = |size: f64| libm::log10(size.abs()).floor();
    let digits = (decade(number) - decade(error) + 1.0) as usize;
    if error == 0.0 { Notation::Short(MOST_DIGITS) } else { Notation::Short(digits.clamp(1, MOST_DIGITS)) }
}

/// What an empty cell means, where that is more than a dash says; and an output's name with its unit.
fn in_place_of_number(row: Row, column: AnyColumn, subject: Subject) -> Option<String> {
    let has = |time| row.cell(time) != Cell::Empty;
    if column == events::TIME {
        Some("never".to_owned())
    } else if (column == extremes::MIN && has(extremes::TIME_OF_MIN))
        || (column == extremes::MAX && has(extremes::TIME_OF_MAX))
    {
        Some("unbounded".to_owned())
    } else if matches!(row.table, Table::Outputs | Table::Extremes) {
        let name = row.cell(column).text()?;
        let output = subject.questions()?.outputs.iter().find(|output| output.name == name)?;
        (!output.unit.is_empty()).then(|| format!("{name} ({})", output.unit))
    } else {
        None
    }
}

/// A layer's property that is zero is one that the user left out, and an event that never happens is an answer.
fn says_something(row: Row, column: AnyColumn) -> bool {
    match row.cell(column) {
        Cell::Empty => column == events::TIME || column == extremes::MIN || column == extremes::MAX,
        Cell::Number(0.0) | Cell::Text("0") => row.table != Table::Layers,
        _ => true,
    }
}
