//! The `[left]` and `[right]` tables.

use super::coherence::Given;
use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Entry;
use crate::experiment::log::Checked;
use crate::experiment::place::Line;
use crate::experiment::series::{Along, Recordings, SeriesSet};
use crate::experiment::table_files::Role;
use crate::formula::Variable;
use crate::problem::{End, Series, Side, Sign, Signal};
use crate::units::Dimension;

const KEYS: [&str; 7] = ["value", "flux", "transfer", "ambient", "a", "b", "c"];
const FORMS: &str = "give `value`; or `flux`; or `transfer` and `ambient`; or `a`, `b` and `c`";

#[derive(Debug)]
pub(super) struct EndModel {
    pub line: Line,
    form: Form,
    /// The `value`, `flux`, `ambient` or `c`.
    drive: Drive,
}

#[derive(Debug)]
enum Form {
    Value,
    Flux,
    Transfer(Expression),
    Robin { a: Expression, b: Expression },
}

#[derive(Debug)]
enum Drive {
    Formula(Expression),
    Series(Role),
}

/// The message for an end that has no table.
pub(super) fn missing(side: Side) -> String {
    format!("[{}] is missing; add it, and {FORMS}", side.name())
}

impl EndModel {
    pub(super) fn read(entry: Entry, role: Role, recordings: &mut Recordings) -> Checked<Self> {
        let fields = entry.fields(&KEYS)?;
        let expression = |key, dimension| Ok(fields.require(key)?.expression(dimension));
        // The units of a, b and c hang together in any way, so they take none.
        let plain = Dimension::Count;
        let given: Vec<&str> = KEYS.into_iter().filter(|key| fields.has(key)).collect();
        let (form, drive_key, dimension) = match given[..] {
            ["value"] => (Form::Value, "value", Dimension::Value),
            ["flux"] => (Form::Flux, "flux", Dimension::Flux),
            ["transfer", "ambient"] => {
                (Form::Transfer(expression("transfer", Dimension::Transfer)?), "ambient", Dimension::Value)
            }
            ["a", "b", "c"] => {
                (Form::Robin { a: expression("a", plain)?, b: expression("b", plain)? }, "c", plain)
            }
            _ => return Err(fields.lacks(format!("[{}] takes exactly one form: {FORMS}", entry.key))),
        };
        let drive = fields.require(drive_key)?;
        let drive = if drive.is_table() {
            recordings.add(drive, &role, Along::Time, dimension);
            Drive::Series(role)
        } else {
            Drive::Formula(drive.expression(dimension))
        };
        Ok(Self { line: fields.heading().line, form, drive })
    }

    pub(super) fn instantiate(&self, scope: Scope, series: &SeriesSet) -> Checked<End> {
        let signal = self.drive.instantiate(scope, series);
        let end = match &self.form {
            Form::Value => End::value(signal?),
            Form::Flux => End::flux(signal?),
            Form::Transfer(transfer) => {
                End::transfer(transfer.number_or_infinity(scope, Sign::NotNegative)?, signal?)
            }
            Form::Robin { a, b } => {
                let a = a.number(scope, Sign::NotNegative);
                let b = b.number(scope, Sign::NotNegative);
                End::robin(a?, b?, signal?)
            }
        };
        // Checked here as well as in the whole problem, so that its fault shows beside any others.
        let any_conductivity = 1.0;
        match end.clone().boundary(any_conductivity) {
            Ok(_) => Ok(end),
            Err(fault) => Err(self.line.report(scope.log, fault)),
        }
    }

    /// The transfer or the flux, whose unit depends on what diffuses.
    pub(super) fn given(&self, scope: Scope, series: &SeriesSet) -> Option<Given<'_>> {
        match (&self.form, &self.drive) {
            (Form::Transfer(expression), _) | (Form::Flux, Drive::Formula(expression)) => {
                Given::of(expression, scope)
            }
            (Form::Flux, Drive::Series(role)) => {
                let unit = series.get(role).ok()?.unit.clone();
                Some(Given { key: "flux", line: &self.line, dimension: Dimension::Flux, unit })
            }
            _ => None,
        }
    }
}

impl Drive {
    fn instantiate(&self, scope: Scope, series: &SeriesSet) -> Checked<Signal> {
        match self {
            Self::Formula(expression) => Ok(expression.formula(scope, &[Variable::T])?.into()),
            Self::Series(role) => Ok(Series(series.get(role)?.instantiate(scope)?).into()),
        }
    }
}
