//! `init`: writes built-in files to start from.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::arguments::DEFAULT_FOLDER;
use super::console;
use super::status::Status;
use crate::batch::builtin::{Files, PAPER, STARTER, TEMPLATES, WORKFLOW};
use crate::batch::holds_experiments;

const WORKFLOW_PATH: &str = ".github/workflows/report.yml";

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
    /// Write a GitHub Actions workflow for the repository DIR, and DIR/experiments if it has no experiments yet
    #[arg(long, conflicts_with = "templates")]
    ci: bool,
}

struct NewFile {
    path: PathBuf,
    text: String,
}

pub(super) fn main(arguments: &Arguments) -> Result<Status> {
    let files = files_to_write(arguments);
    for file in &files {
        if file.path.symlink_metadata().is_ok() {
            bail!("{} exists already; choose another folder", file.path.display());
        }
    }
    for file in &files {
        write(file).with_context(|| format!("cannot write {}", file.path.display()))?;
        console::say(format_args!("Wrote {}", file.path.display()));
    }
    if arguments.ci {
        console::say(format_args!("Next: set the repository variable MLFV_REPORT, as the workflow explains"));
        return Ok(Status::Success);
    }
    let flag = if arguments.templates && !arguments.paper { "--templates" } else { "--experiments" };
    console::say(format_args!("Next: mlfv-report all {flag} {}", as_argument(&arguments.folder)));
    Ok(Status::Success)
}

fn files_to_write(Arguments { folder, paper, templates, ci }: &Arguments) -> Vec<NewFile> {
    if *ci {
        return repository_files(folder, *paper);
    }
    match (paper, templates) {
        (false, false) => placed(STARTER, folder),
        (true, false) => placed(PAPER, folder),
        (false, true) => placed(TEMPLATES, folder),
        (true, true) => {
            let mut files = placed(PAPER, folder);
            files.extend(placed(TEMPLATES, &folder.join("templates")));
            files
        }
    }
}

/// The workflow, and experiments for it to run unless there are some.
fn repository_files(root: &Path, paper: bool) -> Vec<NewFile> {
    let below = root.join(DEFAULT_FOLDER);
    let mut workflow = WORKFLOW.to_owned();
    let mut files = Vec::new();
    if paper {
        files = placed(PAPER, &below);
    } else if holds_experiments(&below) {
        // The workflow looks there already.
    } else if holds_experiments(root) {
        workflow = workflow.replace("EXPERIMENTS: experiments", "EXPERIMENTS: .");
    } else {
        files = placed(STARTER, &below);
    }
    files.push(NewFile { path: root.join(WORKFLOW_PATH), text: workflow });
    files
}

fn placed(files: Files, folder: &Path) -> Vec<NewFile> {
    files.iter().map(|(name, text)| NewFile { path: folder.join(name), text: (*text).to_owned() }).collect()
}

fn write(file: &NewFile) -> io::Result<()> {
    if let Some(folder) = file.path.parent() {
        fs::create_dir_all(folder)?;
    }
    fs::write(&file.path, &file.text)
}

/// A path as it would be typed to a shell.
fn as_argument(path: &Path) -> String {
    let shown = path.display().to_string();
    if shown.contains(' ') { format!("\"{shown}\"") } else { shown }
}
