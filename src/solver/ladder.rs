//! Tridiagonal elimination without subtraction.
//!
//! The usual pivot, `diagonal − lower × upper / previous`, cancels when conduction dwarfs storage,
//! as it does on fine meshes, in thin metal layers and at late times. Carrying only each pivot's
//! excess over its link keeps every term positive. For the same reason, flows are not differenced
//! before they are eliminated.

use std::ops::{Add, Mul, Sub};

use super::System;
use crate::numeric::{Complex, reciprocal};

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

#[derive(Clone, Copy, Debug)]
pub(super) struct Pivot<T> {
    pub inverse: T,
    /// The share of a flow out of this cell that the cells up to it can supply.
    pub supplied: T,
}

/// The factors of `diag(shunt) + K`, where `K` is the conduction between cells.
pub(super) struct Ladder<'a, T> {
    system: &'a System<'a>,
    /// One for each unknown.
    pub pivots: Vec<Pivot<T>>,
}

impl<'a, T: Scalar> Ladder<'a, T> {
    pub(super) fn factor(system: &'a System, shunt: impl Fn(usize) -> T) -> Self {
        let mut ladder = Self::empty(system);
        ladder.refactor(shunt);
        ladder
    }

    pub(super) fn empty(system: &'a System) -> Self {
        Self { system, pivots: Vec::new() }
    }

    /// Keeps the memory: on a large mesh, fresh pages would cost as much as the arithmetic.
    pub(super) fn refactor(&mut self, shunt: impl Fn(usize) -> T) {
        let (system, mut supplied) = (self.system, T::from(1.0));
        let pivots = system.unknown_cells().map(|cell| {
            let excess = shunt(cell) + supplied * system.links[cell - 1].right;
            let inverse = (excess + system.links[cell].left).inverse();
            supplied = excess * inverse;
            Pivot { inverse, supplied }
        });
        self.pivots.clear();
        self.pivots.extend(pivots);
    }

    /// Solves for the right side `gains[p] + flows[p−1] − flows[p]`, writing the unknown cells of `out`.
    pub(super) fn solve(&self, gains: &[f64], flows: &[f64], out: &mut [T]) {
        let (cells, links) = (self.system.unknown_cells(), &self.system.links);
        let mut arriving = T::from(flows[0]);
        for (cell, pivot) in cells.clone().zip(&self.pivots) {
            let held = arriving + gains[cell];
            out[cell] = (held - flows[cell]) * pivot.inverse;
            arriving = held * (pivot.inverse * links[cell].left) + pivot.supplied * flows[cell];
        }
        let mut next = T::from(0.0);
        for (cell, pivot) in cells.zip(&self.pivots).rev() {
            next = out[cell] + next * (pivot.inverse * links[cell].right);
            out[cell] = next;
        }
    }
}
