//! Fetches the tables that an experiment names, and keeps the log of what is wrong.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;
use std::path::Path;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::fields::Entry;
use crate::input::{Bytes, Remark, Sheet, Source, decode};
use crate::problem::Series;

/// More mistakes than this in one experiment are counted but not shown.
const MAX_SHOWN: usize = 40;

/// What an experiment uses a table for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Role {
    Layers,
    Left,
    Right,
}

/// Gives the bytes of a table, from its role and its path as written.
pub(crate) type Fetch<'a> = dyn Fn(Role, &str) -> io::Result<Bytes> + 'a;

#[derive(Clone, Debug)]
pub(crate) struct DataFile {
    /// The path as the experiment file gives it.
    pub written: String,
    pub bytes: Bytes,
}

#[derive(Debug, Default)]
pub(super) struct Log {
    mistakes: RefCell<Vec<Remark>>,
    notes: RefCell<Vec<Remark>>,
}

impl Log {
    /// Records a mistake. The `None` lets a reader give up on one value and go on to the next.
    pub(super) fn fail<T>(&self, remark: Remark) -> Option<T> {
        self.mistakes.borrow_mut().push(remark);
        None
    }

    pub(super) fn note(&self, remark: Remark) {
        self.notes.borrow_mut().push(remark);
    }

    pub(super) fn has_mistakes(&self) -> bool {
        !self.mistakes.borrow().is_empty()
    }

    /// The mistakes and the notes, each in the order of their lines.
    pub(super) fn finish(self) -> (Vec<Remark>, Vec<Remark>) {
        let tidy = |remarks: RefCell<Vec<Remark>>| {
            let mut remarks = remarks.into_inner();
            remarks.sort();
            remarks.dedup();
            if let Some(hidden) = remarks.get(MAX_SHOWN) {
                let summary =
                    Remark::on_file(&hidden.file, format!("and {} more", remarks.len() - MAX_SHOWN));
                remarks.splice(MAX_SHOWN.., [summary]);
            }
            remarks
        };
        (tidy(self.mistakes), tidy(self.notes))
    }
}

/// A table file, parsed.
pub(super) struct TableFile {
    pub source: Source,
    pub sheet: Sheet,
}

pub(super) struct Reader<'a> {
    fetch: &'a Fetch<'a>,
    log: &'a Log,
    files: RefCell<BTreeMap<Role, DataFile>>,
    /// A sweep reads the problem many times, and each table once.
    parsed: RefCell<BTreeMap<Role, Rc<TableFile>>>,
    /// Each series with the place of its last row.
    pub series: RefCell<BTreeMap<Role, (Series, Remark)>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(fetch: &'a Fetch, log: &'a Log) -> Self {
        Self { fetch, log, files: RefCell::default(), parsed: RefCell::default(), series: RefCell::default() }
    }

    /// The table whose path `entry` gives.
    pub(super) fn table(&self, role: Role, entry: Entry) -> Option<Rc<TableFile>> {
        if let Some(table) = self.parsed.borrow().get(&role) {
            return Some(Rc::clone(table));
        }
        let written = entry.text()?.trim().replace('\\', "/");
        let name = if Path::new(&written).has_root() { written.rsplit('/').next()? } else { &written };
        let bytes = match (self.fetch)(role, &written) {
            Ok(bytes) => bytes,
            Err(error) => {
                let advice = if written.contains(char::is_control) {
                    "in double quotes `\\t` is a tab and `\\n` a new line, so write the path with `/`"
                } else {
                    "paths start from the experiment file's folder"
                };
                return entry.fail(format!("cannot read `{name}`: {error}; {advice}"));
            }
        };
        let text = decode(&bytes);
        self.files.borrow_mut().insert(role, DataFile { written: written.clone(), bytes });
        let source =
            Source::new(name, text.map_or_else(|fault| self.log.fail(Remark::on_file(name, fault)), Some)?);
        let table = Rc::new(TableFile { sheet: Sheet::parse(&source), source });
        self.parsed.borrow_mut().insert(role, Rc::clone(&table));
        Some(table)
    }

    pub(super) fn check_series_reach(&self, time: f64) {
        for (series, last_row) in self.series.borrow().values() {
            if let Err(fault) = series.check_reaches(time) {
                self.log.fail::<()>(last_row.saying(fault));
            }
        }
    }

    pub(super) fn into_files(self) -> BTreeMap<Role, DataFile> {
        self.files.into_inner()
    }
}
