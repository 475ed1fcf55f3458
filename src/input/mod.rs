//! Reads files as people save them, and says where they are wrong.

mod backslash;
mod clock;
mod date;
mod decode;
mod delimited;
mod document;
mod file;
mod number;
mod remark;
mod repair;
mod sheet;
mod spaced;
mod unpacking;
mod workbook;

pub(crate) use backslash::with_tex_kept;
pub(crate) use clock::{DAY, HOUR, MINUTE, clock_seconds, utc_offset};
pub(crate) use date::{DateFormat, Stamp};
pub(crate) use decode::decode;
pub(crate) use delimited::parse_table;
pub(crate) use document::{Item, Value, parse_toml};
pub(crate) use file::{Bytes, read_file, read_table_file};
pub(crate) use number::{DecimalMark, is_number, plain_number};
pub(crate) use remark::{Remark, Source};
pub(crate) use sheet::{Record, Sheet, is_blank};
pub(crate) use workbook::{is_workbook, read_workbook};
