//! What a figure or a table is about.

use crate::experiment::{Experiment, Norm, Questions, Refine, Setup};
use crate::results::{Results, Selection, Whose};
use crate::table::{Cell, Table, convergence};

/// One experiment, or one of its variants, and its results.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub experiment: &'a Experiment,
    pub variant: Option<usize>,
    pub setup: &'a Setup,
    pub results: &'a Results,
}

impl<'a> Subject<'a> {
    pub(crate) fn rows(self, table: Table) -> Selection<'a> {
        self.results.select(table, Whose { experiment: self.name, variant: self.variant })
    }

    /// "L = 50 µm"; empty where nothing varies.
    pub(crate) fn variant_in_words(self) -> String {
        self.variant.map(|number| self.experiment.variation.in_words(number)).unwrap_or_default()
    }

    pub(crate) fn questions(self) -> Option<&'a Questions> {
        Some(&self.setup.solution.as_ref()?.questions)
    }

    pub(crate) fn convergence(self, refine: Refine) -> Selection<'a> {
        self.rows(Table::Convergence).matching(convergence::REFINE, Cell::Text(refine.name()))
    }

    /// The norm that a convergence study displays first.
    pub(crate) fn norm(self, refine: Refine) -> Norm {
        match self.setup.convergence.iter().find(|study| study.refine == refine) {
            Some(study) => study.norm,
            None => Norm::L2,
        }
    }

    /// The letter for position.
    pub(crate) fn coordinate(self) -> char {
        if self.setup.problem.geometry.power() == 0 { 'x' } else { 'r' }
    }
}

/// The variants of each experiment in turn.
pub(crate) fn by_experiment<'s, 'a>(subjects: &'s [Subject<'a>]) -> impl Iterator<Item = &'s [Subject<'a>]> {
    subjects.chunk_by(|a, b| a.name == b.name && a.variant < b.variant)
}

/// At most so many of `items`, from the first to the last.
pub(crate) fn evenly_chosen<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    let last = items.len() - 1;
    (0..most).map(|pick| items[pick * last / (most - 1).max(1)]).collect()
}
