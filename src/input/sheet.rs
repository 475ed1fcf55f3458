//! Tables as spreadsheets export them: any common separator, stray spaces, titles and empty rows.

use super::number::{DecimalMark, plain_number};
use super::remark::Source;

/// The rows from which the separator is guessed. Empirical: far more than any title takes.
const SAMPLE_ROWS: usize = 200;

/// A row that is not empty.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<String>,
}

impl Record {
    pub(crate) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_number(cell))
    }

    /// Such a row is data, and never a title or a header.
    pub(crate) fn starts_with_number(&self) -> bool {
        self.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell))
    }

    pub(crate) fn is_comment(&self) -> bool {
        self.cells[0].starts_with('#') && !self.has_number()
    }

    /// Excel's `sep=;` on the first line.
    fn is_separator_hint(&self) -> bool {
        self.line == 1 && self.cells[0].to_lowercase().starts_with("sep=")
    }

    fn filled_cells(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    fn leading_empty_cells(&self) -> usize {
        self.cells.iter().take_while(|cell| cell.is_empty()).count()
    }
}

/// An ambiguous number counts too.
fn is_number(cell: &str) -> bool {
    match DecimalMark::Comma.normalised(cell) {
        Ok(text) => plain_number(&text).is_some(),
        Err(_) => true,
    }
}

#[derive(Debug)]
pub(crate) struct Sheet {
    pub records: Vec<Record>,
    pub decimal_mark: DecimalMark,
}

impl Sheet {
    pub(crate) fn parse(source: &Source) -> Self {
        let separator = guess_separator(&source.text);
        let mut records: Vec<Record> =
            records(&source.text, separator).filter(|record| !record.is_separator_hint()).collect();
        remove_margin(&mut records);
        let decimal_mark = guess_decimal_mark(&records, separator);
        Self { records, decimal_mark }
    }
}

fn guess_separator(text: &str) -> u8 {
    // A comma comes last, since it may be the decimal mark between any of the others.
    for separator in [b';', b'\t', b'|'] {
        if splits_most_rows(text, separator) {
            return separator;
        }
    }
    b','
}

/// Whether `separator` splits at least half of the first rows, the last of them too if that is data.
fn splits_most_rows(text: &str, separator: u8) -> bool {
    let sample: Vec<Record> =
        records(text, separator).filter(|record| !record.is_comment()).take(SAMPLE_ROWS).collect();
    let Some(last) = sample.last() else { return false };
    let split = sample.iter().filter(|record| record.filled_cells() > 1).count();
    2 * split >= sample.len() && (last.cells.len() > 1 || !last.has_number())
}

/// A table may start some columns in, below titles that do not.
fn remove_margin(records: &mut [Record]) {
    let is_wide = |record: &Record| record.cells.len() > 1;
    let margin = records.iter().filter(|record| is_wide(record)).map(Record::leading_empty_cells).min();
    let Some(margin) = margin else { return };
    for record in records {
        if is_wide(record) {
            record.cells.drain(..margin);
        }
    }
}

/// The mark that the numbers prove, or else the one that usually goes with the separator.
fn guess_decimal_mark(records: &[Record], separator: u8) -> DecimalMark {
    let cells = || records.iter().flat_map(|record| &record.cells);
    let shows = |mark| cells().any(|cell| DecimalMark::shown_by(cell) == Some(mark));
    match (shows(DecimalMark::Point), shows(DecimalMark::Comma)) {
        (true, false) => DecimalMark::Point,
        (false, true) => DecimalMark::Comma,
        (true, true) => DecimalMark::Unknown,
        (false, false) if separator != b';' => DecimalMark::Point,
        (false, false) if cells().any(|cell| cell.contains(',')) => DecimalMark::Comma,
        (false, false) => DecimalMark::Unknown,
    }
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Valid UTF-8 in memory, with rows of any length allowed, leaves the reader no way to fail.
    reader.into_records().flatten().filter_map(|row| record(text, &row))
}

/// `None` for a row that is empty.
fn record(text: &str, row: &csv::StringRecord) -> Option<Record> {
    let mut cells: Vec<String> = row.iter().map(|cell| unquoted(cell).to_owned()).collect();
    let last_filled = cells.iter().rposition(|cell| !cell.is_empty())?;
    cells.truncate(last_filled + 1);

    // The reader gives the position before the blank lines that it skipped.
    let position = row.position()?;
    let onwards = &text.as_bytes()[position.byte() as usize..];
    let skipped = onwards.iter().take_while(|&&byte| byte == b'\n').count();
    Some(Record { line: position.line() as usize + skipped, cells })
}

/// The reader leaves the quotes on a cell that begins with a space.
fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) => inside.trim(),
        None => cell,
    }
}
