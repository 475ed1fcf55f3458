//! The copies of a run's inputs, which go under `inputs/`.

use std::collections::BTreeMap;

use super::file::{OutputFile, sha256};
use super::paths::is_plain;

/// Empirical: enough hexadecimal digits of a hash that two moved files will not share a folder.
const HASH_DIGITS: usize = 12;

#[derive(Default)]
pub(super) struct Copies {
    /// By path.
    files: BTreeMap<String, Vec<u8>>,
    /// Whether any file is elsewhere than it was wanted.
    pub has_moved: bool,
}

impl Copies {
    /// Stores a file where it is wanted, or aside if that is outside `inputs/` or taken. Gives its path.
    pub(super) fn store(&mut self, wanted: &str, bytes: &[u8]) -> String {
        let parts = parts_of(wanted);
        let mut path = format!("inputs/{}", parts.join("/"));
        if !is_plain(&path) || path.contains(':') || self.is_taken(&path, bytes) {
            let name = match parts.last() {
                Some(name) if is_plain(name) => name.replace(':', "_"),
                _ => "file".to_owned(),
            };
            path = format!("inputs/moved/{}/{name}", &sha256(bytes)[..HASH_DIGITS]);
            self.has_moved = true;
        }
        self.files.insert(path.clone(), bytes.to_vec());
        path
    }

    fn is_taken(&self, path: &str, bytes: &[u8]) -> bool {
        self.files.iter().any(|(other, held)| {
            let is_same_file = other == path && held == bytes;
            paths_clash(other, path) && !is_same_file
        })
    }

    pub(super) fn into_files(self) -> Vec<OutputFile> {
        self.files.into_iter().map(|(path, bytes)| OutputFile::new(path, bytes)).collect()
    }
}

/// The parts that lead somewhere. An absolute path keeps its empty first part, and so is not plain.
fn parts_of(path: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    for (index, part) in path.split('/').enumerate() {
        let leads_nowhere = part == "." || (part.is_empty() && index > 0);
        if !leads_nowhere {
            parts.push(part);
        }
    }
    parts
}

/// Some file systems ignore case, and a file cannot also be a folder.
fn paths_clash(first: &str, second: &str) -> bool {
    let first = format!("{}/", first.to_lowercase());
    let second = format!("{}/", second.to_lowercase());
    first.starts_with(&second) || second.starts_with(&first)
}
