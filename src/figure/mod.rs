//! Figures, drawn from the frames.

mod export;
mod kinds;
mod plot;
mod subject;

pub(crate) use export::ImageFormat;
pub(crate) use plot::Drawing;
pub(crate) use plot::font::embedded as embedded_font;
pub(crate) use subject::Subject;

use crate::experiment::{Norm, Refine};
use crate::results::Selection;
use crate::table::Table;
use plot::{Label, Panel, Plot};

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

    /// What a notebook calls it.
    pub(crate) fn name(self) -> &'static str {
        match Self::ALL.iter().find(|&&(_, kind)| kind == self) {
            Some(&(name, _)) => name,
            None => "",
        }
    }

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
                Self::Probes => kinds::probes::add(&mut plot, subject),
                Self::Fluxes => kinds::fluxes::add(&mut plot, subject),
                Self::Content => kinds::content::add(&mut plot, subject),
                Self::Convergence(refine) => {
                    kinds::convergence::add(&mut plot, subject, refine, norm.unwrap_or(subject.norm(refine)))
                }
                Self::Thresholds => kinds::thresholds::add(&mut plot, subject),
                Self::Radius => kinds::radius::add(&mut plot, subject),
                Self::Growth => kinds::growth::add(&mut plot, subject),
            }
            if subjects.len() > 1 {
                for panel in &mut plot.panels[first..] {
                    put_before_title(panel, subject.title);
                }
            }
        }
        // The regions are the same for every experiment, and need none.
        if self == Self::Regions {
            kinds::regions::add(&mut plot);
        }
        plot.draw()
    }
}

fn put_before_title(panel: &mut Panel, text: &str) {
    let mut title = Label::default().then_text(text);
    if !panel.title.0.is_empty() {
        title = title.then_text(", ");
    }
    title.0.append(&mut panel.title.0);
    panel.title = title;
}
