//! One walk through a run, for all that is said of an output: its extremes, its mean and its curve.

use super::extremes::{Extreme, Search};
use super::mean::{Mean, Samples};
use super::peaks::Peaks;
use super::pieces::{Piece, Pieces};
use super::signal::Signal;
use crate::formula::{Formula, Interval};
use crate::numeric::{Bounded, max_abs};

/// Empirical: a number that is uncertain by more than this share of its size is vague.
pub(crate) const VAGUE: f64 = 0.05;

pub(crate) struct Summary {
    pub min: Extreme,
    pub max: Extreme,
    /// NaN if the formula is undefined for part of the run.
    pub mean: Bounded,
    /// Times and values: the start and the samples, with the peaks between them.
    pub curve: Vec<(f64, f64)>,
    /// Whether the formula switched too often to be followed, so that something brief may be missed.
    pub is_incomplete: bool,
}

impl Summary {
    pub(crate) fn of(formula: &Formula, pieces: &Pieces, sample_times: &[f64]) -> Self {
        let signal = Signal::new(formula, pieces);
        let cuts = signal.cuts();
        let mut walk = Walk {
            least: Search::new(-1.0),
            greatest: Search::new(1.0),
            mean: Mean::new(&signal),
            peaks: Peaks::new(sample_times),
            signal,
        };
        let mut cuts = cuts.into_iter().peekable();
        for piece in pieces.iter() {
            let mut start = piece.span.low;
            while let Some(cut) = cuts.next_if(|&cut| cut < piece.span.high) {
                if cut > start {
                    walk.cover(piece, Interval::new(start, cut));
                    start = cut;
                }
            }
            walk.cover(piece, Interval::new(start, piece.span.high));
        }
        walk.finish(sample_times)
    }

    /// Whether an extreme's error is a large part of the output, which is itself more than noise.
    pub(crate) fn is_vague(&self, extreme: &Extreme) -> bool {
        let values = [self.min.value.value, self.max.value.value];
        let size = max_abs(values.into_iter().filter(|value| value.is_finite()));
        extreme.value.error > VAGUE * size && VAGUE * size > self.mean.error
    }
}

struct Walk<'a> {
    signal: Signal<'a>,
    least: Search<'a>,
    greatest: Search<'a>,
    mean: Mean,
    peaks: Peaks<'a, ()>,
}

impl<'a> Walk<'a> {
    /// Halves a span until the formula is smooth on each part.
    fn cover(&mut self, piece: Piece<'a>, span: Interval) {
        let signal = &mut self.signal;
        let samples = Samples::of(signal, piece, span);
        let (bounds, is_clear) = signal.bounds(piece, span, false);
        // A switch that moves the formula by less than its error is not worth finding.
        let is_harmless = is_clear || bounds.width() <= samples.error || samples.are_undefined();
        if !(is_harmless && samples.are_smooth())
            && let Some((first, second)) = signal.halves(span)
        {
            self.cover(piece, first);
            self.cover(piece, second);
            return;
        }
        self.mean.add(signal, piece, &samples);
        let mut found = [self.least.add(signal, piece, &samples), self.greatest.add(signal, piece, &samples)];
        if found[0].map(|(time, _)| time) > found[1].map(|(time, _)| time) {
            found.reverse();
        }
        for (time, reading) in found.into_iter().flatten() {
            self.peaks.offer(time, reading, || ());
        }
    }

    fn finish(self, sample_times: &[f64]) -> Summary {
        let Self { mut signal, least, greatest, mean, peaks } = self;
        let initial = signal.at(0.0);
        let samples: Vec<f64> = sample_times.iter().map(|&time| signal.at(time).value).collect();
        let peaks = peaks.beyond(initial.value, &samples);
        let mut curve: Vec<(f64, f64)> = sample_times.iter().copied().zip(samples).collect();
        curve.extend(peaks.iter().map(|peak| (peak.time, peak.reading.value)));
        curve.extend(initial.value.is_finite().then_some((0.0, initial.value)));
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        curve.dedup_by_key(|point| point.0);

        let duration = signal.pieces.end();
        Summary {
            min: least.finish(&mut signal),
            max: greatest.finish(&mut signal),
            mean: if duration > 0.0 { mean.over(duration) } else { initial },
            curve,
            is_incomplete: signal.has_given_up(),
        }
    }
}
