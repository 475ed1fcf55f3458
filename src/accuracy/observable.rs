//! Single numbers of a solution, and their sizes.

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

impl Sizes {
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

/// A number, and the most that it is off by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounded {
    pub value: f64,
    pub error: f64,
}
