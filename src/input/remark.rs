//! Messages that point at a line of a file.

use std::fmt;
use std::path::Path;

use crate::text::clipped;

/// A decoded file.
#[derive(Debug)]
pub(crate) struct Source {
    /// The file's name, from the folder of its experiment.
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub(crate) fn new(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), line_starts: line_starts(&text), text }
    }

    /// The line of a byte of the text, counted from 1.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The first line from `first` on that holds the start of `fragment`, or else `first`.
    pub(crate) fn line_with(&self, fragment: &str, first: usize) -> usize {
        let wanted = fragment.trim().lines().next().unwrap_or_default().replace('\\', "");
        let mut lines = self.text.lines().skip(first.saturating_sub(1));
        first + lines.position(|line| line.replace('\\', "").contains(&wanted)).unwrap_or(0)
    }

    /// A remark on `line`, counted from 1; 0 stands for the whole file.
    pub(crate) fn remark(&self, line: usize, message: impl ToString) -> Remark {
        let start = line.checked_sub(1).and_then(|index| self.line_starts.get(index));
        let text = start.and_then(|&start| self.text[start..].lines().next()).unwrap_or_default();
        Remark {
            file: self.name.clone(),
            line,
            excerpt: clipped(text.trim(), 120),
            message: message.to_string(),
        }
    }
}

pub(super) fn line_starts(text: &str) -> Vec<usize> {
    [0].into_iter().chain(text.match_indices('\n').map(|(index, _)| index + 1)).collect()
}

/// A mistake, a warning or a note, with the place it is about.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Remark {
    pub file: String,
    pub line: usize,
    pub excerpt: String,
    pub message: String,
}

impl Remark {
    pub(crate) fn on_file(file: &str, message: impl ToString) -> Self {
        Self { file: file.to_owned(), line: 0, excerpt: String::new(), message: message.to_string() }
    }

    /// The same place with another message.
    pub(crate) fn saying(&self, message: impl ToString) -> Self {
        Self { message: message.to_string(), ..self.clone() }
    }

    /// The remark with a path that the user can open. Reports keep the bare name.
    pub(crate) fn within(&self, folder: &Path) -> Self {
        Self { file: folder.join(&self.file).display().to_string(), ..self.clone() }
    }

    pub(crate) fn place(&self) -> String {
        if self.line == 0 { self.file.clone() } else { format!("{}:{}", self.file, self.line) }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place(), clipped(&self.message, 600))?;
        if self.excerpt.is_empty() { Ok(()) } else { write!(f, "\n{:>6} | {}", self.line, self.excerpt) }
    }
}

impl std::error::Error for Remark {}
