//! Figures: the ready-made `kinds`, an author's own `chart`, and an author's `picture`. The first two are made of
//! the curves and panels of `plot`, and take the same `options`.

pub(crate) mod chart;
mod export;
mod kinds;
mod options;
mod picture;
mod plot;

pub(crate) use export::ImageFormat;
pub(crate) use kinds::measured::Panels;
pub(crate) use options::{AxisOptions, FigureOptions, Legend};
pub(crate) use picture::Picture;
pub(crate) use plot::font::embedded as embedded_font;
pub(crate) use plot::style::{NARROW, POINTS_IN_A_MILLIMETRE, WIDE};
pub(crate) use plot::{Arrangement, Drawing, Scale, Sharing};

use crate::dataset::{Subject, by_experiment};
use crate::experiment::{Norm, Refine};
use crate::numeric::evenly_chosen;
use crate::results::Selection;
use crate::solver::Options;
use crate::table::Table;
use plot::{Label, Panel, Plot};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FigureKind {
    Layers,
    Regions,
    Gershgorin,
    Profiles,
    Map,
    Probes,
    Fluxes,
    Content,
    Reservoirs,
    Outputs,
    Trends,
    Measured(Panels),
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
        ("map", Self::Map),
        ("probes", Self::Probes),
        ("fluxes", Self::Fluxes),
        ("content", Self::Content),
        ("reservoirs", Self::Reservoirs),
        ("outputs", Self::Outputs),
        ("trends", Self::Trends),
        ("fit", Self::Measured(Panels::Both)),
        ("measured", Self::Measured(Panels::Data)),
        ("residuals", Self::Measured(Panels::Residuals)),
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
            Self::Fluxes | Self::Content | Self::Map => subject.rows(Table::BalanceHistory),
            Self::Reservoirs => kinds::reservoirs::data(subject),
            Self::Outputs => subject.rows(Table::OutputHistory),
            Self::Trends => kinds::trends::data(subject),
            Self::Measured(_) => subject.rows(Table::Residuals),
            Self::Convergence(refine) => subject.convergence(refine),
            Self::Thresholds => subject.rows(Table::Sweep),
            Self::Radius => subject.rows(Table::Eigenvalues),
            Self::Growth => subject.rows(Table::Growth),
        }
    }

    /// The columns by which a call may select what it shows.
    pub(crate) fn keys(self) -> &'static [&'static str] {
        match self {
            Self::Profiles => &["time"],
            Self::Probes => &["x", "layer"],
            Self::Outputs | Self::Trends | Self::Measured(_) => &["name"],
            Self::Convergence(_) => &["scheme"],
            Self::Growth => &["dt"],
            _ => &[],
        }
    }

    /// Draws the figure, with panels for each experiment. `norm` applies to convergence, and `solver` to a map.
    pub(crate) fn draw(
        self,
        subjects: &[Subject],
        options: &FigureOptions,
        norm: Option<Norm>,
        solver: Options,
    ) -> Result<Drawing, String> {
        let mut plot = Plot::default();
        let has_titles = by_experiment(subjects).count() > 1;
        for variants in by_experiment(subjects) {
            let first = plot.panels.len();
            match self {
                Self::Layers => return Ok(kinds::schematic::draw(variants[0], options.arrangement.width)),
                Self::Regions => {}
                Self::Profiles if variants.len() > 1 => kinds::profiles::overlay(&mut plot, variants),
                Self::Profiles => kinds::profiles::add(&mut plot, variants[0], subjects),
                Self::Map => kinds::map::add(&mut plot, variants, options, solver)?,
                Self::Probes => kinds::probes::add(&mut plot, variants, options),
                Self::Fluxes => kinds::fluxes::add(&mut plot, variants, options),
                Self::Content => kinds::content::add(&mut plot, variants, options),
                Self::Reservoirs => kinds::reservoirs::add(&mut plot, variants, options),
                Self::Outputs => kinds::outputs::add(&mut plot, variants, options),
                Self::Trends => kinds::trends::add(&mut plot, variants),
                Self::Measured(panels) => side_by_side(&mut plot, variants, |plot, subject| {
                    kinds::measured::add(plot, subject, panels)
                }),
                Self::Gershgorin => side_by_side(&mut plot, variants, kinds::gershgorin::add),
                Self::Convergence(refine) => side_by_side(&mut plot, variants, |plot, subject| {
                    kinds::convergence::add(plot, subject, refine, norm.unwrap_or(subject.norm(refine)))
                }),
                Self::Thresholds => side_by_side(&mut plot, variants, kinds::thresholds::add),
                Self::Radius => side_by_side(&mut plot, variants, kinds::radius::add),
                Self::Growth => side_by_side(&mut plot, variants, kinds::growth::add),
            }
            for panel in plot.panels[first..].iter_mut().filter(|_| has_titles) {
                put_before_title(panel, variants[0].title);
            }
        }
        // The regions are the same for every experiment, and need none.
        if self == Self::Regions {
            kinds::regions::add(&mut plot);
        }
        options.apply(&mut plot)?;
        let mut arrangement = options.arrangement;
        // Each set's residuals stand beside it.
        if self == Self::Measured(Panels::Both) && arrangement.width.is_none() {
            arrangement.columns = arrangement.columns.or(Some(2));
        }
        plot.draw(arrangement)
    }
}

/// Gives a few of an experiment's variants panels of their own.
fn side_by_side(plot: &mut Plot, variants: &[Subject], add: impl Fn(&mut Plot, Subject)) {
    let shown = evenly_chosen(variants, kinds::MOST_SIDE_BY_SIDE);
    for &subject in &shown {
        let first = plot.panels.len();
        add(plot, subject);
        for panel in plot.panels[first..].iter_mut().filter(|_| subject.variant.is_some()) {
            put_before_title(panel, &subject.variant_in_words());
        }
    }
    plot.note_omission(shown.len(), variants.len(), "variants");
}

fn put_before_title(panel: &mut Panel, text: &str) {
    let mut title = Label::default().then_text(text);
    if !panel.title.0.is_empty() {
        title = title.then_text(", ");
    }
    title.0.append(&mut panel.title.0);
    panel.title = title;
}
