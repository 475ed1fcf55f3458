//! Runs the notebook, which gives the report's text and the blocks placed in it.

mod unclosed;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use minijinja::value::{Kwargs, Serde};
use minijinja::{Environment, Error, ErrorKind, OutputSpan, OutputSpanKind, State, Value, context};
use serde::Serialize;

use super::block::{Block, placeholder};
use super::calls::{Query, Requests, figure_named, table_named};
use super::engine::{STANDARD, prepared, remark};
use super::macros::Macros;
use crate::batch::{Batch, NOTEBOOK};
use crate::input::{Remark, Source, decode};
use crate::markup::{Heading, Outlined, unreadable_maths, with_anchors};
use crate::results::Tally;

/// Empirical: a call takes as long as this many of a template's instructions, before it looks at any row.
const FUEL_FOR_CALL: u64 = 100;
/// Empirical: this many rows, blocks or experiments are looked at in the time of one instruction.
const VISITS_FOR_ONE_FUEL: u64 = 4;

pub(super) struct Notebook {
    /// Markdown, with placeholders for the blocks and for the headings' anchors.
    pub text: String,
    pub title: Option<String>,
    pub headings: Vec<Heading>,
    pub blocks: Vec<Block>,
    pub macros: Macros,
    pub warnings: Vec<Remark>,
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

    /// Makes a call, and charges its work to the template, so that a runaway loop of calls ends too.
    fn call<T>(
        &self,
        state: &State,
        call: impl FnOnce(&mut Requests, &Batch) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut requests = self.requests();
        let outcome = call(&mut requests, &self.batch)?;
        let visits = std::mem::take(&mut requests.visits) as u64;
        state.consume_fuel(FUEL_FOR_CALL + visits / VISITS_FOR_ONE_FUEL)?;
        Ok(outcome)
    }

    /// What a template is given, with those experiments listed that are `wanted`, by their index.
    fn context(&self, has_notebook: bool, wanted: impl Fn(usize) -> bool) -> Value {
        let cases = self.batch.cases.iter().enumerate().filter(|(index, _)| wanted(*index));
        let listed = cases.map(|(_, case)| Listed {
            name: case.name(),
            title: case.title(),
            failed: !case.failures.is_empty(),
        });
        context! {
            experiments => Serde(listed.collect::<Vec<_>>()),
            claims => Serde(Tally::of(&self.batch.results.findings)),
            has_notebook,
        }
    }
}

/// The text of one pass, and where in the notebook its own part came from.
#[derive(Default)]
struct Rendered {
    text: String,
    spans: Vec<OutputSpan>,
}

impl Notebook {
    /// Experiments that `source` does not name get the standard section, after its own text.
    pub(super) fn run(
        environment: &Environment<'static>,
        batch: &Arc<Batch>,
        source: Option<&[u8]>,
    ) -> Result<Self, Remark> {
        let text = source.map(decode).transpose().map_err(|fault| Remark::on_file(NOTEBOOK, fault))?;
        let source = text.map(|text| Source::new(NOTEBOOK, text));
        if let Some(fault) = source.as_ref().and_then(unclosed::attribute_taken_for_comment) {
            return Err(fault);
        }
        let shared = Arc::new(Shared { batch: Arc::clone(batch), requests: Mutex::default() });
        let mut environment = environment.clone();
        add_calls(&mut environment, &shared);

        // The first pass finds every block, so that the second can refer to those still to come.
        render(&environment, &shared, source.as_ref())?;
        let first = std::mem::take(&mut *shared.requests());
        shared.requests().targets = Some(first.blocks);
        let rendered = render(&environment, &shared, source.as_ref())?;

        let Requests { blocks, macros, .. } = std::mem::take(&mut *shared.requests());
        let warnings = source.map(|source| rendered.maths_warnings(&source, &blocks)).unwrap_or_default();
        let Outlined { text, title, headings } =
            with_anchors(&rendered.text, |index| placeholder('h', index));
        Ok(Self { text, title, headings, blocks, macros, warnings })
    }
}

