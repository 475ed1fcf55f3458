//! Interval arithmetic, which finds the narrow pulses that sampling a formula would step over.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::expr::{Comparison, Expr, Operator};
use super::function::{Function, Shape};

/// An argument that ranges wider than this can hide a whole bump between two samples.
const STEEP_ARGUMENT: f64 = 16.0;

/// What an interval may hide from someone who only samples it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Suspicion {
    /// The formula may change branch, with a jump or a corner.
    pub switches: bool,
    /// The formula may rise and fall smoothly within a small part of the interval.
    pub steep: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    const EVERYTHING: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub(super) fn point(value: f64) -> Self {
        Self { low: value, high: value }
    }

    fn hull<const N: usize>(values: [f64; N]) -> Self {
        if values.iter().any(|value| value.is_nan()) {
            return Self::EVERYTHING;
        }
        let (low, high) = crate::numeric::extent(values);
        Self { low, high }
    }

    fn width(self) -> f64 {
        self.high - self.low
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
    pub(super) fn bounds(&self, over: &[Interval; 3], found: &mut Suspicion) -> Interval {
        match self {
            Self::Number(value) => Interval::point(*value),
            Self::Variable(variable) => over[*variable as usize],
            Self::Call(function, argument) => call(*function, argument.bounds(over, found), found),
            Self::Sequence(first, operations) => {
                let mut value = first.bounds(over, found);
                for (operator, operand) in operations {
                    value = binary(*operator, value, operand.bounds(over, found), found);
                }
                value
            }
            Self::Chain(first, links) => {
                let (mut left, mut certain) = (first.bounds(over, found), true);
                for (comparison, next) in links {
                    let right = next.bounds(over, found);
                    match decide(*comparison, left, right) {
                        Some(false) => return Interval::point(0.0),
                        verdict => certain &= verdict.is_some(),
                    }
                    left = right;
                }
                found.switches |= !certain;
                Interval { low: f64::from(certain), high: 1.0 }
            }
            Self::If(parts) => {
                match decide(Comparison::Equal, parts[0].bounds(over, found), Interval::point(0.0)) {
                    Some(is_zero) => parts[if is_zero { 2 } else { 1 }].bounds(over, found),
                    None => {
                        found.switches = true;
                        let (a, b) = (parts[1].bounds(over, found), parts[2].bounds(over, found));
                        Interval::hull([a.low, a.high, b.low, b.high])
                    }
                }
            }
        }
    }
}

/// The outcome of a comparison, if it is the same all over both intervals.
fn decide(comparison: Comparison, a: Interval, b: Interval) -> Option<bool> {
    let (least, most) = (a.low - b.high, a.high - b.low);
    let outcome = comparison.holds(least, 0.0);
    (outcome == comparison.holds(most, 0.0) && !(least < 0.0 && most > 0.0)).then_some(outcome)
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
