//! Profiles: dots for the scheme and lines for the exact solution.

use super::{assignment, at_most_a_panelful, note_omission};
use crate::figure::Subject;
use crate::figure::plot::style::{self, Dash, GREY, Stroke};
use crate::figure::plot::{Axis, Key, Mark, Panel, Plot, Point, Scale, distinct_numbers};
use crate::numeric::extent;
use crate::table::{Cell, Table, balance, exact_curves, layers, profiles};

/// More interfaces than this are marked along the top edge only, and lines do not break at them.
const FEW_INTERFACES: usize = 24;

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject, all: &[Subject]) {
    let (units, edges) = (&subject.experiment.units, &subject.experiment.problem.edges);
    let x = Axis::new(Scale::Linear, &format!("*{}*", subject.coordinate()))
        .unit(&units.x)
        .range(edges[0], edges[edges.len() - 1]);
    let mut panel = Panel::new(x, Axis::new(Scale::Linear, "*u*").unit(&units.u));
    let interfaces = subject.rows(Table::Layers).numbers(layers::START).split_off(1);
    let has_few = interfaces.len() <= FEW_INTERFACES;
    panel.add(if has_few {
        Mark::Verticals(interfaces, Stroke::thin(GREY, Dash::Dashed))
    } else {
        Mark::Notches(interfaces)
    });

    // A time has the same look in every panel.
    let mut times: Vec<f64> =
        all.iter().flat_map(|other| other.rows(Table::Balance).numbers(balance::TIME)).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let time_count = times.len();
    let times = at_most_a_panelful(times);
    let (profiles, curves) = (
        subject.rows(Table::Profiles).runs(profiles::TIME),
        subject.rows(Table::ExactCurves).runs(exact_curves::TIME),
    );

    for (index, (&time, label)) in times.iter().zip(distinct_numbers(&times, 7)).enumerate() {
        let (stroke, marker) = style::series(index);
        let stroke = Stroke { dash: Dash::Solid, width: 0.8, ..stroke };
        plot.add_key(
            Key { label: assignment('t', &label, &units.t), ..Key::default() }.stroke(stroke).marker(marker),
        );
        let Some((_, nodes)) = profiles.iter().find(|run| run.0 == Cell::Number(time)) else { continue };
        let curve = match curves.iter().find(|run| run.0 == Cell::Number(time)) {
            Some((_, rows)) => rows.points(exact_curves::X, exact_curves::EXACT),
            None if nodes.cells(profiles::EXACT).next() == Some(Cell::Empty) => {
                nodes.points(profiles::X, profiles::U)
            }
            None => nodes.points(profiles::X, profiles::EXACT),
        };
        panel.add(Mark::Line(if has_few { broken_at_jumps(curve) } else { curve }, stroke));
        panel.add(Mark::Dots(nodes.points(profiles::X, profiles::U), marker));
    }
    note_omission(plot, times.len(), time_count, "times");
    plot.panels.push(panel);
}

fn broken_at_jumps(points: Vec<Point>) -> Vec<Point> {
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
