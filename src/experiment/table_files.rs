//! Fetches the tables that an experiment names, and keeps their bytes for the archive.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fields::Entry;
use super::log::Checked;
use crate::input::{Bytes, Remark, Sheet, Source, decode};

/// What an experiment uses a table for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Layers,
    Left,
    Right,
}

/// Gives the bytes of a table, from its role and its path as written.
pub(crate) type Fetch<'a> = dyn FnMut(Role, &str) -> io::Result<Bytes> + 'a;

#[derive(Clone, Debug)]
pub(crate) struct DataFile {
    /// The path as the experiment file gives it.
    pub written: String,
    pub bytes: Bytes,
}

/// A table file, parsed.
pub(super) struct TableFile {
    pub source: Arc<Source>,
    pub sheet: Sheet,
}

pub(super) struct TableFiles<'a> {
    fetch: &'a mut Fetch<'a>,
    fetched: BTreeMap<Role, DataFile>,
}

impl<'a> TableFiles<'a> {
    pub(super) fn new(fetch: &'a mut Fetch<'a>) -> Self {
        Self { fetch, fetched: BTreeMap::new() }
    }

    /// The table whose path `entry` gives.
    pub(super) fn open(&mut self, role: Role, entry: Entry) -> Checked<TableFile> {
        let written = entry.text()?.trim().replace('\\', "/");
        let name = shown_name(&written);
        let bytes = (self.fetch)(role, &written)
            .map_err(|error| entry.report(format!("cannot read `{name}`: {error}; {}", advice(&written))))?;
        let decoded = decode(&bytes);
        self.fetched.insert(role, DataFile { written: written.clone(), bytes });

        let text = decoded.map_err(|fault| entry.context.log.report(Remark::on_file(name, fault)))?;
        let source = Arc::new(Source::new(name, text));
        Ok(TableFile { sheet: Sheet::parse(&source), source })
    }

    pub(super) fn into_fetched(self) -> BTreeMap<Role, DataFile> {
        self.fetched
    }
}

/// Messages go into reports, so they leave out the folders of an absolute path.
fn shown_name(written: &str) -> &str {
    match written.rsplit_once('/') {
        Some((_, file_name)) if Path::new(written).has_root() => file_name,
        _ => written,
    }
}

fn advice(written: &str) -> &'static str {
    if written.contains(char::is_control) {
        "in double quotes `\\t` is a tab and `\\n` a new line, so write the path with `/`"
    } else {
        "paths start from the experiment file's folder"
    }
}
