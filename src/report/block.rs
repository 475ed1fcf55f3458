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

/// An experiment, or some of its variants.
#[derive(Clone, Debug)]
pub(super) struct Pick {
    /// An index into the batch's cases.
    pub case: usize,
    /// Ascending; `None` stands for all.
    pub variants: Option<Vec<usize>>,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    pub content: Content,
    pub cases: Vec<Pick>,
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

    /// Whether an experiment's history holds what it shows.
    pub(super) fn is_against_time(self) -> bool {
        use {FigureKind as F, TableKind as T};
        matches!(
            self,
            Self::Figure(F::Probes | F::Fluxes | F::Content | F::Outputs)
                | Self::Table(T::Probes | T::Balance | T::Outputs)
        )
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

    /// Those of the block's experiments and variants that have results to show.
    pub(super) fn subjects<'a>(&self, batch: &'a Batch) -> Vec<Subject<'a>> {
        let all = self.cases.iter().flat_map(|pick| pick.subjects(batch));
        all.filter(|&subject| self.content.has_data(subject)).collect()
    }
}

impl Pick {
    pub(super) fn whole(case: usize) -> Self {
        Self { case, variants: None }
    }

    /// One for each of its variants that could be read.
    pub(super) fn subjects<'a>(&self, batch: &'a Batch) -> Vec<Subject<'a>> {
        let case = &batch.cases[self.case];
        let Some(experiment) = &case.experiment else { return Vec::new() };
        let is_picked = |variant: Option<usize>| {
            self.variants
                .as_ref()
                .zip(variant)
                .is_none_or(|(picked, number)| picked.binary_search(&number).is_ok())
        };
        let subject = |(variant, setup)| Subject {
            name: case.name(),
            title: case.title(),
            experiment,
            variant,
            setup,
            results: &batch.results,
        };
        experiment.setups().filter(|&(variant, _)| is_picked(variant)).map(subject).collect()
    }
}

/// Where an experiment's wide history lies in an output folder.
pub(super) fn history_path(experiment: &str) -> String {
    format!("histories/{}.csv", file_stem(experiment))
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
