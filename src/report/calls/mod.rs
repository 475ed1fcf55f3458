//! The calls that a notebook can make. docs/notebook.md describes them.

mod place;
mod value;
mod variants;

use std::collections::BTreeSet;

use minijinja::{Error, Value};

pub(super) use place::{figure_named, table_named};
pub(super) use value::Query;

use super::block::{Block, Content, Pick, file_stem};
use super::engine::failure;
use super::macros::Macros;
use crate::batch::Batch;
use crate::text::unknown;

/// Empirical: counting rows is this much quicker than looking at their cells.
const ROWS_COUNTED_IN_A_VISIT: usize = 32;

/// What a notebook has asked for so far.
#[derive(Debug, Default)]
pub(super) struct Requests {
    pub blocks: Vec<Block>,
    /// The values that it used.
    pub macros: Macros,
    /// The cases that it named.
    pub named: BTreeSet<usize>,
    /// Every block, once a first pass has found them; references need those still to come.
    pub targets: Option<Vec<Block>>,
    /// The rows and blocks that the current call has looked at.
    pub visits: usize,
}

fn kind_named<T: Copy>(what: &str, name: &str, kinds: &[(&'static str, T)]) -> Result<T, Error> {
    match kinds.iter().find(|&&(known, _)| known == name) {
        Some(&(_, kind)) => Ok(kind),
        None => Err(failure(unknown(what, name, kinds.iter().map(|&(known, _)| known)))),
    }
}

impl Requests {
    fn case(&mut self, batch: &Batch, name: &str) -> Result<usize, Error> {
        let Some(index) = batch.cases.iter().position(|case| case.name() == name) else {
            return Err(failure(unknown("experiment", name, batch.cases.iter().map(|case| case.name()))));
        };
        self.named.insert(index);
        Ok(index)
    }

    /// A link such as "Figure 3". `figure-` or `table-` before the id tells twins apart.
    pub(super) fn reference(&mut self, id: &str) -> Result<Value, Error> {
        let Some(targets) = &self.targets else { return Ok(Value::from("")) };
        self.visits += targets.len();
        let targets = targets.iter().filter(|block| block.content != Content::Description);
        let stem = file_stem(id);
        let named: Vec<&Block> =
            targets.clone().filter(|block| block.id == stem || block.anchor() == stem).collect();
        match named[..] {
            [block] => {
                let unbroken = block.label.replace(' ', "\u{a0}");
                Ok(Value::from_safe_string(format!("[{unbroken}](#{})", block.anchor())))
            }
            [] => Err(failure(unknown("id", id, targets.map(|block| block.id.as_str())))),
            _ => Err(failure(format!(
                "`{id}` is both a figure and a table; write \"figure-{id}\" or \"table-{id}\""
            ))),
        }
    }

    /// Whether a figure or table of this kind can be placed for the experiment.
    pub(super) fn has(&mut self, batch: &Batch, kind: &str, experiment: &str) -> Result<bool, Error> {
        let content = table_named(kind).or_else(|_| figure_named(kind))?;
        for subject in Pick::whole(self.case(batch, experiment)?).subjects(batch) {
            let rows = content.row_count(subject);
            self.visits += 1 + rows / ROWS_COUNTED_IN_A_VISIT;
            if rows > 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
