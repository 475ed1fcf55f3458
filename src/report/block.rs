//! What a notebook places: numbered figures and tables, and experiments' descriptions.

use super::tables::{TableKind, TableOptions};
use crate::batch::Batch;
use crate::figure::{FigureKind, Subject};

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
        self.cases
            .iter()
            .filter_map(|&case| subject(batch, case))
            .filter(|&subject| self.content.has_data(subject))
            .collect()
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

/// Stands in the text for a block or a heading's anchor until the output's language is known.
pub(super) fn placeholder(kind: char, index: usize) -> String {
    format!("\n\n\u{e000}{kind}{index}\u{e001}\n\n")
}

/// Replaces each placeholder, with the paragraph that HTML has put around it.
pub(super) fn fill_placeholders(text: &str, fill: impl Fn(char, usize) -> Option<String>) -> String {
    let mut parts = text.split('\u{e000}');
    let mut filled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (token, rest) = part.split_once('\u{e001}').unwrap_or(("", part));
        filled.truncate(filled.strip_suffix("<p>").unwrap_or(&filled).len());
        while filled.ends_with("\n\n\n") {
            filled.pop();
        }
        let mut token = token.chars();
        filled.extend(
            token
                .next()
                .zip(token.as_str().parse().ok())
                .and_then(|(kind, index)| fill(kind, index))
                .map(|text| text.trim().to_owned()),
        );
        filled += "\n\n";
        filled += rest.strip_prefix("</p>").unwrap_or(rest).trim_start_matches('\n');
    }
    filled
}

/// A name that is safe in a path, a link and LaTeX. A hash keeps altered names distinct.
pub(super) fn file_stem(name: &str) -> String {
    let safe: String =
        name.chars().take(80).map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect();
    if safe == name && !name.is_empty() {
        safe
    } else {
        format!("{safe}-{}", &crate::archive::sha256(name.as_bytes())[..6])
    }
}
