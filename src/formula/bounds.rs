//! Interval arithmetic, which finds the narrow pulses that sampling a formula would step over.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::expr::{Comparison, Expr, Operator};
use super::function::{Function, Shape};
use super::point::Point;
use crate::numeric::{extent, extent_of_slice, max_abs};

/// Empirical: an argument that ranges wider than this can hide a whole bump between two samples.
const STEEP_ARGUMENT: f64 = 16.0;

/// What an interval may hide from someone who only samples it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Suspicion {
    /// The formula may change branch, with a jump or a corner.
    pub switches: bool,
    /// The formula may rise and fall smoothly within a small part of the interval.
    pub steep: bool,
}

impl Suspicion {
    pub(super) fn is_clear(self) -> bool {
        !self.switches && !self.steep
    }
}

/// The numbers from `low` to `high`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const EVERYTHING: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub(crate) fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The least interval that holds `values`, passing over NaN; infinite and reversed if there are none.
    pub(crate) fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extent(values);
        Self { low, high }
    }

    /// As [`Self::around`], and quicker for a long list.
    pub(crate) fn of_slice(values: &[f64]) -> Self {
        let (low, high) = extent_of_slice(values);
        Self { low, high }
    }

    /// The least interval that holds both.
    pub(crate) fn joined(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub(crate) fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    /// Where a value is undefined, nothing is known.
    pub(super) fn hull(values: impl AsRef<[f64]>) -> Self {
        let values = values.as_ref().iter().copied();
        if values.clone().any(f64::is_nan) { Self::EVERYTHING } else { Self::around(values) }
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    /// The largest magnitude in it.
    pub(crate) fn magnitude(self) -> f64 {
        max_abs([self.low, self.high])
    }

    pub(crate) fn halves(self) -> (Self, Self) {
        let middle = self.low.midpoint(self.high);
        (Self::new(self.low, middle), Self::new(middle, self.high))
    }

    fn straddles_zero(self) -> bool {
        self.low < 0.0 && self.high > 0.0
    }

    /// Whether it holds `offset + n × period` for some whole `n`.
    fn meets(self, offset: f64, period: f64) -> bool {
        offset + ((self.low - offset) / period).ceil() * period <= self.high
    }
}

impl Expr {
    /// Encloses the values over a box of the variables, and notes what the box may hide.
    pub(super) fn bounds(&self, over: &Point<Interval>, found: &mut Suspicion) -> Interval {
        self.bounds_with(over, &[], found)
    }

    pub(super) fn bounds_with(
        &self,
        over: &Point<Interval>,
        readings: &[Interval],
        found: &mut Suspicion,
    ) -> Interval {
        match self {
            Self::Number(value) => Interval::point(*value),
            Self::Variable(variable) => over[*variable],
            // Its corners are known, and need no search.
            Self::Measured(line, variable) => line.bounds(over[*variable]),
            Self::Spline(spline) => spline.bounds(over.x),
            Self::Interp(interp) => {
                let (bounds, passes_knot) = interp.bounds(|part| part.bounds_with(over, readings, found));
                found.switches |= passes_knot;
                bounds
            }
            Self::Reading(slot) => readings.get(*slot).copied().unwrap_or(Interval::EVERYTHING),
            Self::Call(function, argument) => {
                call(*function, argument.bounds_with(over, readings, found), found)
            }
            Self::Sequence(first, operations) => {
                let mut value = first.bounds_with(over, readings, found);
                for (operator, operand) in operations {
                    value = binary(*operator, value, operand.bounds_with(over, readings, found), found);
                }
                value
            }
            Self::Chain(first, links) => {
                let mut left = first.bounds_with(over, readings, found);
                let mut certain = true;
                for (comparison, next) in links {
                    let right = next.bounds_with(over, readings, found);
                    match decide(*comparison, left, right) {
                        Some(false) => return Interval::point(0.0),
                        Some(true) => {}
                        None => certain = false,
                    }
                    left = right;
                }
                found.switches |= !certain;
                Interval { low: f64::from(certain), high: 1.0 }
            }
            Self::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                match decide(
                    Comparison::Equal,
                    condition.bounds_with(over, readings, found),
                    Interval::point(0.0),
                ) {
                    Some(false) => then.bounds_with(over, readings, found),
                    Some(true) => otherwise.bounds_with(over, readings, found),
                    None => {
                        found.switches = true;
                        let first = then.bounds_with(over, readings, found);
                        let second = otherwise.bounds_with(over, readings, found);
                        Interval::hull([first.low, first.high, second.low, second.high])
                    }
                }
            }
        }
    }
}

/// The outcome of a comparison, if it is the same all over both intervals.
fn decide(comparison: Comparison, a: Interval, b: Interval) -> Option<bool> {
    let difference = Interval::new(a.low - b.high, a.high - b.low);
    let outcome = comparison.holds(difference.low, 0.0);
    let is_certain = outcome == comparison.holds(difference.high, 0.0) && !difference.straddles_zero();
    is_certain.then_some(outcome)
}

