//! `watch`: `all`, again on every change.
//!
//! It polls, and compares contents. That needs no knowledge of how an editor saves, and works on
//! network drives, which send no events.

use std::path::PathBuf;
use std::thread::sleep;
use std::time::Duration;

use anyhow::Result;

use super::all::Arguments;
use super::status::{Status, settle};
use super::{console, pipeline};
use crate::batch::Inputs;
use crate::input::{Bytes, read_file};

const POLL: Duration = Duration::from_millis(150);

pub(super) fn main(arguments: &Arguments) -> Result<Status> {
    let gather = || arguments.inputs().map_err(|error| format!("{error:#}"));
    // A folder that is missing from the start is a slip in the command, and not a broken edit.
    if arguments.folder.path().is_some_and(|folder| !folder.is_dir()) {
        arguments.inputs()?;
    }
    arguments.reporting.check_output(arguments.folder.path())?;
    arguments.folder.announce();
    loop {
        let (inputs, mut tables) = (gather(), Vec::new());
        settle(
            inputs
                .clone()
                .map_err(anyhow::Error::msg)
                .and_then(|inputs| run(arguments, &inputs, &mut tables)),
        );
        if !arguments.reporting.quiet {
            console::say("Watching for changes; Ctrl-C stops.");
        }
        while gather() == inputs && tables.iter().all(|(path, bytes)| read_file(path).ok() == *bytes) {
            sleep(POLL);
        }
        // Let the editor finish saving.
        sleep(POLL / 3);
    }
}

/// Leaves in `tables` every table that the run tried to read, with what it found.
fn run(arguments: &Arguments, inputs: &Inputs, tables: &mut Vec<(PathBuf, Option<Bytes>)>) -> Result<Status> {
    let batch = pipeline::compute(inputs, &arguments.reporting)?;
    tables.extend(batch.cases.iter().flat_map(|case| case.consulted.iter().cloned()));
    pipeline::publish(&batch, inputs, arguments.folder.path(), &arguments.reporting)
}
