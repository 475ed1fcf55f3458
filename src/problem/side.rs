//! Left and right, by name.

use std::ops::{Index, IndexMut};

/// One of the two ends of the stack, or of any part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Where `x` is least.
    Left,
    /// Where `x` is greatest.
    Right,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// The name used in experiment files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::Right => "right",
        }
    }

    /// The sign of a flux that enters the stack on this side.
    pub(crate) fn inward(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
        }
    }
}

/// One value for each side.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ends<T> {
    pub left: T,
    pub right: T,
}

impl<T> Ends<T> {
    pub(crate) fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self { left: value(Side::Left), right: value(Side::Right) }
    }

    pub(crate) fn map<R>(self, mut convert: impl FnMut(T) -> R) -> Ends<R> {
        Ends { left: convert(self.left), right: convert(self.right) }
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &T> {
        [&self.left, &self.right].into_iter()
    }
}

impl<T> Index<Side> for Ends<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        match side {
            Side::Left => &self.left,
            Side::Right => &self.right,
        }
    }
}

impl<T> IndexMut<Side> for Ends<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        match side {
            Side::Left => &mut self.left,
            Side::Right => &mut self.right,
        }
    }
}
