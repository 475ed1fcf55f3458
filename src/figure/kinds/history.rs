//! Probes, fluxes and content against time: curves, with dots at the requested times.

use super::{assignment, at_most_a_panelful, note_omission};
use crate::figure::Subject;
use crate::figure::plot::style::{self, Dash, GREY, Marker, Stroke};
use crate::figure::plot::{Axis, Key, Mark, Panel, Plot, Point, Scale, distinct_numbers};
use crate::numeric::{extent, max_abs};
use crate::study::WIDE_SPAN;
use crate::table::{Cell, Table, accuracy, balance, balance_history, probe_history, probes};

fn new_panel(subject: Subject, y: Axis) -> Panel {
    let (first, last) =
        extent(subject.rows(Table::Balance).numbers(balance::TIME).into_iter().filter(|&time| time > 0.0));
    let scale = if last > WIDE_SPAN * first { Scale::Log } else { Scale::Linear };
    Panel { has_grid: true, ..Panel::new(Axis::new(scale, "*t*").unit(&subject.experiment.units.t), y) }
}

fn add_series(panel: &mut Panel, index: usize, curve: Vec<Point>, mut dots: Vec<Point>) -> (Stroke, Marker) {
    let (stroke, marker) = style::series(index);
    let marker = Marker { radius: 2.0, ..marker };
    dots.retain(|dot| dot.0 > 0.0 || panel.x.scale == Scale::Linear);
    panel.add(Mark::Line(curve, stroke));
    panel.add(Mark::Dots(dots, marker));
    (stroke, marker)
}

pub(in crate::figure) fn add_probes(plot: &mut Plot, subject: Subject) {
    let (units, history) = (&subject.experiment.units, subject.rows(Table::ProbeHistory));
    let mut panel = new_panel(subject, Axis::new(Scale::Linear, "*u*").unit(&units.u));
    let at = |(x, layer): Point| {
        let rows = history.keep(probe_history::X, |cell| cell == Cell::Number(x));
        rows.matching(probe_history::LAYER, Cell::Number(layer)).points(probe_history::TIME, probe_history::U)
    };
    let dots_at = |(x, layer): Point| {
        let rows = subject.rows(Table::Probes).keep(probes::X, |cell| cell == Cell::Number(x));
        rows.matching(probes::LAYER, Cell::Number(layer)).points(probes::TIME, probes::U)
    };

    // The two sides of an interface need two curves only if they differ.
    let mut places = history
        .runs(probe_history::TIME)
        .first()
        .map(|(_, rows)| rows.points(probe_history::X, probe_history::LAYER))
        .unwrap_or_default();
    let (low, high) = extent(history.numbers(probe_history::U));
    places.dedup_by(|second, first| {
        let gaps = || at(*first).into_iter().zip(at(*second)).map(|(a, b)| a.1 - b.1);
        first.0 == second.0 && max_abs(gaps()) <= 1e-6 * (high - low)
    });
    let is_split = |x: f64| places.iter().filter(|place| place.0 == x).count() > 1;
    let shown = at_most_a_panelful(places.clone());
    let labels = distinct_numbers(&shown.iter().map(|place| place.0).collect::<Vec<_>>(), 10);
    for (index, (place, label)) in shown.iter().copied().zip(labels).enumerate() {
        let (stroke, marker) = add_series(&mut panel, index, at(place), dots_at(place));
        let side = if is_split(place.0) { format!(", layer {}", place.1) } else { String::new() };
        let label = assignment(subject.coordinate(), &label, &units.x).then_text(&side);
        plot.add_key(Key { label, ..Key::default() }.stroke(stroke).marker(marker));
    }
    // Only the first probes have a history.
    let mut without_history =
        subject.experiment.solution.as_ref().map_or(Vec::new(), |study| study.request.probes.clone());
    without_history.retain(|&x| places.iter().all(|place| place.0 != x));
    note_omission(plot, shown.len(), places.len() + without_history.len(), "probes");
    plot.panels.push(panel);
}

pub(in crate::figure) fn add_fluxes(plot: &mut Plot, subject: Subject) {
    let (history, balance) = (subject.rows(Table::BalanceHistory), subject.rows(Table::Balance));
    let mut panel = new_panel(subject, Axis::new(Scale::Linear, "flux *q*"));
    panel.add(Mark::Horizontal(0.0, Stroke::thin(GREY, Dash::Solid)));
    let ends = [
        (balance_history::FLUX_LEFT, balance::FLUX_LEFT, "left end"),
        (balance_history::FLUX_RIGHT, balance::FLUX_RIGHT, "right end"),
    ]
    .into_iter()
    .enumerate();
    let ends: Vec<_> = ends.skip(usize::from(subject.experiment.problem.is_solid())).collect();
    for &(index, (curve, dots, name)) in &ends {
        let (stroke, marker) = add_series(
            &mut panel,
            index,
            history.points(balance_history::TIME, curve),
            balance.points(balance::TIME, dots),
        );
        plot.add_key(Key::new(name).stroke(stroke).marker(marker));
    }

    // The flux at an end that jumps starts from infinity, and would flatten everything after it.
    let last = max_abs(history.numbers(balance_history::TIME));
    let later = history.keep(balance_history::TIME, |time| time.number() >= Some(0.03 * last));
    let values = |rows: &crate::results::Selection| {
        ends.iter().flat_map(|(_, (curve, ..))| rows.numbers(*curve)).collect::<Vec<_>>()
    };
    let requested = ends.iter().flat_map(|(_, (_, dots, _))| balance.numbers(*dots)).collect();
    let ((low, high), (least, most)) =
        (extent([values(&later), requested].concat()), extent(values(&history)));
    if panel.x.scale == Scale::Linear
        && most - least > 3.0 * (high - low)
        && high - low > 1e-3 * (most - least)
    {
        let margin = 0.05 * (high - low);
        panel.y.range =
            Some((least.max(low - 6.0 * margin) - margin, most.min(high + 6.0 * margin) + margin));
    }
    plot.panels.push(panel);
}

pub(in crate::figure) fn add_content(plot: &mut Plot, subject: Subject) {
    let mut panel = new_panel(subject, Axis::new(Scale::Linear, "content"));
    let curve = subject.rows(Table::BalanceHistory).points(balance_history::TIME, balance_history::CONTENT);
    let dots = subject.rows(Table::Balance).points(balance::TIME, balance::CONTENT);
    // A content that is conserved should look constant, and not show its rounding magnified.
    let (low, high) = extent(curve.iter().chain(&dots).map(|point| point.1));
    let range = subject.rows(Table::Accuracy).first().map_or(0.0, |row| row.number(accuracy::RANGE));
    let swing = range * crate::exact::integrate(&subject.experiment.problem, |_, _| 1.0);
    if high - low < 1e-8 * swing {
        panel.y.range = Some((low - 0.1 * swing, high + 0.1 * swing));
    }
    add_series(&mut panel, 0, curve, dots);
    plot.panels.push(panel);
}
