//! Eight floats that move together, written so that the compiler turns them into vectors.
//!
//! Only additions and multiplications occur, never fused, so every processor gives the same bits.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

pub(super) const LANES: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

impl Lanes {
    /// Lane `i` takes the value of lane `i − by`, or zero.
    #[inline(always)]
    pub(super) fn raised(self, by: usize) -> Self {
        Self(from_fn(|lane| if lane >= by { self.0[lane - by] } else { 0.0 }))
    }

    /// Lane `i` takes the value of lane `i + by`, or zero.
    #[inline(always)]
    pub(super) fn lowered(self, by: usize) -> Self {
        Self(from_fn(|lane| if lane + by < LANES { self.0[lane + by] } else { 0.0 }))
    }

    /// The product, with negligible lanes set to zero before they can become slow subnormals.
    pub(super) fn chained(self, other: Self) -> Self {
        Self((self * other).0.map(|value| if value.abs() < 1e-60 { 0.0 } else { value }))
    }
}

macro_rules! lanewise {
    ($trait:ident, $method:ident) => {
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    };
}

lanewise!(Add, add);
lanewise!(Sub, sub);
lanewise!(Mul, mul);
