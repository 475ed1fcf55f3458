//! The LU factorisation of `diag(d) + K`, by the Thomas algorithm without its subtraction.
//!
//! With links `(l[p], r[p])`, row `p` is `−l[p−1], d[p] + r[p−1] + l[p], −r[p]`. The usual pivot,
//! `diagonal − lower × upper / previous`, cancels when conduction dwarfs storage, as it does on fine
//! meshes, in thin metal layers and at late times. As in the algorithm of Grassmann, Taksar and
//! Heyman, we carry only each pivot's excess over its link, and every term stays positive:
//!
//! ```text
//! excess[p] = d[p] + r[p−1] excess[p−1] / pivot[p−1],    pivot[p] = excess[p] + l[p].
//! ```
//!
//! For the same reason, the flows of a right side are not differenced before they are eliminated.

use std::ops::{Add, Mul, Sub};

use super::matrices::Link;
use crate::numeric::{Complex, reciprocal};

/// A real or a complex number.
pub(super) trait Scalar:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    fn inverse(self) -> Self;
}

impl Scalar for f64 {
    fn inverse(self) -> Self {
        self.recip()
    }
}

impl Scalar for Complex {
    fn inverse(self) -> Self {
        reciprocal(self)
    }
}

/// A right side, `gains[p] + flows[p−1] − flows[p]`.
#[derive(Clone, Debug)]
pub(super) struct Rates {
    /// One for each cell.
    pub gains: Vec<f64>,
    /// One for each link, positive to the right.
    pub flows: Vec<f64>,
}

impl Rates {
    pub(super) fn zero(cells: usize) -> Self {
        Self { gains: vec![0.0; cells], flows: vec![0.0; cells - 1] }
    }

    /// The right side of one unknown cell.
    pub(super) fn net(&self, cell: usize) -> f64 {
        self.gains[cell] + (self.flows[cell - 1] - self.flows[cell])
    }

    pub(super) fn scale(&mut self, factor: f64) {
        for rate in self.gains.iter_mut().chain(&mut self.flows) {
            *rate *= factor;
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot<T> {
    /// `1 / pivot`.
    pub inverse: T,
    /// `excess / pivot`: the share of a flow out of this cell that the cells up to it can supply.
    pub supplied: T,
}

#[derive(Default)]
pub(super) struct Factors<T> {
    /// One for each unknown; the first is that of cell 1.
    pub pivots: Vec<Pivot<T>>,
}

impl Factors<f64> {
    pub(super) fn are_positive(&self) -> bool {
        self.pivots.iter().all(|pivot| pivot.inverse > 0.0)
    }
}

impl<T: Scalar> Factors<T> {
    pub(super) fn new(links: &[Link], diagonal: impl Fn(usize) -> T) -> Self {
        let mut factors = Self { pivots: Vec::new() };
        factors.factorise(links, diagonal);
        factors
    }

    /// Keeps the memory: on a large mesh, fresh pages would cost as much as the arithmetic.
    pub(super) fn factorise(&mut self, links: &[Link], diagonal: impl Fn(usize) -> T) {
        // A drive supplies any flow.
        let mut supplied = T::from(1.0);
        self.pivots.clear();
        self.pivots.extend((1..links.len()).map(|cell| {
            let excess = diagonal(cell) + supplied * links[cell - 1].right;
            let inverse = (excess + links[cell].left).inverse();
            supplied = excess * inverse;
            Pivot { inverse, supplied }
        }));
    }

    /// Writes the unknown cells of `solution`. The links are those that were factorised.
    pub(super) fn solve(&self, links: &[Link], right_side: &Rates, solution: &mut [T]) {
        let Rates { gains, flows } = right_side;
        let rows = (1..links.len()).zip(&self.pivots);

        // The forward sweep. `arriving` would enter the next cell if its value were zero.
        let mut arriving = T::from(flows[0]);
        for (cell, pivot) in rows.clone() {
            let held = arriving + gains[cell];
            solution[cell] = (held - flows[cell]) * pivot.inverse;
            arriving = held * (pivot.inverse * links[cell].left) + pivot.supplied * flows[cell];
        }

        // Back substitution.
        let mut next = T::from(0.0);
        for (cell, pivot) in rows.rev() {
            next = solution[cell] + next * (pivot.inverse * links[cell].right);
            solution[cell] = next;
        }
    }
}
