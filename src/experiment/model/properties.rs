//! How a layer conducts and stores: any two of its properties give the third.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Fields;
use crate::experiment::log::{Checked, Reported};
use crate::experiment::place::Heading;
use crate::problem::Sign;
use crate::text::significant;
use crate::units::Dimension;

/// How closely properties that are given twice over must agree, as a fraction. Derived: what six printed digits allow.
const AGREEMENT: f64 = 1e-5;
/// Derived: enough digits for a quoted value to be within `AGREEMENT` if the user copies it.
const QUOTED_DIGITS: usize = 7;

#[derive(Debug)]
pub(super) struct Properties {
    diffusivity: Option<Box<Expression>>,
    conductivity: Option<Box<Expression>>,
    capacity: Option<Box<Expression>>,
    density: Option<Box<Expression>>,
    specific_heat: Option<Box<Expression>>,
}

pub(super) struct Transport {
    pub diffusivity: f64,
    pub conductivity: f64,
}

/// The layer that the properties are of.
#[derive(Clone, Copy)]
pub(super) struct Owner<'a> {
    pub heading: &'a Heading,
    pub thickness: Checked<f64>,
}

impl Properties {
    pub(super) fn read(fields: Fields) -> Self {
        Self {
            diffusivity: fields.expression("diffusivity", Dimension::Diffusivity),
            conductivity: fields.expression("conductivity", Dimension::Conductivity),
            capacity: fields.expression("capacity", Dimension::Capacity),
            density: fields.expression("density", Dimension::Density),
            specific_heat: fields.expression("specific_heat", Dimension::SpecificHeat),
        }
    }

    /// Those that are given, apart from the diffusivity.
    pub(super) fn others(&self) -> impl Iterator<Item = &Expression> {
        [&self.conductivity, &self.capacity, &self.density, &self.specific_heat]
            .into_iter()
            .flatten()
            .map(|given| &**given)
    }

    /// By conductivity = diffusivity × capacity.
    pub(super) fn transport(&self, scope: Scope, owner: Owner) -> Checked<Transport> {
        let diffusivity = positive(&self.diffusivity, scope);
        let conductivity = positive(&self.conductivity, scope);
        let capacity = self.capacity(scope);
        match (diffusivity?, conductivity?, capacity?) {
            (_, conductivity, Some(0.0)) | (None, conductivity @ Some(_), None) => {
                Err(advise_interface(scope, owner, conductivity))
            }
            (Some(diffusivity), None, None) => Ok(Transport { diffusivity, conductivity: diffusivity }),
            (Some(diffusivity), None, Some(capacity)) => {
                Ok(Transport { diffusivity, conductivity: diffusivity * capacity })
            }
            (None, Some(conductivity), Some(capacity)) => {
                Ok(Transport { diffusivity: conductivity / capacity, conductivity })
            }
            (Some(diffusivity), Some(conductivity), None) => Ok(Transport { diffusivity, conductivity }),
            (Some(diffusivity), Some(conductivity), Some(capacity)) => {
                check_agreement(
                    &self.diffusivity,
                    diffusivity,
                    "conductivity / capacity",
                    conductivity / capacity,
                    scope,
                )?;
                Ok(Transport { diffusivity, conductivity })
            }
            (None, None, _) => {
                let message =
                    "a layer needs `diffusivity`, or two of `diffusivity`, `conductivity` and `capacity`";
                Err(owner.heading.lacks(scope.log, message))
            }
        }
    }

    /// As given, or the density times the specific heat. It may be zero.
    fn capacity(&self, scope: Scope) -> Checked<Option<f64>> {
        let amount = |given: &Option<Box<Expression>>| {
            given.as_ref().map(|given| given.number(scope, Sign::NotNegative)).transpose()
        };
        let capacity = amount(&self.capacity);
        let density = amount(&self.density);
        let specific_heat = amount(&self.specific_heat);
        let is_determined = self.diffusivity.is_some() && self.conductivity.is_some();
        match (capacity?, density?, specific_heat?) {
            (Some(capacity), Some(density), Some(specific_heat)) => {
                check_agreement(
                    &self.capacity,
                    capacity,
                    "density × specific_heat",
                    density * specific_heat,
                    scope,
                )?;
                Ok(Some(capacity))
            }
            (None, Some(density), Some(specific_heat)) => Ok(Some(density * specific_heat)),
            (None, Some(0.0), None) | (None, None, Some(0.0)) => Ok(Some(0.0)),
            (capacity, ..) => match self.density.as_ref().or(self.specific_heat.as_ref()) {
                Some(lone) if capacity.is_none() && !is_determined => Err(lone.report(
                    scope.log,
                    "the capacity is `density` times `specific_heat`; give both, or neither",
                )),
                _ => Ok(capacity),
            },
        }
    }
}

fn positive(given: &Option<Box<Expression>>, scope: Scope) -> Checked<Option<f64>> {
    given.as_ref().map(|given| given.number(scope, Sign::Positive)).transpose()
}

fn check_agreement(
    given: &Option<Box<Expression>>,
    value: f64,
    formula: &str,
    implied: f64,
    scope: Scope,
) -> Checked<()> {
    match given {
        Some(given) if (implied - value).abs() > AGREEMENT * value => {
            let implied = significant(implied, QUOTED_DIGITS);
            let message = format!(
                "`{}` does not agree with {formula} = {implied}; give only two of the three",
                given.key()
            );
            Err(given.report(scope.log, message))
        }
        _ => Ok(()),
    }
}

fn advise_interface(scope: Scope, owner: Owner, conductivity: Option<f64>) -> Reported {
    let transfer = match (conductivity, owner.thickness) {
        (Some(conductivity), Ok(thickness)) => format!(
            "`transfer = {}`, its conductivity over its thickness",
            significant(conductivity / thickness, QUOTED_DIGITS)
        ),
        _ => "`transfer`".to_owned(),
    };
    let message = format!(
        "this layer has no capacity; add `capacity`, or `density` and `specific_heat`. If it stores nothing, as an \
         air gap does, make it an interface with {transfer}"
    );
    owner.heading.lacks(scope.log, message)
}
