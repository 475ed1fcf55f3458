//! Single numbers of a solution, and their sizes.

use std::ops::Add;

use crate::numeric::max_abs;
use crate::problem::{Balance, Gauge, Place, Side};

/// One number of the solution.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Observable {
    Value(Place),
    FluxLeft,
    FluxRight,
    Content,
    Reservoir(Side),
}

impl Observable {
    /// This number, from the balance or else by `value_at`.
    pub(crate) fn read(self, balance: Balance, value_at: impl FnOnce(Place) -> f64) -> f64 {
        match self {
            Self::Value(place) => value_at(place),
            Self::FluxLeft => balance.flux_left,
            Self::FluxRight => balance.flux_right,
            Self::Content => balance.content,
            Self::Reservoir(side) => balance.reservoirs()[side].unwrap_or(f64::NAN),
        }
    }
}

/// One size for each kind of observable, such as its scale or its error.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sizes {
    pub value: f64,
    pub flux: f64,
    pub content: f64,
    pub reservoir: f64,
}

impl Add for Sizes {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            flux: self.flux + other.flux,
            content: self.content + other.content,
            reservoir: self.reservoir + other.reservoir,
        }
    }
}

impl Sizes {
    pub(super) fn map(self, convert: impl Fn(f64) -> f64) -> Self {
        Self {
            value: convert(self.value),
            flux: convert(self.flux),
            content: convert(self.content),
            reservoir: convert(self.reservoir),
        }
    }

    /// Each as a fraction of its scale. Zero is zero even of nothing.
    pub(super) fn over(self, scales: Self) -> Self {
        let share = |size: f64, scale: f64| if size == 0.0 { 0.0 } else { size / scale };
        Self {
            value: share(self.value, scales.value),
            flux: share(self.flux, scales.flux),
            content: share(self.content, scales.content),
            reservoir: share(self.reservoir, scales.reservoir),
        }
    }

    /// Grows to cover the differences between two balances.
    pub(super) fn include(&mut self, a: Balance, b: Balance) {
        let difference = a.combined(b, |a, b| a - b);
        self.flux = max_abs([self.flux, difference.flux_left, difference.flux_right]);
        self.content = max_abs([self.content, difference.content]);
        self.reservoir = max_abs(difference.reservoirs().iter().flatten().copied().chain([self.reservoir]));
    }

    /// A total has that of its flux.
    pub(crate) fn of_gauge(self, gauge: Gauge) -> f64 {
        match gauge {
            Gauge::Value(_) => self.value,
            Gauge::Flux(_) | Gauge::EndFlux(_) | Gauge::Total(_) => self.flux,
            Gauge::Content | Gauge::LayerContent(_) => self.content,
            Gauge::Reservoir(_) => self.reservoir,
        }
    }

    pub(crate) fn of(self, observable: Observable) -> f64 {
        match observable {
            Observable::Value(_) => self.value,
            Observable::FluxLeft | Observable::FluxRight => self.flux,
            Observable::Content => self.content,
            Observable::Reservoir(_) => self.reservoir,
        }
    }
}

/// An observable at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Question {
    pub time: f64,
    pub observable: Observable,
}
