//! A sheet of an Excel or OpenDocument workbook, with its cells as text that loses nothing.

use std::io::Cursor;

use calamine::{Data, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Xlsx};

use super::clock::{DAY, HOUR, MINUTE};
use super::sheet::{Record, Sheet};
use super::unpacking::{Kind, damaged, inspect, too_large};
use crate::limits::{MAX_CELLS, MAX_TABLE_SIZE};
use crate::text::{listed, unknown};

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// That of .xls files, and of any workbook with a password.
const COMPOUND_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
/// A date cell below this many days is a time of day or a duration, since nobody logged anything in 1900.
const DAYS_OF_FIRST_YEAR: f64 = 366.0;
/// Excel keeps times to this many parts of a second.
const MILLISECONDS: f64 = 1000.0;
/// Stands in a cell whose formula has never been computed.
const UNCOMPUTED: &str = "#UNCOMPUTED!";

pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_SIGNATURE)
}

/// The `wanted` sheet, by name or by number from 1; or else the only one with numbers.
pub(crate) fn read_workbook(bytes: &[u8], wanted: Option<&str>) -> Result<Sheet, String> {
    let mut book = Book::open(bytes)?;
    let all = book.sheets().to_vec();
    if let Some(wanted) = wanted {
        let by_name =
            all.iter().find(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        let by_number = || all.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        return match by_name.or_else(by_number) {
            Some(sheet) => book.read(&sheet.name),
            None => Err(unknown("sheet", wanted, all.iter().map(|sheet| sheet.name.as_str()))),
        };
    }
    let mut found = None;
    let mut names = Vec::new();
    for listed in all.iter().filter(|sheet| sheet.typ == SheetType::WorkSheet) {
        if listed.visible == SheetVisible::Visible {
            let sheet = book.read(&listed.name)?;
            if sheet.records().any(Record::has_number) {
                names.push(format!("`{}`", listed.name));
                found = Some(sheet);
            }
        }
    }
    if names.len() > 1 {
        return Err(format!("the sheets {} all hold numbers; pick one with `sheet`", listed(&names)));
    }
    found.ok_or_else(|| "no sheet of the workbook holds any number".to_owned())
}

impl Sheet {
    /// A line for each row of a workbook's sheet, for messages to quote.
    pub(crate) fn as_lines(&self) -> String {
        let mut text = String::new();
        let mut line = 1;
        for record in self.records() {
            text += &"\n".repeat(record.line.saturating_sub(line));
            line = record.line;
            text += &record.cells().collect::<Vec<_>>().join(", ").replace('\n', " ");
        }
        text
    }

    /// What is wrong with a cell that should have been computed, if it is one.
    pub(crate) fn fault_of_computed(cell: &str) -> Option<String> {
        if cell == UNCOMPUTED {
            let advice = "open the workbook in a spreadsheet program, and save it";
            Some(format!("a cell has a formula but no stored value; {advice}"))
        } else if cell.starts_with('#') && cell.ends_with(['!', '?']) {
            Some(format!("a cell's formula gave {cell}; mend it in the spreadsheet"))
        } else {
            None
        }
    }
}

enum Book<'a> {
    Excel(Box<Xlsx<Cursor<&'a [u8]>>>),
    OpenDocument(Box<Ods<Cursor<&'a [u8]>>>),
}

impl<'a> Book<'a> {
    fn open(bytes: &'a [u8]) -> Result<Self, String> {
        if bytes.starts_with(COMPOUND_SIGNATURE) {
            return Err(damaged("it is an old .xls file, or has a password"));
        }
        Ok(match inspect(bytes)? {
            Kind::Excel => Self::Excel(Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?)),
            Kind::OpenDocument => {
                Self::OpenDocument(Box::new(Ods::new(Cursor::new(bytes)).map_err(damaged)?))
            }
        })
    }

    fn sheets(&self) -> &[calamine::Sheet] {
        match self {
            Self::Excel(book) => book.sheets_metadata(),
            Self::OpenDocument(book) => book.sheets_metadata(),
        }
    }

    fn read(&mut self, name: &str) -> Result<Sheet, String> {
        let mut rows = Rows { sheet: Sheet::new(), index: 0, cells: Vec::new(), bytes: 0 };
        match self {
            // Cell by cell, since two in opposite corners would span billions.
            Self::Excel(book) => {
                let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    rows.add(cell.pos, &cell.value.into(), cell.formula.is_some())?;
                }
            }
            Self::OpenDocument(book) => {
                let values = book.worksheet_range(name).map_err(damaged)?;
                let formulas = book.worksheet_formula(name).map_err(damaged)?;
                let ends = [values.end(), formulas.end()].map(Option::unwrap_or_default);
                for row in 0..=ends[0].0.max(ends[1].0) {
                    for column in 0..=ends[0].1.max(ends[1].1) {
                        let place = (row, column);
                        let has_formula =
                            formulas.get_value(place).is_some_and(|formula| !formula.is_empty());
                        rows.add(place, values.get_value(place).unwrap_or(&Data::Empty), has_formula)?;
                    }
                }
            }
        }
        rows.end_row();
        let mut sheet = rows.sheet;
        sheet.remove_margin();
        sheet.name = Some(name.to_owned());
        Ok(sheet)
    }
}

/// Gathers cells, which come row by row.
struct Rows {
    sheet: Sheet,
    /// The present row, from 0, and its cells so far.
    index: u32,
    cells: Vec<String>,
    bytes: usize,
}

impl Rows {
    fn add(&mut self, (row, column): (u32, u32), value: &Data, has_formula: bool) -> Result<(), String> {
        let text = match value {
            Data::Empty if has_formula => UNCOMPUTED.to_owned(),
            Data::Empty => return Ok(()),
            value => cell_text(value),
        };
        if row != self.index {
            self.end_row();
            self.index = row;
        }
        let column = column as usize;
        self.bytes += text.len();
        let cells = (self.sheet.cell_count() + column).max(row as usize);
        if cells > MAX_CELLS || self.bytes as u64 > MAX_TABLE_SIZE {
            return Err(too_large());
        }
        self.cells.resize(self.cells.len().max(column + 1), String::new());
        self.cells[column] = text;
        Ok(())
    }

    fn end_row(&mut self) {
        self.sheet.push(self.index as usize + 1, self.cells.iter().map(|cell| cell.trim()));
        self.cells.clear();
    }
}

fn cell_text(value: &Data) -> String {
    match value {
        Data::DateTime(time) => date_text(time),
        // "PT06H30M00S"
        Data::DurationIso(duration) => duration.replace(['P', 'T', 'S'], "").replace(['H', 'M'], ":"),
        value => value.to_string(),
    }
}

fn date_text(time: &ExcelDateTime) -> String {
    if time.is_duration() || time.as_f64() < DAYS_OF_FIRST_YEAR {
        let seconds = (time.as_f64() * DAY * MILLISECONDS).round() / MILLISECONDS;
        let minutes = (seconds % HOUR / MINUTE).floor();
        return format!("{}:{minutes:02}:{:06.3}", (seconds / HOUR).floor(), seconds % MINUTE);
    }
    match time.to_ymd_hms_milli() {
        (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, second, milli) => {
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
    }
}
