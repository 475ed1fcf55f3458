//! Finds by how much a source jumps as `u` passes a threshold, as a thermostat's does.

use crate::formula::{Formula, Interval, Point, Variable};
use crate::numeric::max_abs;
use crate::problem::Problem;

const TOLERANCE: f64 = 1e-6;
/// How far beyond the values seen to look in any case, as a fraction of their range.
const MARGIN: f64 = 0.01;
/// Even intervals along `x` and `t`, for thresholds that move with them.
const INTERVALS: u32 = 8;
/// A formula with more pieces than this has only some of them looked at.
const MOST_PIECES: usize = 32;

/// The most that any source jumps by, at any place and up to time `end`, as `u` passes through
/// `low..=high` or goes one `step` beyond: a run can stall that far short of a threshold.
pub(super) fn largest_jump(problem: &Problem, end: f64, step: f64, (low, high): (f64, f64)) -> f64 {
    let reacting = problem.layers.iter().enumerate().filter(|(_, layer)| layer.source.uses(Variable::U));
    max_abs(reacting.flat_map(|(index, layer)| {
        let (source, duration) = (&layer.source, (0.0, end));
        let extent = (problem.position(index, 0.0), problem.position(index, layer.thickness));
        let (places, times) = (samples(source, Variable::X, extent), samples(source, Variable::T, duration));
        let points = || places.iter().flat_map(|&x| times.iter().map(move |&time| (x, time)));
        let reach = |u: f64, outward: f64| {
            let rates = points().map(|(x, time)| outward * source.eval(x, time, u));
            MARGIN * (high - low) + step * rates.filter(|rate| rate.is_finite()).fold(0.0, f64::max)
        };
        // Searched apart, since the source may be undefined beyond the values that occur.
        [(low - reach(low, -1.0), low), (low, high), (high, high + reach(high, 1.0))].map(|values| {
            let [x, t, u] = [extent, duration, values].map(|(low, high)| Interval::new(low, high));
            if values.0 >= values.1 || source.is_smooth_over(Point { x, t, u }) {
                return 0.0;
            }
            max_abs(points().map(|(x, time)| jump_at(source, x, time, values)))
        })
    }))
}

/// Even points, and one within each piece, so that a short window in which the source acts is seen.
fn samples(source: &Formula, along: Variable, (from, to): (f64, f64)) -> Vec<f64> {
    if !source.uses(along) {
        return vec![from];
    }
    let mut pieces = source.pieces_of_parts(along, Interval::new(from, to), TOLERANCE);
    pieces.retain(|piece| !piece.abrupt);
    // An odd stride meets both states of a source that alternates.
    let within = pieces.iter().step_by(pieces.len().div_ceil(MOST_PIECES) | 1);
    let even = (0..=INTERVALS).map(|step| from + (to - from) * f64::from(step) / f64::from(INTERVALS));
    even.chain(within.map(|piece| piece.from.midpoint(piece.to))).collect()
}

fn jump_at(source: &Formula, x: f64, time: f64, values: (f64, f64)) -> f64 {
    let pieces = source
        .pieces(Variable::U, Point { x, t: time, u: 0.0 }, Interval::new(values.0, values.1), TOLERANCE)
        .unwrap_or_default();
    let jumps = pieces.iter().filter(|piece| piece.jumps);
    max_abs(jumps.map(|piece| source.eval(x, time, piece.to) - source.eval(x, time, piece.from)))
}
