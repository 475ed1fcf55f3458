//! Tables as text: any common separator, stray spaces, titles and empty rows.

use super::number::{DecimalMark, is_number};
use super::remark::{Remark, Source};
use super::sheet::{Record, Sheet};
use super::spaced;

/// The rows from which the separator is guessed. Empirical: far more than any title takes.
const SAMPLE_ROWS: usize = 200;

pub(crate) fn parse_table(source: &Source) -> Result<Sheet, Remark> {
    let text = &source.text;
    // A comma comes last, since it may be the decimal mark between any of the others.
    let separator = [b';', b'\t', b'|'].into_iter().find(|&separator| splits_most_rows(text, separator));
    let mut sheet = match separator {
        None if spaced::suits(text) => spaced::split(text),
        _ => split(text, separator.unwrap_or(b','), usize::MAX).map_err(|line| {
            source.remark(line, "a quote opens here and takes in the rows below; close it, or remove it")
        })?,
    };
    sheet.remove_margin();
    sheet.decimal_mark = guess_decimal_mark(&sheet, separator == Some(b';'));
    Ok(sheet)
}

/// Whether `separator` splits at least half of the first rows, the last of them too if that is data.
fn splits_most_rows(text: &str, separator: u8) -> bool {
    let Ok(sheet) = split(text, separator, SAMPLE_ROWS) else {
        // The quote will be reported whichever is chosen.
        return text.lines().next().is_some_and(|line| line.as_bytes().contains(&separator));
    };
    let sample: Vec<Record> = sheet.records().filter(|record| !record.is_comment()).collect();
    let Some(last) = sample.last() else { return false };
    let split = sample.iter().filter(|record| record.filled_cells().count() > 1).count();
    2 * split >= sample.len() && (last.width() > 1 || !last.has_number())
}

/// The mark that the numbers prove, or else the one that usually goes with the separator.
fn guess_decimal_mark(sheet: &Sheet, has_semicolons: bool) -> DecimalMark {
    let has_comma = sheet.text().contains(',');
    if !has_comma && !has_semicolons {
        return DecimalMark::Point;
    }
    match DecimalMark::proved_by(sheet.records().flat_map(Record::cells)) {
        Some(mark) => mark,
        None if !has_semicolons => DecimalMark::Point,
        None if has_comma => DecimalMark::Comma,
        None => DecimalMark::Unknown,
    }
}

/// The first `most` rows that are no comments, or the line of a quote that is left open.
fn split(text: &str, separator: u8, most: usize) -> Result<Sheet, usize> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let mut sheet = Sheet::new();
    let mut row = csv::StringRecord::new();
    let mut count = 0;
    // Valid UTF-8 in memory, with rows of any length allowed, leaves the reader no way to fail.
    while count < most && matches!(reader.read_record(&mut row), Ok(true)) {
        let Some(start) = row.position() else { continue };
        let written = &text.as_bytes()[start.byte() as usize..reader.position().byte() as usize];
        // The reader gives the position before the blank lines that it skipped.
        let line = start.line() as usize + written.iter().take_while(|&&byte| byte == b'\n').count();
        if row.as_slice().contains('\n') && has_open_quote(written, &row, separator) {
            return Err(line);
        }
        let is_separator_hint = line == 1 && row[0].to_lowercase().starts_with("sep=");
        if !is_separator_hint {
            sheet.push(line, row.iter().map(unquoted));
        }
        count += usize::from(!row[0].starts_with('#'));
    }
    Ok(sheet)
}

/// A cell may hold a line break, but not rows of numbers.
fn has_open_quote(written: &[u8], row: &csv::StringRecord, separator: u8) -> bool {
    let separator = char::from(separator);
    let is_row = |line: &str| line.contains(separator) && line.split(separator).any(is_number);
    let quotes = written.iter().filter(|&&byte| byte == b'"').count();
    quotes % 2 == 1 || row.iter().any(|cell| cell.lines().skip(1).any(is_row))
}

/// The reader leaves the quotes on a cell that begins with a space.
pub(super) fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) => inside.trim(),
        None => cell,
    }
}
