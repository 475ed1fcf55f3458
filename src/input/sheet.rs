//! Tables as spreadsheets export them: any common separator, stray spaces, titles and empty rows.

use super::{DecimalMark, Source, plain_number};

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
}

/// An ambiguous number counts too.
fn is_number(cell: &str) -> bool {
    DecimalMark::Comma.normalised(cell).ok().is_none_or(|text| plain_number(&text).is_some())
}

#[derive(Debug)]
pub(crate) struct Sheet {
    pub records: Vec<Record>,
    pub decimal_mark: DecimalMark,
}

impl Sheet {
    pub(crate) fn parse(source: &Source) -> Self {
        // A comma comes last, since it may be the decimal mark between any of the others.
        let splits_most = |separator: &u8| {
            let sample: Vec<Record> =
                records(&source.text, *separator).filter(|record| !record.is_comment()).take(200).collect();
            2 * sample
                .iter()
                .filter(|record| record.cells.iter().filter(|cell| !cell.is_empty()).count() > 1)
                .count()
                >= sample.len()
                && sample.last().is_some_and(|last| last.cells.len() > 1 || !last.has_number())
        };
        let separator = [b';', b'\t', b'|'].into_iter().find(splits_most).unwrap_or(b',');
        let is_hint =
            |record: &Record| record.line == 1 && record.cells[0].to_lowercase().starts_with("sep=");
        let mut records: Vec<Record> =
            records(&source.text, separator).filter(|record| !is_hint(record)).collect();

        // A table may start some columns in.
        let indent = |record: &Record| record.cells.iter().take_while(|cell| cell.is_empty()).count();
        let margin = records.iter().filter(|record| record.cells.len() > 1).map(indent).min().unwrap_or(0);
        records
            .iter_mut()
            .filter(|record| record.cells.len() > 1)
            .for_each(|record| drop(record.cells.drain(..margin)));

        let cells = || records.iter().flat_map(|record| &record.cells);
        let shows = |mark| cells().any(|cell| DecimalMark::shown_by(cell) == Some(mark));
        let has_commas = separator != b',' && cells().any(|cell| cell.contains(','));
        let decimal_mark = match (shows(DecimalMark::Point), shows(DecimalMark::Comma)) {
            (true, false) => DecimalMark::Point,
            (false, true) => DecimalMark::Comma,
            (false, false) if separator == b';' && has_commas => DecimalMark::Comma,
            (false, false) if separator != b';' => DecimalMark::Point,
            _ => DecimalMark::Unknown,
        };
        Self { records, decimal_mark }
    }
}

fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Valid UTF-8 in memory, with rows of any length allowed, leaves the reader no way to fail.
    reader.into_records().flatten().filter_map(|record| {
        let unquoted = |cell: &str| {
            cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).trim().to_owned()
        };
        let mut cells: Vec<String> = record.iter().map(|cell| unquoted(cell.trim())).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        // The reader gives the position before the blank lines that it skipped.
        let position = record.position()?;
        let skipped =
            text.as_bytes()[position.byte() as usize..].iter().take_while(|&&byte| byte == b'\n').count();
        Some(Record { line: position.line() as usize + skipped, cells })
    })
}
