//! `verify`: is an archive intact, and do its inputs still give its numbers?

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::arguments::{Effort, is_same_folder};
use super::diff::ComparisonFlags;
use super::differences::{kind_of_agreement, show_allowances, show_differences};
use super::status::Status;
use super::{console, pipeline};
use crate::archive::{self, Archive, Condition, Manifest};
use crate::batch::{self, Batch, Inputs};
use crate::results::{Comparison, Results, Rule, Tally};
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
    let Condition { damage, converted } = archive.condition();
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

    if converted > 0 {
        console::say(format_args!(
            "In {}, git has changed the line ends and nothing else.",
            counted(converted, "file")
        ));
    }

    let (inputs, options) = (archive.inputs()?, arguments.effort.apply(manifest.options.engine));
    let batch = Arc::new(Batch::run(batch::load(&inputs), options, &console::progress_bar(false))?);
    batch.failed().for_each(console::show_remarks);
    if let Some(output) = &arguments.output {
        ensure!(!is_same_folder(output, &arguments.folder), "--output must not be the archive itself");
        archive::write(
            output,
            &pipeline::render(&batch, &inputs, manifest.options.clone(), Some(output))?.files,
        )?;
    }

    let agreement = if results_agree(&archive, &batch, &inputs, options, &arguments.flags)? {
        Status::Success
    } else {
        Status::Disagreement
    };
    let standing = pipeline::status(&batch, manifest.options.strict);
    match standing {
        Status::Success => {}
        Status::Disagreement => console::say("Not all is well: a claim fails in this run."),
        Status::Failure if batch.failed().next().is_none() => {
            console::say("Not all is well: a claim cannot be decided in this run.")
        }
        Status::Failure => console::say("Not all is well: an experiment fails in this run."),
    }
    Ok(agreement.max(standing))
}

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
        let resample = |experiment: &str| batch.resample(experiment, stored, options);
        let rule = Rule::StatedErrors(Some(&resample));
        let comparison = Comparison::of(stored, &batch.results, flags.tolerance(), rule)?;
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
    let count = if comparison.within_errors.is_empty() {
        format!(" in all {},", counted(comparison.compared, "value"))
    } else {
        String::new()
    };
    console::say(format_args!(
        "Running the inputs again gives the same results,{count} {}",
        kind_of_agreement(&comparison)
    ));
    show_allowances(&comparison, flags.limit);
    Ok(true)
}

/// An experiment whose stated error no run could have left, and which would excuse any number.
fn overstated_error<'a>(manifest: &'a Manifest, stored: &Results) -> Option<&'a str> {
    let mut sound = manifest.experiments.iter().filter(|experiment| !experiment.failed);
    let overstated = sound.find(|experiment| {
        let accuracy = stored.select(Table::Accuracy, &experiment.name).first();
        accuracy.is_some_and(|row| row.number(accuracy::ERROR) > row.number(accuracy::TOLERANCE))
    });
    overstated.map(|experiment| experiment.name.as_str())
}

fn ensure_same_bytes(manifest: &Manifest, batch: &Arc<Batch>, inputs: &Inputs) -> Result<()> {
    let files = pipeline::render(batch, inputs, manifest.options.clone(), None)?.files;
    let comes_out =
        |(path, hash): (&String, &String)| files.iter().any(|file| file.path == *path && file.hash == *hash);
    ensure!(
        !manifest.outputs.is_empty() && manifest.outputs.iter().all(comes_out),
        "the archive holds no CSV or Parquet, and its other files do not come out byte for byte here, so its \
         numbers cannot be checked"
    );
    Ok(())
}
