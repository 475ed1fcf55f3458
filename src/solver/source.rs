//! A source at one point, and what it means if that is not a number.

use super::error::SolveError;
use crate::formula::{Formula, Point};
use crate::problem::Part;

/// Empirical: a source that is infinite at `u` has overflowed if it is beyond this size at that share of `u`.
const HUGE: f64 = 1e100;
const JUST_BELOW: f64 = 0.999;
/// Derived: halvings that bring the edge of a formula's domain to within rounding.
const EDGE_HALVINGS: usize = 50;

#[derive(Clone, Debug)]
pub(super) struct Source {
    pub formula: Formula,
    /// That of the operator's [`Care`](super::Care), if it has any.
    pub slack: Option<f64>,
    /// Where it was given, and as what.
    pub part: Part,
    pub key: &'static str,
}

impl Source {
    pub(super) fn at(&self, point: Point) -> Result<f64, SolveError> {
        let Point { x, t: time, u } = point;
        let of = |u: f64| self.formula.eval(x, time, u);
        let value = of(u);
        if value.is_finite() {
            return Ok(value);
        }
        if value.is_nan()
            && let Some(slack) = self.slack
            && let Some(value) = at_edge_of_domain(of, u, slack)
        {
            return Ok(value);
        }
        // Only the size of `u` can be blamed on the solution. A pole in `x`, `t` or `u` is the formula's.
        let has_overflowed = value.is_infinite()
            && u.abs() > 1.0
            && of(u.signum()).is_finite()
            && of(JUST_BELOW * u).abs() > HUGE;
        Err(if has_overflowed {
            SolveError::BlowUp { time }
        } else if self.key == "source" {
            SolveError::SourceUndefined { x, time, u }
        } else {
            SolveError::Undefined { part: self.part, key: self.key, x, time, u }
        })
    }
}

/// The value at the nearest `u` at which `source` has one, if that is within `slack`.
fn at_edge_of_domain(source: impl Fn(f64) -> f64, u: f64, slack: f64) -> Option<f64> {
    if u.abs() <= slack && source(0.0).is_finite() {
        return Some(source(0.0));
    }
    let mut inside = [u + slack, u - slack].into_iter().find(|&near| source(near).is_finite())?;
    let mut outside = u;
    for _ in 0..EDGE_HALVINGS {
        let middle = inside.midpoint(outside);
        if source(middle).is_finite() {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    Some(source(inside))
}
