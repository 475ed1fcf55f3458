//! A computed profile as a function of `x`: the cubic through the four nearest of its points.

use std::sync::Arc;

use super::bounds::Interval;
use crate::numeric::lagrange_weight;

const CUBIC_POINTS: usize = 4;

/// Positions, which rise, with their values. There are at least two.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Spline(pub Arc<[(f64, f64)]>);

impl Spline {
    pub(super) fn at(&self, x: f64) -> f64 {
        let points = &self.0;
        let passed = points.partition_point(|&(own, _)| own <= x);
        let count = points.len().min(CUBIC_POINTS);
        let first = passed.saturating_sub(2).min(points.len() - count);
        // Departures from one point are weighted, so that a constant stays exact.
        let (_, base) = points[passed.saturating_sub(1)];
        let term = |own: usize| {
            lagrange_weight(own, first..first + count, |index| points[index].0, x) * (points[own].1 - base)
        };
        base + (first..first + count).map(term).sum::<f64>()
    }

    /// The points that lie within `span`.
    pub(super) fn within(&self, span: Interval) -> &[(f64, f64)] {
        let first = self.0.partition_point(|&(x, _)| x < span.low);
        &self.0[first..self.0.partition_point(|&(x, _)| x <= span.high).max(first)]
    }

    /// Its range over `span`, but for what it bulges between points that resolve it.
    pub(super) fn bounds(&self, span: Interval) -> Interval {
        let inside = self.within(span).iter().map(|&(_, value)| value);
        Interval::around(inside.chain([self.at(span.low), self.at(span.high)]))
    }
}
