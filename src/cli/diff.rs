//! `diff`: two output folders, number by number.

use std::path::PathBuf;

use anyhow::Result;

use super::arguments::not_negative;
use super::console;
use super::differences::{kind_of_agreement, show_allowances, show_differences};
use super::status::Status;
use crate::archive::read_tables;
use crate::results::{Comparison, Rule, Tolerance};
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

#[derive(clap::Args)]
pub(super) struct ComparisonFlags {
    /// The relative difference to allow [default: 1e-9]
    #[arg(long, value_name = "X", value_parser = not_negative)]
    rtol: Option<f64>,
    /// The absolute difference to allow on top [default: 1e-11 of each column's scale]
    #[arg(long, value_name = "X", value_parser = not_negative)]
    atol: Option<f64>,
    /// The most differences of each kind to list
    #[arg(long, value_name = "N", default_value_t = 30)]
    pub limit: usize,
}

impl ComparisonFlags {
    pub(super) fn tolerance(&self) -> Tolerance {
        Tolerance { relative: self.rtol.unwrap_or(Tolerance::default().relative), absolute: self.atol }
    }
}

pub(super) fn main(Arguments { old, new, within_errors, flags }: &Arguments) -> Result<Status> {
    let rule = if *within_errors { Rule::StatedErrors(None) } else { Rule::Rounding };
    let comparison = Comparison::of(&read_tables(old)?, &read_tables(new)?, flags.tolerance(), rule)?;
    if !comparison.agrees() {
        show_differences(&comparison, flags.limit);
        return Ok(Status::Disagreement);
    }
    let values = counted(comparison.compared, "value");
    if comparison.within_errors.is_empty() {
        console::say(format_args!("No differences in {values}."));
    } else {
        console::say(format_args!("The results agree, {}", kind_of_agreement(&comparison)));
    }
    show_allowances(&comparison, flags.limit);
    Ok(Status::Success)
}
