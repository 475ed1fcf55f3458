//! The cells at an end whose own balance tells what crosses it.
//!
//! Where no linear link leads in from the drive, the flux is that along the first link that can be read,
//! plus what the cells before it take up. Those are the end's half volume, and any film.

use std::ops::Range;

use super::operator::Operator;
use crate::problem::Side;

/// Empty if the flow along one link is all of the flux.
pub(super) fn skin_cells(operator: &Operator, side: Side) -> Range<usize> {
    let problem = operator.problem();
    let cells = &operator.cells;
    let end = &problem.ends[side];
    let outermost = cells.end(side);
    if !end.sets_first_value() && end.law.is_none() {
        let edge = if side == Side::Left { outermost } else { outermost + 1 };
        return edge..edge;
    }
    let bulk = problem.beneath_films(side).layer;
    let innermost = cells.of(bulk, cells.edge_node(bulk, side)).cell;
    outermost.min(innermost)..outermost.max(innermost) + 1
}

/// The link that leads past them.
pub(super) fn skin_link(operator: &Operator, side: Side) -> usize {
    let cells = skin_cells(operator, side);
    if side == Side::Left { cells.end - 1 } else { cells.start - 1 }
}
