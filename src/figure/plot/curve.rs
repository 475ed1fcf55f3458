//! One series of a panel: its line, its dots and its band, with its key. Every plot of data is made of these.

use super::geometry::{Point, is_finite};
use super::label::Label;
use super::layout::Plot;
use super::legend::Key;
use super::mark::Mark;
use super::panel::Panel;
use super::style::{Dash, Look, Stroke, tint};

/// Empirical: the width in points of a band's edges.
const EDGE_WIDTH: f64 = 0.6;

#[derive(Clone, Default)]
pub(crate) struct Curve {
    /// What its key says; nothing if it needs none.
    pub label: Label,
    pub line: Vec<Point>,
    /// Samples of the line, which may be thinned.
    pub dots: Vec<Point>,
    /// Data, which are not.
    pub points: Vec<Point>,
    /// The two ends of each error bar in turn.
    pub bars: Vec<Point>,
    pub band: Option<Band>,
    /// As it must be in a crowd of points.
    pub is_line_on_top: bool,
}

#[derive(Clone)]
pub(crate) struct Band {
    pub upper: Vec<Point>,
    pub lower: Vec<Point>,
}

impl Band {
    /// The mean distance between its edges.
    pub(crate) fn thickness(&self) -> f64 {
        let gaps = self.upper.iter().zip(&self.lower).map(|(upper, lower)| upper.1 - lower.1);
        gaps.sum::<f64>() / self.upper.len() as f64
    }
}

impl Curve {
    /// What shows it in the legend.
    pub(crate) fn key(&self, look: Look) -> Key {
        let has_markers = !self.dots.is_empty() || !self.points.is_empty();
        let stroke = match (&self.band, self.line.is_empty()) {
            (_, false) => Some(look.stroke),
            (Some(_), true) => Some(Stroke { width: EDGE_WIDTH, ..look.stroke }),
            (None, true) => None,
        };
        Key {
            label: self.label.clone(),
            stroke,
            marker: has_markers.then_some(look.marker),
            area: self.band.as_ref().map(|_| tint(look.stroke.colour)),
        }
    }

    pub(crate) fn add_to(self, plot: &mut Plot, panel: &mut Panel, look: Look) {
        if !self.label.0.is_empty() {
            plot.add_key(self.key(look));
        }
        let colour = look.stroke.colour;
        if let Some(Band { upper, lower }) = self.band {
            let outline = upper.iter().chain(lower.iter().rev()).copied().filter(|&point| is_finite(point));
            panel.add(Mark::Area(outline.collect(), tint(colour)));
            // Around a line the edges only hold the band in view.
            let own = Stroke { width: EDGE_WIDTH, ..look.stroke };
            let edge = if self.line.is_empty() { own } else { Stroke::thin(tint(colour), Dash::Solid) };
            panel.marks.extend([upper, lower].map(|points| Mark::Line(points, edge)));
        }
        let mut marks = [
            Mark::Line(self.line, look.stroke),
            Mark::Bars(self.bars, Stroke::thin(look.marker.colour, Dash::Solid)),
            Mark::Dots(self.dots, look.marker),
            Mark::Points(self.points, look.marker),
        ];
        marks.rotate_left(usize::from(self.is_line_on_top));
        panel.marks.extend(marks.into_iter().filter(|mark| !mark.data().is_empty()));
    }
}
