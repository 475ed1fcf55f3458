//! Checks that the conductivities, capacities, transfers and fluxes of an experiment are of one kind.
//!
//! Each may suit its own key and still be wrong beside the others: a transfer in m/s among conductivities in
//! W/(m K), or a plain 25 that was meant in W/(m² K) in a model of hours.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::place::Line;
use crate::text::brief;
use crate::units::{Dimension, Medium, Unit};

/// One such value, as it was given.
pub(super) struct Given<'a> {
    pub key: &'a str,
    pub line: &'a Line,
    pub dimension: Dimension,
    /// `None` for a plain number.
    pub unit: Option<Unit>,
}

impl<'a> Given<'a> {
    /// `None` for zero and infinity, which need no unit, and for a formula whose unit cannot be told.
    pub(super) fn of(expression: &'a Expression, scope: Scope) -> Option<Self> {
        let unit = expression.unit(scope);
        let is_telling = unit.is_some() || expression.is_plain(scope);
        is_telling.then_some(Self {
            key: expression.key(),
            line: expression.line(),
            dimension: expression.dimension(),
            unit,
        })
    }
}

/// `bare_layer` is one that gives a diffusivity alone, if any does. Gives what diffuses, if the units show it.
pub(super) fn check(values: &[Given], bare_layer: Option<&Line>, scope: Scope) -> Option<Medium> {
    let mut with_units = values
        .iter()
        .filter(|value| value.dimension.depends_on_medium())
        .filter_map(|value| Some((value, value.unit.as_ref()?)));
    let (mut witness, mut unit) = with_units.next()?;
    let mut media = Medium::having(unit, witness.dimension);
    for (value, own_unit) in with_units {
        let own = Medium::having(own_unit, value.dimension);
        if !own.iter().any(|medium| media.contains(medium)) {
            let message = format!(
                "`{}` is in {}, which does not go with `{}` in {}; they must speak of the same thing, such as heat",
                value.key, own_unit.text, witness.key, unit.text
            );
            value.line.report(scope.log, message);
            return None;
        }
        if own.len() < media.len() {
            (witness, unit) = (value, own_unit);
        }
        media.retain(|medium| own.contains(medium));
    }
    let cause = format!("`{}` is in {}", witness.key, unit.text);
    if let Some(line) = bare_layer.filter(|_| !media.contains(&Medium::SOLUTE)) {
        scope.log.note(line.remark(format!(
            "{cause}, but this layer gives only `diffusivity`, which means a capacity of 1; add its `conductivity`"
        )));
        return None;
    }
    let medium = *media.first()?;
    for value in values.iter().filter(|value| value.unit.is_none()) {
        let factor = scope.vocabulary.units.factor_from_si(medium, value.dimension);
        if let Some(factor) = factor.filter(|factor| !factor.is_one()) {
            scope.log.note(value.line.remark(format!(
                "{cause}, but this `{}` has no unit, so it is in the model's; in SI, it would have to be multiplied \
                 by {}. Give its unit",
                value.key,
                brief(factor.apply(1.0))
            )));
        }
    }
    Some(medium)
}
