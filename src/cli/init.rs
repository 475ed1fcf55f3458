//! `init`: writes built-in files to start from.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::console;
use super::status::Status;
use crate::batch::builtin::{Files, PAPER, STARTER, TEMPLATES};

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

struct NewFile {
    path: PathBuf,
    text: &'static str,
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
    let flag = if arguments.templates && !arguments.paper { "--templates" } else { "--experiments" };
    console::say(format_args!("Next: mlfv-report all {flag} {}", as_argument(&arguments.folder)));
    Ok(Status::Success)
}

fn files_to_write(Arguments { folder, paper, templates }: &Arguments) -> Vec<NewFile> {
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

fn placed(files: Files, folder: &Path) -> Vec<NewFile> {
    files.iter().map(|(name, text)| NewFile { path: folder.join(name), text }).collect()
}

fn write(file: &NewFile) -> io::Result<()> {
    if let Some(folder) = file.path.parent() {
        fs::create_dir_all(folder)?;
    }
    fs::write(&file.path, file.text)
}

/// A path as it would be typed to a shell.
fn as_argument(path: &Path) -> String {
    let shown = path.display().to_string();
    if shown.contains(' ') { format!("\"{shown}\"") } else { shown }
}
