//! A number for each cell, stored so that eight stretches of the stack are worked on side by side.
//!
//! The cells are cut into [`LANES`] stretches of equal length, and row `j` holds cell `j` of each.
//! A cell's neighbours are then in the same lane of the rows before and after it.

use std::ops::{Deref, DerefMut};

use super::lanes::{LANES, Lanes};

/// It reads as a slice of its rows. Spare cells, which hold zero, fill up the last stretches.
pub(super) struct Field {
    rows: Box<[Lanes]>,
}

/// Where a field keeps one cell.
#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub row: usize,
    pub lane: usize,
}

pub(super) fn row_count(cells: usize) -> usize {
    cells.div_ceil(LANES)
}

impl Seat {
    pub(super) fn of(cell: usize, rows: usize) -> Self {
        Self { row: cell % rows, lane: cell / rows }
    }
}

impl Field {
    pub(super) fn zeros(cells: usize) -> Self {
        Self { rows: vec![Lanes::default(); row_count(cells)].into() }
    }

    pub(super) fn of(values: &[f64]) -> Self {
        let mut field = Self::zeros(values.len());
        field.read(values);
        field
    }

    /// A loop that holds the slice need not look up its address again after each write.
    #[inline(always)]
    pub(super) fn rows(&self) -> &[Lanes] {
        &self.rows
    }

    #[inline(always)]
    pub(super) fn rows_mut(&mut self) -> &mut [Lanes] {
        &mut self.rows
    }

    #[inline(always)]
    pub(super) fn get(&self, seat: Seat) -> f64 {
        self.rows[seat.row].0[seat.lane]
    }

    #[inline(always)]
    pub(super) fn cell(&mut self, seat: Seat) -> &mut f64 {
        &mut self.rows[seat.row].0[seat.lane]
    }

    /// Takes the values of the cells, in their order.
    pub(super) fn read(&mut self, values: &[f64]) {
        for (lane, stretch) in (0..LANES).zip(values.chunks(self.rows.len())) {
            for (row, &value) in self.rows.iter_mut().zip(stretch) {
                row.0[lane] = value;
            }
        }
    }

    /// Gives them back.
    pub(super) fn write(&self, values: &mut [f64]) {
        for (lane, stretch) in (0..LANES).zip(values.chunks_mut(self.rows.len())) {
            for (row, value) in self.rows.iter().zip(stretch) {
                *value = row.0[lane];
            }
        }
    }
}

impl Deref for Field {
    type Target = [Lanes];

    fn deref(&self) -> &[Lanes] {
        &self.rows
    }
}

impl DerefMut for Field {
    fn deref_mut(&mut self) -> &mut [Lanes] {
        &mut self.rows
    }
}
