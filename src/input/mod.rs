//! Reads files as people save them, and says where they are wrong.

mod backslash;
mod decode;
mod document;
mod file;
mod number;
mod remark;
mod repair;
mod sheet;

pub(crate) use backslash::with_tex_kept;
pub(crate) use decode::decode;
pub(crate) use document::{Item, Value, parse_toml};
pub(crate) use file::{Bytes, read_file};
pub(crate) use number::{DecimalMark, plain_number};
pub(crate) use remark::{Remark, Source};
pub(crate) use sheet::{Record, Sheet};
