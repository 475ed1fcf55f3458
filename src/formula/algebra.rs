//! New formulas from old: arithmetic, and substitution for a variable.

use std::ops::{Add, Div, Mul, Sub};
use std::sync::Arc;

use super::Formula;
use super::expr::{Expr, Operator};
use super::point::Variable;
use super::spline::Spline;

/// A formula whose arithmetic is the crate's own affair: operators on [`Formula`] would be public.
#[derive(Clone, Debug)]
pub(crate) struct Term(pub Formula);

impl Term {
    pub(crate) fn of(formula: &Formula) -> Self {
        Self(formula.clone())
    }

    pub(crate) fn number(value: f64) -> Self {
        Self(value.into())
    }

    pub(crate) fn u() -> Self {
        Self(Formula { text: "u".into(), expr: Arc::new(Expr::Variable(Variable::U)) })
    }

    fn is(&self, value: f64) -> bool {
        self.0.constant() == Some(value)
    }

    fn then(self, operator: Operator, symbol: &str, other: Self) -> Self {
        let text = format!("{} {symbol} {}", self.bracketed(), other.bracketed());
        let expr = Expr::clone(&self.0.expr).then(operator, Expr::clone(&other.0.expr));
        Self(Formula { text: text.into(), expr: Arc::new(expr) })
    }

    fn bracketed(&self) -> String {
        let is_one_word = self.0.text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '.');
        if is_one_word { self.0.to_string() } else { format!("({})", self.0) }
    }
}

impl Add for Term {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.is(0.0) {
            other
        } else if other.is(0.0) {
            self
        } else {
            self.then(Operator::Add, "+", other)
        }
    }
}

impl Sub for Term {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        if other.is(0.0) { self } else { self.then(Operator::Subtract, "-", other) }
    }
}

impl Mul for Term {
    type Output = Self;

    /// A factor of zero removes the other, with all that it depends on.
    fn mul(self, other: Self) -> Self {
        if self.is(0.0) || other.is(1.0) {
            self
        } else if other.is(0.0) || self.is(1.0) {
            other
        } else {
            self.then(Operator::Multiply, "*", other)
        }
    }
}

impl Div for Term {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if self.is(0.0) || other.is(1.0) { self } else { self.then(Operator::Divide, "/", other) }
    }
}

impl Formula {
    /// The cubics through points of position and value, which messages and tables call `name`.
    pub(crate) fn through(name: &str, points: Vec<(f64, f64)>) -> Self {
        Self { text: name.into(), expr: Arc::new(Expr::Spline(Spline(points.into()))) }
    }

    /// The formula with one variable held at a value.
    pub(crate) fn at(&self, variable: Variable, value: f64) -> Self {
        self.substituted(variable, &Expr::Number(value))
    }

    /// The formula along a profile, which takes the place of `u`.
    pub(crate) fn along(&self, profile: &Self) -> Self {
        self.substituted(Variable::U, &profile.expr)
    }

    fn substituted(&self, variable: Variable, value: &Expr) -> Self {
        Self { text: Arc::clone(&self.text), expr: Arc::new(substituted(&self.expr, variable, value)) }
    }
}

/// Measured values are against `x` or `t`, for which only numbers are put in.
fn substituted(expr: &Expr, variable: Variable, value: &Expr) -> Expr {
    if !expr.uses(variable) {
        return expr.clone();
    }
    let part = |part: &Expr| substituted(part, variable, value);
    let number = value.constant().unwrap_or(f64::NAN);
    let whole = match expr {
        Expr::Number(_) | Expr::Reading(_) => expr.clone(),
        Expr::Variable(_) => value.clone(),
        Expr::Measured(line, _) => Expr::Number(line.at(number)),
        Expr::Spline(spline) => Expr::Number(spline.at(number)),
        Expr::Call(function, argument) => Expr::Call(*function, Box::new(part(argument))),
        Expr::Sequence(first, operations) => {
            let operations = operations.iter().map(|(operator, next)| (*operator, part(next)));
            Expr::Sequence(Box::new(part(first)), operations.collect())
        }
        Expr::Chain(first, links) => {
            let links = links.iter().map(|(comparison, next)| (*comparison, part(next)));
            Expr::Chain(Box::new(part(first)), links.collect())
        }
        Expr::If(parts) => Expr::If(Box::new(parts.each_ref().map(part))),
        Expr::Interp(interp) => {
            let mut interp = interp.clone();
            interp.parts = interp.parts.iter().map(part).collect();
            Expr::Interp(interp)
        }
    };
    whole.folded()
}
