//! Finds and reads the files that a run starts from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};

use super::attachments::{Attachments, Shelf};
use super::builtin;
use crate::experiment::{Role, Setting};
use crate::input::{Bytes, read_file};

pub(crate) const NOTEBOOK: &str = "report.md";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ExperimentFile {
    pub file_name: String,
    /// Where it lies, and so where the paths in it start from.
    pub folder: PathBuf,
    pub contents: Result<Bytes, String>,
    /// For a file from an archive, its tables; the paths in it are then never followed.
    pub tables: Option<BTreeMap<Role, Bytes>>,
}

impl ExperimentFile {
    fn read(path: &Path) -> Self {
        let file_name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        let contents = read_file(path).map_err(|error| format!("cannot read the file: {error}"));
        Self { file_name, folder: path.parent().unwrap_or(path).to_owned(), contents, tables: None }
    }

    /// The experiment's name.
    pub(crate) fn stem(&self) -> &str {
        match self.file_name.rsplit_once('.') {
            Some((stem, _)) if !stem.is_empty() => stem,
            _ => &self.file_name,
        }
    }

    fn path(&self) -> PathBuf {
        self.folder.join(&self.file_name)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Inputs {
    /// Sorted by name.
    pub experiments: Vec<ExperimentFile>,
    pub notebook: Option<Bytes>,
    /// Where the files lie that the notebook names.
    pub shelf: Shelf,
    pub templates: BTreeMap<String, Bytes>,
    pub settings: Vec<Setting>,
}

impl Inputs {
    pub(crate) fn new(mut experiments: Vec<ExperimentFile>, notebook: Option<Bytes>) -> Result<Self> {
        experiments.sort_by(|a, b| a.stem().cmp(b.stem()));
        for (first, second) in experiments.iter().zip(experiments.iter().skip(1)) {
            if first.stem() == second.stem() {
                bail!(
                    "{} and {} would both be the experiment `{}`; rename one",
                    first.path().display(),
                    second.path().display(),
                    first.stem()
                );
            }
        }
        Ok(Self { experiments, notebook, ..Self::default() })
    }

    /// Each `*.toml` directly in `folder`, and the notebook if there is one.
    pub(crate) fn from_folder(folder: &Path) -> Result<Self> {
        let paths = visible_files(folder)?;
        let experiments: Vec<_> =
            paths.iter().filter(|path| is_toml(path)).map(|path| ExperimentFile::read(path)).collect();
        if experiments.is_empty() {
            bail!(
                "{0} holds no *.toml file; `mlfv-report init {0}` writes one to start from",
                folder.display()
            );
        }
        let path = folder.join(NOTEBOOK);
        // A broken link is an error, and not a missing notebook.
        let notebook = if path.symlink_metadata().is_ok() { Some(read_named(&path)?) } else { None };
        Ok(Self { shelf: Shelf::Folder(folder.to_owned()), ..Self::new(experiments, notebook)? })
    }

    pub(crate) fn from_files(paths: &[PathBuf]) -> Result<Self> {
        if let Some(folder) = paths.iter().find(|path| path.is_dir()) {
            bail!(
                "{0} is a folder; name the files in it, or use `--experiments {0}` with `all` or `check`",
                folder.display()
            );
        }
        let mut experiments: Vec<_> = paths.iter().map(|path| ExperimentFile::read(path)).collect();
        experiments.dedup();
        // A slip in the only name given must not replace an earlier report.
        if let [ExperimentFile { contents: Err(fault), .. }] = &experiments[..] {
            bail!("{}: {fault}", paths[0].display());
        }
        Self::new(experiments, None)
    }

    pub(crate) fn built_in(files: builtin::Files) -> Result<Self> {
        let mut experiments = Vec::new();
        let mut notebook = None;
        let mut attachments = BTreeMap::new();
        for &(name, text) in files {
            let bytes = Bytes::from(text.as_bytes());
            if name == NOTEBOOK {
                notebook = Some(bytes);
            } else if !is_toml(Path::new(name)) {
                attachments.insert(name.to_owned(), bytes);
            } else {
                experiments.push(ExperimentFile {
                    file_name: name.to_owned(),
                    folder: PathBuf::new(),
                    contents: Ok(bytes),
                    tables: Some(BTreeMap::new()),
                });
            }
        }
        Ok(Self { shelf: Shelf::Held(attachments), ..Self::new(experiments, notebook)? })
    }

    /// A fresh reader of the files that the notebook names.
    pub(crate) fn attachments(&self) -> Arc<Attachments> {
        Arc::new(Attachments::new(&self.shelf))
    }

    /// Of several for one name, the last counts.
    pub(crate) fn with_settings(mut self, settings: &[Setting]) -> Self {
        for setting in settings {
            self.settings.retain(|earlier| earlier.name != setting.name);
            self.settings.push(setting.clone());
        }
        self
    }

    /// Adds every file in `folder`. Those with new names serve for `include` and `import`.
    pub(crate) fn with_templates(mut self, folder: Option<&Path>) -> Result<Self> {
        let Some(folder) = folder else { return Ok(self) };
        for path in visible_files(folder)? {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            self.templates.insert(name, read_named(&path)?);
        }
        Ok(self)
    }
}

/// Whether `all` would find anything to run in `folder`.
pub(crate) fn holds_experiments(folder: &Path) -> bool {
    visible_files(folder).is_ok_and(|paths| paths.iter().any(|path| is_toml(path)))
}

fn is_toml(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn read_named(path: &Path) -> Result<Bytes> {
    read_file(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Leaves out folders, and the hidden and backup files that editors leave about.
fn visible_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let complaint = || format!("cannot read the folder {}", folder.display());
    let mut paths = Vec::new();
    for entry in folder.read_dir().with_context(complaint)? {
        let path = entry.with_context(complaint)?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_litter = name.starts_with('.') || name.starts_with("~$") || name.ends_with('~');
        if !is_litter && !path.is_dir() {
            paths.push(path);
        }
    }
    Ok(paths)
}
