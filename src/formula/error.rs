//! Why a formula could not be read.

/// Why a formula could not be read, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct FormulaError {
    kind: FormulaErrorKind,
    position: usize,
    message: String,
}

/// What is wrong with a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FormulaErrorKind {
    /// A character, a number, an operator or a bracket is wrong or missing.
    Syntax,
    /// A name is no variable, parameter or function.
    UnknownName,
    /// A function has too many arguments, or too few.
    Arguments,
    /// The formula is too long, or too deeply nested.
    BeyondLimit,
}

impl FormulaError {
    pub(super) fn new(kind: FormulaErrorKind, position: usize, message: impl Into<String>) -> Self {
        Self { kind, position, message: message.into() }
    }

    /// What is wrong.
    pub fn kind(&self) -> FormulaErrorKind {
        self.kind
    }

    /// Where in the text, in bytes. That is its length if something is missing at the end.
    pub fn position(&self) -> usize {
        self.position
    }
}
