//! Measurements over the model with its confidence band, and their residuals.

use super::history::add_zero_line;
use super::layers::mark_layers;
use super::{at_most_a_panelful, time_labels};
use crate::dataset::Subject;
use crate::experiment::MeasuredSet;
use crate::figure::plot::style::{Dash, GREY, INK, Look, tint};
use crate::figure::plot::{Axis, Band, Curve, Key, Label, Panel, Plot, Point, Scale};
use crate::numeric::{sort_distinct, suits_log_scale};
use crate::results::Selection;
use crate::table::{Cell, Column, Dimension, Table, fit_curves, residuals};

/// Rows of panels, which fill a page.
const MOST_QUANTITIES: usize = 4;
const POINT_RADIUS: f64 = 2.0;
/// More points than this are drawn small and grey, under the line, and without error bars.
const MANY_POINTS: usize = 150;
const CROWDED_RADIUS: f64 = 0.7;
/// The significant digits of a profile's time.
const TIME_DIGITS: usize = 5;

/// Which panels each quantity gets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Panels {
    Data,
    Residuals,
    Both,
}

/// Sets that measure the same quantity share their panels.
pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject, panels: Panels) {
    let sets: Vec<Shown> =
        subject.experiment.measured.iter().filter_map(|set| Shown::of(set, subject)).collect();
    let mut groups: Vec<Vec<&Shown>> = Vec::new();
    for shown in &sets {
        match groups.iter_mut().find(|group| group[0].set.quantity == shown.set.quantity) {
            Some(group) => group.push(shown),
            None => groups.push(vec![shown]),
        }
    }
    let mut count = 0;
    for group in groups.iter().take(MOST_QUANTITIES).map(|group| at_most_a_panelful(group)) {
        let (mut data, mut residuals) = empty_panels(&group, subject);
        for shown in &group {
            let mut look =
                if sets.len() == 1 { shown.lone_look(plot) } else { shown.keyed_look(plot, count, subject) };
            if group.len() == 1 && shown.is_crowded() {
                look.marker.colour = GREY;
            }
            shown.over_model().add_to(plot, &mut data, look);
            shown.residuals().add_to(plot, &mut residuals, look);
            count += 1;
        }
        plot.panels.extend((panels != Panels::Residuals).then_some(data));
        plot.panels.extend((panels != Panels::Data).then_some(residuals));
    }
    if panels == Panels::Residuals {
        plot.keys.retain(|key| key.marker.is_some());
    }
    plot.note_omission(count, sets.len(), "sets");
}

fn empty_panels(group: &[&Shown], subject: Subject) -> (Panel, Panel) {
    let set = group[0].set;
    let units = subject.experiment.units();
    let (x, y) = if set.is_profile {
        let x = Axis::new(Scale::Linear, &format!("*{}*", subject.coordinate())).of(Dimension::Length, units);
        (x, Axis::new(Scale::Linear, "*u*").of(Dimension::Value, units))
    } else {
        let mut times: Vec<f64> = group.iter().flat_map(|shown| shown.along()).collect();
        sort_distinct(&mut times);
        let scale = if times[0] > 0.0 && suits_log_scale(&times) { Scale::Log } else { Scale::Linear };
        (Axis::time(scale, units), Axis::named(Scale::Linear, &set.quantity, set.measure.clone()))
    };
    let mut data = Panel { has_grid: !set.is_profile, ..Panel::new(x, y) };
    if set.is_profile {
        mark_layers(&mut data, &[subject], GREY);
    }
    let mut residuals =
        Panel { y: Axis::named(Scale::Linear, "residual", set.measure.clone()), ..data.clone() };
    add_zero_line(&mut residuals);
    (data, residuals)
}

/// One set, with its rows of `residuals` and of `fit_curves`.
struct Shown<'a> {
    set: &'a MeasuredSet,
    points: Selection<'a>,
    curve: Selection<'a>,
    is_fitted: bool,
}

