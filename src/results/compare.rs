//! Compares two sets of results, joining each table on its keys.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use anyhow::Result;
use polars::prelude::*;

use super::Results;
use super::frame::{EXPERIMENT, Frame, View, column};
use super::selection::label;
use crate::table::{Cell, Kind, Table};

/// Rounding that another platform or engine may bring, as a fraction of a column's scale.
const ROUNDING: f64 = 1e-11;

/// Two numbers agree if they differ by at most `relative` × the larger, plus an absolute allowance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tolerance {
    pub relative: f64,
    /// `None` takes the rounding of the column's own scale, which suits any units.
    pub absolute: Option<f64>,
}

impl Default for Tolerance {
    fn default() -> Self {
        Self { relative: 1e-9, absolute: None }
    }
}

#[derive(Debug)]
pub(crate) struct Change {
    /// The table, the row and the column, in words.
    pub place: String,
    pub old: String,
    pub new: String,
    /// The relative difference; infinite for text, and for a value that came or went.
    pub size: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Comparison {
    pub compared: usize,
    /// Largest first.
    pub values: Vec<Change>,
    pub verdicts: Vec<Change>,
    /// Rows and columns that only one side has.
    pub added: Vec<String>,
    pub removed: Vec<String>,
}

impl Comparison {
    pub(crate) fn of(old: &Results, new: &Results, tolerance: Tolerance) -> Result<Self> {
        let (mut comparison, scales) = (Self::default(), Scales::of([old, new]));
        for table in old.tables().chain(new.tables()).collect::<BTreeSet<_>>() {
            match (old.frames.get(&table), new.frames.get(&table)) {
                (Some(old), Some(new)) => comparison.add_table(table, [old, new], &scales, tolerance)?,
                (old, new) => {
                    let every_row = |frame: Option<&Frame>| {
                        frame.map_or(Vec::new(), |frame| {
                            (0..frame.data.height()).map(|row| describe(table, frame, row)).collect()
                        })
                    };
                    comparison.removed.extend(every_row(old));
                    comparison.added.extend(every_row(new));
                }
            }
        }
        // Numbers come first: they say more than a changed word does.
        comparison
            .values
            .sort_by(|a, b| b.size.is_finite().cmp(&a.size.is_finite()).then(b.size.total_cmp(&a.size)));
        Ok(comparison)
    }

    pub(crate) fn agrees(&self) -> bool {
        self.values.is_empty() && self.verdicts.is_empty() && self.added.is_empty() && self.removed.is_empty()
    }

