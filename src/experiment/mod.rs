//! Turns an experiment file, and the tables it names, into a problem and the studies to run on it.
//!
//! `log`, `place`, `expression`, `choice`, `fields` and `table_files` are the tools, each built on those
//! before it. With them `model` reads the problem, `studies` what to do with it, and `claim` what to expect.

mod choice;
mod claim;
mod claimed;
mod expression;
mod fields;
mod log;
mod model;
mod place;
mod printed;
mod studies;
mod table_files;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use choice::scheme_named;
pub(crate) use claim::{Claim, Wanted};
pub(crate) use claimed::{Allowance, Claimed};
use fields::{Context, Entry, Fields};
use log::{Checked, Log, borrowed};
use model::{Instance, Model};
pub(crate) use printed::Printed;
pub(crate) use studies::convergence::{Convergence, Norm, Refine};
pub(crate) use studies::solution::SolutionStudy;
pub(crate) use studies::stability::StabilityStudy;
pub(crate) use studies::sweep::SweepPoint;
use table_files::TableFiles;
pub(crate) use table_files::{DataFile, Fetch, Role};

use crate::formula::Parameters;
use crate::input::{Remark, Source, Value, decode, parse_toml};
use crate::markup::unreadable_maths;
use crate::problem::{Problem, Sign};

/// The version of the file format that this release reads.
const FORMAT: f64 = 1.0;

const KEYS: &[&str] = &[
    "format",
    "title",
    "description",
    "assumes",
    "geometry",
    "start",
    "units",
    "parameters",
    "layer",
    "layers",
    "interface",
    "left",
    "right",
    "solution",
    "convergence",
    "time_convergence",
    "stability",
    "claim",
];

#[derive(Debug)]
pub(crate) struct Experiment {
    pub title: Option<String>,
    pub description: String,
    /// What the results rest on, in the author's words.
    pub assumptions: Vec<String>,
    pub units: Units,
    /// Gives the problem for other values of the parameters.
    #[cfg_attr(not(test), expect(dead_code, reason = "sweeps take their points while the file is read"))]
    pub model: Model,
    /// The problem for the file's own values.
    pub problem: Problem,
    pub layer_names: Vec<String>,
    pub solution: Option<SolutionStudy>,
    /// In space, then in time.
    pub convergence: Vec<Convergence>,
    pub stability: Option<StabilityStudy>,
    pub claims: Vec<Claim>,
}

/// Labels only: nothing is converted.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Units {
    pub x: String,
    pub t: String,
    pub u: String,
}

/// All that came of reading one file.
#[derive(Debug, Default)]
pub(crate) struct Loaded {
    /// `None` if there is any mistake.
    pub experiment: Option<Experiment>,
    pub mistakes: Vec<Remark>,
    /// What was passed over, such as a title row.
    pub notes: Vec<Remark>,
    pub data_files: BTreeMap<Role, DataFile>,
}

impl Loaded {
    /// A file that could not be read at all.
    pub(crate) fn refused(mistakes: Vec<Remark>) -> Self {
        Self { mistakes, ..Self::default() }
    }
}

/// Reads an experiment, finding as many of its mistakes as it can.
pub(crate) fn load<'a>(file_name: &str, bytes: &[u8], fetch: &'a mut Fetch<'a>) -> Loaded {
    let source = match decode(bytes) {
        Ok(text) => Arc::new(Source::new(file_name, text)),
        Err(fault) => return Loaded::refused(vec![Remark::on_file(file_name, fault)]),
    };
    let document = match parse_toml(&source) {
        Ok(document) => document,
        Err(mistakes) => return Loaded::refused(mistakes),
    };
    let log = Log::default();
    let mut files = TableFiles::new(fetch);
    let context = Context { source: &source, log: &log, parameters: &Parameters::new() };
    let experiment = context.fields(&document, "the file", KEYS).and_then(|root| read(root, &mut files));
    Loaded {
        experiment: experiment.ok(),
        mistakes: log.take_mistakes(),
        notes: log.take_notes(),
        data_files: files.into_fetched(),
    }
}

fn read(root: Fields, files: &mut TableFiles) -> Checked<Experiment> {
    let log = root.context.log;
    refuse_other_formats(root)?;
    let model = Model::read(root, files);
    let Instance { parameters, problem } = model.instantiate(&Parameters::new(), log);
    let root = root.with(&parameters);
    let units = root.read_or("units", Units::default(), read_units);

    let subject = borrowed(&problem);
    let solution = root.optional("solution", |entry| studies::solution::read(entry, subject));
    let convergence = |refine: Refine| {
        root.optional(refine.section(), |entry| studies::convergence::read(entry, subject, refine))
    };
    let in_space = convergence(Refine::Space);
    let in_time = convergence(Refine::Time);
    let stability = root.optional("stability", |entry| studies::stability::read(entry, &model, subject));

    let mut times = Vec::new();
    if let Ok(Some(study)) = &solution {
        times.extend(&study.request.times);
    }
    for study in [&in_space, &in_time] {
        if let Ok(Some(study)) = study {
            times.push(study.time);
        }
    }
    model.check_series_reach(times.into_iter().fold(0.0, f64::max), log);

    let assumptions = claim::assumptions(root);
    let claims = root.read_or("claim", Vec::new(), |claims| claim::read(claims, &assumptions));
    let title = trimmed_text(root, "title");
    let description = trimmed_text(root, "description");
    warn_of_unreadable_maths(root, "description");

    // Some mistakes, such as an unknown key, spoil no value.
    log.check_clean()?;
    Ok(Experiment {
        title: Some(title?).filter(|title| !title.is_empty()),
        description: description?,
        assumptions,
        units: units?,
        layer_names: model.layer_names()?,
        model,
        problem: problem?,
        solution: solution?,
        convergence: in_space?.into_iter().chain(in_time?).collect(),
        stability: stability?,
        claims: claims?,
    })
}

/// Another format may give the keys other meanings, so nothing more is said about such a file.
fn refuse_other_formats(root: Fields) -> Checked<()> {
    let Some(entry) = root.get("format") else { return Ok(()) };
    match entry.number(Sign::Any) {
        Ok(version) if version != FORMAT => {
            Err(entry.report("this release reads `format = 1` only; a newer release may read this file"))
        }
        Ok(_) | Err(_) => Ok(()),
    }
}

fn read_units(entry: Entry) -> Checked<Units> {
    let fields = entry.fields(&["x", "t", "u"])?;
    let x = trimmed_text(fields, "x");
    let t = trimmed_text(fields, "t");
    let u = trimmed_text(fields, "u");
    Ok(Units { x: x?, t: t?, u: u? })
}

/// Empty if `key` is absent.
fn trimmed_text(fields: Fields, key: &str) -> Checked<String> {
    Ok(fields.read_or(key, "", Entry::text)?.trim().to_owned())
}

fn warn_of_unreadable_maths(fields: Fields, key: &str) {
    let Some(entry) = fields.get(key) else { return };
    let Value::Text(markdown) = &entry.item.value else { return };
    let Context { source, log, .. } = fields.context;
    for unreadable in unreadable_maths(markdown) {
        let line = source.line_with(&unreadable.maths, entry.item.line);
        log.note(source.remark(line, unreadable.message));
    }
}
