//! A file on its way to the output folder.

use sha2::{Digest, Sha256};

#[derive(Debug)]
pub(crate) struct OutputFile {
    /// From the output folder, with `/` between its parts.
    pub path: String,
    pub bytes: Vec<u8>,
    pub hash: String,
}

impl OutputFile {
    pub(crate) fn new(path: String, bytes: Vec<u8>) -> Self {
        Self { path, hash: sha256(&bytes), bytes }
    }
}

pub(crate) fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}
