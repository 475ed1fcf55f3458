//! Straight lines between tabulated points: what a series or a measured profile is to a formula.

use std::sync::Arc;

use super::bounds::Interval;

/// Rows of argument and value, level beyond the ends unless they repeat. Two rows at one argument make a jump.
#[derive(Clone, Debug)]
pub(crate) struct Polyline {
    /// Sorted by argument, with the first before the last.
    pub rows: Arc<[(f64, f64)]>,
    /// The period is then the last argument minus the first.
    pub repeat: bool,
}

/// Comparing the rows themselves would make a formula with a long series slow to analyse.
impl PartialEq for Polyline {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.rows, &other.rows) && self.repeat == other.repeat
    }
}

impl Polyline {
    pub(crate) fn first(&self) -> f64 {
        self.rows[0].0
    }

    pub(crate) fn last(&self) -> f64 {
        self.rows[self.rows.len() - 1].0
    }

    pub(crate) fn at(&self, argument: f64) -> f64 {
        if argument.is_nan() { f64::NAN } else { self.value_and_slope(argument).0 }
    }

    /// At a jump or a corner these are the values on the way there, except at 0.
    pub(crate) fn value_and_slope(&self, argument: f64) -> (f64, f64) {
        let first = self.first();
        let last = self.last();
        let looks_ahead = argument == 0.0 && (self.repeat || last > 0.0);
        let mut local = argument.clamp(first, last);
        if self.repeat {
            local = (first + (argument - first).rem_euclid(last - first)).min(last);
            if local == first && !looks_ahead {
                local = last;
            }
        }
        let is_passed = |&(row, _): &(f64, f64)| row < local || (looks_ahead && row == local);
        // Most series are evenly spaced, and then the row needs no search.
        let last_row = self.rows.len() - 1;
        let likely = (((local - first) / (last - first) * last_row as f64) as usize + 1).min(last_row);
        let next = if is_passed(&self.rows[likely - 1]) && !is_passed(&self.rows[likely]) {
            likely
        } else {
            self.rows.partition_point(is_passed).clamp(1, last_row)
        };
        let (t0, v0) = self.rows[next - 1];
        let (t1, v1) = self.rows[next];
        let slope = if t1 > t0 { (v1 - v0) / (t1 - t0) } else { 0.0 };
        let value = if local == t1 { v1 } else { v0 + slope * (local - t0) };
        (value, slope)
    }

    /// The rows that lie within `span`, repeats included, in order.
    pub(crate) fn rows_within(&self, span: Interval) -> impl Iterator<Item = (f64, f64)> {
        let period = self.last() - self.first();
        let round_of = |argument: f64| ((argument - self.first()) / period).floor() as i64;
        let rounds = if self.repeat { round_of(span.low)..=round_of(span.high) } else { 0..=0 };
        rounds.flat_map(move |round| {
            let shift = round as f64 * period;
            let start = self.rows.partition_point(|&(row, _)| row + shift < span.low);
            let shifted = self.rows[start..].iter().map(move |&(row, value)| (row + shift, value));
            shifted.take_while(move |&(row, _)| row <= span.high)
        })
    }

    /// The least and the greatest value over `span`.
    pub(super) fn bounds(&self, span: Interval) -> Interval {
        if self.repeat && span.width() >= self.last() - self.first() {
            return Interval::around(self.rows.iter().map(|&(_, value)| value));
        }
        let at_ends = [self.at(span.low), self.at(span.high)];
        if span.width() == 0.0 {
            return Interval::around(at_ends);
        }
        Interval::around(self.rows_within(span).map(|(_, value)| value).chain(at_ends))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_enclose_every_value_and_are_reached() {
        let mut rng = fastrand::Rng::with_seed(5);
        for repeat in [false, true] {
            let rows = [(-1.0, 2.0), (0.5, -3.0), (0.5, 4.0), (0.6, 0.0), (2.0, 1.0)];
            let line = Polyline { rows: rows.into(), repeat };
            for _ in 0..300 {
                let low = 20.0 * rng.f64() - 10.0;
                let span = Interval::new(low, low + 4.0 * rng.f64());
                let samples = (0..=4000).map(|step| line.at(span.low + span.width() * f64::from(step) / 4e3));
                let seen = Interval::around(samples);
                let bounds = line.bounds(span);
                assert!((-1e-12..0.05).contains(&(seen.low - bounds.low)), "{span:?}");
                assert!((-1e-12..0.05).contains(&(bounds.high - seen.high)), "{span:?}");
            }
        }
    }
}
