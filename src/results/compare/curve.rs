//! A profile or a history, read between its samples.

use std::collections::BTreeMap;

use crate::accuracy::Bounded;
use crate::numeric::{max_abs, polynomial_through};
use crate::results::{Row, Selection};
use crate::table::{AnyColumn, Role, Table};

/// Empirical: two positions this close, as a fraction of the largest, are one but for rounding.
const SAME_POSITION: f64 = 1e-13;

/// Pairs of position and value, sorted.
#[derive(Default)]
pub(super) struct Curve(Vec<(f64, f64)>);

/// The curves of one column, by the rounded keys that tell them apart.
pub(super) struct Curves(BTreeMap<String, Curve>);

/// What a table's curves run along, and what tells them apart.
fn layout(table: Table) -> (Role, &'static [Role]) {
    match table {
        Table::ProbeHistory => (Role::When, &[Role::Position, Role::Layer]),
        Table::BalanceHistory => (Role::When, &[]),
        _ => (Role::Position, &[Role::When, Role::Layer]),
    }
}

fn name_of_curve(row: Row) -> String {
    let (_, keys) = layout(row.table);
    keys.iter().map(|&key| format!("{:.10} ", row.cell_with(key))).collect()
}

impl Curves {
    pub(super) fn of(rows: &Selection, column: AnyColumn) -> Self {
        let (along, _) = layout(rows.table);
        let mut curves: BTreeMap<String, Curve> = BTreeMap::new();
        for row in rows.rows() {
            if let Some(position) = row.cell_with(along).number()
                && let Some(value) = row.cell(column).number()
            {
                curves.entry(name_of_curve(row)).or_default().0.push((position, value));
            }
        }
        for Curve(points) in curves.values_mut() {
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            points.dedup_by_key(|point| point.0);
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
        let (along, _) = layout(row.table);
        self.0.get(&name_of_curve(row))?.read(row.cell_with(along).number()?)
    }

    /// The most that any curve departs from the straight lines between its samples.
    pub(super) fn sag(&self) -> f64 {
        // A parabola departs from the chord over one interval a quarter as far as from that over two.
        let sag =
            |three: &[(f64, f64)]| (three[1].1 - polynomial_through(&[three[0], three[2]], three[1].0)) / 4.0;
        max_abs(self.0.values().flat_map(|curve| curve.0.windows(3)).map(sag))
    }
}

impl Curve {
    /// `None` beyond the ends of the curve.
    fn read(&self, position: f64) -> Option<Bounded> {
        let points = &self.0;
        let rounding = SAME_POSITION * max_abs([points.first()?.0, points.last()?.0]);
        let next = points.partition_point(|point| point.0 < position - rounding);
        let after = *points.get(next)?;
        if after.0 - position <= rounding {
            return Some(Bounded { value: after.1, error: 0.0 });
        }
        let before = points[next.checked_sub(1)?];

        // The cubic through the nearest four samples, judged by how far the two parabolas within it
        // miss the fourth. That is tiny on a smooth curve, and at least the height of any jump.
        let first = next.saturating_sub(2).min(points.len().saturating_sub(4));
        let Some(&[a, b, c, d]) = points[first..].first_chunk() else {
            let value = polynomial_through(&[before, after], position);
            return Some(Bounded { value, error: (after.1 - before.1).abs() });
        };
        let misses = [d.1 - polynomial_through(&[a, b, c], d.0), a.1 - polynomial_through(&[b, c, d], a.0)];
        Some(Bounded { value: polynomial_through(&[a, b, c, d], position), error: max_abs(misses) })
    }
}
