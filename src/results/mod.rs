//! Polars frames of every table: the one source of claims, tables, figures and data files.

mod claims;
mod compare;
mod convergence;
mod files;
mod frame;
mod parquet;
mod quantity;
mod selection;
mod wide;

use std::collections::BTreeMap;
use std::fmt;

pub(crate) use claims::{Basis, Finding, Solution, Tally, Verdict};
pub(crate) use compare::{Agreement, Change, Comparison, Rule, Tolerance};
pub(crate) use convergence::NormColumns;
pub(crate) use files::DataFormat;
use frame::{Frame, Part};
pub(crate) use selection::{Row, Run, Selection};

use crate::parallel;
use crate::table::{Rows, Table};

/// An experiment, or one of its variants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Whose<'a> {
    pub experiment: &'a str,
    /// `None` stands for all of them.
    pub variant: Option<usize>,
}

impl<'a> From<&'a str> for Whose<'a> {
    fn from(experiment: &'a str) -> Self {
        Self { experiment, variant: None }
    }
}

impl fmt::Display for Whose<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.variant {
            Some(variant) => write!(f, "{}, variant {variant}", self.experiment),
            None => f.write_str(self.experiment),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Results {
    /// Tables without rows are left out.
    frames: BTreeMap<Table, Frame>,
    /// One for each row of the table of claims.
    pub findings: Vec<Finding>,
}

impl Results {
    /// Builds the frames from the rows of each variant.
    pub(crate) fn collect(parts: &[(Whose, Rows)]) -> anyhow::Result<Self> {
        let build = |&table: &Table| Some(frame_of(table, parts)?.map(|frame| (table, frame)));
        let frames =
            parallel::map(Table::ALL.iter(), build).into_iter().flatten().collect::<Result<_, _>>()?;
        Ok(Self { frames, findings: Vec::new() })
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = Table> + '_ {
        self.frames.keys().copied()
    }

    /// The rows of one experiment, or of one of its variants, in one table.
    pub(crate) fn select<'a>(&self, table: Table, whose: impl Into<Whose<'a>>) -> Selection<'_> {
        Selection::of(table, self.frames.get(&table), whose.into())
    }
}

/// `None` if the table has no rows.
fn frame_of(table: Table, parts: &[(Whose, Rows)]) -> Option<anyhow::Result<Frame>> {
    let mut parts: Vec<Part> =
        parts.iter().map(|(whose, rows)| Part { whose: *whose, rows: rows.of(table) }).collect();
    parts.retain(|part| part.rows.count() > 0);
    (!parts.is_empty()).then(|| Ok(Frame::build(table, &parts)?))
}
