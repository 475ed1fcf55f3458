//! What figures and tables draw on: an experiment's results, or the rows of an author's file.

mod computed;
mod condition;
mod field;
mod file;
mod results;
mod subject;
mod words;

pub(crate) use condition::{Condition, Given};
pub(crate) use field::{Datum, Field, Quantity, Sample};
use file::FileRows;
use results::ResultRows;
pub(crate) use results::scheme_in_words;
pub(crate) use subject::{Subject, by_experiment};
pub(crate) use words::{Words, alike};

use crate::experiment::DataTable;
use crate::results::Selection;
use crate::table::Table;

/// Some rows, whose columns can be asked for by name or by a formula.
#[derive(Clone)]
pub(crate) enum Dataset<'a> {
    Results(ResultRows<'a>),
    File(FileRows<'a>),
}

impl<'a> Dataset<'a> {
    /// The rows of `table` that meet the subjects' conditions.
    pub(crate) fn of_results(table: Table, subjects: &[Subject<'a>]) -> Self {
        Self::Results(ResultRows::of(table, subjects))
    }

    pub(crate) fn of_file(table: &'a DataTable, conditions: &[Condition]) -> Result<Self, String> {
        FileRows::of(table, conditions).map(Self::File)
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Results(rows) => rows.len(),
            Self::File(rows) => rows.len(),
        }
    }

    pub(crate) fn is_file(&self) -> bool {
        matches!(self, Self::File(_))
    }

    /// The rows for columns or formulas that may name an output: one for each of its times.
    pub(crate) fn serving(&self, asked: &[&str]) -> Self {
        match self {
            Self::Results(rows) => {
                Self::Results(rows.serving(asked.iter().flat_map(|text| computed::names(text))))
            }
            Self::File(_) => self.clone(),
        }
    }

    /// A column, a parameter, an output, or a formula in those.
    pub(crate) fn field(&self, asked: &str) -> Result<Field, String> {
        let asked = asked.trim();
        if self.has(asked) || !computed::is_formula(asked) {
            return self.named(asked);
        }
        computed::field(asked, self.len(), |name| self.has(name).then(|| self.named(name)))
    }

    /// Whether this is the whole name of a field.
    fn has(&self, name: &str) -> bool {
        match self {
            Self::Results(rows) => rows.names().contains(&name),
            Self::File(rows) => rows.has(name),
        }
    }

    fn named(&self, name: &str) -> Result<Field, String> {
        match self {
            Self::Results(rows) => rows.field(name),
            Self::File(rows) => rows.field(name),
        }
    }

    /// A file's column goes by its header, with or without the unit, and by its number.
    pub(crate) fn are_one_column(&self, first: &str, second: &str) -> bool {
        first == second
            || matches!(self, Self::File(rows) if rows.index_of(first).is_some_and(|index| rows.index_of(second) == Some(index)))
    }

    /// What a table lists unless it is told.
    pub(crate) fn usual_columns(&self) -> Vec<String> {
        match self {
            Self::Results(rows) => rows.usual_columns(),
            Self::File(rows) => rows.headers(),
        }
    }

    /// The fields that say in words what `name` numbers: a variant's parameters, or a layer's name.
    pub(crate) fn spelt_out(&self, name: &str) -> Vec<String> {
        match self {
            Self::Results(rows) => rows.spelt_out(name),
            Self::File(_) => vec![name.to_owned()],
        }
    }

    /// What a call may select one row by.
    pub(crate) fn keys(&self) -> Vec<String> {
        match self {
            Self::Results(rows) => rows.keys(),
            Self::File(rows) => rows.headers(),
        }
    }

    /// The fields that tell apart the rows which have the same `along`. A file does not say.
    pub(crate) fn keys_beside(&self, along: &str) -> Vec<String> {
        match self {
            Self::Results(rows) => rows.keys_beside(&computed::names(along).collect::<Vec<_>>()),
            Self::File(_) => Vec::new(),
        }
    }

    /// Whether `along` is something that was set, and not found, so that a curve runs in its order.
    pub(crate) fn is_ordered_by(&self, along: &str) -> bool {
        match self {
            Self::Results(rows) => computed::names(along).all(|name| !self.has(name) || rows.is_set(name)),
            Self::File(_) => false,
        }
    }

    /// The rows of result tables that it holds, and whose they are.
    pub(crate) fn parts(&self) -> &[(Subject<'a>, Selection<'a>)] {
        match self {
            Self::Results(rows) => &rows.parts,
            Self::File(_) => &[],
        }
    }
}
