//! `.gitattributes`, which keeps git from changing the line ends of an archive's hashed files.

use std::path::Path;

use super::file::OutputFile;
use super::owned::Owned;
use super::paths;

pub(super) const PATH: &str = ".gitattributes";

/// It names the tool's own files only, since the folder may hold others.
const RULES: &str = "\
# Written by mlfv-report. The manifest has these files' hashes, so their line ends must not change.
/.gitattributes -text
/manifest.json -text
/report.* -text
/data/** -text
/figures/** -text
/inputs/** -text
/tables/** -text
";

/// The file to write into `folder`, unless the user has one of their own there.
pub(crate) fn git_attributes(folder: Option<&Path>) -> Option<OutputFile> {
    let file = OutputFile::new(PATH.to_owned(), RULES.into());
    let Some(folder) = folder else { return Some(file) };
    if folder.join(PATH).symlink_metadata().is_err() {
        return Some(file);
    }
    let is_ours = paths::has_hash(folder, PATH, &file.hash) || Owned::read(folder).is_unchanged(folder, PATH);
    if is_ours { Some(file) } else { None }
}
