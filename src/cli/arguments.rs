//! Flags that several commands share.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use super::console;
use crate::archive::{Format, RunOptions, is_generated};
use crate::batch::{Inputs, NOTEBOOK, builtin};
use crate::experiment::Setting;
use crate::limits::DEFAULT_MAX_WORK;
use crate::results::Tolerance;
use crate::solver::{Engine, Options};

pub(super) const DEFAULT_FOLDER: &str = "experiments";
/// Chosen: more than any machine's cores, so that only a slip is refused.
const MAX_JOBS: i64 = 1024;
/// Bytes of stack for each thread. Chosen: ample for the recursion in deeply nested input.
pub(super) const STACK_SIZE: usize = 16 << 20;

#[derive(Args)]
pub(super) struct Folder {
    /// The folder of experiment files [default: experiments, or else the built-in paper set]
    #[arg(long, value_name = "DIR")]
    experiments: Option<PathBuf>,
    /// A set of experiments that is built in, in place of a folder
    #[arg(long, value_enum, value_name = "SET", conflicts_with = "experiments", ignore_case = true)]
    builtin: Option<BuiltIn>,
}

#[derive(Clone, Copy, ValueEnum)]
enum BuiltIn {
    /// March and Carr's paper
    Paper,
    /// This tool against published results from other fields
    Verification,
}

impl Folder {
    /// `None` stands for a built-in set.
    pub(super) fn path(&self) -> Option<&Path> {
        if self.experiments.is_some() || self.builtin.is_some() {
            return self.experiments.as_deref();
        }
        let default = Path::new(DEFAULT_FOLDER);
        // A broken link counts as there, so that it is reported.
        if default.symlink_metadata().is_ok() { Some(default) } else { None }
    }

    pub(super) fn inputs(&self) -> Result<Inputs> {
        let Some(folder) = self.path() else {
            return Inputs::built_in(match self.builtin {
                Some(BuiltIn::Verification) => builtin::VERIFICATION,
                Some(BuiltIn::Paper) | None => builtin::PAPER,
            });
        };
        let inputs = Inputs::from_folder(folder)?;
        ensure!(
            !inputs.notebook.as_deref().is_some_and(is_generated),
            "{} is a report that an earlier run wrote, and would be read as the notebook; move it away, or remove \
             its last line to keep it as one",
            folder.join(NOTEBOOK).display()
        );
        Ok(inputs)
    }

    pub(super) fn announce(&self) {
        if self.path().is_none() && self.builtin.is_none() {
            console::say(format_args!(
                "There is no folder `{DEFAULT_FOLDER}` here, so this is the built-in paper set."
            ));
        }
    }
}

#[derive(Args)]
pub(super) struct Effort {
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_JOBS))]
    jobs: Option<u16>,
    /// The most node-steps that one experiment may take; `inf` lifts the limit [default: 1e11]
    #[arg(long, value_name = "N", value_parser = not_negative)]
    max_work: Option<f64>,
}

impl Effort {
    /// Starts the threads, and gives the solver's options.
    pub(super) fn apply(&self, engine: Engine) -> Options {
        // To rayon, zero means one for each core.
        let threads = self.jobs.unwrap_or(0);
        // The pool can be set only once, and `watch` comes here for every run.
        let _ =
            rayon::ThreadPoolBuilder::new().num_threads(threads.into()).stack_size(STACK_SIZE).build_global();
        Options { engine, max_work: self.max_work.unwrap_or(DEFAULT_MAX_WORK), ..Options::default() }
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineChoice {
    /// Skip the steps where a test shows that to be valid
    Auto,
    /// Take every step
    Step,
}

#[derive(Args)]
pub(super) struct EngineFlag {
    /// How to compute the iterates; both give the same ones
    #[arg(long, value_enum, default_value = "auto", ignore_case = true)]
    engine: EngineChoice,
}

impl EngineFlag {
    pub(super) fn get(&self) -> Engine {
        match self.engine {
            EngineChoice::Auto => Engine::Auto,
            EngineChoice::Step => Engine::Step,
        }
    }
}

#[derive(Args)]
pub(super) struct Settings {
    /// Give a parameter another value, in every experiment that has it; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    pub set: Vec<Setting>,
}

#[derive(Args)]
pub(super) struct Reporting {
    /// The folder to write
    #[arg(long, short, value_name = "DIR", default_value = "output")]
    pub output: PathBuf,
    /// A folder of templates that override the built-in ones, file by file
    #[arg(long, value_name = "DIR")]
    pub templates: Option<PathBuf>,
    /// What to write, as a comma list [default: all but png]
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    formats: Vec<Format>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    pub engine: EngineFlag,
    /// Fail a claim that is off by one in its last digit
    #[arg(long)]
    pub strict: bool,
    /// Print only errors, warnings and failed claims
    #[arg(long, short)]
    pub quiet: bool,
    #[command(flatten)]
    pub effort: Effort,
}

impl Reporting {
    /// Refuses to write the report where the next run would read it as a notebook or a template.
    pub(super) fn check_output(&self, experiments: Option<&Path>) -> Result<()> {
        for (flag, folder) in [("--experiments", experiments), ("--templates", self.templates.as_deref())] {
            ensure!(
                !folder.is_some_and(|folder| is_same_folder(folder, &self.output)),
                "--output and {flag} are the same folder, {}, so the next run would read this one's report.md as \
                 an input; choose another --output",
                self.output.display()
            );
        }
        Ok(())
    }

    /// `inputs` with the templates and the settings.
    pub(super) fn complete(&self, inputs: Inputs) -> Result<Inputs> {
        inputs.with_settings(&self.settings.set).with_templates(self.templates.as_deref())
    }

    pub(super) fn recorded(&self) -> RunOptions {
        let mut formats =
            if self.formats.is_empty() { Format::DEFAULT.to_vec() } else { self.formats.clone() };
        formats.sort();
        formats.dedup();
        RunOptions { engine: self.engine.get(), strict: self.strict, formats, set: self.settings.set.clone() }
    }
}

#[derive(Args)]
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

pub(super) fn is_same_folder(first: &Path, second: &Path) -> bool {
    match (first.canonicalize(), second.canonicalize()) {
        (Ok(first), Ok(second)) => first == second,
        _ => false,
    }
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    match text.parse() {
        Ok(number) if number >= 0.0 => Ok(number),
        _ => Err("give zero or a positive number, such as 1e-6"),
    }
}
