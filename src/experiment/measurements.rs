//! An experiment's sets of measurements, named, weighted, and in the model's units.

use std::path::Path;

use super::fields::{Entry, Fields};
use super::log::{Checked, Log, all, borrowed};
use super::model::Model;
use super::series::{Along, MeasuredColumn, MeasuredTable};
use super::studies::measured::{Observation, observe, tables};
use crate::fit::Points;
use crate::input::{Remark, Value, plain_number};
use crate::limits::MAX_MEASURED;
use crate::problem::{Problem, Sign};
use crate::table::FileRow;
use crate::text::significant;
use crate::units::{Dimension, Factor, Measure, Unit, Units};

/// Enough to tell any usual factor between units.
const FACTOR_DIGITS: usize = 6;

#[derive(Debug)]
pub(crate) struct MeasuredSet {
    pub place: Remark,
    pub points: Points,
    pub is_profile: bool,
    /// Whether the file gives the sigmas.
    pub is_weighted: bool,
    /// An output's name or formula, or `u`.
    pub quantity: String,
    pub measure: Measure,
    pub account: FileRow,
}

/// `problem` has the file's own values.
pub(super) fn read(root: Fields, model: &Model, problem: Checked<&Problem>) -> Checked<Vec<MeasuredSet>> {
    let observations = observe(root, model, problem)?.sets;
    let mut names = Vec::new();
    let set = |(((fields, along), table), observation): (((Checked<Fields>, Along), _), Observation)| {
        let fields = fields?;
        let name = free_name(fields, &names)?;
        names.push(name.clone());
        MeasuredSet::new(fields, name, along, borrowed(table)?, observation)
    };
    all(tables(root).zip(&model.measured).zip(observations).map(set))
}

pub(super) fn check_size(sets: &[MeasuredSet], variants: usize, log: &Log) {
    let points: usize = sets.iter().map(|set| set.points.len()).sum();
    if points * variants > MAX_MEASURED {
        let message = format!(
            "the measured points, times any variants, are beyond the limit of {MAX_MEASURED}; thin them"
        );
        log.report(sets[0].place.saying(message));
    }
}

/// The name that is given; or else the file's stem, with a number if another set has that.
fn free_name(fields: Fields, taken: &[String]) -> Checked<String> {
    if let Some(entry) = fields.get("name") {
        let name = entry.text()?.trim().to_owned();
        if name.is_empty() || taken.contains(&name) {
            return Err(entry.report("each set of measurements needs a `name` of its own"));
        }
        return Ok(name);
    }
    let path = fields.require("file")?.text()?.trim().replace('\\', "/");
    let stem = Path::new(&path).file_stem().unwrap_or_default().to_string_lossy();
    let numbered = |number: usize| if number == 1 { stem.to_string() } else { format!("{stem} {number}") };
    Ok((1..).map(numbered).find(|name| !taken.contains(name)).unwrap_or_default())
}

impl MeasuredSet {
    fn new(
        fields: Fields,
        name: String,
        along: Along,
        table: &MeasuredTable,
        observation: Observation,
    ) -> Checked<Self> {
        let Observation { quantity, measure, .. } = observation;
        let converter = Converter {
            table,
            measure: &measure,
            units: &fields.context.vocabulary.units,
            log: fields.context.log,
        };
        let factor = converter.factor(&table.values)?;
        let scaled = |column: &MeasuredColumn, factor: Factor| {
            column.numbers.iter().map(|&number| factor.apply(number)).collect()
        };
        let values: Vec<f64> = scaled(&table.values, factor);
        let sigmas = match (&table.sigmas, fields.get("sigma")) {
            // A column of sigmas that names no unit is in that of the values.
            (Some(column), _) if column.header.label.is_none() => scaled(column, factor),
            (Some(column), _) => scaled(column, converter.factor_of_sigmas(column, factor)?),
            (None, Some(entry)) => given_sigmas(entry, &values, &measure)?,
            (None, None) => vec![1.0; values.len()],
        };

        let mut account = table.account.clone();
        if !factor.is_one() {
            account.min = account.min.map(|least| factor.apply(least));
            account.max = account.max.map(|greatest| factor.apply(greatest));
            account.summary +=
                &format!("; times {} for the model", significant(factor.apply(1.0), FACTOR_DIGITS));
        }
        Ok(Self {
            place: fields.place(),
            points: Points { name, along: table.along.clone(), values, sigmas },
            is_profile: along == Along::Position,
            is_weighted: fields.has("sigma"),
            quantity,
            measure,
            account,
        })
    }
}

