//! Profiles: dots for the scheme and lines for the exact solution.

use super::look::Look;
use super::{at_most_a_panelful, note_omission, time_labels, variant_label};
use crate::figure::plot::style::{Dash, GREY, Stroke};
use crate::figure::plot::{Axis, Key, Mark, Panel, Plot, Point, Scale};
use crate::figure::{Subject, evenly_chosen};
use crate::numeric::{extent, sort_distinct};
use crate::results::{Run, Selection};
use crate::table::{Cell, Table, exact_curves, layers, profiles};
use crate::units::Dimension;

/// More interfaces than this are marked along the top edge only, and lines do not break at them.
const FEW_INTERFACES: usize = 24;
/// A line breaks where it jumps by more than this fraction of its range.
const VISIBLE_JUMP: f64 = 1e-3;
/// Two rows of panels.
const MOST_OVERLAID_TIMES: usize = 4;
const LINE_WIDTH: f64 = 0.8;
/// The significant digits of a time in the legend, unless more are needed to tell two apart.
const TIME_DIGITS: usize = 7;

/// `all` are the figure's subjects, so that a time has the same look in every panel.
pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject, all: &[Subject]) {
    let units = subject.experiment.units();
    let edges = &subject.setup.problem.edges;
    let x = Axis::new(Scale::Linear, &format!("*{}*", subject.coordinate()))
        .of(Dimension::Length, units)
        .range(edges[0], edges[edges.len() - 1]);
    let mut panel = Panel::new(x, Axis::new(Scale::Linear, "*u*").of(Dimension::Value, units));

    let interfaces = subject.rows(Table::Layers).numbers(layers::START).split_off(1);
    let has_few = interfaces.len() <= FEW_INTERFACES;
    if has_few {
        panel.add(Mark::Verticals(interfaces, Stroke::thin(GREY, Dash::Dashed)));
    } else {
        panel.add(Mark::Notches(interfaces));
    }

    let all_times = distinct_times(all);
    let times = at_most_a_panelful(&all_times);
    let labels = time_labels(&times, units, TIME_DIGITS);
    let computed = subject.rows(Table::Profiles).runs(profiles::TIME);
    let curves = subject.rows(Table::ExactCurves).runs(exact_curves::TIME);
    for (index, &time) in times.iter().enumerate() {
        let mut look = Look::of_series(index);
        look.stroke.dash = Dash::Solid;
        look.stroke.width = LINE_WIDTH;
        plot.add_key(look.key(labels[index].clone()));

        let Some(nodes) = at_time(&computed, time) else { continue };
        let mut line = best_line(nodes, at_time(&curves, time));
        if has_few {
            line = broken_at_jumps(line);
        }
        panel.add(Mark::Line(line, look.stroke));
        panel.add(Mark::Dots(nodes.points(profiles::X, profiles::U), look.marker));
    }
    note_omission(plot, times.len(), all_times.len(), "times");
    plot.panels.push(panel);
}

/// A panel for each of a few times, in which the variants lie over one another.
pub(in crate::figure) fn overlay(plot: &mut Plot, variants: &[Subject]) {
    let units = variants[0].experiment.units();
    let shown = at_most_a_panelful(variants);
    let all_times = distinct_times(&shown);
    let times = evenly_chosen(&all_times, MOST_OVERLAID_TIMES);
    for (&time, title) in times.iter().zip(time_labels(&times, units, TIME_DIGITS)) {
        let x =
            Axis::new(Scale::Linear, &format!("*{}*", shown[0].coordinate())).of(Dimension::Length, units);
        let mut panel =
            Panel { title, ..Panel::new(x, Axis::new(Scale::Linear, "*u*").of(Dimension::Value, units)) };
        for (index, &subject) in shown.iter().enumerate() {
            let stroke = Look::of_series(index).stroke;
            plot.add_key(Key { label: variant_label(subject, None), ..Key::default() }.stroke(stroke));
            let computed = subject.rows(Table::Profiles).runs(profiles::TIME);
            let curves = subject.rows(Table::ExactCurves).runs(exact_curves::TIME);
            if let Some(nodes) = at_time(&computed, time) {
                panel.add(Mark::Line(broken_at_jumps(best_line(nodes, at_time(&curves, time))), stroke));
            }
        }
        plot.panels.push(panel);
    }
    note_omission(plot, shown.len(), variants.len(), "variants");
    note_omission(plot, times.len(), all_times.len(), "times");
}

fn distinct_times(subjects: &[Subject]) -> Vec<f64> {
    let mut times: Vec<f64> = Vec::new();
    for subject in subjects {
        times.extend(subject.setup.solution.iter().flat_map(|study| study.request.profile_times()));
    }
    sort_distinct(&mut times);
    times
}

fn at_time<'r, 'a>(runs: &'r [Run<'a>], time: f64) -> Option<&'r Selection<'a>> {
    let run = runs.iter().find(|run| run.shared == Cell::Number(time))?;
    Some(&run.rows)
}

/// The exact curve; failing that, the exact values at the nodes; failing those, the scheme's.
fn best_line(nodes: &Selection, curve: Option<&Selection>) -> Vec<Point> {
    if let Some(curve) = curve {
        curve.points(exact_curves::X, exact_curves::EXACT)
    } else if nodes.cells(profiles::EXACT).next() == Some(Cell::Empty) {
        nodes.points(profiles::X, profiles::U)
    } else {
        nodes.points(profiles::X, profiles::EXACT)
    }
}

fn broken_at_jumps(points: Vec<Point>) -> Vec<Point> {
    const BREAK: Point = (f64::NAN, f64::NAN);
    let (low, high) = extent(points.iter().map(|&(_, u)| u));
    let mut line: Vec<Point> = Vec::with_capacity(points.len());
    for (x, u) in points {
        if let Some(&(last_x, last_u)) = line.last()
            && last_x == x
            && (last_u - u).abs() > VISIBLE_JUMP * (high - low)
        {
            line.push(BREAK);
        }
        line.push((x, u));
    }
    line
}
