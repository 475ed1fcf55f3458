//! A conductivity and a capacity that are formulas in `x` and `u`.

use std::fmt;

use super::error::{ProblemError, ProblemErrorKind};
use crate::formula::{Formula, Interval, Piece, Variable};
use crate::numeric::extent;
use crate::quadrature::composite;
use crate::text::brief;

/// Empirical: the values of `u`, across those of the data, at which a property's typical size is sought.
const LOOKS_IN_U: u32 = 8;

/// Something that a layer or an end must keep from turning negative or undefined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// A layer's conductivity `γ`.
    Conductivity,
    /// The same, where it was given as a diffusivity.
    Diffusivity,
    /// A layer's capacity `C`.
    Capacity,
    /// An end's transfer coefficient.
    Transfer,
}

impl fmt::Display for Property {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Conductivity => "conductivity",
            Self::Diffusivity => "diffusivity",
            Self::Capacity => "capacity",
            Self::Transfer => "transfer",
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Properties {
    pub conductivity: Formula,
    pub capacity: Formula,
    /// What messages call the conductivity.
    pub conduction: Property,
}

impl Properties {
    pub(crate) fn named(&self) -> [(Property, &Formula); 2] {
        [(self.conduction, &self.conductivity), (Property::Capacity, &self.capacity)]
    }

    /// The greatest conductivity and the least capacity over a layer's `span` and these `values` of `u`.
    /// They stand for the formulas wherever a rough size is enough, and err towards fast diffusion.
    pub(crate) fn typical(&self, span: Interval, values: Interval) -> (f64, f64) {
        let sizes = |formula: &Formula| {
            let within = positive_extent(formula, span, values);
            // The data may all lie where a property vanishes.
            let beyond =
                || positive_extent(formula, span, Interval::new(values.low - 1.0, values.high + 1.0));
            within.or_else(beyond).unwrap_or((1.0, 1.0))
        };
        let (_, conductivity) = sizes(&self.conductivity);
        let (capacity, _) = sizes(&self.capacity);
        (conductivity, capacity)
    }
}

fn positive_extent(formula: &Formula, span: Interval, values: Interval) -> Option<(f64, f64)> {
    let mut sizes = Vec::new();
    for (x, _) in composite(span.low, span.width(), 1) {
        let u = |look: u32| values.low + values.width() * f64::from(look) / f64::from(LOOKS_IN_U);
        sizes.extend((0..=LOOKS_IN_U).map(|look| formula.eval(x, 0.0, u(look))));
    }
    let (least, greatest) = extent(sizes.into_iter().filter(|size| size.is_normal() && *size > 0.0));
    (least <= greatest).then_some((least, greatest))
}

/// Refuses a formula in `x` alone that is not positive within each of its `pieces`.
pub(super) fn check_positive(
    property: Property,
    formula: &Formula,
    pieces: &[Piece],
) -> Result<(), ProblemError> {
    for piece in pieces.iter().filter(|piece| !piece.abrupt) {
        for (x, _) in composite(piece.from, piece.width(), 1) {
            let value = formula.at_position(x);
            if value <= 0.0 {
                let message = format!(
                    "`{property}` = \"{formula}\" must be positive, but is {} at x = {}",
                    brief(value),
                    brief(x)
                );
                return Err(ProblemError::new(ProblemErrorKind::InvalidValue, message));
            }
        }
    }
    Ok(())
}

pub(super) fn check_variables(property: Property, formula: &Formula) -> Result<(), ProblemError> {
    if formula.uses(Variable::T) {
        let message = format!("`{property}` may depend on x and u alone");
        return Err(ProblemError::new(ProblemErrorKind::Formula, message));
    }
    Ok(())
}
