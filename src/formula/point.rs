//! The three variables, and a value for each.

use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    X,
    T,
    U,
}

impl Variable {
    pub(crate) const ALL: [Self; 3] = [Self::X, Self::T, Self::U];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::T => "t",
            Self::U => "u",
        }
    }
}

/// A position, a time and a value of the solution; or an interval of each.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point<T = f64> {
    pub x: T,
    pub t: T,
    pub u: T,
}

impl Point {
    /// Serves for the variables that a formula does not use.
    pub(crate) const ORIGIN: Self = Self { x: 0.0, t: 0.0, u: 0.0 };
}

impl<T> Point<T> {
    pub(super) fn map<R>(self, convert: impl Fn(T) -> R) -> Point<R> {
        Point { x: convert(self.x), t: convert(self.t), u: convert(self.u) }
    }

    /// The same point, moved along one variable.
    pub(super) fn with(mut self, variable: Variable, value: T) -> Self {
        self[variable] = value;
        self
    }
}

impl<T> Index<Variable> for Point<T> {
    type Output = T;

    fn index(&self, variable: Variable) -> &T {
        match variable {
            Variable::X => &self.x,
            Variable::T => &self.t,
            Variable::U => &self.u,
        }
    }
}

impl<T> IndexMut<Variable> for Point<T> {
    fn index_mut(&mut self, variable: Variable) -> &mut T {
        match variable {
            Variable::X => &mut self.x,
            Variable::T => &mut self.t,
            Variable::U => &mut self.u,
        }
    }
}
