//! One pair of axes and what is drawn between them.

use super::Point;
use super::axis::{Axis, Ruler};
use super::canvas::{Anchor, Canvas};
use super::geometry::{clipped_line, is_inside, rectangle, spaced, straightened, thinned_line};
use super::label::Label;
use super::style::{Colour, Dash, GREY, GRID, INK, Marker, SMALL_SIZE, Stroke, TEXT_SIZE};
use super::ticks::Tick;

/// Up to this many dots are all drawn, however close; more are thinned so that they stay dots.
const FEW_DOTS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) enum Mark {
    Line(Vec<Point>, Stroke),
    Dots(Vec<Point>, Marker),
    /// A filled outline. Like the marks below, it does not count towards the axes' ranges.
    Area(Vec<Point>, Colour),
    Guide(Vec<Point>, Stroke),
    Verticals(Vec<f64>, Stroke),
    Horizontal(f64, Stroke),
    /// Short strokes along the top, for positions too many to draw in full.
    Notches(Vec<f64>),
    /// Text at a point, moved by an offset in page units, and kept inside the frame.
    Note(Point, Point, Label, Anchor),
}

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    pub title: Label,
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<Mark>,
    pub has_grid: bool,
    /// Whether to set the height of the `y` range so that circles are round.
    pub is_true_to_shape: bool,
}

/// Where a panel's axes lie on the page.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    fn at(self, (x, y): Point) -> Point {
        (self.left + x * self.width, self.top + (1.0 - y) * self.height)
    }
}

impl Panel {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self { title: Label::default(), x, y, marks: Vec::new(), has_grid: false, is_true_to_shape: false }
    }

    pub(crate) fn add(&mut self, mark: Mark) {
        self.marks.push(mark);
    }

    fn data(&self) -> impl Iterator<Item = &Point> {
        self.marks.iter().flat_map(|mark| {
            if let Mark::Line(points, _) | Mark::Dots(points, _) = mark { &points[..] } else { &[] }
        })
    }

    /// The two rulers for a frame of this size.
    pub(super) fn rulers(&self, width: f64, height: f64) -> [Ruler; 2] {
        let ruler = |room| self.x.ruler(self.data().map(|point| point.0), room);
        let has_room = |ruler: &Ruler| {
            let fits = |pair: &[Tick]| {
                (pair[1].fraction - pair[0].fraction) * width
                    > pair[0].label.width(SMALL_SIZE).max(pair[1].label.width(SMALL_SIZE)) + 6.0
            };
            ruler.ticks.labelled.windows(2).all(fits)
        };
        let x = (3..=7).rev().map(ruler).find(has_room).unwrap_or_else(|| ruler(2));
        let half = x.view.span() * height / width / 2.0;
        let y = if self.is_true_to_shape { self.y.clone().range(-half, half) } else { self.y.clone() };
        let y = y.ruler(self.data().map(|point| point.1), (height / 18.0).max(3.0) as usize);
        [x, y]
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, frame: Frame, [x, y]: &[Ruler; 2]) {
        let unit = |&(at, value): &Point| (x.view.fraction(at), y.view.fraction(value));
        let (areas, rest): (Vec<&Mark>, Vec<&Mark>) =
            self.marks.iter().partition(|mark| matches!(mark, Mark::Area(..)));
        if self.has_grid {
            let lines = x
                .ticks
                .labelled
                .iter()
                .map(|tick| [(tick.fraction, 0.0), (tick.fraction, 1.0)])
                .chain(y.ticks.labelled.iter().map(|tick| [(0.0, tick.fraction), (1.0, tick.fraction)]));
            canvas.lines(
                &lines.map(|line| line.map(|point| frame.at(point))).collect::<Vec<_>>(),
                Stroke::thin(GRID, Dash::Solid),
            );
        }
        for mark in areas.into_iter().chain(rest) {
            let upright = |positions: &[f64], from: f64| -> Vec<[Point; 2]> {
                let feet: Vec<Point> = positions
                    .iter()
                    .map(|&at| (x.view.fraction(at), from))
                    .filter(|&point| is_inside(point))
                    .map(|foot| frame.at(foot))
                    .collect();
                let mut lines: Vec<_> = feet.into_iter().map(|foot| [foot, (foot.0, frame.top)]).collect();
                lines.dedup_by(|next, last| (next[0].0 - last[0].0).abs() < 0.5);
                lines
            };
            match mark {
                Mark::Line(points, stroke) | Mark::Guide(points, stroke) => {
                    draw_line(canvas, frame, points.iter().map(unit).collect(), *stroke)
                }
                Mark::Dots(points, marker) => {
                    let centres: Vec<Point> = points
                        .iter()
                        .map(unit)
                        .filter(|&point| is_inside(point))
                        .map(|point| frame.at(point))
                        .collect();
                    canvas.markers(
                        &spaced(&centres, if centres.len() > FEW_DOTS { 5.0 * marker.radius } else { 0.2 }),
                        *marker,
                    );
                }
                Mark::Area(outline, colour) => {
                    let held = outline
                        .iter()
                        .map(unit)
                        .map(|(x, y)| frame.at((x.clamp(0.0, 1.0), y.clamp(0.0, 1.0))));
                    canvas.fill(
                        &held.filter(|point| point.0.is_finite() && point.1.is_finite()).collect::<Vec<_>>(),
                        *colour,
                    );
                }
                Mark::Verticals(positions, stroke) => canvas.lines(&upright(positions, 0.0), *stroke),
                Mark::Horizontal(value, stroke) => draw_line(
                    canvas,
                    frame,
                    [0.0, 1.0].map(|side| (side, y.view.fraction(*value))).into(),
                    *stroke,
                ),
                Mark::Notches(positions) => canvas.lines(
                    &upright(positions, 0.975),
                    Stroke { width: 0.25, ..Stroke::thin(GREY, Dash::Solid) },
                ),
                Mark::Note(point, offset, label, anchor) if is_inside(unit(point)) => {
                    let (at, width) = (frame.at(unit(point)), label.width(SMALL_SIZE));
                    let left = (at.0 + offset.0 - width * f64::from(*anchor as u8) / 2.0)
                        .min(frame.left + frame.width - width - 2.0)
                        .max(frame.left + 2.0);
                    let baseline =
                        (at.1 + offset.1).clamp(frame.top + SMALL_SIZE + 2.0, frame.top + frame.height - 3.0);
                    canvas.text((left, baseline), label, SMALL_SIZE, Anchor::Start);
                }
                Mark::Note(..) => {}
            }
        }
        if self.data().next().is_some()
            && !self.data().map(unit).any(|point| point.0.is_finite() && point.1.is_finite())
        {
            canvas.text(
                frame.at((0.5, 0.5)),
                &Label::markup("all values are zero"),
                SMALL_SIZE,
                Anchor::Middle,
            );
        }
        draw_axes(canvas, frame, x, y);
    }
}

