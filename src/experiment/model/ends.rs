//! The `[left]` and `[right]` tables.

use super::series_table::{self, SeriesTable};
use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Entry;
use crate::experiment::log::{Checked, Log, borrowed};
use crate::experiment::place::Line;
use crate::experiment::table_files::{Role, TableFiles};
use crate::formula::Variable;
use crate::problem::{End, Side, Sign, Signal};

const KEYS: [&str; 7] = ["value", "flux", "transfer", "ambient", "a", "b", "c"];
const FORMS: &str = "give `value`; or `flux`; or `transfer` and `ambient`; or `a`, `b` and `c`";

#[derive(Debug)]
pub(super) struct EndModel {
    pub line: Line,
    form: Form,
    /// The `value`, `flux`, `ambient` or `c`.
    drive: Checked<Drive>,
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
    Series(SeriesTable),
}

/// The message for an end that has no table.
pub(super) fn missing(side: Side) -> String {
    format!("[{}] is missing; add it, and {FORMS}", side.name())
}

impl EndModel {
    pub(super) fn read(entry: Entry, role: Role, files: &mut TableFiles) -> Checked<Self> {
        let fields = entry.fields(&KEYS)?;
        let expression = |key| fields.require(key).map(Entry::expression);
        let given: Vec<&str> = KEYS.into_iter().filter(|key| fields.has(key)).collect();
        let (form, drive_key) = match given[..] {
            ["value"] => (Form::Value, "value"),
            ["flux"] => (Form::Flux, "flux"),
            ["transfer", "ambient"] => (Form::Transfer(expression("transfer")?), "ambient"),
            ["a", "b", "c"] => (Form::Robin { a: expression("a")?, b: expression("b")? }, "c"),
            _ => return Err(fields.lacks(format!("[{}] takes exactly one form: {FORMS}", entry.key))),
        };
        let drive = Drive::read(fields.require(drive_key)?, role, files);
        Ok(Self { line: fields.heading().line, form, drive })
    }

    pub(super) fn instantiate(&self, scope: Scope) -> Checked<End> {
        let signal = borrowed(&self.drive).and_then(|drive| drive.instantiate(scope));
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

    pub(super) fn check_series_reach(&self, time: f64, log: &Log) {
        let Ok(Drive::Series(table)) = &self.drive else { return };
        if let Err(fault) = crate::problem::check_reaches(&table.series.0, time) {
            log.report(table.last_row.saying(fault));
        }
    }
}

impl Drive {
    fn read(entry: Entry, role: Role, files: &mut TableFiles) -> Checked<Self> {
        if entry.is_table() {
            Ok(Self::Series(series_table::read(entry, role, files)?))
        } else {
            Ok(Self::Formula(entry.expression()))
        }
    }

    fn instantiate(&self, scope: Scope) -> Checked<Signal> {
        match self {
            Self::Formula(expression) => Ok(expression.formula(scope, &[Variable::T])?.into()),
            Self::Series(table) => Ok(table.series.clone().into()),
        }
    }
}
