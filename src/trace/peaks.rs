//! The peaks that a curve has between its samples, which a figure of the samples would miss.

use crate::formula::Interval;
use crate::numeric::Bounded;

/// Empirical: a peak that stands out by less than this share of the curve's range cannot be seen.
const VISIBLE: f64 = 1e-3;
/// Empirical: an error counts for more as it nears this share of the value, where it cancels the value
/// altogether. So the spike after a jump is taken where it is resolved.
const UNRESOLVED: f64 = 0.05;
/// Troughs, then crests.
const SIGNS: [f64; 2] = [-1.0, 1.0];

/// A crest or a trough, with whatever else was noted at its time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak<T> {
    pub time: f64,
    pub reading: Bounded,
    pub beside: T,
}

/// The lowest and the highest value in each gap before a sample.
pub(super) struct Peaks<'a, T> {
    sample_times: &'a [f64],
    gaps: Vec<[Option<Peak<T>>; 2]>,
    current: usize,
}

impl<'a, T: Copy> Peaks<'a, T> {
    pub(super) fn new(sample_times: &'a [f64]) -> Self {
        Self { sample_times, gaps: vec![[None; 2]; sample_times.len()], current: 0 }
    }

    /// Times must come in order.
    pub(super) fn offer(&mut self, time: f64, reading: Bounded, beside: impl Fn() -> T) {
        while self.sample_times.get(self.current).is_some_and(|&sample| sample < time) {
            self.current += 1;
        }
        let Some(gap) = self.gaps.get_mut(self.current) else { return };
        for (record, sign) in gap.iter_mut().zip(SIGNS) {
            let height = |Bounded { value, error }| {
                let distrust = error / (UNRESOLVED * UNRESOLVED * value.abs());
                sign * value - error * distrust.max(1.0).min(UNRESOLVED.recip())
            };
            if !height(reading).is_nan() && record.is_none_or(|peak| height(reading) > height(peak.reading)) {
                *record = Some(Peak { time, reading, beside: beside() });
            }
        }
    }

    /// Those that stand out from the samples on either side, in order of time. `initial` is the value at time 0.
    pub(super) fn beyond(self, initial: f64, samples: &[f64]) -> Vec<Peak<T>> {
        let heights = self.gaps.iter().flatten().flatten().map(|peak| peak.reading.value);
        let range = Interval::around(heights.filter(|height| height.is_finite())).width();
        let mut peaks = Vec::new();
        let mut before = initial;
        for (gap, &after) in self.gaps.into_iter().zip(samples) {
            for (record, sign) in gap.into_iter().zip(SIGNS) {
                let level = (sign * before).max(sign * after) + VISIBLE * range;
                let stands_out = |Peak { reading, .. }: &Peak<T>| {
                    reading.value.is_finite() && sign * reading.value - reading.error > level
                };
                peaks.extend(record.filter(stands_out));
            }
            before = after;
        }
        peaks.sort_by(|a, b| a.time.total_cmp(&b.time));
        peaks
    }
}
