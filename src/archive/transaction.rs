//! Replaces a folder's files so that no interruption leaves a mixture that looks finished.
//!
//! Everything is first written aside, where a full disk harms nothing. Then the manifest and the
//! reports are removed, the other files are moved in, and the reports and the manifest come last.
//! Meanwhile a journal lists every file that is the tool's, so the next run can clear up.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::{GENERATED, JOURNAL, MANIFEST, Manifest, OutputFile, REPORTS, paths};

const STAGING: &str = ".mlfv-report-staging";

/// The files that the tool has written here, with the hashes that each may have.
type Owned = BTreeMap<String, BTreeSet<String>>;

pub(crate) fn write(folder: &Path, files: &[OutputFile]) -> Result<()> {
    let cannot_write = || format!("cannot write to {}", folder.display());
    fs::create_dir_all(folder).with_context(cannot_write)?;
    let _lock = lock(folder).with_context(cannot_write)?;
    let owned = owned_files(folder);
    check_for_clashes(folder, files, &owned)?;

    let staging = paths::inside(folder, STAGING).with_context(cannot_write)?;
    let outcome = stage(&staging, files, &owned).and_then(|()| commit(folder, &staging, files, &owned));
    let cleared = fs::remove_dir_all(&staging);
    outcome.and(cleared).with_context(cannot_write)
}

/// Makes a second run wait. The system drops the lock when a process dies, so none goes stale.
fn lock(folder: &Path) -> io::Result<File> {
    let file = if cfg!(unix) {
        File::open(folder)?
    } else {
        File::create(paths::inside(folder, ".mlfv-report-lock")?)?
    };
    file.lock()?;
    Ok(file)
}

fn owned_files(folder: &Path) -> Owned {
    let journal = paths::read(folder, JOURNAL).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok());
    let mut owned: Owned = journal.unwrap_or_default();
    if let Ok(manifest) = Manifest::read(folder) {
        for (path, hash) in manifest.files() {
            owned.entry(path.clone()).or_default().insert(hash.clone());
        }
        owned.entry(MANIFEST.to_owned()).or_default();
    }
    owned
}

/// Refuses to overwrite a file that the tool did not write.
fn check_for_clashes(folder: &Path, files: &[OutputFile], owned: &Owned) -> Result<()> {
    let is_generated = |name: &&str| {
        paths::read(folder, name).is_ok_and(|bytes| bytes.trim_ascii_end().ends_with(GENERATED.as_bytes()))
    };
    let lost_its_manifest = owned.is_empty() && REPORTS.iter().any(is_generated);
    for file in files {
        let target = paths::inside(folder, &file.path)
            .with_context(|| format!("cannot write {}", folder.join(&file.path).display()))?;
        let is_ours = || {
            lost_its_manifest
                || owned.contains_key(&file.path)
                || paths::hash(folder, &file.path).is_ok_and(|hash| hash == file.hash)
        };
        if target.is_dir() || (target.exists() && !is_ours()) {
            bail!(
                "{} exists and was not written by mlfv-report; move it away, or choose another --output",
                target.display()
            );
        }
    }
    Ok(())
}

fn stage(staging: &Path, files: &[OutputFile], owned: &Owned) -> io::Result<()> {
    absent_is_fine(fs::remove_dir_all(staging))?;
    fs::create_dir(staging)?;
    let mut journal = owned.clone();
    for (index, file) in files.iter().enumerate() {
        fs::write(staging.join(index.to_string()), &file.bytes)?;
        journal.entry(file.path.clone()).or_default().insert(file.hash.clone());
    }
    fs::write(staging.join(JOURNAL), serde_json::to_vec(&journal)?)
}

fn commit(folder: &Path, staging: &Path, files: &[OutputFile], owned: &Owned) -> io::Result<()> {
    let rank = |path: &str| usize::from(REPORTS.contains(&path)) + 2 * usize::from(path == MANIFEST);
    let mut order: Vec<(usize, &OutputFile)> = files.iter().enumerate().collect();
    order.sort_by_key(|(_, file)| rank(&file.path));
    let parents: BTreeSet<_> = files.iter().filter_map(|file| Path::new(&file.path).parent()).collect();
    parents.iter().try_for_each(|parent| fs::create_dir_all(folder.join(parent)))?;

    fs::rename(staging.join(JOURNAL), folder.join(JOURNAL))?;
    for (_, file) in order.iter().rev().filter(|(_, file)| rank(&file.path) > 0) {
        absent_is_fine(fs::remove_file(folder.join(&file.path)))?;
    }
    let kept: BTreeSet<&String> = files.iter().map(|file| &file.path).collect();
    let mut stale: Vec<_> = owned.iter().filter(|(path, _)| !kept.contains(path)).collect();
    stale.sort_by_key(|(path, _)| std::cmp::Reverse(rank(path)));
    // A file that someone has edited since is theirs now.
    for (path, _) in stale
        .into_iter()
        .filter(|(path, hashes)| paths::hash(folder, path).is_ok_and(|hash| hashes.contains(&hash)))
    {
        fs::remove_file(folder.join(path))?;
        let emptied = Path::new(path)
            .ancestors()
            .skip(1)
            .filter(|parent| !parent.as_os_str().is_empty() && !parents.contains(parent));
        emptied.for_each(|parent| drop(fs::remove_dir(folder.join(parent))));
    }
    for (index, file) in order {
        // Some file systems flush to disk when a rename replaces a file, which takes far longer.
        absent_is_fine(fs::remove_file(folder.join(&file.path)))?;
        fs::rename(staging.join(index.to_string()), folder.join(&file.path))?;
    }
    fs::remove_file(folder.join(JOURNAL))
}

fn absent_is_fine(removal: io::Result<()>) -> io::Result<()> {
    removal.or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}