fn draw_line(canvas: &mut Canvas, frame: Frame, points: Vec<Point>, stroke: Stroke) {
    let on_page = |part: Vec<Point>| {
        let points: Vec<Point> =
            thinned_line(part, 3.0 * frame.width).into_iter().map(|point| frame.at(point)).collect();
        straightened(&points, 0.03)
    };
    canvas.lines(&clipped_line(&points).into_iter().map(on_page).collect::<Vec<_>>(), stroke);
}

/// The room that a vertical axis's tick labels need.
pub(super) fn tick_room(ruler: &Ruler) -> f64 {
    ruler.ticks.labelled.iter().map(|tick| tick.label.width(SMALL_SIZE)).fold(0.0, f64::max) + 5.0
}

fn draw_axes(canvas: &mut Canvas, frame: Frame, x: &Ruler, y: &Ruler) {
    let (bottom_left, top_right) = (frame.at((0.0, 0.0)), frame.at((1.0, 1.0)));
    let mut strokes = vec![rectangle(bottom_left, top_right).to_vec()];
    for (ruler, is_vertical) in [(x, false), (y, true)] {
        let ticks = ruler
            .ticks
            .labelled
            .iter()
            .map(|tick| (tick.fraction, 3.0))
            .chain(ruler.ticks.minor.iter().map(|&at| (at, 1.6)));
        strokes.extend(ticks.map(|(at, length)| {
            let (x, y) = frame.at(if is_vertical { (0.0, at) } else { (at, 0.0) });
            vec![(x, y), if is_vertical { (x - length, y) } else { (x, y + length) }]
        }));
    }
    canvas.lines(&strokes, Stroke::thin(INK, Dash::Solid));
    for Tick { fraction: at, label } in &x.ticks.labelled {
        canvas.text((frame.at((*at, 0.0)).0, bottom_left.1 + 12.0), label, SMALL_SIZE, Anchor::Middle);
    }
    for Tick { fraction: at, label } in &y.ticks.labelled {
        canvas.text((frame.left - 5.0, frame.at((0.0, *at)).1 + 2.7), label, SMALL_SIZE, Anchor::End);
    }
    let centre = frame.at((0.5, 0.5));
    canvas.text(
        (centre.0, bottom_left.1 + 24.5),
        &x.title.fitted(TEXT_SIZE, frame.width + 16.0),
        TEXT_SIZE,
        Anchor::Middle,
    );
    canvas.upright_text(
        (frame.left - tick_room(y) - 5.0, centre.1),
        &y.title.fitted(TEXT_SIZE, frame.height + 10.0),
        TEXT_SIZE,
    );
}
