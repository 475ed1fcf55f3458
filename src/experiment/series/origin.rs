//! Finds the date at time 0, and with it puts every series on the model's time.

use std::collections::BTreeMap;

use chrono::{Datelike, NaiveDate, NaiveTime};

use super::argument::Basis;
use super::dates::Dated;
use super::measured::MeasuredTable;
use super::model::{SeriesModel, SeriesSet};
use super::recording::Recording;
use super::weather::COMMON_YEAR;
use crate::experiment::fields::{Entry, Fields};
use crate::experiment::log::{Checked, Log};
use crate::experiment::table_files::Role;
use crate::input::{DAY, Stamp};
use crate::units::{Calendar, Dimension, Units};

const COMMON_YEAR_LENGTH: f64 = 365.0 * DAY;
/// The years from `COMMON_YEAR` on that have no leap day, less one for a file that starts late in its year.
const COMMON_YEARS: f64 = 2.0;

/// An experiment's tables, on the model's time.
pub(in crate::experiment) struct Settled {
    /// With their calendar.
    pub units: Units,
    pub series: SeriesSet,
    /// In the order of their numbers.
    pub measured: Vec<Checked<MeasuredTable>>,
}

pub(in crate::experiment) fn settle(root: Fields, recordings: BTreeMap<Role, Checked<Recording>>) -> Settled {
    let log = root.context.log;
    let mut units = Units::clone(&root.context.vocabulary.units);
    let sound: Vec<&Recording> = recordings.values().flatten().collect();
    let stated = root.optional("origin", |entry| stated_origin(entry, &units));
    let origin = stated.and_then(|stated| origin(stated, &sound, log));
    if let Ok(origin) = origin {
        units.calendar = calendar(origin, &sound, &units);
    }
    let mut series = SeriesSet::default();
    let mut measured = Vec::new();
    for (role, recording) in recordings {
        let shifted = recording.and_then(|recording| Ok((shift(&recording, origin?, log)?, recording)));
        if let Role::Measured(_) = role {
            measured.push(
                shifted
                    .and_then(|(shift, recording)| MeasuredTable::new(&role, recording, shift, &units, log)),
            );
        } else {
            let model =
                shifted.and_then(|(shift, recording)| SeriesModel::new(&role, recording, shift, &units, log));
            series.0.insert(role, model);
        }
    }
    Settled { units, series, measured }
}

fn stated_origin(entry: Entry, units: &Units) -> Checked<Stamp> {
    if !units.has(Dimension::Time) {
        return Err(entry.report(units.lacking("dates", Dimension::Time)));
    }
    let example = "`origin` must be a date, such as 2031-05-06 or 2031-05-06T07:00:00+01:00";
    Stamp::iso(entry.text()?).ok_or_else(|| entry.report(example))
}

fn dates(recording: &Recording) -> Option<&Dated> {
    if let Basis::Dates(dated) = &recording.argument.basis { Some(dated) } else { None }
}

/// The stated origin, or else the earliest first date. It is on the first clock that has an offset.
fn origin(stated: Option<Stamp>, recordings: &[&Recording], log: &Log) -> Checked<Option<Stamp>> {
    let dated: Vec<&Dated> = recordings.iter().copied().filter_map(dates).collect();
    let firsts = || dated.iter().map(|dated| dated.first);
    for own in &dated {
        let is_related = |other: &&Dated| other.doubt.is_none() || other.first != own.first;
        if let Some(doubt) = own.doubt.as_ref().filter(|_| stated.is_some() || dated.iter().any(is_related)) {
            return Err(log.report(doubt.clone()));
        }
    }
    let offset = stated.into_iter().chain(firsts()).find_map(|stamp| stamp.offset);
    let usual = offset.unwrap_or(0);
    let earliest = firsts().min_by(|a, b| a.seconds_since(*b, usual).total_cmp(&0.0));
    if let Some(offset) = offset.and_then(chrono::FixedOffset::east_opt) {
        for recording in recordings
            .iter()
            .filter(|&&recording| dates(recording).is_some_and(|own| own.first.offset.is_none()))
        {
            let message = format!(
                "these dates give no offset, so they are taken to be at UTC{offset} like the others; settle it with `utc_offset`"
            );
            log.note(recording.line(0).remark(message));
        }
    }
    Ok(stated.or(earliest).map(|origin| origin.on_clock(offset)))
}

fn calendar(origin: Option<Stamp>, recordings: &[&Recording], units: &Units) -> Option<Calendar> {
    let per_second = units.per_second()?;
    if recordings.iter().copied().filter_map(dates).any(|dated| dated.doubt.is_some()) {
        return None;
    }
    if let Some(origin) = origin {
        return Some(Calendar { origin, per_second, has_years: true, reach: f64::INFINITY });
    }
    recordings.iter().find_map(|recording| {
        let Basis::Typical { first_day, length } = recording.argument.basis else { return None };
        let reach = if length == COMMON_YEAR_LENGTH { COMMON_YEARS * length } else { length };
        let origin = Stamp { local: first_day.and_time(NaiveTime::MIN), offset: None };
        Some(Calendar { origin, per_second, has_years: false, reach: per_second.apply(reach) })
    })
}

/// What to add to a recording's numbers so that they count from time 0.
fn shift(recording: &Recording, origin: Option<Stamp>, log: &Log) -> Checked<f64> {
    match (&recording.argument.basis, origin) {
        (Basis::Dates(dated), Some(origin)) => {
            Ok(dated.first.seconds_since(origin, origin.offset.unwrap_or(0)))
        }
        (&Basis::Typical { first_day, length }, Some(origin)) => {
            let lead = seconds_into_typical_year(first_day, origin);
            if recording.from_origin {
                let message = "the weather file does not have the origin's day";
                return lead
                    .filter(|&lead| lead < length)
                    .map(|lead| -lead)
                    .ok_or_else(|| recording.asked_at.report(log, message));
            }
            if lead != Some(0.0) {
                log.note(recording.asked_at.remark(format!(
                    "time 0 is {} in the weather file, but {} elsewhere; add `from_origin = true` to start the weather then too",
                    first_day.format("%-d %B"),
                    origin.local.format("%-d %B %H:%M")
                )));
            }
            Ok(0.0)
        }
        _ if recording.from_origin => {
            Err(recording.asked_at.report(log, "`from_origin` needs an `origin`; add one"))
        }
        _ => Ok(0.0),
    }
}

/// From the start of a weather file to the next moment with the origin's day and time.
fn seconds_into_typical_year(first_day: NaiveDate, origin: Stamp) -> Option<f64> {
    let lead =
        (origin.local.with_year(first_day.year())? - first_day.and_time(NaiveTime::MIN)).as_seconds_f64();
    let year = if first_day.year() == COMMON_YEAR { COMMON_YEAR_LENGTH } else { COMMON_YEAR_LENGTH + DAY };
    Some(lead.rem_euclid(year))
}
