//! One file for each kind of figure.
//!
//! Lengths on the page are in points. Constants of layout are empirical, chosen by eye, unless they
//! say otherwise.

pub(super) mod content;
pub(super) mod convergence;
pub(super) mod fluxes;
pub(super) mod gershgorin;
pub(super) mod growth;
mod history;
mod limits;
mod look;
pub(super) mod probes;
pub(super) mod profiles;
pub(super) mod radius;
pub(super) mod regions;
pub(super) mod schematic;
pub(super) mod thresholds;

use super::plot::style::MAX_SERIES;
use super::plot::{Key, Label, Plot};
use crate::text::clipped;

/// The most characters of a user's unit that a label shows.
const LONGEST_UNIT: usize = 16;

/// As many of `items` as a panel can tell apart, evenly chosen.
fn at_most_a_panelful<T: Copy>(items: &[T]) -> Vec<T> {
    if items.len() <= MAX_SERIES {
        return items.to_vec();
    }
    let last = items.len() - 1;
    (0..MAX_SERIES).map(|pick| items[pick * last / (MAX_SERIES - 1)]).collect()
}

/// Adds a key that says so, if some are left out.
fn note_omission(plot: &mut Plot, shown: usize, count: usize, noun: &str) {
    if shown < count {
        plot.add_key(Key::new(&format!("({shown} of {count} {noun})")));
    }
}

/// "t = 0.2 s", from a symbol, a number's markup and a user's unit.
fn assignment(symbol: char, number: &str, unit: &str) -> Label {
    let label = Label::markup(&format!("*{symbol}* = {number}"));
    let unit = clipped(unit, LONGEST_UNIT);
    if unit.is_empty() { label } else { label.then_text(&format!(" {unit}")) }
}
