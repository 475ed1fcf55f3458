//! The linear part of an operator, in the rows of a [`Field`].
//!
//! A drive has no links here, and the equation `0 = drive − v` of its own. What its link takes from the cell
//! beside it is part of that cell's leak, and what it brings is part of the gains. Spare cells have `0 = −v`.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::field::{Field, Seat, row_count};
use super::lanes::{LANES, Lanes};
use super::matrices::Matrices;
use crate::problem::{Ends, Side};

pub(super) struct Bands {
    pub rows: Vec<BandRow>,
    drives: Ends<Drive>,
}

/// Cell `p` gains `source − leak · v[p]`, and passes `left · v[p] − right · v[p+1]` on to the next.
#[derive(Clone, Copy, Default)]
pub(super) struct BandRow {
    pub mass: Lanes,
    pub leak: Lanes,
    pub left: Lanes,
    pub right: Lanes,
    source: Lanes,
}

struct Drive {
    seat: Seat,
    /// The cell beside it, and what that gains for each unit of the drive.
    beside: Seat,
    pull: f64,
}

impl Bands {
    pub(super) fn new(matrices: &Matrices, steady_sources: &[f64]) -> Self {
        let Matrices { mass, loss, links } = matrices;
        let last = mass.len() - 1;
        let seat = |cell: usize| Seat::of(cell, row_count(mass.len()));
        let mut rows =
            vec![BandRow { leak: Lanes([1.0; LANES]), ..BandRow::default() }; row_count(mass.len())];
        for cell in 1..last {
            let Seat { row, lane } = seat(cell);
            let row = &mut rows[row];
            row.mass.0[lane] = mass[cell];
            row.source.0[lane] = steady_sources[cell];
            row.leak.0[lane] = loss[cell];
            if cell == 1 {
                row.leak.0[lane] += links[0].right;
            }
            if cell == last - 1 {
                row.leak.0[lane] += links[cell].left;
            } else {
                row.left.0[lane] = links[cell].left;
                row.right.0[lane] = links[cell].right;
            }
        }
        let left = Drive { seat: seat(0), beside: seat(1), pull: links[0].left };
        let right = Drive { seat: seat(last), beside: seat(last - 1), pull: links[last - 1].right };
        Self { rows, drives: Ends { left, right } }
    }

    /// Sets the two drives' own cells.
    #[inline(always)]
    pub(super) fn set_drives(&self, values: Ends<f64>, field: &mut Field) {
        for side in Side::BOTH {
            *field.cell(self.drives[side].seat) = values[side];
        }
    }

    /// Adds what the drives bring to `gains`.
    #[inline(always)]
    pub(super) fn add_drives(&self, values: Ends<f64>, gains: &mut Field) {
        for side in Side::BOTH {
            let Drive { beside, pull, .. } = self.drives[side];
            *gains.cell(beside) += pull * values[side];
        }
        // This comes last, since with no unknowns each drive is beside the other.
        self.set_drives(values, gains);
    }

    /// Makes room for other drives, in gains that hold nothing else.
    #[inline(always)]
    pub(super) fn clear_drives(&self, gains: &mut Field) {
        for side in Side::BOTH {
            *gains.cell(self.drives[side].beside) = 0.0;
        }
    }
}

/// What the cells gain by conduction, decay and the steady sources, one row after another.
pub(super) struct Transport<'a, S: Simd> {
    state: &'a [Lanes],
    /// The flows into the row that comes next, and out of the last row.
    inflow: f64x8<S>,
    last_outflow: f64x8<S>,
}

impl<'a, S: Simd> Transport<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, bands: &Bands, state: &'a [Lanes]) -> Self {
        let last = state.len() - 1;
        // The cell after a stretch's last is the first of the next lane.
        let wrapped = state[0].on(simd).shift_elements_left::<1>(0.0);
        let last_outflow = bands.rows[last].outflow(state[last].on(simd), wrapped);
        Self { state, inflow: last_outflow.shift_elements_right::<1>(0.0), last_outflow }
    }

    /// The rows must be asked for in order, from the first.
    #[inline(always)]
    pub(super) fn next(&mut self, simd: S, row: usize, band: &BandRow) -> f64x8<S> {
        let own = self.state[row].on(simd);
        let outflow = match self.state.get(row + 1) {
            Some(next) => band.outflow(own, next.on(simd)),
            None => self.last_outflow,
        };
        let gain = band.source.on(simd) - band.leak.on(simd) * own + (self.inflow - outflow);
        self.inflow = outflow;
        gain
    }
}

impl BandRow {
    #[inline(always)]
    fn outflow<S: Simd>(&self, own: f64x8<S>, next: f64x8<S>) -> f64x8<S> {
        self.left.on(own.simd) * own - self.right.on(own.simd) * next
    }

    /// That of `storage · M + L − diag(slopes)`.
    #[inline(always)]
    pub(super) fn diagonal<S: Simd>(&self, simd: S, storage: f64, slopes: &Lanes) -> f64x8<S> {
        self.mass.on(simd) * storage + self.leak.on(simd) - slopes.on(simd)
    }
}
