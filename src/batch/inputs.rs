//! Finds and reads the files that a run starts from.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::builtin;
use crate::experiment::Role;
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
        self.file_name
            .rsplit_once('.')
            .map(|(stem, _)| stem)
            .filter(|stem| !stem.is_empty())
            .unwrap_or(&self.file_name)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Inputs {
    /// Sorted by name.
    pub experiments: Vec<ExperimentFile>,
    pub notebook: Option<Bytes>,
    pub templates: BTreeMap<String, Bytes>,
}

impl Inputs {
    pub(crate) fn new(mut experiments: Vec<ExperimentFile>, notebook: Option<Bytes>) -> Result<Self> {
        experiments.sort_by(|a, b| a.stem().cmp(b.stem()));
        if let Some(pair) = experiments.windows(2).find(|pair| pair[0].stem() == pair[1].stem()) {
            let [first, second] = [0, 1].map(|index| pair[index].folder.join(&pair[index].file_name));
            bail!(
                "{} and {} would both be the experiment `{}`; rename one",
                first.display(),
                second.display(),
                pair[0].stem()
            );
        }
        Ok(Self { experiments, notebook, templates: BTreeMap::new() })
    }

    /// Each `*.toml` directly in `folder`, and the notebook if there is one.
    pub(crate) fn from_folder(folder: &Path) -> Result<Self> {
        let is_toml =
            |path: &PathBuf| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
        let experiments: Vec<_> = visible_files(folder)?
            .into_iter()
            .filter(is_toml)
            .map(|path| ExperimentFile::read(&path))
            .collect();
        if experiments.is_empty() {
            bail!(
                "{0} holds no *.toml file; `mlfv-report init {0}` writes one to start from",
                folder.display()
            );
        }
        let notebook = Some(folder.join(NOTEBOOK)).filter(|path| path.symlink_metadata().is_ok());
        Self::new(experiments, notebook.map(|path| read_named(&path)).transpose()?)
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

    pub(crate) fn paper() -> Result<Self> {
        let (notebook, experiments): (Vec<_>, Vec<_>) =
            builtin::PAPER.iter().partition(|file| file.0 == NOTEBOOK);
        let file = |(name, text): (&str, &str)| ExperimentFile {
            file_name: name.to_owned(),
            folder: PathBuf::new(),
            contents: Ok(text.as_bytes().into()),
            tables: Some(BTreeMap::new()),
        };
        Self::new(
            experiments.into_iter().map(file).collect(),
            notebook.first().map(|file| file.1.as_bytes().into()),
        )
    }

    /// Adds every file in `folder`. Those with new names serve for `include` and `import`.
    pub(crate) fn with_templates(mut self, folder: Option<&Path>) -> Result<Self> {
        for path in folder.map(visible_files).transpose()?.into_iter().flatten() {
            self.templates.insert(
                path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                read_named(&path)?,
            );
        }
        Ok(self)
    }
}

fn read_named(path: &Path) -> Result<Bytes> {
    read_file(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Leaves out folders, and the hidden and backup files that editors leave about.
fn visible_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>();
    let mut paths = list().with_context(|| format!("cannot read the folder {}", folder.display()))?;
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !path.is_dir() && !name.starts_with('.') && !name.starts_with("~$") && !name.ends_with('~')
    });
    Ok(paths)
}
