//! Single numbers of a solution, and their sizes.

use std::ops::Add;

use crate::numeric::max_abs;
use crate::problem::{Balance, Place};

/// One number of the solution.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Observable {
    Value(Place),
    FluxLeft,
    FluxRight,
    Content,
}

impl Observable {
    /// This number, from the balance or else by `value_at`.
    pub(crate) fn read(self, balance: Balance, value_at: impl FnOnce(Place) -> f64) -> f64 {
        match self {
            Self::Value(place) => value_at(place),
            Self::FluxLeft => balance.flux_left,
            Self::FluxRight => balance.flux_right,
            Self::Content => balance.content,
        }
    }
}

/// One size for each kind of observable, such as its scale or its error.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sizes {
    pub value: f64,
    pub flux: f64,
    pub content: f64,
}

impl Add for Sizes {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            flux: self.flux + other.flux,
            content: self.content + other.content,
        }
    }
}

impl Sizes {
    pub(super) fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self { value: convert(self.value), flux: convert(self.flux), content: convert(self.content) }
    }

    /// Each as a fraction of its scale. Zero is zero even of nothing.
    pub(super) fn over(self, scales: Self) -> Self {
        let share = |size: f64, scale: f64| if size == 0.0 { 0.0 } else { size / scale };
        Self {
            value: share(self.value, scales.value),
            flux: share(self.flux, scales.flux),
            content: share(self.content, scales.content),
        }
    }

    /// Grows to cover the differences between two balances.
    pub(super) fn include(&mut self, a: Balance, b: Balance) {
        self.flux = max_abs([self.flux, a.flux_left - b.flux_left, a.flux_right - b.flux_right]);
        self.content = max_abs([self.content, a.content - b.content]);
    }

    pub(crate) fn of(self, observable: Observable) -> f64 {
        match observable {
            Observable::Value(_) => self.value,
            Observable::FluxLeft | Observable::FluxRight => self.flux,
            Observable::Content => self.content,
        }
    }
}

/// An observable at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub time: f64,
    pub observable: Observable,
}
