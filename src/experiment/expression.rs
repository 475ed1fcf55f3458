//! A number or a formula as a file gives it, to be evaluated for any values of the parameters.

use super::log::{Checked, Log, Reported};
use super::place::Line;
use super::vocabulary::{Meaning, Vocabulary};
use crate::formula::{Formula, Variable};
use crate::input::{Value, plain_number};
use crate::problem::Sign;
use crate::units::{Dimension, Unit};

/// The values to evaluate with, and the log for what is wrong with the results.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub vocabulary: &'a Vocabulary,
    pub log: &'a Log,
}

#[derive(Debug)]
pub(super) struct Expression {
    key: Box<str>,
    line: Line,
    dimension: Dimension,
    written: Written,
}

#[derive(Debug)]
enum Written {
    Number(f64),
    /// Kept as text, since a `Formula` has the parameters' values folded into it.
    Text(Box<str>),
    /// A flag, a list or a table.
    Other,
}

impl Expression {
    pub(super) fn new(key: &str, line: Line, dimension: Dimension, value: &Value) -> Self {
        let written = match value {
            Value::Number(number, _) => Written::Number(*number),
            Value::Text(text) => match plain_number(text) {
                // `inf` and `nan` stay text, because a parameter may have such a name.
                Some(number) if number.is_finite() => Written::Number(number),
                _ => Written::Text(text.as_str().into()),
            },
            _ => Written::Other,
        };
        Self { key: key.into(), line, dimension, written }
    }

    pub(super) fn key(&self) -> &str {
        &self.key
    }

    pub(super) fn line(&self) -> &Line {
        &self.line
    }

    pub(super) fn dimension(&self) -> Dimension {
        self.dimension
    }

    /// The unit that it is given in, if it is a lone number or parameter that has one.
    pub(super) fn unit(&self, scope: Scope) -> Option<Unit> {
        self.meaning(scope.vocabulary).ok()?.unit
    }

    /// Whether it is a number or a parameter that could have a unit, and has none.
    pub(super) fn is_plain(&self, scope: Scope) -> bool {
        let Ok(Meaning { formula, unit: None }) = self.meaning(scope.vocabulary) else { return false };
        formula.constant().is_some_and(f64::is_normal)
            && self.text().is_none_or(|text| scope.vocabulary.is_plain(text))
    }

    /// Whether it is a formula that uses a variable.
    pub(super) fn varies(&self, scope: Scope) -> bool {
        self.text().is_some()
            && self.meaning(scope.vocabulary).is_ok_and(|meaning| meaning.formula.constant().is_none())
    }

    /// The formula's text, unless this is a plain number or no formula at all.
    pub(super) fn text(&self) -> Option<&str> {
        match &self.written {
            Written::Text(text) => Some(text),
            Written::Number(_) | Written::Other => None,
        }
    }

    pub(super) fn report(&self, log: &Log, message: impl ToString) -> Reported {
        self.line.report(log, message)
    }

    /// A finite number of this sign.
    pub(super) fn number(&self, scope: Scope, sign: Sign) -> Checked<f64> {
        let value = self.value(scope)?;
        self.check_sign(scope.log, sign, value)
    }

    pub(super) fn number_or_infinity(&self, scope: Scope, sign: Sign) -> Checked<f64> {
        let value = self.value(scope)?;
        if value == f64::INFINITY { Ok(value) } else { self.check_sign(scope.log, sign, value) }
    }

    /// A finite number, or a formula in the `allowed` variables.
    pub(super) fn formula(&self, scope: Scope, allowed: &[Variable]) -> Checked<Formula> {
        let formula = self.parse(scope, allowed)?;
        if let Some(value) = formula.constant() {
            self.check_sign(scope.log, Sign::Any, value)?;
        }
        Ok(formula)
    }

    fn check_sign(&self, log: &Log, sign: Sign, value: f64) -> Checked<f64> {
        sign.check(&self.key, value).map_err(|fault| self.report(log, fault))
    }

    fn value(&self, scope: Scope) -> Checked<f64> {
        if let Written::Number(number) = self.written {
            return Ok(number);
        }
        // Without variables, a formula has the same value everywhere.
        Ok(self.parse(scope, &[])?.eval(0.0, 0.0, 0.0))
    }

    fn parse(&self, scope: Scope, allowed: &[Variable]) -> Checked<Formula> {
        let formula = self.meaning(scope.vocabulary).map_err(|fault| self.report(scope.log, fault))?.formula;
        for variable in Variable::ALL {
            if formula.uses(variable) && !allowed.contains(&variable) {
                let message = format!("`{}` cannot depend on {}; remove it", self.key, variable.name());
                return Err(self.report(scope.log, message));
            }
        }
        Ok(formula)
    }

    pub(super) fn meaning(&self, vocabulary: &Vocabulary) -> Result<Meaning, String> {
        match &self.written {
            Written::Number(number) => Ok(Formula::from(*number).into()),
            Written::Text(text) => vocabulary.read(text, self.dimension),
            Written::Other => Err(format!("`{}` must be a number, or a formula in quotes", self.key)),
        }
    }
}
