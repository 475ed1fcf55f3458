//! Errors against spacing or step on logarithmic axes, with reference slopes.

use super::scheme_style;
use crate::experiment::{Norm, Refine, scheme_named};
use crate::figure::Subject;
use crate::figure::plot::style::{Dash, GREY, Stroke};
use crate::figure::plot::{Anchor, Axis, Key, Label, Mark, Panel, Plot, Point, Scale};
use crate::numeric::extent;
use crate::table::convergence;

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject, refine: Refine, norm: Norm) {
    let (units, rows) = (&subject.experiment.units, subject.convergence(refine));
    let x = match refine {
        Refine::Space => Axis::new(Scale::Log, "node spacing *h*").unit(&units.x),
        Refine::Time => Axis::new(Scale::Log, "time step *τ*").unit(&units.t),
    };
    let is_estimate = rows.rows().any(|row| row.text(convergence::REFERENCE) == "estimate");
    let kind = if is_estimate { "estimated" } else { "relative" };
    let y = Axis::new(Scale::Log, &format!("{kind} error, {}", ["2-norm", "max norm"][norm as usize]));
    let mut panel = Panel { has_grid: true, ..Panel::new(x, y) };

    let mut by_order: [Vec<Point>; 2] = Default::default();
    for (name, rows) in rows.runs(convergence::SCHEME) {
        let Ok(scheme) = scheme_named(name.text().unwrap_or_default()) else { continue };
        let (points, (stroke, marker)) =
            (rows.points(refine.column(), norm.columns().error), scheme_style(scheme));
        let order = if refine == Refine::Space { 2 } else { scheme.order() };
        by_order[usize::from(order) - 1].extend(points.iter().filter(|point| point.1 > 0.0));
        panel.add(Mark::Line(points.clone(), stroke));
        panel.add(Mark::Dots(points, marker));
        plot.add_key(Key::new(&scheme.to_string()).stroke(stroke).marker(marker));
    }
    for (order, points) in [1, 2].into_iter().zip(by_order) {
        add_slope(&mut panel, &points, order);
    }
    plot.panels.push(panel);
}

/// A triangle of the given slope, below the points that should follow it.
fn add_slope(panel: &mut Panel, points: &[Point], order: i32) {
    let (finest, coarsest) = extent(points.iter().map(|point| point.0));
    if finest >= coarsest {
        return;
    }
    let [from, to] = [0.3, 0.6].map(|fraction| finest * libm::pow(coarsest / finest, fraction));
    let constant = extent(points.iter().map(|point| point.1 / (point.0 / from).powi(order))).0;
    let foot = constant / libm::pow(coarsest / finest, 0.17).max(2.2);
    let peak = foot * (to / from).powi(order);
    panel.add(Mark::Line(
        vec![(from, foot), (to, foot), (to, peak), (from, foot)],
        Stroke::thin(GREY, Dash::Solid),
    ));
    panel.add(Mark::Note(
        (to, foot * (peak / foot).sqrt()),
        (3.0, 2.7),
        Label::markup(&order.to_string()),
        Anchor::Start,
    ));
}
