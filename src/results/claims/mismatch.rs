//! Says why a claim's numbers do not pair off with its rows, and what would mend that.

use std::collections::HashSet;

use crate::experiment::Claim;
use crate::results::{Row, Selection};
use crate::table::{AnyColumn, Cell, Role, Table, convergence, spectral_radius};
use crate::text::{counted, listed_in_part};

/// Empirical: the most values of a key that a message names.
const MOST_VALUES: usize = 8;
/// Derived: a number written to this many significant digits still passes [`Cell::matches`].
const WRITTEN_DIGITS: usize = 12;

/// `all` are the experiment's rows of the claim's table, and `matched` those that the claim selects.
pub(super) fn explain(claim: &Claim, all: &Selection, matched: &Selection) -> String {
    let printed = counted(claim.numbers.len(), "printed number");
    let found = counted(matched.len(), "value");
    let remedy = if all.is_empty() {
        for_empty_table(claim.table)
    } else if matched.is_empty() {
        for_no_rows(claim, all)
    } else if matched.len() > claim.numbers.len() {
        for_too_many_rows(claim, matched)
    } else {
        for_too_few_rows(matched)
    };
    let table = claim.table.name();
    format!(
        "the claim lists {printed} but matches {found} of `{}` in the table `{table}`; {remedy}",
        claim.column.name()
    )
}

fn for_empty_table(table: Table) -> String {
    let remedy = match table {
        Table::Probes | Table::ProbeHistory => "add `probes` to [solution]",
        Table::Outputs | Table::Extremes | Table::OutputHistory => "add [outputs]",
        Table::Events => "add [events]",
        Table::Residuals | Table::FitSummary | Table::FitCurves => "add a [[measured]]",
        Table::Fit | Table::FitCorrelation => "add a [fit]",
        Table::Variants => "add [vary]",
        Table::Profiles => "add `times` to [solution]",
        Table::Steady => "it needs a [solution], constant ends, and no source in t or u",
        Table::Convergence | Table::Expansion => "add a [convergence] study",
        Table::SpectralRadius | Table::Growth => "add `dt` to [stability]",
        Table::Sweep => "add `sweep` to [stability]",
        Table::Limits | Table::Conditions | Table::Eigenvalues => "add a [stability] study",
        _ => "add a [solution]",
    };
    format!("this experiment has no such rows: {remedy}")
}

/// Names the first condition that leaves nothing.
fn for_no_rows(claim: &Claim, all: &Selection) -> String {
    let mut rows = all.clone();
    for &(key, ref wanted) in &claim.filter {
        let left = rows.meeting(key, wanted);
        if left.is_empty() {
            let wanted = written(wanted.cell());
            let remedy = match list_that_sets(key) {
                Some(list) => format!("add {wanted} to {list}, or correct `where`"),
                None => "correct `where`".to_owned(),
            };
            let present = values_in_words(&rows, key);
            return format!("no row has {} = {wanted}, only {present}: {remedy}", key.name());
        }
        rows = left;
    }
    "the column is empty in these rows: name another".to_owned()
}

fn for_too_many_rows(claim: &Claim, matched: &Selection) -> String {
    let wanted = claim.numbers.len();
    let doubled = rows_on_interfaces(matched);
    if let Some(first) = doubled.first()
        && let Some(layers) = matched.table.column_with(Role::Layer)
    {
        let layer = first.cell(layers).number_or_nan();
        if matched.matching(layers, Cell::Number(layer)).len() == wanted {
            return format!("an interface has a row for each side: add `layer = {layer}` to `where`");
        }
        if matched.len() - doubled.len() == wanted {
            return format!(
                "x = {} is on an interface, which has a row for each side: print both, or give it a claim \
                 of its own with `layer = {layer}` in `where`",
                written(first.cell_with(Role::Position))
            );
        }
    }
    for key in varying_keys(matched) {
        for value in distinct_values(matched, key).into_iter().take(MOST_VALUES) {
            if matched.matching(key, value).len() == wanted {
                return format!(
                    "{}: add one to `where`, such as `{} = {}`",
                    rows_in_words(matched),
                    key.name(),
                    written(value)
                );
            }
        }
    }
    format!("{}: narrow `where`, or print a number for each", rows_in_words(matched))
}

fn for_too_few_rows(matched: &Selection) -> String {
    let table = matched.table;
    let lists: Vec<&str> = table.keys().iter().copied().filter_map(list_that_sets).collect();
    let remedy = if lists.is_empty() {
        "correct `printed` or `where`".to_owned()
    } else {
        format!("add what is missing to {}, or correct `printed`", lists.join(" or "))
    };
    if matched.keys().is_empty() { remedy } else { format!("{}: {remedy}", rows_in_words(matched)) }
}

/// The list in an experiment file that gives a key its values.
fn list_that_sets(key: AnyColumn) -> Option<&'static str> {
    if key == convergence::H {
        return Some("the study's meshes");
    }
    if key == convergence::DT || key == spectral_radius::DT {
        return Some("the study's `dt`");
    }
    match (key.table(), key.role()) {
        (Table::Probes | Table::ProbeHistory, Role::Position) => Some("`probes` in [solution]"),
        (Table::Probes | Table::Profiles | Table::Balance | Table::Outputs, Role::When) => {
            Some("`times` in [solution]")
        }
        (Table::Convergence | Table::SpectralRadius, Role::Scheme) => Some("the study's `schemes`"),
        _ => None,
    }
}

/// The first of each two rows that are the two sides of an interface.
fn rows_on_interfaces<'a>(rows: &Selection<'a>) -> Vec<Row<'a>> {
    let rows: Vec<_> = rows.rows().collect();
    let x = |row: Row| row.cell_with(Role::Position).number_or_nan();
    let layer = |row: Row| row.cell_with(Role::Layer).number_or_nan();
    let mut first_sides = Vec::new();
    for pair in rows.windows(2) {
        if x(pair[0]) == x(pair[1]) && layer(pair[0]) < layer(pair[1]) {
            first_sides.push(pair[0]);
        }
    }
    first_sides
}

fn varying_keys(rows: &Selection) -> Vec<AnyColumn> {
    rows.keys().into_iter().filter(|&key| distinct_values(rows, key).len() > 1).collect()
}

fn distinct_values<'a>(rows: &Selection<'a>, key: AnyColumn) -> Vec<Cell<'a>> {
    let mut seen = HashSet::new();
    rows.cells(key).filter(|cell| seen.insert(cell.to_string())).collect()
}

fn values_in_words(rows: &Selection, key: AnyColumn) -> String {
    let values: Vec<String> = distinct_values(rows, key).into_iter().map(written).collect();
    listed_in_part(&values, MOST_VALUES)
}

/// "the rows have time = 0.1 and 0.5; x = 0.25".
fn rows_in_words(rows: &Selection) -> String {
    let keys = rows.keys().into_iter().map(|key| format!("{} = {}", key.name(), values_in_words(rows, key)));
    format!("the rows have {}", keys.collect::<Vec<_>>().join("; "))
}

/// A value as `where` takes it.
fn written(cell: Cell) -> String {
    match cell {
        Cell::Text(text) => format!("\"{text}\""),
        other => format!("{other:.WRITTEN_DIGITS$}"),
    }
}
