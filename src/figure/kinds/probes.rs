//! The solution at the probes, against time.

use super::history::{add_series, new_panel};
use super::{assignment, at_most_a_panelful, note_omission, positions_in_words};
use crate::figure::Subject;
use crate::figure::plot::{Axis, Plot, Point, Scale};
use crate::numeric::{extent, max_abs};
use crate::results::Selection;
use crate::table::{Cell, Table, probe_history, probes};
use crate::units::Dimension;

/// Two curves within this fraction of the range of all are drawn as one.
const SAME_CURVE: f64 = 1e-6;
/// The significant digits of a position in the legend, unless more are needed to tell two apart.
const POSITION_DIGITS: usize = 10;

/// A probe, or one side of a probe on an interface.
#[derive(Clone, Copy)]
struct Place {
    x: f64,
    layer: f64,
}

impl Place {
    fn curve(self, history: &Selection) -> Vec<Point> {
        history
            .keep(probe_history::X, |x| x == Cell::Number(self.x))
            .matching(probe_history::LAYER, Cell::Number(self.layer))
            .points(probe_history::TIME, probe_history::U)
    }

    fn dots(self, requested: &Selection) -> Vec<Point> {
        requested
            .keep(probes::X, |x| x == Cell::Number(self.x))
            .matching(probes::LAYER, Cell::Number(self.layer))
            .points(probes::TIME, probes::U)
    }
}

pub(in crate::figure) fn add(plot: &mut Plot, subject: Subject) {
    let units = subject.experiment.units();
    let history = subject.rows(Table::ProbeHistory);
    let requested = subject.rows(Table::Probes);
    let mut panel = new_panel(subject, Axis::new(Scale::Linear, "*u*").of(Dimension::Value, units));

    let places = distinct_places(&history);
    let shown = at_most_a_panelful(&places);
    let positions: Vec<f64> = shown.iter().map(|place| place.x).collect();
    let (numbers, unit) = positions_in_words(&positions, units, POSITION_DIGITS);
    for (index, place) in shown.iter().enumerate() {
        let look = add_series(&mut panel, index, place.curve(&history), place.dots(&requested));
        let mut label = assignment(subject.coordinate(), &numbers[index], &unit);
        let sides = places.iter().filter(|other| other.x == place.x).count();
        if sides > 1 {
            label = label.then_text(&format!(", layer {}", place.layer));
        }
        plot.add_key(look.key(label));
    }
    note_omission(plot, shown.len(), places.len() + count_without_history(subject, &places), "probes");
    plot.panels.push(panel);
}

/// The two sides of an interface need two curves only if they differ.
fn distinct_places(history: &Selection) -> Vec<Place> {
    let times = history.runs(probe_history::TIME);
    let Some(first_time) = times.first() else { return Vec::new() };
    let (low, high) = extent(history.numbers(probe_history::U));

    let mut places: Vec<Place> = Vec::new();
    for row in first_time.rows.rows() {
        let place = Place { x: row.number(probe_history::X), layer: row.number(probe_history::LAYER) };
        let is_repeat = places.last().is_some_and(|&last| {
            last.x == place.x
                && widest_gap(&last.curve(history), &place.curve(history)) <= SAME_CURVE * (high - low)
        });
        if !is_repeat {
            places.push(place);
        }
    }
    places
}

fn widest_gap(first: &[Point], second: &[Point]) -> f64 {
    max_abs(first.iter().zip(second).map(|((_, a), (_, b))| a - b))
}

/// Only the first probes have a history.
fn count_without_history(subject: Subject, places: &[Place]) -> usize {
    let Some(study) = &subject.experiment.solution else { return 0 };
    study.request.probes.iter().filter(|&&x| places.iter().all(|place| place.x != x)).count()
}
