//! What a figure or a table is about.

use crate::experiment::{Experiment, Norm, Refine};
use crate::results::{Results, Selection};
use crate::table::{Cell, Table, convergence};

/// One experiment and its results.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub experiment: &'a Experiment,
    pub results: &'a Results,
}

impl<'a> Subject<'a> {
    pub(crate) fn rows(self, table: Table) -> Selection<'a> {
        self.results.select(table, self.name)
    }

    pub(crate) fn convergence(self, refine: Refine) -> Selection<'a> {
        self.rows(Table::Convergence).matching(convergence::REFINE, Cell::Text(refine.name()))
    }

    /// The norm that a convergence study displays first.
    pub(crate) fn norm(self, refine: Refine) -> Norm {
        match self.experiment.convergence.iter().find(|study| study.refine == refine) {
            Some(study) => study.norm,
            None => Norm::L2,
        }
    }

    /// The letter for position.
    pub(crate) fn coordinate(self) -> char {
        if self.experiment.problem.geometry.power() == 0 { 'x' } else { 'r' }
    }
}
