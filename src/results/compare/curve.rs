//! A profile or a history, read between its samples.

use std::collections::BTreeMap;

use super::KEY_DIGITS;
use crate::numeric::{Bounded, max_abs, polynomial_through};
use crate::results::{Row, Selection};
use crate::table::{AnyColumn, Role, Table};

/// Empirical: two positions this close, as a fraction of the largest, are one but for rounding.
const SAME_POSITION: f64 = 1e-13;
/// Derived: a parabola departs this many times as far from the chord over two intervals as over one.
const SAG_RATIO: f64 = 4.0;

#[derive(Clone, Copy)]
struct Sample {
    position: f64,
    value: f64,
}

/// Samples, sorted by position.
#[derive(Default)]
struct Curve(Vec<Sample>);

/// The curves of one column, by the rounded keys that tell them apart.
pub(super) struct Curves(BTreeMap<String, Curve>);

/// What a table's curves run along.
fn abscissa(table: Table) -> Role {
    match table {
        Table::ProbeHistory | Table::BalanceHistory => Role::When,
        _ => Role::Position,
    }
}

/// What tells a table's curves apart.
fn curve_keys(table: Table) -> &'static [Role] {
    match table {
        Table::ProbeHistory => &[Role::Position, Role::Layer],
        Table::BalanceHistory => &[],
        _ => &[Role::When, Role::Layer],
    }
}

fn name_of_curve(row: Row) -> String {
    curve_keys(row.table).iter().map(|&key| format!("{:.KEY_DIGITS$} ", row.cell_with(key))).collect()
}

impl Curves {
    pub(super) fn of(rows: &Selection, column: AnyColumn) -> Self {
        let along = abscissa(rows.table);
        let mut curves: BTreeMap<String, Curve> = BTreeMap::new();
        for row in rows.rows() {
            if let Some(position) = row.cell_with(along).number()
                && let Some(value) = row.cell(column).number()
            {
                curves.entry(name_of_curve(row)).or_default().0.push(Sample { position, value });
            }
        }
        for Curve(samples) in curves.values_mut() {
            samples.sort_by(|a, b| a.position.total_cmp(&b.position));
            samples.dedup_by_key(|sample| sample.position);
        }
        Self(curves)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether there is a curve with the keys of this row of another table.
    pub(super) fn has_curve_of(&self, row: Row) -> bool {
        self.0.contains_key(&name_of_curve(row))
    }

    /// The value where this row of another table lies, with what interpolating it may cost.
    pub(super) fn read_at(&self, row: Row) -> Option<Bounded> {
        let position = row.cell_with(abscissa(row.table)).number()?;
        self.0.get(&name_of_curve(row))?.read(position)
    }

    /// The most that any curve departs from the straight lines between its samples.
    pub(super) fn sag(&self) -> f64 {
        let triples = self.0.values().flat_map(|curve| curve.0.windows(3));
        max_abs(triples.map(|three| three[1].departure_from([three[0], three[2]]) / SAG_RATIO))
    }
}

impl Curve {
    /// `None` beyond the ends of the curve.
    fn read(&self, position: f64) -> Option<Bounded> {
        let samples = &self.0;
        let rounding = SAME_POSITION * max_abs([samples.first()?.position, samples.last()?.position]);
        let next = samples.partition_point(|sample| sample.position < position - rounding);
        let after = *samples.get(next)?;
        if after.position - position <= rounding {
            return Some(Bounded { value: after.value, error: 0.0 });
        }
        let before = samples[next.checked_sub(1)?];

        // The cubic through the nearest four samples, judged by how far the two parabolas within it
        // miss the fourth. That is tiny on a smooth curve, and at least the height of any jump.
        let first = next.saturating_sub(2).min(samples.len().saturating_sub(4));
        let Some(&[a, b, c, d]) = samples[first..].first_chunk() else {
            let value = interpolate([before, after], position);
            return Some(Bounded { value, error: (after.value - before.value).abs() });
        };
        let error = max_abs([d.departure_from([a, b, c]), a.departure_from([b, c, d])]);
        Some(Bounded { value: interpolate([a, b, c, d], position), error })
    }
}

impl Sample {
    /// How far it lies above the polynomial through `others`.
    fn departure_from<const N: usize>(self, others: [Self; N]) -> f64 {
        self.value - interpolate(others, self.position)
    }
}

fn interpolate<const N: usize>(samples: [Sample; N], position: f64) -> f64 {
    polynomial_through(&samples.map(|sample| (sample.position, sample.value)), position)
}
