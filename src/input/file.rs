//! From a path to bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use crate::limits::{MAX_FILE_SIZE, MAX_TABLE_SIZE};

pub(super) const MEBIBYTE: u64 = 1 << 20;

/// The contents of a file, shared between the reader and the archive.
pub(crate) type Bytes = Arc<[u8]>;

/// Reads an ordinary file, unless it is beyond the limit on size.
pub(crate) fn read_file(path: &Path) -> io::Result<Bytes> {
    read_at_most(MAX_FILE_SIZE, path)
}

/// The same for a table, which may be larger.
pub(crate) fn read_table_file(path: &Path) -> io::Result<Bytes> {
    read_at_most(MAX_TABLE_SIZE, path)
}

fn read_at_most(size: u64, path: &Path) -> io::Result<Bytes> {
    let metadata = path.metadata()?;
    // Opening a pipe would wait for ever.
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if metadata.len() > size {
        let limit = size / MEBIBYTE;
        return Err(io::Error::other(format!("it is larger than the limit of {limit} MiB on file size")));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    File::open(path)?.take(size).read_to_end(&mut bytes)?;
    Ok(bytes.into())
}
