//! One model of a table, for HTML, Markdown and LaTeX alike.

use std::collections::HashMap;

use serde::Serialize;

use super::claims::{computed_text, tolerance_text};
use crate::markup::escape_markdown;
use crate::markup::number::Notation;
use crate::results::{Basis, Finding, Row, Verdict};
use crate::table::{AnyColumn, Cell, Role, Table};

#[derive(Clone, Debug, Default, Serialize)]
pub(in crate::report) struct Grid {
    /// Headings that span columns; empty if there are none.
    pub groups: Vec<Group>,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Entry>>,
    /// Rows beyond those shown.
    pub omitted: usize,
    pub has_claims: bool,
    /// What the marks of the claims mean.
    pub legend: String,
    /// The characters in the longest entry of each column, added up.
    pub width: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Group {
    pub text: String,
    /// The first and last column, counted from 1.
    pub first: usize,
    pub last: usize,
}

#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Column {
    pub text: String,
    /// The heading of the group that it is in, for a format without spans.
    pub group: String,
    pub is_numeric: bool,
}

#[derive(Clone, Debug, Default, Serialize)]
pub(in crate::report) struct Entry {
    /// Markdown, or a typeset number.
    pub text: String,
    pub is_number: bool,
    pub claims: Vec<Mark>,
}

/// A claim as a cell shows it.
#[derive(Clone, Debug, Serialize)]
pub(in crate::report) struct Mark {
    /// Its index among all findings.
    pub index: usize,
    pub verdict: &'static str,
    pub symbol: &'static str,
    pub printed: String,
    /// The tolerance that it needed, and the value that it was judged on if that is not the cell's.
    pub note: String,
    /// Set where the opening list of exceptions links to.
    pub anchor: Option<String>,
}

impl Mark {
    pub(in crate::report) fn of(index: usize, finding: &Finding) -> Self {
        let tolerance = tolerance_text(finding).filter(|_| finding.passes_only_by_tolerance());
        Self {
            index,
            verdict: finding.verdict.name(),
            symbol: symbol(finding),
            printed: finding.claimed.printed.text.clone(),
            note: tolerance.map(|tolerance| format!("±\u{a0}{tolerance}")).unwrap_or_default(),
            anchor: None,
        }
    }

    /// The mark under a cell of a result table, which may not hold the value that was judged.
    fn under_cell(index: usize, finding: &Finding) -> Self {
        let mut mark = Self::of(index, finding);
        if !is_judged_on_its_cell(finding) {
            let judged = format!("{} (judged on {})", mark.note, computed_text(finding));
            mark.note = judged.trim_start().to_owned();
        }
        mark
    }
}

fn is_judged_on_its_cell(finding: &Finding) -> bool {
    finding.evidence.is_none_or(|evidence| evidence.basis == Basis::Cell)
}

const BY_TOLERANCE: &str = "∼";
const UNDECIDABLE: &str = "?";

pub(in crate::report) fn symbol(finding: &Finding) -> &'static str {
    match finding.verdict {
        Verdict::Reproduced if finding.passes_only_by_tolerance() => BY_TOLERANCE,
        Verdict::Reproduced => "✓",
        Verdict::LastDigit => "≈",
        Verdict::Erratum => "†",
        Verdict::Undecidable => UNDECIDABLE,
        Verdict::Failed => "✗",
    }
}

impl Entry {
    pub(super) fn text(text: &str) -> Self {
        Self { text: escape_markdown(text), ..Self::default() }
    }

    pub(super) fn number(text: String) -> Self {
        Self { text, is_number: true, claims: Vec::new() }
    }
}

impl Grid {
    pub(super) fn add_column(&mut self, group: &str, text: &str, is_numeric: bool) {
        self.columns.push(Column { text: text.to_owned(), group: group.to_owned(), is_numeric });
        let number = self.columns.len();
        match self.groups.last_mut() {
            Some(last) if last.text == group => last.last = number,
            _ => self.groups.push(Group { text: group.to_owned(), first: number, last: number }),
        }
    }

    pub(super) fn finished(mut self) -> Self {
        if self.groups.iter().all(|group| group.text.is_empty()) {
            self.groups.clear();
        }
        let has_claims = self.marks().next().is_some();
        self.legend = "✓\u{a0}reproduced, ≈\u{a0}last digit, †\u{a0}erratum, ✗\u{a0}failed".to_owned();
        for (symbol, meaning) in [(BY_TOLERANCE, "only within its tolerance"), (UNDECIDABLE, "undecidable")] {
            if self.marks().any(|mark| mark.symbol == symbol) {
                self.legend += &format!(", {symbol}\u{a0}{meaning}");
            }
        }
        let longest = |(index, column): (usize, &Column)| {
            let texts = self.rows.iter().map(|row| &row[index].text).chain([&column.text]);
            texts.map(|text| text.chars().count()).max().unwrap_or(0)
        };
        (self.has_claims, self.width) = (has_claims, self.columns.iter().enumerate().map(longest).sum());
        self
    }

    pub(in crate::report) fn marks(&mut self) -> impl Iterator<Item = &mut Mark> {
        self.rows.iter_mut().flatten().flat_map(|entry| &mut entry.claims)
    }
}

/// Finds the claims about a cell.
pub(in crate::report) struct Claims<'a> {
    findings: &'a [Finding],
    by_row: HashMap<(Table, usize), Vec<usize>>,
}

impl<'a> Claims<'a> {
    pub(in crate::report) fn new(findings: &'a [Finding]) -> Self {
        let mut by_row: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, finding) in findings.iter().enumerate() {
            finding
                .row
                .into_iter()
                .for_each(|row| by_row.entry((finding.column.table(), row)).or_default().push(index));
        }
        Self { findings, by_row }
    }

    /// A cell with its claims, written to at least as many digits as they were printed with.
    pub(super) fn entry(&self, row: Row, column: AnyColumn, notation: Notation) -> Entry {
        let indices = self.by_row.get(&(row.table, row.index)).into_iter().flatten();
        let claims: Vec<_> = indices
            .map(|&index| (index, &self.findings[index]))
            .filter(|(_, finding)| finding.column == column)
            .collect();
        let on_this_cell = claims.iter().filter(|(_, finding)| is_judged_on_its_cell(finding));
        let digits = on_this_cell.map(|(_, finding)| finding.digits().min(finding.known_digits()));
        let digits = digits.max().unwrap_or(0);
        let entry = match row.cell(column) {
            Cell::Empty => Entry { text: "–".to_owned(), ..Entry::default() },
            Cell::Text(text) if column.role() == Role::Scheme => Entry::text(
                &crate::experiment::scheme_named(text).map_or(text.to_owned(), |scheme| scheme.to_string()),
            ),
            Cell::Text(text) => Entry::text(&crate::text::clipped(text, 80)),
            Cell::Flag(flag) => Entry::text(if flag { "yes" } else { "no" }),
            Cell::Count(count) => Entry::number(count.to_string()),
            Cell::Number(number) => Entry::number(notation.with_digits(digits, number).write(number)),
        };
        Entry {
            claims: claims.into_iter().map(|(index, finding)| Mark::under_cell(index, finding)).collect(),
            ..entry
        }
    }
}
