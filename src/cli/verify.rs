//! `verify`: is an archive intact, and do its inputs still give its numbers?

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::arguments::{ComparisonFlags, Effort, is_same_folder};
use super::differences::{kind_of_agreement, show_allowances, show_differences};
use super::status::Status;
use super::{console, pipeline};
use crate::archive::{self, Archive, Condition, Manifest};
use crate::batch::{self, Batch, Inputs};
use crate::results::{Comparison, Results, Rule, Tally, Whose};
use crate::solver::Options;
use crate::table::{Table, accuracy};
use crate::text::counted;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// An output folder, wherever it has been moved
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Also write the new run to this folder
    #[arg(long, short, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: ComparisonFlags,
    #[command(flatten)]
    effort: Effort,
}

pub(super) fn main(arguments: &Arguments) -> Result<Status> {
    let archive = Archive::open(&arguments.folder)?;
    if !is_intact(&archive) {
        return Ok(Status::Disagreement);
    }
    let recorded = &archive.manifest.options;
    let inputs = archive.inputs()?;
    let options = arguments.effort.apply(recorded.engine);
    let batch = Arc::new(Batch::run(batch::load(&inputs)?, options, &console::progress_bar(false))?);
    for case in batch.failed() {
        console::show_remarks(case);
    }
    if let Some(output) = &arguments.output {
        ensure!(!is_same_folder(output, &arguments.folder), "--output must not be the archive itself");
        archive::write(output, &pipeline::render(&batch, &inputs, recorded, Some(output))?)?;
    }

    let agrees = results_agree(&archive, &batch, &inputs, options, &arguments.flags)?;
    let standing = pipeline::status(&batch, recorded.strict);
    explain(standing, &batch);
    Ok(if agrees { standing } else { standing.max(Status::Disagreement) })
}

/// Checks the files against their hashes, and says what it finds.
fn is_intact(archive: &Archive) -> bool {
    let Condition { damage, converted } = archive.condition();
    if !damage.is_empty() {
        console::say(format_args!("The archive is damaged, in {}:", counted(damage.len(), "file")));
        for line in &damage {
            console::say(format_args!("  {line}"));
        }
        return false;
    }
    let files = archive.manifest.inputs.len() + archive.manifest.outputs.len();
    console::say(format_args!("All {} are intact.", counted(files, "file")));
    if converted > 0 {
        let files = counted(converted, "file");
        console::say(format_args!("In {files}, git has changed the line ends and nothing else."));
    }
    true
}

/// Says what is wrong with the new run, whether or not it agrees with the archive.
fn explain(standing: Status, batch: &Batch) {
    let fault = match standing {
        Status::Success => return,
        Status::Disagreement => "a claim fails",
        Status::Failure if batch.failed().next().is_none() => "a claim cannot be decided",
        Status::Failure => "an experiment fails",
    };
    console::say(format_args!("Not all is well: {fault} in this run."));
}

/// Compares the new run with each stored copy of the tables, and says what it finds.
fn results_agree(
    archive: &Archive,
    batch: &Arc<Batch>,
    inputs: &Inputs,
    options: Options,
    flags: &ComparisonFlags,
) -> Result<bool> {
    let manifest = &archive.manifest;
    let mut agreed = None;
    for stored in &archive.tables()? {
        let again = batch.with_fits_of(stored, inputs)?;
        let batch = again.as_ref().unwrap_or(batch);
        let resample = |whose: Whose, scheme: Option<&str>| batch.resample(whose, scheme, stored, options);
        let rule = Rule::StatedErrors(Some(&resample));
        let comparison = Comparison::of(stored, &batch.results, flags.tolerance(), rule);
        if !comparison.agrees() {
            console::say("The results have changed: running the inputs again gives other numbers.");
            show_differences(&comparison, flags.limit);
            return Ok(false);
        }
        if let Some(name) = overstated_error(manifest, stored) {
            console::say(format_args!(
                "The results have changed: `{name}` states an error beyond its tolerance, yet is not marked as failed."
            ));
            return Ok(false);
        }
        agreed = Some(comparison);
    }

    let has_shifted = agreed.as_ref().is_some_and(|comparison| !comparison.shifted_verdicts.is_empty());
    if !has_shifted && !Tally::of(&batch.results.findings).has_verdicts_of(manifest.claims) {
        console::say("The results have changed: the verdicts are not those that the manifest counts.");
        return Ok(false);
    }
    let Some(comparison) = agreed else {
        ensure_same_bytes(manifest, batch, inputs)?;
        console::say("Running the inputs again gives the same files, byte for byte.");
        return Ok(true);
    };
    show_agreement(&comparison, flags.limit);
    Ok(true)
}

fn show_agreement(comparison: &Comparison, most: usize) {
    let count = if comparison.is_to_rounding() {
        format!(" in all {},", counted(comparison.compared, "value"))
    } else {
        String::new()
    };
    let kind = kind_of_agreement(comparison);
    console::say(format_args!("Running the inputs again gives the same results,{count} {kind}"));
    show_allowances(comparison, most);
}

/// An experiment whose stated error no run could have left, and which would excuse any number.
fn overstated_error<'a>(manifest: &'a Manifest, stored: &Results) -> Option<&'a str> {
    for experiment in manifest.experiments.iter().filter(|experiment| !experiment.failed) {
        let rows = stored.select(Table::Accuracy, experiment.name.as_str());
        if rows.rows().any(|row| row.number(accuracy::ERROR) > row.number(accuracy::TOLERANCE)) {
            return Some(&experiment.name);
        }
    }
    None
}

/// For an archive without tables, only the same bytes show the same numbers.
fn ensure_same_bytes(manifest: &Manifest, batch: &Arc<Batch>, inputs: &Inputs) -> Result<()> {
    let files = pipeline::render(batch, inputs, &manifest.options, None)?;
    let comes_out =
        |(path, hash): (&String, &String)| files.iter().any(|file| file.path == *path && file.hash == *hash);
    ensure!(
        !manifest.outputs.is_empty() && manifest.outputs.iter().all(comes_out),
        "the archive holds no CSV or Parquet, and its other files do not come out byte for byte here, so its \
         numbers cannot be checked"
    );
    Ok(())
}
