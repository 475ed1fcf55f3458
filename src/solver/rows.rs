//! The linear part of an operator in the paper's form, `du/dt = A u + b`.

use super::matrices::Matrices;
use super::operator::Operator;

/// One row of `du/dt = A u + b`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The coefficient of the unknown before; 0 in the first row.
    pub lower: f64,
    /// The coefficient of the row's own unknown.
    pub diagonal: f64,
    /// The coefficient of the unknown after; 0 in the last row.
    pub upper: f64,
    /// The entry of `b` at time 0, without sources that depend on `t` or `u`.
    pub constant: f64,
}

impl Operator<'_> {
    /// The paper's rows, one for each unknown.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row> + '_ {
        let Matrices { mass, loss, links } = &self.matrices;
        let unknowns = self.cells.unknowns();
        let drives = self.problem().drives(0.0);
        unknowns.clone().map(move |cell| {
            let before = links[cell - 1];
            let after = links[cell];
            let mut lower = before.left;
            let mut upper = after.right;
            // A neighbour that holds a drive is known, and moves into `b`.
            let mut from_drives = 0.0;
            if cell == unknowns.start {
                from_drives = lower * drives.left;
                lower = 0.0;
            }
            if cell + 1 == unknowns.end {
                from_drives += upper * drives.right;
                upper = 0.0;
            }
            Row {
                lower: lower / mass[cell],
                diagonal: -(before.right + after.left + loss[cell]) / mass[cell],
                upper: upper / mass[cell],
                constant: (from_drives + self.steady_sources[cell]) / mass[cell],
            }
        })
    }
}
