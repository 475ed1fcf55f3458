//! A number or a formula as a file gives it, to be evaluated for any values of the parameters.

use super::log::{Checked, Log, Reported};
use super::place::Line;
use crate::formula::{Formula, Parameters, Variable};
use crate::input::{DecimalMark, Value, plain_number};
use crate::problem::Sign;
use crate::text::clipped;

/// The most characters of a formula that a message quotes. Chosen: most of a line.
const QUOTED_LENGTH: usize = 60;

/// The values to evaluate with, and the log for what is wrong with the results.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub parameters: &'a Parameters,
    pub log: &'a Log,
}

#[derive(Debug)]
pub(super) struct Expression {
    key: Box<str>,
    line: Line,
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
    pub(super) fn new(key: &str, line: Line, value: &Value) -> Self {
        let written = match value {
            Value::Number(number, _) => Written::Number(*number),
            Value::Text(text) => match plain_number(text) {
                // `inf` and `nan` stay text, because a parameter may have such a name.
                Some(number) if number.is_finite() => Written::Number(number),
                _ => Written::Text(text.as_str().into()),
            },
            _ => Written::Other,
        };
        Self { key: key.into(), line, written }
    }

    pub(super) fn key(&self) -> &str {
        &self.key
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
        let parsed = match &self.written {
            Written::Number(number) => Ok(Formula::from(*number)),
            Written::Text(text) => parse_formula(text, scope.parameters),
            Written::Other => Err(format!("`{}` must be a number, or a formula in quotes", self.key)),
        };
        let formula = parsed.map_err(|fault| self.report(scope.log, fault))?;
        for variable in Variable::ALL {
            if formula.uses(variable) && !allowed.contains(&variable) {
                let message = format!("`{}` cannot depend on {}; remove it", self.key, variable.name());
                return Err(self.report(scope.log, message));
            }
        }
        Ok(formula)
    }
}

/// A formula, or a lone number written with either decimal mark.
pub(super) fn parse_formula(text: &str, parameters: &Parameters) -> Result<Formula, String> {
    let text = DecimalMark::Point.normalised(text)?;
    match plain_number(&text) {
        Some(number) if !parameters.contains_key(&text) => Ok(number.into()),
        _ => Formula::parse(&text, parameters)
            .map_err(|fault| format!("in \"{}\": {fault}", clipped(&text, QUOTED_LENGTH))),
    }
}
