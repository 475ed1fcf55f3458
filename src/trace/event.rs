//! The first time at which a condition holds.
//!
//! Interval bounds rule out whole pieces, and halving narrows down the rest, so a condition that holds
//! only for a moment is found too. With the gauges' errors, it may hold a little sooner, and surely holds
//! a little later. Those two times give the error.

use super::pieces::{Piece, Pieces};
use super::signal::Signal;
use crate::formula::{Formula, Interval};

/// Empirical: the first delay after an event at which it is tested for being sure, as a share of its time.
const LEAST_DELAY: f64 = 1e-13;
/// Empirical: each delay is this many times the last, and the error at most that much too large.
const DELAY_GROWTH: f64 = 1.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    /// The error is infinite if the condition never holds by more than the solution's own error.
    At {
        time: f64,
        error: f64,
    },
    /// It does not hold, but at this time it misses by less than the error.
    NearMiss {
        time: f64,
    },
    Never,
}

pub(crate) fn first_time(condition: &Formula, pieces: &Pieces) -> Event {
    let search = |with_errors: bool| {
        let mut signal = Signal::new(condition, pieces);
        let within =
            |piece: Piece| Some((first_within(&mut signal, piece, piece.span, with_errors)?, piece.span));
        pieces.iter().find_map(within)
    };
    let Some((soonest, _)) = search(true) else { return Event::Never };
    let Some((time, span)) = search(false) else { return Event::NearMiss { time: soonest } };
    let latest = first_sure(&mut Signal::new(condition, pieces), time).unwrap_or(f64::INFINITY);
    let mut error = (time - soonest).max(latest - time);
    let is_in_opening = span.low == 0.0 && span.high > 0.0;
    if is_in_opening && !condition.slots().is_empty() {
        error = error.max(span.high);
    }
    Event::At { time, error }
}

/// The first time in `span` at which it holds, or may hold within the errors.
fn first_within(signal: &mut Signal, piece: Piece, span: Interval, with_errors: bool) -> Option<f64> {
    let is_possible = |signal: &mut Signal, span| signal.bounds(piece, span, with_errors).0.magnitude() > 0.0;
    let holds_at = |signal: &mut Signal, time: f64| {
        signal.value(piece, time).abs() > 0.0 || (with_errors && signal.bounded(piece, time).error > 0.0)
    };
    // Bounds cannot compare an infinite flux.
    if span.width() > 0.0 && !is_possible(signal, span) {
        return None;
    }
    if holds_at(signal, span.low) {
        return Some(span.low);
    }
    match signal.halves(span) {
        Some((first, second)) => first_within(signal, piece, first, with_errors)
            .or_else(|| first_within(signal, piece, second, with_errors)),
        // What a search that has given up cannot rule out may be so.
        None if with_errors && span.width() > 0.0 => Some(span.low),
        None => holds_at(signal, span.high).then_some(span.high),
    }
}

/// A time from `start` on at which it holds whatever the errors are: the first, to within the growth of the delay.
fn first_sure(signal: &mut Signal, start: f64) -> Option<f64> {
    let pieces = signal.pieces;
    let mut is_sure = |piece: Piece, time: f64| {
        if piece.span.width() == 0.0 {
            return signal.value(piece, time).abs() > 0.0;
        }
        let (bounds, _) = signal.bounds(piece, Interval::point(time), true);
        bounds.low > 0.0 || bounds.high < 0.0
    };
    let mut delay = LEAST_DELAY * start.max(LEAST_DELAY * pieces.opening());
    let mut time = start;
    for piece in pieces.iter().skip_while(|piece| piece.span.high < start) {
        time = time.max(piece.span.low);
        while time < piece.span.high {
            if is_sure(piece, time) {
                return Some(time);
            }
            delay = DELAY_GROWTH * delay.max(time - start);
            time = start + delay;
        }
        time = piece.span.high;
        if is_sure(piece, time) {
            return Some(time);
        }
    }
    None
}
