//! The least or the greatest value of a formula over a run.
//!
//! Each smooth part offers its own. The true extreme is no lower than the highest of their values less
//! their errors, and no higher than the highest plus them. It may lie in any part that reaches between.

use super::mean::{POINTS, Samples};
use super::pieces::Piece;
use super::signal::Signal;
use crate::formula::Interval;
use crate::numeric::Bounded;

/// The golden section, and the sections that narrow a bracket to about the root of rounding.
const GOLDEN: f64 = 0.381_966_011_250_105;
const SECTIONS: usize = 32;
/// Empirical: a formula that is lower this share of a part inside its end rises all the way to it.
const JUST_INSIDE: f64 = 1e-4;
/// Empirical: of the candidates with no more than this many times the error of the surest, the highest is taken.
const COMPARABLE_ERROR: f64 = 3.0;
/// Empirical: the halvings that find where a peak's error first reaches the level.
const HALVINGS: usize = 30;

/// The value is infinite where the formula is, and NaN if it never has one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extreme {
    pub value: Bounded,
    pub time: Bounded,
    /// The time that is most to blame for the error.
    pub doubtful_time: f64,
}

/// The highest point of one part. Its height is the value times the search's sign.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    piece: Piece<'a>,
    span: Interval,
    time: f64,
    height: f64,
    /// The least and the greatest that the true height may be.
    floor: f64,
    ceiling: f64,
}

impl Candidate<'_> {
    fn error(&self) -> f64 {
        if self.height.is_finite() { (self.ceiling - self.height).max(self.height - self.floor) } else { 0.0 }
    }
}

pub(super) struct Search<'a> {
    /// 1 for the greatest value, and −1 for the least.
    sign: f64,
    /// The highest floor so far.
    level: f64,
    /// In order of time. Those that the level has left behind are dropped now and then.
    candidates: Vec<Candidate<'a>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(sign: f64) -> Self {
        Self { sign, level: f64::NEG_INFINITY, candidates: Vec::new() }
    }

    /// Takes a smooth part, and gives the time and the value of its own extreme.
    pub(super) fn add(
        &mut self,
        signal: &mut Signal,
        piece: Piece<'a>,
        samples: &Samples,
    ) -> Option<(f64, Bounded)> {
        let time = self.summit(signal, piece, samples)?;
        let candidate = self.candidate(signal, piece, samples.span, time);
        self.level = self.level.max(candidate.floor);
        if candidate.ceiling >= self.level {
            if self.candidates.len() == self.candidates.capacity() {
                self.candidates.retain(|earlier| earlier.ceiling >= self.level);
                self.candidates.reserve(self.candidates.len());
            }
            self.candidates.push(candidate);
        }
        Some((time, Bounded { value: self.sign * candidate.height, error: candidate.error() }))
    }

    fn candidate(&self, signal: &mut Signal, piece: Piece<'a>, span: Interval, time: f64) -> Candidate<'a> {
        let (value, leeway) = signal.with_leeway(time, |slot| piece.stretches[slot].at(piece.share(time)));
        let heights = Interval::around([leeway.low, leeway.high].map(|change| self.sign * (value + change)));
        Candidate { piece, span, time, height: self.sign * value, floor: heights.low, ceiling: heights.high }
    }

    /// The time of the highest sample, improved by golden sections between its neighbours.
    fn summit(&self, signal: &mut Signal, piece: Piece, samples: &Samples) -> Option<f64> {
        let last = POINTS.len() - 1;
        let heights = samples.values.map(|value| self.sign * value);
        let defined = (0..=last).rev().filter(|&index| !heights[index].is_nan());
        let best = defined.max_by(|&a, &b| heights[a].total_cmp(&heights[b]))?;
        let mut time = samples.time(best);
        let mut height = heights[best];
        let mut height_at = |time: f64| self.sign * signal.value(piece, time);
        if best == 0 || best == last {
            let inside = time + JUST_INSIDE * (samples.time(last - best) - time);
            if height_at(inside).partial_cmp(&height).is_none_or(|order| order.is_le()) {
                return Some(time);
            }
        }
        let mut bracket =
            Interval::new(samples.time(best.saturating_sub(1)), samples.time(last.min(best + 1)));
        for _ in 0..SECTIONS {
            let far = if bracket.high - time > time - bracket.low { bracket.high } else { bracket.low };
            let mut trial = time + GOLDEN * (far - time);
            let trial_height = height_at(trial);
            if trial_height > height {
                height = trial_height;
                std::mem::swap(&mut time, &mut trial);
            }
            if trial < time { bracket.low = trial } else { bracket.high = trial }
        }
        Some(time)
    }

    pub(super) fn finish(mut self, signal: &mut Signal<'a>) -> Extreme {
        self.candidates.retain(|candidate| candidate.ceiling >= self.level);
        let highest = self.highest_by(|candidate| candidate.ceiling, f64::INFINITY);
        let Some((chosen, highest)) = self.chosen(signal).zip(highest) else {
            let unknown = Bounded { value: f64::NAN, error: f64::NAN };
            return Extreme { value: unknown, time: unknown, doubtful_time: f64::NAN };
        };
        let value = self.sign * chosen.height;
        if value.is_infinite() {
            let time = Bounded { value: chosen.time, error: 0.0 };
            return Extreme { value: Bounded { value, error: f64::NAN }, time, doubtful_time: f64::NAN };
        }
        let first = self.candidates[0];
        let last = self.candidates[self.candidates.len() - 1];
        let earliest = self.reach(signal, first, first.span.low);
        let latest = self.reach(signal, last, last.span.high);
        Extreme {
            value: Bounded {
                value,
                error: (highest.ceiling - chosen.height).max(chosen.height - self.level),
            },
            time: Bounded { value: chosen.time, error: (chosen.time - earliest).max(latest - chosen.time) },
            doubtful_time: highest.time,
        }
    }

    /// Where the formula has levelled off, rounding must not pick the time: the start of the run stands
    /// for the plateau if it lies on it, or else the end.
    fn chosen(&self, signal: &mut Signal<'a>) -> Option<Candidate<'a>> {
        let end = signal.pieces.end();
        let surest = self.highest_by(|candidate| candidate.floor, f64::INFINITY)?;
        let best = self.highest_by(|candidate| candidate.height, COMPARABLE_ERROR * surest.error())?;
        let first = self.candidates[0];
        if first.time == 0.0 && first.height >= best.floor {
            return Some(first);
        }
        let last = self.candidate(signal, signal.pieces.at(end), Interval::point(end), end);
        let is_as_high = last.height.is_finite() && last.height >= best.floor;
        Some(if is_as_high && last.error() <= COMPARABLE_ERROR * surest.error() { last } else { best })
    }

    /// The first of the highest, among those with no more than this error.
    fn highest_by(&self, measure: fn(&Candidate<'a>) -> f64, most_error: f64) -> Option<Candidate<'a>> {
        let eligible = self.candidates.iter().rev().filter(|candidate| candidate.error() <= most_error);
        eligible.max_by(|a, b| measure(a).total_cmp(&measure(b))).copied()
    }

    /// How far from a candidate, towards `limit`, the value and its error still reach the level.
    fn reach(&self, signal: &mut Signal, candidate: Candidate<'a>, limit: f64) -> f64 {
        let mut within = candidate.time;
        let mut beyond = limit;
        for _ in 0..HALVINGS {
            let middle = within.midpoint(beyond);
            let ceiling = self.candidate(signal, candidate.piece, candidate.span, middle).ceiling;
            if ceiling >= self.level { within = middle } else { beyond = middle }
        }
        beyond
    }
}
