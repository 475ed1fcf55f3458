//! Polars frames of every table: the one source of claims, tables, figures and data files.

mod claims;
mod compare;
mod convergence;
mod files;
mod frame;
mod quantity;
mod selection;

use std::collections::BTreeMap;

pub(crate) use claims::{Basis, Finding, Solved, Tally, Verdict};
pub(crate) use compare::{Agreement, Change, Comparison, Rule, Tolerance};
pub(crate) use convergence::NormColumns;
pub(crate) use files::DataFormat;
use frame::{Frame, Part};
pub(crate) use selection::{Row, Run, Selection};

use crate::table::{Rows, Table};

#[derive(Debug, Default)]
pub(crate) struct Results {
    /// Tables without rows are left out.
    frames: BTreeMap<Table, Frame>,
    /// One for each row of the table of claims.
    pub findings: Vec<Finding>,
}

impl Results {
    /// Builds the frames from each experiment's name and rows.
    pub(crate) fn collect(experiments: &[(&str, Rows)]) -> anyhow::Result<Self> {
        let mut results = Self::default();
        for &table in Table::ALL {
            results.insert(table, experiments)?;
        }
        Ok(results)
    }

    fn insert(&mut self, table: Table, experiments: &[(&str, Rows)]) -> anyhow::Result<()> {
        let mut parts = Vec::new();
        for (experiment, rows) in experiments {
            let rows = rows.of(table);
            if rows.count() > 0 {
                parts.push(Part { experiment, rows });
            }
        }
        if !parts.is_empty() {
            self.frames.insert(table, Frame::build(table, &parts)?);
        }
        Ok(())
    }

    pub(crate) fn tables(&self) -> impl Iterator<Item = Table> + '_ {
        self.frames.keys().copied()
    }

    /// The rows of one experiment in one table.
    pub(crate) fn select(&self, table: Table, experiment: &str) -> Selection<'_> {
        Selection::of(table, self.frames.get(&table), experiment)
    }
}
