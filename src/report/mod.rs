//! Renders a batch's results into the files of the output folder.

mod block;
mod calls;
mod caption;
mod engine;
mod exhibit;
mod macros;
mod notebook;
mod page;
mod placeholder;
mod summary;
mod tables;

use std::sync::Arc;

use anyhow::Result;
use minijinja::Error;
use rayon::prelude::*;

use engine::Language;
use exhibit::Exhibit;
use notebook::Notebook;
use page::Page;
pub(crate) use summary::Summary;

use crate::archive::{Format, Manifest, OutputFile};
use crate::batch::{Batch, Case, Inputs};
use crate::figure::Drawing;
use crate::input::Remark;
use crate::results::DataFormat;
use crate::table::Table;

pub(crate) struct Report {
    pub files: Vec<OutputFile>,
    pub summary: Summary,
    /// Why the notebook could not be used. The standard report then takes its place.
    pub notebook_fault: Option<Remark>,
    pub notebook_warnings: Vec<Remark>,
}

/// Renders every file but the inputs and the manifest, in the formats that the manifest names.
pub(crate) fn render(batch: &Arc<Batch>, inputs: &Inputs, manifest: &Manifest) -> Result<Report> {
    let (report, data) = rayon::join(
        || render_report(batch, inputs, manifest),
        || export_data(batch, &manifest.options.formats),
    );
    let mut report = report?;
    report.files.extend(data?);
    Ok(report)
}

/// Runs the notebook and renders nothing. Gives its warnings, or its fault.
pub(crate) fn check_notebook(batch: &Arc<Batch>, inputs: &Inputs) -> Result<Vec<Remark>, Remark> {
    let environment = engine::environment(&inputs.templates)?;
    // On one of rayon's threads, as in a real run: they have the stack for deeply nested maths.
    let notebook = rayon::scope(|_| Notebook::run(&environment, batch, inputs.notebook.as_deref()))?;
    Ok(notebook.warnings)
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
    let tables = wanted.into_par_iter().with_max_len(1).map(export);
    tables.chain(batch.cases.par_iter().map(wide_history)).filter_map(Result::transpose).collect()
}

fn render_report(batch: &Arc<Batch>, inputs: &Inputs, manifest: &Manifest) -> Result<Report> {
    let environment = engine::environment(&inputs.templates)?;
    let formats = &manifest.options.formats;
    let mut notebook_fault = None;
    let notebook = match Notebook::run(&environment, batch, inputs.notebook.as_deref()) {
        Ok(notebook) => notebook,
        Err(fault) => {
            notebook_fault = Some(fault);
            Notebook::run(&environment, batch, None)?
        }
    };
    let summary = Summary::of(batch, manifest.options.strict, notebook_fault.as_ref(), &notebook.warnings);
    let notebook_warnings = notebook.warnings.clone();
    if formats.iter().all(|format| format.data().is_some()) {
        return Ok(Report { files: Vec::new(), summary, notebook_fault, notebook_warnings });
    }

    let mut exhibits = prepare_exhibits(batch, &notebook, formats)?;
    let mut files = Vec::new();
    for exhibit in &mut exhibits {
        files.append(&mut exhibit.files);
    }

    let page = Page::new(&environment, batch, manifest, &notebook, &summary, exhibits);
    // All outcomes are kept, so that the error reported does not depend on which thread is first.
    let outcomes: Vec<_> =
        formats.par_iter().with_max_len(1).map(|&format| page_files(&page, format)).collect();
    for outcome in outcomes {
        files.extend(outcome.map_err(|error| engine::remark(&error))?);
    }
    Ok(Report { files, summary, notebook_fault, notebook_warnings })
}

/// One for each of the notebook's blocks.
fn prepare_exhibits(batch: &Batch, notebook: &Notebook, formats: &[Format]) -> Result<Vec<Exhibit>> {
    Drawing::check_backend()?;
    let claims = tables::Claims::new(&batch.results.findings);
    // Blocks differ widely in cost, so each is a task of its own.
    let blocks = notebook.blocks.par_iter().with_max_len(1);
    blocks.map(|block| Exhibit::prepare(batch, block, &claims, formats)).collect()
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
