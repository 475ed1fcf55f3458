//! Why a problem is not valid, and the commonest check.

use super::side::Side;
use crate::text::significant;

/// Enough digits to tell a value from its neighbours in a message.
pub(super) const DIGITS_IN_MESSAGES: usize = 12;

/// Why a problem, or a request made of it, is not valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct ProblemError {
    kind: ProblemErrorKind,
    part: Part,
    message: String,
}

/// What is wrong with a problem or a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemErrorKind {
    /// A number is not finite, or has the wrong sign or size.
    InvalidValue,
    /// A part is missing, or stands where it cannot.
    Structure,
    /// A formula uses a variable that it may not, or cannot be followed where it is needed.
    Formula,
    /// A series is out of order, or does not cover the times asked for.
    Series,
    /// A position or a mesh does not belong to this stack.
    OutsideStack,
    /// Something is larger than the limits allow.
    BeyondLimit,
}

/// The part of a problem that a fault lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// No one part.
    Whole,
    /// A layer, by its index from 0.
    Layer(usize),
    /// The interface after the layer of this index.
    Interface(usize),
    /// An end.
    End(Side),
}

impl Part {
    /// What a message about it begins with.
    pub(crate) fn prefix(self) -> String {
        match self {
            Self::Whole => String::new(),
            Self::Layer(index) => format!("layer {}: ", index + 1),
            Self::Interface(index) => format!("interface {}: ", index + 1),
            Self::End(side) => format!("{} end: ", side.name()),
        }
    }
}

impl ProblemError {
    pub(crate) fn new(kind: ProblemErrorKind, message: impl Into<String>) -> Self {
        Self { kind, part: Part::Whole, message: message.into() }
    }

    /// The same fault in `part`, which its message then begins with.
    pub(super) fn within(self, part: Part) -> Self {
        Self { kind: self.kind, part, message: format!("{}{self}", part.prefix()) }
    }

    /// What is wrong.
    pub fn kind(&self) -> ProblemErrorKind {
        self.kind
    }

    /// Where it is wrong.
    pub fn part(&self) -> Part {
        self.part
    }
}

/// The least value that a property may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sign {
    Any,
    NotNegative,
    Positive,
}

impl Sign {
    /// Passes a finite value of this sign through.
    pub(crate) fn check(self, name: &str, value: f64) -> Result<f64, ProblemError> {
        let has_sign = match self {
            Self::Any => true,
            Self::NotNegative => value >= 0.0,
            Self::Positive => value > 0.0,
        };
        if has_sign && value.is_finite() {
            return Ok(value);
        }
        let wanted = match self {
            Self::Any => "a finite number",
            Self::NotNegative => "zero or a positive finite number",
            Self::Positive => "a positive finite number",
        };
        let message = format!("`{name}` must be {wanted}, not {}", significant(value, DIGITS_IN_MESSAGES));
        Err(ProblemError::new(ProblemErrorKind::InvalidValue, message))
    }
}
