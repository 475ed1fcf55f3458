//! Runs the notebook, which gives the report's text and the blocks placed in it.

mod rendered;
mod shared;
mod unclosed;

use std::collections::BTreeSet;
use std::sync::Arc;

use minijinja::{Environment, Error, ErrorKind};

use rendered::Rendered;
use shared::{Shared, add_calls};

use super::block::Block;
use super::calls::Requests;
use super::engine::{STANDARD, prepared, remark, with_current_standard};
use super::macros::Macros;
use super::placeholder::{HEADING, placeholder};
use crate::batch::{Batch, NOTEBOOK};
use crate::input::{Remark, Source, decode};
use crate::markup::{Heading, Outlined, with_anchors};

pub(super) struct Notebook {
    /// Markdown, with placeholders for the blocks and for the headings' anchors.
    pub text: String,
    pub title: Option<String>,
    pub headings: Vec<Heading>,
    pub blocks: Vec<Block>,
    pub macros: Macros,
    pub warnings: Vec<Remark>,
}

impl Notebook {
    /// Experiments that `source` does not name get the standard section, after its own text.
    pub(super) fn run(
        environment: &Environment<'static>,
        batch: &Arc<Batch>,
        source: Option<&[u8]>,
    ) -> Result<Self, Remark> {
        let source = match source {
            Some(bytes) => Some(read(bytes)?),
            None => None,
        };
        let shared = Arc::new(Shared::new(batch));
        let mut environment = environment.clone();
        add_calls(&mut environment, &shared);

        // The first pass finds every block, so that the second can refer to those still to come.
        render(&environment, &shared, source.as_ref())?;
        let first = shared.take_requests();
        shared.requests().targets = Some(first.blocks);
        let rendered = render(&environment, &shared, source.as_ref())?;

        let Requests { blocks, macros, .. } = shared.take_requests();
        let warnings = match &source {
            Some(source) => rendered.maths_warnings(source, &blocks),
            None => Vec::new(),
        };
        let Outlined { text, title, headings } =
            with_anchors(&rendered.text, |index| placeholder(HEADING, index));
        Ok(Self { text, title, headings, blocks, macros, warnings })
    }
}

fn read(bytes: &[u8]) -> Result<Source, Remark> {
    let text = decode(bytes).map_err(|fault| Remark::on_file(NOTEBOOK, fault))?;
    let source = Source::new(NOTEBOOK, text);
    match unclosed::attribute_taken_for_comment(&source) {
        Some(fault) => Err(fault),
        None => Ok(source),
    }
}

/// One pass: the notebook's own text, and then the standard sections.
fn render(
    environment: &Environment<'static>,
    shared: &Shared,
    source: Option<&Source>,
) -> Result<Rendered, Remark> {
    let mut rendered = match source {
        Some(source) => render_own(environment, shared, source).map_err(|error| fault_in(source, &error))?,
        None => Rendered::default(),
    };
    let named = shared.requests().named.clone();
    let mut sections = vec![(environment, named.clone())];
    // Variants and histories are new to a template of an earlier release, and get the built-in one.
    let current = with_current_standard(environment);
    if let Some(current) = &current {
        let (recent, plain) = shared.recent_and_plain();
        if !recent.is_subset(&named) {
            sections.clear();
            if !plain.is_subset(&named) {
                sections.push((environment, &named | &recent));
            }
            sections.push((current, &named | &plain));
        }
    }
    let has_other_text = source.is_some() || sections.len() > 1;
    for (environment, left_out) in sections {
        let context = shared.context(has_other_text, &left_out);
        let standard = environment.get_template(STANDARD).and_then(|template| template.render(context));
        rendered.text += "\n\n";
        rendered.text += &standard.map_err(|error| remark(&error))?;
    }
    Ok(rendered)
}

fn render_own(environment: &Environment, shared: &Shared, source: &Source) -> Result<Rendered, Error> {
    let prepared = prepared(&source.text);
    let template = environment.template_from_named_str(NOTEBOOK, &prepared)?;
    let context = shared.context(true, &BTreeSet::new());
    let (text, spans) = template.render_with_spans(context)?;
    Ok(Rendered { text, spans })
}

/// The error at the line of its cause, quoting the notebook as its author wrote it.
fn fault_in(source: &Source, error: &Error) -> Remark {
    let noticed = remark(error);
    if noticed.file != NOTEBOOK {
        return noticed;
    }
    if error.kind() == ErrorKind::SyntaxError
        && let Some(cause) = unclosed::first_unclosed(source)
        && cause.line <= noticed.line
    {
        return cause;
    }
    source.remark(noticed.line, noticed.message)
}
