//! `figure`, `table` and `description`: the calls that place a block.

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Error, Value};

use super::{Requests, kind_named};
use crate::batch::Batch;
use crate::experiment::{Norm, scheme_named};
use crate::figure::{FigureKind, Subject};
use crate::report::block::{Block, Content, file_stem, placeholder, subject};
use crate::report::engine::failure;
use crate::report::tables::{TableKind, TableOptions};
use crate::solver::Scheme;
use crate::table::{Cell, convergence};

/// Far more than a report can use; it stops a runaway loop before the drawing starts.
const MAX_BLOCKS: usize = 20_000;

pub(in crate::report) fn figure_named(kind: &str) -> Result<Content, Error> {
    kind_named("figure", kind, FigureKind::ALL).map(Content::Figure)
}

pub(in crate::report) fn table_named(kind: &str) -> Result<Content, Error> {
    kind_named("table", kind, TableKind::ALL).map(Content::Table)
}

impl Requests {
    pub(in crate::report) fn description(&mut self, batch: &Batch, experiment: &str) -> Result<Value, Error> {
        let (cases, (id, label, caption, options)) =
            (vec![self.case(batch, experiment)?], Default::default());
        self.push(Block { content: Content::Description, cases, id, label, caption, options })
    }

    /// Places a figure or a table. `kind` is the name that the notebook gave for `content`.
    pub(in crate::report) fn place(
        &mut self,
        batch: &Batch,
        (kind, content): (&str, Content),
        experiments: Option<Value>,
        arguments: &Kwargs,
    ) -> Result<Value, Error> {
        let (names, options) = (experiment_names(content, experiments)?, options(content, arguments)?);
        let (given_id, caption) = (arguments.get("id")?, arguments.get("caption")?);
        arguments.assert_all_used()?;

        let cases = names.iter().map(|name| self.case(batch, name)).collect::<Result<Vec<_>, _>>()?;
        // An experiment that failed has its own error, and just leaves a gap.
        for &index in cases.iter().filter(|&&index| batch.cases[index].failures.is_empty()) {
            if !subject(batch, index).is_some_and(|subject| can_show(content, options, subject)) {
                let name = batch.cases[index].name();
                return Err(failure(format!(
                    "`{name}` has no such results for `{kind}`; add the study to its file"
                )));
            }
        }
        let variant = options.scheme.map(Scheme::name).into_iter().chain(options.norm.map(Norm::name));
        let words: Vec<&str> = names.iter().map(String::as_str).chain([kind]).chain(variant).collect();
        let (id, label) = self.identify(content, given_id, &words.join("-"))?;
        self.push(Block { content, cases, id, label, caption, options })
    }

    /// A new block's id and its label.
    fn identify(
        &self,
        content: Content,
        given: Option<String>,
        default: &str,
    ) -> Result<(String, String), Error> {
        let siblings = || self.blocks.iter().filter(|block| block.content.noun() == content.noun());
        let (id, number) = (file_stem(given.as_deref().unwrap_or(default)), siblings().count() + 1);
        // tables/values.tex holds the macros.
        let is_taken = id == "values" || siblings().any(|block| block.id.eq_ignore_ascii_case(&id));
        let id = match (is_taken, given) {
            (false, _) => id,
            (true, None) => format!("{id}-{number}"),
            (true, Some(given)) => return Err(failure(format!("the id `{given}` is taken; choose another"))),
        };
        Ok((id, format!("{} {number}", content.noun())))
    }

    fn push(&mut self, block: Block) -> Result<Value, Error> {
        if self.blocks.len() == MAX_BLOCKS {
            return Err(failure(format!("there are more figures and tables than the limit of {MAX_BLOCKS}")));
        }
        self.blocks.push(block);
        Ok(Value::from_safe_string(placeholder('b', self.blocks.len() - 1)))
    }
}

fn experiment_names(content: Content, experiments: Option<Value>) -> Result<Vec<String>, Error> {
    let names: Vec<String> = match experiments {
        Some(list) if list.kind() != ValueKind::String => {
            list.try_iter()?.map(|name| name.to_string()).collect()
        }
        one => one.iter().map(Value::to_string).collect(),
    };
    match (content, names.len()) {
        (Content::Figure(FigureKind::Regions), _) => Ok(Vec::new()),
        (Content::Figure(FigureKind::Layers), 2..) => Err(failure("a `layers` figure shows one experiment")),
        (_, 0) => Err(failure("name the experiment, or a list of them, after the kind")),
        _ => Ok(names),
    }
}

/// Takes only the options that apply, so that any other is reported as unknown.
fn options(content: Content, arguments: &Kwargs) -> Result<TableOptions, Error> {
    let is_table = matches!(content, Content::Table(TableKind::Convergence(_)));
    let is_figure = matches!(content, Content::Figure(FigureKind::Convergence(_)));
    let word = |key, applies: bool| if applies { arguments.get::<Option<&str>>(key) } else { Ok(None) };
    Ok(TableOptions {
        scheme: word("scheme", is_table)?.map(scheme_named).transpose().map_err(failure)?,
        norm: word("norm", is_table || is_figure)?.map(Norm::named).transpose().map_err(failure)?,
    })
}

fn can_show(content: Content, options: TableOptions, subject: Subject) -> bool {
    match (content, options.scheme) {
        (Content::Table(kind), Some(scheme)) => {
            !kind.data(subject).matching(convergence::SCHEME, Cell::Text(scheme.name())).is_empty()
        }
        _ => content.has_data(subject),
    }
}