fn call(function: Function, argument: Interval, found: &mut Suspicion) -> Interval {
    let ends = Interval::hull([argument.low, argument.high].map(|value| function.apply(value)));
    let wide = argument.width() > STEEP_ARGUMENT;
    match function.shape() {
        Shape::Monotone => ends,
        Shape::Saturating => {
            found.steep |= wide && ends.width() > f64::EPSILON;
            ends
        }
        Shape::Stairs => {
            found.switches |= ends.width() > 0.0;
            ends
        }
        shape @ (Shape::Bowl | Shape::Vee) if argument.straddles_zero() => {
            found.switches |= shape == Shape::Vee;
            found.steep |= shape == Shape::Bowl && wide;
            Interval { low: function.apply(0.0), ..ends }
        }
        Shape::Bowl | Shape::Vee => ends,
        Shape::Wave(peak) => {
            found.steep |= wide;
            Interval {
                low: if argument.meets(peak + PI, TAU) { -1.0 } else { ends.low },
                high: if argument.meets(peak, TAU) { 1.0 } else { ends.high },
            }
        }
        Shape::Tangent if argument.meets(FRAC_PI_2, PI) => Interval::EVERYTHING,
        Shape::Tangent => ends,
    }
}

fn binary(operator: Operator, a: Interval, b: Interval, found: &mut Suspicion) -> Interval {
    let pairs = [(a.low, b.low), (a.low, b.high), (a.high, b.low), (a.high, b.high)];
    let corners = Interval::hull(pairs.map(|(a, b)| operator.apply(a, b)));
    match operator {
        Operator::Divide if b.straddles_zero() => Interval::EVERYTHING,
        Operator::Power if a.straddles_zero() => {
            Interval::hull([corners.low, corners.high, libm::pow(0.0, b.low)])
        }
        Operator::Power => {
            let exponent_range = b.width() * libm::log(a.high.abs()).abs();
            found.steep |= exponent_range > STEEP_ARGUMENT && corners.width() > f64::EPSILON;
            corners
        }
        Operator::Min | Operator::Max => {
            found.switches |= a.low < b.high && b.low < a.high;
            corners
        }
        Operator::Mod if Interval::hull(pairs.map(|(a, b)| (a / b).floor())).width() > 0.0 => {
            found.switches = true;
            Interval::hull([0.0, b.low, b.high])
        }
        _ => corners,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::{Formula, Variable};

    fn bounds_in_x(text: &str, span: Interval) -> (Interval, Suspicion) {
        let formula: Formula = text.parse().unwrap();
        let mut found = Suspicion::default();
        let region = Point::ORIGIN.map(Interval::point).with(Variable::X, span);
        (formula.expr.bounds(&region, &mut found), found)
    }

    #[test]
    fn the_bounds_enclose_every_value() {
        let mut texts: Vec<String> = Function::names().map(|name| format!("{name}(2 * x - 1)")).collect();
        let others = [
            "x^2 - x",
            "x^3",
            "2^x",
            "1 / (x - 1)",
            "mod(3 * x, 2)",
            "min(x, 1 - x) * max(x, 0.5)",
            "if(x < 0.3, x, -2)",
            "interp(x, -1, 2, 0, -x, 0, 5, 1.5, x^2)",
            "(-1 < x <= 2) + (x != 1)",
        ];
        texts.extend(others.map(str::to_owned));
        let mut rng = fastrand::Rng::with_seed(11);
        for text in &texts {
            let formula: Formula = text.parse().unwrap();
            for _ in 0..300 {
                let low = 6.0 * rng.f64() - 3.0;
                let span = Interval::new(low, low + 3.0 * rng.f64().powi(3));
                let (bounds, _) = bounds_in_x(text, span);
                for _ in 0..20 {
                    let value = formula.at_position(span.low + span.width() * rng.f64());
                    let is_enclosed = bounds.low - 1e-12 <= value && value <= bounds.high + 1e-12;
                    assert!(
                        value.is_nan() || is_enclosed,
                        "{text} over {span:?}: {value} is not in {bounds:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_bounds_are_tight_where_each_variable_occurs_once() {
        let tight = [
            ("sin(x)", libm::sin(-1.0), 1.0),
            ("abs(x)", 0.0, 2.0),
            ("x^2", 0.0, 4.0),
            ("3 - 2 * x", -1.0, 5.0),
            ("if(x < 5, 7, 9)", 7.0, 7.0),
        ];
        for (text, low, high) in tight {
            let (bounds, _) = bounds_in_x(text, Interval::new(-1.0, 2.0));
            assert_eq!((bounds.low, bounds.high), (low, high), "{text}");
        }
    }

    #[test]
    fn switches_and_bumps_are_suspected_only_where_they_are() {
        let around = Interval::new(0.0, 1.0);
        let beside = Interval::new(0.6, 0.9);
        for text in ["if(x < 0.5, 1, 0)", "abs(x - 0.5)", "floor(x + 0.5)", "min(x, 0.5)", "mod(x, 0.5)"] {
            assert!(bounds_in_x(text, around).1.switches, "{text}");
            assert!(bounds_in_x(text, beside).1.is_clear(), "{text}");
        }
        for text in ["exp(-1e6 * (x - 0.5)^2)", "tanh(1e4 * (x - 0.5))"] {
            assert!(bounds_in_x(text, around).1.steep, "{text}");
            assert!(bounds_in_x(text, beside).1.is_clear(), "{text}");
        }
    }
}
