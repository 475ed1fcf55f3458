//! What a notebook places: numbered figures and tables, and experiments' descriptions.

pub(super) use super::placeholder::placeholder;
use super::tables::{TableKind, TableOptions};
use crate::archive::sha256;
use crate::batch::Batch;
use crate::figure::{FigureKind, Subject};

/// Empirical: the most characters of a name that a file keeps, well within any file system's limit.
const LONGEST_STEM: usize = 80;
/// Empirical: enough hexadecimal digits of a hash to keep one report's names distinct.
const HASH_DIGITS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Content {
    Figure(FigureKind),
    Table(TableKind),
    Description,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub content: Content,
    /// Indices into the batch's cases.
    pub cases: Vec<usize>,
    /// The name that `ref` takes, and the stem of the block's files.
    pub id: String,
    /// "Figure 3".
    pub label: String,
    /// Markdown; by default one that suits the content.
    pub caption: Option<String>,
    pub options: TableOptions,
}

impl Content {
    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Figure(_) => "Figure",
            Self::Table(_) => "Table",
            Self::Description => "Description",
        }
    }

    pub(super) fn has_data(self, subject: Subject) -> bool {
        self.row_count(subject) > 0
    }

    /// A description counts as one row.
    pub(super) fn row_count(self, subject: Subject) -> usize {
        match self {
            Self::Figure(kind) => kind.data(subject).len(),
            Self::Table(kind) => kind.data(subject).len(),
            Self::Description => 1,
        }
    }
}

impl Block {
    pub(super) fn anchor(&self) -> String {
        format!("{}-{}", self.content.noun().to_lowercase(), self.id)
    }

    /// Those of the block's experiments that have results to show.
    pub(super) fn subjects<'a>(&self, batch: &'a Batch) -> Vec<Subject<'a>> {
        let mut subjects = Vec::new();
        for &case in &self.cases {
            if let Some(subject) = subject(batch, case)
                && self.content.has_data(subject)
            {
                subjects.push(subject);
            }
        }
        subjects
    }
}

pub(super) fn subject(batch: &Batch, case: usize) -> Option<Subject<'_>> {
    let case = &batch.cases[case];
    Some(Subject {
        name: case.name(),
        title: case.title(),
        experiment: case.experiment.as_ref()?,
        results: &batch.results,
    })
}

/// A name that is safe in a path, a link and LaTeX. A hash keeps altered names distinct.
pub(super) fn file_stem(name: &str) -> String {
    let safe: String = name
        .chars()
        .take(LONGEST_STEM)
        .map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' })
        .collect();
    if safe == name && !name.is_empty() {
        safe
    } else {
        format!("{safe}-{}", &sha256(name.as_bytes())[..HASH_DIGITS])
    }
}