impl<'a> Shown<'a> {
    fn of(set: &'a MeasuredSet, subject: Subject<'a>) -> Option<Self> {
        let name = Cell::Text(&set.points.name);
        let points = subject.rows(Table::Residuals).matching(residuals::NAME, name);
        let curve = subject.whole().rows(Table::FitCurves).matching(fit_curves::NAME, name);
        (!points.is_empty()).then_some(Self { set, points, curve, is_fitted: subject.setup.fit.is_some() })
    }

    fn along(&self) -> Vec<f64> {
        self.points.numbers(if self.set.is_profile { residuals::X } else { residuals::TIME })
    }

    fn is_crowded(&self) -> bool {
        self.points.len() > MANY_POINTS
    }

    fn look(&self, index: usize) -> Look {
        let mut look =
            Look::of_series(index).with_radius(if self.is_crowded() { CROWDED_RADIUS } else { POINT_RADIUS });
        look.stroke.dash = Dash::Solid;
        look
    }

    /// A lone set has a key each for its points, its line and its band.
    fn lone_look(&self, plot: &mut Plot) -> Look {
        let mut look = self.look(0);
        look.marker.colour = if self.is_crowded() { GREY } else { INK };
        plot.add_key(Key::new("measured").marker(look.marker));
        plot.add_key(Key::new(if self.is_fitted { "fitted model" } else { "model" }).stroke(look.stroke));
        if self.band().is_some() {
            plot.add_key(Key::new("95% confidence band").area(tint(look.stroke.colour)));
        }
        look
    }

    fn keyed_look(&self, plot: &mut Plot, index: usize, subject: Subject) -> Look {
        let look = self.look(index);
        let mut label = Label::default().then_text(&self.set.points.name);
        if self.set.is_profile {
            let time = &self.points.numbers(residuals::TIME)[..1];
            label = label.then_text(", ");
            label.0.append(&mut time_labels(time, subject.experiment.units(), TIME_DIGITS)[0].0);
        }
        plot.add_key(Curve { label, ..self.over_model() }.key(look));
        look
    }

    fn line(&self, column: Column<f64>) -> Vec<Point> {
        self.curve.points(if self.set.is_profile { fit_curves::X } else { fit_curves::TIME }, column)
    }

    fn band(&self) -> Option<Band> {
        let upper = self.line(fit_curves::UPPER);
        upper
            .iter()
            .any(|(_, value)| value.is_finite())
            .then(|| Band { upper, lower: self.line(fit_curves::LOWER) })
    }

    /// A column of `residuals`, with error bars where the sigmas are given.
    fn with_bars(&self, column: Column<f64>) -> Curve {
        let points: Vec<Point> = self.along().into_iter().zip(self.points.numbers(column)).collect();
        let bar = |(&(at, value), sigma): (&Point, f64)| [(at, value - sigma), (at, value + sigma)];
        let bars = match self.set.is_weighted && !self.is_crowded() {
            true => points.iter().zip(self.points.numbers(residuals::SIGMA)).flat_map(bar).collect(),
            false => Vec::new(),
        };
        Curve { points, bars, is_line_on_top: self.is_crowded(), ..Curve::default() }
    }

    fn over_model(&self) -> Curve {
        Curve { line: self.line(fit_curves::MODEL), band: self.band(), ..self.with_bars(residuals::MEASURED) }
    }

    /// A band is mostly too thin to see about its line, so it stands here too, about zero.
    fn residuals(&self) -> Curve {
        let model = self.curve.numbers(fit_curves::MODEL);
        let about_zero = |edge: Vec<Point>| {
            edge.into_iter().zip(&model).map(|((at, value), model)| (at, value - model)).collect()
        };
        let band = self
            .band()
            .map(|Band { upper, lower }| Band { upper: about_zero(upper), lower: about_zero(lower) });
        Curve { band, ..self.with_bars(residuals::RESIDUAL) }
    }
}
