//! Refuses a workbook that would unpack beyond the limits, before anything is set aside for it.

use std::io::{self, BufReader, Cursor, Read};

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::file::MEBIBYTE;
use crate::limits::{MAX_CELLS, MAX_TABLE_SIZE};

/// The part of an OpenDocument file that holds its cells.
const OPEN_DOCUMENT_CELLS: &str = "content.xml";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Excel,
    OpenDocument,
}

pub(super) fn too_large() -> String {
    format!(
        "the workbook unpacks beyond the limit of {} MiB or {MAX_CELLS} cells; keep only the sheet and the \
         columns that are needed",
        MAX_TABLE_SIZE / MEBIBYTE
    )
}

pub(super) fn damaged(fault: impl ToString) -> String {
    format!("this is not a workbook that can be read ({}); save it again as .xlsx or .ods", fault.to_string())
}

/// The kind of a workbook that is within the limits.
pub(super) fn inspect(bytes: &[u8]) -> Result<Kind, String> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut declared: u64 = 0;
    for index in 0..archive.len() {
        declared = declared.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if declared > MAX_TABLE_SIZE {
        return Err(too_large());
    }
    // The declared sizes may be false.
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let size = part.size();
        if io::copy(&mut part.take(size + 1), &mut io::sink()).map_err(damaged)? > size {
            return Err(damaged("a part is longer than it says"));
        }
    }
    let Ok(cells) = archive.by_name(OPEN_DOCUMENT_CELLS) else { return Ok(Kind::Excel) };
    check_repeats(cells)?;
    Ok(Kind::OpenDocument)
}

/// OpenDocument can repeat a row or a cell any number of times, and the reader fills the whole rectangle.
fn check_repeats(cells: impl Read) -> Result<(), String> {
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(cells));
    let mut buffer = Vec::new();
    let mut extent = Extent::default();
    loop {
        let before = reader.buffer_position();
        let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
        let length = (reader.buffer_position() - before) as f64;
        match event {
            Event::Start(tag) | Event::Empty(tag) => extent.open(&tag, length),
            Event::Eof => return Ok(()),
            _ => extent.add_text(length),
        }
        if extent.cells() > MAX_CELLS as f64 || extent.bytes > MAX_TABLE_SIZE as f64 {
            return Err(too_large());
        }
        buffer.clear();
    }
}

/// How far the filled cells reach. The counts are floats, which no repeat can overflow.
#[derive(Default)]
struct Extent {
    cells_of_earlier_sheets: f64,
    /// Up to the last filled row and column of this sheet.
    height: f64,
    width: f64,
    /// Up to the end of the present row and cell.
    row: f64,
    column: f64,
    row_repeats: f64,
    /// Of the present cell; 0 if it is empty.
    copies: f64,
    bytes: f64,
}

impl Extent {
    fn cells(&self) -> f64 {
        self.cells_of_earlier_sheets + self.height * self.width
    }

    fn add_text(&mut self, length: f64) {
        self.bytes += self.copies * length;
    }

    fn open(&mut self, tag: &BytesStart, length: f64) {
        match tag.local_name().as_ref() {
            "table" => {
                *self = Self { cells_of_earlier_sheets: self.cells(), bytes: self.bytes, ..Self::default() };
            }
            "table-row" => {
                self.row_repeats = count(tag, "table:number-rows-repeated");
                self.row += self.row_repeats;
                self.column = 0.0;
                self.copies = 0.0;
            }
            "table-cell" | "covered-table-cell" => {
                let repeats = count(tag, "table:number-columns-repeated");
                self.column += repeats;
                self.copies = 0.0;
                let holds_something = |key: &str| key.starts_with("office:") || key == "table:formula";
                if tag.attributes().flatten().any(|attribute| holds_something(attribute.key.as_ref())) {
                    self.copies = repeats * self.row_repeats;
                    self.height = self.row;
                    self.width = self.width.max(self.column);
                }
            }
            // A run of spaces.
            "s" => self.add_text(count(tag, "text:c")),
            _ => {}
        }
        self.add_text(length);
    }
}

/// An attribute that counts, and is 1 if absent.
fn count(tag: &BytesStart, name: &str) -> f64 {
    match tag.try_get_attribute(name) {
        Ok(Some(attribute)) => attribute.value.trim().parse::<u64>().map_or(f64::MAX, |count| count as f64),
        _ => 1.0,
    }
}
