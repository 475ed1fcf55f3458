//! One layer, from a `[[layer]]` table or from a row of a file.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, borrowed};
use crate::experiment::place::Heading;
use crate::formula::{Formula, Variable};
use crate::problem::{Layer, Sign};
use crate::text::significant;

pub(super) const KEYS: [&str; 8] =
    ["name", "thickness", "diffusivity", "conductivity", "capacity", "initial", "decay", "source"];

/// How closely three given properties must agree, as a fraction. Derived: what six printed digits allow.
const AGREEMENT: f64 = 1e-5;
/// Derived: enough digits for a quoted diffusivity to be within `AGREEMENT` if the user copies it.
const QUOTED_DIGITS: usize = 7;

#[derive(Debug)]
pub(super) struct LayerModel {
    pub heading: Heading,
    pub name: Checked<String>,
    thickness: Checked<Expression>,
    diffusivity: Option<Box<Expression>>,
    conductivity: Option<Box<Expression>>,
    capacity: Option<Box<Expression>>,
    decay: Option<Box<Expression>>,
    initial: Option<Box<Expression>>,
    source: Option<Box<Expression>>,
}

struct Transport {
    diffusivity: f64,
    conductivity: f64,
}

impl LayerModel {
    pub(super) fn read(fields: Fields) -> Self {
        Self {
            heading: fields.heading(),
            name: fields.read_or("name", "", Entry::text).map(|name| name.trim().to_owned()),
            thickness: fields.require("thickness").map(Entry::expression),
            diffusivity: fields.expression("diffusivity"),
            conductivity: fields.expression("conductivity"),
            capacity: fields.expression("capacity"),
            decay: fields.expression("decay"),
            initial: fields.expression("initial"),
            source: fields.expression("source"),
        }
    }

    pub(super) fn instantiate(&self, scope: Scope) -> Checked<Layer> {
        let thickness =
            borrowed(&self.thickness).and_then(|thickness| thickness.number(scope, Sign::Positive));
        let transport = self.transport(scope);
        let decay = number_if_given(self.decay.as_deref(), scope, Sign::NotNegative);
        let initial = formula_or_zero(self.initial.as_deref(), scope, &[Variable::X]);
        let source = formula_or_zero(self.source.as_deref(), scope, &Variable::ALL);

        borrowed(&self.name)?;
        let Transport { diffusivity, conductivity } = transport?;
        let layer = Layer::new(thickness?, diffusivity).conductivity(conductivity);
        Ok(layer.decay(decay?.unwrap_or(0.0)).initial(initial?).source(source?))
    }

    /// From whichever properties are given, by conductivity = diffusivity × capacity.
    fn transport(&self, scope: Scope) -> Checked<Transport> {
        let diffusivity = number_if_given(self.diffusivity.as_deref(), scope, Sign::Positive);
        let conductivity = number_if_given(self.conductivity.as_deref(), scope, Sign::Positive);
        let capacity = number_if_given(self.capacity.as_deref(), scope, Sign::Positive);
        match (diffusivity?, conductivity?, capacity?) {
            (Some(diffusivity), None, None) => Ok(Transport { diffusivity, conductivity: diffusivity }),
            (Some(diffusivity), None, Some(capacity)) => {
                Ok(Transport { diffusivity, conductivity: diffusivity * capacity })
            }
            (None, Some(conductivity), Some(capacity)) => {
                Ok(Transport { diffusivity: conductivity / capacity, conductivity })
            }
            (Some(diffusivity), Some(conductivity), None) => Ok(Transport { diffusivity, conductivity }),
            (Some(diffusivity), Some(conductivity), Some(capacity)) => {
                self.check_agreement(scope, diffusivity, conductivity / capacity)?;
                Ok(Transport { diffusivity, conductivity })
            }
            (None, _, _) => {
                let message =
                    "a layer needs `diffusivity`, or two of `diffusivity`, `conductivity` and `capacity`";
                Err(self.heading.lacks(scope.log, message))
            }
        }
    }

    fn check_agreement(&self, scope: Scope, diffusivity: f64, implied: f64) -> Checked<()> {
        match &self.diffusivity {
            Some(written) if (implied / diffusivity - 1.0).abs() > AGREEMENT => {
                let message = format!(
                    "`diffusivity` does not agree with conductivity / capacity = {}; give only two of the three",
                    significant(implied, QUOTED_DIGITS)
                );
                Err(written.report(scope.log, message))
            }
            _ => Ok(()),
        }
    }
}

fn number_if_given(given: Option<&Expression>, scope: Scope, sign: Sign) -> Checked<Option<f64>> {
    match given {
        Some(expression) => Ok(Some(expression.number(scope, sign)?)),
        None => Ok(None),
    }
}

fn formula_or_zero(given: Option<&Expression>, scope: Scope, allowed: &[Variable]) -> Checked<Formula> {
    match given {
        Some(expression) => expression.formula(scope, allowed),
        None => Ok(Formula::from(0.0)),
    }
}
