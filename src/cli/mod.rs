//! The command line. It is public only so that the binary can call it.

mod all;
mod arguments;
mod check;
mod completions;
mod console;
mod diff;
mod differences;
mod init;
mod pipeline;
mod run;
mod serve;
mod status;
mod verify;
mod watch;

use std::panic::resume_unwind;
use std::process::ExitCode;
use std::thread;

use anyhow::{Context, Result};
use clap::{CommandFactory, Parser, Subcommand};

use arguments::STACK_SIZE;
use status::Status;

const EXAMPLES: &str = "\
Examples:
  mlfv-report all                          Recompute the paper into output/
  mlfv-report init wall                    Write a starter experiment
  mlfv-report run wall/wall.toml           Solve it, and print its tables
  mlfv-report all --experiments wall       Report on a whole folder
  mlfv-report verify output                Check an archived report

Exit codes:
  0  all is well
  1  a claim failed, or results differ
  2  bad usage, bad input, an experiment could not run, or a claim is undecidable";

/// Diffusion through layered materials, with reports that check published numbers
#[derive(Parser)]
#[command(name = "mlfv-report", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run every experiment in a folder, and write the report
    #[command(
        after_help = "Example:\n  mlfv-report all --experiments my-study --output my-report --formats html,csv"
    )]
    All(all::Arguments),
    /// Run the named experiment files, write the report, and print the main tables
    #[command(after_help = "Example:\n  mlfv-report run wall.toml roof.toml --output report")]
    Run(run::Arguments),
    /// Validate experiment files and the notebook, and print step limits and the work ahead; writes nothing
    #[command(after_help = "Example:\n  mlfv-report check wall.toml")]
    Check(check::Arguments),
    /// Write a commented starter experiment, the paper's set, the templates, or a workflow for CI
    #[command(after_help = "Example:\n  mlfv-report init my-paper --paper")]
    Init(init::Arguments),
    /// Check an output folder against its manifest, run its inputs again, and compare
    #[command(after_help = "Example:\n  mlfv-report verify output")]
    Verify(verify::Arguments),
    /// Compare two output folders number by number
    #[command(after_help = "Example:\n  mlfv-report diff last-week output --within-errors")]
    Diff(diff::Arguments),
    /// Run `all`, and again whenever an input changes
    #[command(after_help = "Example:\n  mlfv-report watch --experiments my-study --serve")]
    Watch(watch::Arguments),
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(mlfv-report completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    // Windows gives the first thread a stack of 1 MB, which deeply nested input could overflow.
    let outcome = match thread::Builder::new().stack_size(STACK_SIZE).spawn(|| execute(command)) {
        Ok(running) => running.join().unwrap_or_else(|panic| resume_unwind(panic)),
        Err(error) => Err(error).context("cannot start a thread"),
    };
    status::settle(outcome).exit_code()
}

fn execute(command: Command) -> Result<Status> {
    match command {
        Command::All(arguments) => all::main(&arguments),
        Command::Run(arguments) => run::main(&arguments),
        Command::Check(arguments) => check::main(&arguments),
        Command::Init(arguments) => init::main(&arguments),
        Command::Verify(arguments) => verify::main(&arguments),
        Command::Diff(arguments) => diff::main(&arguments),
        Command::Watch(arguments) => watch::main(&arguments),
        Command::Completions { shell } => completions::main(shell, Cli::command()),
    }
}
