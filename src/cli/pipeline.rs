//! The path from inputs to an output folder, which `all`, `run` and `watch` share.

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;

use super::arguments::Reporting;
use super::console;
use super::status::Status;
use crate::archive::{self, Format, Manifest, RunOptions};
use crate::batch::{self, Batch, Inputs, builtin};
use crate::report::{self, Report};
use crate::results::Verdict;

/// Loads, runs in parallel, collects, and checks the claims.
pub(super) fn compute(inputs: &Inputs, flags: &Reporting) -> Result<Arc<Batch>> {
    let options = flags.effort.apply(flags.engine.get());
    let batch = Batch::run(batch::load(inputs), options, &console::progress_bar(flags.quiet))?;
    batch.cases.iter().for_each(console::show_remarks);
    Ok(Arc::new(batch))
}

/// Renders, writes, and says how things stand. `folder` is where the notebook came from.
pub(super) fn publish(
    batch: &Arc<Batch>,
    inputs: &Inputs,
    folder: Option<&Path>,
    flags: &Reporting,
) -> Result<Status> {
    if let Some(templates) = flags
        .templates
        .as_ref()
        .filter(|_| builtin::TEMPLATES.iter().all(|own| !inputs.templates.contains_key(own.0)))
    {
        console::alert(
            "warning",
            format_args!(
                "{} overrides no template; `init DIR --templates` shows their names",
                templates.display()
            ),
        );
    }
    let options = flags.recorded();
    let opened = [(Format::Html, "report.html"), (Format::Md, "report.md")]
        .into_iter()
        .find(|report| options.formats.contains(&report.0));
    let report = render(batch, inputs, options, Some(&flags.output))?;
    let folder = folder.unwrap_or(Path::new(""));
    for warning in &report.notebook_warnings {
        console::alert("warning", warning.within(folder));
    }
    if let Some(fault) = &report.notebook_fault {
        console::alert("error", fault.within(folder));
    }
    archive::write(&flags.output, &report.files)?;

    console::show_verdict(&report.summary, flags.quiet);
    if !flags.quiet {
        console::say(format_args!(
            "Wrote {}",
            opened.map_or(flags.output.clone(), |(_, name)| flags.output.join(name)).display()
        ));
    }
    Ok(if report.notebook_fault.is_some() { Status::Failure } else { status(batch, flags.strict) })
}

/// Every file of the output folder, which is to be `destination` if it is written at all.
pub(super) fn render(
    batch: &Arc<Batch>,
    inputs: &Inputs,
    options: RunOptions,
    destination: Option<&Path>,
) -> Result<Report> {
    let (manifest, copies) = Manifest::begin(batch, inputs, options);
    let mut report = report::render(batch, inputs, &manifest)?;
    report.files.extend(archive::git_attributes(destination));
    let manifest = manifest.finish(&report.files)?;
    report.files.extend(copies.into_iter().chain([manifest]));
    Ok(report)
}

pub(super) fn status(batch: &Batch, strict: bool) -> Status {
    let verdicts = || batch.results.findings.iter().map(|finding| finding.verdict);
    if batch.failed().next().is_some() || verdicts().any(|verdict| verdict == Verdict::Undecidable) {
        Status::Failure
    } else if verdicts().all(|verdict| verdict.passes(strict)) {
        Status::Success
    } else {
        Status::Disagreement
    }
}
