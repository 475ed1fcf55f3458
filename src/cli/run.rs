//! `run`: named files into a report, with their main tables on the terminal.

use std::path::PathBuf;

use anyhow::Result;

use super::arguments::Reporting;
use super::status::Status;
use super::{console, pipeline};
use crate::batch::{Case, Inputs};
use crate::experiment::Experiment;
use crate::results::Results;
use crate::table::{Role, Table, steady};

const MAIN_TABLES: [Table; 13] = [
    Table::Variants,
    Table::Fit,
    Table::Events,
    Table::Extremes,
    Table::Outputs,
    Table::Accuracy,
    Table::Probes,
    Table::Balance,
    Table::Steady,
    Table::Convergence,
    Table::Limits,
    Table::SpectralRadius,
    Table::Sweep,
];
/// The rows printed of each table. Chosen: about a screen.
const MOST_ROWS: usize = 40;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Experiment files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reporting: Reporting,
}

pub(super) fn main(Arguments { files, reporting }: &Arguments) -> Result<Status> {
    reporting.check_output(None)?;
    let inputs = reporting.complete(Inputs::from_files(files)?)?;
    let batch = pipeline::compute(&inputs, reporting)?;
    if !reporting.quiet {
        for case in &batch.cases {
            show_main_tables(case, &batch.results);
        }
    }
    pipeline::publish(&batch, &inputs, &inputs.attachments(), None, reporting)
}

fn show_main_tables(case: &Case, results: &Results) {
    // The first rows of a long history say little, and would push the answers off the screen.
    let has_history = case.experiment.as_ref().is_some_and(Experiment::has_history);
    let is_of_times = |table: Table| table.column_with(Role::When).is_some();
    // Without a fit, the residuals are the answer.
    let of_measurements = results.select(Table::Fit, case.name()).is_empty().then_some(Table::Residuals);
    for table in of_measurements.into_iter().chain(MAIN_TABLES) {
        let rows = results.select(table, case.name());
        if rows.is_empty() || (has_history && is_of_times(table) && rows.len() > MOST_ROWS) {
            continue;
        }
        console::say(format_args!("{}: {}", case.title(), table.name()));
        console::show_table(&rows, MOST_ROWS);
        if table == Table::Steady && rows.numbers(steady::CONTENT)[0].is_nan() {
            console::say("  There is no steady state: the content changes for ever.");
        }
        console::say("");
    }
}
