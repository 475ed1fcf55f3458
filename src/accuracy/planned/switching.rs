//! Finds by how much a source jumps as `u` passes a threshold, as a thermostat's does.

use crate::formula::{Formula, Interval, Piece, Point, Variable};
use crate::numeric::max_abs;
use crate::problem::Problem;

/// Empirical: how closely pieces must follow a source for its jumps to show.
const PIECE_TOLERANCE: f64 = 1e-6;
/// Empirical: how far beyond the values seen to look in any case, as a fraction of their range.
const MARGIN: f64 = 0.01;
/// Empirical: even intervals along `x` and `t`, for thresholds that move with them.
const INTERVALS: u32 = 8;
/// Empirical: a formula with more pieces than this has only some of them looked at.
const MOST_PIECES: usize = 32;

/// The most that any source jumps by, at any place and up to time `end`, as `u` passes through
/// `values` or goes one `step` beyond: a run can stall that far short of a threshold.
pub(super) fn largest_jump(problem: &Problem, end: f64, step: f64, values: Interval) -> f64 {
    let mut largest = 0.0_f64;
    for (index, layer) in problem.layers.iter().enumerate() {
        if layer.source.uses(Variable::U) {
            let x = Interval::new(problem.position(index, 0.0), problem.position(index, layer.thickness));
            let region = Point { x, t: Interval::new(0.0, end), u: values };
            largest = largest.max(largest_jump_around(&layer.source, region, step));
        }
    }
    largest
}

fn largest_jump_around(source: &Formula, region: Point<Interval>, step: f64) -> f64 {
    let times = samples(source, Variable::T, region.t);
    let mut points = Vec::new();
    for x in samples(source, Variable::X, region.x) {
        points.extend(times.iter().map(|&t| Point { x, t, u: 0.0 }));
    }
    // How far one step can carry `u` in a direction, which is 1 or −1.
    let reach = |u: f64, direction: f64| {
        let rates = points.iter().map(|point| direction * source.eval(point.x, point.t, u));
        MARGIN * region.u.width() + step * rates.filter(|rate| rate.is_finite()).fold(0.0, f64::max)
    };
    let Interval { low, high } = region.u;
    let below = Interval::new(low - reach(low, -1.0), low);
    let above = Interval::new(high, high + reach(high, 1.0));

    // Searched apart, since the source may be undefined beyond the values that occur.
    let mut largest = 0.0_f64;
    for values in [below, region.u, above] {
        if values.low < values.high && !source.is_smooth_over(Point { u: values, ..region }) {
            largest = largest.max(max_abs(points.iter().map(|&point| jump_at(source, point, values))));
        }
    }
    largest
}

/// Even points, and one within each piece, so that a short window in which the source acts is seen.
fn samples(source: &Formula, along: Variable, span: Interval) -> Vec<f64> {
    if !source.uses(along) {
        return vec![span.low];
    }
    let mut pieces = source.pieces_of_parts(along, span, PIECE_TOLERANCE);
    pieces.retain(|piece| !piece.abrupt);
    // An odd stride meets both states of a source that alternates.
    let stride = pieces.len().div_ceil(MOST_PIECES) | 1;
    let even = (0..=INTERVALS).map(|step| span.low + span.width() * f64::from(step) / f64::from(INTERVALS));
    even.chain(pieces.iter().step_by(stride).map(Piece::middle)).collect()
}

fn jump_at(source: &Formula, point: Point, values: Interval) -> f64 {
    let pieces = source.pieces(Variable::U, point, values, PIECE_TOLERANCE).unwrap_or_default();
    let at = |u: f64| source.eval(point.x, point.t, u);
    max_abs(pieces.iter().filter(|piece| piece.jumps).map(|piece| at(piece.to) - at(piece.from)))
}
