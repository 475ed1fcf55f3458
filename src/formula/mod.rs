//! Formulas in `x`, `t` and `u`, read as written mathematics.
//!
//! ```
//! use mlfv_report::formula::Formula;
//!
//! let formula: Formula = "-x^2 + if(t < 1, 0, 2^3^2)".parse()?;
//! assert_eq!(formula.eval(3.0, 1.0, 0.0), 503.0);
//! # Ok::<(), mlfv_report::formula::FormulaError>(())
//! ```

mod bounds;
mod bulk;
mod expr;
mod function;
mod parse;
mod pieces;
mod token;

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub(crate) use bulk::{BLOCK, Block};
use expr::Expr;
pub(crate) use pieces::{Piece, Unresolved};

/// Named numbers that a formula may use.
pub type Parameters = BTreeMap<String, f64>;

/// One of the three variables, in the order [`Formula::eval`] takes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    X,
    T,
    U,
}

impl Variable {
    pub(crate) const ALL: [Self; 3] = [Self::X, Self::T, Self::U];

    pub(crate) fn name(self) -> &'static str {
        ["x", "t", "u"][self as usize]
    }
}

/// Why a formula could not be read, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FormulaError(String);

/// A parsed formula. Cloning one is cheap.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    text: Arc<str>,
    expr: Arc<Expr>,
}

impl Formula {
    /// Reads a formula that may use `parameters` by name.
    ///
    /// # Errors
    /// If the text is not a formula, uses an unknown name, or is too long or too deeply nested.
    pub fn parse(text: &str, parameters: &Parameters) -> Result<Self, FormulaError> {
        let expr = Arc::new(parse::parse(text, parameters)?);
        Ok(Self { text: text.trim().into(), expr })
    }

    /// The value at position `x` and time `t`, where the solution is `u`. NaN where undefined.
    pub fn eval(&self, x: f64, t: f64, u: f64) -> f64 {
        self.expr.eval(&[x, t, u])
    }

    /// The value, if the formula uses no variable.
    pub fn constant(&self) -> Option<f64> {
        self.expr.constant()
    }

    pub(crate) fn uses(&self, variable: Variable) -> bool {
        self.expr.uses(variable)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.constant() == Some(0.0)
    }
}

impl From<f64> for Formula {
    fn from(value: f64) -> Self {
        Self { text: value.to_string().into(), expr: Arc::new(Expr::Number(value)) }
    }
}

impl FromStr for Formula {
    type Err = FormulaError;

    fn from_str(text: &str) -> Result<Self, FormulaError> {
        Self::parse(text, &Parameters::new())
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
