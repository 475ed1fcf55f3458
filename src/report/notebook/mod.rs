//! Runs the notebook, which gives the report's text and the blocks placed in it.

mod arithmetic;
mod rendered;
mod shared;
mod unclosed;

use std::collections::BTreeSet;
use std::sync::Arc;

use minijinja::{Environment, Error, ErrorKind};

use arithmetic::add_arithmetic;
use rendered::Rendered;
use shared::Shared;

use super::calls::Requests;
use super::engine::{STANDARD, prepared, remark, with_current_standard};
use super::macros::Macros;
use super::manuscript::{Draft, Manuscript, Pictures};
use crate::batch::{Attachments, Batch, NOTEBOOK};
use crate::experiment::DataTable;
use crate::input::{Remark, Source, decode};

pub(super) struct Notebook {
    /// Empty if there is none, and the report is the standard one.
    pub source: Source,
    pub manuscript: Manuscript,
    /// The titles of the parts that fold away, as Markdown.
    pub folds: Vec<String>,
    pub macros: Macros,
    data_files: Vec<Arc<DataTable>>,
    warnings: Vec<Remark>,
}

impl Notebook {
    /// Experiments that the notebook does not name get the standard section, after its own text.
    pub(super) fn run(
        environment: &Environment<'static>,
        batch: &Arc<Batch>,
        bytes: Option<&[u8]>,
        attachments: &Arc<Attachments>,
    ) -> Result<Self, Remark> {
        let text = decode(bytes.unwrap_or_default()).map_err(|fault| Remark::on_file(NOTEBOOK, fault))?;
        let source = Source::new(NOTEBOOK, text);
        let shared = Shared::new(batch, attachments);
        let mut environment = environment.clone();
        shared.add_calls(&mut environment);
        add_arithmetic(&mut environment, batch);
        let mut pictures = Pictures::default();

        // The first pass numbers everything, so that the second can refer to what is still to come.
        let first = render(&environment, &shared, bytes.map(|_| &source))?;
        let Requests { blocks, files, .. } = shared.take_requests();
        let targets =
            Draft::read(&first.text, &first.standard, blocks, &source, attachments, &mut pictures)?.targets;
        *shared.requests() = Requests { targets: Some(targets), files, ..Requests::default() };
        let rendered = render(&environment, &shared, bytes.map(|_| &source))?;

        let Requests { mut blocks, folds, macros, files, .. } = shared.take_requests();
        rendered.locate(&mut blocks);
        let warnings = rendered.maths_warnings(&source, &blocks);
        let manuscript =
            Draft::read(&rendered.text, &rendered.standard, blocks, &source, attachments, &mut pictures)?
                .finish()?;
        Ok(Self { source, manuscript, folds, macros, data_files: files.into_values().collect(), warnings })
    }

    /// Those on data files are known only once their columns have been read.
    pub(super) fn warnings(&self) -> Vec<Remark> {
        let mut warnings = [&self.warnings[..], &self.manuscript.warnings].concat();
        warnings.extend(self.data_files.iter().flat_map(|file| file.notes()));
        warnings.sort();
        warnings.dedup();
        warnings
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
    // Variants, histories and measurements are new to a template of an earlier release, and get the built-in one.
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
        rendered.standard += "\n\n";
        rendered.standard += &standard.map_err(|error| remark(&error))?;
    }
    Ok(rendered)
}

fn render_own(environment: &Environment, shared: &Shared, source: &Source) -> Result<Rendered, Error> {
    let prepared = prepared(&source.text);
    let template = environment.template_from_named_str(NOTEBOOK, &prepared)?;
    let context = shared.context(true, &BTreeSet::new());
    let (text, spans) = template.render_with_spans(context)?;
    Ok(Rendered { text, spans, standard: String::new() })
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
