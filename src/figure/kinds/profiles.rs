//! Profiles: dots for the scheme and lines for the exact solution.

use super::{assignment, at_most_a_panelful, note_omission};
use crate::figure::Subject;
use crate::figure::plot::style::{self, Dash, GREY, Stroke};
use crate::figure::plot::{Axis, Key, Mark, Panel, Plot, Point, Scale, distinct_numbers};
use crate::numeric::extent;
use crate::results::Selection;
use crate::table::{Cell, Table};

/// More interfaces than this are marked along the top edge only, and lines do not break at them.
const FEW_INTERFACES: usize = 24;

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject, all: &[Subject]) {
    let (units, edges) = (&subject.experiment.units, &subject.experiment.problem.edges);
    let x = Axis::new(Scale::Linear, &format!("*{}*", subject.coordinate()))
        .unit(&units.x)
        .range(edges[0], edges[edges.len() - 1]);
    let mut panel = Panel::new(x, Axis::new(Scale::Linear, "*u*").unit(&units.u));
    let interfaces = subject.rows(Table::Layers).numbers("start").split_off(1);
    let has_few = interfaces.len() <= FEW_INTERFACES;
    panel.add(if has_few {
        Mark::Verticals(interfaces, Stroke::thin(GREY, Dash::Dashed))
    } else {
        Mark::Notches(interfaces)
    });

    // A time has the same look in every panel.
    let mut times: Vec<f64> =
        all.iter().flat_map(|other| other.rows(Table::Balance).numbers("time")).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let time_count = times.len();
    let times = at_most_a_panelful(times);
    let (profiles, curves) =
        (subject.rows(Table::Profiles).runs("time"), subject.rows(Table::ExactCurves).runs("time"));

    for (index, (&time, label)) in times.iter().zip(distinct_numbers(&times, 7)).enumerate() {
        let (stroke, marker) = style::series(index);
        let stroke = Stroke { dash: Dash::Solid, width: 0.8, ..stroke };
        plot.add_key(
            Key { label: assignment('t', &label, &units.t), ..Key::default() }.stroke(stroke).marker(marker),
        );
        let Some((_, nodes)) = profiles.iter().find(|run| run.0 == Cell::Number(time)) else { continue };
        let curve = curves.iter().find(|run| run.0 == Cell::Number(time)).map_or(nodes, |run| &run.1);
        let column = if curve.cells("exact").next() == Some(Cell::Empty) { "u" } else { "exact" };
        panel.add(Mark::Line(
            if has_few { broken_at_jumps(curve, column) } else { curve.points("x", column) },
            stroke,
        ));
        panel.add(Mark::Dots(nodes.points("x", "u"), marker));
    }
    note_omission(plot, times.len(), time_count, "times");
    plot.panels.push(panel);
}

fn broken_at_jumps(rows: &Selection, column: &str) -> Vec<Point> {
    let points = rows.points("x", column);
    let (low, high) = extent(points.iter().map(|point| point.1));
    let mut line: Vec<Point> = Vec::with_capacity(points.len());
    for point in points {
        if line.last().is_some_and(|last| last.0 == point.0 && (last.1 - point.1).abs() > 1e-3 * (high - low))
        {
            line.push((f64::NAN, f64::NAN));
        }
        line.push(point);
    }
    line
}
