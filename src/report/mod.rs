//! Renders a batch's results into the files of the output folder.

mod block;
mod calls;
mod caption;
mod engine;
mod exhibit;
mod macros;
mod manuscript;
mod notebook;
mod page;
mod placeholder;
mod source;
mod summary;
mod tables;

use std::sync::Arc;

use anyhow::Result;
use minijinja::{Environment, Error};

use engine::Language;
use exhibit::{Exhibit, Made, Setting};
use notebook::Notebook;
use page::Page;
pub(crate) use summary::Summary;
use tables::Claims;

use crate::archive::{Format, Manifest, OutputFile, RunOptions};
use crate::batch::{Attachments, Batch, Case, Inputs};
use crate::figure::Drawing;
use crate::input::Remark;
use crate::parallel;
use crate::results::DataFormat;
use crate::table::Table;

pub(crate) struct Report {
    /// All but the copies of the inputs, and the manifest.
    pub files: Vec<OutputFile>,
    pub copies: Vec<OutputFile>,
    /// It lacks the outputs so far.
    pub manifest: Manifest,
    pub summary: Summary,
    /// Why the notebook could not be used. The standard report then takes its place.
    pub notebook_fault: Option<Remark>,
    pub notebook_warnings: Vec<Remark>,
}

/// Renders the files in the formats that `options` names.
pub(crate) fn render(
    batch: &Arc<Batch>,
    inputs: &Inputs,
    attachments: &Arc<Attachments>,
    options: &RunOptions,
) -> Result<Report> {
    let (report, data) = rayon::join(
        || render_report(batch, inputs, attachments, options),
        || export_data(batch, &options.formats),
    );
    let mut report = report?;
    report.files.extend(data?);
    Ok(report)
}

/// Runs the notebook and draws its figures, but renders no file. Gives its warnings, or its fault.
pub(crate) fn check_notebook(batch: &Arc<Batch>, inputs: &Inputs) -> Result<Vec<Remark>, Remark> {
    let environment = engine::environment(&inputs.templates)?;
    let attachments = inputs.attachments();
    // On one of rayon's threads, as in a real run: they have the stack for deeply nested maths.
    rayon::scope(|_| {
        let notebook = Notebook::run(&environment, batch, inputs.notebook.as_deref(), &attachments)?;
        each_made(batch, &notebook, |_| ())?;
        Ok(notebook.warnings())
    })
}

fn export_data(batch: &Batch, formats: &[Format]) -> Result<Vec<OutputFile>> {
    let mut wanted = Vec::new();
    for format in formats.iter().filter_map(|format| format.data()) {
        for table in batch.results.tables() {
            wanted.push((table, format));
        }
    }
    let export = |(table, format): (Table, DataFormat)| {
        Ok(Some(OutputFile::new(format.path(table), batch.results.export(table, format)?)))
    };
    let wide_history = |case: &Case| {
        let Some(experiment) = case.experiment.as_ref().filter(|_| formats.contains(&Format::Csv)) else {
            return Ok(None);
        };
        let bytes = batch.results.wide_history(case.name(), experiment)?;
        Ok(bytes.map(|bytes| OutputFile::new(block::history_path(case.name()), bytes)))
    };
    let (tables, histories) =
        rayon::join(|| parallel::map(wanted, export), || parallel::map(&batch.cases, wide_history));
    tables.into_iter().chain(histories).filter_map(Result::transpose).collect()
}

fn render_report(
    batch: &Arc<Batch>,
    inputs: &Inputs,
    attachments: &Arc<Attachments>,
    options: &RunOptions,
) -> Result<Report> {
    let environment = engine::environment(&inputs.templates)?;
    let formats = &options.formats;
    Drawing::check_backend()?;
    let mut notebook_fault = None;
    let Composed { notebook, exhibits } =
        compose(&environment, batch, inputs.notebook.as_deref(), attachments, formats).or_else(|fault| {
            notebook_fault = Some(fault);
            compose(&environment, batch, None, attachments, formats)
        })?;
    let mut exhibits: Vec<Exhibit> = exhibits.into_iter().collect::<Result<_>>()?;

    // Only now is it known which files the notebook reads.
    let (manifest, copies) = Manifest::begin(batch, inputs, attachments, options.clone());
    let notebook_warnings = notebook.warnings();
    let summary = Summary::of(batch, options.strict, notebook_fault.as_ref(), &notebook_warnings);
    let mut files: Vec<OutputFile> =
        exhibits.iter_mut().flat_map(|exhibit| std::mem::take(&mut exhibit.files)).collect();
    let page = Page::new(&environment, batch, &manifest, &notebook, &summary, exhibits);
    // All outcomes are kept, so that the error reported does not depend on which thread is first.
    for outcome in parallel::map(formats, |&format| page_files(&page, format)) {
        files.extend(outcome.map_err(|error| engine::remark(&error))?);
    }
    Ok(Report { files, copies, manifest, summary, notebook_fault, notebook_warnings })
}

struct Composed {
    notebook: Notebook,
    /// One for each of its blocks, unless only data are written. A failure here is not the notebook's fault.
    exhibits: Vec<Result<Exhibit>>,
}

fn compose(
    environment: &Environment<'static>,
    batch: &Arc<Batch>,
    source: Option<&[u8]>,
    attachments: &Arc<Attachments>,
    formats: &[Format],
) -> Result<Composed, Remark> {
    let notebook = Notebook::run(environment, batch, source, attachments)?;
    if formats.iter().all(|format| format.data().is_some()) {
        return Ok(Composed { notebook, exhibits: Vec::new() });
    }
    let exhibits = each_made(batch, &notebook, |made| Exhibit::of(made, batch, formats))?;
    Ok(Composed { notebook, exhibits })
}

/// Draws or tabulates each block, and hands it to `finish`. Fails with the first that cannot be made.
fn each_made<T: Send>(
    batch: &Batch,
    notebook: &Notebook,
    finish: impl Fn(Made) -> T + Sync,
) -> Result<Vec<T>, Remark> {
    let manuscript = &notebook.manuscript;
    let setting =
        Setting { batch, claims: Claims::new(&batch.results.findings), headings: &manuscript.headings };
    let outcomes = parallel::map(&manuscript.blocks, |block| {
        Made::of(block, &setting).map(&finish).map_err(|fault| notebook.source.remark(block.line, fault))
    });
    outcomes.into_iter().collect()
}

/// The files of this format that come from templates.
fn page_files(page: &Page, format: Format) -> Result<Vec<OutputFile>, Error> {
    match format {
        Format::Html => Ok(vec![page.report(Language::Html)?]),
        Format::Md => Ok(vec![page.report(Language::Markdown)?]),
        Format::Tex => page.latex_files(),
        Format::Svg | Format::Pdf | Format::Png | Format::Csv | Format::Parquet => Ok(Vec::new()),
    }
}
