//! Messages that point at a line of a file.

use std::fmt;
use std::path::Path;

use crate::text::clipped;

/// The most characters of a line that a remark quotes. Chosen: about a terminal's width.
const EXCERPT_LENGTH: usize = 120;
/// The most characters of a message that are shown. Chosen: only one that quotes a huge value is longer.
const MESSAGE_LENGTH: usize = 600;

/// A decoded file.
#[derive(Debug)]
pub(crate) struct Source {
    /// The file's name, from the folder of its experiment.
    pub name: String,
    /// Its whole path, if the experiment gives it so. Reports never show that.
    absolute_path: Option<String>,
    pub text: String,
    lines: Lines,
}

impl Source {
    pub(crate) fn new(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), absolute_path: None, lines: Lines::of(&text), text }
    }

    /// A file that an experiment names by this path.
    pub(crate) fn at_path(path: &str, text: String) -> Self {
        match path.rsplit_once('/') {
            Some((_, name)) if Path::new(path).has_root() => {
                Self { absolute_path: Some(path.to_owned()), ..Self::new(name, text) }
            }
            _ => Self::new(path, text),
        }
    }

    /// The line of a byte of the text, counted from 1.
    pub(crate) fn line_at(&self, offset: usize) -> usize {
        self.lines.line_at(offset)
    }

    /// The first line from `first` on that holds the start of `fragment`, or else `first`.
    pub(crate) fn line_with(&self, fragment: &str, first: usize) -> usize {
        let wanted = fragment.trim().lines().next().unwrap_or_default().replace('\\', "");
        let mut lines = self.text.lines().skip(first.saturating_sub(1));
        first + lines.position(|line| line.replace('\\', "").contains(&wanted)).unwrap_or(0)
    }

    /// A remark on `line`, counted from 1; 0 stands for the whole file.
    pub(crate) fn remark(&self, line: usize, message: impl ToString) -> Remark {
        let text = match self.lines.start_of(line) {
            Some(start) => self.text[start..].lines().next().unwrap_or_default(),
            None => "",
        };
        let excerpt = clipped(text.trim(), EXCERPT_LENGTH);
        Remark {
            line,
            excerpt,
            absolute_path: self.absolute_path.clone(),
            ..Remark::on_file(&self.name, message)
        }
    }
}

/// Where the lines of a text start. Lines count from 1, and offsets are in bytes.
#[derive(Debug)]
pub(super) struct Lines {
    starts: Vec<usize>,
}

impl Lines {
    pub(super) fn of(text: &str) -> Self {
        let mut starts = vec![0];
        starts.extend(text.match_indices('\n').map(|(index, _)| index + 1));
        Self { starts }
    }

    pub(super) fn line_at(&self, offset: usize) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    pub(super) fn start_of_line_at(&self, offset: usize) -> usize {
        self.starts[self.line_at(offset) - 1]
    }

    fn start_of(&self, line: usize) -> Option<usize> {
        self.starts.get(line.checked_sub(1)?).copied()
    }
}

/// A mistake, a warning or a note, with the place it is about.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Remark {
    pub file: String,
    pub line: usize,
    pub excerpt: String,
    pub message: String,
    absolute_path: Option<String>,
}

impl Remark {
    pub(crate) fn on_file(file: &str, message: impl ToString) -> Self {
        Self {
            file: file.to_owned(),
            line: 0,
            excerpt: String::new(),
            message: message.to_string(),
            absolute_path: None,
        }
    }

    /// The same place with another message.
    pub(crate) fn saying(&self, message: impl ToString) -> Self {
        Self { message: message.to_string(), ..self.clone() }
    }

    /// The remark with a path that the user can open. Reports keep the bare name.
    pub(crate) fn within(&self, folder: &Path) -> Self {
        let path = self.absolute_path.as_ref().unwrap_or(&self.file);
        Self { file: folder.join(path).display().to_string(), ..self.clone() }
    }

    /// The message without its numbers, which remarks of one kind share.
    pub(crate) fn wording(&self) -> String {
        let is_number = |word: &&str| word.trim_matches(['(', ')', ',', ';', ':']).parse::<f64>().is_ok();
        let words: Vec<&str> = self.message.split(' ').filter(|word| !is_number(word)).collect();
        words.join(" ").replace(|c: char| c.is_ascii_digit() || c == '.' || c == '-', "")
    }

    pub(crate) fn place(&self) -> String {
        if self.line == 0 { self.file.clone() } else { format!("{}:{}", self.file, self.line) }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.place(), clipped(&self.message, MESSAGE_LENGTH))?;
        if !self.excerpt.is_empty() {
            write!(f, "\n{:>6} | {}", self.line, self.excerpt)?;
        }
        Ok(())
    }
}

impl std::error::Error for Remark {}
