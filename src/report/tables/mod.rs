//! The tables that a notebook can place.

mod cells;
mod chosen;
mod claims;
mod entry;
mod estimate;
mod grid;
mod listing;
mod mark;
mod overview;
mod shown;
mod side_by_side;
mod specs;
mod written;

pub(super) use cells::Claims;
pub(super) use chosen::{Digits, Layout};
pub(super) use claims::{claims_by_source, every_claim, worst_first};
pub(super) use grid::{Entry, Grid};
pub(super) use mark::{computed_text, symbol, tolerance_text};
pub(super) use overview::link_titles;

use crate::dataset::Subject;
use crate::experiment::{Norm, Refine};
use crate::results::Selection;
use crate::solver::Scheme;
use crate::table::{Cell, Table, convergence};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TableKind {
    Overview,
    Layers,
    Accuracy,
    Mesh,
    Probes,
    Balance,
    Outputs,
    Events,
    Extremes,
    Variants,
    Residuals,
    Fit,
    FitCorrelation,
    FitSummary,
    Steady,
    Convergence(Refine),
    Expansion,
    Limits,
    Conditions,
    Radius,
    Sweep,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct TableOptions {
    pub scheme: Option<Scheme>,
    pub norm: Option<Norm>,
}

impl TableKind {
    pub(super) const ALL: &[(&str, Self)] = &[
        ("overview", Self::Overview),
        ("layers", Self::Layers),
        ("accuracy", Self::Accuracy),
        ("mesh", Self::Mesh),
        ("probes", Self::Probes),
        ("balance", Self::Balance),
        ("outputs", Self::Outputs),
        ("events", Self::Events),
        ("extremes", Self::Extremes),
        ("variants", Self::Variants),
        ("residuals", Self::Residuals),
        ("fit", Self::Fit),
        ("fit_correlation", Self::FitCorrelation),
        ("fit_summary", Self::FitSummary),
        ("steady", Self::Steady),
        ("convergence", Self::Convergence(Refine::Space)),
        ("time_convergence", Self::Convergence(Refine::Time)),
        ("expansion", Self::Expansion),
        ("limits", Self::Limits),
        ("conditions", Self::Conditions),
        ("spectral_radius", Self::Radius),
        ("sweep", Self::Sweep),
    ];

    pub(super) fn data(self, subject: Subject<'_>) -> Selection<'_> {
        match self {
            Self::Convergence(refine) => subject.convergence(refine),
            _ => subject.rows(self.table()),
        }
    }

    /// The data, of one scheme alone if the options name one.
    pub(super) fn chosen_data(self, subject: Subject<'_>, options: TableOptions) -> Selection<'_> {
        let rows = self.data(subject);
        match options.scheme {
            Some(scheme) => rows.matching(convergence::SCHEME, Cell::Text(scheme.name())),
            None => rows,
        }
    }

    pub(super) fn table(self) -> Table {
        match self {
            Self::Convergence(_) => Table::Convergence,
            Self::Overview | Self::Layers => Table::Layers,
            Self::Accuracy => Table::Accuracy,
            Self::Mesh => Table::Mesh,
            Self::Probes => Table::Probes,
            Self::Balance => Table::Balance,
            Self::Outputs => Table::Outputs,
            Self::Events => Table::Events,
            Self::Extremes => Table::Extremes,
            Self::Variants => Table::Variants,
            Self::Residuals => Table::Residuals,
            Self::Fit => Table::Fit,
            Self::FitCorrelation => Table::FitCorrelation,
            Self::FitSummary => Table::FitSummary,
            Self::Steady => Table::Steady,
            Self::Expansion => Table::Expansion,
            Self::Limits => Table::Limits,
            Self::Conditions => Table::Conditions,
            Self::Radius => Table::SpectralRadius,
            Self::Sweep => Table::Sweep,
        }
    }

    /// Whether the table has a pair of columns for each experiment or scheme, as the paper's do.
    pub(super) fn is_side_by_side(self, options: TableOptions, subjects: &[Subject]) -> bool {
        let is_varied = subjects.iter().any(|subject| subject.variant.is_some());
        matches!(self, Self::Convergence(_))
            && !is_varied
            && (subjects.len() > 1 || options.scheme.is_some() || options.norm.is_some())
    }

    pub(super) fn grid(self, subjects: &[Subject], options: TableOptions, claims: &Claims) -> Grid {
        match self {
            Self::Convergence(refine) if self.is_side_by_side(options, subjects) => {
                side_by_side::grid(subjects, refine, options, claims)
            }
            Self::Overview => overview::grid(subjects, claims),
            _ => listing::grid(self, subjects, options, claims),
        }
    }
}
