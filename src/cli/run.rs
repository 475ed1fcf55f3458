//! `run`: named files into a report, with their main tables on the terminal.

use std::path::PathBuf;

use anyhow::Result;

use super::arguments::Reporting;
use super::status::Status;
use super::{console, pipeline};
use crate::batch::{Case, Inputs};
use crate::results::Results;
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
    let inputs = Inputs::from_files(files)?.with_templates(reporting.templates.as_deref())?;
    let batch = pipeline::compute(&inputs, reporting)?;
    if !reporting.quiet {
        for case in &batch.cases {
            show_main_tables(case, &batch.results);
        }
    }
    pipeline::publish(&batch, &inputs, None, reporting)
}

fn show_main_tables(case: &Case, results: &Results) {
    for table in MAIN_TABLES {
        let rows = results.select(table, case.name());
        if rows.is_empty() {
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
