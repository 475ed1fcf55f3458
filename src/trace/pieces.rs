//! Gauges over a whole run, as one polynomial each on every piece of time.

use crate::formula::Interval;
use crate::numeric::Bounded;
use crate::quintic::Quintic;

/// Empirical: a change of more than this many errors is real.
const SIGNIFICANT: f64 = 2.0;

/// One gauge over one piece.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stretch {
    pub curve: Quintic,
    /// The most that it is off by at the start, and at the end.
    pub errors: [f64; 2],
    /// What its mean is off by, from each of two causes. They keep their signs, since the errors of a
    /// wave cancel over a long run.
    pub drifts: [f64; 2],
}

impl Stretch {
    pub(crate) fn exactly(curve: Quintic) -> Self {
        Self { curve, ..Self::default() }
    }

    pub(crate) fn error_at(&self, s: f64) -> f64 {
        let [start, end] = self.errors;
        start + s * (end - start)
    }

    pub(crate) fn at(&self, s: f64) -> Bounded {
        Bounded { value: self.curve.at(s), error: self.error_at(s) }
    }
}

/// One piece of time. An instant, such as time 0, is a piece of no width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece<'a> {
    pub span: Interval,
    pub stretches: &'a [Stretch],
}

impl Piece<'_> {
    /// How far `time` lies through it.
    pub(super) fn share(&self, time: f64) -> f64 {
        if self.span.width() > 0.0 {
            ((time - self.span.low) / self.span.width()).clamp(0.0, 1.0)
        } else {
            0.0
        }
    }
}

/// In order of time, from the instant 0. A sliver of time in which the data jump has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pieces {
    pub(super) spans: Vec<Interval>,
    /// For each piece in turn, one for each of the `width` gauges.
    pub(super) stretches: Vec<Stretch>,
    pub(super) width: usize,
}

impl Pieces {
    /// Of `width` gauges, before anything is recorded.
    pub(crate) fn none(width: usize) -> Self {
        Self { width, ..Self::default() }
    }

    /// Of gauges that have these readings at the instant 0, before anything else is recorded.
    pub(crate) fn starting_with(initial: &[f64]) -> Self {
        let mut pieces = Self::none(initial.len());
        pieces.push(
            Interval::point(0.0),
            initial.iter().map(|&value| Stretch::exactly(Quintic::constant(value))),
        );
        pieces
    }

    /// The next piece, with a stretch for each gauge.
    pub(crate) fn push(&mut self, span: Interval, stretches: impl IntoIterator<Item = Stretch>) {
        self.spans.push(span);
        self.stretches.extend(stretches);
    }

    pub(super) fn get(&self, index: usize) -> Piece<'_> {
        Piece { span: self.spans[index], stretches: &self.stretches[index * self.width..][..self.width] }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Piece<'_>> {
        (0..self.spans.len()).map(|index| self.get(index))
    }

    /// The first that reaches `time`.
    pub(super) fn at(&self, time: f64) -> Piece<'_> {
        self.get(self.spans.partition_point(|span| span.high < time).min(self.spans.len() - 1))
    }

    pub(super) fn end(&self) -> f64 {
        self.spans.last().map_or(0.0, |span| span.high)
    }

    /// The end of the first piece after time 0, within which nothing is resolved.
    pub(crate) fn opening(&self) -> f64 {
        self.spans.iter().map(|span| span.high).find(|&high| high > 0.0).unwrap_or(0.0)
    }

    /// A gauge that has no pulse before `until` strays no farther from `first` than where it is next known
    /// to be. That serves for every earlier stretch which knows less.
    pub(super) fn calm_opening(&mut self, slot: usize, first: f64, until: f64) {
        let early = || (0..self.spans.len()).take_while(|&index| self.spans[index].low < until);
        let end_of = |index: usize| self.stretches[index * self.width + slot].at(1.0);
        let has_moved =
            |&index: &usize| (end_of(index).value - first).abs() > SIGNIFICANT * end_of(index).error;
        let Some(anchor) = early().find(has_moved).or(early().last()) else { return };
        let reach = (end_of(anchor).value - first).abs() + end_of(anchor).error;
        for stretch in self.stretches.iter_mut().skip(slot).step_by(self.width).take(anchor) {
            if stretch.errors.iter().any(|&error| error > reach) {
                let [in_space, in_time] = stretch.drifts;
                let drifts = [in_space, in_time + first - stretch.curve.mean()];
                *stretch = Stretch { curve: Quintic::constant(first), errors: [reach; 2], drifts };
            }
        }
    }

    pub(crate) fn reading(&self, slot: usize, time: f64) -> Bounded {
        let piece = self.at(time);
        piece.stretches[slot].at(piece.share(time))
    }
}
