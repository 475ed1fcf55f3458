//! Profiles: dots for the scheme and lines for the exact solution.

use super::layers::{FEW_INTERFACES, mark_layers, position_axis};
use super::{at_most_a_panelful, time_labels, variant_label};
use crate::dataset::Subject;
use crate::figure::plot::style::{Dash, GREY, Look};
use crate::figure::plot::{Axis, Curve, Panel, Plot, Point, Scale};
use crate::numeric::{evenly_chosen, extent, sort_distinct};
use crate::results::{Run, Selection};
use crate::table::{Cell, Table, exact_curves, profiles};
use crate::units::Dimension;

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
    let mut panel = across_layers(&[subject]);
    let has_few = subject.setup.problem.interfaces.len() <= FEW_INTERFACES;

    let all_times = distinct_times(all);
    let times = at_most_a_panelful(&all_times);
    let labels = time_labels(&times, units, TIME_DIGITS);
    let computed = subject.rows(Table::Profiles).runs(profiles::TIME);
    let curves = subject.rows(Table::ExactCurves).runs(exact_curves::TIME);
    for (index, &time) in times.iter().enumerate() {
        let mut look = Look::of_series(index);
        look.stroke.dash = Dash::Solid;
        look.stroke.width = LINE_WIDTH;
        let mut curve = Curve { label: labels[index].clone(), ..Curve::default() };
        // The keys keep the order of the times, whichever panel has each first.
        plot.add_key(curve.key(look).stroke(look.stroke));

        let Some(nodes) = at_time(&computed, time) else { continue };
        let line = best_line(nodes, at_time(&curves, time));
        curve.line = if has_few { broken_at_jumps(line) } else { line };
        curve.dots = nodes.points(profiles::X, profiles::U);
        curve.add_to(plot, &mut panel, look);
    }
    plot.note_omission(times.len(), all_times.len(), "times");
    plot.panels.push(panel);
}

/// A panel for each of a few times, in which the variants lie over one another.
pub(in crate::figure) fn overlay(plot: &mut Plot, variants: &[Subject]) {
    let units = variants[0].experiment.units();
    let shown = at_most_a_panelful(variants);
    let all_times = distinct_times(&shown);
    let times = evenly_chosen(&all_times, MOST_OVERLAID_TIMES);
    for (&time, title) in times.iter().zip(time_labels(&times, units, TIME_DIGITS)) {
        let mut panel = Panel { title, ..across_layers(&shown) };
        for (index, &subject) in shown.iter().enumerate() {
            let computed = subject.rows(Table::Profiles).runs(profiles::TIME);
            let curves = subject.rows(Table::ExactCurves).runs(exact_curves::TIME);
            let Some(nodes) = at_time(&computed, time) else { continue };
            let line = broken_at_jumps(best_line(nodes, at_time(&curves, time)));
            let curve = Curve { label: variant_label(subject, None), line, ..Curve::default() };
            curve.add_to(plot, &mut panel, Look::of_series(index));
        }
        plot.panels.push(panel);
    }
    plot.note_omission(shown.len(), variants.len(), "variants");
    plot.note_omission(times.len(), all_times.len(), "times");
}

/// An empty panel of `u` against the position.
fn across_layers(variants: &[Subject]) -> Panel {
    let y = Axis::new(Scale::Linear, "*u*").of(Dimension::Value, variants[0].experiment.units());
    let mut panel = Panel::new(position_axis(variants), y);
    mark_layers(&mut panel, variants, GREY);
    panel
}

fn distinct_times(subjects: &[Subject]) -> Vec<f64> {
    let mut times: Vec<f64> = Vec::new();
    for subject in subjects {
        times.extend(
            subject.rows(Table::Profiles).runs(profiles::TIME).iter().filter_map(|run| run.shared.number()),
        );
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
