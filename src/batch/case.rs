//! One experiment of a batch.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use super::inputs::ExperimentFile;
use crate::experiment::{self, DataFile, Experiment, Loaded, Role, Setting};
use crate::formula::Parameters;
use crate::input::{Bytes, Remark, read_table_file};
use crate::results::{Finding, Results, Solution};
use crate::study::Solved;

/// One experiment file and all that is known about it.
#[derive(Debug)]
pub(crate) struct Case {
    pub file: ExperimentFile,
    /// `None` if the file has mistakes, other than those of some variants.
    pub experiment: Option<Experiment>,
    pub data_files: BTreeMap<Role, DataFile>,
    /// Every table path that was tried, with what was found there.
    pub consulted: Vec<Consulted>,
    pub failures: Vec<Remark>,
    pub warnings: Vec<Remark>,
    /// The settings whose parameters it has; `None` if it could not be parsed.
    pub(super) applied: Option<Vec<Setting>>,
    /// By variant, any values that stand in for the fitted ones in the other studies.
    pub(super) archived_fits: BTreeMap<Option<usize>, Parameters>,
    /// By variant, once it has run.
    pub(super) solutions: BTreeMap<Option<usize>, Solved>,
}

impl Case {
    pub(crate) fn load(file: &ExperimentFile, settings: &[Setting]) -> Self {
        let mut consulted = Vec::new();
        let mut fetch = |role: &Role, written: &str| fetch_table(file, role, written, &mut consulted);
        let Loaded { experiment, mistakes, notes, data_files, applied } = match &file.contents {
            Ok(bytes) => experiment::load(&file.file_name, bytes, settings, &mut fetch),
            Err(fault) => Loaded::refused(vec![Remark::on_file(&file.file_name, fault)]),
        };
        Self {
            file: file.clone(),
            experiment,
            data_files,
            consulted,
            failures: mistakes,
            warnings: notes,
            applied,
            archived_fits: BTreeMap::new(),
            solutions: BTreeMap::new(),
        }
    }

    pub(crate) fn name(&self) -> &str {
        self.file.stem()
    }

    pub(crate) fn title(&self) -> &str {
        match &self.experiment {
            Some(Experiment { title: Some(title), .. }) => title,
            _ => self.name(),
        }
    }

    /// The findings on the claims. Claims that do not pair off with their rows join the failures.
    pub(super) fn judge(&mut self, results: &Results) -> Vec<Finding> {
        let Some(experiment) = &self.experiment else { return Vec::new() };
        let name = self.file.stem();
        let ran_in_full = self.failures.is_empty();
        if ran_in_full {
            self.failures = results.mismatches(name, &experiment.claims);
        }
        let solution =
            |(number, setup)| Some((number, Solution { setup, solved: self.solutions.get(&number)? }));
        results.judge(
            name,
            &experiment.claims,
            &experiment.setups().filter_map(solution).collect(),
            ran_in_full,
        )
    }
}

/// A path at which a table or an attachment was sought.
#[derive(Clone, Debug)]
pub(crate) struct Consulted {
    pub(super) path: PathBuf,
    /// `None` if it could not be read.
    pub(super) found: Option<Bytes>,
}

impl Consulted {
    pub(crate) fn is_unchanged(&self) -> bool {
        read_table_file(&self.path).ok() == self.found
    }
}

/// One of the tables of `file`: from its archive if it has one, and otherwise from the disk.
fn fetch_table(
    file: &ExperimentFile,
    role: &Role,
    written: &str,
    consulted: &mut Vec<Consulted>,
) -> io::Result<Bytes> {
    if let Some(tables) = &file.tables {
        return tables.get(role).cloned().ok_or_else(|| io::Error::other("it is not in the archive"));
    }
    let path = file.folder.join(written);
    let bytes = read_table_file(&path);
    consulted.push(Consulted { path, found: bytes.as_ref().ok().cloned() });
    bytes
}