fn render(environment: &Environment, shared: &Shared, source: Option<&Source>) -> Result<Rendered, Remark> {
    let mut rendered = Rendered::default();
    if let Some(source) = source {
        let text = prepared(&source.text);
        let template = environment.template_from_named_str(NOTEBOOK, &text);
        let outcome =
            template.and_then(|template| template.render_with_spans(shared.context(true, |_| true)));
        (rendered.text, rendered.spans) = outcome.map_err(|error| fault_in(source, &error))?;
    }
    let named = shared.requests().named.clone();
    let context = shared.context(source.is_some(), |index| !named.contains(&index));
    let standard = environment.get_template(STANDARD).and_then(|template| template.render(context));
    rendered.text += "\n\n";
    rendered.text += &standard.map_err(|error| remark(&error))?;
    Ok(rendered)
}

/// The error at the line of its cause, quoting the notebook as its author wrote it.
fn fault_in(source: &Source, error: &Error) -> Remark {
    let noticed = remark(error);
    if noticed.file != NOTEBOOK {
        return noticed;
    }
    let cause = if error.kind() == ErrorKind::SyntaxError { unclosed::first_unclosed(source) } else { None };
    match cause {
        Some(cause) if cause.line <= noticed.line => cause,
        _ => source.remark(noticed.line, noticed.message),
    }
}

impl Rendered {
    /// The maths that cannot be read, in the text and in the captions.
    fn maths_warnings(&self, source: &Source, blocks: &[Block]) -> Vec<Remark> {
        let mut warnings = Vec::new();
        for unreadable in unreadable_maths(&self.text) {
            warnings.push(source.remark(self.line_of(unreadable.offset), unreadable.message));
        }
        for (index, block) in blocks.iter().enumerate() {
            for unreadable in unreadable_maths(block.caption.as_deref().unwrap_or_default()) {
                let call =
                    self.text.find(placeholder('b', index).trim()).map_or(0, |offset| self.line_of(offset));
                warnings.push(source.remark(source.line_with(&unreadable.maths, call), unreadable.message));
            }
        }
        warnings.sort();
        warnings.dedup();
        warnings
    }

    /// The notebook's line that gave this byte of the text; 0 if none did.
    fn line_of(&self, offset: usize) -> usize {
        let index = self.spans.partition_point(|span| span.output_range().end <= offset);
        let Some(span) = self.spans.get(index).filter(|span| span.name() == NOTEBOOK) else { return 0 };
        if span.kind() == OutputSpanKind::Expression {
            return span.line();
        }
        span.line() + self.text[span.output_range().start..offset].matches('\n').count()
    }
}

fn add_calls(environment: &mut Environment, shared: &Arc<Shared>) {
    for (name, content) in [("figure", figure_named as fn(&str) -> _), ("table", table_named)] {
        let shared = Arc::clone(shared);
        let place = move |state: &State, kind: &str, experiments: Option<Value>, options: Kwargs| {
            shared.call(state, |requests, batch| {
                requests.place(batch, kind, content(kind)?, experiments, &options)
            })
        };
        environment.add_function(name, place);
    }
    for (name, select) in
        [("value", Requests::value as fn(&mut _, &_, Query, &_) -> _), ("values", Requests::values)]
    {
        let shared = Arc::clone(shared);
        let select = move |state: &State, table: &str, experiment: &str, column: &str, conditions: Kwargs| {
            shared.call(state, |requests, batch| {
                select(requests, batch, Query { table, experiment, column }, &conditions)
            })
        };
        environment.add_function(name, select);
    }
    let for_ref = Arc::clone(shared);
    environment.add_function("ref", move |state: &State, id: &str| {
        for_ref.call(state, |requests, _| requests.reference(id))
    });
    let for_has = Arc::clone(shared);
    environment.add_function("has", move |state: &State, kind: &str, experiment: &str| {
        for_has.call(state, |requests, batch| requests.has(batch, kind, experiment))
    });
    let for_description = Arc::clone(shared);
    environment.add_function("description", move |state: &State, experiment: &str| {
        for_description.call(state, |requests, batch| requests.description(batch, experiment))
    });
}
