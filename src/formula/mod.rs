//! Formulas in `x`, `t` and `u`, read as written mathematics.
//!
//! ```
//! use mlfv_report::formula::Formula;
//!
//! let formula: Formula = "-x^2 + if(t < 1, 0, 2^3^2)".parse()?;
//! assert_eq!(formula.eval(3.0, 1.0, 0.0), 503.0);
//! # Ok::<(), mlfv_report::formula::FormulaError>(())
//! ```

mod algebra;
mod bounds;
mod error;
mod expr;
mod function;
mod interp;
mod parse;
mod pieces;
mod point;
mod polyline;
mod primitive;
mod program;
mod reading;
mod segment;
mod spline;
mod survey;
mod switches;
mod token;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

pub(crate) use algebra::Term;
pub(crate) use bounds::Interval;
use bounds::Suspicion;
pub use error::{FormulaError, FormulaErrorKind};
use expr::Expr;
use function::Function;
pub use parse::Parameters;
pub(crate) use parse::{Named, Names, Readings};
use pieces::Line;
pub(crate) use pieces::{Piece, Unresolved};
pub(crate) use point::{Point, Variable};
pub(crate) use polyline::Polyline;
pub(crate) use primitive::{Lookup, Primitive};
pub(crate) use program::{BLOCK, Program};
pub(crate) use survey::{Cuts, TooFine};
pub(crate) use switches::{Switch, is_same_branch};

use crate::limits::MAX_FORMULA_PIECES;

/// Empirical: the change in `u` over which a rough slope is taken, as a fraction of `u`, and at least.
const NUDGE: f64 = 1e-6;
const LEAST_NUDGE: f64 = 1e-12;

/// The functions of one argument that formulas know, by name.
pub(crate) fn functions() -> impl Iterator<Item = (&'static str, impl Fn(f64) -> f64)> {
    Function::names().map(|name| (name, move |argument| Function::known(name).apply(argument)))
}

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
        Self::parse_with(text, Names { parameters, named: &Named::new(), readings: None })
    }

    /// As [`Self::parse`], with more names.
    pub(crate) fn parse_with(text: &str, names: Names) -> Result<Self, FormulaError> {
        let expr = Arc::new(parse::parse(text, names)?);
        Ok(Self { text: text.trim().into(), expr })
    }

    /// Measured values against one variable, which messages and tables call `name`.
    pub(crate) fn measured(name: &str, line: Polyline, along: Variable) -> Self {
        Self { text: name.into(), expr: Arc::new(Expr::Measured(line, along)) }
    }

    /// The same formula, shown as `text`.
    pub(crate) fn shown_as(self, text: &str) -> Self {
        Self { text: text.trim().into(), ..self }
    }

    /// The measured values against time that it uses.
    pub(crate) fn series(&self) -> Vec<&Polyline> {
        let mut lines = Vec::new();
        self.expr.collect_measured(Variable::T, &mut lines);
        lines
    }

    /// The value at position `x` and time `t`, where the solution is `u`. NaN where undefined.
    pub fn eval(&self, x: f64, t: f64, u: f64) -> f64 {
        self.expr.eval(&Point { x, t, u })
    }

    /// The value, if the formula uses no variable.
    pub fn constant(&self) -> Option<f64> {
        self.expr.constant()
    }

    /// The value of a formula in `x` alone.
    pub(crate) fn at_position(&self, x: f64) -> f64 {
        self.expr.eval(&Point { x, ..Point::ORIGIN })
    }

    /// The value of a formula in `t` alone.
    pub(crate) fn at_time(&self, t: f64) -> f64 {
        self.expr.eval(&Point { t, ..Point::ORIGIN })
    }

    /// The size of [`Self::derivative_in_u`].
    pub(crate) fn slope_in_u(&self, point: Point) -> f64 {
        self.derivative_in_u(point).abs()
    }

    /// The derivative by `u`, roughly; 0 where there is none.
    pub(crate) fn derivative_in_u(&self, Point { x, t, u }: Point) -> f64 {
        let nudge = (NUDGE * u.abs()).max(LEAST_NUDGE);
        let slope = (self.eval(x, t, u + nudge) - self.eval(x, t, u)) / nudge;
        if slope.is_finite() { slope } else { 0.0 }
    }

    /// The formula, ready to be evaluated again and again at these positions.
    pub(crate) fn compiled(&self, positions: Vec<f64>) -> Program {
        Program::new(&self.expr, positions)
    }

    /// Every way in which it can change branch.
    pub(crate) fn switches(&self) -> Vec<Switch> {
        let mut switches = Vec::new();
        switches::collect(&self.expr, &mut switches);
        switches
    }

    pub(crate) fn jumps_with_u(&self) -> bool {
        self.switches().iter().any(|switch| switch.may_jump && switch.uses(Variable::U))
    }

    /// Positions and times that expose every narrow feature in `region`, whose `u` is one typical value.
    pub(crate) fn survey(&self, region: Point<Interval>) -> Result<Cuts, TooFine> {
        survey::survey(&self.expr, &self.switches(), region)
    }

    pub(crate) fn uses(&self, variable: Variable) -> bool {
        self.expr.uses(variable)
    }

    /// The numbers, variables and operations in it: a measure of its cost.
    pub(crate) fn size(&self) -> usize {
        self.expr.size()
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.constant() == Some(0.0)
    }

    /// Whether interval bounds rule out a switch of branch or a steep part within this box.
    pub(crate) fn is_smooth_over(&self, region: Point<Interval>) -> bool {
        let mut found = Suspicion::default();
        self.expr.bounds(&region, &mut found);
        found.is_clear()
    }

    /// Smooth pieces that cover `span` along one variable, the others being held at `base`.
    /// `tolerance` is a fraction of the formula's range.
    pub(crate) fn pieces(
        &self,
        along: Variable,
        base: Point,
        span: Interval,
        tolerance: f64,
    ) -> Result<Vec<Piece>, Unresolved> {
        Line { expr: &self.expr, along, base, span }.pieces(tolerance)
    }

    /// The pieces of every part of the formula that depends on `along` alone. They overlap, and a
    /// part that has none is passed over: these guide a run, which reports any real fault itself.
    pub(crate) fn pieces_of_parts(&self, along: Variable, span: Interval, tolerance: f64) -> Vec<Piece> {
        let mut pending = vec![&*self.expr];
        let mut pieces = Vec::new();
        while let Some(expr) = pending.pop() {
            if pieces.len() > MAX_FORMULA_PIECES {
                break;
            }
            if Variable::ALL.into_iter().any(|other| other != along && expr.uses(other)) {
                pending.extend(expr.children());
            } else if expr.uses(along) {
                let line = Line { expr, along, base: Point::ORIGIN, span };
                pieces.extend(line.pieces(tolerance).unwrap_or_default());
            }
        }
        pieces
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
