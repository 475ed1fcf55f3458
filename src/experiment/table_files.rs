//! Fetches the tables that an experiment names, and keeps their bytes for the archive.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use super::fields::Entry;
use super::log::Checked;
use crate::input::{Bytes, Remark, Sheet, Source, decode, is_workbook, parse_table, read_workbook};

const NO_SHEETS: &str = "only a workbook has sheets, and this file is text; remove `sheet`";

/// What an experiment uses a table for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) enum Role {
    Layers,
    /// The initial state of the layers that give none.
    Initial,
    /// That of one layer, counted from 1.
    InitialOf(usize),
    Left,
    Right,
    /// A second series at an end, by its whole key, such as `left.transfer`.
    AtEnd(String),
    Series(String),
    /// A set of measurements, counted from 1.
    Measured(usize),
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Layers => f.write_str("layers"),
            Self::Initial => f.write_str("initial"),
            Self::InitialOf(layer) => write!(f, "initial.{layer}"),
            Self::Left => f.write_str("left"),
            Self::Right => f.write_str("right"),
            Self::AtEnd(key) => f.write_str(key),
            Self::Series(name) => write!(f, "series.{name}"),
            Self::Measured(number) => write!(f, "measured.{number}"),
        }
    }
}

impl From<Role> for String {
    fn from(role: Role) -> Self {
        role.to_string()
    }
}

impl TryFrom<String> for Role {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let role = match name.split_once('.') {
            Some(("initial", layer)) => layer.parse().ok().map(Self::InitialOf),
            Some(("left" | "right", _)) => Some(Self::AtEnd(name.clone())),
            Some(("measured", number)) => number.parse().ok().map(Self::Measured),
            Some(("series", name)) => Some(Self::Series(name.to_owned())),
            _ => [Self::Layers, Self::Initial, Self::Left, Self::Right]
                .into_iter()
                .find(|role| role.to_string() == name),
        };
        role.ok_or_else(|| format!("unknown role `{name}`"))
    }
}

/// Gives the bytes of a table, from its role and its path as written.
pub(crate) type Fetch<'a> = dyn FnMut(&Role, &str) -> io::Result<Bytes> + 'a;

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

impl TableFile {
    pub(super) fn parse(path: &str, bytes: &[u8], sheet: Option<&str>) -> Result<Self, Remark> {
        match sheet {
            _ if is_workbook(bytes) => parse_workbook(path, bytes, sheet),
            Some(_) => Err(on_whole(path, NO_SHEETS)),
            None => parse_text(path, bytes),
        }
    }

    /// The file's name, with that of the sheet if it has any.
    pub(super) fn name(&self) -> String {
        match &self.sheet.name {
            Some(sheet) => format!("{}, sheet “{sheet}”", self.source.name),
            None => self.source.name.clone(),
        }
    }
}

pub(super) struct TableFiles<'a> {
    fetch: &'a mut Fetch<'a>,
    fetched: BTreeMap<Role, DataFile>,
    /// By path and sheet, since one log often serves several series.
    parsed: BTreeMap<(String, Option<String>), Arc<TableFile>>,
}

impl<'a> TableFiles<'a> {
    pub(super) fn new(fetch: &'a mut Fetch<'a>) -> Self {
        Self { fetch, fetched: BTreeMap::new(), parsed: BTreeMap::new() }
    }

    /// The table at `path`, from this `sheet` if it is a workbook.
    pub(super) fn open(&mut self, role: &Role, path: Entry, sheet: Option<Entry>) -> Checked<Arc<TableFile>> {
        let written = path.text()?.trim().replace('\\', "/");
        let bytes = self.bytes(role, &written).map_err(|error| {
            let name = Source::at_path(&written, String::new()).name;
            path.report(format!("cannot read `{name}`: {error}; {}", advice(&written)))
        })?;
        self.fetched.insert(role.clone(), DataFile { written: written.clone(), bytes: bytes.clone() });

        let sheet_name = sheet.map(Entry::text).transpose()?;
        let key = (written, sheet_name.map(str::to_owned));
        if let Some(table) = self.parsed.get(&key) {
            return Ok(Arc::clone(table));
        }
        if let Some(sheet) = sheet.filter(|_| !is_workbook(&bytes)) {
            return Err(sheet.report(NO_SHEETS));
        }
        let table = TableFile::parse(&key.0, &bytes, sheet_name);
        let table = Arc::new(table.map_err(|mistake| path.context.log.report(mistake))?);
        self.parsed.insert(key, Arc::clone(&table));
        Ok(table)
    }

    fn bytes(&mut self, role: &Role, written: &str) -> io::Result<Bytes> {
        match self.fetched.values().find(|file| file.written == written) {
            Some(file) => Ok(file.bytes.clone()),
            None => (self.fetch)(role, written),
        }
    }

    pub(super) fn into_fetched(self) -> BTreeMap<Role, DataFile> {
        self.fetched
    }
}

fn parse_text(path: &str, bytes: &[u8]) -> Result<TableFile, Remark> {
    let source = Source::at_path(path, decode(bytes).map_err(|fault| on_whole(path, fault))?);
    Ok(TableFile { sheet: parse_table(&source)?, source: Arc::new(source) })
}

fn parse_workbook(path: &str, bytes: &[u8], sheet: Option<&str>) -> Result<TableFile, Remark> {
    let sheet = read_workbook(bytes, sheet).map_err(|fault| on_whole(path, fault))?;
    Ok(TableFile { source: Arc::new(Source::at_path(path, sheet.as_lines())), sheet })
}

fn on_whole(path: &str, fault: impl ToString) -> Remark {
    Source::at_path(path, String::new()).remark(0, fault)
}

fn advice(written: &str) -> &'static str {
    if written.contains(char::is_control) {
        "in double quotes `\\t` is a tab and `\\n` a new line, so write the path with `/`"
    } else {
        "paths start from the experiment file's folder"
    }
}
