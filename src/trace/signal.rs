//! A formula of the gauges, as a function of time.

use super::pieces::{Piece, Pieces};
use crate::formula::{Formula, Interval, Variable};
use crate::limits::MAX_CORNERS;
use crate::numeric::{Bounded, sort_distinct};

/// Empirical: how closely pieces follow the parts of a formula that depend on `t` alone.
const PIECE_TOLERANCE: f64 = 1e-9;
/// Empirical: a span this narrow, as a fraction of its time, cannot usefully be halved.
const NARROWEST: f64 = 1e-13;
/// Empirical: the halvings that a search may make in all, and for each piece. A crossing takes about 40.
const PATIENCE: usize = 200_000;
const PATIENCE_FOR_A_PIECE: usize = 30;
/// Derived: what a formula's own arithmetic adds to its error, as a fraction of its value.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

pub(crate) struct Signal<'a> {
    formula: &'a Formula,
    pub(super) pieces: &'a Pieces,
    pub(super) slots: Vec<usize>,
    /// What the formula is given, by slot.
    readings: Vec<f64>,
    ranges: Vec<Interval>,
    patience: usize,
}

impl<'a> Signal<'a> {
    pub(crate) fn new(formula: &'a Formula, pieces: &'a Pieces) -> Self {
        Self {
            formula,
            pieces,
            slots: formula.slots(),
            readings: vec![0.0; pieces.width],
            ranges: vec![Interval::point(0.0); pieces.width],
            patience: PATIENCE + PATIENCE_FOR_A_PIECE * pieces.spans.len(),
        }
    }

    /// The value where the gauges read as `reading` says of each slot, with the error that theirs bring.
    pub(crate) fn given(&mut self, time: f64, reading: impl Fn(usize) -> Bounded) -> Bounded {
        let (value, leeway) = self.with_leeway(time, reading);
        Bounded { value, error: leeway.magnitude() }
    }

    /// The same with how far below and above it the true value may lie. At a switch, the two differ.
    pub(super) fn with_leeway(&mut self, time: f64, reading: impl Fn(usize) -> Bounded) -> (f64, Interval) {
        for &slot in &self.slots {
            self.readings[slot] = reading(slot).value;
        }
        let value = self.formula.of_readings(time, &self.readings);
        if !value.is_finite() {
            return (value, Interval::point(0.0));
        }
        let mut leeway = Interval::new(-ROUNDING * value.abs(), ROUNDING * value.abs());
        for index in 0..self.slots.len() {
            let slot = self.slots[index];
            let reach = reading(slot).error;
            if reach.is_nan() {
                return (value, Interval::new(f64::NEG_INFINITY, f64::INFINITY));
            }
            // A nudge out of the formula's domain, as below zero under a root, says nothing.
            let [down, up] = [-reach, reach].map(|nudge| self.nudged(time, slot, nudge) - value);
            leeway.low += down.min(up).min(0.0);
            leeway.high += down.max(up).max(0.0);
        }
        (value, leeway)
    }

    pub(crate) fn at(&mut self, time: f64) -> Bounded {
        self.bounded(self.pieces.at(time), time)
    }

    pub(super) fn bounded(&mut self, piece: Piece, time: f64) -> Bounded {
        let s = piece.share(time);
        self.given(time, |slot| piece.stretches[slot].at(s))
    }

    pub(super) fn value(&mut self, piece: Piece, time: f64) -> f64 {
        let s = piece.share(time);
        for &slot in &self.slots {
            self.readings[slot] = piece.stretches[slot].curve.at(s);
        }
        self.formula.of_readings(time, &self.readings)
    }

    /// The value with one of the last readings moved.
    pub(super) fn nudged(&mut self, time: f64, slot: usize, nudge: f64) -> f64 {
        let reading = self.readings[slot];
        self.readings[slot] = reading + nudge;
        let value = self.formula.of_readings(time, &self.readings);
        self.readings[slot] = reading;
        value
    }

    /// Encloses the values over part of a piece, with or without the gauges' errors; and says whether
    /// the formula is surely smooth there.
    pub(super) fn bounds(&mut self, piece: Piece, span: Interval, with_errors: bool) -> (Interval, bool) {
        let shares = Interval::new(piece.share(span.low), piece.share(span.high));
        for &slot in &self.slots {
            let stretch = &piece.stretches[slot];
            let Interval { low, high } = stretch.curve.bounds(shares);
            let error = if with_errors {
                stretch.error_at(shares.low).max(stretch.error_at(shares.high))
            } else {
                0.0
            };
            self.ranges[slot] = Interval::new(low - error, high + error);
        }
        self.formula.over_readings(span, &self.ranges)
    }

    /// The halves of a span, unless it is too narrow, or the search has gone on for too long.
    pub(super) fn halves(&mut self, span: Interval) -> Option<(Interval, Interval)> {
        if span.width() <= NARROWEST * span.high.max(NARROWEST * self.pieces.opening()) {
            return None;
        }
        self.patience = self.patience.checked_sub(1)?;
        Some(span.halves())
    }

    /// Whether a search was cut short, so that it may have missed something brief.
    pub(super) fn has_given_up(&self) -> bool {
        self.patience == 0
    }

    /// The ascending times that part the smooth pieces of whatever in the formula depends on `t` alone.
    pub(super) fn cuts(&self) -> Vec<f64> {
        let run = Interval::new(0.0, self.pieces.end());
        if run.width() == 0.0 {
            return Vec::new();
        }
        let pieces = self.formula.pieces_of_parts(Variable::T, run, PIECE_TOLERANCE);
        let mut cuts: Vec<f64> = pieces.iter().map(|piece| piece.to).collect();
        // A series that is too long to cut into pieces still has its corners.
        for series in self.formula.series() {
            cuts.extend(series.rows_within(run).map(|(time, _)| time).take(MAX_CORNERS));
        }
        sort_distinct(&mut cuts);
        cuts
    }
}
