//! `diff`: two output folders, number by number.

use std::path::PathBuf;

use anyhow::Result;

use super::arguments::ComparisonFlags;
use super::console;
use super::differences::{kind_of_agreement, show_allowances, show_differences};
use super::status::Status;
use crate::archive::read_tables;
use crate::results::{Comparison, Rule};
use crate::text::counted;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The earlier output folder
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Where the tool chose the mesh or steps, allow the errors that the two folders state, as `verify` does
    #[arg(long)]
    within_errors: bool,
    #[command(flatten)]
    flags: ComparisonFlags,
}

pub(super) fn main(Arguments { old, new, within_errors, flags }: &Arguments) -> Result<Status> {
    let rule = if *within_errors { Rule::StatedErrors(None) } else { Rule::Rounding };
    let comparison = Comparison::of(&read_tables(old)?, &read_tables(new)?, flags.tolerance(), rule);
    if !comparison.agrees() {
        show_differences(&comparison, flags.limit);
        return Ok(Status::Disagreement);
    }
    let values = counted(comparison.compared, "value");
    if comparison.is_to_rounding() {
        console::say(format_args!("No differences in {values}."));
    } else {
        console::say(format_args!("The results agree, {}", kind_of_agreement(&comparison)));
    }
    show_allowances(&comparison, flags.limit);
    Ok(Status::Success)
}
