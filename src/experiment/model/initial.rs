//! A layer's state at time 0: a formula in `x`, or a measured profile.

use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Entry;
use crate::experiment::log::Checked;
use crate::experiment::series::{Along, Recordings, SeriesSet};
use crate::experiment::table_files::Role;
use crate::formula::{Formula, Interval, Variable};
use crate::units::Dimension;

#[derive(Debug)]
pub(super) enum Initial {
    Formula(Expression),
    Profile(Role),
}

impl Initial {
    pub(super) fn read(entry: Entry, role: Role, recordings: &mut Recordings) -> Self {
        if !entry.is_table() {
            return Self::Formula(entry.expression(Dimension::Value));
        }
        recordings.add(entry, &role, Along::Position, Dimension::Value);
        Self::Profile(role)
    }

    /// `layer` is where it lies, if that is known.
    pub(super) fn instantiate(
        &self,
        scope: Scope,
        series: &SeriesSet,
        layer: Checked<Interval>,
    ) -> Checked<Formula> {
        match self {
            Self::Formula(expression) => expression.formula(scope, &[Variable::X]),
            Self::Profile(role) => {
                Ok(Formula::measured("profile", series.get(role)?.within(layer?, scope)?, Variable::X))
            }
        }
    }
}
