//! Reads files as people save them, and says where they are wrong.

mod backslash;
mod decode;
mod document;
mod number;
mod remark;
mod sheet;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

pub(crate) use backslash::with_tex_kept;
pub(crate) use decode::decode;
pub(crate) use document::{Item, Value, parse_toml};
pub(crate) use number::{DecimalMark, plain_number};
pub(crate) use remark::{Remark, Source};
pub(crate) use sheet::{Record, Sheet};

use crate::limits::MAX_FILE_SIZE;

/// The contents of a file, shared between the reader and the archive.
pub(crate) type Bytes = Arc<[u8]>;

/// Reads an ordinary file, unless it is beyond the limit on size.
pub(crate) fn read_file(path: &Path) -> io::Result<Bytes> {
    let metadata = path.metadata()?;
    // Opening a pipe would wait for ever.
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    if metadata.len() > MAX_FILE_SIZE {
        return Err(io::Error::other(format!(
            "it is larger than the limit of {} MiB on file size",
            MAX_FILE_SIZE >> 20
        )));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_SIZE).read_to_end(&mut bytes)?;
    Ok(bytes.into())
}
