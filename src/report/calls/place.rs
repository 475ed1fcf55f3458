//! `figure`, `table` and `description`: the calls that place a block.

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Error, Value};

use super::{Requests, kind_named, variants};
use crate::batch::Batch;
use crate::experiment::{Norm, scheme_named};
use crate::figure::{FigureKind, Subject};
use crate::report::block::{Block, Content, Pick, file_stem, placeholder};
use crate::report::engine::failure;
use crate::report::tables::{TableKind, TableOptions};
use crate::table::{Cell, convergence};

/// Empirical: far more than a report can use; it stops a runaway loop before the drawing starts.
const MAX_BLOCKS: usize = 20_000;

pub(in crate::report) fn figure_named(kind: &str) -> Result<Content, Error> {
    kind_named("figure", kind, FigureKind::ALL).map(Content::Figure)
}

pub(in crate::report) fn table_named(kind: &str) -> Result<Content, Error> {
    kind_named("table", kind, TableKind::ALL).map(Content::Table)
}

impl Requests {
    pub(in crate::report) fn description(&mut self, batch: &Batch, experiment: &str) -> Result<Value, Error> {
        let cases = vec![Pick::whole(self.case(batch, experiment)?)];
        self.push(Block {
            content: Content::Description,
            cases,
            id: String::new(),
            label: String::new(),
            caption: None,
            options: TableOptions::default(),
        })
    }

    /// Places a figure or a table. `kind` is the name that the notebook gave for `content`.
    pub(in crate::report) fn place(
        &mut self,
        batch: &Batch,
        kind: &str,
        content: Content,
        experiments: Option<Value>,
        arguments: &Kwargs,
    ) -> Result<Value, Error> {
        let names = experiment_names(content, experiments)?;
        let options = options(content, arguments)?;
        let given_id = arguments.get("id")?;
        let caption = arguments.get("caption")?;

        let mut cases = Vec::new();
        for name in &names {
            let case = self.case(batch, name)?;
            let experiment = batch.cases[case].experiment.as_ref();
            let variants =
                experiment.map(|experiment| variants::picked(experiment, arguments)).transpose()?;
            cases.push(Pick { case, variants: variants.flatten() });
        }
        // An experiment that could not be read cannot say which of its parameters vary.
        if cases.iter().all(|pick| batch.cases[pick.case].experiment.is_some()) {
            arguments.assert_all_used()?;
        }
        for pick in &cases {
            let case = &batch.cases[pick.case];
            // An experiment that failed has its own error, and just leaves a gap.
            if !case.failures.is_empty() {
                continue;
            }
            let subjects = pick.subjects(batch);
            self.visits += subjects.len();
            if !subjects.into_iter().any(|subject| can_show(content, options, subject)) {
                let name = case.name();
                return Err(failure(format!(
                    "`{name}` has no such results for `{kind}`; add the study to its file"
                )));
            }
        }
        let number = self.siblings(content).count() + 1;
        let id = self.free_id(content, given_id, &default_id(&names, kind, options), number)?;
        let label = format!("{} {number}", content.noun());
        self.push(Block { content, cases, id, label, caption, options })
    }

    /// The blocks so far that are numbered along with this content.
    fn siblings(&self, content: Content) -> impl Iterator<Item = &Block> {
        self.blocks.iter().filter(move |block| block.content.noun() == content.noun())
    }

    /// A default id that is taken gets the block's number. A given one is refused.
    fn free_id(
        &self,
        content: Content,
        given: Option<String>,
        default: &str,
        number: usize,
    ) -> Result<String, Error> {
        let id = file_stem(given.as_deref().unwrap_or(default));
        // tables/values.tex holds the macros.
        let is_taken =
            id == "values" || self.siblings(content).any(|block| block.id.eq_ignore_ascii_case(&id));
        if !is_taken {
            return Ok(id);
        }
        match given {
            None => Ok(format!("{id}-{number}")),
            Some(given) => Err(failure(format!("the id `{given}` is taken; choose another"))),
        }
    }

    fn push(&mut self, block: Block) -> Result<Value, Error> {
        if self.blocks.len() == MAX_BLOCKS {
            return Err(failure(format!("there are more figures and tables than the limit of {MAX_BLOCKS}")));
        }
        self.blocks.push(block);
        Ok(Value::from_safe_string(placeholder('b', self.blocks.len() - 1)))
    }
}

/// "wall-convergence-crank-nicolson-max".
fn default_id(experiments: &[String], kind: &str, options: TableOptions) -> String {
    let mut words: Vec<&str> = experiments.iter().map(String::as_str).collect();
    words.push(kind);
    if let Some(scheme) = options.scheme {
        words.push(scheme.name());
    }
    if let Some(norm) = options.norm {
        words.push(norm.name());
    }
    words.join("-")
}

fn experiment_names(content: Content, experiments: Option<Value>) -> Result<Vec<String>, Error> {
    let names: Vec<String> = match experiments {
        Some(list) if list.kind() != ValueKind::String => {
            list.try_iter()?.map(|name| name.to_string()).collect()
        }
        Some(name) => vec![name.to_string()],
        None => Vec::new(),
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
    let mut options = TableOptions::default();
    if is_table && let Some(name) = arguments.get::<Option<&str>>("scheme")? {
        options.scheme = Some(scheme_named(name).map_err(failure)?);
    }
    if (is_table || is_figure)
        && let Some(name) = arguments.get::<Option<&str>>("norm")?
    {
        options.norm = Some(Norm::named(name).map_err(failure)?);
    }
    Ok(options)
}

fn can_show(content: Content, options: TableOptions, subject: Subject) -> bool {
    match (content, options.scheme) {
        (Content::Table(kind), Some(scheme)) => {
            !kind.data(subject).matching(convergence::SCHEME, Cell::Text(scheme.name())).is_empty()
        }
        _ => content.has_data(subject),
    }
}
