//! One file for each kind of figure.
//!
//! Lengths on the page are in points. Constants of layout are empirical, chosen by eye, unless they
//! say otherwise.

pub(super) mod content;
pub(super) mod convergence;
mod envelope;
pub(super) mod fluxes;
pub(super) mod gershgorin;
pub(super) mod growth;
mod history;
mod layers;
mod limits;
mod look;
pub(super) mod map;
pub(super) mod measured;
pub(super) mod outputs;
pub(super) mod probes;
pub(super) mod profiles;
pub(super) mod radius;
pub(super) mod regions;
pub(super) mod reservoirs;
pub(super) mod schematic;
pub(super) mod thresholds;
pub(super) mod trends;

use super::plot::style::MAX_SERIES;
use super::plot::{Axis, Label, Scale, distinct_numbers, number};
use crate::dataset::Subject;
use crate::numeric::{evenly_chosen, max_abs};
use crate::text::{STEADY, clipped, is_letter};
use crate::units::{Dimension, Units};

/// The most variants that get a panel each: two rows of panels.
pub(super) const MOST_SIDE_BY_SIDE: usize = 4;
/// The most characters of a user's unit that a label shows.
const LONGEST_UNIT: usize = 16;
/// The significant digits of a time that is shown in another unit than it was given in, and is not round there.
const CONVERTED_DIGITS: usize = 4;

/// As many of `items` as a panel can tell apart, evenly chosen.
pub(in crate::figure) fn at_most_a_panelful<T: Copy>(items: &[T]) -> Vec<T> {
    evenly_chosen(items, MAX_SERIES)
}

/// Logarithmic where the times of the history are.
fn time_axis(subject: Subject) -> Axis {
    let is_logarithmic = subject.setup.solution.as_ref().is_some_and(|study| study.is_logarithmic);
    Axis::time(if is_logarithmic { Scale::Log } else { Scale::Linear }, subject.experiment.units())
}

/// "t = 0.2 s", from a symbol, a number's markup and a user's unit.
fn assignment(symbol: char, number: &str, unit: &str) -> Label {
    let label = Label::markup(&format!("*{symbol}* = {number}"));
    let unit = clipped(unit, LONGEST_UNIT);
    if unit.is_empty() { label } else { label.then_text(&format!(" {unit}")) }
}

/// "L = 50 µm, k = 2", without the parameter at the position `left_out`.
fn variant_label(subject: Subject, left_out: Option<usize>) -> Label {
    let values = subject.variant.into_iter().flat_map(|variant| subject.experiment.variation.values(variant));
    let mut label = Label::default();
    for (_, (parameter, value)) in values.enumerate().filter(|&(position, _)| Some(position) != left_out) {
        let comma = if label.0.is_empty() { "" } else { ", " };
        let shown = &parameter.shown;
        let name = &parameter.name;
        label = label.then_text(comma);
        label = if is_letter(name) { label.then_markup(&format!("*{name}*")) } else { label.then_text(name) };
        label = label
            .then_text(" = ")
            .then_markup(&number(shown.factor.apply(value), parameter.digits))
            .then_text(format!(" {}", clipped(&shown.typeset(), LONGEST_UNIT)).trim_end());
    }
    label
}

/// Positions as markup, all in the one unit that suits them, with that unit.
fn positions_in_words(positions: &[f64], units: &Units, digits: usize) -> (Vec<String>, String) {
    let shown = units.for_range(Dimension::Length, max_abs(positions.iter().copied()));
    let converted: Vec<f64> = positions.iter().map(|&x| shown.factor.apply(x)).collect();
    (distinct_numbers(&converted, digits), shown.symbol)
}

/// The keys of ascending times: their dates if they have any, and otherwise each in the unit that suits it.
fn time_labels(times: &[f64], units: &Units, digits: usize) -> Vec<Label> {
    let (times, steady) = times.split_at(times.partition_point(|time| time.is_finite()));
    let steady = steady.iter().map(|_| Label::markup(STEADY));
    let dates: Option<Vec<String>> = times.iter().map(|&time| units.calendar?.in_words(time)).collect();
    if let Some(dates) = dates {
        return dates.iter().map(|date| Label::markup(date)).chain(steady).collect();
    }
    let label = |(index, &time): (usize, &f64)| {
        let shown = units.for_value(Dimension::Time, time);
        let converted: Vec<f64> = times.iter().map(|&other| shown.factor.apply(other)).collect();
        let digits = if shown.factor.is_one() { digits } else { CONVERTED_DIGITS };
        assignment('t', &distinct_numbers(&converted, digits)[index], &shown.symbol)
    };
    times.iter().enumerate().map(label).chain(steady).collect()
}
