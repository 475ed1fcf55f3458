//! A table's cells, whichever kind of file they came from.

use super::number::{DecimalMark, is_number};

/// What programs write for a value that is not there, in any case.
const BLANKS: [&str; 7] = ["nan", "-nan", "na", "n/a", "#n/a", "<na>", "null"];

/// Whether a cell is empty, or says that it has no value.
pub(crate) fn is_blank(cell: &str) -> bool {
    cell.is_empty() || BLANKS.iter().any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// The cells lie end to end in one string, since a log has millions.
#[derive(Debug)]
pub(crate) struct Sheet {
    text: String,
    /// Where each cell starts in `text`, and then where the last one ends.
    bounds: Vec<u32>,
    rows: Vec<Span>,
    pub decimal_mark: DecimalMark,
    /// Whether spaces part the columns, so that an empty cell leaves no trace.
    pub is_spaced: bool,
    /// The name of a workbook's sheet.
    pub name: Option<String>,
}

/// A row's cells, as places in [`Sheet::bounds`].
#[derive(Clone, Copy, Debug)]
struct Span {
    line: u32,
    first: u32,
    end: u32,
}

impl Sheet {
    pub(super) fn new() -> Self {
        Self {
            text: String::new(),
            bounds: vec![0],
            rows: Vec::new(),
            decimal_mark: DecimalMark::Point,
            is_spaced: false,
            name: None,
        }
    }

    /// Adds a row without the empty cells at its end, unless it has no others.
    pub(super) fn push<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str>) {
        let first = self.cell_count();
        let mut end = first;
        for cell in cells {
            self.text += cell;
            self.bounds.push(self.text.len() as u32);
            if !cell.is_empty() {
                end = self.cell_count();
            }
        }
        self.bounds.truncate(end + 1);
        if end > first {
            self.rows.push(Span { line: line as u32, first: first as u32, end: end as u32 });
        }
    }

    pub(super) fn cell_count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// All the cells, run together.
    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// The rows that are not empty.
    pub(crate) fn records(&self) -> impl DoubleEndedIterator<Item = Record<'_>> + ExactSizeIterator + Clone {
        self.rows.iter().map(|&span| self.record(span))
    }

    fn record(&self, Span { line, first, end }: Span) -> Record<'_> {
        Record { line: line as usize, text: &self.text, bounds: &self.bounds[first as usize..=end as usize] }
    }

    /// A table may start some columns in, below titles that do not.
    pub(super) fn remove_margin(&mut self) {
        let is_wide = |span: &Span| span.end - span.first > 1;
        let indent = |&span: &Span| self.record(span).cells().take_while(|cell| cell.is_empty()).count();
        let Some(margin) = self.rows.iter().filter(|span| is_wide(span)).map(indent).min() else { return };
        for span in self.rows.iter_mut().filter(|span| is_wide(span)) {
            span.first += margin as u32;
        }
    }
}

/// A row that is not empty. Its cells are trimmed, and the last one is filled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record<'a> {
    pub line: usize,
    text: &'a str,
    bounds: &'a [u32],
}

impl<'a> Record<'a> {
    pub(crate) fn width(self) -> usize {
        self.bounds.len() - 1
    }

    /// Empty beyond the last.
    pub(crate) fn cell(self, column: usize) -> &'a str {
        match self.bounds.get(column..column + 2) {
            Some(&[start, end]) => &self.text[start as usize..end as usize],
            _ => "",
        }
    }

    pub(crate) fn cells(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.width()).map(move |column| self.cell(column))
    }

    pub(crate) fn filled_cells(self) -> impl Iterator<Item = &'a str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    pub(crate) fn has_number(self) -> bool {
        self.cells().any(is_number)
    }

    /// Such a row is data, and never a title or a header.
    pub(crate) fn starts_with_number(self) -> bool {
        self.filled_cells().next().is_some_and(is_number)
    }

    pub(crate) fn is_comment(self) -> bool {
        self.cell(0).starts_with('#') && !self.has_number()
    }
}