/// A number, one with a unit, or a percentage of each value.
fn given_sigmas(entry: Entry, values: &[f64], measure: &Measure) -> Checked<Vec<f64>> {
    let positive = |sigma: f64| entry.accept(Sign::Positive.check(entry.key, sigma));
    let text = match &entry.item.value {
        Value::Number(sigma, _) => return Ok(vec![positive(*sigma)?; values.len()]),
        _ => entry.text()?.trim(),
    };
    let Some(percent) = text.strip_suffix('%').and_then(|digits| plain_number(digits.trim())) else {
        let sigma = entry.accept(measure.number(text).map_err(|fault| format!("in `sigma`: {fault}")))?;
        return Ok(vec![positive(sigma)?; values.len()]);
    };
    if measure.own().symbol == "%" {
        return Err(entry.report(
            "the values are in % themselves, so this is ambiguous; give a plain number, or a column",
        ));
    }
    if values.contains(&0.0) {
        return Err(
            entry.report("a value is zero, and so would its sigma be; give a plain number, or a column")
        );
    }
    let share = positive(percent)? / 100.0;
    Ok(values.iter().map(|value| share * value.abs()).collect())
}

/// Brings a table's columns into the unit of what they are set against.
struct Converter<'a> {
    table: &'a MeasuredTable,
    measure: &'a Measure,
    units: &'a Units,
    log: &'a Log,
}

impl Converter<'_> {
    /// Values of u are never converted, and a model without units takes all as they are.
    fn factor(&self, MeasuredColumn { header, .. }: &MeasuredColumn) -> Checked<Factor> {
        let warn = |message: String| self.log.note(self.table.header_line.remark(message));
        if self.measure.dimension() == Some(Dimension::Value) {
            self.units.other_than_u(header).into_iter().for_each(warn);
            return Ok(Factor::ONE);
        }
        let has_units =
            self.measure.has_unit() || self.units.has(Dimension::Time) || self.units.has(Dimension::Length);
        let Some(label) = header.label.as_deref().filter(|_| has_units) else { return Ok(Factor::ONE) };
        let fault = match self.measure.in_unit(label) {
            Ok(shown) => return Ok(shown.factor.inverse()),
            Err(fault) => fault,
        };
        match Unit::parse(label).zip(Unit::parse(&self.measure.own().symbol)) {
            Some((theirs, own)) if !theirs.is_like(&own) => Err(self
                .table
                .header_line
                .report(self.log, format!("`{}` does not suit the output: {fault}", header.text))),
            _ => {
                warn(format!(
                    "`{}` is not converted, and is set against the output as it stands; if that is right, give the \
                     output `unit = \"{label}\"`",
                    header.text
                ));
                Ok(Factor::ONE)
            }
        }
    }

    /// Sigmas are differences, so those of u can be converted although u cannot. `of_values` is the values' factor.
    fn factor_of_sigmas(&self, sigmas: &MeasuredColumn, of_values: Factor) -> Checked<Factor> {
        let label = sigmas.header.label.as_deref().unwrap_or_default();
        let (theirs, onwards) = match &self.table.values.header.label {
            Some(label) => (Measure::stated(label), of_values),
            None => (self.measure.clone(), Factor::ONE),
        };
        if !theirs.has_unit() && label != "%" {
            return Ok(of_values);
        }
        match Measure::stated(label).factor_of_differences(&theirs) {
            Ok(factor) => Ok(factor.over(onwards.inverse())),
            Err(_) => {
                let message = format!(
                    "`{}` gives the sigmas, so it must be in a unit of the values",
                    sigmas.header.text
                );
                Err(self.table.header_line.report(self.log, message))
            }
        }
    }
}
