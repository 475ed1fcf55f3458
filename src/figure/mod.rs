//! Figures, drawn from the frames.

mod export;
mod kinds;
mod plot;

pub(crate) use export::ImageFormat;
pub(crate) use plot::Drawing;
pub(crate) use plot::font::embedded as embedded_font;

use crate::experiment::{Experiment, Norm, Refine};
use crate::results::{Results, Selection};
use crate::table::{Cell, Table, convergence};
use plot::{Label, Plot};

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
        self.experiment
            .convergence
            .iter()
            .find(|study| study.refine == refine)
            .map_or(Norm::L2, |study| study.norm)
    }

    /// The letter for position.
    pub(crate) fn coordinate(self) -> char {
        if self.experiment.problem.geometry.power() == 0 { 'x' } else { 'r' }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FigureKind {
    Layers,
    Regions,
    Gershgorin,
    Profiles,
    Probes,
    Fluxes,
    Content,
    Convergence(Refine),
    Thresholds,
    Radius,
    Growth,
}

impl FigureKind {
    pub(crate) const ALL: &[(&str, Self)] = &[
        ("layers", Self::Layers),
        ("regions", Self::Regions),
        ("gershgorin", Self::Gershgorin),
        ("profiles", Self::Profiles),
        ("probes", Self::Probes),
        ("fluxes", Self::Fluxes),
        ("content", Self::Content),
        ("convergence", Self::Convergence(Refine::Space)),
        ("time_convergence", Self::Convergence(Refine::Time)),
        ("thresholds", Self::Thresholds),
        ("spectral_radius", Self::Radius),
        ("growth", Self::Growth),
    ];

    /// The rows that the figure mainly shows. Without any, there is no figure.
    pub(crate) fn data(self, subject: Subject<'_>) -> Selection<'_> {
        match self {
            Self::Layers | Self::Regions => subject.rows(Table::Layers),
            Self::Gershgorin => subject.rows(Table::Conditions),
            Self::Profiles => subject.rows(Table::Profiles),
            Self::Probes => subject.rows(Table::ProbeHistory),
            Self::Fluxes | Self::Content => subject.rows(Table::BalanceHistory),
            Self::Convergence(refine) => subject.convergence(refine),
            Self::Thresholds => subject.rows(Table::Sweep),
            Self::Radius => subject.rows(Table::Eigenvalues),
            Self::Growth => subject.rows(Table::Growth),
        }
    }

    /// Draws the figure, with panels for each subject. `norm` applies to convergence.
    pub(crate) fn draw(self, subjects: &[Subject], norm: Option<Norm>) -> Drawing {
        let mut plot = Plot::default();
        for &subject in subjects {
            let first = plot.panels.len();
            match self {
                Self::Layers => return kinds::schematic::draw(subject),
                Self::Regions => {}
                Self::Gershgorin => kinds::gershgorin::add(&mut plot, subject),
                Self::Profiles => kinds::profiles::add(&mut plot, subject, subjects),
                Self::Probes => kinds::history::add_probes(&mut plot, subject),
                Self::Fluxes => kinds::history::add_fluxes(&mut plot, subject),
                Self::Content => kinds::history::add_content(&mut plot, subject),
                Self::Convergence(refine) => {
                    kinds::convergence::add(&mut plot, subject, refine, norm.unwrap_or(subject.norm(refine)))
                }
                Self::Thresholds => kinds::thresholds::add(&mut plot, subject),
                Self::Radius => kinds::radius::add(&mut plot, subject),
                Self::Growth => kinds::growth::add(&mut plot, subject),
            }
            for panel in plot.panels[first..].iter_mut().filter(|_| subjects.len() > 1) {
                let mut title = Label::default()
                    .then_text(subject.title)
                    .then_text(if panel.title.0.is_empty() { "" } else { ", " });
                title.0.append(&mut panel.title.0);
                panel.title = title;
            }
        }
        if self == Self::Regions {
            kinds::regions::add(&mut plot);
        }
        plot.draw()
    }
}
