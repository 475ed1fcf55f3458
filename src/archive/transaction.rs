//! Replaces a folder's files so that no interruption leaves a mixture that looks finished.
//!
//! Everything is first written aside, where a full disk harms nothing. Then the earlier files are
//! moved aside, the manifest and the reports first, and the new ones are moved in, with those last.
//! If one cannot be moved, all are moved back. Meanwhile a journal lists every file that is the
//! tool's, so that the next run can clear up after one that was killed.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::file::OutputFile;
use super::names::{JOURNAL, LOCK, MANIFEST, REPORTS, STAGING};
use super::owned::Owned;
use super::paths;

pub(crate) fn write(folder: &Path, files: &[OutputFile]) -> Result<()> {
    let cannot_write = || format!("cannot write to {}", folder.display());
    fs::create_dir_all(folder).with_context(cannot_write)?;
    let _lock = lock(folder);
    let owned = Owned::read(folder);
    owned.check_for_clashes(folder, files)?;

    let staging = paths::inside(folder, STAGING).with_context(cannot_write)?;
    let mut moves = Moves { folder, staging: &staging, done: Vec::new() };
    let outcome = match stage(&staging, files, &owned) {
        Ok(()) => moves.commit(files, &owned),
        Err(error) => Err(error).with_context(cannot_write),
    };
    let cleared = fs::remove_dir_all(&staging).with_context(cannot_write);
    outcome.and(cleared)
}

/// Makes a second run wait. The system drops the lock when a process dies, so none goes stale.
/// Some network and cluster disks have no locks, and are written to without one.
fn lock(folder: &Path) -> io::Result<File> {
    let file = if cfg!(unix) { File::open(folder)? } else { File::create(paths::inside(folder, LOCK)?)? };
    file.lock()?;
    Ok(file)
}

fn stage(staging: &Path, files: &[OutputFile], owned: &Owned) -> io::Result<()> {
    if let Err(error) = fs::remove_dir_all(staging)
        && error.kind() != ErrorKind::NotFound
    {
        return Err(error);
    }
    fs::create_dir(staging)?;
    for (index, file) in files.iter().enumerate() {
        fs::write(staging.join(index.to_string()), &file.bytes)?;
    }
    fs::write(staging.join(JOURNAL), owned.journal_with(files)?)
}

/// The order of arrival. The files that make a folder look finished arrive last, and leave first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Ordinary,
    Report,
    Manifest,
}

impl Rank {
    fn of(path: &str) -> Self {
        if path == MANIFEST {
            Self::Manifest
        } else if REPORTS.contains(&path) {
            Self::Report
        } else {
            Self::Ordinary
        }
    }
}

/// A path to be cleared, and the file that then takes it, if any does.
struct Leaving<'a> {
    path: &'a str,
    successor: Option<&'a OutputFile>,
}

struct Move {
    from: PathBuf,
    to: PathBuf,
}

/// Moves between the folder and the staging area, which can be undone.
struct Moves<'a> {
    folder: &'a Path,
    staging: &'a Path,
    done: Vec<Move>,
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
            remove_empty_parents(self.folder, path);
        }
        fs::remove_file(&journal).with_context(cannot_journal)
    }

    fn exchange(&mut self, files: &[OutputFile], stale: &[&str]) -> Result<()> {
        let staying = self.move_out(files, stale)?;
        self.move_in(files, &staying)
    }

    /// Moves the earlier files aside, and gives the paths of those that stay where they are.
    fn move_out<'a>(&mut self, files: &'a [OutputFile], stale: &[&'a str]) -> Result<BTreeSet<&'a str>> {
        let mut leaving = Vec::new();
        for &path in stale {
            leaving.push(Leaving { path, successor: None });
        }
        for file in files {
            leaving.push(Leaving { path: &file.path, successor: Some(file) });
        }
        leaving.sort_by_key(|file| Reverse(Rank::of(file.path)));

        let mut staying = BTreeSet::new();
        for (index, Leaving { path, successor }) in leaving.into_iter().enumerate() {
            let aside = self.staging.join(format!("old-{index}"));
            let Err(error) = self.rename(self.folder.join(path), aside) else { continue };
            // A file that cannot be moved is no obstacle if it is the same as its successor.
            if successor.is_some_and(|file| paths::has_hash(self.folder, path, &file.hash)) {
                staying.insert(path);
            } else if error.kind() != ErrorKind::NotFound {
                return Err(error).context(format!("cannot replace {}", self.folder.join(path).display()));
            }
        }
        Ok(staying)
    }

    fn move_in(&mut self, files: &[OutputFile], staying: &BTreeSet<&str>) -> Result<()> {
        // A staged file is named by its index.
        let mut arriving: Vec<(usize, &OutputFile)> = files.iter().enumerate().collect();
        arriving.retain(|(_, file)| !staying.contains(file.path.as_str()));
        arriving.sort_by_key(|(_, file)| Rank::of(&file.path));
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
        self.done.push(Move { from, to });
        Ok(())
    }

    fn undo(&mut self) -> io::Result<()> {
        while let Some(Move { from, to }) = self.done.pop() {
            fs::rename(to, from)?;
        }
        Ok(())
    }
}

fn remove_empty_parents(folder: &Path, path: &str) {
    for parent in Path::new(path).ancestors().skip(1) {
        if !parent.as_os_str().is_empty() {
            // This fails, as it should, unless the folder is empty now.
            let _ = fs::remove_dir(folder.join(parent));
        }
    }
}
