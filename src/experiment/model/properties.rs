//! How a layer conducts and stores: any two of its properties give the third.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Fields;
use crate::experiment::log::{Checked, Reported};
use crate::experiment::place::Heading;
use crate::formula::{Term, Variable};
use crate::problem::{self, Layer, Property, Sign};
use crate::text::significant;
use crate::units::Dimension;

/// How closely properties that are given twice over must agree, as a fraction. Derived: what six printed digits allow.
const AGREEMENT: f64 = 1e-5;
/// Derived: enough digits for a quoted value to be within `AGREEMENT` if the user copies it.
const QUOTED_DIGITS: usize = 7;

const TOO_FEW: &str = "a layer needs `diffusivity`, or two of `diffusivity`, `conductivity` and `capacity`";
const TOO_MANY: &str = "where a property is a formula in x or u, none may follow from the others; remove one";
const LONE_FACTOR: &str = "the capacity is `density` times `specific_heat`; give both, or neither";

#[derive(Debug)]
pub(super) struct Properties {
    diffusivity: Option<Box<Expression>>,
    conductivity: Option<Box<Expression>>,
    capacity: Option<Box<Expression>>,
    density: Option<Box<Expression>>,
    specific_heat: Option<Box<Expression>>,
}

struct Transport {
    diffusivity: f64,
    conductivity: f64,
}

/// The layer that the properties are of.
#[derive(Clone, Copy)]
pub(super) struct Owner<'a> {
    pub heading: &'a Heading,
    pub thickness: Checked<f64>,
    pub needs_capacity: bool,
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

    /// A layer with these properties, and nothing else yet.
    pub(super) fn layer(&self, scope: Scope, owner: Owner) -> Checked<Layer> {
        let is_bare = self.diffusivity.is_none() && self.others().count() == 1 && self.conductivity.is_some();
        let lacks_capacity = is_bare && !owner.needs_capacity;
        if lacks_capacity
            || self.diffusivity.as_deref().into_iter().chain(self.others()).any(|given| given.varies(scope))
        {
            let properties = self.formulas(scope, owner)?;
            return Ok(Layer { lacks_capacity, ..Layer::of(owner.thickness?, properties) });
        }
        let Transport { diffusivity, conductivity } = self.transport(scope, owner)?;
        Ok(Layer::new(owner.thickness?, diffusivity).conductivity(conductivity))
    }

    /// As [`Self::transport`], of formulas in `x` and `u`. They cannot be checked against one another.
    fn formulas(&self, scope: Scope, owner: Owner) -> Checked<problem::Properties> {
        let term = |given: &Option<Box<Expression>>| match given {
            Some(given) if given.varies(scope) => {
                Ok(Some(Term(given.formula(scope, &[Variable::X, Variable::U])?)))
            }
            _ => Ok(positive(given, scope)?.map(Term::number)),
        };
        let [diffusivity, conductivity, capacity, density, specific_heat] =
            [&self.diffusivity, &self.conductivity, &self.capacity, &self.density, &self.specific_heat]
                .map(term);
        let too_many = || owner.heading.lacks(scope.log, TOO_MANY);
        let capacity = match (capacity?, density?, specific_heat?) {
            (Some(_), Some(_), Some(_)) => return Err(too_many()),
            (None, Some(density), Some(specific_heat)) => Some(density * specific_heat),
            (None, Some(_), None) | (None, None, Some(_)) => {
                return Err(owner.heading.lacks(scope.log, LONE_FACTOR));
            }
            (capacity, ..) => capacity,
        };
        let conduction =
            if self.conductivity.is_some() { Property::Conductivity } else { Property::Diffusivity };
        let (conductivity, capacity) = match (diffusivity?, conductivity?, capacity) {
            (Some(diffusivity), None, None) => (diffusivity, Term::number(1.0)),
            (Some(diffusivity), None, Some(capacity)) => (diffusivity * capacity.clone(), capacity),
            (Some(diffusivity), Some(conductivity), None) => {
                (conductivity.clone(), conductivity / diffusivity)
            }
            (None, Some(conductivity), Some(capacity)) => (conductivity, capacity),
            (None, Some(conductivity), None) if !owner.needs_capacity => (conductivity, Term::number(1.0)),
            (None, Some(_), None) => return Err(advise_interface(scope, owner, None)),
            (Some(_), Some(_), Some(_)) => return Err(too_many()),
            (None, None, _) => return Err(owner.heading.lacks(scope.log, TOO_FEW)),
        };
        Ok(problem::Properties { conductivity: conductivity.0, capacity: capacity.0, conduction })
    }

    /// By conductivity = diffusivity × capacity.
    fn transport(&self, scope: Scope, owner: Owner) -> Checked<Transport> {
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
            (None, None, _) => Err(owner.heading.lacks(scope.log, TOO_FEW)),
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
                Some(lone) if capacity.is_none() && !is_determined => {
                    Err(lone.report(scope.log, LONE_FACTOR))
                }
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
