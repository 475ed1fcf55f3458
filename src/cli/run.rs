//! `run`: named files into a report, with their main tables on the terminal.

use std::path::PathBuf;

use anyhow::Result;

use super::arguments::Reporting;
use super::status::Status;
use super::{console, pipeline};
use crate::batch::Inputs;
use crate::table::{Table, steady};

const MAIN_TABLES: [Table; 8] = [
    Table::Accuracy,
    Table::Probes,
    Table::Balance,
    Table::Steady,
    Table::Convergence,
    Table::Limits,
    Table::SpectralRadius,
    Table::Sweep,
];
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
    let inputs = Inputs::from_files(files)?.with_templates(reporting.templates.as_deref())?;
    let batch = pipeline::compute(&inputs, reporting)?;
    for case in batch.cases.iter().filter(|_| !reporting.quiet) {
        for rows in MAIN_TABLES
            .map(|table| batch.results.select(table, case.name()))
            .iter()
            .filter(|rows| !rows.is_empty())
        {
            console::say(format_args!("{}: {}", case.title(), rows.table.name()));
            console::show_table(rows, MOST_ROWS);
            if rows.table == Table::Steady && rows.numbers(steady::CONTENT)[0].is_nan() {
                console::say("  There is no steady state: the content changes for ever.");
            }
            console::say("");
        }
    }
    pipeline::publish(&batch, &inputs, None, reporting)
}
