//! One file for each kind of figure.

pub(super) mod convergence;
pub(super) mod growth;
pub(super) mod history;
pub(super) mod profiles;
pub(super) mod radius;
pub(super) mod regions;
pub(super) mod schematic;
pub(super) mod thresholds;

use super::plot::style::{self, Dash, INK, MAX_SERIES, Marker, Stroke};
use super::plot::{Key, Label, Plot};
use crate::solver::Scheme;
use crate::table::{Column, limits, sweep};

/// The three step limits: their columns, their names and their lines.
const LIMITS: [(Column<f64>, Column<f64>, &str, Stroke); 3] = [
    (limits::DT_CLASSICAL, sweep::DT_CLASSICAL, "classical limit", Stroke::line(INK, Dash::Dashed)),
    (limits::DT_SUFFICIENT, sweep::DT_SUFFICIENT, "sufficient limit", Stroke::line(style::BLUE, Dash::Chain)),
    (limits::DT_SHARP, sweep::DT_SHARP, "sharp limit", Stroke::line(style::VERMILION, Dash::Solid)),
];

/// A scheme's look. The open markers nest, since the three schemes' errors often coincide.
fn scheme_style(scheme: Scheme) -> (Stroke, Marker) {
    let (stroke, marker) = style::series(scheme as usize);
    (
        stroke,
        Marker {
            radius: [3.6, 2.5, 1.2][scheme as usize],
            is_open: scheme != Scheme::CrankNicolson,
            ..marker
        },
    )
}

/// As many of `items` as a panel can tell apart, evenly chosen.
fn at_most_a_panelful<T>(items: Vec<T>) -> Vec<T> {
    let count = items.len();
    if count <= MAX_SERIES {
        return items;
    }
    let is_picked =
        |index: &usize| (0..MAX_SERIES).any(|pick| pick * (count - 1) / (MAX_SERIES - 1) == *index);
    let picked = items.into_iter().enumerate().filter(|(index, _)| is_picked(index)).map(|(_, item)| item);
    picked.collect()
}

/// Adds a key that says so, if some are left out.
fn note_omission(plot: &mut Plot, shown: usize, count: usize, noun: &str) {
    if shown < count {
        plot.add_key(Key::new(&format!("({shown} of {count} {noun})")));
    }
}

/// "t = 0.2 s", from a symbol, a number's markup and a user's unit.
fn assignment(symbol: char, number: &str, unit: &str) -> Label {
    let unit = crate::text::clipped(unit, 16);
    Label::markup(&format!("*{symbol}* = {number}")).then_text(&if unit.is_empty() {
        unit
    } else {
        format!(" {unit}")
    })
}
