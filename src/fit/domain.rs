//! Where a parameter may go, and how it moves there.
//!
//! One that cannot be zero moves by factors, so that any magnitude is alike to it. Any other moves by
//! amounts, so that it can reach zero or cross it.

use super::doubt::Direction;
use super::parameter::Parameter;

/// Empirical: a value this far below zero, as a share of the start, shows whether negative ones are refused.
const JUST_BELOW_ZERO: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
pub(super) struct Domain {
    pub from: f64,
    pub to: f64,
    pub is_logarithmic: bool,
    /// A positive number of the size that its start or its bounds suggest.
    pub typical: f64,
}

impl Domain {
    /// `is_refused` says whether the model has no values with the parameter at some value.
    pub(super) fn of(parameter: &Parameter, is_refused: impl Fn(f64) -> bool) -> Self {
        let &Parameter { start, mut from, to, .. } = parameter;
        let sizes = [start, to, from].map(f64::abs);
        let typical = sizes.into_iter().find(|size| size.is_normal()).unwrap_or(1.0);
        if from < 0.0 && start >= 0.0 && to > 0.0 && is_refused(-JUST_BELOW_ZERO * typical) {
            from = 0.0;
        }
        let is_logarithmic = from > 0.0 || (from == 0.0 && start > 0.0 && is_refused(0.0));
        Self { from, to, is_logarithmic, typical }
    }

    pub(super) fn bound(self, side: Direction) -> f64 {
        if side == Direction::Up { self.to } else { self.from }
    }

    /// How far `other` lies from `value`: in its logarithm, or else in units of `size`.
    pub(super) fn distance(self, value: f64, other: f64, size: f64) -> f64 {
        if self.is_logarithmic { libm::log(other / value) } else { (other - value) / size }
    }

    /// The value that lies at such a distance, or the bound before it.
    pub(super) fn moved(self, value: f64, distance: f64, size: f64) -> f64 {
        if distance <= self.distance(value, self.from, size) {
            self.from
        } else if distance >= self.distance(value, self.to, size) {
            self.to
        } else if self.is_logarithmic {
            (value * libm::exp(distance)).clamp(self.from, self.to)
        } else {
            (value + distance * size).clamp(self.from, self.to)
        }
    }

    pub(super) fn contains(self, value: f64) -> bool {
        (self.from..=self.to).contains(&value)
    }
}
