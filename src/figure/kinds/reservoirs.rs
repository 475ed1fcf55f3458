//! The reservoirs, against time.

use super::history::{History, Series};
use crate::dataset::Subject;
use crate::figure::options::FigureOptions;
use crate::figure::plot::{Axis, Label, Plot, Scale};
use crate::problem::Side;
use crate::results::Selection;
use crate::table::{Table, balance, balance_history};
use crate::units::Dimension;

/// The curves of the balance, if there is a reservoir.
pub(in crate::figure) fn data(subject: Subject<'_>) -> Selection<'_> {
    subject.rows(Table::BalanceHistory).keep(balance_history::TIME, |_| subject.setup.problem.has_reservoir())
}

pub(in crate::figure) fn add(plot: &mut Plot, variants: &[Subject], options: &FigureOptions) {
    // A partition may have a unit, and the reservoir is then not in that of `u`.
    let mut baths =
        variants.iter().flat_map(|subject| subject.setup.problem.ends.iter()).filter_map(|end| end.bath());
    let dimension = if baths.all(|bath| bath.partition == 1.0) { Dimension::Value } else { Dimension::Mixed };
    let y = Axis::new(Scale::Linear, "reservoir").of(dimension, variants[0].experiment.units());
    let series_of =
        |subject: Subject| Side::BOTH.into_iter().filter_map(|side| series(subject, side)).collect();
    History { variants, y, options }.add_panels(plot, series_of, |_, _| {});
}

fn series(subject: Subject, side: Side) -> Option<Series> {
    subject.setup.problem.ends[side].bath()?;
    let (look, sampled, requested) = match side {
        Side::Left => (0, balance_history::RESERVOIR_LEFT, balance::RESERVOIR_LEFT),
        Side::Right => (1, balance_history::RESERVOIR_RIGHT, balance::RESERVOIR_RIGHT),
    };
    let curve = subject.rows(Table::BalanceHistory).points(balance_history::TIME, sampled);
    let rows = subject.rows(Table::Balance).points(balance::TIME, requested);
    Some(Series::new(subject, Label::markup(&format!("{} end", side.name())), look, curve, rows))
}
