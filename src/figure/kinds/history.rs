//! What the figures against time share: curves, with dots at the requested times.

use super::look::Look;
use crate::figure::Subject;
use crate::figure::plot::{Axis, Mark, Panel, Point, Scale};
use crate::numeric::extent;
use crate::study::WIDE_SPAN;
use crate::table::{Table, balance};

const DOT_RADIUS: f64 = 2.0;

pub(super) fn new_panel(subject: Subject, y: Axis) -> Panel {
    let times = subject.rows(Table::Balance).numbers(balance::TIME);
    let (first, last) = extent(times.into_iter().filter(|&time| time > 0.0));
    let scale = if last > WIDE_SPAN * first { Scale::Log } else { Scale::Linear };
    let x = Axis::time(scale, subject.experiment.units());
    Panel { has_grid: true, ..Panel::new(x, y) }
}

pub(super) fn add_series(panel: &mut Panel, index: usize, curve: Vec<Point>, mut dots: Vec<Point>) -> Look {
    let look = Look::of_series(index).with_radius(DOT_RADIUS);
    if panel.x.scale != Scale::Linear {
        dots.retain(|&(time, _)| time > 0.0);
    }
    panel.add(Mark::Line(curve, look.stroke));
    panel.add(Mark::Dots(dots, look.marker));
    look
}
