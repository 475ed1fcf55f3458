//! The `[[measured]]` tables: their files, and what in the model they are set against.

use super::questions::{Question, Reader};
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, all, borrowed};
use crate::experiment::model::Model;
use crate::experiment::series::{Along, MeasuredTable, Recordings};
use crate::experiment::table_files::Role;
use crate::fit::Observed;
use crate::limits::MAX_OUTPUTS;
use crate::problem::{Gauge, Problem, Sign};
use crate::units::{Dimension, Measure};

const KEYS: [&str; 3] = ["file", "name", "sigma"];

/// What the sets are of, for one set of values of the parameters.
#[derive(Default)]
pub(in crate::experiment) struct Observations {
    /// What each slot of the formulas reads.
    pub gauges: Vec<Gauge>,
    pub sets: Vec<Observation>,
}

pub(in crate::experiment) struct Observation {
    pub observed: Observed,
    /// An output's name or formula, or `u`.
    pub quantity: String,
    pub measure: Measure,
    /// That of its last point; 0 for the steady state.
    pub last_time: f64,
}

/// Each set's keys, and whether it runs along time or position.
pub(in crate::experiment) fn tables<'a>(
    root: Fields<'a>,
) -> impl Iterator<Item = (Checked<Fields<'a>>, Along)> {
    root.get("measured").into_iter().flat_map(Entry::items).take(MAX_OUTPUTS).map(|entry| {
        let is_profile = ["at_time", "position"].into_iter().any(|key| entry.within(key).is_some());
        let (along, own_key) =
            if is_profile { (Along::Position, "at_time") } else { (Along::Time, "output") };
        if let Some(stray) =
            ["time", "output"].into_iter().find_map(|key| entry.within(key)).filter(|_| is_profile)
        {
            let message =
                format!("a profile, with `position` and `at_time`, is of u itself; remove `{}`", stray.key);
            return (Err(stray.report(message)), along);
        }
        (entry.fields(&[&KEYS[..], &[own_key], &along.keys()].concat()), along)
    })
}

pub(in crate::experiment) fn read_tables(root: Fields, recordings: &mut Recordings) {
    if let Some(list) = root.get("measured").filter(|list| list.items().len() > MAX_OUTPUTS) {
        list.report(format!("there are more sets of measurements than the limit of {MAX_OUTPUTS}"));
    }
    for (number, (fields, along)) in (1..).zip(tables(root)) {
        match fields {
            Ok(fields) => recordings.add_measured(fields, &Role::Measured(number), along),
            Err(reported) => drop(recordings.read.insert(Role::Measured(number), Err(reported))),
        }
    }
}

pub(in crate::experiment) fn observe(
    root: Fields,
    model: &Model,
    problem: Checked<&Problem>,
) -> Checked<Observations> {
    if model.measured.is_empty() {
        return Ok(Observations::default());
    }
    let reader = Reader::new(root, problem);
    let observation = |((fields, along), table): ((Checked<Fields>, Along), &Checked<_>)| {
        let fields = fields?;
        let subject = fields.require(if along == Along::Time { "output" } else { "at_time" })?;
        let reader = borrowed(&reader)?;
        let MeasuredTable { along: points, .. } = borrowed(table)?;
        match along {
            Along::Time => of_output(subject, reader, points),
            Along::Position => of_profile(subject, reader, points),
        }
    };
    let sets = all(tables(root).zip(&model.measured).map(observation))?;
    Ok(Observations { gauges: reader?.gauges.slots.into_inner(), sets })
}

fn of_output(entry: Entry, reader: &Reader, times: &[f64]) -> Checked<Observation> {
    let Question { name, formula, measure, .. } = reader.observed(entry)?;
    let last_time = times.iter().copied().fold(0.0, f64::max);
    Ok(Observation { observed: Observed::Output(formula), quantity: name, measure, last_time })
}

fn of_profile(entry: Entry, reader: &Reader, positions: &[f64]) -> Checked<Observation> {
    let time =
        entry.expression(Dimension::Time).number_or_infinity(entry.context.scope(), Sign::NotNegative)?;
    entry.accept(reader.gauges.check_profile(positions))?;
    Ok(Observation {
        observed: Observed::Profile { time },
        quantity: "u".to_owned(),
        measure: Measure::of(Dimension::Value, &entry.context.vocabulary.units),
        last_time: if time.is_finite() { time } else { 0.0 },
    })
}
