//! The `[left]` and `[right]` tables.

use super::coherence::Given;
use super::reservoir::ReservoirModel;
use crate::experiment::expression::{Expression, Scope};
use crate::experiment::fields::Entry;
use crate::experiment::log::Checked;
use crate::experiment::place::Line;
use crate::experiment::series::{Along, Recordings, SeriesSet};
use crate::experiment::table_files::Role;
use crate::formula::Variable;
use crate::problem::{Boundary, End, Inside, Series, Side, Sign, Signal};
use crate::units::Dimension;

const KEYS: [&str; 9] = ["value", "flux", "transfer", "ambient", "a", "b", "c", "gradient", "reservoir"];
const FORMS: &str = "give `value`; or `flux`; or `transfer` and `ambient`, with or without `flux`; or `gradient`; \
                     or `reservoir`, with or without `transfer`; or `a`, `b` and `c`";
const IN_TIME: &[Variable] = &[Variable::T];
const IN_TIME_AND_U: &[Variable] = &[Variable::T, Variable::U];

#[derive(Debug)]
pub(super) struct EndModel {
    pub line: Line,
    form: Form,
}

#[derive(Debug)]
enum Form {
    Value(Drive),
    Flux(Drive),
    Transfer { transfer: Drive, ambient: Drive, flux: Option<Drive> },
    Robin { a: Expression, b: Expression, c: Drive },
    Gradient(Drive),
    Reservoir { reservoir: ReservoirModel, transfer: Option<Drive> },
}

#[derive(Debug)]
enum Drive {
    Formula(Expression),
    Series { role: Role, key: &'static str, dimension: Dimension },
}

/// The message for an end that has no table.
pub(super) fn missing(side: Side) -> String {
    format!("[{}] is missing; add it, and {FORMS}", side.name())
}

impl EndModel {
    pub(super) fn read(entry: Entry, role: Role, recordings: &mut Recordings) -> Checked<Self> {
        let fields = entry.fields(&KEYS)?;
        let given: Vec<&str> = KEYS.into_iter().filter(|key| fields.has(key)).collect();
        let mut drive = |key: &'static str, dimension: Dimension| -> Checked<Drive> {
            let entry = fields.require(key)?;
            if !entry.is_table() {
                return Ok(Drive::Formula(entry.expression(dimension)));
            }
            let is_beside = key == "transfer" || (key == "flux" && given.len() > 1);
            let role = if is_beside { Role::AtEnd(format!("{role}.{key}")) } else { role.clone() };
            recordings.add(entry, &role, Along::Time, dimension);
            Ok(Drive::Series { role, key, dimension })
        };
        // The units of a, b and c hang together in any way, and that of a gradient holds u's, so they take none.
        let plain = Dimension::Count;
        let form = match given[..] {
            ["value"] => Form::Value(drive("value", Dimension::Value)?),
            ["flux"] => Form::Flux(drive("flux", Dimension::Flux)?),
            ["transfer", "ambient"] | ["flux", "transfer", "ambient"] => Form::Transfer {
                transfer: drive("transfer", Dimension::Transfer)?,
                ambient: drive("ambient", Dimension::Value)?,
                flux: fields.has("flux").then(|| drive("flux", Dimension::Flux)).transpose()?,
            },
            ["a", "b", "c"] => Form::Robin {
                a: fields.require("a")?.expression(plain),
                b: fields.require("b")?.expression(plain),
                c: drive("c", plain)?,
            },
            ["gradient"] => Form::Gradient(drive("gradient", plain)?),
            ["reservoir"] | ["transfer", "reservoir"] => Form::Reservoir {
                transfer: fields
                    .has("transfer")
                    .then(|| drive("transfer", Dimension::Transfer))
                    .transpose()?,
                reservoir: ReservoirModel::read(fields.require("reservoir")?)?,
            },
            _ => return Err(fields.lacks(format!("[{}] takes exactly one form: {FORMS}", entry.key))),
        };
        Ok(Self { line: fields.heading().line, form })
    }

    pub(super) fn instantiate(&self, scope: Scope, series: &SeriesSet) -> Checked<End> {
        let signal = |drive: &Drive, allowed| drive.instantiate(scope, series, allowed);
        let end = match &self.form {
            Form::Value(value) => End::value(signal(value, IN_TIME)?),
            Form::Flux(flux) => End::flux(signal(flux, IN_TIME_AND_U)?),
            Form::Transfer { transfer, ambient, flux } => {
                let ambient = signal(ambient, IN_TIME_AND_U);
                let flux = flux.as_ref().map(|flux| signal(flux, IN_TIME_AND_U)).transpose();
                let exchange =
                    End::exchange(transfer.as_transfer(scope, series, Sign::NotNegative)?, ambient?);
                flux?.into_iter().fold(exchange, End::plus_flux)
            }
            Form::Robin { a, b, c } => {
                let c = signal(c, IN_TIME);
                let a = a.number(scope, Sign::NotNegative);
                let b = b.number(scope, Sign::NotNegative);
                End::robin(a?, b?, c?)
            }
            Form::Gradient(gradient) => End::gradient(signal(gradient, IN_TIME)?),
            Form::Reservoir { reservoir, transfer } => {
                let transfer =
                    transfer.as_ref().map(|transfer| transfer.as_transfer(scope, series, Sign::Positive));
                let reservoir = reservoir.instantiate(scope)?;
                End::reservoir(reservoir.transfer(transfer.unwrap_or(Ok(f64::INFINITY.into()))?))
            }
        };
        // Checked here as well as in the whole problem, so that its fault shows beside any others.
        let anything = Inside { side: Side::Left, conductivity: 1.0.into(), flow: 0.0 };
        match Boundary::new(end.clone(), &anything) {
            Ok(_) => Ok(end),
            Err(fault) => Err(self.line.report(scope.log, fault)),
        }
    }

    /// Its values whose units depend on what diffuses.
    pub(super) fn given(&self, scope: Scope, series: &SeriesSet) -> Vec<Given<'_>> {
        let (drives, capacity) = match &self.form {
            Form::Flux(flux) => ([Some(flux), None], None),
            Form::Transfer { transfer, flux, .. } => ([Some(transfer), flux.as_ref()], None),
            Form::Reservoir { reservoir, transfer } => {
                ([transfer.as_ref(), None], Given::of(&reservoir.capacity, scope))
            }
            Form::Value(_) | Form::Robin { .. } | Form::Gradient(_) => ([None, None], None),
        };
        let of_drives = drives.into_iter().flatten().filter_map(|drive| match drive {
            Drive::Formula(expression) => Given::of(expression, scope),
            Drive::Series { role, key, dimension } => Some(Given {
                key,
                line: &self.line,
                dimension: *dimension,
                unit: series.get(role).ok()?.unit.clone(),
            }),
        });
        of_drives.chain(capacity).collect()
    }
}

impl Drive {
    fn instantiate(&self, scope: Scope, series: &SeriesSet, allowed: &[Variable]) -> Checked<Signal> {
        match self {
            Self::Formula(expression) => Ok(expression.formula(scope, allowed)?.into()),
            Self::Series { role, .. } => Ok(Series(series.get(role)?.instantiate(scope)?).into()),
        }
    }

    /// One that is constant has this sign, or is infinite.
    fn as_transfer(&self, scope: Scope, series: &SeriesSet, sign: Sign) -> Checked<Signal> {
        match self {
            Self::Formula(expression) if !expression.varies(scope) => {
                Ok(expression.number_or_infinity(scope, sign)?.into())
            }
            _ => self.instantiate(scope, series, IN_TIME_AND_U),
        }
    }
}
