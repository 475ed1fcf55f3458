//! A page in points, drawn with plotters into SVG.

use std::collections::BTreeSet;
use std::fmt::Write;

use plotters::coord::Shift;
use plotters::prelude::{Circle, Color, DrawingArea, IntoDrawingArea, PathElement, Polygon, SVGBackend};

use super::label::Label;
use super::style::{Colour, Dash, INK, Marker, PAPER, Shape, Stroke};
use super::{Drawing, Point};
use crate::markup::escape_xml;

/// Plotters draws at whole coordinates, so a point is this many of them.
pub(super) const SCALE: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub(crate) struct Canvas {
    body: String,
    characters: BTreeSet<char>,
}

fn scaled(length: f64) -> i32 {
    (length * SCALE).round() as i32
}

fn pixels(points: &[Point]) -> Vec<(i32, i32)> {
    let mut pixels: Vec<_> = points.iter().map(|&(x, y)| (scaled(x), scaled(y))).collect();
    pixels.dedup();
    pixels
}

impl Canvas {
    /// Wraps what plotters draws in a group, whose attributes carry what it has no setting for.
    fn group(&mut self, attributes: &str, draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Option<()>) {
        let mut document = String::new();
        // Drawing into a string cannot fail.
        draw(&SVGBackend::with_string(&mut document, (1 << 20, 1 << 20)).into_drawing_area());
        let shapes =
            document.split_once('\n').and_then(|(_, rest)| rest.strip_suffix("</svg>\n")).unwrap_or_default();
        let shapes = shapes.replace(" opacity=\"1\"", "");
        self.body +=
            &if attributes.is_empty() { shapes } else { format!("<g {attributes}>\n{shapes}</g>\n") };
    }

    pub(crate) fn lines(&mut self, lines: &[impl AsRef<[Point]>], stroke: Stroke) {
        let pattern: &[f64] = match stroke.dash {
            Dash::Solid => &[],
            Dash::Dashed => &[4.0, 2.0],
            Dash::Dotted => &[1.0, 1.6],
            Dash::Chain => &[5.0, 1.6, 1.0, 1.6],
        };
        let pattern: Vec<String> = pattern.iter().map(|&length| scaled(length).to_string()).collect();
        let attributes = if pattern.is_empty() {
            String::new()
        } else {
            format!("stroke-dasharray=\"{}\"", pattern.join(" "))
        };
        let style = stroke.colour.stroke_width(scaled(stroke.width) as u32);
        self.group(&attributes, |area| {
            lines.iter().try_for_each(|line| area.draw(&PathElement::new(pixels(line.as_ref()), style)).ok())
        });
    }

    pub(crate) fn fill(&mut self, outline: &[Point], colour: Colour) {
        self.group("", |area| area.draw(&Polygon::new(pixels(outline), colour.filled())).ok());
    }

    pub(crate) fn markers(&mut self, centres: &[Point], marker: Marker) {
        let corners: &[Point] = match marker.shape {
            Shape::Circle => &[],
            Shape::Square => &[(-0.88, -0.88), (0.88, -0.88), (0.88, 0.88), (-0.88, 0.88)],
            Shape::Triangle => &[(0.0, -1.3), (1.2, 0.85), (-1.2, 0.85)],
            Shape::Diamond => &[(0.0, -1.25), (1.25, 0.0), (0.0, 1.25), (-1.25, 0.0)],
        };
        let style = if marker.is_open {
            marker.colour.stroke_width(scaled(0.7) as u32)
        } else {
            marker.colour.filled()
        };
        self.group("", |area| {
            centres.iter().try_for_each(|&(x, y)| {
                let outline: Vec<Point> =
                    corners.iter().map(|(dx, dy)| (x + dx * marker.radius, y + dy * marker.radius)).collect();
                match (outline.first(), marker.is_open) {
                    (None, _) => {
                        area.draw(&Circle::new((scaled(x), scaled(y)), scaled(marker.radius), style))
                    }
                    (Some(_), false) => area.draw(&Polygon::new(pixels(&outline), style)),
                    // Going once more along the first side closes the last corner.
                    (Some(_), true) => {
                        area.draw(&PathElement::new(pixels(&[&outline, &outline[..2]].concat()), style))
                    }
                }
                .ok()
            })
        });
    }

    /// Writes a label whose baseline passes through the point. Plotters has neither scripts nor
    /// slant, and one font keeps PDF reproducible, so the runs are placed and slanted here.
    pub(crate) fn text(&mut self, (x, y): Point, label: &Label, size: f64, anchor: Anchor) {
        let mut x = x - label.width(size) * f64::from(anchor as u8) / 2.0;
        for run in &label.0 {
            let drop = [0.0, 0.22, -0.4][run.level as usize] * size;
            let indent = super::font::width(&run.text[..run.text.len() - run.text.trim_start().len()])
                * run.size(size);
            let (left, baseline, text) = (scaled(x + indent), scaled(y + drop), run.text.trim());
            let place = if run.italic {
                format!("transform=\"matrix(1 0 -.2 1 {left} {baseline})\"")
            } else {
                format!("x=\"{left}\" y=\"{baseline}\"")
            };
            if !text.is_empty() {
                let _ = writeln!(
                    self.body,
                    "<text {place} font-size=\"{}\">{}</text>",
                    scaled(run.size(size)),
                    escape_xml(text)
                );
            }
            self.characters.extend(text.chars());
            x += run.width(size);
        }
    }

    /// Writes a label upwards, centred on the point.
    pub(super) fn upright_text(&mut self, (x, y): Point, label: &Label, size: f64) {
        let _ = writeln!(self.body, "<g transform=\"translate({} {}) rotate(-90)\">", scaled(x), scaled(y));
        self.text((0.0, 0.0), label, size, Anchor::Middle);
        self.body += "</g>\n";
    }

    pub(crate) fn finish(self, width: f64, height: f64) -> Drawing {
        let height = height.ceil();
        let mut page = Self::default();
        page.fill(&rectangle((0.0, 0.0), (width, height)), PAPER);
        let ink = format!("#{:02X}{:02X}{:02X}", INK.0, INK.1, INK.2);
        let body = format!("{}<g fill=\"{ink}\">\n{}</g>\n", page.body, self.body);
        Drawing { width, height, body, characters: self.characters }
    }
}

/// The closed outline between two opposite corners.
pub(crate) fn rectangle((x0, y0): Point, (x1, y1): Point) -> [Point; 5] {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)]
}
