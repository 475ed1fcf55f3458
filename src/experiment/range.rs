//! Lists of numbers, in which `{ from, to, step }` and `{ from, to, points, scale }` stand for many.

use std::collections::HashSet;

use super::expression::{Expression, Scope};
use super::fields::{Entry, Fields};
use super::log::{Checked, all};
use crate::numeric::{to_digits, without_negative_zero};
use crate::problem::Sign;
use crate::text::brief;
use crate::units::Dimension;

pub(super) const KEYS: [&str; 5] = ["from", "to", "step", "points", "scale"];
/// The digits kept of each value, to give 0.1 and not 0.09999999999999999.
/// Empirical: two fewer than a float has, which covers the rounding of a logarithm and a power.
const VALUE_DIGITS: usize = 14;
/// Empirical: a step that fits a range to within this share of itself fits it.
const FIT_ROUNDING: f64 = 1e-7;
/// Derived: a value below this share of a range's ends is what rounding leaves of zero.
const ZERO_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// What the numbers of a list must be.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub dimension: Dimension,
    pub sign: Sign,
    /// The limit on their count.
    pub most: usize,
}

impl Entry<'_> {
    /// A number, a range, or a list of both; each value once, in the order given. There may be none.
    pub(super) fn numbers_or_none(self, kind: Kind) -> Checked<Vec<f64>> {
        self.list_of(kind, Expression::number)
    }

    /// The same, where a number that stands alone may be infinite.
    pub(super) fn numbers_or_infinity(self, kind: Kind) -> Checked<Vec<f64>> {
        self.list_of(kind, Expression::number_or_infinity)
    }

    fn list_of(self, kind: Kind, lone: fn(&Expression, Scope, Sign) -> Checked<f64>) -> Checked<Vec<f64>> {
        let too_many =
            || self.report(format!("`{}` has more entries than the limit of {}", self.key, kind.most));
        if self.items().len() > kind.most {
            return Err(too_many());
        }
        let read = |item: Entry| {
            if item.is_table() {
                Range::read(item.fields(&KEYS)?, kind)
            } else {
                Ok(Range::lone(lone(&item.expression(kind.dimension), item.context.scope(), kind.sign)?))
            }
        };
        let ranges = all(self.items().map(read))?;
        if ranges.iter().map(|range| range.count).sum::<usize>() > kind.most {
            return Err(too_many());
        }
        let mut seen = HashSet::new();
        let values = ranges.iter().flat_map(Range::values).map(without_negative_zero);
        Ok(values.filter(|value| seen.insert(value.to_bits())).collect())
    }

    /// The same, with at least one.
    pub(super) fn numbers(self, kind: Kind) -> Checked<Vec<f64>> {
        self.at_least_one(self.numbers_or_none(kind)?)
    }

    pub(super) fn at_least_one(self, numbers: Vec<f64>) -> Checked<Vec<f64>> {
        if numbers.is_empty() {
            return Err(self.report(format!("`{}` must be a list of at least one entry", self.key)));
        }
        Ok(numbers)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Scale {
    Linear,
    Log,
}

impl Scale {
    fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Log => "log",
        }
    }
}

/// Values that are evenly spaced on a scale, with both ends among them.
pub(super) struct Range {
    from: f64,
    to: f64,
    pub count: usize,
    scale: Scale,
}

impl Range {
    fn lone(value: f64) -> Self {
        Self { from: value, to: value, count: 1, scale: Scale::Linear }
    }

    pub(super) fn read(fields: Fields, kind: Kind) -> Checked<Self> {
        let scale = fields
            .read_or("scale", Scale::Linear, |entry| entry.choice(&[Scale::Linear, Scale::Log], Scale::name));
        let sign = if matches!(scale, Ok(Scale::Log)) { Sign::Positive } else { kind.sign };
        let end = |key| fields.require(key)?.number(kind.dimension, sign);
        let from = end("from");
        let to = end("to");
        match (fields.get("step"), fields.get("points")) {
            (None, Some(points)) => {
                let count = points.count()?;
                if !(2.0..=kind.most as f64).contains(&count) {
                    let message =
                        format!("a range has at least 2 points, and at most the limit of {}", kind.most);
                    return Err(points.report(message));
                }
                Ok(Self { from: from?, to: to?, count: count as usize, scale: scale? })
            }
            (Some(step), None) if scale? == Scale::Log => {
                Err(step.report("a `log` scale takes `points`, not `step`"))
            }
            (Some(step), None) => Self::by_step(step, from, to, kind),
            (Some(step), Some(_)) => Err(step.report("`step` and `points` both set the spacing; keep one")),
            (None, None) => Err(fields.lacks("a range needs `step` or `points`; add one")),
        }
    }

    /// It ends at the last whole step.
    fn by_step(entry: Entry, from: Checked<f64>, to: Checked<f64>, kind: Kind) -> Checked<Self> {
        let step = entry.number(kind.dimension, Sign::Positive)?;
        let from = from?;
        let to = to?;
        if to < from {
            return Err(entry.report("`to` lies before `from`; swap them"));
        }
        let exact_steps = (to - from) / step;
        let steps = (exact_steps + FIT_ROUNDING).floor();
        if steps >= kind.most as f64 {
            return Err(entry.report(format!(
                "this range has {} entries, which is beyond the limit of {}; lengthen `step`",
                brief(steps + 1.0),
                kind.most
            )));
        }
        let to = if exact_steps - steps <= FIT_ROUNDING { to } else { rounded(from + steps * step) };
        Ok(Self { from, to, count: steps as usize + 1, scale: Scale::Linear })
    }

    pub(super) fn is_logarithmic(&self) -> bool {
        self.scale == Scale::Log
    }

    pub(super) fn values(&self) -> impl Iterator<Item = f64> + '_ {
        (0..self.count).map(|index| self.value(index))
    }

    fn value(&self, index: usize) -> f64 {
        let last = self.count - 1;
        if index == 0 || index == last {
            return if index == 0 { self.from } else { self.to };
        }
        let between = |from: f64, to: f64| {
            let value = (from * (last - index) as f64 + to * index as f64) / last as f64;
            if value.abs() <= ZERO_ROUNDING * from.abs().min(to.abs()) { 0.0 } else { value }
        };
        rounded(match self.scale {
            Scale::Linear => between(self.from, self.to),
            Scale::Log => libm::pow(10.0, between(libm::log10(self.from), libm::log10(self.to))),
        })
    }
}

fn rounded(value: f64) -> f64 {
    if value.fract() == 0.0 { value } else { to_digits(value, VALUE_DIGITS) }
}
