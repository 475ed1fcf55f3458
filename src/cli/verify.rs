//! `verify`: is an archive intact, and do its inputs still give its numbers?

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, bail, ensure};

use super::arguments::Effort;
use super::diff::ComparisonFlags;
use super::{Status, console, pipeline};
use crate::archive::{self, Archive};
use crate::batch::{self, Batch, Inputs};
use crate::results::{Comparison, Tally};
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
    let damage = archive.damage();
    if !damage.is_empty() {
        console::say(format_args!("The archive is damaged, in {}:", counted(damage.len(), "file")));
        damage.iter().for_each(|line| console::say(format_args!("  {line}")));
        return Ok(Status::Disagreement);
    }
    let manifest = &archive.manifest;
    console::say(format_args!(
        "All {} are intact.",
        counted(manifest.inputs.len() + manifest.outputs.len(), "file")
    ));

    let (inputs, options) = (archive.inputs()?, arguments.effort.apply(manifest.options.engine));
    let batch = Arc::new(Batch::run(batch::load(&inputs), options, &console::progress_bar(false))?);
    batch.failed().for_each(console::show_remarks);
    if let Some(output) = &arguments.output {
        ensure!(
            output.canonicalize().ok() != arguments.folder.canonicalize().ok(),
            "--output must not be the archive itself"
        );
        archive::write(output, &pipeline::render(&batch, &inputs, manifest.options.clone())?.files)?;
    }

    let agreement = if results_agree(&archive, &batch, &inputs, &arguments.flags)? {
        Status::Success
    } else {
        Status::Disagreement
    };
    let standing = pipeline::status(&batch, manifest.options.strict);
    match standing {
        Status::Success => {}
        Status::Disagreement => console::say("Not all is well: a claim fails in this run."),
        Status::Failure => console::say("Not all is well: an experiment fails in this run."),
    }
    Ok(agreement.max(standing))
}

fn results_agree(
    archive: &Archive,
    batch: &Arc<Batch>,
    inputs: &Inputs,
    flags: &ComparisonFlags,
) -> Result<bool> {
    let (manifest, tables) = (&archive.manifest, archive.tables()?);
    let mut compared = 0;
    for stored in &tables {
        let comparison = Comparison::of(stored, &batch.results, flags.tolerance())?;
        if !comparison.agrees() {
            console::say("The results have changed: running the inputs again gives other numbers.");
            console::show_differences(&comparison, flags.limit);
            return Ok(false);
        }
        compared = comparison.compared;
    }
    if Tally::of(&batch.results.findings) != manifest.claims {
        console::say("The results have changed: the verdicts are not those that the manifest counts.");
        return Ok(false);
    }
    if tables.is_empty() {
        let files = pipeline::render(batch, inputs, manifest.options.clone())?.files;
        if manifest.outputs.is_empty()
            || !manifest
                .outputs
                .iter()
                .all(|(path, hash)| files.iter().any(|file| file.path == *path && file.hash == *hash))
        {
            bail!(
                "the archive holds no CSV or Parquet, and its other files do not come out byte for \
                 byte here, so its numbers cannot be checked"
            );
        }
        console::say("Running the inputs again gives the same files, byte for byte.");
    } else {
        console::say(format_args!(
            "Running the inputs again gives the same results, in all {}.",
            counted(compared, "value")
        ));
    }
    Ok(true)
}
