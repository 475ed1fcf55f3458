//! One value of a result table.

use std::fmt;

use crate::text::significant;

/// Empirical: numbers that differ by this fraction at most are one number, reached by two routes.
const SAME_NUMBER: f64 = 1e-11;
/// Derived: this many significant digits tell any two floats apart.
const ALL_DIGITS: usize = 17;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number,
    Count,
    Text,
    Flag,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cell<'a> {
    Empty,
    Number(f64),
    Count(i64),
    Text(&'a str),
    Flag(bool),
}

impl<'a> Cell<'a> {
    pub(crate) fn number(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number),
            Self::Count(count) => Some(count as f64),
            _ => None,
        }
    }

    pub(crate) fn number_or_nan(self) -> f64 {
        self.number().unwrap_or(f64::NAN)
    }

    /// As a stated error. An empty cell bounds nothing.
    pub(crate) fn error_bound(self) -> f64 {
        self.number().unwrap_or(f64::INFINITY)
    }

    pub(crate) fn text(self) -> Option<&'a str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(crate) fn flag(self) -> Option<bool> {
        if let Self::Flag(flag) = self { Some(flag) } else { None }
    }

    /// Equality, with numbers equal to within rounding.
    pub(crate) fn matches(self, other: Cell) -> bool {
        match (self.number(), other.number()) {
            (Some(a), Some(b)) => a == b || (a - b).abs() <= SAME_NUMBER * a.abs().min(b.abs()),
            _ => self == other,
        }
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Empty => Ok(()),
            Self::Number(number) => f.write_str(&significant(number, f.precision().unwrap_or(ALL_DIGITS))),
            Self::Count(count) => write!(f, "{count}"),
            Self::Text(text) => f.write_str(text),
            Self::Flag(flag) => write!(f, "{flag}"),
        }
    }
}

/// A type that a row's field may have.
pub(crate) trait Field {
    /// The type of its column.
    type Value;
    const KIND: Kind;
    fn cell(&self) -> Cell<'_>;
}

impl Field for f64 {
    type Value = f64;
    const KIND: Kind = Kind::Number;

    /// A table holds no NaN, and no infinity but an [`Instant`]: such a value does not exist.
    fn cell(&self) -> Cell<'_> {
        if self.is_finite() { Cell::Number(*self) } else { Cell::Empty }
    }
}

/// The time of a row. That of the steady state is infinite.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Instant(pub f64);

impl Field for Instant {
    type Value = f64;
    const KIND: Kind = Kind::Number;

    fn cell(&self) -> Cell<'_> {
        Cell::Number(self.0)
    }
}

impl Field for usize {
    type Value = usize;
    const KIND: Kind = Kind::Count;

    fn cell(&self) -> Cell<'_> {
        Cell::Count(*self as i64)
    }
}

impl Field for bool {
    type Value = bool;
    const KIND: Kind = Kind::Flag;

    fn cell(&self) -> Cell<'_> {
        Cell::Flag(*self)
    }
}

impl Field for &'static str {
    type Value = String;
    const KIND: Kind = Kind::Text;

    fn cell(&self) -> Cell<'_> {
        Cell::Text(self)
    }
}

impl Field for String {
    type Value = String;
    const KIND: Kind = Kind::Text;

    fn cell(&self) -> Cell<'_> {
        if self.is_empty() { Cell::Empty } else { Cell::Text(self) }
    }
}

impl<T: Field> Field for Option<T> {
    type Value = T::Value;
    const KIND: Kind = T::KIND;

    fn cell(&self) -> Cell<'_> {
        match self {
            Some(value) => value.cell(),
            None => Cell::Empty,
        }
    }
}
