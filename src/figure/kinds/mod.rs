//! One file for each kind of figure.

pub(super) mod convergence;
pub(super) mod gershgorin;
pub(super) mod growth;
pub(super) mod history;
mod limits;
mod look;
pub(super) mod profiles;
pub(super) mod radius;
pub(super) mod regions;
pub(super) mod schematic;
pub(super) mod thresholds;

use super::plot::style::MAX_SERIES;
use super::plot::{Key, Label, Plot};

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
