//! `manifest.json`: what produced a folder, and the hash of everything in it.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};

use super::paths::{self, is_plain};
use super::{Format, MANIFEST, OutputFile, sha256};
use crate::batch::{Batch, Inputs, NOTEBOOK};
use crate::experiment::Role;
use crate::results::Tally;
use crate::solver::Engine;

const FORMAT: u64 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Manifest {
    pub format: u64,
    pub tool: String,
    pub version: String,
    pub compiler: String,
    pub target: String,
    pub options: RunOptions,
    pub experiments: Vec<StoredExperiment>,
    pub notebook: Option<String>,
    pub templates: Vec<String>,
    /// Whether a table lies elsewhere in `inputs/` than its experiment file says.
    pub has_moved_inputs: bool,
    pub claims: Tally,
    /// SHA-256 by path.
    pub inputs: BTreeMap<String, String>,
    pub outputs: BTreeMap<String, String>,
}

/// The options that affect what is written.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RunOptions {
    #[serde(with = "EngineName")]
    pub engine: Engine,
    pub strict: bool,
    pub formats: Vec<Format>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Engine", rename_all = "lowercase")]
enum EngineName {
    Auto,
    Step,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredExperiment {
    pub name: String,
    /// `None` if the file could not be read at all.
    pub file: Option<String>,
    pub tables: BTreeMap<Role, String>,
    pub failed: bool,
}

/// The copies of the inputs, by path.
#[derive(Default)]
struct Copies {
    files: BTreeMap<String, Vec<u8>>,
    has_moved: bool,
}

impl Copies {
    /// Stores a file where it is wanted, or aside if that is outside `inputs/` or taken.
    fn store(&mut self, wanted: &str, bytes: &[u8]) -> String {
        let parts: Vec<&str> = wanted
            .split('/')
            .enumerate()
            .filter(|&(index, part)| part != "." && (index == 0 || !part.is_empty()))
            .map(|(_, part)| part)
            .collect();
        let mut path = format!("inputs/{}", parts.join("/"));
        // Some file systems ignore case, and a file cannot also be a folder.
        let key = |path: &str| format!("{}/", path.to_lowercase());
        let clashes = |(other, held): (&String, &Vec<u8>)| {
            (key(other).starts_with(&key(&path)) || key(&path).starts_with(&key(other)))
                && (*other != path || held != bytes)
        };
        if !is_plain(&path) || path.contains(':') || self.files.iter().any(clashes) {
            let name = parts.last().filter(|name| is_plain(name)).unwrap_or(&"file").replace(':', "_");
            path = format!("inputs/moved/{}/{name}", &sha256(bytes)[..12]);
            self.has_moved = true;
        }
        self.files.insert(path.clone(), bytes.to_vec());
        path
    }
}

impl Manifest {
    /// The manifest so far, and the files of `inputs/`.
    pub(crate) fn begin(batch: &Batch, inputs: &Inputs, options: RunOptions) -> (Self, Vec<OutputFile>) {
        let mut copies = Copies::default();
        let notebook = inputs.notebook.as_ref().map(|bytes| copies.store(NOTEBOOK, bytes));
        let templates = inputs
            .templates
            .iter()
            .map(|(name, bytes)| copies.store(&format!("templates/{name}"), bytes))
            .collect();
        let files: Vec<_> = batch
            .cases
            .iter()
            .map(|case| Some(copies.store(&case.file.file_name, case.file.contents.as_ref().ok()?)))
            .collect();
        let experiments = batch.cases.iter().zip(files).map(|(case, file)| StoredExperiment {
            name: case.name().to_owned(),
            file,
            tables: case
                .data_files
                .iter()
                .map(|(&role, table)| (role, copies.store(&table.written, &table.bytes)))
                .collect(),
            failed: !case.failures.is_empty(),
        });
        let experiments = experiments.collect();
        let files: Vec<OutputFile> =
            copies.files.into_iter().map(|(path, bytes)| OutputFile::new(path, bytes)).collect();
        let manifest = Self {
            format: FORMAT,
            tool: env!("CARGO_PKG_NAME").to_owned(),
            version: env!("CARGO_PKG_VERSION").to_owned(),
            compiler: env!("MLFV_COMPILER").to_owned(),
            target: env!("MLFV_TARGET").to_owned(),
            options,
            experiments,
            notebook,
            templates,
            has_moved_inputs: copies.has_moved,
            claims: Tally::of(&batch.results.findings),
            inputs: hashes(&files),
            outputs: BTreeMap::new(),
        };
        (manifest, files)
    }

    /// Records the outputs, and gives the manifest's own file.
    pub(crate) fn finish(mut self, outputs: &[OutputFile]) -> Result<OutputFile> {
        self.outputs = hashes(outputs);
        Ok(OutputFile::new(MANIFEST.to_owned(), (serde_json::to_string_pretty(&self)? + "\n").into_bytes()))
    }

    pub(super) fn read(folder: &Path) -> Result<Self> {
        let shown = folder.join(MANIFEST);
        let bytes = paths::read(folder, MANIFEST).with_context(|| {
            format!("cannot read {}, so this is no finished output folder", shown.display())
        })?;
        let damaged = || format!("{} is damaged", shown.display());
        let json: serde_json::Value = serde_json::from_slice(&bytes).with_context(damaged)?;
        if let Some(format) = json["format"].as_u64().filter(|&format| format != FORMAT) {
            bail!(
                "{} has format {format}, and this release reads format {FORMAT}; use a newer release",
                shown.display()
            );
        }
        let manifest: Self = serde_json::from_value(json).with_context(damaged)?;
        if let Some((path, _)) = manifest.files().find(|(path, _)| !is_plain(path)) {
            bail!("{} names `{}`, which is outside the folder", shown.display(), path.escape_debug());
        }
        Ok(manifest)
    }

    /// Every path with its hash.
    pub(super) fn files(&self) -> impl Iterator<Item = (&String, &String)> {
        self.inputs.iter().chain(&self.outputs)
    }

    /// What to type in the folder to make it again.
    pub(crate) fn regenerating_command(&self) -> String {
        if self.has_moved_inputs {
            return "mlfv-report verify . --output ../regenerated".to_owned();
        }
        let RunOptions { engine, strict, formats } = &self.options;
        let names: Vec<String> = formats.iter().map(|format| format!("{format:?}").to_lowercase()).collect();
        let flags = [
            (!self.templates.is_empty(), " --templates inputs/templates".to_owned()),
            (*engine == Engine::Step, " --engine step".to_owned()),
            (*strict, " --strict".to_owned()),
            (formats != Format::DEFAULT, format!(" --formats {}", names.join(","))),
        ];
        let flags: String = flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        format!("mlfv-report all --experiments inputs --output ../regenerated{flags}")
    }
}

fn hashes(files: &[OutputFile]) -> BTreeMap<String, String> {
    files.iter().map(|file| (file.path.clone(), file.hash.clone())).collect()
}
