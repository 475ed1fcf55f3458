//! The calls that a notebook can make. docs/notebook.md describes them.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Error, Value};

use super::block::{Block, Content, file_stem, placeholder, subject};
use super::engine::failure;
use super::macros::macro_name;
use super::tables::{TableKind, TableOptions};
use crate::batch::Batch;
use crate::experiment::{Norm, Wanted, scheme_named};
use crate::figure::FigureKind;
use crate::results::Selection;
use crate::table::{Cell, Table};
use crate::text::unknown;

/// Far more than a report can use; it stops a runaway loop before the drawing starts.
const MAX_BLOCKS: usize = 20_000;

/// What a notebook has asked for so far.
#[derive(Debug, Default)]
pub(super) struct Requests {
    pub blocks: Vec<Block>,
    /// The values that it used, by the names of their LaTeX macros.
    pub macros: BTreeMap<String, f64>,
    /// The cases that it named.
    pub named: BTreeSet<usize>,
    /// Every block, once a first pass has found them; references need those still to come.
    pub targets: Option<Vec<Block>>,
}

fn kind_named<T: Copy>(what: &str, name: &str, kinds: &[(&'static str, T)]) -> Result<T, Error> {
    let found = kinds.iter().find(|kind| kind.0 == name).map(|kind| kind.1);
    found.ok_or_else(|| failure(unknown(what, name, kinds.iter().map(|kind| kind.0))))
}

impl Requests {
    fn case(&mut self, batch: &Batch, name: &str) -> Result<usize, Error> {
        let found = batch.cases.iter().position(|case| case.name() == name);
        let index = found.ok_or_else(|| {
            failure(unknown("experiment", name, batch.cases.iter().map(|case| case.name())))
        })?;
        self.named.insert(index);
        Ok(index)
    }

    pub(super) fn figure(
        &mut self,
        batch: &Batch,
        kind: &str,
        experiments: Option<Value>,
        options: &Kwargs,
    ) -> Result<Value, Error> {
        self.place(
            batch,
            (kind, Content::Figure(kind_named("figure", kind, FigureKind::ALL)?)),
            experiments,
            options,
        )
    }

    pub(super) fn table(
        &mut self,
        batch: &Batch,
        kind: &str,
        experiments: Option<Value>,
        options: &Kwargs,
    ) -> Result<Value, Error> {
        self.place(
            batch,
            (kind, Content::Table(kind_named("table", kind, TableKind::ALL)?)),
            experiments,
            options,
        )
    }

    pub(super) fn description(&mut self, batch: &Batch, experiment: &str) -> Result<Value, Error> {
        let (cases, (id, label)) = (vec![self.case(batch, experiment)?], Default::default());
        self.push(Block {
            content: Content::Description,
            cases,
            id,
            label,
            caption: None,
            options: TableOptions::default(),
        })
    }

    fn place(
        &mut self,
        batch: &Batch,
        (kind, content): (&str, Content),
        experiments: Option<Value>,
        arguments: &Kwargs,
    ) -> Result<Value, Error> {
        let names: Vec<String> = match experiments {
            Some(list) if list.kind() != ValueKind::String => {
                list.try_iter()?.map(|name| name.to_string()).collect()
            }
            one => one.iter().map(Value::to_string).collect(),
        };
        match content {
            Content::Figure(FigureKind::Regions) => {}
            Content::Figure(FigureKind::Layers) if names.len() > 1 => {
                return Err(failure("a `layers` figure shows one experiment"));
            }
            _ if names.is_empty() => {
                return Err(failure(format!(
                    "name the experiment, as in (\"{kind}\", \"{}\")",
                    batch.cases[0].name()
                )));
            }
            _ => {}
        }
        let scheme =
            arguments.get::<Option<&str>>("scheme")?.map(scheme_named).transpose().map_err(failure)?;
        let norm = arguments.get::<Option<&str>>("norm")?.map(Norm::named).transpose().map_err(failure)?;
        let is_convergence = matches!(
            content,
            Content::Figure(FigureKind::Convergence(_)) | Content::Table(TableKind::Convergence(_))
        );
        if (norm.is_some() && !is_convergence)
            || (scheme.is_some() && !matches!(content, Content::Table(TableKind::Convergence(_))))
        {
            return Err(failure("`norm` applies only to convergence, and `scheme` only to its tables"));
        }
        let (given_id, caption) =
            (arguments.get::<Option<String>>("id")?, arguments.get::<Option<String>>("caption")?);
        arguments.assert_all_used()?;

        let cases = names.iter().map(|name| self.case(batch, name)).collect::<Result<Vec<_>, _>>()?;
        for &index in cases.iter().filter(|&&index| batch.cases[index].failures.is_empty()) {
            let has_scheme = |subject| {
                scheme.is_none_or(|scheme| {
                    kind_named("table", kind, TableKind::ALL).is_ok_and(|kind| {
                        !kind.data(subject).matching("scheme", Cell::Text(scheme.name())).is_empty()
                    })
                })
            };
            if !subject(batch, index).is_some_and(|subject| content.has_data(subject) && has_scheme(subject))
            {
                return Err(failure(format!(
                    "the experiment `{}` has no such results for `{kind}`; add the study to its file",
                    batch.cases[index].name()
                )));
            }
        }

        let siblings = || self.blocks.iter().filter(|block| block.content.noun() == content.noun());
        let parts = names
            .iter()
            .map(String::as_str)
            .chain([kind])
            .chain(scheme.map(|scheme| scheme.name()))
            .chain(norm.map(Norm::name));
        let mut id = file_stem(&given_id.clone().unwrap_or_else(|| parts.collect::<Vec<_>>().join("-")));
        let number = siblings().count() + 1;
        if siblings().any(|block| block.id.eq_ignore_ascii_case(&id)) || id == "values" {
            id = given_id.map_or(Ok(format!("{id}-{number}")), |id| {
                Err(failure(format!("the id `{id}` is taken; choose another")))
            })?;
        }
        self.push(Block {
            content,
            cases,
            id,
            label: format!("{} {number}", content.noun()),
            caption,
            options: TableOptions { scheme, norm },
        })
    }

    fn push(&mut self, block: Block) -> Result<Value, Error> {
        if self.blocks.len() == MAX_BLOCKS {
            return Err(failure(format!("there are more figures and tables than the limit of {MAX_BLOCKS}")));
        }
        self.blocks.push(block);
        Ok(Value::from_safe_string(placeholder('b', self.blocks.len() - 1)))
    }

    /// A link such as "Figure 3". `figure-` or `table-` before the id tells twins apart.
    pub(super) fn reference(&self, id: &str) -> Result<Value, Error> {
        let Some(targets) = &self.targets else { return Ok(Value::from("")) };
        let targets = targets.iter().filter(|block| block.content != Content::Description);
        let stem = file_stem(id);
        match targets.clone().filter(|block| block.id == stem || block.anchor() == stem).collect::<Vec<_>>()[..]
        {
            [block] => Ok(Value::from_safe_string(format!(
                "[{}](#{})",
                block.label.replace(' ', "\u{a0}"),
                block.anchor()
            ))),
            [] => Err(failure(unknown("id", id, targets.map(|block| block.id.as_str())))),
            _ => Err(failure(format!(
                "`{id}` is both a figure and a table; write \"figure-{id}\" or \"table-{id}\""
            ))),
        }
    }

    /// Whether a figure or table of this kind can be placed for the experiment.
    pub(super) fn has(&mut self, batch: &Batch, kind: &str, experiment: &str) -> Result<bool, Error> {
        let table = kind_named("table", kind, TableKind::ALL).map(Content::Table);
        let content =
            table.or_else(|_| kind_named("figure or table", kind, FigureKind::ALL).map(Content::Figure))?;
        Ok(subject(batch, self.case(batch, experiment)?).is_some_and(|subject| content.has_data(subject)))
    }

    /// The one value that the conditions select; NaN if its experiment could not give it.
    pub(super) fn value(
        &mut self,
        batch: &Batch,
        [table, experiment, column]: [&str; 3],
        conditions: &Kwargs,
    ) -> Result<Value, Error> {
        let given_name = conditions.get::<Option<String>>("macro")?;
        let (rows, is_sound, words) = self.select(batch, [table, experiment, column], conditions)?;
        let cell = match (rows.first(), rows.len()) {
            (Some(row), 1) => row.cell(column),
            _ if !is_sound => Cell::Number(f64::NAN),
            (_, count) => {
                let keys = rows.table.keys().join(", ");
                return Err(failure(format!(
                    "{count} rows of `{table}` match, and a value needs one; select it by {keys}"
                )));
            }
        };
        if let Some(number) = cell.number() {
            let name = match given_name {
                Some(name) if !name.is_empty() && name.chars().all(|c| c.is_ascii_alphabetic()) => name,
                Some(_) => return Err(failure("a LaTeX macro's name has letters only")),
                None => macro_name(
                    [experiment, table, column].into_iter().chain(words.iter().map(String::as_str)),
                ),
            };
            if self.macros.insert(name.clone(), number).is_some_and(|other| other.total_cmp(&number).is_ne())
            {
                return Err(failure(format!(
                    "two different values would both be the macro `{name}`; give one another `macro`"
                )));
            }
        }
        Ok(template_value(cell))
    }

    /// Every value that the conditions select, without the empty cells.
    pub(super) fn values(
        &mut self,
        batch: &Batch,
        [table, experiment, column]: [&str; 3],
        conditions: &Kwargs,
    ) -> Result<Value, Error> {
        let (rows, is_sound, _) = self.select(batch, [table, experiment, column], conditions)?;
        let mut values: Vec<Value> =
            rows.cells(column).filter(|cell| *cell != Cell::Empty).map(template_value).collect();
        values.extend((values.is_empty() && !is_sound).then(|| Value::from(f64::NAN)));
        Ok(values.into())
    }

    /// The rows, whether their experiment ran in full, and the conditions as words.
    fn select<'a>(
        &mut self,
        batch: &'a Batch,
        [table, experiment, column]: [&str; 3],
        conditions: &Kwargs,
    ) -> Result<(Selection<'a>, bool, Vec<String>), Error> {
        let (table, case) = (Table::named(table).map_err(failure)?, self.case(batch, experiment)?);
        table.column(column).map_err(failure)?;
        let (mut rows, mut words) = (batch.results.select(table, experiment), Vec::new());
        for key in conditions.args().filter(|&key| key != "macro") {
            table.column(key).map_err(failure)?;
            let value: Value = conditions.get(key)?;
            let wanted = match value.kind() {
                ValueKind::Bool => Wanted::Flag(value.is_true()),
                ValueKind::Number => Wanted::Number(f64::try_from(value)?),
                _ if key == "scheme" => {
                    Wanted::Text(scheme_named(&value.to_string()).map_err(failure)?.name().to_owned())
                }
                _ => Wanted::Text(value.to_string()),
            };
            rows = rows.meeting(key, &wanted);
            words.push(wanted.cell().to_string());
        }
        Ok((rows, batch.cases[case].failures.is_empty(), words))
    }
}

fn template_value(cell: Cell) -> Value {
    match cell {
        Cell::Empty => Value::from(()),
        Cell::Number(number) => number.into(),
        Cell::Count(count) => count.into(),
        Cell::Text(text) => text.into(),
        Cell::Flag(flag) => flag.into(),
    }
}
