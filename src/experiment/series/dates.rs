//! A column of dates, in the one form that suits all its rows.

use std::borrow::Cow;

use chrono::Datelike;
use rayon::prelude::*;

use super::columns::PARTS_OF_A_DATE;
use super::layout::Layout;
use crate::experiment::fields::Fields;
use crate::experiment::log::Checked;
use crate::input::{DateFormat, Record, Remark, Stamp, utc_offset};
use crate::text::{LONGEST_QUOTE, clipped};

/// What is known of a file's dates, apart from the seconds between them.
pub(super) struct Dated {
    /// The earliest.
    pub first: Stamp,
    pub pattern: String,
    /// If another form gives the same intervals from another date: what to say should that matter.
    pub doubt: Option<Remark>,
}

/// All the rows in one form.
struct Reading<'a> {
    format: &'a DateFormat,
    stamps: Vec<Stamp>,
}

/// The seconds of each row since the earliest.
pub(super) fn read(layout: &Layout, fields: Fields, columns: &[usize]) -> Checked<(Vec<f64>, Dated)> {
    let formats = formats(fields)?;
    let offset = stated_offset(layout, fields, columns)?;
    let stamp_of = |format: &DateFormat, row: Record| {
        let stamp = format.read(&text_of(row, columns))?;
        Some(Stamp { offset: stamp.offset.or(offset), ..stamp })
    };

    let mut readings = Vec::new();
    for format in formats.iter().filter(|format| layout.sample().all(|row| stamp_of(format, row).is_some())) {
        let stamps: Option<Vec<Stamp>> = layout.rows.par_iter().map(|&row| stamp_of(format, row)).collect();
        readings.extend(stamps.map(|stamps| Reading { format, stamps }));
    }
    if readings.is_empty() {
        // The form that suits the most rows shows which are at fault.
        let suited =
            |format: &&DateFormat| layout.sample().filter(|&row| stamp_of(format, row).is_some()).count();
        let format = formats.iter().rev().max_by_key(suited).unwrap_or(&formats[0]);
        let is_likely = suited(&format) > 0 || fields.has("time_format");
        let stamps = layout
            .read_rows(|row| stamp_of(format, row).ok_or_else(|| fault(row, columns, format, is_likely)))?;
        readings.push(Reading { format, stamps });
    }
    prefer(&mut readings, Reading::is_in_order);
    prefer(&mut readings, |reading| !reading.format.is_unusual() || !reading.skips_years());

    let chosen = &readings[0];
    if let Some(odd) =
        chosen.stamps.iter().position(|stamp| stamp.offset.is_some() != chosen.stamps[0].offset.is_some())
    {
        let message =
            "some dates have an offset from UTC and some have none; give that of the others as `utc_offset`";
        return Err(layout.context.report(layout.rows[odd].line, message));
    }
    let seconds = chosen.seconds();
    let mut doubt = None;
    for rival in readings.iter().filter(|rival| rival.stamps != chosen.stamps) {
        let remark = ambiguity(layout, columns, chosen, rival);
        if rival.seconds() != seconds {
            return Err(layout.context.log.report(remark));
        }
        doubt = Some(remark);
    }
    Ok((seconds, Dated { first: chosen.earliest(), pattern: chosen.format.pattern.clone(), doubt }))
}

fn formats(fields: Fields) -> Checked<Vec<DateFormat>> {
    let Some(entry) = fields.get("time_format") else { return Ok(DateFormat::known().to_vec()) };
    let formats = DateFormat::named(entry.text()?);
    if formats.is_empty() {
        return Err(entry.report(
            "`time_format` must be \"dmy\", \"mdy\", \"ymd\", or a pattern such as \"%d/%m/%Y %H:%M\"",
        ));
    }
    Ok(formats)
}

