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
use minijinja::value::Serde;
use minijinja::{Error, context};
use rayon::prelude::*;

use engine::Language;
use exhibit::Exhibit;
use notebook::Notebook;
use page::Page;
pub(crate) use summary::Summary;

use crate::archive::{Format, Manifest, OutputFile};
use crate::batch::{Batch, Inputs};
use crate::figure::Drawing;
use crate::input::Remark;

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
    let formats = formats.iter().filter_map(|format| format.data());
    let wanted: Vec<_> =
        formats.flat_map(|format| batch.results.tables().map(move |table| (table, format))).collect();
    wanted
        .into_par_iter()
        .map(|(table, format)| Ok(OutputFile::new(format.path(table), batch.results.export(table, format)?)))
        .collect()
}

fn render_report(batch: &Arc<Batch>, inputs: &Inputs, manifest: &Manifest) -> Result<Report> {
    let (environment, formats) = (engine::environment(&inputs.templates)?, &manifest.options.formats);
    let (notebook, notebook_fault) = match Notebook::run(&environment, batch, inputs.notebook.as_deref()) {
        Ok(notebook) => (notebook, None),
        Err(fault) => (Notebook::run(&environment, batch, None)?, Some(fault)),
    };
    let summary = Summary::of(batch, manifest.options.strict, notebook_fault.as_ref(), &notebook.warnings);
    let notebook_warnings = notebook.warnings.clone();
    if formats.iter().all(|format| format.data().is_some()) {
        return Ok(Report { files: Vec::new(), summary, notebook_fault, notebook_warnings });
    }

    Drawing::check_backend()?;
    let claims = tables::Claims::new(&batch.results.findings);
    let exhibits = notebook
        .blocks
        .par_iter()
        .with_max_len(1)
        .map(|block| Exhibit::prepare(batch, block, &claims, formats));
    let mut exhibits = exhibits.collect::<Result<Vec<_>>>()?;
    let mut files: Vec<OutputFile> =
        exhibits.iter_mut().flat_map(|exhibit| std::mem::take(&mut exhibit.files)).collect();

    let page = Page::new(&environment, (batch, manifest), &notebook, &summary, exhibits);
    let write = |format: &Format| -> Result<Vec<OutputFile>, Error> {
        match format {
            Format::Html => Ok(vec![page.report(Language::Html)?]),
            Format::Md => Ok(vec![page.report(Language::Markdown)?]),
            Format::Tex => {
                let macros = context! { macros => Serde(notebook.macros.clone().with_standard(batch)) };
                let values = OutputFile::new(
                    "tables/values.tex".to_owned(),
                    environment.get_template("values.tex")?.render(macros)?.into_bytes(),
                );
                Ok(page.latex_tables()?.into_iter().chain([values]).collect())
            }
            _ => Ok(Vec::new()),
        }
    };
    for written in formats.par_iter().with_max_len(1).map(write).collect::<Vec<_>>() {
        files.extend(written.map_err(|error| engine::remark(&error))?);
    }
    Ok(Report { files, summary, notebook_fault, notebook_warnings })
}
