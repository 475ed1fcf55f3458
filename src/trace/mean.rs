//! The mean of a formula over a run.

use super::pieces::Piece;
use super::signal::Signal;
use crate::formula::Interval;
use crate::numeric::{Bounded, max_abs};

/// The points of Lobatto's rule of four and of Gauss's rule of three, in turn. Both are exact for degree 5.
pub(super) const POINTS: [f64; 7] = [
    0.0,
    0.112_701_665_379_258_3,
    0.276_393_202_250_021,
    0.5,
    0.723_606_797_749_979,
    0.887_298_334_620_741_7,
    1.0,
];
const MIDDLE: usize = 3;
/// Empirical: the two rules agree if they differ by this share of the values, or of their error.
const AGREEMENT: f64 = 1e-11;
const SHARE_OF_ERROR: f64 = 0.01;
/// Empirical: drifts can cancel by chance where the true errors do not, so this share of them never does.
const UNCANCELLED: f64 = 0.03;

/// A formula at the [`POINTS`] of part of a piece.
#[derive(Clone, Copy)]
pub(super) struct Samples {
    pub span: Interval,
    pub values: [f64; POINTS.len()],
    /// At the middle.
    pub error: f64,
}

impl Samples {
    pub(super) fn of(signal: &mut Signal, piece: Piece, span: Interval) -> Self {
        let mut samples = Self { span, values: [0.0; POINTS.len()], error: 0.0 };
        for index in 0..POINTS.len() {
            samples.values[index] = signal.value(piece, samples.time(index));
        }
        samples.error = signal.bounded(piece, samples.time(MIDDLE)).error;
        samples
    }

    pub(super) fn time(&self, index: usize) -> f64 {
        if index == POINTS.len() - 1 {
            self.span.high
        } else {
            self.span.low + POINTS[index] * self.span.width()
        }
    }

    /// The mean by Gauss's rule, and how far Lobatto's differs. An end that is not finite counts as the worst.
    fn mean(&self) -> Bounded {
        let [start, first, second, middle, third, fourth, end] = self.values;
        let gauss = middle + ((first - middle) + (fourth - middle)) * 5.0 / 18.0;
        let lobatto = (start + end + 5.0 * (second + third)) / 12.0;
        Bounded {
            value: gauss,
            error: if lobatto.is_finite() { (gauss - lobatto).abs() } else { gauss.abs() },
        }
    }

    /// Whether the formula is as good as a polynomial here, or undefined throughout.
    pub(super) fn are_smooth(&self) -> bool {
        let allowed = AGREEMENT * max_abs(self.values).min(f64::MAX) + SHARE_OF_ERROR * self.error;
        self.mean().error <= allowed || self.are_undefined()
    }

    pub(super) fn are_undefined(&self) -> bool {
        self.values.iter().all(|value| !value.is_finite())
    }
}

/// The integral so far.
pub(super) struct Mean {
    integral: f64,
    /// What the quadrature may miss, and what the formula's curvature makes of the gauges' errors.
    doubt: f64,
    /// What each drift of each gauge has made of it.
    drifts: Vec<[f64; 2]>,
}

impl Mean {
    pub(super) fn new(signal: &Signal) -> Self {
        Self { integral: 0.0, doubt: 0.0, drifts: vec![[0.0; 2]; signal.slots.len()] }
    }

    pub(super) fn add(&mut self, signal: &mut Signal, piece: Piece, samples: &Samples) {
        let width = samples.span.width();
        if width == 0.0 {
            return;
        }
        let mean = samples.mean();
        self.integral += width * mean.value;
        self.doubt += width * mean.error;

        let time = samples.time(MIDDLE);
        let value = signal.value(piece, time);
        for (index, sums) in self.drifts.iter_mut().enumerate() {
            let slot = signal.slots[index];
            let stretch = &piece.stretches[slot];
            // A nudge out of the formula's domain says nothing.
            let mut change =
                |nudge: f64| Some(signal.nudged(time, slot, nudge) - value).filter(|c| !c.is_nan());
            for (sum, drift) in sums.iter_mut().zip(stretch.drifts) {
                let shift = width * change(drift).unwrap_or(0.0);
                *sum += shift;
                self.doubt += UNCANCELLED * shift.abs();
            }
            let error = stretch.error_at(piece.share(time));
            self.doubt += width * (change(error).unwrap_or(0.0) + change(-error).unwrap_or(0.0)).abs();
        }
    }

    pub(super) fn over(self, duration: f64) -> Bounded {
        let drift: f64 = self.drifts.iter().flatten().map(|drift| drift.abs()).sum();
        let value = self.integral / duration;
        Bounded { value, error: (self.doubt + drift) / duration + AGREEMENT * value.abs() }
    }
}
