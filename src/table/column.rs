//! Names for columns: with the type of their values, and without.

use std::marker::PhantomData;

use super::definition::Definition;
use super::{Dimension, Kind, Role, Scale, Table};

/// A column whose values are `f64`, `usize`, `bool` or `String`. Any of its cells may be empty.
#[derive(Debug, PartialEq)]
pub(crate) struct Column<T> {
    any: AnyColumn,
    values: PhantomData<T>,
}

/// The types of the columns that can be read as numbers.
pub(crate) trait Numeric {}
impl Numeric for f64 {}
impl Numeric for usize {}

impl<T> Column<T> {
    pub(super) const fn new(table: Table, index: usize) -> Self {
        Self { any: AnyColumn { table, index }, values: PhantomData }
    }

    pub(crate) const fn any(self) -> AnyColumn {
        self.any
    }

    pub(crate) fn table(self) -> Table {
        self.any.table
    }
}

// Deriving these two would ask `T` to be `Copy`.
impl<T> Copy for Column<T> {}

impl<T> Clone for Column<T> {
    fn clone(&self) -> Self {
        *self
    }
}

/// A column of any type: one that a user named, or one of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct AnyColumn {
    table: Table,
    index: usize,
}

impl AnyColumn {
    pub(super) fn definition(self) -> &'static Definition {
        &self.table.definitions()[self.index]
    }

    pub(crate) fn table(self) -> Table {
        self.table
    }

    /// Its place in [`Table::columns`].
    pub(crate) fn index(self) -> usize {
        self.index
    }

    pub(crate) fn name(self) -> &'static str {
        self.definition().name
    }

    pub(crate) fn kind(self) -> Kind {
        self.definition().kind
    }

    pub(crate) fn dimension(self) -> Dimension {
        self.definition().dimension
    }

    pub(crate) fn scale(self) -> Scale {
        self.definition().scale
    }

    pub(crate) fn role(self) -> Role {
        self.definition().role
    }

    /// The release that added it.
    pub(crate) fn release(self) -> u8 {
        self.definition().release
    }

    pub(crate) fn is_numeric(self) -> bool {
        matches!(self.kind(), Kind::Number | Kind::Count)
    }

    /// What a sentence calls it, such as "2-norm error".
    pub(crate) fn in_words(self) -> String {
        match self.definition().words {
            "" => self.name().replace('_', " "),
            words => words.to_owned(),
        }
    }
}

impl<T> From<Column<T>> for AnyColumn {
    fn from(column: Column<T>) -> Self {
        column.any
    }
}

impl<T> PartialEq<Column<T>> for AnyColumn {
    fn eq(&self, other: &Column<T>) -> bool {
        *self == other.any
    }
}