/// The offset that the key gives, or else a header such as "Date Time, GMT-05:00".
fn stated_offset(layout: &Layout, fields: Fields, columns: &[usize]) -> Checked<Option<i32>> {
    if let Some(entry) = fields.get("utc_offset") {
        let text = entry.text()?;
        let offset = utc_offset(text).or_else(|| utc_offset(&format!("+{text}")));
        return offset
            .map(Some)
            .ok_or_else(|| entry.report("`utc_offset` must be such as \"+01:00\", \"-5\" or \"UTC\""));
    }
    Ok(columns.iter().find_map(|&column| {
        let text = layout.header(column).text.to_uppercase();
        let zone = &text[text.find("UTC").or(text.find("GMT"))?..];
        let end = zone.find([')', ']', ',', '_']).unwrap_or(zone.len());
        utc_offset(zone[..end].trim())
    }))
}

/// The cells of a row that give its time, as one.
fn text_of<'a>(row: Record<'a>, columns: &[usize]) -> Cow<'a, str> {
    let cells = || columns.iter().map(|&column| row.cell(column));
    match *columns {
        [only] => row.cell(only).into(),
        [date, clock] => {
            format!("{} {}", row.cell(date).trim_end_matches(" 00:00:00"), row.cell(clock)).into()
        }
        _ => {
            let date: Vec<&str> = cells().take(PARTS_OF_A_DATE).collect();
            let clock: Vec<String> =
                cells().skip(PARTS_OF_A_DATE).map(|part| format!("{part:0>2}")).collect();
            format!("{} {}", date.join("-"), clock.join(":")).into()
        }
    }
}

fn fault(row: Record, columns: &[usize], format: &DateFormat, is_likely: bool) -> String {
    let text = clipped(text_of(row, columns).trim(), LONGEST_QUOTE);
    if text.is_empty() {
        "this row has no time".to_owned()
    } else if is_likely {
        format!(
            "`{text}` is not a date and time of the form {}; mend it, or give `time_format`",
            format.pattern
        )
    } else {
        format!(
            "`{text}` is not a date in a form that is known; give `time_format`, as in \"%d/%m/%Y %H:%M\""
        )
    }
}

/// Keeps the readings that pass, if any does.
fn prefer<'a>(readings: &mut Vec<Reading<'a>>, passes: impl Fn(&Reading<'a>) -> bool) {
    if readings.len() > 1 && readings.iter().any(&passes) {
        readings.retain(passes);
    }
}

fn ambiguity(layout: &Layout, columns: &[usize], first: &Reading, second: &Reading) -> Remark {
    let index = first.stamps.iter().zip(&second.stamps).position(|(a, b)| a != b).unwrap_or(0);
    let row = layout.rows[index];
    let choice = |reading: &Reading| {
        format!(
            "{} with `time_format = \"{}\"`",
            reading.stamps[index].local.format("%-d %B %Y"),
            reading.format.pattern
        )
    };
    let message = format!(
        "day and month cannot be told apart, so `{}` is ambiguous: it is {}, or {}",
        text_of(row, columns),
        choice(first),
        choice(second)
    );
    layout.context.source.remark(row.line, message)
}

impl Reading<'_> {
    fn earliest(&self) -> Stamp {
        let earlier =
            |least: Stamp, &stamp: &Stamp| if stamp.seconds_since(least, 0) < 0.0 { stamp } else { least };
        self.stamps.iter().fold(self.stamps[0], earlier)
    }

    fn seconds(&self) -> Vec<f64> {
        let earliest = self.earliest();
        self.stamps.par_iter().map(|stamp| stamp.seconds_since(earliest, 0)).collect()
    }

    /// Whether the days run one way. The clock may still be put back an hour.
    fn is_in_order(&self) -> bool {
        let days = || self.stamps.iter().map(|stamp| stamp.local.date());
        days().is_sorted() || days().rev().is_sorted()
    }

    /// Whether the year mostly changes with the date, as it does when the day is taken for it.
    fn skips_years(&self) -> bool {
        let changes = |of: fn(&Stamp) -> i32| {
            self.stamps.windows(2).filter(|pair| of(&pair[0]) != of(&pair[1])).count()
        };
        2 * changes(|stamp| stamp.local.year()) > changes(|stamp| stamp.local.num_days_from_ce())
    }
}
