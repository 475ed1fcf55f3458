//! `init`: writes built-in files to start from.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};

use super::console;
use super::status::Status;
use crate::batch::builtin::{PAPER, STARTER, TEMPLATES};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The folder to write; no file in it is overwritten
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write the paper's experiments and notebook
    #[arg(long)]
    paper: bool,
    /// Write the templates; with --paper, into DIR/templates
    #[arg(long)]
    templates: bool,
}

pub(super) fn main(Arguments { folder, paper, templates }: &Arguments) -> Result<Status> {
    let (sets, flag) = match (paper, templates) {
        (false, false) => (vec![(folder.clone(), STARTER)], "--experiments"),
        (true, false) => (vec![(folder.clone(), PAPER)], "--experiments"),
        (false, true) => (vec![(folder.clone(), TEMPLATES)], "--templates"),
        (true, true) => {
            (vec![(folder.clone(), PAPER), (folder.join("templates"), TEMPLATES)], "--experiments")
        }
    };
    let files =
        || sets.iter().flat_map(|(folder, files)| files.iter().map(|(name, text)| (folder.join(name), text)));
    if let Some((path, _)) = files().find(|(path, _)| path.symlink_metadata().is_ok()) {
        bail!("{} exists already; choose another folder", path.display());
    }
    for (path, text) in files() {
        let written = path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(&path, text));
        written.with_context(|| format!("cannot write {}", path.display()))?;
        console::say(format_args!("Wrote {}", path.display()));
    }
    let shown = folder.display().to_string();
    console::say(format_args!(
        "Next: mlfv-report all {flag} {}",
        if shown.contains(' ') { format!("\"{shown}\"") } else { shown }
    ));
    Ok(Status::Success)
}
