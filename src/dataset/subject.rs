//! What a figure or a table is about.

use super::condition::Condition;
use crate::experiment::{Experiment, Norm, Questions, Refine, Setup};
use crate::numeric::max_abs;
use crate::results::{Results, Selection, Whose};
use crate::table::{AnyColumn, Cell, Dimension, Scale, Table, accuracy, balance, convergence};

/// Empirical: the solution is not known to less than this fraction of its scale, however it was found.
const NOISE: f64 = 1e-12;
/// Empirical: a tenth of the usual tolerance, as a fraction of the range of `u`.
const RESOLUTION: f64 = 1e-5;

/// One experiment, or one of its variants, and its results.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub name: &'a str,
    pub title: &'a str,
    pub experiment: &'a Experiment,
    pub variant: Option<usize>,
    pub setup: &'a Setup,
    pub results: &'a Results,
    /// Each holds in every table that has its column.
    pub conditions: &'a [Condition],
}

impl<'a> Subject<'a> {
    pub(crate) fn rows(self, table: Table) -> Selection<'a> {
        let mut rows = self.results.select(table, Whose { experiment: self.name, variant: self.variant });
        for condition in self.conditions {
            // The call that gave a condition has checked it.
            if let Some(column) = table.find_column(&condition.name)
                && let Ok(choices) = condition.wanted(column, self.experiment)
            {
                rows = rows.meeting_any(column, &choices);
            }
        }
        rows
    }

    /// With all its rows.
    pub(crate) fn whole(self) -> Self {
        Self { conditions: &[], ..self }
    }

    /// The value that a parameter has here.
    pub(crate) fn parameter(self, name: &str) -> Option<f64> {
        let position = self.experiment.vocabulary.parameters.keys().position(|own| own == name)?;
        self.setup.parameters.get(position).copied()
    }

    /// The size below which a number in this column is only rounding; 0 unless it is of the solution in time.
    pub(crate) fn noise(self, column: AnyColumn) -> f64 {
        if !matches!(column.scale(), Scale::Solution | Scale::Exact) {
            return 0.0;
        }
        let largest = |column| max_abs(self.whole().rows(Table::Balance).numbers(column));
        let scale = match column.dimension() {
            Dimension::Flux => largest(balance::FLUX_LEFT).max(largest(balance::FLUX_RIGHT)),
            Dimension::Content => largest(balance::CONTENT),
            _ if column.role().is_reservoir() => {
                max_abs(self.whole().rows(column.table()).cells(column).map(Cell::number_or_nan))
            }
            _ => max_abs(self.whole().rows(Table::Accuracy).numbers(accuracy::RANGE)),
        };
        NOISE * scale
    }

    /// For a scheme's values of `u`, the size of the last digit that is worth showing.
    pub(crate) fn resolution(self, column: AnyColumn) -> Option<f64> {
        if !matches!(column.scale(), Scale::Solution) || column.dimension() != Dimension::Value {
            return None;
        }
        let range = self.whole().rows(Table::Accuracy).first()?.number(accuracy::RANGE);
        Some(RESOLUTION * range)
    }

    /// The name of a layer, counted from 1, if it has one.
    pub(crate) fn layer_name(self, layer: usize) -> Option<&'a str> {
        let name = self.experiment.layer_names.get(layer.checked_sub(1)?)?;
        (!name.is_empty()).then_some(name)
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
