//! Replaces a folder's files so that no interruption leaves a mixture that looks finished.
//!
//! Everything is first written aside, where a full disk harms nothing. Then the earlier files are
//! moved aside, the manifest and the reports first, and the new ones are moved in, with those last.
//! If one cannot be moved, all are moved back. Meanwhile a journal lists every file that is the
//! tool's, so that the next run can clear up after one that was killed.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::owned::Owned;
use super::{JOURNAL, MANIFEST, OutputFile, REPORTS, paths};

const STAGING: &str = ".mlfv-report-staging";

pub(crate) fn write(folder: &Path, files: &[OutputFile]) -> Result<()> {
    let cannot_write = || format!("cannot write to {}", folder.display());
    fs::create_dir_all(folder).with_context(cannot_write)?;
    let _lock = lock(folder);
    let owned = Owned::read(folder);
    owned.check_for_clashes(folder, files)?;

    let staging = paths::inside(folder, STAGING).with_context(cannot_write)?;
    let mut moves = Moves { folder, staging: &staging, done: Vec::new() };
    let outcome =
        stage(&staging, files, &owned).with_context(cannot_write).and_then(|()| moves.commit(files, &owned));
    let cleared = fs::remove_dir_all(&staging).with_context(cannot_write);
    outcome.and(cleared)
}

/// Makes a second run wait. The system drops the lock when a process dies, so none goes stale.
/// Some network and cluster disks have no locks, and are written to without one.
fn lock(folder: &Path) -> io::Result<File> {
    let file = if cfg!(unix) {
        File::open(folder)?
    } else {
        File::create(paths::inside(folder, ".mlfv-report-lock")?)?
    };
    file.lock()?;
    Ok(file)
}

fn stage(staging: &Path, files: &[OutputFile], owned: &Owned) -> io::Result<()> {
    match fs::remove_dir_all(staging) {
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        _ => fs::create_dir(staging)?,
    }
    for (index, file) in files.iter().enumerate() {
        fs::write(staging.join(index.to_string()), &file.bytes)?;
    }
    fs::write(staging.join(JOURNAL), owned.journal_with(files)?)
}

/// The files that make a folder look finished arrive last, and leave first.
fn rank(path: &str) -> u8 {
    match path {
        MANIFEST => 2,
        _ if REPORTS.contains(&path) => 1,
        _ => 0,
    }
}

/// Moves between the folder and the staging area, which can be undone.
struct Moves<'a> {
    folder: &'a Path,
    staging: &'a Path,
    /// From where to where.
    done: Vec<(PathBuf, PathBuf)>,
}

impl Moves<'_> {
    fn commit(&mut self, files: &[OutputFile], owned: &Owned) -> Result<()> {
        let journal = self.folder.join(JOURNAL);
        let was_finished = !journal.exists();
        let cannot_journal = || format!("cannot write {}", journal.display());
        fs::rename(self.staging.join(JOURNAL), &journal).with_context(cannot_journal)?;

        let stale = owned.stale(self.folder, files);
        if let Err(error) = self.exchange(files, &stale) {
            if self.undo().is_ok() && was_finished && fs::remove_file(&journal).is_ok() {
                return Err(anyhow!(
                    "{error:#}; if another program has it open, close it there. The folder is as it was"
                ));
            }
            return Err(error);
        }
        for path in stale {
            let parents = Path::new(path).ancestors().skip(1).filter(|parent| !parent.as_os_str().is_empty());
            for parent in parents {
                // This fails, as it should, unless the folder is empty now.
                let _ = fs::remove_dir(self.folder.join(parent));
            }
        }
        fs::remove_file(&journal).with_context(cannot_journal)
    }

    fn exchange(&mut self, files: &[OutputFile], stale: &[&str]) -> Result<()> {
        let mut leaving: Vec<(&str, Option<&OutputFile>)> = stale.iter().map(|&path| (path, None)).collect();
        leaving.extend(files.iter().map(|file| (file.path.as_str(), Some(file))));
        leaving.sort_by_key(|(path, _)| std::cmp::Reverse(rank(path)));
        let mut staying = BTreeSet::new();
        for (index, (path, successor)) in leaving.into_iter().enumerate() {
            let Err(error) = self.rename(self.folder.join(path), self.staging.join(format!("old-{index}")))
            else {
                continue;
            };
            // A file that cannot be moved is no obstacle if it is the same as its successor.
            let is_current =
                |file: &OutputFile| paths::hash(self.folder, path).is_ok_and(|hash| hash == file.hash);
            if successor.is_some_and(is_current) {
                staying.insert(path);
            } else if error.kind() != ErrorKind::NotFound {
                return Err(error).context(format!("cannot replace {}", self.folder.join(path).display()));
            }
        }

        let mut arriving: Vec<(usize, &OutputFile)> = files.iter().enumerate().collect();
        arriving.retain(|(_, file)| !staying.contains(file.path.as_str()));
        arriving.sort_by_key(|(_, file)| rank(&file.path));
        for (index, file) in arriving {
            let target = self.folder.join(&file.path);
            let cannot_write = format!("cannot write {}", target.display());
            let parent = target.parent().unwrap_or(self.folder);
            if !parent.is_dir() {
                fs::create_dir_all(parent).context(cannot_write.clone())?;
            }
            self.rename(self.staging.join(index.to_string()), target).context(cannot_write)?;
        }
        Ok(())
    }

    fn rename(&mut self, from: PathBuf, to: PathBuf) -> io::Result<()> {
        fs::rename(&from, &to)?;
        self.done.push((from, to));
        Ok(())
    }

    fn undo(&mut self) -> io::Result<()> {
        self.done.drain(..).rev().try_for_each(|(from, to)| fs::rename(to, from))
    }
}
