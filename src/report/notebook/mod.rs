//! Runs the notebook, which gives the report's text and the blocks placed in it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::value::{Kwargs, Serde};
use minijinja::{Environment, Error, Value, context};
use serde::Serialize;

use super::block::{Block, placeholder};
use super::calls::{Requests, figure_named, table_named};
use super::engine::remark;
use super::macros::Macros;
use crate::batch::{Batch, NOTEBOOK};
use crate::input::{Remark, decode};
use crate::markup::{Heading, with_anchors};
use crate::results::Tally;

pub(super) struct Notebook {
    /// Markdown, with placeholders for the blocks and for the headings' anchors.
    pub text: String,
    pub title: Option<String>,
    pub headings: Vec<Heading>,
    pub blocks: Vec<Block>,
    pub macros: Macros,
}

#[derive(Serialize)]
struct Listed<'a> {
    name: &'a str,
    title: &'a str,
    failed: bool,
}

/// What the calls share.
struct Shared {
    batch: Arc<Batch>,
    requests: Mutex<Requests>,
}

impl Shared {
    fn requests(&self) -> MutexGuard<'_, Requests> {
        self.requests.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Notebook {
    /// Experiments that `source` does not name get the standard section, after its own text.
    pub(super) fn run(
        environment: &Environment<'static>,
        batch: &Arc<Batch>,
        source: Option<&[u8]>,
    ) -> Result<Self, Remark> {
        let source = source.map(decode).transpose().map_err(|fault| Remark::on_file(NOTEBOOK, fault))?;
        let shared = Arc::new(Shared { batch: Arc::clone(batch), requests: Mutex::default() });
        let mut environment = environment.clone();
        add_calls(&mut environment, &shared);

        let pass = || -> Result<String, Error> {
            let listed = |wanted: &dyn Fn(usize) -> bool| {
                let cases = batch.cases.iter().enumerate().filter(|(index, _)| wanted(*index));
                let listed = cases.map(|(_, case)| Listed {
                    name: case.name(),
                    title: case.title(),
                    failed: !case.failures.is_empty(),
                });
                context! {
                    experiments => Serde(listed.collect::<Vec<_>>()),
                    claims => Serde(Tally::of(&batch.results.findings)),
                    has_notebook => source.is_some(),
                }
            };
            let own = source
                .as_ref()
                .map(|source| environment.render_named_str(NOTEBOOK, source, listed(&|_| true)))
                .transpose()?;
            let named = shared.requests().named.clone();
            let standard =
                environment.get_template("standard.md")?.render(listed(&|index| !named.contains(&index)))?;
            Ok(format!("{}\n\n{standard}", own.unwrap_or_default()))
        };
        // The first pass finds every block, so that the second can refer to those still to come.
        pass().map_err(|error| remark(&error))?;
        let first = std::mem::take(&mut *shared.requests());
        shared.requests().targets = Some(first.blocks);
        let text = pass().map_err(|error| remark(&error))?;

        let Requests { blocks, macros, .. } = std::mem::take(&mut *shared.requests());
        let (text, title, headings) = with_anchors(&text, |index| placeholder('h', index));
        Ok(Self { text, title, headings, blocks, macros })
    }
}

fn add_calls(environment: &mut Environment, shared: &Arc<Shared>) {
    for (name, content) in [("figure", figure_named as fn(&str) -> _), ("table", table_named)] {
        let shared = Arc::clone(shared);
        environment.add_function(name, move |kind: &str, experiments: Option<Value>, options: Kwargs| {
            shared.requests().place(&shared.batch, (kind, content(kind)?), experiments, &options)
        });
    }
    for (name, select) in
        [("value", Requests::value as fn(&mut _, &_, [&str; 3], &_) -> _), ("values", Requests::values)]
    {
        let shared = Arc::clone(shared);
        environment.add_function(
            name,
            move |table: &str, experiment: &str, column: &str, conditions: Kwargs| {
                select(&mut shared.requests(), &shared.batch, [table, experiment, column], &conditions)
            },
        );
    }
    let [one, two, three] = [(); 3].map(|()| Arc::clone(shared));
    environment.add_function("ref", move |id: &str| one.requests().reference(id));
    environment.add_function("has", move |kind: &str, experiment: &str| {
        two.requests().has(&two.batch, kind, experiment)
    });
    environment.add_function("description", move |experiment: &str| {
        three.requests().description(&three.batch, experiment)
    });
}