    fn add_table(
        &mut self,
        table: Table,
        [old, new]: [&Frame; 2],
        scales: &Scales,
        tolerance: Tolerance,
    ) -> Result<()> {
        let mut pairs = Vec::new();
        for rows in join(table, old, new)? {
            match rows {
                (Some(old_row), Some(new_row)) => pairs.push((old_row, new_row)),
                (Some(row), None) => self.removed.push(describe(table, old, row)),
                (None, row) => self.added.extend(row.map(|row| describe(table, new, row))),
            }
        }
        let names = |frame: &Frame| {
            frame.data.columns().iter().map(|column| column.name().to_string()).collect::<BTreeSet<_>>()
        };
        let (old_names, new_names) = (names(old), names(new));
        self.removed.extend(
            old_names.difference(&new_names).map(|name| format!("{}: the column `{name}`", table.name())),
        );
        self.added.extend(
            new_names.difference(&old_names).map(|name| format!("{}: the column `{name}`", table.name())),
        );

        // Which engine ran is a record, not a result.
        for name in
            old_names.intersection(&new_names).filter(|name| ![EXPERIMENT, "engine"].contains(&name.as_str()))
        {
            let views = [old.view(name), new.view(name)];
            for &(old_row, new_row) in &pairs {
                let (before, after) = (views[0].cell(old_row), views[1].cell(new_row));
                self.compared += usize::from(before != Cell::Empty);
                let size = match (before.number(), after.number()) {
                    _ if before == after => continue,
                    (Some(a), Some(b)) if a.is_finite() && b.is_finite() => {
                        let absolute = tolerance
                            .absolute
                            .unwrap_or_else(|| ROUNDING * scales.at(table, old, old_row, name));
                        if (a - b).abs() <= tolerance.relative * a.abs().max(b.abs()) + absolute {
                            continue;
                        }
                        (a - b).abs() / a.abs().max(b.abs())
                    }
                    _ => f64::INFINITY,
                };
                let place = format!("{}: {name}", describe(table, old, old_row));
                let change = Change { place, old: before.to_string(), new: after.to_string(), size };
                if name == "verdict" { &mut self.verdicts } else { &mut self.values }.push(change);
            }
        }
        Ok(())
    }
}

fn describe(table: Table, frame: &Frame, row: usize) -> String {
    let keys = label(table, |key| frame.view(key).cell(row));
    format!(
        "{}: {}{}{keys}",
        table.name(),
        frame.view(EXPERIMENT).cell(row),
        if keys.is_empty() { "" } else { ", " }
    )
}

/// The row numbers that go together, from a full outer join on the keys.
fn join(table: Table, old: &Frame, new: &Frame) -> Result<Vec<(Option<usize>, Option<usize>)>> {
    let keyed = |frame: &Frame, row_name: &str| {
        let views: Vec<View> = [EXPERIMENT].iter().chain(table.keys()).map(|key| frame.view(key)).collect();
        // Rounded keys survive another platform, and numbering the repeats keeps them unique.
        let mut seen: HashMap<String, usize> = HashMap::new();
        let keys = (0..frame.data.height()).map(|row| {
            let key =
                views.iter().map(|view| format!("{:.10}", view.cell(row))).collect::<Vec<_>>().join("\u{1f}");
            let repeats = seen.entry(key.clone()).and_modify(|count| *count += 1).or_default();
            format!("{key}\u{1f}{repeats}")
        });
        let keys: Vec<String> = keys.collect();
        let rows = column(row_name, Kind::Count, &mut (0..keys.len()).map(|row| Cell::Count(row as i64)));
        DataFrame::new(
            keys.len(),
            vec![column("key", Kind::Text, &mut keys.iter().map(|key| Cell::Text(key))), rows],
        )
    };
    let joined = keyed(old, "old")?.full_join(&keyed(new, "new")?, ["key"], ["key"])?;
    let rows = |name: &str| {
        PolarsResult::Ok(
            joined.column(name)?.i64()?.iter().map(|row| row.map(|row| row as usize)).collect::<Vec<_>>(),
        )
    };
    let mut pairs: Vec<_> = rows("old")?.into_iter().zip(rows("new")?).collect();
    pairs.sort();
    Ok(pairs)
}

/// The largest magnitude of each quantity in each experiment.
struct Scales<'a>(BTreeMap<(&'a str, Table, &'a str), f64>);

impl<'a> Scales<'a> {
    fn of(sides: [&'a Results; 2]) -> Self {
        let mut scales = BTreeMap::new();
        for (&table, frame) in sides.into_iter().flat_map(|results| &results.frames) {
            let experiments = frame.view(EXPERIMENT);
            for &(name, _) in table.columns().iter().filter(|column| column.1 == Kind::Number) {
                let view = frame.view(name);
                for row in 0..frame.data.height() {
                    let key = (experiments.cell(row).text().unwrap_or_default(), table, quantity(name));
                    let size = own_scale(frame, row, name)
                        .or(view.cell(row).number())
                        .filter(|size| size.is_finite());
                    let scale = scales.entry(key).or_insert(0.0_f64);
                    *scale = scale.max(size.unwrap_or(0.0).abs());
                }
            }
        }
        Self(scales)
    }

    fn at(&self, table: Table, frame: &Frame, row: usize, name: &str) -> f64 {
        let text = |column: &str| frame.view(column).cell(row).text().unwrap_or_default();
        // A claim's computed value has the scale of the column that it comes from.
        let (table, name) = if table == Table::Claims {
            (Table::named(text("table")).unwrap_or(table), text("column"))
        } else {
            (table, name)
        };
        // A flux is a difference of nearly equal values, so it carries more rounding.
        let weight = if quantity(name) == "flux" { 1e3 } else { 1.0 };
        let shared =
            || self.0.get(&(text(EXPERIMENT), table, quantity(name))).map_or(0.0, |scale| weight * scale);
        own_scale(frame, row, name).unwrap_or_else(shared)
    }
}

/// The fluxes at the two ends share one scale.
fn quantity(column: &str) -> &str {
    if column.starts_with("flux_left") || column.starts_with("flux_right") { "flux" } else { column }
}

/// The scale of a relative error is 1, and a ratio of two inherits their rounding.
fn own_scale(frame: &Frame, row: usize, column: &str) -> Option<f64> {
    match column.split_once('_').unwrap_or((column, "")) {
        ("error" | "difference", _) => Some(1.0),
        ("flux", "error") => Some(1e3),
        ("ratio" | "order", norm) => Some(4.0 / frame.view(&format!("error_{norm}")).cell(row).number()?),
        _ => None,
    }
}
